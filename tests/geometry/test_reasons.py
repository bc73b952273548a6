"""No reason is given for a site that some allowed ring could serve."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
from oracles import random_points

from cyclepack.engine import Limits
from cyclepack.geometry.reasons import reasons
from cyclepack.geometry.routes import Routes
from cyclepack.io.memory import as_instance
from cyclepack.model import Packing
from cyclepack.model.terms import Terms

GATEWAYS, MOST = 3, 4


def allowed_rings(instance, terms):
    graph, paths = instance.to_networkx(), [[first] for first in range(GATEWAYS)]
    while paths:
        path = paths.pop()
        for onward in graph[path[-1]]:
            walk, is_back = [*path, onward], onward == path[0]
            if onward >= GATEWAYS:
                paths += [walk] * (onward not in path and len(path) <= MOST)
            elif len(path) > 1 + is_back and terms.homing != ("different" if is_back else "same"):
                length = sum(graph.edges[link]["distance"] for link in pairwise(walk))
                load = instance.demands[path[1:]].sum()
                if length <= terms.max_perimeter and load <= terms.capacity:
                    yield path if is_back else walk


def test_each_reason_is_true_and_each_is_met():
    seen = Counter()
    for seed in range(60):
        random = np.random.default_rng(seed)
        points = random_points(30, 5.5, seed)
        points[-1] = points[-2]  # A link of length 0 is a link.
        instance = replace(
            as_instance(points, radius=1),
            gateways=np.arange(30) < GATEWAYS,
            demands=random.integers(0, 8, 30).astype(float),
        )
        homing = ("same", "different", "any")[seed % 3]
        terms = Terms(homing=homing, capacity=6 + seed % 7, max_perimeter=3, rings_per_gateway=1)
        rings = [*allowed_rings(instance, terms)]
        routes = Routes(instance, Packing.from_lists(rings[:1]))
        servable = {site for ring in rings for site in ring}
        full = set(routes.rings.vertices.tolist()) & set(range(GATEWAYS))
        with_room = {site for ring in rings if full.isdisjoint(ring) for site in ring}
        for site, reason in enumerate(reasons(routes, terms, (1, MOST), 0, Limits())):
            seen[reason] += 1
            assert (reason == "") == (site < GATEWAYS or site in routes.rings.vertices)
            if reason == "gateways within reach are full":
                assert site not in with_room
            elif reason not in ("", "left over"):
                assert site not in servable, (seed, site, reason)
    assert len(seen) == 11, seen
