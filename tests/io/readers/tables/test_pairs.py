"""A list of links gives one graph however it is headed and saved, or advice that leads to it."""

import json
import re

import networkx as nx
import numpy as np
import pytest
from reading import collection, feature, load, named_edges, noticed, refusal, workbook

from cyclepack import InputError, solve

PAIRS = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
NAMES = {
    "words": ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel"],
    "spaced": ["Mill Lane", "Ford", "Köln Süd", "Old Mill", "St. Ann", "Elm 2"],
    "buses": ["101", "102", "103", "104", "105", "106"],
    "numbers": ["1", "2", "3", "4", "5", "6"],
    "codes": ["N1", "N2", "N3", "N4", "N5", "N6"],
}


def rows(names, layout="{u},{v}"):
    cells = [{"u": names[u], "v": names[v]} for u, v in PAIRS]
    return [layout.format(n=n, w=3 * n + 0.5, **each).split(",") for n, each in enumerate(cells, 1)]


def text(table, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in table)


def is_right(instance, names):
    edges = {frozenset((names[u], names[v])) for u, v in PAIRS}
    return instance.vertex_count == 6 and named_edges(instance) == edges


HEADERS = (
    "from_bus,to_bus | Site A,Site B | Origin,Destination | A End,Z End | A-End,B-End | "
    "bus0,bus1 | fbus,tbus | F_BUS,T_BUS | SUB_1,SUB_2 | Von,Nach | init_node,term_node | "
    "FROM,TO | u,v | "
    "Station 1,Station 2 | nodea,nodeb | Source airport,Destination airport | src_cell,dst_cell | "
    "startNode,endNode | 起点,终点 | parent,child"
)


@pytest.mark.parametrize("header", HEADERS.split(" | "))
def test_ends_are_found_by_their_names(header):
    for names in NAMES.values():
        assert is_right(load(text([header.split(","), *rows(names)])), names)
        wide = [["No", "kV", *header.split(","), "Length"], *rows(names, "{n},110,{u},{v},{w}")]
        instance = load(text(wide))
        assert is_right(instance, names)
        assert noticed(instance, "left out: 'No', 'kV', 'Length'")


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ("", "{u},{v}"),
        ("", "{u},{v},{w}"),
        ("", "L{n},{u},{v}"),
        ("this,that", "{u},{v}"),
        (",V1,V2", "{n},{u},{v}"),
        (",0,1", "{n},{u},{v}"),
        ("V1,V2", "{n},{u},{v}"),
        ("Leitung,Hier,Dort,km", "{n},{u},{v},{w}"),
        ("from,to,Site A,Site B", "2001,2030,{u},{v}"),
        ("from_id,to_id,from_name,to_name", "{u},{v},x{u},x{v}"),
    ],
)
def test_ends_are_else_the_columns_that_share_their_values(header, layout):
    for kind, names in NAMES.items():
        table = [header.split(",")] * bool(header) + rows(names, layout)
        assert is_right(load(text(table), input_format="edges"), names), kind


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " ; "])
@pytest.mark.parametrize("header", ["Site A,Site B,Note", "SOURCE,TARGET,NOTE", "V1,V2,x 3"])
def test_however_the_list_is_saved(delimiter, header):
    names = NAMES["spaced"]
    table = [header.split(","), *rows(names, "{u},{v},")]
    for above in [], [["Lines of the county"], [""]], [["Export", "", ""], ["", "", ""]]:
        saved = text([*above, *table[:4], [""], ["", "", ""], *table[4:]], delimiter)
        for encoding in "utf-8-sig", "utf-16", "cp1252":
            assert is_right(load(saved.replace("\n", "\r\n").encode(encoding)), names)
        if delimiter == ",":
            assert is_right(load(workbook(Lines=[*above, *table], About=[["none"]])), names)


