"""A CSV table with a row for each site, in the order of the input."""

import re
from collections.abc import Iterator

import numpy as np

from cyclepack.formats.writers.sites import rows
from cyclepack.model import Instance
from cyclepack.model.answer import Answer, Column, names, rings_of
from cyclepack.problems import problem_of

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")
# A spreadsheet may split at semicolons or tabs too, and would then see a formula after them.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(result: Answer) -> Iterator[str]:
    columns: dict[str, Column] = {"position": np.arange(result.instance.vertex_count)}
    if (ids := names(result.instance)) is not None:
        columns["id"] = list(map(text_field, ids))
    columns |= _numbers(result.instance) | problem_of(result).site_columns(result, rings_of(result))
    yield ",".join(columns) + "\n"
    yield from rows(",".join(["%s"] * len(columns)) + "\n", list(columns.values()))


def _numbers(instance: Instance) -> dict[str, Column]:
    """The coordinates and sizes with all their digits, under names that the readers recognise."""
    if instance.points is None:
        return {}
    sphere = instance.metric == "sphere"
    titles = ("longitude", "latitude", "size") if sphere else ("x", "y", "size")
    values: list[Column] = [*instance.points.T]
    if instance.sizes is not None:
        values.append(instance.sizes)
    if instance.written and not sphere:
        values = [list(texts) for texts in zip(*instance.written, strict=True)]
    return dict(zip(titles, values, strict=False))


def text_field(text: str) -> str:
    """Users' text as a CSV field. What a spreadsheet would evaluate gets a leading apostrophe."""
    if text.isalnum():
        return text
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
