"""Every rule that a plan's rings break, named by ring and site, for those who edit plans."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cyclepack.checker.adjacency import Floats, Indices, joined, listed
from cyclepack.checker.claim import UNLIMITED
from cyclepack.model import Instance, Packing
from cyclepack.model.answer import names
from cyclepack.model.instance import EARTH_RADIUS
from cyclepack.model.quoting import counted, quoted
from cyclepack.model.quoting import listed as in_a_row
from cyclepack.model.terms import LOAD_SLACK, PERIMETER_SLACK, Terms


class Rules(NamedTuple):
    least: int
    most: int
    """The sites of a ring, beside its gateways."""
    odd: bool
    terms: Terms


def broken_rules(
    instance: Instance, rings: Packing, numbers: Indices, rules: Rules
) -> Iterator[str]:
    """Ring by ring, and then those that concern several."""
    plan = _Plan(instance, rings, rules)
    for at, number in enumerate(numbers.tolist()):
        for fault in (*plan.size(at), *plan.ends(at), *plan.links(at), *plan.limits(at)):
            yield f"ring {number}: {fault}"
    yield from plan.shared(numbers.tolist())


def spans(instance: Instance, u: Indices, v: Indices) -> Floats:
    """How far apart the sites of each pair are, as the radius measures it."""
    assert instance.points is not None
    p, q = instance.points[u], instance.points[v]
    if instance.on_sphere:
        (east, north), (lat_p, lat_q) = np.radians(p - q).T, np.radians([p[:, 1], q[:, 1]])
        chord = np.sin(north / 2) ** 2 + np.cos(lat_p) * np.cos(lat_q) * np.sin(east / 2) ** 2
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1))))
    apart = np.linalg.norm(p - q, np.inf if instance.shape == "square" else 2, axis=1)
    return np.asarray(apart / np.sqrt(10 if instance.metric == "att" else 1))


class _Plan:
    def __init__(self, instance: Instance, rings: Packing, rules: Rules) -> None:
        self.instance, self.rings, self.rules = instance, rings.to_lists(), rules
        self.ids = names(instance)
        marked = instance.gateways
        self.gateways = set() if marked is None else set(np.flatnonzero(marked).tolist())
        walks = [ring + ring[:1] * (not self._is_open(ring)) for ring in self.rings]
        # A ring of under three has its own fault, and a link to itself is none.
        hops = [
            [(u, v) for u, v in pairwise(walk[: len(walk) - (len(ring) < 3)]) if u != v]
            for ring, walk in zip(self.rings, walks, strict=True)
        ]
        self.starts = np.cumsum([0, *map(len, hops)]).tolist()
        self.u, self.v = np.array([hop for own in hops for hop in own], np.int64).reshape(-1, 2).T
        self.missing = ~joined(instance, self.u, self.v, in_doubt=True)
        self.blocked = listed(instance.blocked, self.u, self.v)
        self.spans = None if instance.points is None else spans(instance, self.u, self.v)

    def size(self, at: int) -> Iterator[str]:
        ring, (least, most, odd, _) = self.rings[at], self.rules
        sites = sum(site not in self.gateways for site in ring)
        has = f"it has {counted(sites, 'site')}"
        if not least <= sites <= most:
            allowed = f"{least:,}" + f" to {most:,}" * (least < most)
            yield f"{has}, and needs {f'{least:,} or more' if most == UNLIMITED else allowed}"
        elif len(ring) < 3 and ring[0] in self.gateways:
            yield f"{has}, and needs 2 or more to return to its gateway"
        elif odd and sites % 2 == 0:
            yield f"{has}, which is not odd"

    def ends(self, at: int) -> Iterator[str]:
        ring, homing = self.rings[at], self.rules.terms.homing
        if homing is None:
            return
        if ring[0] not in self.gateways:
            yield f"it begins at {self._name(ring[0])}, which is no gateway"
        elif homing == "same" and self._is_open(ring):
            yield f"it ends at {self._name(ring[-1])}, and must return to {self._name(ring[0])}"
        elif homing == "different" and not self._is_open(ring):
            yield f"it returns to {self._name(ring[0])}, and must end at another gateway"
        for site in ring[1:-1]:
            if site in self.gateways:
                yield f"it passes the gateway {self._name(site)} on its way"

    def links(self, at: int) -> Iterator[str]:
        first, last = self.starts[at : at + 2]
        for hop in first + np.flatnonzero(self.missing[first:last]):
            pair = " and ".join(map(self._name, sorted((self.u[hop], self.v[hop]))))
            if self.blocked[hop]:
                yield f"the link between {pair} is blocked"
            elif self.spans is not None and self._is_too_long(hop):
                yield f"{pair} are {self._measured(self.spans[hop])} apart, which is out of range"
            else:
                yield f"there is no link between {pair}"

    def limits(self, at: int) -> Iterator[str]:
        terms, demands = self.rules.terms, self.instance.demands
        if terms.capacity is not None and demands is not None:
            own = demands[[site for site in self.rings[at] if site not in self.gateways]]
            load = float(sum(Fraction(repr(demand)) for demand in own.tolist()))
            if load > terms.capacity * (1 + LOAD_SLACK):
                yield f"its load is {load:,.13g}, and the capacity {terms.capacity:,.13g}"
        if terms.max_perimeter is not None and self.spans is not None:
            total, most = (
                self.spans[self.starts[at] : self.starts[at + 1]].sum(),
                terms.max_perimeter,
            )
            if total > most * (1 + 2 * PERIMETER_SLACK):
                yield f"it measures {self._measured(total)}, and may measure {self._measured(most)}"

    def shared(self, numbers: list[int]) -> Iterator[str]:
        owners, limit = defaultdict(list), self.rules.terms.rings_per_gateway
        for number, ring in zip(numbers, self.rings, strict=True):
            for site in ring:
                owners[site].append(number)
        for site, own in owners.items():
            distinct = [*map(str, dict.fromkeys(own))]
            if len(distinct) < len(own):
                twice = next(number for number in own if own.count(number) > 1)
                yield f"ring {twice}: it has {self._name(site)} twice"
            if site not in self.gateways and len(distinct) > 1:
                yield f"rings {in_a_row(distinct)}: they share the site {self._name(site)}"
            elif site in self.gateways and limit is not None and len(distinct) > limit:
                yield (
                    f"rings {in_a_row(distinct)}: they are {len(distinct):,} at the gateway "
                    f"{self._name(site)}, which takes {limit:,}"
                )

    def _is_open(self, ring: list[int]) -> bool:
        return len(ring) > 1 and ring[0] in self.gateways and ring[-1] in self.gateways

    def _is_too_long(self, hop: int) -> bool:
        instance = self.instance
        if instance.edges is None:
            return True
        pairs = None if instance.links is None else instance.links.pairs
        return bool(listed(pairs, self.u[hop : hop + 1], self.v[hop : hop + 1])[0])

    def _name(self, site: int) -> str:
        return f"site {site}" if self.ids is None else quoted(self.ids[site])

    def _measured(self, length: float) -> str:
        return f"{length:,.1f} m" if self.instance.on_sphere else f"{length:,.7g}"
