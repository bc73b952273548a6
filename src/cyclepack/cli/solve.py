"""``cyclepack solve``."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Annotated

from cyclepack.api import Options, run
from cyclepack.cli import process
from cyclepack.cli.console import Exit, notify
from cyclepack.cli.flags import OUTPUT, Flag, JsonFlag, Keywords
from cyclepack.cli.inputs import InputFile, input_flags, read_input
from cyclepack.cli.interrupts import Interrupts
from cyclepack.cli.outputs import Outputs
from cyclepack.cli.progress import progress_line
from cyclepack.cli.search import SEARCH_FLAGS
from cyclepack.model.answer import Progress

_LEAST_SEARCH = 0.3  # Seconds: enough for a first packing of all but large inputs.


def solve(
    file: InputFile,
    reading: Annotated[Keywords, input_flags()],
    search: Annotated[Keywords, SEARCH_FLAGS],
    as_json: JsonFlag = False,
    output: Annotated[
        list[str] | None,
        Flag("FILE", "Write .json, .csv, .geojson or .gr; repeatable.", names=OUTPUT),
    ] = None,
    plot: Annotated[
        list[str] | None, Flag("FILE", "Draw to .png, .svg or .pdf; repeatable.")
    ] = None,
) -> None:
    """Find the most vertex-disjoint cycles, and prove that there are no more.

    At a limit, or on Ctrl-C, the result is the best packing so far, with a proven bound.

    Example: cyclepack solve sites.csv --radius 150m -o rings.csv --plot map.png
    """
    started = process.started or time.monotonic()
    options = Options(**search)
    outputs = Outputs(as_json, output or [], plot or [])
    outputs.check_paths(file)
    instance = read_input(file, reading)
    outputs.check_formats(instance)
    spent, writing = time.monotonic() - started, outputs.expected_seconds(instance)
    options = replace(options, time_limit=_end_of_search(options.time_limit, spent, writing))

    with Interrupts() as interrupts:
        with progress_line() as show:

            def watch(progress: Progress) -> None:
                interrupts.relay()
                show(progress)

            result = run(instance, options, started=started, progress=watch)
        notify(notice for notice in result.notices if notice not in instance.notices)
        outputs.deliver(result, interrupts)
    if interrupts.seen:
        raise Exit(process.INTERRUPTED)


def _end_of_search(limit: float, spent: float, writing: float) -> float:
    """Writing counts toward the limit too, but the search keeps half of what is left.

    Reading is never cut short, since a part of the input would be some other graph.
    """
    if spent >= limit:
        late = f"starting and reading took {spent:.2f} s, which is past --time-limit {limit:g}"
        notify([f"{late}; the search gets only {_LEAST_SEARCH} s"])
    left = max(limit - spent, 0)
    return spent + max(left - min(writing, left / 2), _LEAST_SEARCH)
