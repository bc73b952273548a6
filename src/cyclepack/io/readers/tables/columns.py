"""Which columns of a table hold the coordinates, the sizes and the ids. No guess goes unsaid."""

from __future__ import annotations

from dataclasses import dataclass

from cyclepack.io.readers.options import ReadOptions, flag
from cyclepack.io.readers.tables import names, placing, point_cells
from cyclepack.io.readers.tables.degrees import in_range, look_like_degrees, sample_points
from cyclepack.io.readers.tables.id_column import found_id
from cyclepack.io.readers.tables.numbers import looks_numeric
from cyclepack.io.readers.tables.table import Table
from cyclepack.io.readers.tables.unnamed_columns import (
    as_degrees,
    unnamed_coordinates,
)
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric
from cyclepack.model.quoting import quoted

_PLANE, _SPHERE = ("x", "y"), ("lon", "lat")
_WORDS = {"x": "x", "y": "y", "lon": "longitude", "lat": "latitude"}


@dataclass(frozen=True)
class Columns:
    metric: Metric
    x: int
    """The longitude on the sphere. The same as ``y`` where one cell holds the whole point."""
    y: int
    size: int | None = None
    id: int | None = None
    weight: int | None = None

    @property
    def numeric(self) -> list[int]:
        return [at for at in (self.x, self.y, self.size, self.weight) if at is not None]

    def keywords(self, table: Table) -> dict[str, str]:
        axes = _SPHERE if self.metric == "sphere" else _PLANE
        places = self.x, self.y, self.size, self.weight, self.id
        used = zip((*axes, "size", "weight", "id"), places, strict=True)
        return {f"{kind}_column": table.labels[at] for kind, at in used if at is not None}


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    size = _flagged(table, options, "size")
    name = _flagged(table, options, "id")
    weight = _flagged(table, options, "weight")
    taken = {at for at in (size, name, weight) if at is not None}
    if options.coordinate_names:
        metric, x, y = _flagged_coordinates(table, options)
    else:
        metric, x, y = _found_coordinates(table, options, taken)
    if size in (x, y):
        raise InputError(f"{quoted(options.size_column)} cannot be both a size and a coordinate")
    used = {x, y, *taken}
    if heights := [at for at in _candidates(table, "z") if at not in used]:
        table.notices.append(f"the height in {table.show(heights)} is left out")
    return Columns(metric, x, y, size, found_id(table, used) if name is None else name, weight)


def _flagged(table: Table, options: ReadOptions, kind: str) -> int | None:
    """The column that a flag names, or gives by its number from 1."""
    name: str | None = getattr(options, f"{kind}_column")
    if name is None:
        return None
    if name in table.labels:
        return table.labels.index(name)
    loose = " ".join(name.split()).casefold()
    alike = [at for at, cell in enumerate(table.header or []) if cell.casefold() == loose]
    if len(alike) == 1:
        return alike[0]
    if not alike and loose.isdecimal() and len(loose) < 9 and 1 <= int(loose) <= table.width:
        return int(loose) - 1
    given = f"{flag(kind + '_column')} {quoted(name)}"
    if alike:
        raise InputError(f"{given} fits several columns, {table.show(alike)}: give its number")
    if table.header is None:
        raise InputError(f"{given}: there is no header, so give a number from 1 to {table.width}")
    raise InputError(f"{given}: no such column; there are {table.show([*range(table.width)])}")


def _candidates(table: Table, kind: str) -> list[int]:
    """The columns that fit an axis best. Among several, one that holds no numbers drops out."""
    fits = {at: names.axis(name) for at, name in enumerate(table.header or [])}
    named = [at for at in fits if fits[at][0] == kind]
    found = [at for at in named if table.mostly(at, looks_numeric)]
    if not found and kind != "z":
        return [at for at in named if fits[at][1] == names.EXACT]
    return [at for at in found if fits[at][1] == names.EXACT] or found


def _only(table: Table, kind: str) -> int:
    found = _candidates(table, kind)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"several columns may hold the {_WORDS[kind]}, {table.show(found)}: "
            f"choose one with --{kind}-column"
        )
    raise InputError(
        f"no column is named like {_WORDS[kind]} among {table.show([*range(table.width)])}: "
        f"choose one with --{kind}-column"
    )


def _holds_points(table: Table, column: int) -> bool:
    tests = point_cells.is_wkt, point_cells.is_pair
    return column == table.geometry or any(table.mostly(column, test) for test in tests)


