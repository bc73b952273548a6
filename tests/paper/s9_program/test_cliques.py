from itertools import combinations

import numpy as np
import pytest
from oracles import disk_graph, random_points, to_networkx
from paper_inputs import crowds_at, with_crowds

from cyclepack import paper
from cyclepack.engine import Limits
from cyclepack.io.memory import as_instance
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s9_program.cliques import edges_between, with_whole_cliques


def leaves_of(points, most=np.inf):
    instance, vertices = as_instance(points, radius=1), np.arange(len(points), dtype=np.int32)
    pieces = paper.surface_cut_decomposition(instance)
    with Contacts.of(instance, pieces.grid, Limits()) as contacts:
        tree = with_whole_cliques(contacts, vertices, pieces.tree)
        return pieces, tree.homes, edges_between(contacts, vertices, tree.homes, most)


def test_a_clique_across_grid_lines_is_one_leaf():
    pieces, homes, *_ = leaves_of(np.vstack([crowds_at([(0.5, 0.5)], 40, 0.5, 0), [(-7, -7)]]))
    assert (pieces.grid.cell_count, len(set(homes.tolist()))) == (5, 2)


@pytest.mark.parametrize("seed", range(6))
def test_a_point_moves_only_to_a_cell_that_was_as_full_and_leaves_stay_cliques(seed):
    points = with_crowds(random_points(40, 6, seed), 6, 4 + 3 * seed, 0.3, seed)
    (pieces, homes, graph), whole = leaves_of(points), to_networkx(disk_graph(points))
    before = pieces.tree.homes
    sizes = np.bincount(before, minlength=len(pieces.pieces))
    assert (homes != before).any()
    assert (sizes[homes] >= sizes[before]).all()
    for home in set(homes.tolist()):
        own = np.flatnonzero(homes == home)
        assert home in before[own]  # Some of its own points stay, and are joined to the guests.
        assert all(whole.has_edge(*pair) for pair in combinations(own.tolist(), 2))
    listed = set(map(tuple, graph.edges().tolist()))
    assert {edge for edge in whole.edges if len(set(homes[list(edge)])) == 2} <= listed
    assert listed <= set(whole.edges)


def test_two_crowds_are_charged_only_for_the_edges_between_them():
    points = np.vstack([crowds_at([(-0.3, 0), (1.2, 0)], 300, 0.1, 0), [(0, 0), (1, 0)]])
    assert leaves_of(points, 1)[2].edge_count == 1
    assert leaves_of(points, 0)[2] is None


@pytest.mark.parametrize("seed", range(4))
def test_the_links_between_two_leaves_are_few_in_the_sizes_of_their_rim_cells(seed):
    """The cases of the lemma on links: a host on the rim, or only edges between rim cells."""
    points = with_crowds(random_points(50, 6, seed), 8, 5 + 6 * seed, 0.3, seed)
    pieces, homes, graph = leaves_of(points)
    before, edges, by_hosts = pieces.tree.homes, graph.edges(), 0
    sizes, moved = np.bincount(before), np.bincount(homes)
    for node in range(len(pieces.pieces)):
        below = np.isin(np.arange(len(pieces.pieces)), before[pieces.vertices(node)])
        rim = set(before[pieces.cut_edges(node)].ravel().tolist())
        for edge in edges[below[homes[edges]].sum(axis=1) == 1]:
            if not rim.issuperset(before[edge].tolist()):
                assert any(h in rim and moved[h] <= 25 * sizes[h] for h in homes[edge].tolist())
                by_hosts += 1
    assert by_hosts
