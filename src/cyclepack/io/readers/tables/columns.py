"""Which columns of a table of sites hold what: one pure decision, in which no guess goes unsaid."""

from __future__ import annotations

from typing import NamedTuple

from cyclepack.io.readers.options import FIGURES, ReadOptions
from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables import names, point_cells
from cyclepack.io.readers.tables.degrees import in_range, look_like_degrees, sample_points
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.placing import Place, PointColumn
from cyclepack.io.readers.tables.table import Table
from cyclepack.io.readers.tables.unnamed_columns import (
    as_degrees,
    is_distinct_text,
    refuse_split_angles,
    unnamed_coordinates,
)
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric
from cyclepack.model.quoting import quoted

_AXES: dict[Metric, tuple[str, str]] = {"plane": ("x", "y"), "sphere": ("lon", "lat")}
_WORDS = {"x": "x", "y": "y", "lon": "longitude", "lat": "latitude"}


class Columns(NamedTuple):
    place: Place | None
    """None for sites that only their links tie together."""
    others: dict[str, int]
    """By kind: the size, the id and the figures, as far as the table has them."""
    notices: tuple[str, ...] = ()

    def keywords(self, table: Table) -> dict[str, str]:
        place = self.place
        axes = dict(zip(_AXES[place.metric], (place.x, place.y), strict=True)) if place else {}
        return {f"{kind}_column": table.labels[at] for kind, at in (axes | self.others).items()}


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    flagged = {kind: table.flagged(options.column(kind), kind) for kind in ("size", *FIGURES, "id")}
    others = {kind: at for kind, at in flagged.items() if at is not None}
    used = set(others.values())
    if options.coordinate_names:
        place: Place | None = _flagged_place(table, options)
    else:
        place = _found_place(table, options.rule, used)
    notices = [*place.notices] if place else []
    if place:
        if others.get("size") in (place.x, place.y):
            raise InputError(f"{quoted(options.size_column)} cannot be a size and a coordinate")
        used |= {place.x, place.y}
    if heights := [at for at in _candidates(table, "z") if at not in used]:
        notices.append(f"the height in {table.show(heights)} is left out")
    if "id" not in others and (found := _id_columns(table, used)):
        others["id"] = found[0]
        if rivals := table.show(found[1:]):
            chosen = table.show(found[:1])
            notices.append(f"the ids are {chosen}, not {rivals}; --id-column chooses another")
    return Columns(place, others, tuple(notices))


def _id_columns(table: Table, used: set[int]) -> list[int]:
    """The best-named column and its equals; else the first, if its cells tell the rows apart."""
    header = table.header or [""] * table.width
    free = [at for at in range(table.width) if at not in used and table.cells(at)]
    free = [at for at in free if header[at] != "place" or "ring" not in header]  # a plan's own
    spare = [at for at in free if at == table.spare_id and is_distinct_text(table, at, True)]
    free = [at for at in free if names.axis(header[at])[1] != names.EXACT and at != table.spare_id]
    # A group's number, as in "zone_id", repeats; a site's does not.
    ranks = {
        at: (is_distinct_text(table, at, fractions=True), rank)
        for at in free
        if (rank := names.id_rank(header[at]))
    }
    if exact := [at for at in ranks if ranks[at][1] == names.THE_ID]:
        return exact[:1]
    if (best := max(ranks.values(), default=(False, 0)))[0]:
        return [at for at in ranks if ranks[at] == best]
    if free[:1] == [0] and is_distinct_text(table, 0):
        return [0]
    if table.header is None:
        words = [at for at in free if not table.mostly(at, looks_numeric)]
        return [at for at in words if 2 * len(set(table.cells(at))) > len(table.sample)][:1]
    return [*spare, *(at for at in ranks if ranks[at][1] == names.A_NAME)][:1]


def _candidates(table: Table, kind: str) -> list[int]:
    """The columns that fit an axis best. Among several, one that holds no numbers drops out."""
    fits = {at: names.axis(name) for at, name in enumerate(table.header or [])}
    named = [at for at in fits if fits[at][0] == kind]
    found = [at for at in named if table.mostly(at, looks_numeric)]
    if not found and kind != "z":
        return [at for at in named if fits[at][1] == names.EXACT]
    return [at for at in found if fits[at][1] == names.EXACT] or found


def _only(table: Table, kind: str) -> int:
    if len(found := _candidates(table, kind)) == 1:
        return found[0]
    refuse_split_angles(table, found)
    cause = f"several columns may hold the {_WORDS[kind]}, {table.show(found)}"
    if not found:
        cause = f"no column is named like {_WORDS[kind]} among {table.show(range(table.width))}"
    raise InputError(f"{cause}: choose one with --{kind}-column")


