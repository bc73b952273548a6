"""The rule that joins points: a radius with or without a unit, or sizes; a shape; a tolerance."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from cyclepack.io.readers import caps
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Metric, Shape
from cyclepack.model.quoting import quoted, shown

Amount = str | float | Decimal | Fraction

_UNITS = {
    "m meter meters metre metres": Fraction(1),
    "km kilometer kilometers kilometre kilometres": Fraction(1000),
    "cm": Fraction(1, 100),
    "ft foot feet": Fraction("0.3048"),
    "yd yard yards": Fraction("0.9144"),
    "mi mile miles": Fraction("1609.344"),
    "nmi": Fraction(1852),
}
METRES = {name: metres for names, metres in _UNITS.items() for name in names.split()}

_AMOUNT = re.compile(
    r"([+-]?(?:\d+/0*[1-9]\d*|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?))\s*([a-z]*)", re.ASCII
)


@dataclass(frozen=True)
class Rule:
    radius: Fraction | None
    """In metres if ``has_unit``."""
    has_unit: bool
    typed: str
    sized: bool
    shape: Shape
    tolerance: Fraction
    typed_tolerance: str
    linked: bool
    """Links are listed apart, so points need no radius, and sites no points."""

    @classmethod
    def parse(
        cls, radius: Amount | None, sized: bool, shape: str, tolerance: Amount, linked: bool = False
    ) -> Rule:
        if shape not in ("disk", "square"):
            raise InputError(f"--shape must be disk or square, not {quoted(shape)}")
        if sized and radius is not None:
            raise InputError("--size-column takes the place of --radius: give only one of them")
        slack, unit = _amount(tolerance, "--tolerance", "1e-9")
        if unit or not 0 <= slack <= 1:
            raise InputError(
                f"--tolerance is a share of the radius, from 0 to 1, not {quoted(tolerance)}"
            )
        length, has_unit = (None, False) if radius is None else measured(radius, "--radius")
        typed = "" if radius is None else str(radius).strip()
        kind: Shape = "disk" if shape == "disk" else "square"
        return cls(length, has_unit, typed, sized, kind, slack, str(tolerance).strip(), linked)

    @property
    def given(self) -> bool:
        return self.radius is not None or self.sized

    def check(self, metric: Metric) -> None:
        """Refuse a rule that means nothing for this kind of input."""
        if metric == "graph":
            if self.given or self.shape != "disk" or self.tolerance:
                raise InputError(
                    "this is a plain graph, which lists its own edges: "
                    "leave out --radius, --size-column, --shape and --tolerance"
                )
        elif not self.given and not self.linked:
            example = "with a unit, such as 150m" if metric == "sphere" else "in their own units"
            raise InputError(f"points need a radius: give --radius, {example}")
        elif metric == "sphere" and self.radius is not None and not self.has_unit:
            bare = shown(self.typed)
            raise InputError(
                "the points are latitudes and longitudes, so the radius needs a unit: "
                f"--radius {bare}m or --radius {bare}km"
            )
        elif metric != "sphere" and self.has_unit:
            raise InputError(
                "the coordinates are planar and their unit is unknown: "
                f"give --radius as a bare number in that unit, not {quoted(self.typed)}"
            )
        elif metric != "plane" and self.shape == "square":
            kind = "latitude and longitude" if metric == "sphere" else "ATT distances"
            raise InputError(f"--shape square needs plain x and y, not {kind}")


def measured(text: Amount, flag: str) -> tuple[Fraction, bool]:
    """A length, in metres if it has a unit, and whether it has one."""
    length, unit = _amount(text, flag, "2.5, 150m or 4.7km")
    if unit and unit not in METRES:
        raise InputError(
            f"{flag} has the unknown unit {quoted(unit)}: use m, km, cm, ft, yd, mi or nmi"
        )
    if length <= 0:
        raise InputError(f"{flag} must be positive, not {quoted(text)}")
    if not caps.SMALLEST <= length <= caps.LARGEST:
        raise InputError(f"{flag} must lie between {caps.SMALLEST} and {caps.LARGEST}")
    return length * METRES.get(unit, 1), bool(unit)


def _amount(value: Amount, flag: str, example: str) -> tuple[Fraction, str]:
    """The exact number and the unit after it. A float counts as its shortest decimal."""
    text = str(value).strip().lower()
    match = _AMOUNT.fullmatch(text) if len(text) <= caps.NUMBER_LENGTH else None
    if match is None:
        hint = ", with a decimal point" if "," in text else ""
        raise InputError(
            f"{flag} must be a finite number such as {example}{hint}, not {quoted(value)}"
        )
    return Fraction(match[1]), match[2]


NO_RULE = Rule.parse(None, False, "disk", 0, linked=True)
"""For a table that goes with the main input."""
