"""Draws docs/waste.png: regions of a real waste bound, with the manual's words on them."""

import sys

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cyclepack import generate_points, solve
from cyclepack.bounds.prices import equal_prices
from cyclepack.bounds.waste.growth import Growth
from cyclepack.bounds.waste.regions import Regions
from cyclepack.engine import Context, Limits
from cyclepack.engine.pool import finish
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model import Items, Packing

POINTS, DEGREE, SEED, THIN = 170, 8, 20, 4


def main(path: str) -> None:
    points = generate_points(POINTS, DEGREE, "clustered", SEED)
    graph = build_graph(as_instance(points, radius=1))
    largest = graph.components() == np.bincount(graph.components()).argmax()
    points, graph = points[largest], graph.induced(np.flatnonzero(largest))
    count = graph.vertex_count
    growth = Growth(graph, np.full(count, -1, np.int32), equal_prices(count, 3))
    context = Context(Items(), Limits(), np.random.default_rng(0))
    finish(growth.grow(graph.degrees <= THIN, 1e8, context), context)
    ledger, result = growth.ledger, solve(points, radius=1)
    regions = Regions.around(graph, ledger.inner, ledger.prices)
    leaving = ledger.pools[regions.graph.sources] != ledger.pools[regions.graph.targets]
    rim = ledger.pooled & np.isin(np.arange(count), regions.graph.sources[leaving])

    figure = Figure(figsize=(7.5, 5.6), dpi=110, layout="constrained")
    ax = figure.subplots()
    rings = Packing.from_lists(result.cycles).edges()
    for edges, colour, width, label in (
        (graph.edges(), "#d5d8dd", 0.6, None),
        (regions.graph.edges(), "#f2b56b", 1.6, "edge of a region"),
        (rings, "#333333", 0.6, "an optimal packing"),
    ):
        ax.add_collection(LineCollection(points[edges], colors=colour, lw=width, label=label))
    for chosen, colour, marker, label in (
        (~ledger.inner, "#9aa0a8", "o", "outer: keeps its price"),
        (ledger.inner & ~ledger.pooled, "#d1182b", "o", "inner"),
        (ledger.pooled & ~rim, "#7fb3e0", "s", "in a pool"),
        (rim, "#1459a6", "s", "on a pool's rim"),
    ):
        ax.scatter(*points[chosen].T, s=18, c=colour, marker=marker, label=label, zorder=3)
    waste = int(ledger.waste.sum()) // 2
    ax.set_title(
        f"{count} vertices at 1/3 each, less a waste of {waste}/3: "
        f"bound {ledger.bound.value}, optimum {result.value}",
        size=11,
    )
    ax.set_aspect("equal")
    ax.axis("off")
    figure.legend(loc="outside right center", frameon=False, fontsize=9)
    figure.savefig(path, bbox_inches="tight")


if __name__ == "__main__":
    main(sys.argv[1])