def holds_points(table: Table, column: int) -> bool:
    tests = point_cells.is_wkt, point_cells.is_pair
    return column == table.geometry or any(table.mostly(column, test) for test in tests)


def _flagged_place(table: Table, options: ReadOptions) -> Place:
    metric: Metric = "sphere" if options.named("lon", "lat") else "plane"
    axes = _AXES[metric]
    x, y = (table.flagged(options.column(kind), kind) for kind in axes)
    given = {at for at in (x, y) if at is not None}
    if len(given) == 1 and holds_points(table, min(given)):
        return PointColumn(table, min(given)).place(metric)
    x = _only(table, axes[0]) if x is None else x
    y = _only(table, axes[1]) if y is None else y
    if x == y:
        raise InputError(f"{table.show([x])} cannot be both coordinates")
    if metric == "sphere":
        refuse_split_angles(table, [x, y])
    return Place(metric, x, y)


def _found_place(table: Table, rule: Rule, taken: set[int]) -> Place | None:
    found = {kind: _candidates(table, kind) for kind in _WORDS}
    has_plane, has_sphere = bool(found["x"] and found["y"]), bool(found["lon"] and found["lat"])
    if table.geometry is not None:
        whole = PointColumn(table, table.geometry)
        # Where the format has a place for the point, degrees among the attributes are only a copy.
        copy = (found["lon"][0], found["lat"][0]) if has_sphere else None
        if copy and whole.projected and rule.has_unit and whole.is_copied_by(*copy):
            return _named_place(table, "sphere")
        if has_plane and rule.given and not rule.has_unit and not whole.projected:
            return _named_place(table, "plane")
        place = whole.found(rule)
        is_compared = copy is not None and place.metric == "sphere"
        return place.noting(*whole.compared(*copy, is_read=True)) if copy and is_compared else place
    if has_plane and has_sphere and rule.sized:
        raise InputError(
            "there are both x, y and latitude, longitude: choose with --x-column and --y-column, "
            "or --lat-column and --lon-column"
        )
    if has_plane and not rule.has_unit and (rule.given or not has_sphere):
        told = "a bare radius selects x and y; one with a unit would select latitude and longitude"
        return _named_place(table, "plane").noting(*[told] * has_sphere)
    wholes = [at for at in range(table.width) if holds_points(table, at)]
    if has_sphere:
        place = _named_place(table, "sphere")
        for at in wholes:
            if table.mostly(at, point_cells.is_wkt):
                told_of = PointColumn(table, at).compared(place.x, place.y, is_read=False)
                place = place.noting(*told_of)
        return place
    if wholes := [at for at in wholes if table.mostly(at, point_cells.is_point)] or wholes:
        if len(wholes) > 1:
            raise InputError(
                f"several columns hold points, {table.show(wholes)}: "
                "choose one with --lat-column, or with --x-column if it is planar"
            )
        return PointColumn(table, wholes[0]).found(rule)
    if has_plane:
        raise _no_degrees(table, _named_place(table, "plane"))
    if rule.linked and not rule.given and table.header is not None:
        return None
    for metric in "sphere", "plane":
        if any(found[kind] for kind in _AXES[metric]):
            _named_place(table, metric)  # says which of the two is missing
    return unnamed_coordinates(table, rule, taken)


def _no_degrees(table: Table, place: Place) -> InputError:
    points, advice = sample_points(table, place.x, place.y), "give a bare number in their own unit"
    if look_like_degrees(points):
        advice = as_degrees(table, place.x, place.y, is_xy=True)
    elif in_range(points):
        advice += f"; or, only {as_degrees(table, place.x, place.y, is_xy=True)}"
    return InputError(
        f"a radius with a unit needs latitude and longitude, but there are only "
        f"{table.show([place.x, place.y])}: {advice}"
    )


def _named_place(table: Table, metric: Metric) -> Place:
    axes = _AXES[metric]
    pair = [_only(table, kind) for kind in axes]
    place = Place(metric, pair[0], pair[1])
    if metric == "sphere":
        refuse_split_angles(table, pair, hemispheres=True)
    others = [
        at
        for at, name in enumerate(table.header or [])
        if names.axis(name)[0] in axes and at not in pair and table.mostly(at, looks_numeric)
    ]
    told = (
        f"the coordinates are {table.show(pair)}, not {table.show(others)}; "
        f"--{axes[0]}-column and --{axes[1]}-column choose others"
    )
    return place.noting(told) if others else place
