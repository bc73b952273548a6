"""Where the result of ``solve`` goes: checked before the search, and written after it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cyclepack.cli.console import ClosedPipe, emit, notify
from cyclepack.cli.flags import Bundle, Flag, Member
from cyclepack.cli.interrupts import Interrupts
from cyclepack.cli.progress import busy
from cyclepack.cli.summary import summary
from cyclepack.io.atomic import check_outputs
from cyclepack.io.write import FORMATS, check_format, write
from cyclepack.io.writers.record import json_text
from cyclepack.model import InputError, Instance
from cyclepack.model.quoting import shown
from cyclepack.plot.outputs import PLOTS, check_plots, prepare_drawing, save_plot
from cyclepack.plot.streets import Streets
from cyclepack.result import Result

_CERTIFICATES = (".json", ".gz")

PLOT_FLAG = Flag("FILE", "Draw to .png, .svg or .pdf, or write a map to .html; repeatable.")
STREETS_FLAGS: Bundle = {
    keyword: Member(Flag(value, text, "behind the .html map"))
    for keyword, value, text in (
        ("streets", None, "OpenStreetMap, if the page is served. It learns where the sites are."),
        ("tiles", "ADDRESS", "Other tiles: an address with {z}, {x} and {y}."),
        ("tiles_credit", "TEXT", "The credit that their maker asks for."),
    )
}

# Rough costs of writing, in seconds a vertex: of the file, and of each other column of the input.
_RESULT_COST, _LONG_DECIMALS_COST, _PROOF_COST = 1.5e-6, 4e-6, 1.5e-6
_FILE_COSTS = {
    ".json": (1.5e-6, 0),
    ".csv": (4e-6, 5e-7),
    ".xlsx": (8e-5, 6e-6),
    ".gpkg": (2e-5, 2e-6),
    ".geojson": (5e-6, 1.5e-6),
    ".gr": (2e-6, 0),
}
_IMPORT_SECONDS = {".xlsx": 0.1, ".gpkg": 0.5}

# And in bytes a vertex.
_RESULT_BYTES, _TEXT_BYTES = 100, 100
_TABLE_BYTES = {".csv": 80, ".geojson": 80, ".xlsx": 200, ".gpkg": 400}
_GDAL_BYTES = 100 * 10**6


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    files: list[str]
    pictures: list[str]
    streets: Streets | None
    certificates: list[str]
    bom: bool

    @property
    def repeat_columns(self) -> bool:
        """Whether one of them shows the input's other columns."""
        return bool({*_TABLE_BYTES, ".html"} & set(map(_suffix, self.files + self.pictures)))

    def check_paths(self, sources: list[str]) -> None:
        check_outputs(
            sources,
            (self.files, FORMATS),
            (self.pictures, PLOTS),
            (self.certificates, _CERTIFICATES),
        )
        check_plots(self.pictures, self.streets)
        if self.bom and ".csv" not in map(_suffix, self.files):
            raise InputError("--bom goes with an output whose name ends in .csv")

    def check_formats(self, instance: Instance) -> None:
        check_plots(self.pictures, self.streets, instance)
        for path in self.files:
            notify(check_format(instance, path))

    def prepare(self, instance: Instance) -> float:
        """Return the seconds that they are likely to take after the search."""
        suffixes = [*map(_suffix, self.files)]
        cost = _RESULT_COST + _PROOF_COST * len(self.certificates)
        for own, of_a_column in map(_FILE_COSTS.__getitem__, suffixes):
            cost += own + of_a_column * len(instance.others)
        if instance.written is not None and ".csv" in suffixes:
            cost += _LONG_DECIMALS_COST
        imports = sum(_IMPORT_SECONDS.get(suffix, 0) for suffix in set(suffixes))
        return imports + instance.vertex_count * cost + prepare_drawing(instance, self.pictures)

    def expected_memory(self, instance: Instance) -> int:
        each = _RESULT_BYTES
        if tables := [
            _TABLE_BYTES[kind] for kind in map(_suffix, self.files) if kind in _TABLE_BYTES
        ]:
            each += max(tables) + _TEXT_BYTES * (instance.ids is not None or bool(instance.others))
        return instance.vertex_count * each + _GDAL_BYTES * (".gpkg" in map(_suffix, self.files))

    def deliver(self, result: Result, interrupts: Interrupts) -> None:
        """Try every output, whichever fails, and then raise the first failure."""
        graphs = [path for path in self.files if _suffix(path) == ".gr"]
        failures: list[Exception] = []

        def prove(path: str) -> None:
            from cyclepack.io.certificate_file import write_certificate

            if result.certificate is None:
                raise InputError(f"cannot write {shown(path, 200)}: this run has kept no proof")
            write_certificate(result.certificate, path)

        def save(path: str) -> None:
            with busy("writing"):
                notices = write(result, path, self.bom or None)
            notify(notices)

        def draw(path: str) -> None:
            notify(save_plot(result, path, self.streets))

        def save_unless_interrupted(path: str) -> None:
            task, phase = (result.save, "writing") if path in graphs else (draw, "drawing")
            with busy(phase):
                finished = interrupts.attempt(partial(task, path))
            if not finished:
                notify([f"interrupted before {path} was written"])

        def show() -> None:
            for piece in json_text(result) if self.as_json else [summary(result) + "\n"]:
                emit(piece, end="")

        steps: list[Callable[[], None]] = [
            *(partial(save, path) for path in self.files if path not in graphs),
            show,
            *(partial(prove, path) for path in self.certificates),
            *(partial(save_unless_interrupted, path) for path in graphs + self.pictures),
        ]
        for step in steps:
            try:
                step()
            except (InputError, ClosedPipe) as failure:
                failures.append(failure)
        if failures:
            raise min(failures, key=lambda failure: isinstance(failure, ClosedPipe))


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()
