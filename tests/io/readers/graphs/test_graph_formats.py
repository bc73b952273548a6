"""Formats that are known by their own marks, whatever the file is called."""

import io
import json

import networkx as nx
import pytest
from reading import load, named_edges, noticed, refusal
from scipy.io import mmwrite

GRAPH = nx.gnm_random_graph(12, 20, seed=1)
GRAPH.add_node(12)
EDGES = sorted(map(sorted, GRAPH.edges))
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def matrix_market(matrix, **keywords):
    mmwrite(buffer := io.BytesIO(), matrix, **keywords)
    return buffer.getvalue()


def metis(header="", vertex="", edge=""):
    lines = [vertex + " ".join(f"{v + 1}{edge}" for v in GRAPH[u]) for u in GRAPH]
    return f"% a comment\n13 20{header}\n" + "\n".join(lines) + "\n"


SPARSE = nx.to_scipy_sparse_array(GRAPH)
FILES = {
    "mtx": matrix_market(SPARSE),
    "mtx general": matrix_market(SPARSE * 0.5, symmetry="general"),
    "mtx pattern": matrix_market(SPARSE, field="pattern"),
    "mtx complex": matrix_market(SPARSE * 1j),
    "mtx dense": matrix_market(SPARSE.toarray()),
    "mtx with one %": matrix_market(SPARSE)[1:],
    "metis": metis(),
    "metis edge weights": metis(" 1", edge=" 7"),
    "metis all weights": metis(" 111 2", "1 5 6 ", " 7"),
    "graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "gexf": "\n".join(nx.generate_gexf(GRAPH)),
    "gml": 'Creator "a [b"\n' + "\n".join(nx.generate_gml(GRAPH)),
    "graph6": nx.to_graph6_bytes(GRAPH),
    "graph6 bare": nx.to_graph6_bytes(GRAPH, header=False),
    "sparse6": nx.to_sparse6_bytes(GRAPH, header=False),
    "dimacs": "p edge 13 20\nd 2 L2\nv 1 0 0\nx MINLENGTH 0\n"
    + "".join(f"e {u + 1} {v + 1}\n" for u, v in EDGES),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_gives_the_graph_and_refuses_a_radius(kind):
    instance = load(FILES[kind], "data.txt")
    assert (instance.vertex_count, instance.edges.tolist()) == (13, EDGES)
    assert "plain graph" in refusal(FILES[kind], "data.txt", radius=1)


def test_node_link_json():
    links = [{"source": u, "target": v} for u, v in EDGES]
    text = json.dumps({"nodes": [{"id": v} for v in GRAPH], "links": links})
    assert load(text).edges.tolist() == EDGES


def graphml(body):
    return f'<graphml><graph edgedefault="directed">{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g", BANNER + "3 3 2\n1 2 1\n", "2 entries are stated, but 1"),
        ("g", BANNER + "3 3 1\n1 2 0,5\n", "line 3: '1 2 0,5' is not an entry"),
        ("g", BANNER + "%\n3 3 1\n1 4 1\n", "line 4"),
        ("g", BANNER + "3 4 1\n1 4 1\n", "must be square"),
        ("g", BANNER + "3 3 9999999999\n", "over the limit"),
        ("g.graph", "3 2\n2 3\n1\n2\n", "between 1 and 3 is listed at only one"),
        ("g.graph", "3 3\n2 3\n1\n1\n", "states 3 edges, but 4 ends"),
        ("g.graph", "3 2\n2 4\n1\n1\n", "line 2: '4' is no vertex"),
        ("g", graphml('<node id="a"/><edge source="a" target="b"/>'), "'b' ends an edge, but"),
        ("g", graphml('<node id="a"/><node id="a"/>'), "several nodes"),
        ("g", graphml('<node id="a"/></graph><graph>'), "several graphs"),
        ("g", graphml("<hyperedge/>"), "hyperedges"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "undefined target 2"),
        ("g", "graph [" + " a [" * 200, "100 levels of nesting"),
        ("g.g6", "Bw\nBw\n", "holds 2 graphs"),
        ("g.g6", "Ew\n", "cut short"),
        ("g.s6", ":~~??~~~~\n", "over the limit"),
        ("g.s6", ":~~???~~~\n", "over the limit"),
    ],
)
def test_refusals(name, text, message):
    assert message in refusal(text, name)


def test_a_stored_zero_is_no_edge_and_one_direction_is_enough():
    instance = load(BANNER + "3 3 3\n1 2 0\n2 3 -1e+1\n3 3 1\n")
    assert instance.edges.tolist() == [[1, 2]]
    assert all(noticed(instance, words) for words in ("stored as 0", "not symmetric", "1 loop"))


