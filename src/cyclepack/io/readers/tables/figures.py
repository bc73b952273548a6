"""Weights, demands and marks that come apart from a table of sites: as attributes, or in Python."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.io.readers.directory import Directory
from cyclepack.io.readers.options import FIGURES, ReadOptions
from cyclepack.io.readers.tables.numbers import Notation
from cyclepack.io.readers.tables.quantity import figure, typed
from cyclepack.io.readers.tables.table import Cells, as_text
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import listed, quoted


def with_columns(
    instance: Instance, columns: Mapping[str, Cells], options: ReadOptions
) -> Instance:
    """With the figures that flags choose among these columns."""
    for kind in sorted(filter(options.named, FIGURES), key="gateway".__ne__):
        name = str(options.column(kind))
        if not (found := [key for key in columns if key.casefold() == name.casefold()]):
            others = f"; there are {listed(map(quoted, columns))}" if columns else ""
            raise InputError(f"--{kind}-column {quoted(name)}: no such column or attribute{others}")
        cells = columns[name if name in found else found[0]]
        instance = with_figure(instance, kind, cells, options.gateways)
    return instance


def with_figure(
    instance: Instance, kind: str, cells: Cells, spared: Iterable[str] = ()
) -> Instance:
    """Gateways, and the sites whose ids are ``spared``, may lack a weight or a demand."""
    names = instance.labels or instance.ids or range(instance.vertex_count)
    if kind in ("weight", "demand") and (instance.gateways is not None or spared):
        cells, ids = [*as_text(cells)], {*spared}
        for at, name in enumerate(names):
            if str(name) in ids or (instance.gateways is not None and instance.gateways[at]):
                cells[at] = cells[at].strip() or "0"
    causes: dict[int, str] = {}
    quantity = figure(kind, Notation(instance.decimal_mark))
    values = typed(kind, quantity.read(cells, causes)[0])
    for at in sorted(causes)[:1]:
        cause = causes[at].removeprefix(quantity.word).replace("' is", "', is", 1)
        comma = "," if cause.startswith(" '") else ""
        raise InputError(f"the {quantity.word} of {quoted(names[at])}{comma}{cause}")
    return replace(instance, **{FIGURES[kind]: values})  # type: ignore[arg-type]


def gateway_names(given: Any) -> list[Any]:
    """From text such as ``A,B``, where an id that holds a comma is in quotes; or from a list."""
    if isinstance(given, str):
        rows = csv.reader([" ".join(given.split())[:100_000]], skipinitialspace=True)
        return [name.strip() for name in next(rows, []) if name.strip()]
    if given is None or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return given.tolist() if hasattr(given, "tolist") else [*given]


def with_gateways(instance: Instance, given: Any) -> Instance:
    """With these gateways too, by id or else by position; or by a truth value for each site."""
    names, count = gateway_names(given), instance.vertex_count
    marks = np.zeros(count, bool) if instance.gateways is None else instance.gateways.copy()
    if names and all(isinstance(name, bool | np.bool_) for name in names):
        if len(names) != count:
            raise InputError(f"--gateways has {len(names):,} truth values for {count:,} sites")
        marks |= names
    else:
        sites = Directory(instance)
        for name in [given] if isinstance(given, str) and sites.has(given) else names:
            if (at := sites.find(name)) < 0:
                raise InputError(f"--gateways: {sites.why_not(name)}")
            marks[at] = True
    if not marks.any():
        raise InputError("--gateways names no gateway")
    ids = instance.labels or instance.ids or range(count)
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(ids[at] for at in np.flatnonzero(marks).tolist())
    return replace(
        instance, gateways=marks, reading={**instance.reading, "gateways": text.getvalue()}
    )


def check_gateways(instance: Instance, column: str | None) -> None:
    if instance.gateways is not None and not instance.gateways.any():
        named = f" {quoted(column)}" if column else ""
        raise InputError(f"--gateway-column{named} marks no gateway, as 1, yes, true or x would")
