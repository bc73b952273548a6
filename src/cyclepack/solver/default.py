"""The default method: reduce, solve what is narrow, then close the gap of each part left."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cyclepack.engine import Context, Limits, Steps, run_both, run_one
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.pool import Pool, Workers, finish
from cyclepack.engine.task import Task
from cyclepack.geometry.build import build_network
from cyclepack.geometry.network import Network
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.model import Bound, Instance, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import Parts, Whole
from cyclepack.problems import Problem, RingPlan
from cyclepack.reduce.blocks import peel_blocks
from cyclepack.reduce.reductions import Kernel, apply_rules, solve_branches
from cyclepack.solver.publishing import follow
from cyclepack.solver.scheduler import Scheduler, Step

LARGE_GRAPH = 5_000
BYTES_PER_EDGE = 200  # At the peak of a turn.


def solve_by_default(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    limits: Limits,
    *,
    seed: int,
    executor: Executor | None = None,
    rounds: float = math.inf,
) -> None:
    """Improve the incumbent until it is settled. If thinning leaves a gap, thin less."""
    context = Context(problem.items, limits, np.random.default_rng(seed))
    workers = _workers(executor, limits, incumbent)
    incumbent.program = "default"
    if isinstance(problem, RingPlan):
        from cyclepack.solver.ring_plans import packing_rounds, solve_plan

        if problem.is_plain(instance):
            first = min(rounds, packing_rounds(instance, context.parameters))
            _pack(instance, problem.base, incumbent, context, workers, first)
        solve_plan(instance, problem, incumbent, context, workers, rounds)
    else:
        _pack(instance, problem, incumbent, context, workers, rounds)


def _pack(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    context: Context,
    workers: Workers,
    rounds: float,
) -> None:
    parameters, limits = context.parameters, context.limits
    keep = max(parameters.first_keep, problem.items.least)
    while True:
        incumbent.phase = "building the graph"
        network = build_network(instance, limits, keep=keep, ring=problem.items.least)
        if incumbent.edge_count is None:
            incumbent.edge_count = network.edge_count
        incumbent.notices += [text for text in network.notices if text not in incumbent.notices]
        keep *= parameters.keep_growth
        next_edges = network.graph.edge_count * parameters.keep_growth**2
        next_edges = min(network.edge_count or next_edges, next_edges)
        can_thin_less = len(network.spare) > 0 and next_edges * BYTES_PER_EDGE < limits.memory
        most = min(rounds, parameters.rounds_while_thinned) if can_thin_less else rounds
        _Run(network, problem, incumbent, context, workers).solve(most)
        if incumbent.settled or not can_thin_less or rounds < math.inf:
            return


def _workers(executor: Executor | None, limits: Limits, incumbent: Incumbent) -> Workers:
    if executor is None:
        return Pool.current()
    from cyclepack.solver.elsewhere import Elsewhere

    return Elsewhere(executor, Pool.current(), limits, incumbent.notices)


@dataclass(frozen=True, eq=False)
class Part:
    """A component of the kernel."""

    names: Vertices
    task: Task


def _first_steps(
    whole: Kernel, problem: Problem, cells: Vertices, context: Context
) -> tuple[Packing, Bound]:
    greedy = greedy_packing(whole.graph, problem.items, context.limits)
    return greedy, problem.count(whole.graph, cells)


class _Run:
    """The steps on one network. Each tells the incumbent what it found, in the input's terms."""

    def __init__(
        self,
        network: Network,
        problem: Problem,
        incumbent: Incumbent,
        context: Context,
        workers: Workers,
    ) -> None:
        self.network, self.problem, self.incumbent = network, problem, incumbent
        self.context, self.workers = context, workers
        self.spare = problem.spare_items(network.spare)
        self.weights = None if incumbent.weights is None else incumbent.weights[network.positions]

    def solve(self, rounds: float) -> None:
        whole = Kernel.whole(
            replace(self.network.graph, weights=self.weights), self.network.incomplete
        )
        if (reduced := finish(self._pack_and_reduce(whole), self.context)) is None:
            return
        self._count(reduced, "reductions")
        source = "reductions" if reduced.graph.edge_count < whole.graph.edge_count else "counting"

        self._begin("tables")
        trunk = self._without_branches(reduced)
        source = "tables" if trunk.graph.vertex_count < reduced.graph.vertex_count else source
        self._close_gaps(apply_rules(trunk, self.problem.reductions, self.context), source, rounds)

    def _pack_and_reduce(self, whole: Kernel) -> Steps[Kernel | None]:
        """None if the first packing settles the question. In a large sparse graph it seldom does,
        so there the reductions do not wait for it."""
        context, problem, graph, reduced = self.context, self.problem, whole.graph, None
        self.incumbent.phase = "greedy"
        packing = context.job(2, _first_steps, whole, problem, self.network.cells)
        reducing = context.job(1, apply_rules, whole, problem.reductions)
        if graph.vertex_count > LARGE_GRAPH and graph.sparse and self.incumbent.target is None:
            (greedy, bound), reduced = yield from run_both(packing, reducing)
        else:
            greedy, bound = yield from run_one(packing)
        self._offer(greedy)
        self._prove(whole, [(whole.vertices, bound)], bound.source)
        if better := problem.recount(whole, greedy, context):
            self._prove(whole, [(whole.vertices, better)], better.source)
        if self.incumbent.settled:
            return None
        self._begin("reductions")
        return reduced or (yield from run_one(reducing))

    def _without_branches(self, kernel: Kernel) -> Kernel:
        context, before = self.context, self.context.spent
        trunk = self.problem.trunk(kernel, context.parameters.large_block)
        rest = finish(solve_branches(kernel, trunk, context), context, self.workers)
        rest = finish(peel_blocks(rest, context), context, self.workers)
        stats = self.incumbent.stats.setdefault("branches", {"work": 0, "value": 0})
        stats["work"] += round(context.spent - before)
        stats["value"] += self._settled(rest) - self._settled(kernel)
        return rest

    def _close_gaps(self, kernel: Kernel, source: str, rounds: float) -> None:
        incumbent, parts = self.incumbent, self._split(kernel)
        value = self._settled(kernel) + sum(part.task.value for part in parts)
        bound = self._settled(kernel) + sum(part.task.bound.value for part in parts)

        def enough(step: Step) -> bool:
            nonlocal value, bound
            incumbent.phase = step.engine
            value, bound = value + step.gained["value"], bound - step.gained["bound"]
            return incumbent.settled_by(value, bound)

        open_parts = [] if incumbent.settled_by(value, bound) else parts
        tasks = [(part.task, self.problem.engines(part.task)) for part in open_parts]
        steps = Scheduler(self.context, self.workers, incumbent.stats, rounds).run(tasks)
        follow(steps, enough, partial(self._publish, kernel, parts, source))

    def _split(self, kernel: Kernel) -> list[Part]:
        """The kernel's components, largest first. Spare vertices join no two of them, since no rule
        cuts a cluster."""
        parts, problem, limits = [], self.problem, self.context.limits
        for names in sorted(members_by_label(kernel.graph.components()), key=len, reverse=True):
            limits.check()
            graph, first_names = kernel.graph.induced(names), kernel.vertices[names]
            clusters, cells = self.network.clusters[first_names], self.network.cells[first_names]
            packing = greedy_packing(graph, problem.items, limits)
            task = Task(graph, clusters, cells, packing, problem.count(graph, cells), problem.unit)
            problem.prepare(task)
            parts.append(Part(names, task))
        return parts

    # Telling the incumbent.

    def _begin(self, phase: str) -> None:
        self.incumbent.phase = phase
        self.context.limits.check()

    def _settled(self, kernel: Kernel) -> int:
        """A spare clique is one item, with nothing over."""
        return self.spare.worth(self.incumbent.weights) + kernel.taken.worth(self.weights)

    def _offer(self, packing: Packing) -> None:
        self.incumbent.offer(Packing.union([self.spare, packing.renamed(self.network.positions)]))

    def _count(self, kernel: Kernel, source: str) -> None:
        bound = self.problem.count(kernel.graph, self.network.cells[kernel.vertices])
        self._prove(kernel, [(kernel.vertices, bound)], source)

    def _prove(self, kernel: Kernel, bounds: list[tuple[Vertices, Bound]], source: str) -> None:
        network, parts = self.network, Parts(tuple(bounds), kernel.steps)
        value = self._settled(kernel) + sum(bound.value for _, bound in bounds)
        proof = Whole(network.positions, network.spare, network.clusters, parts, network.homes)
        self.incumbent.prove(Bound(value, source, proof))

    def _publish(self, kernel: Kernel, parts: list[Part], source: str) -> None:
        if self._settled(kernel) + sum(part.task.value for part in parts) >= self.incumbent.value:
            packings = [part.task.packing.renamed(part.names) for part in parts]
            self._offer(kernel.lift(Packing.union(packings)))
        bounds = [(kernel.vertices[part.names], part.task.bound) for part in parts]
        sources = {source, *(bound.source for _, bound in bounds)} - {"counting"}
        self._prove(kernel, bounds, ", ".join(sorted(sources)) or "counting")
