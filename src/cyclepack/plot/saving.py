"""Saving a figure atomically, in the format that the file's extension names."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from cyclepack.formats.atomic import PathName, atomic_write, suffix_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")


def save_figure(figure: Figure, path: PathName) -> None:
    kind = suffix_of(path, PICTURES).removeprefix(".")
    with atomic_write(path) as file, warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=figure.dpi)
