"""The default method: reduce, solve what is narrow, then close the gap of each part left."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from cyclepack.engine import Context, Limits
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.task import Task
from cyclepack.geometry.build import build_network
from cyclepack.geometry.network import Network
from cyclepack.heuristics.greedy import greedy_packing
from cyclepack.model import Bound, Instance, Packing, Vertices
from cyclepack.model.graph import members_by_label
from cyclepack.model.proof import Parts, Whole
from cyclepack.problems import Problem
from cyclepack.reduce.blocks import peel_blocks
from cyclepack.reduce.reductions import Kernel, apply_rules, solve_branches
from cyclepack.solver.part import Part
from cyclepack.solver.rounds import run_rounds

FIRST_KEEP = 12  # The points that a crowded cell keeps. The bound for deletion needs three.
KEEP_GROWTH = 4
ROUNDS_WHILE_THINNED = 6
BYTES_PER_EDGE = 200  # At the peak of a round.
BRANCH_EFFORT = 1e7
LARGE_GRAPH = 20_000


def solve_by_default(
    instance: Instance,
    problem: Problem,
    incumbent: Incumbent,
    limits: Limits,
    *,
    threads: int,
    seed: int,
    executor: Executor | None,
    rounds: float = math.inf,
) -> None:
    """Improve the incumbent until it is settled. If thinning leaves a gap, thin less."""
    context = Context(problem.items, limits, threads, np.random.default_rng(seed))
    keep = max(FIRST_KEEP, problem.items.least)
    while True:
        incumbent.phase = "building the graph"
        network = build_network(instance, limits, keep=keep, ring=problem.items.least)
        if incumbent.edge_count is None:
            incumbent.edge_count = network.edge_count
        incumbent.notices += [text for text in network.notices if text not in incumbent.notices]
        keep *= KEEP_GROWTH
        next_edges = min(network.edge_count or math.inf, network.graph.edge_count * KEEP_GROWTH**2)
        can_thin_less = len(network.spare) > 0 and next_edges * BYTES_PER_EDGE < limits.memory
        most = min(rounds, ROUNDS_WHILE_THINNED) if can_thin_less else rounds
        _solve_network(network, problem, incumbent, most, context, executor)
        if incumbent.settled or not can_thin_less or rounds < math.inf:
            return


def _solve_network(
    network: Network,
    problem: Problem,
    incumbent: Incumbent,
    rounds: float,
    context: Context,
    executor: Executor | None,
) -> None:
    limits, rules, spare = context.limits, problem.reductions, problem.spare_items(network.spare)

    weights = None if incumbent.weights is None else incumbent.weights[network.positions]

    def settled(kernel: Kernel) -> int:
        """A spare clique is one item, with nothing over."""
        return spare.worth(incumbent.weights) + kernel.taken.worth(weights)

    def offer(packing: Packing) -> None:
        incumbent.offer(Packing.union([spare, packing.renamed(network.positions)]))

    def prove(kernel: Kernel, bounds: list[tuple[Vertices, Bound]], source: str) -> None:
        value = settled(kernel) + sum(bound.value for _, bound in bounds)
        parts = Parts(tuple(bounds), kernel.steps)
        proof = Whole(network.positions, network.spare, network.clusters, parts, network.homes)
        incumbent.prove(Bound(value, source, proof))

    def count(kernel: Kernel, source: str) -> None:
        bound = problem.count(kernel.graph, network.cells[kernel.vertices])
        prove(kernel, [(kernel.vertices, bound)], source)

    kernel = Kernel.whole(replace(network.graph, weights=weights), network.incomplete)
    with ThreadPoolExecutor(1) as second_thread:
        early = context.threads > 1 and kernel.graph.vertex_count > LARGE_GRAPH
        reduced = second_thread.submit(apply_rules, kernel, rules, context) if early else None
        incumbent.phase = "greedy"
        greedy = greedy_packing(kernel.graph, problem.items, limits)
        offer(greedy)
        count(kernel, "counting")
        if better := problem.recount(kernel, greedy, context):
            prove(kernel, [(kernel.vertices, better)], better.source)
        if incumbent.settled:
            return
        incumbent.phase = "reductions"
        limits.check()
        kernel = reduced.result() if reduced else apply_rules(kernel, rules, context)
    count(kernel, "reductions")

    incumbent.phase = "tables"
    limits.check()
    trunk = solve_branches(kernel, problem.trunk(kernel), BRANCH_EFFORT, context)
    trunk = peel_blocks(trunk, BRANCH_EFFORT, context)
    settled_by = "reductions" if kernel.graph.edge_count < network.graph.edge_count else "counting"
    if trunk.graph.vertex_count < kernel.graph.vertex_count:
        settled_by = "tables"
    kernel = apply_rules(trunk, rules, context)
    parts = _split(kernel, network, problem, limits)

    def publish(parts: list[Part]) -> None:
        packings = [part.task.packing.renamed(part.names) for part in parts]
        if settled(kernel) + sum(part.task.value for part in parts) >= incumbent.value:
            offer(kernel.lift(Packing.union(packings)))
        bounds = [(kernel.vertices[part.names], part.task.bound) for part in parts]
        sources = {settled_by, *(bound.source for _, bound in bounds)} - {"counting"}
        prove(kernel, bounds, ", ".join(sorted(sources)) or "counting")

    publish(parts)
    run_rounds(parts, rounds, incumbent, publish, context, executor)


def _split(kernel: Kernel, network: Network, problem: Problem, limits: Limits) -> list[Part]:
    """The kernel's components, largest first. Spare vertices join no two of them, since no rule
    cuts a cluster."""
    parts = []
    for names in sorted(members_by_label(kernel.graph.components()), key=len, reverse=True):
        limits.check()
        graph, first_names = kernel.graph.induced(names), kernel.vertices[names]
        clusters, cells = network.clusters[first_names], network.cells[first_names]
        packing = greedy_packing(graph, problem.items, limits)
        task = Task(graph, clusters, cells, packing, problem.count(graph, cells))
        parts.append(Part(names, task, problem.engines()))
    return parts
