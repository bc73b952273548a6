"""The tables of sites, links and rings, which every output draws on. Text is not escaped."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterator
from io import StringIO
from weakref import WeakKeyDictionary

import numpy as np

from cyclepack.engine import Limits
from cyclepack.geometry.reasons import reasons
from cyclepack.geometry.ring_measures import link_costs
from cyclepack.geometry.routes import Routes, hops_of
from cyclepack.io.readers import allowance
from cyclepack.io.writers.typed import typed, whole
from cyclepack.model import Graph, InputError, Instance, Offsets, Packing, Vertices
from cyclepack.model.answer import Answer, Column, names, ring_numbers, rings_of
from cyclepack.model.quoting import quoted
from cyclepack.problems import RingPlan, problem_of

Columns = Iterator[tuple[str, Column]]

_MOST_ON_A_ROUTE = 100

# Finding them takes the graph, and a result may have several outputs.
_reasons: WeakKeyDictionary[Answer, list[str]] = WeakKeyDictionary()


def routes_of(answer: Answer) -> Routes:
    """In the order of the rings' numbers."""
    rings, numbers = rings_of(answer), answer.ring_numbers
    return Routes(answer.instance, rings if numbers is None else rings.taken(np.argsort(numbers)))


def _numbers(answer: Answer) -> Offsets:
    return np.sort(ring_numbers(answer))


def has_costs(answer: Answer) -> bool:
    return answer.instance.costs is not None or answer.terms is not None


def site_columns(answer: Answer, *, coordinates: bool = True, as_written: bool = False) -> Columns:
    """One at a time, since a column of text is large. The input's other columns come last.

    ``as_written`` is for text files: there, numbers keep the digits that the input gave them.
    """
    own = _own_columns(answer, coordinates, as_written)
    return with_others(own, answer.instance, as_written)


def with_others(own: Columns, instance: Instance, as_written: bool = False) -> Columns:
    """A column whose name is taken, in any case of letters, gets ``input_`` before it."""
    taken = set()
    for name, column in own:
        taken.add(name)
        yield name, column
    for label in instance.others:
        name, texts = label, instance.others[label]
        while name.casefold() in taken:
            name = f"input_{name}"
        taken.add(name.casefold())
        # Beside coordinates with a decimal point, a decimal comma would be misread.
        is_text = label in instance.text_columns or (as_written and instance.decimal_mark == ".")
        yield name, texts if is_text else typed(texts, instance.decimal_mark)


def link_columns(answer: Answer) -> Columns:
    """The links of each ring in order. For a deletion, the edges that remain."""
    instance, routes, ids = answer.instance, routes_of(answer), names(answer.instance)
    pairs = links_of(answer)
    if problem_of(answer).items.rings:
        yield "ring", np.repeat(_numbers(answer), routes.tails.lengths)
        yield "place", _places(routes.tails)
    yield "from", _named(pairs[:, 0], ids)
    yield "to", _named(pairs[:, 1], ids)
    if instance.points is not None:
        yield "distance", hops_of(instance, pairs)
    if has_costs(answer):
        yield "cost", link_costs(instance, pairs)


def links_of(answer: Answer) -> Vertices:
    problem, routes = problem_of(answer), routes_of(answer)
    if problem.items.rings:
        return routes.links
    from cyclepack.checker.adjacency import edges_among

    kept = np.flatnonzero(~problem.left_out(answer, routes.rings))
    found = map(np.column_stack, edges_among(answer.instance, kept) if len(kept) else ())
    pairs = np.concatenate([np.zeros((0, 2), np.int64), *found])
    return Graph.from_edges(answer.vertices, pairs).edges()


def ring_columns(answer: Answer, *, route: bool = True) -> Columns:
    instance, routes = answer.instance, routes_of(answer)
    ids = names(instance) if route or instance.gateways is not None else None
    yield "ring", _numbers(answer)
    yield "sites", routes.served.lengths
    yield "ring_length", routes.perimeters
    yield "longest_hop", np.maximum.reduceat(routes.hops, routes.tails.offsets[:-1])
    if instance.gateways is not None:
        yield "from_gateway", _named(routes.ends[:, 0], ids)
        yield "to_gateway", _named(routes.ends[:, 1], ids)
    if (loads := routes.loads) is not None:
        yield "load", loads
    if has_costs(answer):
        yield "cost", routes.costs
    if answer.revision is not None:
        changes = dict.fromkeys(answer.revision.new, "new")
        changes |= dict.fromkeys(answer.locked or (), "locked")
        yield "change", [changes.get(number, "kept") for number in _numbers(answer).tolist()]
    if route:
        yield "route", _routes_in_words(routes, ids)


