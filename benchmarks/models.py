"""The integer programs that the peers get: one for each independent part of the graph.

Each maximises the chosen columns, or for cover their vertices, under ``matrix @ x <= limits``.

- Cycles and odd cycles: bridges go (and with them all outside the 2-core). A column is a chordless
  cycle, since a chord leaves a shorter cycle, and a shorter odd one in an odd cycle. A row lets a
  vertex be used once. A part gets all its chordless cycles if they are few, else those up to a cap.
- Lengths, and cover: a column is a vertex set that has such a cycle. The model is complete.
- Degree deletion: a column is a kept vertex. A row for each vertex allows it two kept neighbours,
  and a row for each maximal clique keeps at most three of it. The model is complete.
"""

from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from benchmarks.cycles import cycles_by_length
from cyclepack.model.graph import Graph

LENGTH_CAP = 8
COLUMNS_PER_VERTEX = 8
"""Longer cycles are added only while a part stays below this: more would only slow the peers."""
SMALL_PART = 200
"""Up to this many vertices, the listing tries to go past the cap and complete the model."""
MOST_PATHS = 3_000_000


@dataclass(frozen=True)
class Model:
    matrix: sparse.csr_array
    limits: np.ndarray
    ceiling: int
    """A bound on the model's optimum, by counting."""
    vertices: int = 0
    shortest: int = 3
    unlisted: int | None = None
    """The least length that a cycle with no column can have; None if the model is complete."""
    covering: bool = False

    @property
    def worths(self) -> np.ndarray:
        return self.matrix.sum(axis=0) if self.covering else np.ones(self.columns, int)

    @property
    def columns(self) -> int:
        return self.matrix.shape[1]

    def valid_bound(self, model_bound: int) -> int:
        """A bound against cycles of every length, from a bound on the model.

        A packing has a <= model_bound listed cycles, and the unlisted ones must fit in the vertices
        left over. That sum grows with a, since a listed cycle can be shorter than any unlisted.
        """
        if self.unlisted is None:
            return model_bound
        return model_bound + (self.vertices - self.shortest * model_bound) // self.unlisted

    def greedy(self) -> np.ndarray:
        """A first solution: the least contested columns first."""
        contest = self.matrix.T @ (self.matrix.sum(axis=1) / self.limits**2)
        by_column = self.matrix.tocsc()
        starts, rows, uses = (a.data for a in (by_column.indptr, by_column.indices, by_column.data))
        room, chosen = self.limits.tolist(), np.zeros(self.columns, bool)
        for column in np.argsort(contest / self.worths, kind="stable").data:
            entries = range(starts[column], starts[column + 1])
            if all(uses[entry] <= room[rows[entry]] for entry in entries):
                chosen[column] = True
                for entry in entries:
                    room[rows[entry]] -= uses[entry]
        return chosen


def build_models(
    graph: Graph, problem: str, length: int | tuple[int, int] | None = None, cap: int | None = None
) -> list[Model]:
    """``cap`` forces a length cap on every part."""
    network = nx.empty_graph(graph.vertex_count)
    network.add_edges_from(graph.edges().tolist())
    if problem != "degree-deletion":
        network.remove_edges_from(list(nx.bridges(network)))
    models = []
    for vertices in nx.connected_components(network):
        place = {vertex: index for index, vertex in enumerate(sorted(vertices))}
        edges = [(place[u], place[v]) for u, v in network.edges(vertices)]
        part = Graph.from_edges(len(place), edges)
        if problem == "degree-deletion":
            models.append(_deletion_model(part))
        elif length is not None:
            least, most = (length, length) if isinstance(length, int) else length
            models += _length_models(part, least, most, problem == "cover")
        elif edges and (problem == "cycles" or (problem == "odd" and not _bipartite(edges))):
            models += _chordless_models(part, problem == "odd", cap)
    return models


def _bipartite(edges) -> bool:
    return nx.is_bipartite(nx.Graph(edges))


