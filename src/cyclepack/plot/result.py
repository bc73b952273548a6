"""A picture of a result: its rings in colour over the faint graph."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from numpy.typing import NDArray

from cyclepack.checker.adjacency import edges_among
from cyclepack.formats.atomic import PathName, check_output
from cyclepack.geometry.build import build_graph
from cyclepack.model import Mask, Packing, Vertices
from cyclepack.model.answer import Answer, joining_rule, names, rings_of
from cyclepack.model.quoting import counted, shown
from cyclepack.plot.chart import Chart, Floats
from cyclepack.plot.palette import PALETTE, ring_colours
from cyclepack.plot.saving import PICTURES, save_figure
from cyclepack.problems import Words, problem_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAINT, _KEPT, _UNUSED = "#b9bec6", PALETTE[0], "#111111"
_FINE, _UNUSED_FINE = 0.5, "#7d838c"
_MOST_EDGES, _MOST_SHAPES, _MOST_NAMES = 500_000, 20_000, 60
# Ctrl-C is heard between two paths, and the renderer refuses one that is too complex.
_POINTS_PER_PATH = 20_000


def plot_result(result: Answer, path: PathName | None = None, ax: Axes | None = None) -> Figure:
    if path is not None:
        check_output(path, suffixes=PICTURES)
    instance = result.instance
    chart = Chart.of(instance)
    problem, rings = problem_of(result), rings_of(result)
    left_out = problem.left_out(result, rings)

    with_shapes = instance.sizes is not None or instance.shape == "square"
    framed = _framed(chart, rings)
    low, high = _frame(chart, framed, with_shapes)
    width, height = (high - low) * (1, chart.aspect)
    edge = 2 * float(np.median(chart.reaches[:, 0])) if instance.vertex_count else 1
    if ax is None:
        ax = _new_axes(width, height, instance.vertex_count, edge)
    figure = ax.get_figure()
    while not isinstance(figure, Figure):
        assert figure is not None
        figure = figure.figure
    room = np.array(ax.bbox.size) * 72 / figure.dpi
    edge_points = edge * min(room[0] / width, room[1] / height)
    spacing = math.sqrt(room.prod() / max(instance.vertex_count, 1))
    # Lines follow the length of an edge, within bounds that the spacing of the sites sets.
    weight = float(np.clip(np.clip(edge_points, spacing / 2.5, spacing) / 11, 0.3, 1.8))
    pen = _Pen(ax, chart, weight)

    edges = None
    if result.edges is not None and result.edges <= _MOST_EDGES:
        edges = build_graph(instance).edges()
        pen.walks(edges, _FAINT, 0.35)
    if with_shapes and instance.vertex_count <= _MOST_SHAPES:
        pen.shapes(instance.shape == "square")
    _draw_rings(pen, rings)
    _draw_remainder(pen, result, ~left_out & ~rings.covers(instance.vertex_count))
    _mark_left_out(pen, left_out, problem.words)
    if instance.vertex_count <= _MOST_NAMES:
        _name_sites(pen, names(instance) or [])

    ax.set_xlim(low[0], high[0])
    ax.set_ylim(low[1], high[1])
    chart.label(ax)
    remarks = [] if edges is not None else ["edges not drawn"]
    if outside := int((~framed).sum()):
        remarks.append(f"{counted(outside, 'far site')} outside the frame")
    _add_titles(ax, result, remarks)
    if path is not None:
        save_figure(figure, path)
    return figure


@dataclass(frozen=True)
class _Pen:
    ax: Axes
    chart: Chart
    weight: float
    """The width of a ring's line in points, which all other marks follow."""

    def walks(self, walks: Vertices, colour: str, width: float, closed: bool = False) -> None:
        """Draw walks of one length, many to a path: a path each would be far slower."""
        self._paths(
            self.chart.outlines(np.column_stack([walks, walks[:, 0]]) if closed else walks),
            closed,
            edgecolors=colour,
            facecolors=[to_rgba(colour, 0.35)] if closed else "none",
            linewidths=width * self.weight,
            zorder=1 if colour == _FAINT else 2,
        )

    def sites(self, vertices: Vertices | Mask, colour: str, marker: str, size: float) -> None:
        x, y = self.chart.places[vertices].T
        edge = 0 if marker == "o" else 0.2 * size * self.weight
        self.ax.plot(x, y, marker, color=colour, ms=size * self.weight, mew=edge, zorder=3)

    def shapes(self, square: bool) -> None:
        places, reaches = self.chart.places, self.chart.reaches
        style: dict[str, Any] = {
            "facecolors": "none",
            "edgecolors": "#9db8d2",
            "linewidths": 0.3 * self.weight,
            "zorder": 0.5,
        }
        if square:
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


def _draw_rings(pen: _Pen, rings: Packing) -> None:
    colours = ring_colours(rings, pen.chart.places * (1, pen.chart.aspect))
    for number in np.unique(colours):
        own = rings.select(colours == number)
        for length in np.unique(own.lengths):
            walks = own.select(own.lengths == length).vertices.reshape(-1, length)
            pen.walks(walks, PALETTE[number], 1, closed=True)
        if pen.weight > _FINE:
            pen.sites(own.vertices, PALETTE[number], "o", 2.8)
        else:
            # A ring of coincident sites has no outline, and would not show at all.
            firsts, seconds = own.firsts, own.vertices[own.offsets[:-1] + 1]
            piled = (pen.chart.places[firsts] == pen.chart.places[seconds]).all(axis=1)
            pen.sites(firsts[piled], PALETTE[number], "o", 8)


