"""Ring plans beside HiGHS on listed rings, and beside PyVRP, with equal time on one thread.

    python -m benchmarks.ring_plans [--only depot] [--limit 10]

HiGHS gets the cheapest ring on each set of sites, and finds first the value and then the cost. The
time to list those rings is not held against it. PyVRP gets a prize for each site, proves nothing,
and knows only rings that return. A route of one site is no ring, and is left out of its plan.
"""

import argparse
import math
import time
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cyclepack import generate_points, solve, verify
from cyclepack.generate import random_demands, spread_gateways
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance

MOST_PATHS = 6_000_000
MOST_MATRIX = 3_000
SCALE = 10_000
"""PyVRP takes whole costs: so many to a usual link."""


@dataclass(frozen=True)
class Case:
    kind: str
    sites: int
    degree: float | None
    """None joins all pairs."""
    gateways: int
    length: tuple[int, int] | None
    homing: str | None = "same"
    capacity: int | None = None

    def __str__(self):
        words = [f"{self.sites:,} {self.kind}", f"degree {self.degree or 'all'}"]
        words.append(
            f"{self.gateways} depot" if self.gateways == 1 else f"{self.gateways} gateways"
        )
        words += [f"{self.length[0]}-{self.length[1]}"] if self.length else []
        words += [self.homing] * (self.homing not in (None, "same"))
        return ", ".join(words + [f"capacity {self.capacity}"] * bool(self.capacity))

    def instance(self):
        points = generate_points(self.sites, self.degree or 8, self.kind, seed=1)
        return replace(
            as_instance(points, radius=1 if self.degree else self.sites),
            gateways=spread_gateways(points, self.gateways) if self.gateways else None,
            demands=random_demands(self.sites, 9, 1).astype(float) if self.capacity else None,
        )


CASES = [
    Case("uniform", 120, 6, 10, (2, 6)),
    Case("uniform", 120, 6, 0, (4, 6), None),
    Case("uniform", 700, 6, 55, (2, 6)),
    Case("uniform", 700, 6, 55, (1, 6), "different"),
    Case("clustered", 1_000, 6, 80, (1, 6), "any", 25),
    Case("uniform", 10_000, 6, 800, (2, 6)),
    Case("uniform", 500, 10, 10, (2, 20)),
    Case("uniform", 100, None, 1, None, capacity=25),
    Case("uniform", 200, None, 1, None, capacity=100),
    Case("clustered", 1_000, None, 1, None, capacity=50),
]


class Found(NamedTuple):
    value: int
    cost: float
    bound: int | None = None
    cost_bound: float | None = None

    def cell(self, seconds):
        plan = f"{self.value:,} at {self.cost:,.2f}"
        if self.bound is None:
            return plan
        gaps = 1 - self.value / max(self.bound, 1), 1 - self.cost_bound / (self.cost or 1)
        if max(gaps) <= 1e-6:
            return f"{plan}, proven in {seconds:.1f} s"
        return f"{plan}, gaps {gaps[0]:.2%} and {gaps[1]:.2%}"

    def refutes(self, other):
        if other.bound is None:
            return False
        cheaper = self.value >= other.value and self.cost < other.cost_bound * (1 - 1e-6)
        return self.value > other.bound or cheaper


def by_cyclepack(case, instance, limit):
    terms = {"length": case.length, "homing": case.homing, "capacity": case.capacity}
    result = solve(instance, problem="cover", least_cost=True, time_limit=limit, threads=1, **terms)
    assert verify(instance, result)
    return Found(result.value, result.cost, result.bound, result.cost_bound), result.seconds


def listed_rings(case, instance):
    """The least cost for each set of sites, or None if there are too many paths."""
    if case.length is None or case.length[1] > 10:
        return None
    graph, points = build_graph(instance), instance.points.tolist()
    near = [
        [(w, math.dist(points[v], points[w])) for w in graph.neighbours(v).tolist()]
        for v in range(case.sites)
    ]
    gateways = set(np.flatnonzero(instance.gateways).tolist()) if case.gateways else set()
    demands = instance.demands.tolist() if case.capacity else [0] * case.sites
    (least, most), cheapest, followed = case.length, {}, 0
    for root in sorted(gateways) or range(case.sites):
        level = {(frozenset() if gateways else frozenset([root]), root): 0}
        while level:
            onward, followed = {}, followed + len(level)
            if followed > MOST_PATHS:
                return None
            for (sites, end), cost in level.items():
                room = (case.capacity or 0) - sum(demands[v] for v in sites)
                for v, link in near[end]:
                    if v == root or v in gateways:
                        returns = case.homing != "different" and len(sites) >= 2
                        if len(sites) >= least and (
                            returns if v == root else case.homing != "same"
                        ):
                            cheapest[sites] = min(cheapest.get(sites, math.inf), cost + link)
                    elif len(sites) < most and v not in sites and (gateways or v > root):
                        key = sites | {v}, v
                        if demands[v] <= room and cost + link < onward.get(key, math.inf):
                            onward[key] = cost + link
            level = onward
    return cheapest


