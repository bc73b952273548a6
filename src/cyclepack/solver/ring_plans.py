"""The default method for a ring plan: its engines, on the one scheduler."""

import math

import numpy as np

from cyclepack.engine import Context
from cyclepack.engine.incumbent import Incumbent
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.pool import Workers
from cyclepack.engine.task import AnyEngine
from cyclepack.geometry.build import build_network
from cyclepack.model import Bound, Instance, Packing
from cyclepack.problems import RingPlan
from cyclepack.rings.bounding import LinkBounds, Prices
from cyclepack.rings.end_games import EndGames
from cyclepack.rings.improving import Dives, Rebuilding
from cyclepack.rings.posing import Question, layout_of
from cyclepack.rings.task import PlanTask
from cyclepack.rings.windows import Windows
from cyclepack.solver.publishing import follow
from cyclepack.solver.scheduler import Scheduler, Step

BYTES_PER_EDGE = 400


def engines() -> list[AnyEngine]:
    return [
        Rebuilding(),
        EndGames(),
        LinkBounds(),
        Prices(costed=True),
        Prices(costed=False),
        Dives(),
        Windows(),
    ]


def packing_rounds(instance: Instance, parameters: Parameters) -> float:
    """Where any packing is a plan, the engines of packings know the value best. They get about the
    same work on any input, and two rounds at least."""
    sweeps = max(1, instance.vertex_count / parameters.vertices_per_effort)
    return max(2, parameters.rings.packing_rounds - math.log(sweeps, 1 + parameters.growth))


def solve_plan(
    instance: Instance,
    problem: RingPlan,
    incumbent: Incumbent,
    context: Context,
    workers: Workers,
    rounds: float,
) -> None:
    """Goes on from the incumbent's plan, and from its bound on the value."""
    incumbent.phase = "building the graph"
    network = build_network(instance, context.limits)
    context.limits.need(BYTES_PER_EDGE * network.graph.edge_count)
    incumbent.edge_count = network.edge_count
    incumbent.notices += [text for text in network.notices if text not in incumbent.notices]
    question = Question(
        terms=problem.terms,
        least=problem.least,
        most=problem.most,
        odd=problem.items.odd,
        weights=incumbent.weights,
        gateway_limits=problem.gateway_limits,
    )
    whole, shift = layout_of(instance, network, question)
    task = PlanTask(whole, shift, problem.terms.least_cost, incumbent.bound.value, context)
    _hand_out(incumbent.packing, task, instance.vertex_count)

    def publish() -> None:
        incumbent.packing, incumbent.value = task.packing(), task.figures.value
        incumbent.plan_proof = task.proof
        incumbent.prove(Bound(task.value_bound, "ring prices", incumbent.bound.proof))

    def enough(step: Step) -> bool:
        incumbent.phase = step.engine
        return incumbent.target is not None and task.decides(incumbent.target)

    steps = Scheduler(context, workers, incumbent.stats, rounds).run([(task, engines())])
    follow(steps, enough, publish)


def _hand_out(plan: Packing, task: PlanTask, count: int) -> None:
    """Give each part its rings of a plan."""
    owners, places = np.zeros(count, np.int32), np.zeros(count, np.int32)
    for index, part in enumerate(task.parts if len(plan) else ()):
        owners[part.layout.positions] = index
    # A ring's second vertex is always a site.
    owners = owners[plan.vertices[plan.offsets[:-1] + 1]]
    for index in np.unique(owners).tolist():
        part = task.parts[index]
        places[part.layout.positions] = np.arange(part.layout.size)
        part.offer(plan.select(owners == index).renamed(places))
    task.update()
