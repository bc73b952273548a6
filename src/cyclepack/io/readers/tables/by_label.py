"""A value for each site, given in Python: in order, or by label in a mapping or a Series."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from cyclepack.io.readers.tables.table import Cells, as_text
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted, shown


def is_labelled(given: object) -> bool:
    return isinstance(given, Mapping) or (hasattr(given, "iloc") and np.ndim(given) == 1)  # type: ignore[arg-type]


def cells_of(column: Any) -> Cells:
    """Of a Series or an Index. A nullable type gives what the plain one does."""
    plain = getattr(column.dtype, "numpy_dtype", column.dtype)
    if isinstance(plain, np.dtype) and plain.kind == "f":
        return np.asarray(column.to_numpy(plain, na_value=np.nan))
    if isinstance(plain, np.dtype) and plain.kind in "iu" and not column.isna().any():
        return np.asarray(column.to_numpy(plain))
    values, gaps = column.tolist(), column.isna().tolist()
    return ["" if is_gap else str(value) for value, is_gap in zip(values, gaps, strict=True)]


def in_order(
    given: Any, what: str, sites: Instance, is_whole: bool = False
) -> tuple[Cells, list[str]]:
    """A cell for each site, and the notices. Unless ``is_whole``, a cell may be empty."""
    count, index = sites.vertex_count, sites.index
    if not is_labelled(given):
        return _listed(given, what, count), []
    is_series = not isinstance(given, Mapping)
    keys = given.index.tolist() if is_series else [*given]
    cells = cells_of(given) if is_series else _listed([*given.values()], what, len(keys))
    if is_series and index is not None and given.index.equals(index):
        return cells, []
    places = _places(keys, what, sites, is_series)
    if -1 not in places and isinstance(cells, np.ndarray):
        return cells[places], []
    is_short = -1 in places
    if is_short and is_series and index is None and keys == [*range(count)]:
        return cells, [f"the index of {what} only counts, and fits no ids: it goes by position"]
    needs_all = is_whole or (is_series and what in ("weights", "demands"))
    if is_short and (needs_all or max(places) < 0):
        names = sites.labels or sites.ids or (range(count) if index is None else index)
        advice = f"; for its values in order, pass {what}.to_numpy()" * is_series
        raise InputError(f"{what} has no label for {quoted(names[places.index(-1)])}{advice}")
    texts = [*as_text(cells), ""]
    return [texts[at] for at in places], []


def _places(keys: list[Hashable], what: str, sites: Instance, is_series: bool) -> list[int]:
    """For each site its place among the keys, or -1: by whichever of its names fit most."""
    by_key = {key: at for at, key in enumerate(keys)}
    for at, key in enumerate(keys):
        if by_key[key] != at:
            raise InputError(f"{what} has the label {quoted(key)} twice")
    ways = []
    if sites.index is not None:
        ways.append([by_key.get(label, -1) for label in sites.index.tolist()])
    if sites.ids is not None:
        by_text = {str(key).removesuffix(".0"): at for key, at in by_key.items()}
        by_id = [by_text.get(name.removesuffix(".0"), -1) for name in sites.ids]
        # A Series is indexed as its frame is, and a mapping is rather keyed by id.
        ways.insert(len(ways) if is_series else 0, by_id)
    if sites.labels is not None or not ways:
        ways.insert(0, [by_key.get(each, -1) for each in sites.labels or range(sites.vertex_count)])
    return min(ways, key=lambda places: places.count(-1))


def _listed(given: Any, what: str, count: int) -> Cells:
    try:
        values = np.asarray(given, None if isinstance(given, np.ndarray) else object)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of numbers: {shown(error, 100)}") from None
    if values.shape != (count,):
        raise InputError(f"{what} must have the shape ({count},), not {values.shape}")
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call,unused-ignore]
        raise InputError(f"{what} have masked values")
    if values.dtype.kind in "iuf":
        return values
    return ["" if str(value) in ("None", "nan", "<NA>") else str(value) for value in values]
