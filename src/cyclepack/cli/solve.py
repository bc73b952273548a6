"""``cyclepack solve``."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Annotated

from cyclepack.api import Options, blocking, run, starting
from cyclepack.cli import process
from cyclepack.cli.console import Exit, notify
from cyclepack.cli.flags import OUTPUT, Flag, JsonFlag, Keywords
from cyclepack.cli.inputs import InputFile, input_flags, read_input
from cyclepack.cli.interrupts import Interrupts
from cyclepack.cli.outputs import PLOT_FLAG, STREETS_FLAGS, Outputs
from cyclepack.cli.progress import progress_line
from cyclepack.cli.search import SEARCH_FLAGS
from cyclepack.engine import Limits
from cyclepack.io.readers.allowance import allowed
from cyclepack.model import InputError
from cyclepack.model.answer import Progress
from cyclepack.options import marks
from cyclepack.plot.streets import streets_of

_PLAN = "the plan"
_LEAST_SEARCH = 0.3  # Seconds: enough for a first packing of all but large inputs.


def solve(
    file: InputFile,
    reading: Annotated[Keywords, input_flags()],
    search: Annotated[Keywords, SEARCH_FLAGS],
    background: Annotated[Keywords, STREETS_FLAGS],
    as_json: JsonFlag = False,
    output: Annotated[
        list[str] | None,
        Flag("FILE", "Write .json, .csv, .xlsx, .gpkg, .geojson or .gr; repeatable.", names=OUTPUT),
    ] = None,
    plot: Annotated[list[str] | None, PLOT_FLAG] = None,
    bom: Annotated[
        bool, Flag(None, "Begin a .csv with the mark by which Excel knows UTF-8.")
    ] = False,
    certificate: Annotated[
        str | None, Flag("FILE", "Write the proof of the bound, for verify: .json or .json.gz.")
    ] = None,
    blocked: Annotated[
        str | None,
        Flag("FILE", "Pairs of sites that are not joined. Default: those of --start.", _PLAN),
    ] = None,
    start: Annotated[
        str | None,
        Flag("PLAN", "Revise a JSON result or its table of sites, changing few rings.", _PLAN),
    ] = None,
    lock: Annotated[
        str | None, Flag("3,7", "The rings of --start that must stay as they are.", _PLAN)
    ] = None,
    no_tidy: Annotated[bool, Flag(None, "Do not look for rings of less distance.", _PLAN)] = False,
) -> None:
    """Find the most vertex-disjoint cycles, or plan rings, and prove that none are better.

    At a limit, or on Ctrl-C, the result is the best packing so far, with a proven bound.

    Example: cyclepack solve sites.csv --radius 150m -o rings.csv --plot map.png

    A ring plan: cyclepack solve masts.csv --radius 5km --gateways West,East -o plan.gpkg
    """
    started = process.started or time.monotonic()
    options = Options(
        **search, **marks(reading), tidy=not no_tidy, certificate=certificate is not None
    )
    proofs = [] if certificate is None else [certificate]
    outputs = Outputs(as_json, output or [], plot or [], streets_of(**background), proofs, bom)
    inputs = [path for path in (file, reading.get("links"), blocked) if path is not None]
    if [*inputs, start].count("-") > 1:
        raise InputError("only one of FILE, --links, --blocked and --start can be standard input")
    # The result of --start is read first, so a new one may take its place.
    outputs.check_paths(inputs)
    memory = options.memory_bytes
    with allowed(memory):
        earlier = starting(start, lock, blocked, options)
    instance = read_input(file, reading, memory=memory, others=outputs.repeat_columns)
    told = instance.notices
    with allowed(memory):
        instance = blocking(instance, blocked)
    outputs.check_formats(instance)
    if not Limits(memory=memory).fits(outputs.expected_memory(instance)):
        raise InputError(options.no_room)
    writing = outputs.prepare(instance)
    spent = time.monotonic() - started
    options = replace(options, time_limit=_end_of_search(options.time_limit, spent, writing))

    with Interrupts() as interrupts:
        with progress_line() as show:

            def watch(progress: Progress) -> None:
                interrupts.relay()
                show(progress)

            result = run(instance, options, earlier, started=started, progress=watch)
        if options.no_room in result.notices:
            raise InputError(options.no_room)
        notify(notice for notice in result.notices if notice not in told)
        with allowed(memory):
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
