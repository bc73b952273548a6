"""Ring plans by brute force, from their definition alone, and seeded questions to try."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import numpy as np

from cyclepack.model import Instance


@dataclass(frozen=True)
class Question:
    instance: Instance
    links: dict
    """Each link's cost, under both orders of its ends."""
    keywords: dict

    def marked(self, name):
        marks = getattr(self.instance, name)
        return set() if marks is None else set(np.flatnonzero(marks).tolist())

    def figures(self, ring):
        """The required sites, value and cost of a ring, or None if it is none."""
        instance, asked, gateways = self.instance, self.keywords, self.marked("gateways")
        sites = [v for v in ring if v not in gateways]
        places = [i for i, v in enumerate(ring) if v in gateways]
        shapes = {"same": [[0]], "different": [[0, len(ring) - 1]]}
        shapes["any"] = shapes["same"] + shapes["different"]
        hops = list(pairwise(ring if len(places) == 2 else [*ring, ring[0]]))
        least, most = asked.get("length") or (1, None)
        load = 0
        if instance.demands is not None:
            load = sum(Fraction(repr(float(instance.demands[v]))) for v in sites)
        if (
            len(set(ring)) < max(len(ring), 3)
            or (gateways and places not in shapes[asked.get("homing") or "same"])
            or any(hop not in self.links for hop in hops)
            or not least <= len(sites) <= (most or math.inf)
            or (asked["problem"] == "odd" and len(sites) % 2 == 0)
            or load > Fraction(repr(asked.get("capacity") or 1e99))
            or sum(math.dist(*instance.points[[u, v]]) for u, v in hops)
            > (asked.get("max_perimeter") or math.inf)
        ):
            return None
        value = 1
        if asked["problem"] == "cover":
            value = len(sites) if instance.weights is None else int(instance.weights[sites].sum())
        return len(self.marked("required") & set(sites)), value, sum(map(self.links.get, hops))

    def rings(self):
        """The figures of the cheapest ring on each set of vertices."""
        gateways, count, best = self.marked("gateways"), self.instance.vertex_count, {}
        most = (self.keywords.get("length") or (1, None))[1] or count
        paths = [[v] for v in gateways or range(count)]
        while paths:
            path = paths.pop()
            if len(path) >= 3 and (found := self.figures(path)):
                key = frozenset(path)
                best[key] = min(best.get(key, found), found)
            if len(path) < most + 2 * bool(gateways) and (
                len(path) == 1 or path[-1] not in gateways
            ):
                onward = (v for v in range(count) if (path[-1], v) in self.links and v not in path)
                paths += [[*path, v] for v in onward if gateways or v > path[0]]
        return best

    def least_costs(self):
        """For each number of required sites and value that a plan can have, its least cost."""
        gateways, rings = self.marked("gateways"), self.rings()
        limit = self.keywords.get("rings_per_gateway")

        @cache
        def within(sites, used):
            if not sites:
                return {(0, 0): 0}
            best = dict(within(sites - {min(sites)}, used))
            for ring, (required, value, cost) in rings.items():
                now = tuple(sorted([*used, *(ring & gateways)])) if limit else ()
                fits = all(now.count(gateway) <= limit for gateway in now)
                if min(sites) in ring and ring - gateways <= sites and fits:
                    for (more, worth), rest in within(sites - ring, now).items():
                        key = required + more, value + worth
                        best[key] = min(best.get(key, math.inf), cost + rest)
            return best

        return within(frozenset(range(self.instance.vertex_count)) - gateways, ())

    def measured(self, plan):
        """The figures of a plan, which must be one."""
        gateways, limit = self.marked("gateways"), self.keywords.get("rings_per_gateway")
        for vertex, uses in enumerate(np.bincount([v for ring in plan for v in ring])):
            assert uses <= ((limit or uses) if vertex in gateways else 1)
        figures = [(0, 0, 0), *map(self.figures, plan)]
        assert None not in figures
        return tuple(map(sum, zip(*figures, strict=True)))


