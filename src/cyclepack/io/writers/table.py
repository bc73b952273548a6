"""A CSV table with a row for each site, in the order of the input."""

import re
from collections.abc import Iterator
from itertools import chain, filterfalse

from cyclepack.io.writers.columns import site_columns
from cyclepack.io.writers.rows import packed, rows
from cyclepack.model import Instance
from cyclepack.model.answer import Answer, names

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# A spreadsheet may split at semicolons or tabs too, and would then see a formula after them.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(result: Answer, bom: bool = False) -> Iterator[str]:
    columns = {
        name: packed(column, text_field) for name, column in site_columns(result, as_written=True)
    }
    yield "\ufeff" * bom + ",".join(map(text_field, columns)) + "\n"
    yield from rows(["", *[","] * (len(columns) - 1), "\n"], columns.values())


def beyond_ascii(instance: Instance) -> str | None:
    """A text of the table that Excel shows rightly only after a byte order mark."""
    others = instance.others
    texts = chain(names(instance) or (), others, chain.from_iterable(others.values()))
    return next(filterfalse(str.isascii, texts), None)


def text_field(text: str) -> str:
    """Users' text as a CSV field. What a spreadsheet would evaluate gets a leading apostrophe."""
    if text.isalnum() or not text:
        return text
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def without_guard(cell: str) -> str:
    """The text of a field that :func:`text_field` wrote."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