def test_json_and_lines_on_a_map():
    names = NAMES["words"]
    records = [{"id": n, "from": u, "to": v} for n, (u, v) in enumerate(rows(names))]
    columns = {"from": [each["from"] for each in records], "to": [each["to"] for each in records]}
    for document in records, {"links": records}, rows(names), columns:
        assert is_right(load(json.dumps(document)), names)
    lines = collection(*(feature([[0, 0], [1, 1]], each, "LineString") for each in records))
    assert "give --input-format edges" in refusal(lines)
    assert is_right(load(lines, input_format="edges"), names)


def test_a_header_is_never_an_edge():
    names = NAMES["words"]
    table = [["Site A", "Site B"], *rows(names)]
    twice = load(text([*table[:3], table[0], *table[3:], ["Total", ""]]))
    assert is_right(twice, names)
    assert noticed(twice, "repeats the header")
    unknown = text([["Hither", "Yon"], *rows(names)])
    assert noticed(load(unknown), "give its names to --from-column")
    assert is_right(load(unknown, from_column="hither", to_column="Yon"), names)


@pytest.mark.parametrize("prefix", ["node_", "Site ", "V", "bus", ""])
def test_an_edge_is_never_a_header(prefix):
    far = np.random.default_rng(0).permutation(600).reshape(-1, 2) + 3
    table = [[f"{prefix}{u}", f"{prefix}{v}"] for u, v in [(1, 2), *far]]
    assert len(load(text(table), "g.edges").edges) == 301


@pytest.mark.parametrize(
    "content",
    [
        text(rows(NAMES["buses"])),
        text(rows(NAMES["buses"], "{u},{v},{w}"), " "),
        text(rows(NAMES["numbers"], "{n},{u},{v}")),
        text([["Hier", "Dort", "km"], *rows(NAMES["buses"], "{u},{v},{w}")]),
        workbook(a=rows(NAMES["buses"])),
    ],
    ids=range(5),
)
def test_advice_leads_to_the_graph(content):
    [kind] = re.findall(r"--input-format (\w+)", refusal(content))
    ids = load(content, input_format=kind).ids
    assert is_right(load(content, input_format=kind), sorted(ids))


@pytest.mark.parametrize("line", ["({}, 0) ({}, 1) {{}}", '"a, {}" "b, {}"', "a{} b{} friend"])
def test_the_first_rows_of_a_large_list_may_share_no_names(line):
    instance = load("\n".join(line.format(at, at) for at in range(300)), "g.edges")
    assert (instance.vertex_count, '"' in "".join(instance.ids)) == (600, False)


