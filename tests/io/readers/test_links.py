"""Listed links, gateways, demands and required sites, from files and from Python."""

import json

import networkx as nx
import numpy as np
import pytest
from reading import load, noticed, refusal, workbook

from cyclepack import InputError, read, solve
from cyclepack.io.memory import as_instance

SITES = "id,x,y,hub,load,must\nA,0,0,Yes,,\nB,3,0,,2,x\nC,0,4,no,0.5,0\nD 1,9,9,0,1,TRUE\n"
LINKS = [[0, 1], [0, 2], [1, 2], [1, 3]]


@pytest.fixture
def linked(tmp_path):
    def linked(links, sites=SITES, **keywords):
        (path := tmp_path / "links").write_bytes(
            links.encode() if isinstance(links, str) else links
        )
        (tmp_path / "sites").write_text(sites, "utf-8")
        return read(tmp_path / "sites", links=path, **keywords)

    return linked


@pytest.mark.parametrize(
    "links",
    [
        "from,to,cost\nB,A,1.5\nA,C,2\nB,C,0\nD 1,B,1000\nA,B,1.50\n",
        "Links\n\nNr;COST;Hier;Dort\n1;1,5;A;B\n2;2;A;C\n3;0;B;C\n4;1.000;B;D 1\n",
        workbook(
            sites=[["id", "x", "y"], ["A", 0, 0]],
            links=[
                ["Site A", "Site B", "cost"],
                ["A", "B", 1.5],
                ["A", "C", 2],
                ["B", "C", 0],
                ["B", "D 1", 1e3],
            ],
        ),
        json.dumps(
            [
                {"u": u, "v": v, "cost": c}
                for u, v, c in (("A", "B", 1.5), ("A", "C", 2), ("B", "C", 0), ("B", "D 1", 1000))
            ]
        ),
    ],
    ids=range(4),
)
def test_links_and_their_costs(linked, links):
    instance = linked(links)
    assert (instance.edges.tolist(), instance.costs.tolist()) == (LINKS, [1.5, 2, 0, 1000])
    near = linked(links, radius=5)
    assert (near.edges.tolist(), near.costs.tolist()) == (LINKS[:3], [1.5, 2, 0])
    assert near.links.pairs.tolist() == LINKS
    assert noticed(near, "1 listed link beyond the radius")


def test_links_go_by_position_and_sites_need_no_place(linked):
    assert linked("0 1 7\n2 0 9\n", "0 0\n1 0\n0 1\n", cost_column=3).costs.tolist() == [7, 9]
    instance = linked("A,B\n", "name,hub\nA,x\nB,\nC,\n", gateway_column="hub")
    assert (instance.points, instance.ids, instance.gateways.tolist()) == (
        None,
        [*"ABC"],
        [1, 0, 0],
    )
    assert linked("A,B\n", "id,x,y,lat,lon\nA,0,0,1,1\nB,1,1,2,2\n").on_sphere


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("from,to\nA,B\nA,b\n", "line 3: no site has the id 'b'; there is 'B'"),
        ("from,to,cost\nA,B,-1\n", "line 2: cost '-1' is negative"),
        ("from,to,cost\nA,B,dear\n", "line 2: cost 'dear' is not a number"),
        ("from,to,cost\nA,B,$5\nA,C,5 €\n", "line 3: cost '5 €' is in another currency"),
        ("from,to,cost\n", "it lists no pairs"),
        ("from,to\nA,\nB,\n", "line 2: an end of the edge is missing"),
        ("from,to,cost\nA,B,\n", "line 2: cost is missing"),
        (
            "from,to,cost\nA,B,1\nA,C,1\nB,A,2\n",
            "line 4: the link from 'B' to 'A' costs 2, but 1 in line 2",
        ),
    ],
)
def test_a_bad_link_is_named_by_its_row(linked, links, message):
    with pytest.raises(InputError, match=f"^links .*links: {message}"):
        linked(links)


