"""One file at one radius: what is sent to a worker, and the row that comes back."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from cyclepack.model.quoting import shown
from cyclepack.options import USUAL_MEMORY, Options, default_memory, parse_bytes
from cyclepack.problems import problem_of
from cyclepack.result import Result

FIRST_COLUMNS = (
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
"""Those of release 1.0. Its tables get the others when they are next resumed."""
COLUMNS = (*FIRST_COLUMNS, "covered", "min_length", "max_length")
PLAN_COLUMNS = (*COLUMNS, "cost", "cost_bound", "cost_status", "required_served", "required_bound")
"""Only a table of ring plans has these."""
LONGEST_TEXT = 2000
_UNSTATED = ("tidy", "certificate", "homed", "requiring")
"""Options that are the same in every sweep, or that follow from its other settings."""

Row = dict[str, str]
"""The text of each column, with no line breaks."""


@dataclass
class Content:
    """An input's bytes after any unpacking, and the suffix that may tell their format."""

    data: bytes = field(default=b"", repr=False)
    suffix: str = ""
    digest: str = ""


@dataclass(frozen=True)
class Settings:
    """What all rows of a table have in common."""

    options: Options
    reading: dict[str, Any]
    """Keywords for ``read``, but the radius."""
    jobs: int = 1
    """How many rows share the memory of a machine."""
    links: Content | None = None
    """The file that ``reading`` names as its links."""

    @property
    def columns(self) -> tuple[str, ...]:
        return COLUMNS if self.options.terms is None else PLAN_COLUMNS

    @property
    def for_this_machine(self) -> Options:
        memory = self.options.memory_limit or default_memory(self.jobs)
        return replace(self.options, memory_limit=memory)

    @property
    def text(self) -> str:
        options = {
            k: v for k, v in asdict(self.options).items() if k not in _UNSTATED and v is not False
        }
        options["time_limit"] = repr(float(self.options.time_limit)).removesuffix(".0")
        # The default depends on the machine, and a table must resume on any.
        options["memory_limit"] = parse_bytes(self.options.memory_limit or USUAL_MEMORY)
        reading = {k: v for k, v in self.reading.items() if (k, v) != ("shape", "disk")}
        if self.links is not None:
            reading["links"] = f"sha256 {self.links.digest[:32]}"
        given = {k: v for k, v in (options | reading).items() if v is not None}
        return json.dumps(given, sort_keys=True)


@dataclass(frozen=True)
class Job:
    """It holds the file's bytes, so a worker needs no disk in common with the client."""

    name: str
    radius: str
    """Empty for a plain graph, or for points with sizes."""
    settings: Settings
    content: Content = field(default_factory=Content)

    def solved(self, result: Result) -> Row:
        same_name = {name: getattr(result, name) for name in PLAN_COLUMNS if hasattr(result, name)}
        covered = sum(map(len, result.cycles)) if problem_of(result).items.rings else None
        seconds, notices = round(result.seconds, 3), "; ".join(result.notices)
        return self._row(same_name | {"seconds": seconds, "notices": notices, "covered": covered})

    def failed(self, cause: str) -> Row:
        return self._row({"status": "error", "error": cause})

    def _row(self, outcome: dict[str, Any]) -> Row:
        least, most = self.settings.options.span
        lengths = {
            "length": least if least == most else None,
            "min_length": least,
            "max_length": most,
        }
        cells = (
            asdict(self.settings.options)
            | lengths
            | outcome
            | {"radius": self.radius, "sha256": self.content.digest}
        )
        row = {
            name: "" if cells.get(name) is None else shown(cells[name], LONGEST_TEXT)
            for name in self.settings.columns
        }
        return row | {"input": self.name, "settings": self.settings.text}


def is_final(row: Row) -> bool:
    """Whether a rerun keeps this row. It tries again those that failed or were interrupted."""
    return row["status"] != "error" and row["stop_reason"] != "interrupt"
