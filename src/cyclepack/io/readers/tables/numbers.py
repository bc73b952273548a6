"""Numbers as people write them, turned into plain decimal text with no digit lost."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cyclepack.io.readers import caps
from cyclepack.io.readers.rule import METRES


class BadCell(ValueError):
    """The message goes on from the cell's text, as in "'abc' is not a number"."""


WHOLE = re.compile(r"(\d{1,18})(?:\.0*)?", re.ASCII)
"""pandas writes 2 as 2.0 in a column that has a gap."""
_OTHER = {".": ",", ",": "."}
_BARE = re.compile(r"[+-]?[1-9]\d{0,2}")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|∞)")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_THOUSANDS = re.compile(r"([+-]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_LONG_EXPONENT = re.compile(r"[eE][+-]?\d{3}")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsew]?) *([+-]?) *{_PART}(?:(?: *[°º:d] *| +){_PART}(?:(?: *[':] *| +){_PART})?)?"
    r""" *(?:[°º"]|''?)? *([nsew]?)"""
)
_LENGTH = re.compile(r"(.*\d) ?([a-z]+)")
# Typographic minus signs, spaces and primes.
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\u2032\u2033\u201d", "--   ''\"\"")
# Full-width forms, and marks of no width.
_LOOKALIKES |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LOOKALIKES |= dict.fromkeys((0x200B, 0x200E, 0x200F, 0xFEFF), ord(" "))
_NUMBER_LIKE = re.compile(
    r"""[+-]?(?:[.,]?\d[\d.,']*(?: \d{3}[\d.,]*)*(?<![,'])(?:e[+-]?\d+)?|nan|inf|infinity)"""
    r"""|[nsew]? ?-?\d[\d.,]* ?[°º][\d.,'" ]*[nsew]?|\d+[.,]\d+ ?[nsew]"""
)


def _tidy(cell: str) -> str:
    cell = cell if cell.isascii() else cell.translate(_LOOKALIKES)
    return cell.strip().lower()


def looks_numeric(cell: str) -> bool:
    """A lenient test, for telling data from headers: ``nan`` and ``1.234,5`` pass."""
    return len(cell) <= caps.NUMBER_LENGTH and _NUMBER_LIKE.fullmatch(_tidy(cell)) is not None


def is_fraction(cell: str) -> bool:
    """Whether it is a measurement, and so hardly a name."""
    return looks_numeric(cell) and not WHOLE.fullmatch(cell.lstrip("+-"))


def counts_rows(cells: Iterable[str]) -> bool:
    matches = [WHOLE.fullmatch(cell.strip()) for cell in cells]
    values = [int(match[1]) if match else -1 for match in matches]
    return values in ([*range(len(values))], [*range(1, len(values) + 1)]) and bool(values)


@dataclass(frozen=True)
class Notation:
    """A file's decimal mark, and whether the other mark is known to part thousands."""

    mark: str = "."
    grouped: bool = False

    @classmethod
    def shown_by(cls, cells: Iterable[str], angles: Iterable[str] = ()) -> Notation | None:
        """Judge by the cells that can be read in one way only. Angles have no thousands."""
        votes = Counter(mark for cell in angles for mark in ".," if mark in cell)
        grouped = False
        for cell in map(_tidy, filter(looks_numeric, cells)):
            if _MAYBE_THOUSANDS.fullmatch(cell):
                continue
            if (match := _THOUSANDS.fullmatch(cell)) and match[2] in ".,":
                votes[_OTHER[match[2]]] += 1
                grouped = True
            else:
                votes.update(mark for mark in ".," if mark in cell)
        return cls(votes.most_common(1)[0][0], grouped) if votes else None

    def for_column(self, cells: list[str]) -> Notation:
        """A program pads all numbers or none, so ``2.000`` beside ``500`` casts doubt on a mark.
        The other mark, not known to be the file's, then has such cells refused."""
        if own := Notation.shown_by(cells):
            return self if own.mark == self.mark and self.grouped else own
        tidy = [*map(_tidy, cells)]
        padded = (cell for cell in tidy if self.mark in cell and cell.endswith("0"))
        is_mixed = any(map(_MAYBE_THOUSANDS.fullmatch, padded)) and any(map(_BARE.fullmatch, tidy))
        return Notation(_OTHER[self.mark]) if is_mixed else self

    def thousands(self, cells: Iterable[str]) -> list[str]:
        """The cells that this notation alone makes a thousand times as large."""
        doubtful = (cell for cell in map(_tidy, cells) if _MAYBE_THOUSANDS.fullmatch(cell))
        return [cell for cell in doubtful if self.grouped and self.mark not in cell]

    def plain_column(self, cells: Sequence[str]) -> Sequence[str] | None:
        """The cells ready for ``float``, or None if any may need a closer look."""
        joined = "".join(cells)
        # float() alone would let 1_000 and the digits of other scripts pass.
        if not joined.isascii() or _OTHER[self.mark] in joined or "_" in joined:
            return None
        if ("e" in joined or "E" in joined) and _LONG_EXPONENT.search(joined):
            return None
        return cells if self.mark == "." else [cell.replace(",", ".") for cell in cells]

    def number(self, cell: str) -> str:
        text = _checked(cell)
        match = _THOUSANDS.fullmatch(text)
        if match is None or (match[2] == self.mark and _MAYBE_THOUSANDS.fullmatch(text)):
            return _plain(text.replace(",", "."))
        whole = match[1].replace(match[2], "")
        if match[2] == self.mark:
            raise BadCell(f"does not fit the decimal mark '{self.mark}'; --decimal sets it")
        if not self.grouped and _MAYBE_THOUSANDS.fullmatch(text):
            raise BadCell(
                f"may be {whole} or {text.replace(',', '.')}; "
                "name the decimal mark with --decimal . or --decimal ,"
            )
        return _plain(f"{whole}.{match[4]}" if match[4] else whole)

    def metres(self, cell: str, unit: str) -> str:
        """A length in its own unit, as in ``1.5km``, or else in the given one."""
        if (match := _LENGTH.fullmatch(_checked(cell))) and match[2] in METRES:
            cell, unit = match.groups()
        scale = METRES[unit]
        return str(Decimal(self.number(cell)) * scale.numerator / scale.denominator)


def degrees(cell: str, hemispheres: str) -> str:
    """An angle such as ``48,85``, ``48.85N`` or ``48°51'24"N``; ``hemispheres`` is ns or ew."""
    text = _checked(cell)
    match = _ANGLE.fullmatch(text)
    if match is None:
        return _plain(text.replace(",", "."))
    before, sign, *given, after = match.groups()
    parts = [part.replace(",", ".") for part in given if part]
    letter = before + after
    if len(letter) > 1 or (letter and sign) or any("." in part for part in parts[:-1]):
        raise BadCell("is not an angle")
    if letter not in hemispheres:
        raise BadCell(f"must end in {' or '.join(hemispheres.upper())}")
    if any(float(part) > 60 for part in parts[1:]):
        raise BadCell("has more than 60 minutes or seconds")
    angle = sum(float(part) / 60**place for place, part in enumerate(parts))
    return repr(-angle if sign == "-" or letter == hemispheres[1] else angle)


def _checked(cell: str) -> str:
    text = _tidy(cell)
    if not text:
        raise BadCell("is missing")
    if len(text) > caps.NUMBER_LENGTH:
        raise BadCell(f"is over the limit of {caps.NUMBER_LENGTH} characters in a number")
    return text


def _plain(text: str) -> str:
    if _PLAIN.fullmatch(text) is None:
        raise BadCell("is not finite" if _NOT_FINITE.fullmatch(text) else "is not a number")
    value = float(text)
    if abs(value) > caps.LARGEST:
        raise BadCell(f"is beyond the limit of {caps.LARGEST}")
    if value != 0:
        return text
    if text.partition("e")[0].strip("+-.0"):
        raise BadCell("is too close to 0 to be told from it")
    return "0"
