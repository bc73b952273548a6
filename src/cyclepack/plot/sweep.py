"""Value and bound against the radius, a curve for each file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from cyclepack.model.quoting import shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_NAMED = 10
"""Beyond this many files, colours would repeat and the legend would hide the plot."""
_LONGEST_NAME = 36


class Sample(NamedTuple):
    radius: float
    value: int
    bound: int


def plot_sweep(curves: Mapping[str, Sequence[Sample]], counted: str, unit: str | None) -> Figure:
    """``counted`` says what a value counts, and ``unit`` what the radius is measured in."""
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    from cyclepack.plot.sheet import Sheet

    figure = Sheet(figsize=(8, 4.8), dpi=150, layout="constrained")
    axes = figure.add_subplot()
    named = len(curves) <= MOST_NAMED
    alpha, width = (1, 1.5) if named else (max(0.1, 3 / len(curves) ** 0.75), 1)
    one_folder = len(set(map(os.path.dirname, curves))) == 1
    handles = []
    for index, (name, samples) in enumerate(curves.items()):
        colour = f"C{index if named else 0}"
        radii, values, bounds = zip(*sorted(samples), strict=True)
        axes.fill_between(radii, values, bounds, color=colour, alpha=0.15 * alpha, linewidth=0)
        axes.plot(radii, bounds, "--", color=colour, alpha=alpha, linewidth=0.7 * width)
        handles += axes.plot(radii, values, color=colour, alpha=alpha, linewidth=width)
        handles[-1].set_label(_tail(os.path.basename(name) if one_folder else name))
        faces = [colour if v == b else "white" for v, b in zip(values, bounds, strict=True)]
        axes.scatter(radii, values, 16 * width, faces, edgecolors=colour, alpha=alpha, zorder=3)
        if open_ends := [(s.radius, s.bound) for s in samples if s.value != s.bound]:
            axes.plot(*zip(*open_ends, strict=True), "_", color=colour, alpha=alpha, markersize=8)
    if not named:
        handles = [Line2D([], [], color="C0", label=f"{len(curves):,} files")]
    handles += [
        Line2D([], [], color="0.3", linestyle="", marker="o", label="value, proven optimal"),
        Line2D(
            [], [], color="0.3", linestyle="", marker="o", mfc="white", label="value, not proven"
        ),
        Line2D([], [], color="0.3", linestyle="--", linewidth=1, label="proven bound"),
    ]
    labels = [str(handle.get_label()) for handle in handles]
    # Matplotlib would hide a label that starts with _ and typeset one that holds $.
    legend = figure.legend(handles, [" "] * len(labels), loc="outside right upper", frameon=False)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False, usetex=False)
    axes.set(xlabel=f"radius ({unit})" if unit else "radius", ylabel=counted)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _tail(name: str) -> str:
    """The end of a path is what tells files apart."""
    return shown(name if len(name) <= _LONGEST_NAME else "..." + name[3 - _LONGEST_NAME :])
