"""A picture of a result: its rings in colour over the faint graph."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import ScalarFormatter

from cyclepack.io.wording import title_of
from cyclepack.model import Vertices
from cyclepack.model.answer import Answer
from cyclepack.plot.chart import Chart, Floats
from cyclepack.plot.closeups import busiest_places, draw_closeup, panel_boxes
from cyclepack.plot.palette import BLOCKED, KEPT, ring_colours
from cyclepack.plot.pen import BARRIER_MARKS, DASHES, GATEWAY_MARK, Pen
from cyclepack.plot.scene import Scene
from cyclepack.plot.sheet import Sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The length of all lines of a kind, in points. More would take long to draw, and show a blot.
_MOST_INK = 2e6
_LABELS = {
    "plane": ("x", "y"),
    "degrees": ("longitude", "latitude"),
    "polar": ("km (stereographic)", "km (stereographic)"),
}


def plot_result(result: Answer, ax: Axes | None) -> Figure:
    scene = Scene.of(result)
    chart, count = scene.chart, result.vertices
    low, high = _frame(scene)
    extent = (high - low) * (1, chart.aspect)
    edge = 2 * float(np.median(chart.reaches[:, 0])) if count else 1
    middles, side = busiest_places(scene, extent.max())
    panels: list[Axes] = []
    figures = scene.figures()
    if ax is None:
        inches = _inches(scene, extent.max() / edge if edge else 0, len(middles) > 0)
        ax, *panels = _new_axes(extent / extent.max() * inches, len(middles), bool(figures))
    room = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    scale, spacing = (room / extent).min(), math.sqrt(room.prod() / max(count, 1))
    # Lines follow the length of an edge, within bounds that the spacing of the sites sets.
    weight = float(np.clip(np.clip(edge * scale, spacing / 2.5, spacing) / 11, 0.3, 1.8))
    dot = max(3.8 * weight, 2.4)
    if len(middles):
        dot = float(np.clip(spacing / 2.2, 2.4, room.max() / 90))
        weight = dot / 8
    drawn, remarks = _thinned(scene, scale)
    pen = Pen(ax, drawn, np.ones(count, bool), scale, weight, dot)
    pen.draw()
    pen.name_sites()

    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    text = max(10.0, room.max() / 60)
    _label_axes(ax, chart, text)
    _add_legend(pen, text)
    if 2 * pen.dotted.sum() > len(drawn.rings):
        remarks.append("a dot is a ring")
    _add_titles(ax, title_of(result), [scene.subtitle(*remarks), figures], text)
    for letter, panel, middle in zip("ABCD", panels, middles, strict=False):
        draw_closeup(ax, panel, scene, letter, middle, side, text)
    figure = ax.figure
    while not isinstance(figure, Figure):
        figure = figure.figure
    return figure


def _thinned(scene: Scene, scale: float) -> tuple[Scene, list[str]]:
    """Of a tangle, only every so many edges and rings; and remarks that say so."""

    def stride(pairs: Vertices) -> int:
        return max(math.ceil(scene.chart.lengths(pairs).sum() * scale / _MOST_INK), 1)

    edge, kept, ring = map(stride, (scene.edges, scene.kept_edges, scene.routes.links))
    routes = replace(
        scene.routes, rings=scene.rings.select(np.arange(len(scene.rings)) % ring == 0)
    )
    drawn = replace(
        scene,
        edges=scene.edges[::edge],
        kept_edges=scene.kept_edges[::kept],
        routes=routes,
        colours=ring_colours(routes.served, scene.chart.places) if ring > 1 else scene.colours,
    )
    strides = {"edge": edge, "kept edge": kept, "ring": ring}
    return drawn, [f"1 {what} in {step:,} drawn" for what, step in strides.items() if step > 1]


def _add_legend(pen: Pen, text: float) -> None:
    dashed = Line2D([], [], color=BLOCKED, linestyle=DASHES, lw=1)
    marks: dict[str, Any] = {
        "used": Line2D([], [], color=KEPT, marker="o"),
        "left_out": Line2D([], [], color=pen.left_out_colour, marker="x", lw=0),
        "gateways": Line2D([], [], **GATEWAY_MARK, ms=7),
        "blocked": (dashed, *(Line2D([], [], **mark, ms=7) for mark in BARRIER_MARKS)),
    }
    labels = pen.scene.legend()
    pen.ax.legend(
        [marks[kind] for kind in labels],
        list(labels.values()),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=0.5 if pen.scene.chart.kind == "graph" else 3.7,
        ncols=4,
        columnspacing=1.2,
        markerscale=text / 10,
        frameon=False,
        fontsize=text,
    )


def _add_titles(ax: Axes, title: str, subtitles: list[str], text: float) -> None:
    """The subtitles go from the bottom up."""
    plain: dict[str, Any] = {"parse_math": False, "usetex": False}
    lines = [line for line in subtitles if line]
    # A long line shrinks to stay on the sheet. A letter is about half as wide as high.
    middle, sheet = (ax.bbox.x0 + ax.bbox.x1) / 2, ax.figure.bbox
    room = 2 * min(middle - sheet.x0, sheet.x1 - middle) * 72 / ax.figure.dpi

    def size(line: str, usual: float, width: float) -> float:
        return min(usual, max(room / (width * len(line)), 0.6 * usual))

    pad = (0.7 + 1.5 * len(lines)) * text
    ax.set_title(title, size=size(title, 1.3 * text, 0.64), weight="bold", pad=pad, **plain)
    for above, line in enumerate(lines):
        ax.annotate(
            line,
            (0.5, 1),
            (0, (0.7 + 1.5 * above) * text),
            xycoords="axes fraction",
            textcoords="offset points",
            ha="center",
            size=size(line, text, 0.58),
            **plain,
        )


def _label_axes(ax: Axes, chart: Chart, text: float) -> None:
    ax.set_aspect(chart.aspect)
    if chart.kind == "graph":
        ax.set_axis_off()
        return
    ax.set_xlabel(_LABELS[chart.kind][0], size=text)
    ax.set_ylabel(_LABELS[chart.kind][1], size=text)
    if chart.kind == "degrees":
        ax.xaxis.set_major_formatter(_Longitudes())
    ax.ticklabel_format(useOffset=False, scilimits=(-6, 9))
    ax.locator_params(nbins=6)
    ax.tick_params(labelsize=0.9 * text)


class _Longitudes(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x if abs(x) <= 180 else (x + 180) % 360 - 180, pos)


def _frame(scene: Scene) -> tuple[Floats, Floats]:
    """The lower left and upper right corners, with a margin, and never a thin strip."""
    if not scene.framed.any():
        return np.zeros(2), np.ones(2)
    places, reaches = scene.chart.places[scene.framed], scene.chart.reaches[scene.framed]
    extra = reaches if scene.with_shapes else 0
    low, high = (places - extra).min(axis=0), (places + extra).max(axis=0)
    stretch: Floats = np.array([1, scene.chart.aspect])
    span = (high - low) * stretch
    longest = max(span.max() or 4 * reaches.max() or 1, 1e-12 * np.abs(places).max())
    margin = (np.maximum(span, longest / 4) - span + 0.06 * longest) / 2 / stretch
    return low - margin, high + margin


def _inches(scene: Scene, edges_across: float, with_closeups: bool) -> float:
    """A larger sheet for more sites or shorter edges, so that rings can be told apart."""
    root = math.sqrt(len(scene.chart.places))
    if scene.chart.kind == "graph":
        # No sheet untangles a graph whose edges run right across it.
        return min(max(7, min(edges_across / 10, root / 3)), 14)
    if with_closeups:
        return min(max(8, root / 16), 16)
    return min(max(7, root / 11, min(edges_across / 16, root / 3)), 22)


def _new_axes(inner: Floats, closeups: int, has_figures: bool) -> list[Axes]:
    """A sheet with the map's axes, of ``inner`` inches, and then those of the close-ups."""
    text = max(1, 0.12 * inner.max())
    beside = max(0.8 * text, (7 - inner[0]) / 2)
    low = np.array([-beside - 0.3 * text, -0.95 * text])
    high = inner + np.array([beside - 0.3 * text, (0.75 + 0.22 * has_figures) * text])
    boxes = [np.array([0, 0, *inner])]
    for left, bottom, side in panel_boxes(closeups, inner, -low[1]):
        boxes.append(np.array([left, bottom, side, side]))
        low = np.minimum(low, boxes[-1][:2] - 0.3 * text)
        high = np.maximum(high, boxes[-1][:2] + side + 0.3 * text)
    figure = Sheet(figsize=tuple(high - low), dpi=150, facecolor="white")
    return [figure.add_axes(tuple((box - [*low, 0, 0]) / np.tile(high - low, 2))) for box in boxes]
