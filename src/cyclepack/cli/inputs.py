"""The flags that say how to read an input, shared by the commands."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

Reading = dict[str, Any]
"""The keywords for ``read`` that were given as flags."""

InputFile = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="Points (CSV, TSV, Excel, GeoJSON, JSON, TSPLIB, .npy) or a plain graph "
        "(.gr, DIMACS, edge list), gzipped or not; - is standard input.",
    ),
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")]

_JOINING, _READING = "Joining points", "Reading the file"

# keyword: (panel, name of the value or None for a switch, help)
_FLAGS = {
    "radius": (
        _JOINING,
        "R",
        "Join points at most this far apart. Latitude and longitude need a unit: 150m, 4.7km.",
    ),
    "shape": (_JOINING, "disk|square", "With square, distance is max(|dx|, |dy|). Default: disk."),
    "size_column": (
        _JOINING,
        "NAME",
        "In place of --radius: each point's own radius or half side. Shapes that meet are joined.",
    ),
    "tolerance": (_JOINING, "T", "A relative slack on the radius, such as 1e-9. Default: 0."),
    "x_column": (_READING, "NAME", "The column of planar x."),
    "y_column": (_READING, "NAME", "The column of planar y."),
    "lat_column": (_READING, "NAME", "The column of latitudes."),
    "lon_column": (_READING, "NAME", "The column of longitudes."),
    "id_column": (_READING, "NAME", "The column that names the sites."),
    "skip_bad_rows": (_READING, None, "Leave out rows that cannot be read, and count them."),
    "input_format": (_READING, "FORMAT", "The file's format, if it is not recognised."),
    "encoding": (_READING, "NAME", "The text encoding, such as cp1252, if it is not recognised."),
    "sheet": (_READING, "NAME", "The sheet of a workbook."),
    "decimal": (_READING, "MARK", "The decimal mark, . or , where the file leaves it open."),
}

Command = Callable[..., None]


def with_input_flags(*, without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Give a command the input flags, which reach it together as its parameter ``reading``."""
    keywords = [keyword for keyword in _FLAGS if keyword not in without]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_flags(**given: Any) -> None:
            flags = {keyword: given.pop(keyword) for keyword in keywords}
            command(**given, reading={k: v for k, v in flags.items() if v not in (None, False)})

        parameters = []
        for name, own in inspect.signature(command, eval_str=True).parameters.items():
            standing = map(_parameter, keywords) if name == "reading" else [own]
            parameters += [one.replace(kind=one.KEYWORD_ONLY) for one in standing]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {one.name: one.annotation for one in parameters}
        return with_flags

    return decorate


def _parameter(keyword: str) -> inspect.Parameter:
    panel, value, text = _FLAGS[keyword]
    flag = "--" + keyword.replace("_", "-")
    option = typer.Option(flag, metavar=value, help=text, rich_help_panel=panel)
    return inspect.Parameter(
        keyword,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if value else False,
        annotation=Annotated[str | None if value else bool, option],
    )
