"""Reading an input, and the flags that say how, shared by the commands."""

from __future__ import annotations

from contextlib import nullcontext
from typing import Annotated

from cyclepack.cli.console import notify
from cyclepack.cli.flags import Argument, Bundle, Flag, Keywords, Member
from cyclepack.cli.progress import busy
from cyclepack.io.read import read
from cyclepack.io.readers.allowance import allowed
from cyclepack.model.instance import Instance

InputFile = Annotated[
    str,
    Argument(
        "FILE",
        "Points (CSV, a workbook, GeoJSON, a shapefile, KML, TSPLIB...) or a plain graph "
        "(an edge list, .gr, .mtx, GraphML...), gzipped or not; - is standard input.",
    ),
]

_JOINING, _READING, _LINKS = "joining points", "reading the file", "links, gateways and demands"

# keyword: (section, name of the value or None for a switch, help)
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
    "x_column": (_READING, "NAME", "The column of planar x. A column may also go by its number."),
    "y_column": (_READING, "NAME", "The column of planar y."),
    "lat_column": (_READING, "NAME", "The column of latitudes."),
    "lon_column": (_READING, "NAME", "The column of longitudes."),
    "id_column": (_READING, "NAME", "The column that names the sites."),
    "weight_column": (_READING, "NAME", "What each site counts in a cover or with gateways."),
    "links": (
        _LINKS,
        "FILE",
        "The pairs that can be joined, with perhaps a cost. A radius then drops the longer ones.",
    ),
    "from_column": (_LINKS, "NAME", "One end of a link or an edge, where the names do not tell."),
    "to_column": (_LINKS, "NAME", "The other end."),
    "cost_column": (_LINKS, "NAME", "A link's cost. Default: the column cost, else its distance."),
    "gateways": (_LINKS, "A,B", "The sites that may lie on many rings. Each ring needs one."),
    "gateway_column": (_LINKS, "NAME", "The column that marks them, by 1, yes, true or x."),
    "demand_column": (_LINKS, "NAME", "What each site adds to its ring's load, for --capacity."),
    "require_column": (_LINKS, "NAME", "The column that marks the sites to be served first."),
    "skip_bad_rows": (_READING, None, "Leave out rows that cannot be read, and count them."),
    "input_format": (
        _READING,
        "FORMAT",
        "If it is not recognised: csv, json, tsplib, dimacs, edges, metis, mtx and so on.",
    ),
    "encoding": (_READING, "NAME", "The text encoding, such as cp1252, if it is not recognised."),
    "sheet": (_READING, "NAME", "The sheet of a workbook, or the layer of a GeoPackage."),
    "decimal": (_READING, "MARK", "The decimal mark, . or , where the file leaves it open."),
}


def read_input(
    file: str, keywords: Keywords, *, memory: int | None = None, others: bool = False
) -> Instance:
    """Read with a clock on the terminal, and tell what was assumed.

    ``memory`` and ``others`` are those of :func:`allowed`.
    """
    try:
        # Standard input may be the keyboard, and the clock would write over what is typed.
        with nullcontext() if file == "-" else busy("reading"), allowed(memory, others):
            instance = read(file, **keywords)
    except KeyboardInterrupt:
        notify(["interrupted while reading, so there is no result"])
        raise
    notify(instance.notices)
    return instance


PLAN_KEYWORDS = tuple(keyword for keyword, (section, _, _) in _FLAGS.items() if section == _LINKS)


def input_flags(*, without: tuple[str, ...] = ()) -> Bundle:
    """The keywords of ``read``, as flags."""
    return {
        keyword: Member(Flag(value, text, section))
        for keyword, (section, value, text) in _FLAGS.items()
        if keyword not in without
    }
