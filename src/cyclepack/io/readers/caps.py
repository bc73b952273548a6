"""Limits on the size of an input. They lie well above real use, and the manual lists them."""

from cyclepack.model.errors import InputError

BYTES = 1_000_000_000
"""Of a file, and of what it unpacks to."""
POINTS = 10_000_000
EDGES = 50_000_000
LINE_LENGTH = 10_000_000
COLUMNS = 20_000
SHEET_CELLS = 50_000_000
JSON_VALUES = 50_000_000
DEPTH = 100
"""Of nesting in JSON, XML and GML."""
ISOLATED = 100_000
"""Isolated vertices in sparse6: they take no room in the file, and much in NetworkX."""
NUMBER_LENGTH = 100
WEIGHT = 2**53 - 1
"""Of a site: up to here, floats hold every whole number."""
LARGEST = 1e100
"""Of a coordinate, size or radius: squares of distances must stay finite."""
SMALLEST = 1e-100
"""Of a radius, or a size other than 0: squares of distances must not vanish."""
STREAMED = 32_000_000
"""JSON of this many bytes is not held in memory. Streaming takes nearly twice the time."""

_SPARE_LINES = 10_000


def check_lines(text: str, limit: int, what: str) -> None:
    """Refuse at once what counting rows would refuse only after a long wait."""
    check(text.count("\n") - _SPARE_LINES, limit, what)


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"over the limit of {limit:,} {what}")