def _flagged_coordinates(table: Table, options: ReadOptions) -> tuple[Metric, int, int]:
    axes = _SPHERE if options.names_sphere else _PLANE
    x, y = (_flagged(table, options, kind) for kind in axes)
    metric: Metric = "sphere" if options.names_sphere else "plane"
    given = {at for at in (x, y) if at is not None}
    if len(given) == 1 and _holds_points(table, min(given)):
        placing.declare_srid(table, min(given))
        return metric, min(given), min(given)
    x = _only(table, axes[0]) if x is None else x
    y = _only(table, axes[1]) if y is None else y
    if x == y:
        raise InputError(f"{table.show([x])} cannot be both coordinates")
    return metric, x, y


def _found_coordinates(
    table: Table, options: ReadOptions, taken: set[int]
) -> tuple[Metric, int, int]:
    rule = options.rule
    has_plane, has_sphere = (
        all(_candidates(table, kind) for kind in axes) for axes in (_PLANE, _SPHERE)
    )
    copy = _copy(table)
    # Where the format has a place for the point, degrees among the attributes are only a copy.
    has_sphere &= table.geometry is None or table.projected
    if table.projected and rule.has_unit and copy:
        has_sphere = placing.is_exact_copy(table, *copy)
    has_plane &= not table.projected
    if has_plane and has_sphere and rule.sized:
        raise InputError(
            "there are both x, y and latitude, longitude: choose with --x-column and --y-column, "
            "or --lat-column and --lon-column"
        )
    if has_plane and not rule.has_unit:
        if has_sphere:
            table.notices.append(
                "a bare radius selects x and y; one with a unit would select latitude and longitude"
            )
        return "plane", *_named_pair(table, _PLANE)
    if has_sphere and (rule.has_unit or not table.projected):
        lon, lat = _named_pair(table, _SPHERE)
        for at in range(table.width):
            if not table.projected and table.mostly(at, point_cells.is_wkt):
                placing.compare_copy(table, at, lon, lat, reads_points=False)
        return "sphere", lon, lat
    if (column := _point_column(table)) is not None:
        placing.declare_srid(table, column)
        metric = placing.point_metric(table, column, rule)
        if copy and metric == "sphere":
            placing.compare_copy(table, column, *copy, reads_points=True)
        return metric, column, column
    if has_plane:
        x, y = _named_pair(table, _PLANE)
        points, advice = sample_points(table, x, y), "give a bare number in their own unit"
        if look_like_degrees(points):
            advice = as_degrees(table, x, y, is_xy=True)
        elif in_range(points):
            advice += f"; or, only {as_degrees(table, x, y, is_xy=True)}"
        raise InputError(
            f"a radius with a unit needs latitude and longitude, but there are only "
            f"{table.show([x, y])}: {advice}"
        )
    for axes in _SPHERE, _PLANE:
        if any(_candidates(table, kind) for kind in axes):
            _named_pair(table, axes)  # says which of the two is missing
    return unnamed_coordinates(table, rule, taken)


def _copy(table: Table) -> tuple[int, int] | None:
    """The first longitude and latitude beside a format's own geometry."""
    lon, lat = (_candidates(table, kind) for kind in _SPHERE)
    return (lon[0], lat[0]) if lon and lat and table.geometry is not None else None


def _named_pair(table: Table, axes: tuple[str, str]) -> tuple[int, int]:
    x, y = (_only(table, kind) for kind in axes)
    others = [
        at
        for at, name in enumerate(table.header or [])
        if names.axis(name)[0] in axes and at not in (x, y) and table.mostly(at, looks_numeric)
    ]
    if axes == _SPHERE and (parts := _angle_parts(table, [x, y], others)):
        raise InputError(
            f"{table.show(parts)} may hold minutes or hemispheres: join each angle into one "
            "column, or give --lat-column and --lon-column to read those two alone"
        )
    if others:
        table.notices.append(
            f"the coordinates are {table.show([x, y])}, not {table.show(others)}; "
            f"--{axes[0]}-column and --{axes[1]}-column choose others"
        )
    return x, y


def _angle_parts(table: Table, angles: list[int], others: list[int]) -> list[int]:
    """The columns right after the angles that seem to go on with them."""
    return [
        at
        for at in sorted(angle + 1 for angle in angles if angle + 1 < table.width)
        if (at in others and names.is_minutes(table.labels[at]))
        or set(table.cells(at)) in ({"S"}, {"W"}, {"N", "S"}, {"E", "W"})
    ]


def _point_column(table: Table) -> int | None:
    if table.geometry is not None:
        return table.geometry
    found = [at for at in range(table.width) if _holds_points(table, at)]
    outlines = [at for at in found if not table.mostly(at, point_cells.is_point)]
    found = [at for at in found if at not in outlines] or found
    if len(found) > 1:
        raise InputError(
            f"several columns hold points, {table.show(found)}: "
            "choose one with --lat-column, or with --x-column if it is planar"
        )
    return found[0] if found else None
