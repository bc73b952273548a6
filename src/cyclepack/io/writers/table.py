"""A CSV table with a row for each site, in the order of the input."""

import re
from collections.abc import Iterator

from cyclepack.io.writers.rows import packed, rows
from cyclepack.io.writers.sites import each_site_column
from cyclepack.model.answer import Answer

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# A spreadsheet may split at semicolons or tabs too, and would then see a formula after them.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(result: Answer) -> Iterator[str]:
    columns = {name: packed(column, text_field) for name, column in each_site_column(result)}
    yield ",".join(map(text_field, columns)) + "\n"
    yield from rows(["", *[","] * (len(columns) - 1), "\n"], columns.values())


def text_field(text: str) -> str:
    """Users' text as a CSV field. What a spreadsheet would evaluate gets a leading apostrophe."""
    if text.isalnum() or not text:
        return text
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
