"""From a table and its chosen columns to an instance: every cell checked, every bad row named."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from cyclepack.io import crs
from cyclepack.io.readers import allowance
from cyclepack.io.readers.geographic.gtfs import as_stops
from cyclepack.io.readers.options import FIGURES, SITE_COLUMNS, ReadOptions
from cyclepack.io.readers.rule import METRES
from cyclepack.io.readers.tables import names, point_cells
from cyclepack.io.readers.tables.collected import Collected
from cyclepack.io.readers.tables.columns import Columns, choose_columns
from cyclepack.io.readers.tables.degrees import look_like_degrees
from cyclepack.io.readers.tables.layout import Grid, seeking_sites
from cyclepack.io.readers.tables.numbers import BadCell, Notation, degrees
from cyclepack.io.readers.tables.placing import Place
from cyclepack.io.readers.tables.quantity import Floats, Numerals, Quantity, cause, figure, typed
from cyclepack.io.readers.tables.table import Cells, PointCells, Table, as_text
from cyclepack.io.readers.tables.unnamed_columns import as_degrees
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted, shown


def site_table(grid: Grid, options: ReadOptions) -> Table:
    """Flagged names help to find the header only if the usual one lacks them.

    So naming the columns that were found, as ``Instance.reading`` does, changes nothing.
    """
    wanted = options.coordinate_names or options.named(*SITE_COLUMNS) * options.rule.linked
    with suppress(*[InputError] * bool(wanted)):
        table = grid(seeking_sites([]))
        labels = {label.casefold() for label in table.labels}
        if all(name.casefold() in labels or name.isdecimal() for name in wanted):
            return table
    return grid(seeking_sites(wanted))


def read_table(table: Table, options: ReadOptions) -> Instance:
    if not table.sample:
        header = quoted(" ".join(table.header or []))
        raise InputError(f"there are no rows of points, only {header}")
    columns = choose_columns(table, options)
    instance = read_sites(as_stops(table), columns, options, allowance.keeps_others())
    place, notices = columns.place, instance.notices
    if place and place.metric == "plane" and instance.points is not None:
        is_doubtful = look_like_degrees(instance.points, options.rule.radius)
        notices += (_degrees_notice(table, place),) if is_doubtful else ()
    return replace(instance, reading=columns.keywords(table), notices=notices)


def read_sites(table: Table, columns: Columns, options: ReadOptions, others: bool) -> Instance:
    """With ``others``, the columns that serve no purpose are kept, and so are the figures."""
    rule, place = options.rule, columns.place
    rule.check(place.metric if place else "graph")
    if place and place.system is not None and place.converts:
        crs.to_degrees(place.system, np.empty((0, 2)))  # fail before the reading, not after
    kinds = ({"x": place.x, "y": place.y} if place else {}) | columns.others
    quantities, mark, notices = _quantities(table, place, kinds, options.decimal)
    used = {at for kind, at in kinds.items() if kind not in FIGURES}
    rest = [at for at in range(table.width) if others and at not in used]
    sites = Collected(quantities, [table.labels[at] for at in rest], table.unit, options)
    for batch in table.batches([*kinds.values(), *rest] or [0]):
        causes: dict[int, str] = {}
        cells = dict(zip(kinds, batch.columns, strict=False))
        if place and place.x == place.y:
            cells["x"], cells["y"] = _split_points(cells["x"], table, place, causes)
        sites.add(batch._replace(columns=batch.columns[len(kinds) :][: len(rest)]), cells, causes)
    values, written = sites.finish()
    if nameless := sites.ids.count(""):
        notices.append(f"some sites have no id in {table.show([kinds['id']])} ({nameless:,})")
    instance = Instance(
        vertex_count=sites.count,
        metric=place.metric if place else "graph",
        sizes=values.get("size"),
        written=written,
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
        ids=sites.ids if "id" in kinds else None,
        others=sites.others,
        text_columns=table.text_columns,
        decimal_mark=mark,
        notices=(*table.notices, *columns.notices, *notices, *sites.notices),
        **{FIGURES[kind]: typed(kind, values[kind]) for kind in FIGURES if kind in values},  # type: ignore[arg-type]
    )
    if place is None:
        return instance
    return _placed(instance, place, np.column_stack([values["x"], values["y"]]))


def _placed(instance: Instance, place: Place, points: Floats) -> Instance:
    system, original, notices = place.system, None, [*instance.notices]
    if system is not None and place.converts:
        allowance.need(3 * points.nbytes)
        original, points = points, crs.to_degrees(system, points)
        for x, y in original[~np.isfinite(points).all(axis=1)][:1]:
            title = crs.title(system)
            raise InputError(f"the point {x:.12g}, {y:.12g} lies outside the system {title}")
        notices.append(f"the points were converted from {crs.title(system)} to degrees")
    elif system is not None and place.metric == "plane" and crs.kind_of(system) != "degrees":
        notices.append(_planar_notice(system, points))
    if system is not None and crs.are_outside(system, points if original is None else original):
        notices.append(
            f"points lie outside the area that the system {crs.title(system)} is made for, where "
            "its distances are wrong; x and y may be swapped, or the system may be another"
        )
    if place.metric == "sphere" and (zeros := int((points == 0).all(axis=1).sum())) > 2:
        notices.append(f"{counted(zeros, 'site')} lie at 0°, 0°, which often stands for unknown")
    return replace(instance, points=points, system=system, original=original, notices=(*notices,))


def _planar_notice(system: str, points: Floats) -> str:
    """Web Mercator's metre is half a metre at 60°, and a state plane counts feet."""
    notice = f"the geometry is planar, in the system {crs.title(system)}"
    scale = crs.metres_per_unit(system, points[len(points) // 2])
    if scale is None or abs(scale - 1) < 0.01:
        return notice
    return (
        f"{notice}, whose unit is {scale:.3g} m on the ground here; "
        "a radius with a unit, such as 150m, means ground distance"
    )


def _degrees_notice(table: Table, place: Place) -> str:
    if place.x == place.y:
        advice = f"for degrees, give --lat-column {table.show([place.x])} and a radius like 150m"
    else:
        is_xy = names.axis(table.labels[place.x])[0] in ("x", "lon")
        advice = as_degrees(table, place.x, place.y, is_xy=is_xy)
    return f"the coordinates look like degrees, but were taken as planar; {advice}"


def _quantities(
    table: Table, place: Place | None, kinds: dict[str, int], decimal: str | None
) -> tuple[dict[str, Quantity], str, list[str]]:
    """By kind; with the table's decimal mark, and the notices."""
    axes = [place.x, place.y] if place and place.x != place.y else []
    on_sphere = place is not None and place.metric == "sphere"
    measures = axes * (not on_sphere) + [kinds[kind] for kind in kinds.keys() & {"size"}]
    counts = {kind: kinds[kind] for kind in ("weight", "demand") if kind in kinds}
    numerals = Numerals(table, [*measures, *counts.values()], axes * on_sphere, decimal)
    notation, notices = numerals.of(measures), []
    own, found = notation if axes else Notation(), {}
    if place and on_sphere and not place.converts:
        for axis, word, sides, most in ("x", "longitude", "ew", 360), ("y", "latitude", "ns", 90):
            parse = partial(degrees, hemispheres=sides)
            found[axis] = Quantity(
                word, numerals.file if axes else own, parse, most, is_exact=False
            )
    elif place:
        found = {axis: Quantity(axis, own, own.number, is_exact=not on_sphere) for axis in "xy"}
    if "size" in kinds:
        found["size"] = Quantity("size", notation, notation.number, is_size=True, is_signed=False)
    if "size" in kinds and on_sphere:
        label = table.labels[kinds["size"]]
        unit = next((word for word in names.tokens(label)[-1:] if word in METRES), "m")
        notices.append(f"sizes in {quoted(label)} that have no unit were read as {unit}")
        at_once, parse = notation if unit == "m" else None, partial(notation.metres, unit=unit)
        found["size"] = replace(found["size"], notation=at_once, parse=parse, is_exact=False)
    for kind in filter(kinds.__contains__, FIGURES):
        found[kind] = figure(kind, numerals.of([kinds[kind]], counts=True))
        notices += numerals.notices(kinds[kind]) if kind in counts else []
    return found, numerals.file.mark, notices


def _split_points(cells: Cells, table: Table, place: Place, causes: dict[int, str]) -> list[Cells]:
    if isinstance(cells, np.ndarray) and cells.ndim == 2:
        return [*cells.T]
    if isinstance(cells, PointCells):
        return [cells.x, cells.y]
    split, points = point_cells.splitter(table.cells(place.x)), []
    for at, cell in enumerate(as_text(cells)):
        try:
            points.append(split(cell))
        except BadCell as error:
            points.append(("0", "0"))
            causes[at] = cause(shown(table.labels[place.x]), cell, error)
    return [[point[axis] for point in points] for axis in ((1, 0) if place.is_reversed else (0, 1))]
