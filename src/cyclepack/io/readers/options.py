"""What the caller of ``read`` asked for."""

from __future__ import annotations

from dataclasses import dataclass, fields

from cyclepack.io.readers.rule import Rule
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted

COLUMN_KINDS = ("x", "y", "lon", "lat", "size", "weight", "id")


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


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
    skip_bad_rows: bool = False
    input_format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.names_plane and self.names_sphere:
            raise InputError(
                "give either --x-column and --y-column, or --lat-column and --lon-column"
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {quoted(self.decimal)}")

    @property
    def names_plane(self) -> bool:
        return self.x_column is not None or self.y_column is not None

    @property
    def names_sphere(self) -> bool:
        return self.lon_column is not None or self.lat_column is not None

    @property
    def coordinate_names(self) -> list[str]:
        names = self.x_column, self.y_column, self.lon_column, self.lat_column
        return [name for name in names if name is not None]

    def refuse_columns(self, kind: str) -> None:
        for keyword in (f"{each}_column" for each in COLUMN_KINDS):
            if getattr(self, keyword) is not None:
                raise InputError(f"{kind} has no columns to choose: leave out {flag(keyword)}")

    def keywords(self) -> dict[str, str | bool]:
        """The keywords of ``read`` that differ from their defaults, fit for JSON."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        rule = values.pop("rule")
        values = {"radius": rule.typed, **values}
        values["shape"] = rule.shape if rule.shape != "disk" else None
        values["tolerance"] = rule.typed_tolerance if rule.tolerance else None
        return {keyword: value for keyword, value in values.items() if value}
