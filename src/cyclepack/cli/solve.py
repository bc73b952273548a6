"""``cyclepack solve``."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Annotated, Any

import typer

from cyclepack.api import Options, run
from cyclepack.cli import INTERRUPTED, STARTED
from cyclepack.cli.console import notify
from cyclepack.cli.inputs import InputFile, JsonFlag, Reading, with_input_flags
from cyclepack.cli.interrupts import Interrupts
from cyclepack.cli.outputs import Outputs
from cyclepack.cli.progress import progress_line
from cyclepack.formats.read import read
from cyclepack.result import Progress

_PROBLEM, _SEARCH = "The problem", "The search"


def _option(panel: str | None, value: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=value, help=text, rich_help_panel=panel)


@with_input_flags()
def solve(
    file: InputFile,
    reading: Reading,
    problem: Annotated[
        str,
        _option(
            _PROBLEM,
            "NAME",
            "cycles, odd or length: the most disjoint cycles of any, odd or one length. "
            "degree-deletion: the fewest deletions that leave every degree at most 2.",
        ),
    ] = Options.problem,
    length: Annotated[
        int | None, _option(_PROBLEM, "D", "With --problem length: the vertices of each cycle.")
    ] = None,
    k: Annotated[
        int | None,
        _option(_PROBLEM, "K", "Only decide whether K cycles fit, or K deletions suffice.", "--k"),
    ] = None,
    method: Annotated[
        str, _option(_SEARCH, "auto|paper", "The fastest method, or An and Oh's algorithm.")
    ] = Options.method,
    crossing_limit: Annotated[
        int | None, _option(_SEARCH, "Z", "With --method paper: the z of its crossing filter.")
    ] = None,
    time_limit: Annotated[
        float, _option(_SEARCH, "SECONDS", "Counts from the start, reading included; inf lifts it.")
    ] = Options.time_limit,
    memory_limit: Annotated[str, _option(_SEARCH, "SIZE", "Such as 500MB or 16GB.")] = str(
        Options.memory_limit
    ),
    threads: Annotated[int | None, _option(_SEARCH, "N", "Default: the cores available.")] = None,
    seed: Annotated[
        int, _option(_SEARCH, "N", "The same seed and threads give the same finished run.")
    ] = Options.seed,
    as_json: JsonFlag = False,
    output: Annotated[
        list[str] | None,
        _option(None, "FILE", "Write .json, .csv, .geojson or .gr; repeatable.", "--output", "-o"),
    ] = None,
    plot: Annotated[
        list[str] | None, _option(None, "FILE", "Draw to .png, .svg or .pdf; repeatable.")
    ] = None,
) -> None:
    """Find the most vertex-disjoint cycles, and prove that there are no more.

    At a limit, or on Ctrl-C, the result is the best packing so far, with a proven bound.

    Example: cyclepack solve sites.csv --radius 150m -o rings.geojson --plot rings.png
    """
    options = Options(
        k=k,
        method=method,
        crossing_limit=crossing_limit,
        problem=problem,
        length=length,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
    )
    outputs = Outputs(as_json, output or [], plot or [])
    outputs.check_paths(file)
    instance = read(file, **reading)
    outputs.check_formats(instance)
    notify(instance.notices)

    # Writing counts toward the time limit too, but the search keeps half of what is left.
    left = max(time_limit - (time.monotonic() - STARTED), 0)
    reserve = min(outputs.expected_seconds(instance), left / 2)
    options = replace(options, time_limit=time_limit - reserve)

    with Interrupts() as interrupts:
        with progress_line() as show:

            def watch(progress: Progress) -> None:
                interrupts.relay()
                show(progress)

            result = run(instance, options, started=STARTED, progress=watch)
        notify(notice for notice in result.notices if notice not in instance.notices)
        outputs.deliver(result, interrupts)
    if interrupts.seen:
        raise typer.Exit(INTERRUPTED)
