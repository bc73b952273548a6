"""One file at one radius: what is sent to a worker, and the row that comes back."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from cyclepack.model.quoting import shown
from cyclepack.options import USUAL_MEMORY, Options, parse_bytes
from cyclepack.result import Result

COLUMNS = (
    "input",
    "radius",
    "problem",
    "length",
    "method",
    "vertices",
    "edges",
    "value",
    "bound",
    "bound_source",
    "status",
    "stop_reason",
    "k",
    "decision",
    "seconds",
    "notices",
    "error",
    "settings",
    "sha256",
)
LONGEST_TEXT = 2000

Row = dict[str, str]
"""The text of each column, with no line breaks."""


@dataclass(frozen=True)
class Settings:
    """What all rows of a table have in common."""

    options: Options
    reading: dict[str, Any]
    """Keywords for ``read``, but the radius."""

    @property
    def text(self) -> str:
        options = asdict(self.options)
        options["time_limit"] = repr(float(self.options.time_limit)).removesuffix(".0")
        # The default depends on the machine, and a table must resume on any.
        options["memory_limit"] = parse_bytes(self.options.memory_limit or USUAL_MEMORY)
        del options["tidy"], options["certificate"]
        reading = {k: v for k, v in self.reading.items() if (k, v) != ("shape", "disk")}
        given = {k: v for k, v in (options | reading).items() if v is not None}
        return json.dumps(given, sort_keys=True)


@dataclass(frozen=True)
class Content:
    """An input's bytes after any unpacking, and the suffix that may tell their format."""

    data: bytes = field(default=b"", repr=False)
    suffix: str = ""
    digest: str = ""


@dataclass(frozen=True)
class Job:
    """It holds the file's bytes, so a worker needs no disk in common with the client."""

    name: str
    radius: str
    settings: Settings
    content: Content = field(default_factory=Content)

    def solved(self, result: Result) -> Row:
        same_name = {name: getattr(result, name) for name in COLUMNS if hasattr(result, name)}
        notices = "; ".join(result.notices)
        return self._row(same_name | {"seconds": round(result.seconds, 3), "notices": notices})

    def failed(self, cause: str) -> Row:
        return self._row({"status": "error", "error": cause})

    def _row(self, outcome: dict[str, Any]) -> Row:
        options = asdict(self.settings.options)
        cells = options | outcome | {"radius": self.radius, "sha256": self.content.digest}
        row = {c: "" if cells.get(c) is None else shown(cells[c], LONGEST_TEXT) for c in COLUMNS}
        return row | {"input": self.name, "settings": self.settings.text}


def is_final(row: Row) -> bool:
    """Whether a rerun keeps this row. It tries again those that failed or were interrupted."""
    return row["status"] != "error" and row["stop_reason"] != "interrupt"
