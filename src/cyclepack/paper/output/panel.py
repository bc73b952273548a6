"""One panel of a picture on the grid, with marks that scale with the cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cyclepack.paper.plane.arrays import Indices, Reals

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MOST_VECTORS = 20_000  # in one layer of an SVG or PDF; more are drawn as pixels
_UNIT_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


@dataclass
class Panel:
    """Marks are stacked in the order of the calls."""

    ax: Axes
    frame: Reals
    """The lower left and upper right corner."""
    scale: float
    """Typographic points to a cell."""
    _legend: list[Artist] = field(default_factory=list)

    @property
    def _pen(self) -> float:
        return float(np.clip(self.scale / 8, 0.2, 1.4))

    def _stack(self, layer: Artist, count: int) -> None:
        layer.set_zorder(len(self.ax.collections))
        layer.set_rasterized(count > _MOST_VECTORS)

    def squares(self, corners: Indices, colours: Reals, label: str = "") -> None:
        shapes = list(corners[:, None] + _UNIT_SQUARE)
        layer = PolyCollection(shapes, facecolors=colours, linewidths=0, antialiaseds=False)
        self._stack(self.ax.add_collection(layer), len(corners))
        if label and len(corners):
            self._legend.append(Patch(color=tuple(np.median(colours, axis=0)), label=label))

    def grid_lines(self, colour: str) -> None:
        if self.scale > 3:
            (left, bottom), (right, top) = self.frame
            upright = [[(x, bottom), (x, top)] for x in np.arange(np.ceil(left), right)]
            level = [[(left, y), (right, y)] for y in np.arange(np.ceil(bottom), top)]
            self.lines(np.array(upright + level), colour, 0.5)

    def lines(
        self,
        paths: Reals | Sequence[Reals],
        colour: str | Reals,
        thickness: float,
        label: str = "",
        *,
        bold: bool = False,
        dotted: bool = False,
    ) -> None:
        """Bold lines stay visible however small the cells are."""
        layer = LineCollection(
            list(paths),
            colors=colour,
            linewidths=thickness * max(self._pen, 0.7 * bold),
            linestyles=":" if dotted else "-",
            capstyle="butt" if dotted else "round",
        )
        self._stack(self.ax.add_collection(layer), len(paths))
        if label and len(paths):
            self._legend.append(Line2D([], [], color=str(colour), lw=2, label=label))

    def dots(
        self,
        places: Reals,
        colour: str | Reals,
        size: float,
        label: str = "",
        marker: str = "o",
        *,
        bold: bool = False,
    ) -> None:
        area = (3.2 * size * max(self._pen, 0.8 * bold)) ** 2
        layer = self.ax.scatter(
            places[:, 0], places[:, 1], s=area, color=colour, marker=marker, linewidths=0
        )
        self._stack(layer, len(places))
        if label and len(places):
            self._legend.append(Line2D([], [], color=str(colour), marker=marker, lw=0, label=label))

    def finish(self, title: str, figures: str) -> None:
        ax = self.ax
        ax.set(xlim=self.frame[:, 0], ylim=self.frame[:, 1], xticks=[], yticks=[], aspect="equal")
        ax.spines[:].set_color("#c3c8cf")
        ax.set_title(f"{title}\n{figures}", fontsize=13)
        if self._legend:
            ax.legend(
                handles=self._legend,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=len(self._legend),
                frameon=False,
                fontsize=10.5,
                handlelength=1.1,
                handletextpad=0.4,
                columnspacing=1,
            )
