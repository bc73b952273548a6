"""Checking one line of a ring plan's certificate: that no plan of a part gains over its bound."""

from typing import NamedTuple

import numpy as np

from cyclepack._checker import Problem, check_ring_prices
from cyclepack.checker.fields import LARGEST, Fields, Places, Values, malformed, require
from cyclepack.checker.plan_sites import Part

MOST_GAIN = 2**58
_INT = 2**31 - 1


class Gains(NamedTuple):
    of_vertices: Values
    of_ring: int
    costed: bool


class _Priced(NamedTuple):
    gains: Values
    ring_gain: int
    costed: bool
    prices: Values
    members: Places
    sizes: Places
    divisors: Places


class _Tree(NamedTuple):
    set_counts: Places
    members: Places
    sizes: Places
    divisors: Places
    price_counts: Places
    priced: Places
    prices: Values
    splits: Places
    thresholds: Places


def check_line(part: Part, problem: Problem, least: int, gains: Gains, line: Fields) -> int:
    """Returns the line's bound."""
    kind, bound = line.get("proof", str), line.number("bound", least=0)
    if kind == "links":
        require(_by_links(part, least, gains, line) <= bound, "the links allow a greater gain")
    elif kind == "rings":
        _by_rings(part, problem, gains, line, bound)
    else:
        raise malformed(f"{line.name} has a proof of no known kind")
    return bound


def _by_rings(part: Part, problem: Problem, gains: Gains, line: Fields, bound: int) -> None:
    count = len(part.room)
    members, sizes, divisors = _sets(line)
    prices, capacities = line.values("prices", count + len(sizes)), part.room.tolist()
    listed, end = members.tolist(), 0
    for size, divisor in zip(sizes.tolist(), divisors.tolist(), strict=True):
        rows, end = listed[end : end + size], end + size
        require(max(rows) < len(capacities), "a set lists a later row")
        capacities.append(sum(capacities[row] for row in rows) // divisor)
        require(capacities[-1] < _INT, "a set is too large")
    if not part.gateways_are_rows:
        gateways = (members >= part.site_count) & (members < count)
        require(
            not gateways.any() and not prices[part.site_count : count].any(), "a gateway is no row"
        )
    total = sum(price * most for price, most in zip(prices.tolist(), capacities, strict=True))
    require(total + sum(prices.tolist()) < MOST_GAIN, "the prices are too large")
    tree = _tree(line.nested("cases")) if "cases" in line.record else None
    check_ring_prices(
        part, problem, _Priced(*gains, prices, members, sizes, divisors), total, bound, tree
    )


def _sets(fields: Fields) -> tuple[Places, Places, Places]:
    members, sizes = fields.sets(_INT, "rows")
    return members, sizes.astype(np.int32), fields.places("divisors", _INT, len(sizes), least=1)


def _tree(cases: Fields) -> _Tree:
    splits = cases.places("splits", _INT, least=-2)
    set_counts, price_counts, thresholds = (
        cases.places(key, _INT, len(splits)) for key in ("set_counts", "price_counts", "thresholds")
    )
    members, sizes, divisors = _sets(cases)
    require(set_counts.sum(dtype=np.int64) == len(sizes), "'set_counts' does not add up to 'sizes'")
    priced = cases.places("priced", _INT, int(price_counts.sum(dtype=np.int64)))
    prices = cases.values("prices", len(priced), least=-LARGEST)
    return _Tree(
        set_counts, members, sizes, divisors, price_counts, priced, prices, splits, thresholds
    )


def _by_links(part: Part, least: int, gains: Gains, line: Fields) -> int:
    """Each site of a ring has two links, and each gateway two at most. With gateways, the links
    between sites hold no cycle, and a greedy choice finds the best such set."""
    count = len(part.room)
    prices = line.values("prices", count, below=MOST_GAIN)
    net = gains.of_vertices - prices
    net[: part.site_count] += -(-gains.of_ring // least)
    doubled = net[part.tails] + net[part.heads] - 2 * part.costs * gains.costed
    order = np.flatnonzero(doubled > 0)
    order = order[np.argsort(-doubled[order], kind="stable")]
    total = 2 * sum(p * room for p, room in zip(prices.tolist(), part.room.tolist(), strict=True))
    parents = list(range(count))

    def top(v: int) -> int:
        while parents[v] != v:
            parents[v] = parents[parents[v]]
            v = parents[v]
        return v

    for u, v, gain in zip(
        *(x[order].tolist() for x in (part.tails, part.heads, doubled)), strict=True
    ):
        if part.site_count < count and v < part.site_count:
            if top(u) == top(v):
                continue
            parents[top(u)] = top(v)
        total += gain
    return int(total // 2)
