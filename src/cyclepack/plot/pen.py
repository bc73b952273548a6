"""The marks of a picture, on one pair of Matplotlib axes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from cyclepack.model import Mask, Vertices
from cyclepack.model.answer import names
from cyclepack.model.quoting import shown
from cyclepack.plot.chart import Floats
from cyclepack.plot.palette import BLOCKED, FAINT, GATEWAY, KEPT, PALETTE, UNUSED, UNUSED_PALE
from cyclepack.plot.scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DASHES = (0, (3, 2))
GATEWAY_MARK: dict[str, Any] = {"marker": "s", "lw": 0, "mfc": GATEWAY, "mec": UNUSED}
BARRIER_MARKS: tuple[dict[str, Any], ...] = (
    {"marker": "o", "lw": 0, "mfc": "white", "mec": BLOCKED},
    {"marker": (4, 2, 45), "lw": 0, "mec": BLOCKED},
)

_FINE = 0.5
_MOST_SHAPES, _MOST_NAMES, _MOST_BARRIERS = 20_000, 60, 200
# Ctrl-C is heard between two paths, and the renderer refuses one that is too complex.
_POINTS_PER_PATH = 20_000


@dataclass(frozen=True)
class Pen:
    ax: Axes
    scene: Scene
    near: Mask
    """The sites to draw, with their edges and rings."""
    scale: float
    """Points to a unit of x."""
    weight: float
    """The width of a ring's line in points, which all other marks follow."""
    dot: float
    """A ring that is smaller than this many points is drawn as a dot of that size."""

    @property
    def left_out_colour(self) -> str:
        # Where marks are tiny, many black crosses would drown the rings.
        left_out = self.scene.left_out
        tiny = self.weight <= _FINE or self.dot > 4 * self.weight
        pale = tiny and 4 * left_out.sum() > len(left_out)
        return self.scene.left_out_colour(pale=bool(pale))

    @cached_property
    def dotted(self) -> Mask:
        """The rings that are drawn as dots."""
        rings, chart = self.scene.rings, self.scene.chart
        places, starts = chart.places[rings.vertices] * (1, chart.aspect), rings.offsets[:-1]
        extents = np.maximum.reduceat(places, starts) - np.minimum.reduceat(places, starts)
        return np.asarray(extents.max(axis=1) * self.scale < self.dot)

    def draw(self) -> None:
        scene, edges = self.scene, self.scene.edges
        # Many edges to a site would make a grey block.
        degree = self.near[edges].sum() / max(self.near.sum(), 1)
        self._walks(edges, FAINT, 0.35, zorder=1, alpha=10 / np.clip(degree, 10, 33))
        self._walks(scene.blocked, BLOCKED, 0.55, linestyles=[DASHES], zorder=2.5)
        if scene.with_shapes and self.near.sum() <= _MOST_SHAPES:
            self._shapes()
        colour = self.left_out_colour
        zorder = 1.5 if colour == UNUSED_PALE else 3.5
        self._sites(np.flatnonzero(scene.left_out), colour, "x", 3.2 * self.weight, zorder)
        self._walks(scene.kept_edges, KEPT, 1)
        self._sites(np.flatnonzero(scene.kept), KEPT, "o", 2.8 * self.weight)
        self._rings()
        self._barriers()
        x, y = scene.chart.places[scene.gateways[self.near[scene.gateways]]].T
        if len(x):
            size = max(5 * self.weight, 3.5)
            self.ax.plot(x, y, **GATEWAY_MARK, ms=size, mew=size / 8, zorder=3.7)

    def _barriers(self) -> None:
        """A sign halfway along each blocked pair, unless they would hide the plan."""
        pairs = self.scene.blocked[self.near[self.scene.blocked].any(axis=1)]
        if 0 < len(pairs) <= _MOST_BARRIERS:
            x, y = self.scene.chart.outlines(pairs).mean(axis=1).T
            size = max(4.5 * self.weight, 5)
            for mark in BARRIER_MARKS:
                self.ax.plot(x, y, **mark, ms=size, mew=size / 8, zorder=3.6)

    def name_sites(self) -> None:
        """All, if they are few, or else the gateways."""
        sites = np.flatnonzero(self.near)
        if len(sites) > _MOST_NAMES:
            sites = (
                self.scene.gateways if 3 * len(self.scene.gateways) <= _MOST_NAMES else sites[:0]
            )
        if not len(sites) or not (ids := names(self.scene.answer.instance)):
            return
        style: dict[str, Any] = {"size": 7, "color": "#444444", "parse_math": False, "zorder": 4}
        halo = [withStroke(linewidth=2, foreground="white")]
        for site in sites:
            name, place = shown(ids[site], 24), self.scene.chart.places[site]
            own: dict[str, Any] = {}
            if site in self.scene.gateways:
                own = {"size": 8, "color": UNUSED, "weight": "bold", "path_effects": halo}
            self.ax.annotate(name, place, (5, 5), textcoords="offset points", **style | own)

    def _rings(self) -> None:
        routes, small = self.scene.routes, self.dotted
        for number in np.unique(self.scene.colours):
            chosen, colour = self.scene.colours == number, PALETTE[number]
            self._sites(routes.served.firsts[chosen & small], colour, "o", self.dot)
            for closed in (True, False):
                own = routes.rings.select(chosen & ~small & (routes.closed == closed))
                for length in np.unique(own.lengths):
                    walks = own.select(own.lengths == length).vertices.reshape(-1, length)
                    self._walks(walks, colour, 1, closed=closed)
            if self.weight > _FINE:
                sites = routes.served.select(chosen & ~small).vertices
                self._sites(sites, colour, "o", 2.8 * self.weight)

    def _walks(
        self, walks: Vertices, colour: str, width: float, closed: bool = False, **style: Any
    ) -> None:
        """Draw walks of one length, many to a path: a path each would be far slower."""
        walks = walks[self.near[walks].any(axis=1)]
        self._paths(
            self.scene.chart.outlines(np.column_stack([walks, walks[:, 0]]) if closed else walks),
            closed,
            edgecolors=colour,
            facecolors=[to_rgba(colour, 0.35)] if closed else "none",
            linewidths=width * self.weight,
            **{"zorder": 2} | style,
        )

    def _sites(
        self, vertices: Any, colour: str, marker: str, size: float, zorder: float = 3
    ) -> None:
        x, y = self.scene.chart.places[vertices[self.near[vertices]]].T
        edge = 0 if marker == "o" else 0.2 * size
        self.ax.plot(x, y, marker, color=colour, ms=size, mew=edge, zorder=zorder)

    def _shapes(self) -> None:
        places, reaches = self.scene.chart.places[self.near], self.scene.chart.reaches[self.near]
        style: dict[str, Any] = {
            "facecolors": "none",
            "edgecolors": "#9db8d2",
            "linewidths": 0.3 * self.weight,
            "zorder": 0.5,
        }
        if self.scene.answer.instance.shape == "square":
            corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
            self._paths(places[:, None] + reaches[:, None] * corners, True, **style)
            return
        widths, heights = 2 * reaches.T
        style |= {"units": "xy", "offsets": places, "offset_transform": self.ax.transData}
        self.ax.add_collection(EllipseCollection(widths, heights, 0, **style), autolim=False)

    def _paths(self, lines: Floats, closed: bool, **style: Any) -> None:
        codes = np.full(lines.shape[:2], Path.LINETO)
        codes[:, 0], codes[:, -1] = Path.MOVETO, Path.CLOSEPOLY if closed else Path.LINETO
        step = max(_POINTS_PER_PATH // lines.shape[1], 1)
        for start in range(0, len(lines), step):
            part = slice(start, start + step)
            path = Path(lines[part].reshape(-1, 2), codes[part].ravel())
            self.ax.add_collection(PathCollection([path], joinstyle="round", **style), False)
