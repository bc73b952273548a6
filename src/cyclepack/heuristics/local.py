"""Lower bounds by the compiled local search."""

import numpy as np

from cyclepack import _core
from cyclepack.engine import Context, Steps, run_all
from cyclepack.engine.bundles import divided
from cyclepack.engine.parameters import Parameters
from cyclepack.engine.task import Engine, Task
from cyclepack.model import Graph, Packing
from cyclepack.model.graph import members_by_label

MOST_PASSES, FAIR_GAIN = 12, 1 / 16
RIVALS = 2


class LocalSearch(Engine[Task]):
    name, moves_packing = "local search", True

    def share(self, parameters: Parameters) -> float:
        return parameters.search_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        """Nothing else gains as cheaply, so it goes on while it closes a fair share of the gap."""
        for _ in range(MOST_PASSES):
            before = task.value
            yield from search_pass(task, work / MOST_PASSES, context)
            if task.value - before < FAIR_GAIN * (task.bound.value - before):
                return


class PatchSearch(LocalSearch):
    """Where cycles have chords, the search of a large part gains for far longer."""

    def share(self, parameters: Parameters) -> float:
        return parameters.patch_share

    def turn(self, task: Task, work: float, context: Context) -> Steps[None]:
        return super().turn(
            task, work * 9 * min(task.size / context.parameters.least_zone, 1), context
        )


def search_pass(task: Task, work: float, context: Context) -> Steps[None]:
    """Near vertices have near numbers, so each job takes a range, which is shifted at random."""
    graph, start, count, parameters = task.graph, task.packing, task.size, context.parameters
    missing, zones = task.bound.value - task.value, min(count // parameters.least_zone, 2)
    # Every border is in the way of the free vertices, so there are few.
    zones = min(max(zones, count // parameters.zone), parameters.most_jobs)
    # A kept vertex affects its neighbours. And the last few free vertices have to meet.
    if zones < 2 or not context.items.rings or missing <= RIVALS:
        rivals = RIVALS if zones >= 2 and context.items.rings else 1
        aims = graph, start, work / rivals, task.bound.value
        found = yield from run_all(
            [context.job(work / rivals, local_search, *aims) for _ in range(rivals)]
        )
        task.offer(max(found, key=lambda packing: packing.worth(graph.weights)), start)
        return

    zones = min(zones, missing)
    zones -= zones % 2  # An odd one would leave a core idle on most machines.
    labels = (np.arange(count) + context.random.integers(count)) % count * zones // count
    labels = labels.astype(np.int16)
    within = start.within(labels)
    staying = start.select(~within)
    labels[staying.vertices] = zones
    pieces = members_by_label(labels, zones)[:zones]
    jobs = []
    for members, own in zip(pieces, divided(start.select(within), pieces, count), strict=True):
        zone = graph.induced(members)
        enough = own.worth(zone.weights) + missing
        jobs.append(context.job(work / zones, local_search, zone, own, work / zones, enough))
    found = yield from run_all(jobs)
    named = (own.renamed(members) for own, members in zip(found, pieces, strict=True))
    task.offer(Packing.union([staying, *named]), start)


def local_search(
    graph: Graph, start: Packing, work: float, enough: int, context: Context
) -> Packing:
    """A packing no worse than ``start``, after ``work`` steps or on being worth ``enough``."""
    items, budget = context.items.compiled, context.limits.budget
    aims = start.rows, work, enough, context.seed()
    context.spend(work)
    return Packing(*_core.local_search(graph.rows, items, *aims, budget, graph.objective.compiled))
