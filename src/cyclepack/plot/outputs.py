"""Drawing a result to a picture or to the interactive map, by the file's extension."""

from __future__ import annotations

import time
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from cyclepack.io.atomic import PathName, check_output, write_text
from cyclepack.io.crs import needs_extra
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import Answer
from cyclepack.plot.saving import PICTURES, save_figure
from cyclepack.plot.streets import SERVING, Streets

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOTS = (*PICTURES, ".html")

# Seconds, on a machine where importing either library takes _IMPORT. A picture's sheet grows with
# the sites up to a limit, and so do the edges that are drawn.
_IMPORT, _SLOWEST = 0.4, 4
_PAGE, _PAGE_PER_SITE = 0.6, 1.6e-5
_PICTURE, _PICTURE_PER_SITE, _SHEET_PER_SITE, _LARGEST_SHEET = 0.4, 5e-6, 1.1e-4, 2.5
_LAYOUT_PER_EDGE = 4e-6


def check_plots(
    paths: Sequence[PathName], streets: Streets | None, instance: Instance | None = None
) -> None:
    """Refuse before the search what could not be drawn after it."""
    pages = any(map(_is_page, paths))
    if pages and find_spec("bokeh") is None:
        raise needs_extra("an .html map")
    if streets and not pages:
        raise InputError(
            "--streets and --tiles are the background of a map whose name ends in .html"
        )
    if streets and instance is not None and not instance.on_sphere:
        raise InputError("--streets and --tiles need sites with latitude and longitude")


def prepare_drawing(instance: Instance, paths: Sequence[PathName]) -> float:
    """Import the libraries now, on the run's clock, and return the seconds that drawing will take.

    The time of the import also tells how fast this machine is.
    """
    if not (kinds := set(map(_is_page, paths))):
        return 0
    began = time.monotonic()
    for is_page in kinds:
        import_module("cyclepack.plot.web.page" if is_page else "cyclepack.plot.result")
    slowness = min(max((time.monotonic() - began) / (_IMPORT * len(kinds)), 1), _SLOWEST)
    count = instance.vertex_count
    layout = _LAYOUT_PER_EDGE * (0 if instance.edges is None else len(instance.edges))
    page = _PAGE + _PAGE_PER_SITE * count
    picture = _PICTURE + _PICTURE_PER_SITE * count + min(_SHEET_PER_SITE * count, _LARGEST_SHEET)
    return slowness * sum(layout + (page if _is_page(path) else picture) for path in paths)


def save_plot(answer: Answer, path: PathName, streets: Streets | None = None) -> list[str]:
    """Return the notices."""
    return _draw(answer, path, None, streets)[1]


def plot(
    answer: Answer, path: PathName | None, ax: Axes | None, streets: Streets | None
) -> Figure | None:
    """Return the figure, or None for the map. A notice becomes a warning."""
    figure, notices = _draw(answer, path, ax, streets)
    # The page itself says how to serve it.
    for notice in [] if figure is None else notices:
        warnings.warn(notice, stacklevel=3)
    return figure


def _draw(
    answer: Answer, path: PathName | None, ax: Axes | None, streets: Streets | None
) -> tuple[Figure | None, list[str]]:
    if path is not None:
        check_output(path, suffixes=PLOTS if ax is None else PICTURES)
    check_plots([] if path is None else [path], streets, answer.instance)
    if path is not None and _is_page(path):
        from cyclepack.plot.web.page import page_text

        write_text(path, page_text(answer, streets))
        return None, [_serving(path)] if streets and streets.needs_serving else []
    from cyclepack.plot.fonts import find_fonts
    from cyclepack.plot.result import plot_result

    figure = plot_result(answer, ax)
    return figure, find_fonts(figure) if path is None else save_figure(figure, path)


def _serving(path: PathName) -> str:
    return (
        "OpenStreetMap gives streets only to a page that is served: in its folder, run "
        f"'{SERVING}' and open http://127.0.0.1:8000/{quote(Path(path).name, errors='replace')}"
    )


def _is_page(path: PathName) -> bool:
    return Path(path).suffix.lower() == ".html"