def _chordless_models(part: Graph, odd: bool, cap: int | None) -> list[Model]:
    n = part.vertex_count
    small = n <= SMALL_PART and cap is None
    listed, columns = [], 0
    longest, most_paths = (n, 100 * n) if small else (cap or LENGTH_CAP, MOST_PATHS)
    for cycles, complete in cycles_by_length(part, True, longest, most_paths):
        if odd and cycles.shape[1] % 2 == 0:
            cycles = cycles[:0]
        if columns and columns + len(cycles) > COLUMNS_PER_VERTEX * n:
            break
        listed.append(cycles)
        columns += len(cycles)
        if complete:
            return _split(_incidence(n, listed))
        if columns > COLUMNS_PER_VERTEX * n:
            break
    if small:
        return _chordless_models(part, odd, LENGTH_CAP)
    unlisted = listed[-1].shape[1] + 1
    unlisted += odd and unlisted % 2 == 0
    shortest = min((cycles.shape[1] for cycles in listed if len(cycles)), default=unlisted)
    matrix = _incidence(n, listed)
    covered = np.count_nonzero(np.diff(matrix.indptr))
    return [Model(matrix, np.ones(n, int), covered // shortest, n, shortest, unlisted)]


def _length_models(part: Graph, least: int, most: int, covering: bool) -> list[Model]:
    if part.vertex_count < least:
        return []
    listed = [
        np.unique(np.sort(cycles, axis=1), axis=0)
        for cycles, _ in cycles_by_length(part, False, most, np.inf)
        if cycles.shape[1] >= least and len(cycles)
    ]
    return _split(_incidence(part.vertex_count, listed), covering) if listed else []


def _incidence(n: int, listed: list[np.ndarray]) -> sparse.csr_array:
    lengths = np.concatenate([np.full(len(cycles), cycles.shape[1]) for cycles in listed])
    rows = np.concatenate([cycles.ravel() for cycles in listed])
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return sparse.csc_array((np.ones(len(rows), np.int32), rows, starts), (n, len(lengths))).tocsr()


def _split(matrix: sparse.csr_array, covering: bool = False) -> list[Model]:
    """A complete model falls apart where no column joins two sets of vertices."""
    by_column = matrix.tocsc()
    count, labels = connected_components(matrix @ matrix.T, directed=False)
    column_labels = labels[by_column.indices[by_column.indptr[:-1]]]
    order = np.argsort(column_labels, kind="stable")
    models = []
    for start, end in pairwise(np.searchsorted(column_labels[order], np.arange(count + 1))):
        if start < end:
            block = by_column[:, order[start:end]]
            rows = np.unique(block.indices)
            ceiling = len(rows) // (1 if covering else int(np.diff(block.indptr).min()))
            models.append(
                Model(block.tocsr()[rows], np.ones(len(rows), int), ceiling, covering=covering)
            )
    return models


def _deletion_model(part: Graph) -> Model:
    n = part.vertex_count
    cliques = [set(c) for c in nx.find_cliques(nx.Graph(part.edges().tolist())) if len(c) > 3]
    cliques_at = [[] for _ in range(n)]
    for clique in cliques:
        for vertex in clique:
            cliques_at[vertex].append(clique)
    rows = [(dict.fromkeys(clique, 1), 3) for clique in cliques]
    for vertex in np.flatnonzero(part.degrees > 2).tolist():
        neighbours = part.neighbours(vertex).tolist()
        most = _most_kept(set(neighbours), cliques_at[vertex])
        rows.append((dict.fromkeys(neighbours, 1) | {vertex: most - 2}, most))
    matrix = sparse.csr_array(
        (
            np.array([use for row, _ in rows for use in row.values()], np.int32),
            np.array([vertex for row, _ in rows for vertex in row], np.int32),
            np.cumsum([0, *(len(row) for row, _ in rows)]),
        ),
        (len(rows), n),
    )
    matrix.sort_indices()
    limits = np.array([limit for _, limit in rows], int)
    return Model(matrix, limits, _most_kept(set(range(n)), cliques))


def _most_kept(vertices: set[int], cliques: list[set[int]]) -> int:
    """A bound on the kept ones among these vertices: a clique keeps at most three."""
    left, kept = set(vertices), 0
    for clique in sorted(cliques, key=len, reverse=True):
        if len(clique & left) > 3:
            left -= clique
            kept += 3
    return kept + len(left)
