"""Where the result of ``solve`` goes: checked before the search, and written after it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cyclepack.cli.console import ClosedPipe, emit, notify
from cyclepack.cli.interrupts import Interrupts
from cyclepack.cli.progress import busy
from cyclepack.cli.summary import summary
from cyclepack.formats.atomic import check_outputs
from cyclepack.formats.write import WRITERS, check_format
from cyclepack.formats.writers.record import json_text
from cyclepack.model import InputError, Instance
from cyclepack.plot.saving import PICTURES
from cyclepack.result import Result

# Rough costs of writing, in seconds a vertex, and of importing Matplotlib.
_RESULT_COST, _PICTURE_COST, _PICTURE_START = 1.5e-6, 1e-5, 1.0
_LONG_DECIMALS_COST = 4e-6
_FILE_COSTS = {".json": 1e-6, ".csv": 1.5e-6, ".geojson": 2e-6, ".gr": 2e-6}


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    files: list[str]
    pictures: list[str]

    def check_paths(self, source: str) -> None:
        check_outputs(source, (self.files, WRITERS), (self.pictures, PICTURES))

    def check_formats(self, instance: Instance) -> None:
        for path in self.files:
            notify(check_format(instance, path))

    def expected_seconds(self, instance: Instance) -> float:
        cost = _RESULT_COST + sum(_FILE_COSTS[_suffix(path)] for path in self.files)
        if instance.written is not None and ".csv" in map(_suffix, self.files):
            cost += _LONG_DECIMALS_COST
        start = _PICTURE_START if self.pictures else 0
        return start + instance.vertex_count * (cost + _PICTURE_COST * len(self.pictures))

    def deliver(self, result: Result, interrupts: Interrupts) -> None:
        """Try every output, whichever fails, and then raise the first failure."""
        graphs = [path for path in self.files if _suffix(path) == ".gr"]
        failures: list[Exception] = []

        def save_unless_interrupted(path: str) -> None:
            save, phase = (result.save, "writing") if path in graphs else (result.plot, "drawing")
            with busy(phase):
                finished = interrupts.attempt(partial(save, path))
            if not finished:
                notify([f"stopped by Ctrl-C before {path} was written"])

        def show() -> None:
            for piece in json_text(result) if self.as_json else [summary(result) + "\n"]:
                emit(piece, end="")

        steps: list[Callable[[], None]] = [
            *(partial(result.save, path) for path in self.files if path not in graphs),
            show,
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
