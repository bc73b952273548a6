"""A whole point in one cell: WKT such as ``POINT (2.35 48.85)``, or a pair ``48.85, 2.35``.

Shapely would round the digits to floats, and planar distances are decided on them as written.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from cyclepack.io.readers.tables.numbers import BadCell

_LONGEST = 400
_WKT_POINT = re.compile(
    r"(?:srid=\d+; *)?(?:multi)?point *(?:zm?|m)? *\((?: *\()? *"
    r"([^\s(),]+) +([^\s(),]+)((?: +[^\s(),]+){0,2}) *\)(?: *\))?",
    re.IGNORECASE,
)
_WKT = re.compile(
    r"(?:srid=\d+; *)?((?:multi)?(?:point|linestring|polygon)|geometrycollection) *"
    r"(?:zm?|m)? *(\(|empty)",
    re.IGNORECASE,
)
_PAIR = re.compile(r"[(\[]? *([+-]?\d+(?:\.\d+)?) *, *([+-]?\d+(?:\.\d+)?) *[)\]]?")


def is_wkt(cell: str) -> bool:
    return _WKT.match(cell.lstrip()[:_LONGEST]) is not None


def is_pair(cell: str) -> bool:
    # The decimal point keeps "1,5" a single number.
    return len(cell) <= _LONGEST and cell.count(".") == 2 and bool(_PAIR.fullmatch(cell.strip()))


def has_height(cell: str) -> bool:
    match = _WKT_POINT.fullmatch(cell.strip()[:_LONGEST])
    return bool(match and match[3])


def split_wkt(cell: str) -> tuple[str, str]:
    cell = cell.strip()
    if len(cell) <= _LONGEST and (match := _WKT_POINT.fullmatch(cell)):
        return match[1], match[2]
    other = _WKT.match(cell[:_LONGEST])
    if not cell or (other and other[2] != "("):
        raise BadCell("is missing")
    raise BadCell("is not a single WKT point")


def split_pair(cell: str) -> tuple[str, str]:
    cell = cell.strip()
    if len(cell) <= _LONGEST and (match := _PAIR.fullmatch(cell)):
        return match[1], match[2]
    raise BadCell("is not a pair of numbers" if cell else "is missing")


def is_point(cell: str) -> bool:
    return is_pair(cell) or _WKT_POINT.fullmatch(cell.strip()[:_LONGEST]) is not None


def splitter(sample: list[str]) -> Callable[[str], tuple[str, str]]:
    return split_pair if any(map(is_pair, sample)) and not any(map(is_wkt, sample)) else split_wkt
