"""Shrinking a graph without changing what is optimal, and lifting packings back.

The local rules, with their safety arguments, are in cpp/reduce/reduce.cpp.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cyclepack import _core
from cyclepack.dp.components import Exercise, solve_components
from cyclepack.engine import Context, Steps
from cyclepack.model import Graph, Mask, Packing, Vertices
from cyclepack.model.proof import Branches, Move, Moves


@dataclass(frozen=True, eq=False)
class Kernel:
    """What is left of a graph. The graph's optimum is the worth of ``taken`` plus the kernel's."""

    graph: Graph
    incomplete: Mask
    vertices: Vertices
    """What the kernel's vertices are called in the first graph, as in the next two fields."""
    taken: Packing
    bypasses: Vertices
    first_vertex_count: int
    steps: tuple[Moves | Branches, ...] = ()

    @classmethod
    def whole(cls, graph: Graph, incomplete: Mask) -> Kernel:
        count = graph.vertex_count
        names = np.arange(count, dtype=np.int32)
        return cls(graph, incomplete, names, Packing.empty(), names[:0], count)

    def shrunk(
        self,
        graph: Graph,
        kept: Vertices,
        step: Moves | Branches,
        taken: Packing,
        bypasses: Vertices,
    ) -> Kernel:
        """The last three have the first graph's names."""
        return Kernel(
            graph,
            self.incomplete[kept],
            self.vertices[kept],
            Packing.union([self.taken, taken]),
            np.concatenate([self.bypasses, bypasses]),
            self.first_vertex_count,
            (*self.steps, step),
        )

    def lift(self, packing: Packing) -> Packing:
        whole = Packing.union([self.taken, packing.renamed(self.vertices)])
        if not len(self.bypasses):
            return whole
        return Packing(*_core.undo_bypasses(whole.rows, self.bypasses, self.first_vertex_count))


def apply_rules(kernel: Kernel, rules: tuple[str, ...], context: Context) -> Kernel:
    rows, kept, kinds, moved = _core.reduce(
        kernel.graph.rows, kernel.incomplete, context.items.compiled, rules, context.limits.budget
    )
    named = Packing(*moved).renamed(kernel.vertices)
    taken, bypasses = named.select(kinds == Move.TAKE), named.select(kinds == Move.BYPASS)
    weights = None if kernel.graph.weights is None else kernel.graph.weights[kept]
    return kernel.shrunk(Graph(*rows, weights), kept, Moves(kinds, named), taken, bypasses.vertices)


def solve_branches(kernel: Kernel, trunk: Mask, context: Context) -> Steps[Kernel]:
    """Solve what hangs on the trunk by one cut vertex, and the components that it has no part in.

    A branch's cycles stay inside it and its cut vertex. If that vertex gains the branch a cycle,
    give it to the branch: elsewhere it serves one cycle at most. If not, leave it to the rest. A
    price on the vertex, below the worth of a cycle, makes the tables use it in the first case only.
    None of this holds with weights, so there the trunk must be whole components.
    """
    graph, count = kernel.graph, kernel.graph.vertex_count
    split, names = split_branches(graph, trunk, kernel.incomplete)
    is_copy = trunk[names]
    effort = context.parameters.branch_effort
    prices, scale = graph.objective.for_tables()
    prices, scale = 2 * (prices[names] + is_copy), 2 * scale
    found = yield from solve_components(
        Exercise(split, prices, scale, effort, effort), context.parameters.branch_bundle, context
    )

    # Of several branches that want one cut vertex, all but the first drop their cycle through it.
    packing = found.packing.renamed(names)
    repeated = np.ones(len(packing.vertices), dtype=bool)
    repeated[np.unique(packing.vertices, return_index=True)[1]] = False
    taken = packing.select(packing.sums(repeated) == 0)
    settled = taken.covers(count)
    settled[names[found.solved[found.labels] & ~is_copy]] = True
    kept, first_names = np.flatnonzero(~settled).astype(np.int32), kernel.vertices[names]
    taken = taken.renamed(kernel.vertices)
    step = Branches(found.trees.renamed(first_names), is_copy[found.trees.stars], taken)
    return kernel.shrunk(graph.induced(kept), kept, step, taken, kept[:0])


def split_branches(graph: Graph, trunk: Mask, incomplete: Mask) -> tuple[Graph, Vertices]:
    """The components off the trunk that touch it at most once, each with a copy of that vertex.

    None may take an incomplete vertex, since that could cut its cluster in two.
    """
    count, sources, targets = graph.vertex_count, graph.sources, graph.targets
    branches = graph.within(~trunk).components()
    joining = ~trunk[sources] & trunk[targets]
    touches = np.sort(branches[sources[joining]].astype(np.int64) * count + targets[joining])
    touches = touches[np.diff(touches, prepend=-1) != 0]
    touching, anchors = np.divmod(touches, max(count, 1))
    contacts = np.bincount(touching, 1 + incomplete[anchors], count)
    members = np.flatnonzero(~trunk & (contacts[branches] <= 1))
    single = contacts[touching] == 1

    position = np.full(count, -1)
    position[members] = np.arange(len(members))
    copy_of_branch = np.full(count, -1)
    copy_of_branch[touching[single]] = len(members) + np.arange(np.count_nonzero(single))
    leaving = (position[sources] >= 0) & ((sources < targets) | trunk[targets])
    tails, heads = sources[leaving], targets[leaving]
    ends = position[tails], np.where(trunk[heads], copy_of_branch[branches[tails]], position[heads])
    names = np.concatenate([members, anchors[single]]).astype(np.int32)
    return Graph.from_edges(len(names), np.column_stack(ends)), names
