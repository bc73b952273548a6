"""``cyclepack sweep``: files times radii into one table."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Annotated

from cyclepack.cli.console import Exit, complain, emit, notify
from cyclepack.cli.flags import OUTPUT, Argument, Flag, Keywords
from cyclepack.cli.inputs import input_flags
from cyclepack.cli.process import INTERRUPTED
from cyclepack.cli.progress import counting
from cyclepack.cli.search import SEARCH_FLAGS
from cyclepack.io.atomic import check_output, same_file
from cyclepack.model import InputError, machine
from cyclepack.model.quoting import counted
from cyclepack.options import MOST_THREADS, Options, marks
from cyclepack.plot.saving import PICTURES
from cyclepack.sweep.inputs import Source, expanded, parse_radii
from cyclepack.sweep.job import Row, Settings
from cyclepack.sweep.report import draw, overview
from cyclepack.sweep.study import Study
from cyclepack.sweep.table import Table, is_table
from cyclepack.sweep.workers import Workers, cluster_workers, local_workers

_WHERE = "where it runs"
_MOST_MESSAGES = 20


def sweep(
    files: Annotated[list[str], Argument("FILE...", "Files of points, or plain graphs.")],
    output: Annotated[str, Flag("TABLE.csv", "The table to write or resume.", names=OUTPUT)],
    reading: Annotated[Keywords, input_flags(without=("radius",))],
    search: Annotated[Keywords, SEARCH_FLAGS],
    radius: Annotated[
        str | None, Flag("R1,R2,...", "Such as 1,1.5,2 or 100m,150m,1km. None for plain graphs.")
    ] = None,
    plot: Annotated[
        str | None, Flag("FILE", "Draw value and bound by radius to .png, .svg or .pdf.")
    ] = None,
    jobs: Annotated[
        int | None, Flag("N", "Rows at a time on this machine. Default: its cores.", _WHERE)
    ] = None,
    scheduler: Annotated[
        str | None, Flag("ADDRESS", "Run on this Dask cluster, which you trust.", _WHERE)
    ] = None,
) -> None:
    """Solve every file at every radius, into one CSV table.

    Rows are saved as they finish, and the same command resumes.

    Example: cyclepack sweep a.csv b.csv --radius 50m,100m -o table.csv
    """
    options = Options(**{"threads": 1, **search}, **marks(reading))
    files, radii = expanded(files), parse_radii(radius, reading)
    if plot is not None and radius is None:
        raise InputError("--plot draws the value by the radius, so it needs --radius")
    workers, at_once = _workers(jobs, scheduler, options.thread_count)
    if is_table(output):
        # On a rerun, the shell puts the table itself among *.csv.
        files = [file for file in files if not same_file(output, file)] or files
    links = Source(reading["links"]) if "links" in reading else None
    inputs = files if links is None else [*files, links.path]
    check_output(output, suffixes=(".csv",), inputs=inputs)
    if plot is not None:
        check_output(plot, suffixes=PICTURES, inputs=[*inputs, output])

    at_once = min(at_once, len(files) * len(radii))
    settings = Settings(options, reading, at_once, links.content() if links else None)
    with closing(Table(output, settings)) as table:
        study = Study(files, radii, settings, table)
        notify(study.resume())
        try:
            if len(study.rows) < study.size:
                with workers as running, _progress(study) as finished:
                    study.run(running, finished)
        except KeyboardInterrupt:
            notify([f"interrupted; {_summary(study, table)}. A rerun resumes"])
            raise Exit(INTERRUPTED) from None
    failed = sum(row["status"] == "error" for row in study.rows)
    if plot is not None and failed < study.size:
        notify(draw(study.rows, options, plot))
    emit("\n".join([*overview(study.rows), _summary(study, table)]))
    if failed:
        raise InputError(f"{counted(failed, 'row')} failed; the column `error` says why")


def _workers(
    jobs: int | None, scheduler: str | None, threads: int
) -> tuple[AbstractContextManager[Workers], int]:
    """Also how many rows run at a time on one machine, as far as that is known."""
    if scheduler is None:
        if jobs is not None and not 1 <= jobs <= MOST_THREADS:
            raise InputError(f"--jobs must be from 1 to {MOST_THREADS}, not {jobs}")
        jobs = jobs or max(machine.cores() // threads, 1)
        return local_workers(jobs), jobs
    if jobs is not None:
        raise InputError(
            "--jobs is for this machine: with --scheduler, each worker thread takes a row"
        )
    # Dask logs a traceback for each broken connection; the sweep says in one line what it costs.
    logging.disable()
    return cluster_workers(scheduler, lambda notice: notify([notice])), 1


def _summary(study: Study, table: Table) -> str:
    statuses = Counter(row["status"] for row in study.rows)
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    held = f"{table.name}: {statuses.total():,} of {counted(study.size, 'row')}"
    return f"{held} ({counts})" if counts else held


@contextmanager
def _progress(study: Study) -> Iterator[Callable[[Row], None]]:
    """A callback for finished rows. It moves the bar on a terminal, and tells each message once."""
    told: set[str] = set()

    def finished(row: Row) -> None:
        advance()
        for text, tell in ((row["error"], complain), (row["notices"], lambda t: notify([t]))):
            message = text if text.startswith(row["input"]) else f"{row['input']}: {text}"
            if text and message not in told and len(told) < _MOST_MESSAGES:
                told.add(message)
                tell(message)
                if len(told) == _MOST_MESSAGES:
                    notify(["any further notices and errors are only in the table"])

    with counting("rows", len(study.rows), study.size) as advance:
        yield finished