def by_highs(case, instance, limit):
    import highspy

    if not (rings := listed_rings(case, instance)):
        return None
    sizes, costs = np.array([len(ring) for ring in rings]), np.array(list(rings.values()))
    count, columns = len(rings), np.arange(len(rings), dtype=np.int32)
    began, highs = time.monotonic(), highspy.Highs()
    for option, setting in {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-7}.items():
        highs.setOptionValue(option, setting)
    none, rows = np.zeros(0, np.int32), np.array([v for ring in rings for v in ring], np.int32)
    highs.addRows(case.sites, np.zeros(case.sites), np.ones(case.sites), 0, none, none, none)
    starts = (np.cumsum(sizes) - sizes).astype(np.int32)
    highs.addCols(
        count, -sizes, np.zeros(count), np.ones(count), len(rows), starts, rows, np.ones(len(rows))
    )
    highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))

    def run(seconds, chosen):
        highs.setOptionValue("time_limit", max(seconds, 0.01))
        highs.setSolution(count, columns, chosen.astype(float))
        highs.run()
        solution = highs.getSolution()
        chosen = np.array(solution.col_value) > 0.5 if solution.value_valid else chosen
        return chosen, highs.getInfo().mip_dual_bound

    chosen, bound = run(limit / 2, np.zeros(count, bool))
    highs.addRow(int(sizes[chosen].sum()), highspy.kHighsInf, count, columns, sizes)
    highs.changeColsCost(count, columns, costs)
    chosen, cost_bound = run(limit - (time.monotonic() - began), chosen)
    bound = int(min(-bound + 1e-6, case.sites - case.gateways))
    found = Found(int(sizes[chosen].sum()), costs[chosen].sum(), bound, max(cost_bound, 0))
    return found, time.monotonic() - began


def by_pyvrp(case, instance, limit):
    import pyvrp

    if case.homing != "same" or case.sites > MOST_MATRIX:
        return None
    points = instance.points
    lengths = np.linalg.norm(points[:, None] - points[None], axis=2)
    linked = lengths <= float(instance.radius) * (1 + 1e-12)
    matrix = np.where(linked, np.rint(lengths * SCALE), 1000 * SCALE).astype(np.int64)
    depots, sites = np.flatnonzero(instance.gateways), np.flatnonzero(~instance.gateways)
    limits = [case.capacity] if case.capacity else [case.length[1]]
    optional = {"required": False, "prize": 10 * SCALE} if case.degree else {}
    loads = instance.demands.astype(int) if case.capacity else np.ones(case.sites, int)
    vehicles = np.minimum(linked[depots].sum(axis=1), len(sites)).tolist()
    data = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in points.tolist()],
        [pyvrp.Client(v, [int(loads[v])], **optional) for v in sites.tolist()],
        [pyvrp.Depot(v) for v in depots.tolist()],
        [pyvrp.VehicleType(most, limits, at, at) for at, most in enumerate(vehicles)],
        [matrix],
        [np.zeros_like(matrix)],
    )
    value, cost = 0, 0.0
    for route in pyvrp.solve(data, pyvrp.stop.MaxRuntime(limit), collect_stats=False).best.routes():
        home, stops = depots[route.start_depot()], [sites[x.idx] for x in route if x.is_client()]
        hops = list(pairwise([home, *stops, home]))
        if len(stops) > 1 and route.is_feasible() and all(linked[hop] for hop in hops):
            value, cost = value + len(stops), cost + sum(lengths[hop] for hop in hops)
    return Found(value, cost), limit


SOLVERS = {"cyclepack": by_cyclepack, "HiGHS": by_highs, "PyVRP": by_pyvrp}


def row(case, limit):
    instance = case.instance()
    runs = {name: run(case, instance, limit) for name, run in SOLVERS.items()}
    found = {name: run[0] for name, run in runs.items() if run}
    if any(one.refutes(other) for one in found.values() for other in found.values()):
        raise SystemExit(f"{case}: a plan contradicts a bound in {found}")
    best = max(found.values(), key=lambda own: (own.value, -own.cost))
    winners = [
        name
        for name, own in found.items()
        if own.value == best.value and own.cost <= best.cost * (1 + 1e-6)
    ]
    cells = [run[0].cell(run[1]) if run else "cannot run" for run in runs.values()]
    return f"| {case} | {' | '.join(cells)} | {', '.join(winners)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases whose names hold this")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    options = parser.parse_args()
    peers = f"HiGHS {version('highspy')} and PyVRP {version('pyvrp')}"
    print(f"Sites served, and their cost, in {options.limit:g} s on one thread, beside {peers}.\n")
    print(f"| input | {' | '.join(SOLVERS)} | best plan |\n|---|---|---|---|---|")
    for case in CASES:
        if options.only in str(case):
            print(row(case, options.limit), flush=True)


if __name__ == "__main__":
    main()
