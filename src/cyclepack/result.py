"""What ``solve`` returns, and ``load`` gives back from a file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from cyclepack.formats.writers.record import record_of
from cyclepack.model import Instance
from cyclepack.model.answer import Answer
from cyclepack.model.errors import in_keywords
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

    def to_frame(self) -> Any:
        """The table of sites as a pandas DataFrame, on the input's own index if it has one."""
        from cyclepack.formats.writers.frame import site_frame

        return site_frame(self)

    @in_keywords()
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.json``, ``.csv``, ``.geojson`` or ``.gr`` file, whole or not at all."""
        from cyclepack.formats.write import write

        write(self, path)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        ax: Axes | None = None,
        streets: bool = False,
    ) -> Figure | None:
        """Draw the result, on ``ax`` if given, and save it to a PNG, SVG or PDF ``path``.

        An HTML ``path`` gets the interactive map, over a street map if ``streets``, and no figure
        is returned.
        """
        from cyclepack.plot.outputs import plot

        with in_keywords():
            return plot(self, path, ax, streets)


@in_keywords()
def load(instance: Instance, path: str | os.PathLike[str] | Mapping[str, Any]) -> Result:
    """A saved JSON result, for the input that it was found for.

    Its packing is checked as by :func:`verify`; its bound is taken on trust.

    Raises
    ------
    InputError
        If the result is malformed or invalid, or is for another input or radius.
    """
    from cyclepack.formats.loading import answer_fields

    if not isinstance(instance, Instance):
        raise TypeError("the first argument must be what read() returns, or result.instance")
    return Result(**answer_fields(instance, path))
