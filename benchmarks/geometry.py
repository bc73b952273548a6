"""The paper's constructions: growth of the width, chains, separators, and the tree beside goatd's.

Run as ``python -m benchmarks.geometry``. Times are CPU seconds.
"""

import math
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import goatd
import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from benchmarks.reports import table
from cyclepack import paper
from cyclepack.generate import generate_points, road_network
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.paper.s6_surface_cut.elimination import largest_boundary
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree

GOATD_MILLISECONDS = 500


def timed_decomposition(points):
    started = time.process_time()
    decomposition = paper.surface_cut_decomposition(points, radius=1)
    return decomposition, time.process_time() - started


def growth_run(count):
    timed_decomposition(generate_points(50, 5))  # so that imports are not timed
    decomposition, seconds = timed_decomposition(generate_points(count, 5))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    decomposition.validate()
    return decomposition.branch_vertices, decomposition.width, seconds, megabytes


def growth():
    sizes = (1000, 4000, 16_000)
    # A process for each size, so that its peak memory is its own.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        runs = list(pool.map(growth_run, sizes))
    return table(
        ("points", "l", "width", "width / sqrt(l)", "seconds", "time / first", "peak MB"),
        (
            (
                f"{count:,}",
                f"{branches:,}",
                f"{width:.1f}",
                f"{width / math.sqrt(branches):.2f}",
                f"{seconds:.1f}",
                f"{seconds / runs[0][2]:.1f}",
                f"{megabytes:.0f}",
            )
            for count, (branches, width, seconds, megabytes) in zip(sizes, runs, strict=True)
        ),
    )


def stretching():
    rows = []
    for village in (0, 6):
        first = None
        for chain in (15, 150):
            points = road_network(6, chain, village)
            decomposition, seconds = timed_decomposition(points)
            width = decomposition.width
            first = first or width
            branches = decomposition.branch_vertices
            figures = f"{width:.1f}", f"{width / first:.2f}", f"{seconds:.1f}"
            rows.append((village, chain, f"{len(points):,}", branches, *figures))
    return table(("village", "chain", "points", "l", "width", "width / first", "seconds"), rows)


def delaunay_graph(count):
    points = np.random.default_rng(0).random((count, 2))
    triangles = Delaunay(points).simplices
    sides = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2), axis=2)
    return paper.PlaneGraph.from_drawing(points, np.unique(sides.reshape(-1, 2), axis=0))


def tube(girth, length):
    """Stacked rings, triangulated, with an apex at each end."""
    graph = nx.cartesian_product(nx.cycle_graph(girth), nx.path_graph(length))
    for i in range(girth):
        graph.add_edges_from(((i, j), ((i + 1) % girth, j + 1)) for j in range(length - 1))
        graph.add_edges_from([("bottom", (i, 0)), ("top", (i, length - 1))])
    return paper.PlaneGraph.from_networkx(graph)


def separators():
    graphs = {
        "grid 100 x 100": paper.PlaneGraph.from_networkx(nx.grid_2d_graph(100, 100)),
        "Delaunay, 10,000": delaunay_graph(10_000),
        "tube 3 x 1,000": tube(3, 1000),
        "tube 10 x 500": tube(10, 500),
    }
    rows = []
    for name, graph in graphs.items():
        count = graph.vertex_count
        skewed = 1 + np.random.default_rng(0).pareto(1.5, count)
        for kind, weights in (("even", np.ones(count)), ("skewed", skewed)):
            separator = paper.cycle_separator(graph, weights, weights)
            separator.validate()
            start = separator.fundamental_cycle
            ratios = np.array([separator.weight, weights[start[start < count]].sum()])
            ratios /= np.linalg.norm(weights)
            rows.append((name, kind, *(f"{x:.2f}" for x in (*ratios, separator.balance))))
    header = "weight / sqrt(sum c^2)", "the same for its fundamental cycle", "heavier side"
    return table(("graph", "weights", *header), rows)


def goatd_tree(graph):
    """Each vertex goes to the highest bag that holds it."""
    edges = list(map(tuple, graph.edges().tolist()))
    found = goatd.decompose(goatd.Graph(graph.vertex_count, edges), budget_ms=GOATD_MILLISECONDS)
    bags = [*found.bags, []]
    forest = nx.empty_graph(len(bags) - 1)
    forest.add_edges_from(found.edges)
    forest.add_edges_from([(len(bags) - 1, min(part)) for part in nx.connected_components(forest)])
    nodes, parents, homes = {len(bags) - 1: 0}, [-1], {}
    for parent, bag in nx.bfs_edges(forest, len(bags) - 1):
        nodes[bag] = len(parents)
        parents.append(nodes[parent])
        for vertex in bags[bag]:
            homes.setdefault(vertex, nodes[bag])
    placed = [homes.get(vertex, 0) for vertex in range(graph.vertex_count)]
    return DecompositionTree(np.array(parents, np.int32), np.array(placed, np.int32))


def beside_goatd():
    cases = [("uniform", 1000, degree) for degree in (4, 5, 6, 7, 8)]
    cases += [
        ("uniform", 4000, 6),
        ("clustered", 1000, 6),
        ("lattice", 1000, 3.5),
        ("roads", 1000, 4),
    ]
    rows = []
    for kind, count, degree in cases:
        points = generate_points(count, degree, kind)
        graph = build_graph(as_instance(points, radius=1))
        decomposition, seconds = timed_decomposition(points)
        ours = largest_boundary(graph, decomposition.tree)
        theirs = largest_boundary(graph, goatd_tree(graph))
        rows.append(
            (kind, f"{count:,}", degree, ours, theirs, f"{ours / theirs:.2f}", f"{seconds:.1f}")
        )
    return table(("kind", "points", "degree", "ours", "goatd's", "ratio", "our seconds"), rows)


def main():
    sections = {
        "Surface cut decomposition of uniform points of mean degree 5": growth,
        "Roads between 6 x 6 junctions, stretched tenfold": stretching,
        "Cycle separators (the guarantee is 13, with at most 0.89 on a side)": separators,
        f"Largest boundary of the DP, beside goatd with {GOATD_MILLISECONDS} ms": beside_goatd,
    }
    for title, section in sections.items():
        print(f"### {title}\n\n{section()}\n", flush=True)


if __name__ == "__main__":
    main()
