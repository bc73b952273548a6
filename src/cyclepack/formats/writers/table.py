"""A CSV table with a row for each site, in the order of the input."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from cyclepack.formats.writers.sites import batches, decimals, numbers, roles
from cyclepack.result import Result, names

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")
# A spreadsheet may split at semicolons or tabs too, and would then see a formula after them.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(result: Result) -> Iterator[str]:
    instance = result.instance
    ids, measures, parts = names(instance), numbers(instance), roles(result, "")
    written = None if instance.metric == "sphere" else instance.written
    header = ["position", *([] if ids is None else ["id"]), *measures, *parts]
    yield ",".join(header) + "\n"
    row = ",".join(["%s"] * len(header)) + "\n"
    for batch in batches(instance.vertex_count):
        positions = range(batch.start, batch.stop)
        columns: list[Iterable[object]] = [positions]
        if ids is not None:
            columns.append(map(text_field, ids[batch]))
        if written is None:
            columns += [decimals(values[batch]) for values in measures.values()]
        else:
            columns += zip(*(written[position] for position in positions), strict=True)
        columns += [texts[batch].tolist() for texts in parts.values()]
        yield "".join(map(row.__mod__, zip(*columns, strict=True)))


def text_field(text: str) -> str:
    """Users' text as a CSV field. What a spreadsheet would evaluate gets a leading apostrophe."""
    if text.isalnum():
        return text
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
