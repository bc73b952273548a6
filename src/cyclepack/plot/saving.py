"""Saving a figure atomically, in the format that the file's extension names."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from cyclepack.io.atomic import PathName, atomic_write, suffix_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")


def save_figure(figure: Figure, path: PathName) -> list[str]:
    """Return a notice if some letters are in no installed font."""
    from cyclepack.plot.fonts import find_fonts, quiet_about_glyphs

    kind = suffix_of(path, PICTURES).removeprefix(".")
    notices = find_fonts(figure)
    # At the usual level, packing a large sheet takes longer than drawing it.
    options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    with atomic_write(path) as file, quiet_about_glyphs():
        figure.savefig(file, format=kind, dpi=figure.dpi, **options)
    return notices
