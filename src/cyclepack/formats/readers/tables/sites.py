"""From a table and its chosen columns to an instance: every cell checked, every bad row named."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cyclepack.formats.readers import allowance, caps
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.rule import METRES
from cyclepack.formats.readers.tables import names, point_cells
from cyclepack.formats.readers.tables.columns import Columns, choose_columns
from cyclepack.formats.readers.tables.numbers import BadCell, Notation, degrees
from cyclepack.formats.readers.tables.others import Others
from cyclepack.formats.readers.tables.quantity import Floats, Quantity, cause
from cyclepack.formats.readers.tables.table import BadRows, Cells, Table
from cyclepack.formats.readers.tables.unnamed_columns import pair_order
from cyclepack.formats.readers.tables.written import Written
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import counted, quoted, shown


def read_grid(table_of: Callable[[list[str]], Table], options: Options) -> Instance:
    """Flagged names help to find the header only if the usual one lacks them.

    So naming the columns that were found, as ``Instance.reading`` does, changes nothing.
    """
    table = table_of([])
    labels = {label.casefold() for label in table.labels}
    if not all(name.casefold() in labels or name.isdecimal() for name in options.coordinate_names):
        table = table_of(options.coordinate_names)
    return read_table(table, options)


def read_table(table: Table, options: Options) -> Instance:
    if not table.sample:
        raise InputError(
            f"there are no rows of points, only {quoted(' '.join(table.header or []))}"
        )
    columns = choose_columns(table, options)
    return read_sites(table, columns, options, columns.keywords(table))


def read_sites(table: Table, columns: Columns, options: Options, used: dict[str, str]) -> Instance:
    """``used`` names the columns, for ``Instance.reading``."""
    rule = options.rule
    rule.check(columns.metric)
    quantities = _quantities(table, columns, options)
    split = _point_splitter(table, columns) if columns.x == columns.y else None
    wanted = [at for at in (columns.x, columns.y, columns.size, columns.id) if at is not None]
    rest = [
        at for at in range(table.width) if at not in wanted and used and allowance.keeps_others()
    ]
    others = Others([table.labels[at] for at in rest])
    bad_rows = BadRows(table.unit, options.skip_bad_rows)
    ids: list[str] = []
    count = 0
    for numbers, cells, faults in table.batches(wanted + rest):
        allowance.need()
        causes: dict[int, str] = {}
        if split is not None:
            cells[:2] = _split_points(cells[0], split, shown(table.labels[columns.x]), causes)
        read = [quantity.read(cells[at], causes) for at, quantity in enumerate(quantities)]
        bad_rows.add(faults + [(numbers[at], why) for at, why in causes.items()])
        good = [at for at in range(len(numbers)) if at not in causes] if causes else slice(None)
        for quantity, (values, digits) in zip(quantities, read, strict=True):
            quantity.values.append(values[good])
            quantity.texts.append(None if digits is None else digits[good])
        if columns.id is not None:
            ids += _ids(cells[len(wanted) - 1], causes)
        others.add(cells[len(wanted) :], causes)
        count += len(numbers) - len(causes)
        caps.check(count, caps.POINTS, "points")
    if count == 0:
        raise bad_rows.nothing_left("points")

    measures = [np.concatenate(quantity.values) for quantity in quantities]
    notices = table.notices + bad_rows.notices()
    if ids and _is_summary(ids[-1], measures[:2]):
        notices.append(f"left out the last row, {quoted(ids.pop())}, which sums up the others")
        count -= 1
    points = np.column_stack(measures[:2])[:count]
    sizes = None if columns.size is None else measures[2][:count]
    if columns.metric == "sphere" and (zeros := int((points == 0).all(axis=1).sum())) > 2:
        notices.append(f"{counted(zeros, 'site')} lie at 0°, 0°, which often stands for unknown")
    return Instance(
        vertex_count=count,
        metric=columns.metric,
        points=points,
        sizes=sizes,
        written=_written(quantities, [*points.T, *([] if sizes is None else [sizes])]),
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
        ids=None if columns.id is None else ids,
        others=others.first(count),
        reading=used,
        notices=tuple(notices),
    )


def _is_summary(name: str, axes: list[Floats]) -> bool:
    """A site may be called Total, so the numbers must agree too."""
    if len(axes[0]) < 3 or not names.is_total(name):
        return False
    return any(
        all(math.isclose(axis[-1], summary(axis[:-1]), rel_tol=1e-6) for axis in axes)
        for summary in (np.sum, np.mean)
    )


def _quantities(table: Table, columns: Columns, options: Options) -> list[Quantity]:
    numeric = [at for at in (columns.x, columns.y, columns.size) if at is not None]
    sample = [cell for at in numeric for cell in table.cells(at)]
    if options.decimal:
        notation = Notation(options.decimal, grouped=True)
    else:
        notation = Notation.of(sample, table.usual_mark)
    own = notation if columns.x != columns.y else Notation()
    if columns.metric == "sphere":
        found = [
            Quantity("longitude", own, partial(degrees, hemispheres="ew"), 360, is_exact=False),
            Quantity("latitude", own, partial(degrees, hemispheres="ns"), 90, is_exact=False),
        ]
    else:
        found = [Quantity("x", own, own.number), Quantity("y", own, own.number)]
    if columns.size is None:
        return found
    if columns.metric != "sphere":
        return [*found, Quantity("size", notation, notation.number, is_size=True)]
    label = table.labels[columns.size]
    unit = next((word for word in names.tokens(label)[-1:] if word in METRES), "m")
    table.notices.append(f"sizes in {quoted(label)} that have no unit were read as {unit}")
    parse = partial(notation.metres, unit=unit)
    at_once = notation if unit == "m" else None
    return [*found, Quantity("size", at_once, parse, is_size=True, is_exact=False)]


def _point_splitter(table: Table, columns: Columns) -> Callable[[str], tuple[str, str]]:
    sample, label = table.cells(columns.x), table.labels[columns.x]
    split = point_cells.splitter(sample)
    if any(map(point_cells.has_height, sample)):
        table.notices.append(f"the height in {quoted(label)} is left out")
    if split is point_cells.split_wkt or columns.metric != "sphere":
        return split
    if pair_order(table, columns.x, names.longitude_first(label)):
        return split
    return lambda cell: split(cell)[::-1]


def _split_points(
    cells: Cells, split: Callable[[str], tuple[str, str]], word: str, causes: dict[int, str]
) -> list[Cells]:
    points = []
    for at, cell in enumerate(map(str, cells)):
        try:
            points.append(split(cell))
        except BadCell as error:
            points.append(("0", "0"))
            causes[at] = cause(word, cell, error)
    return [[point[axis] for point in points] for axis in (0, 1)]


def _ids(cells: Cells, causes: dict[int, str]) -> list[str]:
    if isinstance(cells, np.ndarray):
        cells = [repr(value).removesuffix(".0") for value in cells.tolist()]
    if causes:
        cells = [cell for at, cell in enumerate(cells) if at not in causes]
    return list(map(str.strip, cells))


def _written(quantities: list[Quantity], values: list[Floats]) -> Written | None:
    if all(texts is None for quantity in quantities for texts in quantity.texts):
        return None
    columns = [
        np.concatenate(
            [
                np.zeros(len(floats), "S1") if texts is None else texts
                for floats, texts in zip(quantity.values, quantity.texts, strict=True)
            ]
        )
        for quantity in quantities
    ]
    written = Written([texts[: len(values[0])] for texts in columns], values)
    return written if written.is_needed() else None
