"""PACE and DIMACS graphs, and edge lists."""

import networkx as nx
import pytest
from reading import load, noticed, refusal

PAW = [[0, 1], [0, 2], [1, 2], [2, 3]]
PAIRS = "1 2\n2 3\n3 1\n3 4\n"


@pytest.mark.parametrize(
    "text",
    [
        "p tw 5 4\n" + PAIRS,
        "c about\nc\n\np td 5 4\nc 7 8\n" + PAIRS.replace(" ", "\t"),
        "p edge 5 4\nn 1 7\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n",
        "p sp 5 5\na 1 2 9\na 2 1 9\na 2 3 1\na 3 1 1\na 3 4 2.5\n",
    ],
)
def test_dimacs_spellings_keep_isolated_vertices(text):
    instance = load(text, "g.txt")
    assert (instance.edges.tolist(), list(instance.ids)) == (PAW, ["1", "2", "3", "4", "5"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p tw 3 4\n" + PAIRS, "line 5: vertex 4 is not between 1 and 3"),
        ("p tw 4 1\n0 1\n", "line 2: vertex 0 is not between"),
        ("p tw 4 5\n" + PAIRS, "line 1 states 5 edges, but 4 were read"),
        ("p tw 4 2\n1 2\n3\n", "line 3: '3' is not an edge"),
        (PAIRS, "line 1: expected a line like 'p tw VERTICES EDGES'"),
        ("p cnf 2 1\n1 2 0\n", "does not describe a graph"),
        ("p tw 99999999999 0\n", "over the limit of 10,000,000 vertices"),
        ("p tw 9 99999999999\n", "over the limit of 50,000,000 listed edges"),
    ],
)
def test_dimacs_refusals(text, message):
    assert message in refusal(text, "g.gr")


def test_a_count_of_both_directions_gets_a_notice():
    assert noticed(load("p edge 4 8\n" + PAIRS, "g.col"), "twice as many")


def test_a_graph_takes_no_radius():
    assert "plain graph" in refusal("p tw 4 4\n" + PAIRS, "g.gr", radius=1)
    assert "plain graph" in refusal("source,target\n1,2\n", radius=1)


def test_loops_are_left_out_with_a_notice():
    instance = load("p tw 4 5\n2 2\n" + PAIRS, "g.gr")
    assert instance.edges.tolist() == PAW
    assert noticed(instance, "1 loop")


@pytest.mark.parametrize(
    ("name", "text", "ids"),
    [
        ("g.edges", "# FromNodeId ToNodeId\n10 20\n20 30\n30 10\n30 07\n", "10 20 30 07"),
        ("g.edgelist", "a b 1.5\nb c 2\nc a 1\nc d 1\n", "a b c d"),
        ("g.edges", "first second\n" + PAIRS, "1 2 3 4"),
        ("g.edges", "u v\nv w\nw u\nw z\n", "u v w z"),
        ("g.csv", "Links\nweight;Source;Target\n1;a;b\n1;b;c\n1;c;a\n1;c;d\n", "a b c d"),
        ("g.txt", "a b\nb c\nc a\nc d\n", "a b c d"),
        ("g.txt", PAIRS, "1 2 3 4"),
    ],
)
def test_edge_lists(name, text, ids):
    instance = load(text, name)
    assert (instance.edges.tolist(), instance.ids) == (PAW, ids.split())


def test_what_networkx_writes():
    graph = nx.petersen_graph()
    graph.edges[0, 1]["weight"] = 2.5
    instance = load("\n".join(nx.generate_edgelist(graph)), "g.txt")
    edges = {frozenset(int(instance.ids[end]) for end in edge) for edge in instance.edges}
    assert edges == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("text", ["0 0\n1 0\n0 1\n", "3 40\n10 20\n7 1\n", "1 2\n" * 99 + "2 2\n"])
def test_whole_numbers_that_may_be_points_are_not_taken_for_edges(text):
    assert "give --radius, or --input-format edges" in refusal(text, "g.txt")
    assert load(text, "g.txt", input_format="edges").metric == "graph"


def test_an_unmarked_edge_list_gets_a_notice():
    assert noticed(load(PAIRS, "g.txt"), "read as an edge list")
    assert load(PAIRS, "g.txt", radius=1).metric == "plane"


def test_an_adjacency_list_is_not_taken_for_weighted_edges():
    assert refusal("1 2\n2 3 4\n3 4\n", "g.edges").startswith("line 2: 3 cells")
