"""What the caller of ``read`` asked for."""

from __future__ import annotations

from dataclasses import dataclass, fields

from cyclepack.io.readers.rule import Rule
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

FIGURES = {"weight": "weights", "demand": "demands", "gateway": "gateways", "require": "required"}
"""What a column can say of each site beside its place, and the field of ``Instance`` for it."""
SITE_COLUMNS = ("x", "y", "lon", "lat", "size", "id", *FIGURES)
LINK_COLUMNS = ("from", "to", "cost")


def named_part(names: list[str], asked: str, what: str) -> str:
    """The sheet or layer that ``--sheet`` gives, by its name or its number."""
    by_name = {name.casefold(): name for name in names}
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if found := by_name.get(asked.casefold()) or by_number.get(asked):
        return found
    raise InputError(
        f"--sheet {quoted(asked)}: no such {what}; there are {listed(map(quoted, names))}"
    )


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    rule: Rule
    x_column: str | None = None
    y_column: str | None = None
    lon_column: str | None = None
    lat_column: str | None = None
    size_column: str | None = None
    weight_column: str | None = None
    id_column: str | None = None
    demand_column: str | None = None
    gateway_column: str | None = None
    require_column: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    cost_column: str | None = None
    gateways: tuple[str, ...] = ()
    """The ids that a flag lists. These sites need no demand and no weight."""
    skip_bad_rows: bool | None = False
    """None where no flag can have them skipped."""
    input_format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.named("x", "y") and self.named("lon", "lat"):
            raise InputError(
                "give either --x-column and --y-column, or --lat-column and --lon-column"
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {quoted(self.decimal)}")

    def column(self, kind: str) -> str | None:
        name: str | None = getattr(self, f"{kind}_column")
        return name

    def named(self, *kinds: str) -> list[str]:
        return [name for kind in kinds if (name := self.column(kind)) is not None]

    @property
    def coordinate_names(self) -> list[str]:
        return self.named("x", "y", "lon", "lat")

    def refuse_columns(self, what: str, *kinds: str, advice: str = "") -> None:
        for kind in filter(self.named, kinds):
            raise InputError(f"{what} has no columns to choose: leave out --{kind}-column{advice}")

    def keywords(self) -> dict[str, str | bool]:
        """The keywords of ``read`` that differ from their defaults, fit for JSON."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        rule = values.pop("rule")
        values = {"radius": rule.typed, **values, "gateways": None}
        values["shape"] = rule.shape if rule.shape != "disk" else None
        values["tolerance"] = rule.typed_tolerance if rule.tolerance else None
        return {keyword: value for keyword, value in values.items() if value}