def _draw_remainder(pen: _Pen, result: Answer, kept: Mask) -> None:
    """The sites that are in use, but on no ring."""
    if not kept.any():
        return
    for u, v in edges_among(result.instance, np.flatnonzero(kept)):
        pen.walks(np.column_stack([u, v]).astype(np.int32), _KEPT, 1)
    pen.sites(kept, _KEPT, "o", 2.8)


def _mark_left_out(pen: _Pen, left_out: Mask, words: Words) -> None:
    # Where marks are tiny, many black crosses would drown the rings.
    drowning = pen.weight <= _FINE and 4 * left_out.sum() > len(left_out)
    colour = words.left_out_colour or (_UNUSED_FINE if drowning else _UNUSED)
    pen.sites(left_out, colour, "x", 3.2)
    kinds = [
        (words.used, ~left_out, _KEPT, "o", 1.5),
        (words.left_out, left_out, colour, "x", 0),
    ]
    handles = [
        Line2D([], [], color=tint, marker=marker, lw=line, label=f"{name} ({mask.sum():,})")
        for name, mask, tint, marker, line in kinds
    ]
    below = 0 if pen.chart.kind == "graph" else -3.2
    pen.ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=0.5 - below,
        ncols=2,
        markerscale=_text_size(pen.ax) / 10,
        frameon=False,
        fontsize=_text_size(pen.ax),
    )


def _name_sites(pen: _Pen, ids: list[str]) -> None:
    for name, (x, y) in zip(ids, pen.chart.places, strict=False):
        style: dict[str, Any] = {"size": 7, "color": "#444444", "parse_math": False}
        pen.ax.annotate(shown(name, 24), (x, y), (4, 4), textcoords="offset points", **style)


def _add_titles(ax: Axes, result: Answer, remarks: list[str]) -> None:
    instance, size = result.instance, _text_size(ax)
    radius = joining_rule(instance)["radius"]
    details = [
        shown(instance.name, 50),
        counted(result.vertices, "site"),
        radius and f"radius {shown(radius, 24)}",
        "squares" if instance.shape == "square" else "",
        *remarks,
    ]
    plain: dict[str, Any] = {"parse_math": False, "usetex": False}
    title = problem_of(result).title(result)
    ax.set_title(title, size=1.3 * size, weight="bold", pad=2.2 * size, **plain)
    ax.annotate(
        ", ".join(filter(None, details)),
        (0.5, 1),
        (0, 0.7 * size),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="center",
        size=size,
        **plain,
    )
    ax.tick_params(labelsize=0.9 * size)
    for label in (ax.xaxis.label, ax.yaxis.label):
        label.set_fontsize(size)


def _text_size(ax: Axes) -> float:
    return max(10.0, float(1.2 * max(ax.bbox.size) / ax.figure.dpi))


def _framed(chart: Chart, rings: Packing) -> Mask:
    """All sites but a few far ones on no ring, which would shrink the rest to a dot."""
    everyone = np.ones(len(chart.places), bool)
    if len(everyone) < 4:
        return everyone
    away = np.abs(chart.places - np.median(chart.places, axis=0)).max(axis=1)
    near: Mask = away <= 30 * max(np.quantile(away, 0.75, method="lower"), chart.reaches.max())
    near[rings.vertices] = True
    return near if (~near).sum() <= 1 + len(near) // 50 else everyone


def _frame(chart: Chart, framed: Mask, with_shapes: bool) -> tuple[Floats, Floats]:
    """The lower left and upper right corners, with a margin, and never a thin strip."""
    if not framed.any():
        return np.zeros(2), np.ones(2)
    places, reaches = chart.places[framed], chart.reaches[framed]
    extra = reaches if with_shapes else 0
    low, high = (places - extra).min(axis=0), (places + extra).max(axis=0)
    stretch: NDArray[np.float64] = np.array([1, chart.aspect])
    span = (high - low) * stretch
    longest = max(span.max() or 4 * reaches.max() or 1, 1e-12 * np.abs(places).max())
    margin = (np.maximum(span, longest / 4) - span + 0.06 * longest) / 2 / stretch
    return low - margin, high + margin


def _new_axes(width: float, height: float, count: int, edge: float) -> Axes:
    """A larger sheet for more sites or shorter edges, so that rings can be told apart."""
    for_edges = min(max(width, height) / edge / 16 if edge else 0, math.sqrt(count) / 3)
    inches = min(max(7.0, math.sqrt(count) / 11, for_edges), 22)
    text = max(1, 0.12 * inches)
    inner = np.array([width, height]) / max(width, height) * inches
    size = np.maximum(inner + text * np.array([1.6, 1.7]), (7, 0))
    figure = Figure(figsize=(size[0], size[1]), dpi=150, facecolor="white")
    corner = np.array([(size[0] - inner[0]) / 2 + 0.3 * text, 0.95 * text])
    (left, bottom), (across, up) = corner / size, inner / size
    return figure.add_axes((left, bottom, across, up))
