"""The default method: reduce, solve what is narrow, then close the gap of each part left."""

from __future__ import annotations

import math
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from cyclepack.bounds.prices import girth
from cyclepack.bounds.tiling import clique_bound
from cyclepack.geometry.build import build_network
from cyclepack.geometry.network import Network
from cyclepack.model.context import Context
from cyclepack.model.instance import Instance
from cyclepack.model.limits import Limits
from cyclepack.model.packing import Packing
from cyclepack.problems import Problem
from cyclepack.reduce.reductions import Kernel, apply_rules, solve_branches
from cyclepack.search.greedy import greedy_packing
from cyclepack.solver.incumbent import Incumbent
from cyclepack.solver.part import Part
from cyclepack.solver.rounds import run_rounds
from cyclepack.solver.split import split_into_parts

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
) -> None:
    """Improve the incumbent until it is settled. If thinning leaves a gap, thin less."""
    context = Context(problem, limits, threads, np.random.default_rng(seed))
    keep = max(FIRST_KEEP, problem.ring)
    while True:
        incumbent.phase = "building the graph"
        network = build_network(instance, limits, keep=keep, ring=problem.ring)
        if incumbent.edge_count is None:
            incumbent.edge_count = network.edge_count
        incumbent.notices += [text for text in network.notices if text not in incumbent.notices]
        keep *= KEEP_GROWTH
        next_edges = min(network.edge_count or math.inf, network.graph.edge_count * KEEP_GROWTH**2)
        can_thin_less = len(network.spare) > 0 and next_edges * BYTES_PER_EDGE < limits.memory
        rounds = ROUNDS_WHILE_THINNED if can_thin_less else math.inf
        _solve_network(network, incumbent, rounds, context, executor)
        if incumbent.settled or not can_thin_less:
            return


def _solve_network(
    network: Network,
    incumbent: Incumbent,
    rounds: float,
    context: Context,
    executor: Executor | None,
) -> None:
    problem, limits = context.problem, context.limits
    spare = network.spare if problem.packs_cycles else Packing.empty()
    components = network.graph.components()

    def offer(packing: Packing) -> None:
        incumbent.offer(Packing.union([spare, packing.renamed(network.positions)]))

    def count(kernel: Kernel, shortest: int = problem.ring) -> int:
        """Items lie within components, and a spare clique is one item and nothing over."""
        if not problem.packs_cycles:
            return clique_bound(network.cells)
        sizes = np.bincount(components[kernel.vertices])
        return len(spare) + len(kernel.taken) + int((sizes // shortest).sum())

    kernel = Kernel.whole(network.graph, network.incomplete)
    with ThreadPoolExecutor(1) as second_thread:
        early = context.threads > 1 and kernel.graph.vertex_count > LARGE_GRAPH
        reduced = second_thread.submit(apply_rules, kernel, context) if early else None
        incumbent.phase = "greedy"
        greedy = greedy_packing(kernel.graph, problem, limits)
        offer(greedy)
        incumbent.prove(count(kernel), "counting")
        if problem.packs_cycles and not (greedy.lengths == 3).any():
            # Now, since shortening a chain can make a triangle in a graph that has none.
            incumbent.prove(count(kernel, girth(kernel.graph, kernel.incomplete, context)), "girth")
        if incumbent.settled:
            return
        incumbent.phase = "reductions"
        limits.check()
        kernel = reduced.result() if reduced else apply_rules(kernel, context)
    incumbent.prove(count(kernel), "reductions")

    incumbent.phase = "tables"
    limits.check()
    trunk = solve_branches(kernel, BRANCH_EFFORT, context)
    settled_by = "reductions" if kernel.graph.edge_count < network.graph.edge_count else "counting"
    if trunk.graph.vertex_count < kernel.graph.vertex_count:
        settled_by = "tables"
    kernel = apply_rules(trunk, context)
    parts = split_into_parts(kernel, network, context)

    def publish(parts: list[Part]) -> None:
        settled = len(spare) + len(kernel.taken)
        if settled + sum(len(part.packing) for part in parts) >= len(incumbent.packing):
            offer(kernel.lift(Packing.union(part.packing.renamed(part.names) for part in parts)))
        bound = settled + sum(part.bound for part in parts)
        sources = {settled_by, *(part.bound_source for part in parts)} - {"counting"}
        incumbent.prove(bound, ", ".join(sorted(sources)) or "counting")

    publish(parts)
    run_rounds(parts, rounds, incumbent, publish, context, executor)
