"""Where rings are specks on the whole map, its busiest places are shown enlarged beside it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.patches import Rectangle

from cyclepack.model.instance import EARTH_RADIUS
from cyclepack.plot.chart import Floats
from cyclepack.plot.pen import Pen
from cyclepack.plot.scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST = 4
# In typical hops: the widest map whose rings can be made out, and the side of a close-up.
_LEGIBLE, _SIDE = 110, 12
_GAP = 0.03
_METRES = {"degrees": math.radians(EARTH_RADIUS), "polar": 1000}
_BACKING = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}


def busiest_places(scene: Scene, span: float) -> tuple[Floats, float]:
    """The middles of close-ups that do not overlap, and their side. None if the map is legible."""
    chart, hops = scene.chart, np.concatenate([scene.routes.links, scene.kept_edges])
    lengths = chart.lengths(hops)
    hops, lengths = hops[lengths > 0], lengths[lengths > 0]
    hop = float(np.quantile(lengths, 0.75)) if len(hops) else span
    if chart.kind == "graph" or span <= _LEGIBLE * hop:
        return np.zeros((0, 2)), 0
    side, stretch = _SIDE * hop, np.array([1, chart.aspect])
    # A pile of sites has many hops, and shows none of them.
    places = chart.places[hops[lengths >= hop / 4, 0]] * stretch
    cells = np.floor(places / (side / 2)) @ np.array([1, 1j])
    inverse, counts = np.unique(cells, return_inverse=True, return_counts=True)[1:]
    crowds = counts[inverse]
    middles: list[Floats] = []
    while len(middles) < _MOST and crowds.any():
        around = np.abs(places - places[crowds.argmax()]).max(axis=1) < 0.45 * side
        middles.append((places[around].min(axis=0) + places[around].max(axis=0)) / 2)
        crowds[np.abs(places - middles[-1]).max(axis=1) < 1.5 * side] = 0
    return np.array(sorted(middles, key=lambda middle: -middle[1])) / stretch, side


def panel_boxes(count: int, inner: Floats, below: float) -> Floats:
    """Left, bottom and side of each close-up, in inches from the corner of a map of that size.

    They stand to the right of it or, if it is wide, in a row that starts ``below`` it.
    """
    width, height = inner
    gap, index = _GAP * inner.max(), np.arange(count)
    if width > 1.5 * height:
        side = (width - 2 * gap) / 3 if count < _MOST else (width - 3 * gap) / 4
        left, bottom = index * (side + gap), np.full(count, -below - side)
    else:
        side = (height - gap) / 2
        rows, columns = divmod(index, 2 if count > 2 else 1)
        left, bottom = width + gap + columns * (side + gap), (1 - rows) * (side + gap)
    return np.column_stack([left, bottom, np.full(count, side)])


def draw_closeup(
    whole: Axes, ax: Axes, scene: Scene, letter: str, middle: Floats, side: float, text: float
) -> None:
    """Draw on ``ax``, and mark the place on ``whole``."""
    chart = scene.chart
    # The whole map's aspect is true at one latitude only, and a close-up's at its own.
    shrink = math.cos(math.radians(middle[1])) if chart.kind == "degrees" else 1
    half = side / 2 * np.array([1, shrink])
    away = np.abs(chart.places - middle)
    points = ax.bbox.width * 72 / ax.figure.dpi
    spacing = points / math.sqrt(max((away <= half).all(axis=1).sum(), 1))
    weight = min(max(spacing / 14, 0.6), points / 170)
    near = (away <= half + 2 * chart.reaches).all(axis=1)
    Pen(ax, scene, near, points / side, weight, 3.8 * weight).draw()
    (left, bottom), (right, top) = middle - half, middle + half
    ax.set(xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[])
    _scale_bar(ax, side * shrink, _METRES.get(chart.kind), text)

    style: dict[str, Any] = {"textcoords": "offset points", "weight": "bold", "size": 1.2 * text}
    style |= {"bbox": _BACKING, "zorder": 4}
    ax.annotate(letter, (left, top), (5, -5), va="top", annotation_clip=False, **style)
    # A frame that is smaller than a ring's dot would not show.
    half = half * max(1, np.ptp(whole.get_xlim()) / 50 / side)
    (left, bottom), (across, up) = middle - half, 2 * half
    whole.add_patch(Rectangle((left, bottom), across, up, fill=False, lw=text / 10, zorder=4))
    whole.annotate(letter, (left, middle[1]), (-3, 0), ha="right", va="center", **style)


def _scale_bar(ax: Axes, side: float, metres: float | None, text: float) -> None:
    ground = side * (metres or 1)
    power = 10 ** math.floor(math.log10(ground / 3))
    length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= ground / 3)
    label = f"{length:g}"
    if metres:
        label = f"{length / 1000:g} km" if length >= 1000 else f"{label} m"
    ends = [0.04, 0.04 + length / ground]
    style: dict[str, Any] = {"transform": ax.transAxes, "zorder": 4}
    ax.text(0.04, 0.08, label, size=0.9 * text, bbox=_BACKING, **style)
    ax.plot(ends, [0.04, 0.04], "k", lw=text / 5, solid_capstyle="butt", **style)
