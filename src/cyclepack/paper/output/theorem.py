"""The theorem as a picture. It counts the refined program's states, so every machine agrees."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from cyclepack.engine import Limits
from cyclepack.io.atomic import PathName, check_output
from cyclepack.model import InputError, Instance, Items
from cyclepack.paper.s3_map.contacts import Contacts
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.cliques import edges_between, with_whole_cliques
from cyclepack.paper.s9_program.compiled import refined_tables
from cyclepack.plot.saving import PICTURES, save_figure

STYLES = {True: ("with the exchange", "#0072b2", "o"), False: ("without it", "#d1182b", "x")}


class Sample(NamedTuple):
    exchange: bool
    k: int
    """One over the optimum: the least that the run refutes."""
    width: float
    states: int


def samples(instance: Instance, work: float) -> Iterator[Sample]:
    """With the exchange and without, as far as each fits in the work."""
    pieces, limits = surface_cut_decomposition(instance), Limits()
    vertices = np.arange(instance.vertex_count, dtype=np.int32)
    with Contacts.of(instance, pieces.grid, limits) as contacts:
        tree = with_whole_cliques(contacts, vertices, pieces.tree)
        graph = edges_between(contacts, vertices, tree.homes, work / 10)
    if graph is None:
        return
    for exchange in STYLES:
        tables = refined_tables(graph, tree, Items(), limits, work, exchange=exchange)
        if tables.packing is None:
            return
        yield Sample(exchange, len(tables.packing) + 1, pieces.width, int(tables.sizes.max()))


def plot_theorem(
    series: Mapping[str, Sequence[Instance]], path: PathName | None, work: float
) -> Figure:
    if not series:
        raise InputError("there is nothing to draw: give a name and a list of inputs")
    if path is not None:
        check_output(path, suffixes=PICTURES)
    figure = Figure(figsize=(1 + 2.7 * max(len(series), 2), 6), layout="constrained")
    panels = figure.subplots(2, len(series), sharey=True, squeeze=False)
    for (name, instances), (by_k, by_width) in zip(series.items(), panels.T, strict=True):
        found = [sample for instance in instances for sample in samples(instance, work)]
        missing = len(instances) - sum(sample.exchange for sample in found)
        by_k.set_title(name + f"\n({missing} over the allowance)" * bool(missing), fontsize=10)
        for axes, label, places in (
            (by_k, "square root of k", np.array([math.sqrt(sample.k) for sample in found])),
            (by_width, "clique-weighted width", np.array([sample.width for sample in found])),
        ):
            axes.set_xlabel(label)
            axes.grid(alpha=0.25)
            for exchange, (rule, colour, marker) in STYLES.items():
                own = [i for i, sample in enumerate(found) if sample.exchange == exchange]
                x, bits = places[own], np.log2([found[i].states for i in own])
                axes.plot(x, bits, marker, color=colour, markersize=4, label=rule)
                if len(x) > 2 and np.ptp(x) > 0:
                    line, ends = np.polyfit(x, bits, 1), np.array([x.min(), x.max()])
                    axes.plot(ends, np.polyval(line, ends), color=colour, linewidth=0.8)
                    corner = 0.97, 0.04 + 0.07 * exchange, f"slope {line[0]:.2f}"
                    axes.text(*corner, color=colour, ha="right", transform=axes.transAxes)
    figure.supylabel("log2 of the states in the largest table", fontsize=10)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    if path is not None:
        save_figure(figure, path)
    return figure