def disk_question(points, keywords, **fields):
    instance = Instance(
        vertex_count=len(points), metric="plane", points=points, radius=Fraction(1), **fields
    )
    lengths = {pair: math.dist(*points[list(pair)]) for pair in combinations(range(len(points)), 2)}
    links = {pair: length for pair, length in lengths.items() if length <= 1 + 1e-12}
    return Question(instance, links | {(v, u): c for (u, v), c in links.items()}, keywords)


def random_question(seed, size=10):
    """Each flag is drawn by itself, so that the seeds try them in all combinations."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(size - 3, size + 1))
    points = np.round(rng.random((count, 2)) * math.sqrt(count * math.pi / rng.uniform(6, 10)), 3)
    problem = str(rng.choice(["cover", "cover", "cover", "length", "cycles", "odd"]))
    asked, fields = {"problem": problem, "least_cost": True}, {}
    if homed := rng.random() < 0.7:
        fields["gateways"] = rng.permutation(count) < rng.integers(1, 4)
        asked["homing"] = str(rng.choice(["same", "different", "any"]))
        asked["rings_per_gateway"] = [None, None, 1, 2][rng.integers(4)]
    if problem == "length" or (problem == "cover" and rng.random() < 0.7):
        least = int(rng.integers(1, 4) + 2 * (not homed))
        asked["length"] = least, [max(least, 2), least + 1, least + 3, None][rng.integers(4)]
    if rng.random() < 0.4:
        fields["demands"] = rng.integers(0, 8, count) / rng.choice([1, 10])
        asked["capacity"] = round(float(fields["demands"].sum() * rng.uniform(0.3, 1.1) + 0.1), 1)
    if rng.random() < 0.3:
        asked["max_perimeter"] = float(rng.uniform(1.5, 4))
    if problem == "cover" and rng.random() < 0.5:
        fields["weights"] = rng.integers(0, rng.choice([3, 100, 10**6]), count)
    if rng.random() < 0.3:
        fields["required"] = rng.random(count) < 0.3
    question = disk_question(points, asked, **fields)
    instance, links = question.instance, question.links
    if rng.random() < 0.3:
        pairs = np.array(
            [p for p in combinations(range(count), 2) if rng.random() < 0.45], np.int32
        )
        costs = rng.integers(0, rng.choice([2, 10, 1000]), len(pairs)) / 4
        links = dict(zip(map(tuple, pairs.tolist()), costs.tolist(), strict=True))
        links |= {(v, u): cost for (u, v), cost in links.items()}
        instance = replace(instance, edges=pairs.reshape(-1, 2), costs=costs, radius=None)
    if rng.random() < 0.2 and (
        cut := [p for p in sorted(links) if p[0] < p[1] and rng.random() < 0.2]
    ):
        links = {pair: cost for pair, cost in links.items() if tuple(sorted(pair)) not in cut}
        instance = replace(instance, blocked=np.array(cut, np.int32))
    return Question(instance, links, asked)


def town(seed, count, degree=7, gateways=0, **keywords):
    """Too large for brute force, but its rings can be listed."""
    rng = np.random.default_rng(seed)
    points = np.round(rng.random((count, 2)) * math.sqrt(count * math.pi / degree), 3)
    fields = {"gateways": np.arange(count) < gateways} if gateways else {}
    if "capacity" in keywords:
        fields["demands"] = rng.integers(1, 10, count).astype(float)
    return disk_question(points, {"problem": "cover", "least_cost": True} | keywords, **fields)


def by_integer_program(question):
    """The best value, and its least cost."""
    from scipy.optimize import LinearConstraint, milp

    rings, gateways = question.rings(), question.marked("gateways")
    count, limit = question.instance.vertex_count, question.keywords.get("rings_per_gateway")
    holds = np.array([[v in ring for ring in rings] for v in range(count)], float)
    room = [(limit or count) if v in gateways else 1 for v in range(count)]
    _, values, costs = np.array(list(rings.values())).T
    rows, how = (
        [LinearConstraint(holds, 0, room)],
        {"integrality": 1, "options": {"mip_rel_gap": 0}},
    )
    value = round(-milp(-values, constraints=rows, **how).fun)
    return value, milp(costs, constraints=[*rows, LinearConstraint(values, value)], **how).fun