def test_a_tall_matrix_holds_points():
    text = "%%MatrixMarket matrix array real general\n3 2\n1\n2\n3\n4\n5\n6\n"
    assert load(text, radius=1).points.tolist() == [[1, 4], [2, 5], [3, 6]]


def test_points_that_would_pass_for_metis_stay_points():
    assert load("3 3\n2 3\n1 3\n1 2\n", radius=1).vertex_count == 4


def test_nested_graphs_and_edges_before_their_nodes():
    inner = '<node id="b"><graph><node id="c"/><edge source="c" target="a"/></graph></node>'
    instance = load(graphml(f'<edge source="b" target="a"/><node id="a"/>{inner}'))
    assert (instance.ids, instance.edges.tolist()) == (["a", "b", "c"], [[0, 1], [0, 2]])
    assert noticed(instance, "directed")


def test_gml_as_it_is_published():
    nodes = 'node [ id 5 label "Köln\nHbf" w 1e-05 ] node [ id 7 label "#2" ] # end\n'
    instance = load(f"graph\n[ multigraph 0 {nodes}" + "edge [ source 5 target 7 key 0 ]" * 2 + "]")
    assert (instance.ids, instance.edges.tolist()) == (["Köln Hbf", "#2"], [[0, 1]])


@pytest.mark.parametrize(
    "head",
    ["# Undirected graph: a.txt\n", "# a\n# Nodes: 2 Edges: 2\n", "% sym positive\n% 2 2 2\n"],
)
def test_snap_and_konect(head):
    text = head + "10\t30\n30 70\n".replace(" ", " " if "%" in head else "\t")
    assert load(text, "out.a").ids == ["10", "30", "70"]
    assert "plain graph" in refusal(text, "out.a", radius=1)


def test_the_two_sides_of_a_bipartite_graph_are_numbered_apart():
    instance = load("% bip unweighted\n1 1\n1 2 5 1700000000\n2 1\n2 2\n", "out.a")
    assert (instance.vertex_count, len(instance.edges)) == (4, 4)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("#a b\nb c\nc #a\n", "#a,b b,c c,#a"),
        ("#a b\n#a c\nb c\n", "#a,b #a,c b,c"),
        ("# tags\n#a #b\n#b #c\n#c #a\n", "#a,#b #b,#c #c,#a"),
        ('"# a" b\nb c\n', "#_a,b b,c"),
        ("#from to\n#a b\na c\nb c\n", "a,c b,c"),
        ("#nodes 3\n1 2\n2 3\n", "1,2 2,3"),
        ('"a, 1" "b, 2"\n"b, 2" "c, 3"\n', None),
        ("(1, 2)\n(2, 3)\n", "1,2 2,3"),
        ("a -- b\nb -- c\n", "a,b b,c"),
        ("a b friend\nb c foe\n", "a,b b,c"),
        ("1 2.0\n2 1e+01\n10 1.0\n", "1,2.0 2.0,1e+01 1e+01,1"),
        ("1.1 1.10\n1.10 2\n", "1.1,1.10 1.10,2"),
        ("é 1,b\nb,c\nc,e\u0301\u00a01\n", "é_1,b b,c c,é_1"),
        ("7 007\n", "7,007"),
    ],
)
def test_names_that_are_easy_to_misread(text, pairs):
    expected = [("a, 1", "b, 2"), ("b, 2", "c, 3")]
    if pairs:
        expected = [pair.replace("_", " ").split(",") for pair in pairs.split()]
    assert named_edges(load(text, "g.edges")) == set(map(frozenset, expected))


@pytest.mark.parametrize("keywords", [{}, {"data": False}, {"delimiter": ","}, {"delimiter": "\t"}])
def test_nodes_that_are_tuples(keywords):
    graph = nx.cartesian_product(nx.grid_2d_graph(2, 2), nx.path_graph(2))
    instance = load("\n".join(nx.generate_edgelist(graph, **keywords)), "g.txt")
    assert named_edges(instance) == {frozenset(map(str, edge)) for edge in graph.edges}


def test_bare_names_with_spaces_are_refused():
    text = "Ann Lee Bob Ray\nBob Ray Cy Fox\nCy Fox Ann Lee\n"
    assert "put quotes round names" in refusal(text, "g.edges")


def test_the_advice_for_weighted_edges_names_the_format():
    assert "--input-format edges" in refusal("10 30 0.5\n30 70 1.5\n70 10 1\n", "g.txt")
