"""``cyclepack plot``."""

from __future__ import annotations

from typing import Annotated

from cyclepack.cli.console import emit, notify
from cyclepack.cli.flags import Argument, Keywords
from cyclepack.cli.inputs import InputFile
from cyclepack.cli.outputs import PLOT_FLAG, STREETS_FLAGS
from cyclepack.cli.progress import busy
from cyclepack.io.atomic import check_outputs
from cyclepack.io.loading import answer_fields
from cyclepack.io.result_file import read_with_result
from cyclepack.model import InputError
from cyclepack.model.quoting import shown
from cyclepack.plot.outputs import PLOTS, check_plots, save_plot
from cyclepack.plot.streets import streets_of
from cyclepack.result import Result


def plot(
    file: InputFile,
    result: Annotated[
        str, Argument("RESULT.json", "What solve wrote with --json or -o; - is standard input.")
    ],
    plot: Annotated[list[str], PLOT_FLAG],
    background: Annotated[Keywords, STREETS_FLAGS],
) -> None:
    """Draw a saved result, after checking its packing.

    Example: cyclepack plot sites.csv result.json --plot map.html
    """
    streets = streets_of(**background)
    check_outputs([file, result], (plot, PLOTS))
    check_plots(plot, streets)
    instance, record = read_with_result(file, result)
    notify(instance.notices)
    check_plots(plot, streets, instance)
    try:
        loaded = Result(**answer_fields(instance, record))
    except InputError as error:
        raise InputError(f"{shown(result, 200)}: {error}") from None
    for path in plot:
        with busy("drawing"):
            notices = save_plot(loaded, path, streets)
        notify(notices)
        emit(f"{shown(path, 200)}: {loaded}")
