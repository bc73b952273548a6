"""What ``solve`` returns."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from cyclepack.formats.writers.record import record_of
from cyclepack.model.answer import Answer
from cyclepack.problems import problem_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result(Answer):
    """A witness of size ``value``, and a proven ``bound`` on the optimum."""

    @property
    def decision(self) -> str | None:
        """With ``k``: are there k cycles, or do k deletions suffice?"""
        return problem_of(self).decision(self)

    def __str__(self) -> str:
        return problem_of(self).title(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON result. Its vertices are positions, also for a NetworkX graph."""
        return record_of(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.json``, ``.csv``, ``.geojson`` or ``.gr`` file, whole or not at all."""
        from cyclepack.formats.write import write

        write(self, path)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the result, on ``ax`` if given, and save it to a PNG, SVG or PDF ``path``."""
        from cyclepack.plot.result import plot_result

        return plot_result(self, path, ax)