def test_gateways_demands_and_required_sites():
    columns = {"demand_column": "load", "require_column": "must", "radius": 5}
    for marks in {"gateway_column": "hub"}, {"gateways": "A"}, {"gateways": ["A"]}:
        instance = load(SITES, **marks, **columns)
        assert instance.gateways.tolist() == [True, False, False, False]
        assert instance.demands.tolist() == [0, 2, 0.5, 1]
        assert instance.required.tolist() == [False, True, False, True]
    assert load('id,x,y\n"a, b",0,0\nc,1,1\n', radius=1, gateways='"a, b",c').gateways.all()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"demand_column": "load"}, "line 2: demand is missing"),
        ({"demand_column": "must", "gateways": "A"}, "line 3: demand 'x' is not a number"),
        ({"gateway_column": "load"}, "line 3: gateway mark '2' is neither yes"),
        ({"gateways": "A,E"}, "--gateways: no site has the id 'E'"),
        ({"gateways": ""}, "--gateways names no gateway"),
        ({"cost_column": "load"}, "--cost-column goes with --links"),
    ],
)
def test_refusals(keywords, message):
    assert refusal(SITES, radius=5, **keywords).startswith(message)
    assert "marks no gateway" in refusal("x,y,g\n0,0,no\n", radius=1, gateway_column="g")


def test_a_routing_instance_has_a_depot_and_demands():
    text = (
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY : 10\nNODE_COORD_SECTION\n1 0 0\n2 1 0\n"
        "DEMAND_SECTION\n1 9\n2 0\nDEPOT_SECTION\n 2\n -1\nEOF\n"
    )
    assert noticed(
        load(text, radius=1), "--gateway-column depot --demand-column demand --capacity 10"
    )
    instance = load(text, radius=1, gateway_column="depot", demand_column="demand")
    assert (instance.gateways.tolist(), instance.demands.tolist(), instance.notices) == (
        [0, 1],
        [9, 0],
        (),
    )


def network():
    graph = nx.Graph()
    for at, name in enumerate("abc"):
        graph.add_node(name, Latitude=48 + at / 100, Longitude=11.5, hub=not at, load=at)
    graph.add_weighted_edges_from([("a", "b", 2.5), ("b", "c", 1.0), ("a", "c", 4.0)])
    return graph


@pytest.mark.parametrize("kind", ["graphml", "gexf", "gml", "json", "networkx", "igraph"])
def test_a_graph_keeps_its_attributes(kind):
    def given(graph, **keywords):
        if kind == "igraph":
            return as_instance(pytest.importorskip("igraph").Graph.from_networkx(graph), **keywords)
        if kind == "networkx":
            return as_instance(graph, **keywords)
        if kind == "json":
            nodes = [{"id": node, **values} for node, values in graph.nodes.items()]
            links = [{"source": u, "target": v, **values} for u, v, values in graph.edges.data()]
            return load(json.dumps({"nodes": nodes, "links": links}), **keywords)
        return load("\n".join(getattr(nx, f"generate_{kind}")(graph)), **keywords)

    plain = given(graph := network())
    assert (plain.metric, plain.on_sphere, plain.costs) == ("graph", True, None)
    assert solve(plain).total_length == pytest.approx(4448, abs=1)
    assert noticed(plain, "edge weights are left out")
    plan = given(graph, cost_column="weight", gateway_column="hub", demand_column="load")
    assert (plan.costs.tolist(), plan.gateways.tolist()) == ([2.5, 4, 1], [1, 0, 0])
    assert plan.demands.tolist() == [0, 1, 2]
    del graph.nodes["b"]["Latitude"]
    assert (given(graph).points, noticed(given(graph), "coordinates are left out")) == (None, True)


def test_from_python():
    pandas = pytest.importorskip("pandas")
    points = np.array([[0, 0], [3, 0], [0, 4], [9, 9]])
    triples = [(1, 0, 1.5), (0, 2, 2), (1, 2, 0), (1, 3, 7)]
    frame = pandas.DataFrame(triples, columns=["one", "other", "price"])
    for links, keywords in (triples, {}), (frame, {"cost_column": "price"}):
        instance = as_instance(points, links=links, gateways=[0], **keywords)
        assert (instance.edges.tolist(), instance.costs.tolist()) == (LINKS, [1.5, 2, 0, 7])
    result = solve(points, links=triples, gateways=[0], demand_column=[0, 1, 1, 1], capacity=2)
    assert (result.value, result.cost) == (2, 3.5)
    with pytest.raises(InputError, match="links: pair 1: cost is missing"):
        as_instance(points, links=[(0, 1, 1), (0, 2)])
    with pytest.raises(InputError, match="has its own edges"):
        as_instance(network(), links=[("a", "b")])
    placed = nx.path_graph(2)
    nx.set_node_attributes(placed, {0: (0, 0), 1: np.array([3.0, 4])}, "pos")
    assert as_instance(placed).points.tolist() == [[0, 0], [3, 4]]