TABLES: dict[str, Callable[[Answer], Columns]] = {
    "sites": site_columns,
    "links": link_columns,
    "rings": ring_columns,
}


def table_of(answer: Answer, name: object) -> Columns:
    if not isinstance(name, str) or name not in TABLES:
        raise InputError(f"the table must be 'sites', 'links' or 'rings', not {quoted(name)}")
    return TABLES[name](answer)


def input_columns(instance: Instance, coordinates: bool, as_written: bool) -> Columns:
    """What names and places the sites, under names that the readers recognise."""
    yield "position", np.arange(instance.vertex_count)
    if (ids := names(instance)) is not None:
        yield "id", ids
    if instance.points is None:
        return
    titles = ("longitude", "latitude", "size") if instance.on_sphere else ("x", "y", "size")
    values = [*instance.points.T, *([] if instance.sizes is None else [instance.sizes])]
    written = instance.written if as_written and not instance.on_sphere else None
    for at, (title, numbers) in enumerate(zip(titles, values, strict=False)):
        if coordinates or title == "size":
            yield title, [texts[at] for texts in written] if written else numbers


def _own_columns(answer: Answer, coordinates: bool, as_written: bool) -> Columns:
    instance, problem, routes = answer.instance, problem_of(answer), routes_of(answer)
    yield from input_columns(instance, coordinates, as_written)
    if problem.items.rings:
        yield from _ring_of_each_site(answer, routes)
    else:
        yield "deleted", problem.left_out(answer, routes.rings)
    if instance.blocked is not None:
        yield "blocked_to", _blocked_to(instance, instance.blocked)
    if instance.original is not None:
        yield from zip(("input_x", "input_y"), instance.original.T, strict=True)


def _ring_of_each_site(answer: Answer, routes: Routes) -> Columns:
    """A gateway lies on many rings, so its row names none. Its rings' sites name it."""
    instance, served, ids = answer.instance, routes.served, names(answer.instance)

    def by_site(values: Offsets | Vertices) -> Offsets:
        column = np.full(answer.vertices, np.nan)
        column[served.vertices] = values
        return whole(column)

    yield "ring", by_site(np.repeat(_numbers(answer), served.lengths))
    yield "place", by_site(_places(served))
    yield "reason", reasons_of(answer)
    leaves_a_site = served.covers(answer.vertices)[routes.links[:, 0]]
    yield "next", _named(by_site(routes.links[leaves_a_site, 1]), ids)
    hop = np.full(answer.vertices, np.nan)
    hop[served.vertices] = routes.hops[leaves_a_site]
    yield "hop", hop
    if instance.gateways is not None:
        yield "is_gateway", instance.gateways
        for name, ends in zip(("from_gateway", "to_gateway"), routes.ends.T, strict=True):
            yield name, _named(by_site(np.repeat(ends, served.lengths)), ids)


def reasons_of(answer: Answer) -> list[str]:
    if answer not in _reasons:
        limits, problem = Limits(), problem_of(answer)
        kind = problem if isinstance(problem, RingPlan) else problem.items
        if (left := allowance.left()) is not None:
            limits.leave(left)
        _reasons[answer] = reasons(
            routes_of(answer), answer.terms, (kind.least, kind.most), answer.edges, limits
        )
    return _reasons[answer]


def _places(lists: Packing) -> Offsets:
    return np.arange(len(lists.vertices)) - np.repeat(lists.offsets[:-1], lists.lengths) + 1


def _named(sites: Offsets | Vertices, ids: list[str] | None) -> Column:
    """By id, or else by position."""
    if ids is None:
        return sites.astype(np.int64)
    named: list[str] = np.array([*ids, ""], object)[np.ma.filled(sites, -1)].tolist()
    return named


def _routes_in_words(routes: Routes, ids: list[str] | None) -> list[str]:
    texts = []
    for ring, is_closed in zip(routes.rings.to_lists(), routes.closed.tolist(), strict=True):
        stops = [str(v) if ids is None else ids[v] for v in ring + ring[:1] * is_closed]
        if len(stops) > _MOST_ON_A_ROUTE:
            stops[_MOST_ON_A_ROUTE - 2 : -1] = ["..."]
        texts.append(" > ".join(stops))
    return texts


def _blocked_to(instance: Instance, pairs: Vertices) -> list[str]:
    """Each pair once, in the row of its earlier site. A cell is itself a row of a CSV file, with
    semicolons, so that any id can be told from the next."""
    ids, partners = names(instance), defaultdict(list)
    for site, other in pairs.tolist():
        partners[site].append(other if ids is None else ids[other])
    texts = [""] * instance.vertex_count
    for site, others in partners.items():
        csv.writer(cell := StringIO(), delimiter=";").writerow(others)
        texts[site] = cell.getvalue().removesuffix("\r\n")
    return texts