def test_columns_of_few_values_are_no_ends():
    rng = np.random.default_rng(0)
    lines = np.column_stack([rng.integers(1, 3, 300), rng.integers(10, 900, (300, 2))])
    assert noticed(
        load(text([["ckt", "hier", "dort"], *lines.astype(str)]), "g.edges"), "'hier' and"
    )
    ratings = np.column_stack([np.arange(300) // 50, lines[:, 1], rng.integers(1, 6, 300)])
    table = text([["user", "item", "stars"], *ratings.astype(str)])
    assert noticed(load(table, "g.edges"), "'user' and 'item'")


@pytest.mark.parametrize(
    "content",
    [
        "1,Mast 1,Mast 2,\n2,Mast 2,Mast 3,old\n3,Mast 3,Mast 1,\n4,Mast 3,Mast 4,\n",
        "1|Köln, Tor 1|Köln, Tor 2\n2|Köln, Tor 2|Köln, Tor 3\n3|Köln, Tor 3|Köln, Tor 1\n"
        "4|Köln, Tor 3|Köln, Tor 4\n",
        "Survey, May 2024\nV1,V2\nMast 1,Mast 2\nMast 2,Mast 3\nMast 3,Mast 1\nMast 3,Mast 4\n",
        "line,from,to,cost\n,,,EUR\nL1,a,b,1\nL2,b,c,1\nL3,c,a,1\nL4,c,d,1\n",
    ],
    ids=["remarks", "marks in names", "title of two cells", "units"],
)
def test_what_stands_beside_the_pairs(content):
    assert load(content, "g.edges").edges.tolist() == [[0, 1], [0, 2], [1, 2], [2, 3]]


def test_two_plausible_pairs_are_refused():
    names = NAMES["words"]
    table = [["from_bus", "to_bus", "from_site", "to_site"], *rows(names, "{u},{v},A,B")]
    table[1][2:] = "B", "C"
    assert "choose with --from-column and --to-column" in refusal(text(table))
    assert is_right(load(text(table), from_column="from_bus", to_column=2), names)
    assert "must be two columns" in refusal(text(table), from_column=1, to_column=1)


def test_a_list_of_links_is_never_taken_for_points():
    content = text([["From Bus", "To Bus", "km"], *rows(NAMES["buses"], "{u},{v},{w}")])
    assert "leave out --radius" in refusal(content, radius=1)
    sites = "XCOORD,YCOORD,a,b\n1,2,1,2\n2,3,2,3\n"
    assert refusal(sites).endswith("give --radius, in their own units")


MATRIX = nx.to_numpy_array(nx.Graph(PAIRS), dtype=int).astype(str).tolist()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("\n".join(nx.generate_adjlist(nx.Graph(PAIRS))), "adjacency list"),
        ("a: b c\nb: a c d\nc: a b\nd: b\n", "adjacency list"),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "adjacency list"),
        ("0,1,2\n1,2,\n2,3,\n3,4,5\n4,5,\n5,,\n", "adjacency list"),
        (json.dumps({"a": ["b", "c"], "b": ["c"], "c": []}), "adjacency list"),
        (text(MATRIX, " "), "matrix"),
        (
            text([["", *"abcdef"], *([n, *row] for n, row in zip("abcdef", MATRIX, strict=True))]),
            "matrix",
        ),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\n~ init_node term_node ;\n1 2 ;\n", "TNTP"),
        ("function mpc = a\nmpc.bus = [\n1 1 0;\n];\nmpc.branch = [\n1 2 0;\n];\n", "MATPOWER"),
        ("?SNDlib native format; type: network\nNODES (\n a ( 1 2 )\n)\n", "SNDlib"),
        ('<?xml version="1.0"?><network xmlns="http://sndlib.zib.de/network"/>', "SNDlib"),
    ],
    ids=range(11),
)
def test_other_ways_to_write_a_network_are_refused_by_name(content, name):
    message = refusal(content, input_format="edges")
    assert (name in message, "--skip" in message) == (True, False)
    assert re.search(f"{name}|--input-format edges", refusal(content))


@pytest.mark.parametrize(
    "content",
    ["# a directed graph\na b\nb c\n", "a -> b\nb -> c\n", "Source,Target,Type\na,b,Directed\n"],
)
def test_directions_get_a_notice(content):
    assert noticed(load(content, "g.edges"), "changes the problem")
    assert not noticed(load("# an undirected graph\na b\n", "g.edges"), "direct")


def test_a_cost_that_no_flag_asks_for_stops_only_a_run_that_needs_it():
    assert load("from,to,Cost (EUR)\nb,a,2\na,b,2.0\na,c,0\n").costs.tolist() == [2, 0]
    for last, cause in (
        ("b,a,3", "line 4: the link from 'b' to 'a' costs 3, but 2 in line 2"),
        (
            "c,b,-1",
            "line 4: cost '-1' is negative",
        ),
    ):
        content = f"from,to,cost\na,b,2\na,c,1\n{last}\n"
        assert refusal(content, cost_column="cost").startswith(cause)
        instance = load(content)
        assert noticed(instance, cause)
        assert solve(instance).status == "optimal"
        with pytest.raises(InputError, match=cause):
            solve(instance, least_cost=True)
