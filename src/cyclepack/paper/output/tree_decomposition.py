"""Writing a decomposition: as JSON, and as a tree decomposition in the PACE ``.td`` format."""

import json
from collections.abc import Iterator

import numpy as np

from cyclepack.model import Graph
from cyclepack.paper.s6_surface_cut.elimination import elimination_order
from cyclepack.paper.s6_surface_cut.surface_cut import SurfaceCutDecomposition
from cyclepack.paper.s6_surface_cut.tree import DecompositionTree


def decomposition_json(decomposition: SurfaceCutDecomposition) -> str:
    tree = decomposition.tree
    held: list[list[int]] = [[] for _ in tree.parents]
    for vertex, home in enumerate(tree.homes.tolist()):
        held[home].append(vertex)
    nodes = [
        {"parent": None if parent < 0 else parent, "vertices": vertices}
        for parent, vertices in zip(tree.parents.tolist(), held, strict=True)
    ]
    return json.dumps(
        {
            "format": 1,
            "vertices": len(tree.homes),
            "branch_vertices": decomposition.branch_vertices,
            "width": round(decomposition.width, 6),
            "nodes": nodes,
        }
    )


def pace_lines(graph: Graph, tree: DecompositionTree) -> Iterator[str]:
    """The tree decomposition that the dynamic program follows. Vertices count from 1."""
    order = elimination_order(graph, tree)
    bags, links = _bags(graph.induced(order))
    yield f"s td {len(bags)} {max(map(len, bags))} {graph.vertex_count}\n"
    for number, bag in enumerate(bags, 1):
        yield " ".join(["b", str(number), *map(str, np.sort(order[bag] + 1).tolist())]) + "\n"
    for child, parent in links:
        yield f"{child + 1} {parent + 1}\n"


def _bags(graph: Graph) -> tuple[list[list[int]], list[tuple[int, int]]]:
    """Eliminate the vertices in their order. A bag that lies within a child's is left out."""
    bags: list[list[int]] = []
    links: list[tuple[int, int]] = []
    roots: list[int] = []
    waiting: dict[int, list[tuple[int, set[int]]]] = {}
    for vertex in range(graph.vertex_count):
        neighbours = graph.neighbours(vertex)
        children = waiting.pop(vertex, [])
        members = {vertex, *neighbours[neighbours > vertex].tolist()}
        members.update(*(rest for _, rest in children))
        bag = next((bag for bag, rest in children if len(rest) == len(members)), len(bags))
        if bag == len(bags):
            bags.append(list(members))
        links += [(child, bag) for child, _ in children if child != bag]
        members.remove(vertex)
        if members:
            waiting.setdefault(min(members), []).append((bag, members))
        else:
            roots.append(bag)
    return bags or [[]], links + [(root, roots[0]) for root in roots[1:]]
