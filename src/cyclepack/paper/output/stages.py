"""Pictures of the stages from a disk graph to its surface cut decomposition."""

from __future__ import annotations

import math
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from cyclepack.io.atomic import PathName, check_output
from cyclepack.model import InputError, Packing
from cyclepack.paper.output.panel import Panel
from cyclepack.paper.plane.arrays import Indices, Reals, distinct, find
from cyclepack.paper.plane.plane_graph import PlaneGraph
from cyclepack.paper.s4_separator.separator import cycle_separator
from cyclepack.paper.s6_surface_cut.surface_cut import SurfaceCutDecomposition
from cyclepack.plot.palette import PALETTE, ring_colours
from cyclepack.plot.saving import PICTURES, save_figure
from cyclepack.plot.sheet import Sheet

if TYPE_CHECKING:
    from collections.abc import Callable

STAGES = ("map", "sparsifier", "separator", "pieces")

_INK, _EDGE, _WALL = "#15181d", "#9aa1ab", "#7f9cc4"
_BLUE, _ORANGE, _GREEN, _RED = PALETTE[:4]
_PANEL_INCHES = 6
_LEVEL_BANDS = 8


def stages_named(stage: str | None) -> tuple[str, ...]:
    if stage is not None and stage not in STAGES:
        raise InputError(f"the stage must be one of {', '.join(STAGES)}, not {stage!r}")
    return STAGES if stage is None else (stage,)


def plot_stages(
    decomposition: SurfaceCutDecomposition, path: PathName | None, stage: str | None
) -> Figure:
    if path is not None:
        check_output(path, suffixes=PICTURES)
    painters: dict[str, list[Callable[[Panel, SurfaceCutDecomposition], None]]] = {
        "map": [_map],
        "sparsifier": [_sparsifier],
        "separator": [_separator],
        "pieces": [partial(_pieces, depth=depth) for depth in (1, 3, 5)],
    }
    chosen = [painter for name in stages_named(stage) for painter in painters[name]]
    sparsifier = decomposition.sparsifier
    everything = np.concatenate([sparsifier.positions, sparsifier.drawing])
    extent = np.array([everything.min(0), everything.max(0)] if len(everything) else [[0, 0]] * 2)
    frame = extent + np.array([[-1], [1]]) * (1.5 + 0.01 * np.ptp(extent, axis=0).max())
    width, height = frame[1] - frame[0]
    columns = min(len(chosen), 3 if width < 2 * height else 2 if len(chosen) > 3 else 1)
    rows = len(chosen) // columns
    inches = _PANEL_INCHES * (1.5 if columns < 3 else 1)
    size = (inches * columns, rows * (inches * min(max(height / width, 0.1), 1.3) + 1.2))
    figure = Sheet(figsize=size, dpi=130, layout=ConstrainedLayoutEngine(h_pad=0.12, w_pad=0.08))
    scale = 72 * inches * min(1 / width, 1.3 / height)
    for painter, ax in zip(chosen, figure.subplots(rows, columns, squeeze=False).flat, strict=True):
        painter(Panel(ax, frame, scale), decomposition)
    if path is not None:
        save_figure(figure, path)
    return figure


def _map(panel: Panel, decomposition: SurfaceCutDecomposition) -> None:
    grid, sparsifier = decomposition.grid, decomposition.sparsifier
    shades = grid.clique_weights / max(grid.clique_weights.max(initial=0), 3)
    panel.squares(grid.squares, colormaps["Blues"](0.05 + 0.6 * shades), "cell, by clique weight")
    panel.grid_lines("#e3e6ea")
    panel.lines(sparsifier.drawing[sparsifier.edges], "#69717c", 0.7)
    panel.dots(sparsifier.drawing[sparsifier.branching], _INK, 1, "degree 3 or more")
    panel.dots(sparsifier.drawing[~sparsifier.branching], _ORANGE, 1, "degree up to 2")
    panel.finish(
        "Map: each cell is a clique",
        f"$n$ = {len(grid.cells):,}, $\\ell$ = {decomposition.branch_vertices:,}, "
        f"$\\alpha$ = {grid.alpha}",
    )


def _sparsifier(panel: Panel, decomposition: SurfaceCutDecomposition) -> None:
    sparsifier = decomposition.sparsifier
    positions, walls = sparsifier.positions, len(sparsifier.walls)
    segments = positions[sparsifier.graph.edges]
    panel.lines(sparsifier.drawing[sparsifier.edges], "#c3c8cf", 0.6)
    panel.lines(segments[:walls], _WALL, 0.7, "walls")
    panel.lines(segments[walls:], _ORANGE, 1.4, "chains")
    kept = np.isin(np.arange(len(positions)), sparsifier.contraction.vertices)
    panel.dots(positions[kept], _INK, 0.55, "vertices of $H_3$")
    crosses = positions[sparsifier.corner_count :][: sparsifier.cross_count]
    panel.dots(crosses, _RED, 1.4, "cross vertices", "s")
    panel.finish(
        "Map sparsifier $H$ and its minor $H_3$",
        f"{len(positions):,} and {kept.sum():,} vertices",
    )


def _separator(panel: Panel, decomposition: SurfaceCutDecomposition) -> None:
    sparsifier = decomposition.sparsifier
    graph, positions, weights = sparsifier.graph, sparsifier.positions, sparsifier.weights
    separator = cycle_separator(graph, weights, weights**2)
    top = separator.levels.max(initial=0) or 1
    colours = colormaps["YlGnBu"](
        0.05 + 0.55 * np.ceil(separator.levels / top * _LEVEL_BANDS) / _LEVEL_BANDS
    )
    corners = sparsifier.grid.squares_of(sparsifier.walled)
    keys = sparsifier.grid.keys(positions[: sparsifier.corner_count].astype(np.int64))
    panel.squares(corners, colours[find(keys, sparsifier.walled)], "levels")
    panel.lines(positions[graph.edges[len(sparsifier.walls) :]], _EDGE, 1.5)
    cycles = [
        ([separator.fundamental_cycle], _INK, 1.6, "fundamental"),
        (separator.level_cycles, _GREEN, 1.6, "level cycles"),
        ([separator.cycle], _RED, 2.6, "separator"),
    ]
    for group, colour, thickness, label in cycles:
        steps = [_curve(graph, positions, cycle, 0.4 * thickness) for cycle in group]
        near, far = ([step for both in steps for step in both[kind]] for kind in (0, 1))
        panel.lines(near, colour, thickness, label, bold=True)
        panel.lines(far, colour, 0.8 * thickness, "" if near else label, bold=True, dotted=True)
    own = separator.cycle[separator.cycle < len(positions)]
    panel.dots(positions[own], _RED, 1.8, bold=True)
    panel.dots(positions[separator.levels == 0], _INK, 4, "root", "*", bold=True)
    norm = math.sqrt(np.square(weights).sum()) or 1
    panel.finish(
        "Cycle separator of $H$ (dotted: through a face)",
        f"weight {separator.weight / norm:.2f} $\\sqrt{{\\Sigma c^2}}$, "
        f"{separator.balance:.0%} on the heavier side",
    )


def _curve(
    graph: PlaneGraph, positions: Reals, cycle: Indices, margin: float
) -> tuple[list[Reals], list[Reals]]:
    """A cycle's short steps, and its long ways through faces, at a margin from the face's rim."""
    own = cycle[cycle < len(positions)].tolist()
    near, far = [], []
    unused = np.ones(graph.face_count, bool)
    for u, v in pairwise(own + own[:1]):
        if np.linalg.norm(positions[u] - positions[v]) <= 1.5:
            near.append(positions[[u, v]])
            continue
        ways = []
        for start, end in ((u, v), (v, u)):
            shared = np.isin(graph.faces, graph.faces[graph.tails == end]) & unused[graph.faces]
            for dart in np.flatnonzero(shared & (graph.tails == start)).tolist():
                way = [start]
                while way[-1] != end:
                    dart = graph.following[dart]
                    way.append(graph.tails[dart])
                ways.append((way, graph.faces[dart]))
        way = [u, v]
        if ways:
            way, face = min(ways, key=lambda found: len(found[0]))
            unused[face] = False
        rim = positions[way]
        beside = shapely.get_coordinates(shapely.offset_curve(shapely.LineString(rim), margin))
        far.append(np.vstack([rim[0], beside, rim[-1]]))
    return near, far


def _pieces(panel: Panel, decomposition: SurfaceCutDecomposition, depth: int) -> None:
    sparsifier, grid, tree = decomposition.sparsifier, decomposition.grid, decomposition.tree
    depths, shown_as = [0] * len(tree.parents), list(range(len(tree.parents)))
    for node, parent in enumerate(tree.parents.tolist()[1:], 1):
        depths[node] = depths[parent] + 1
        if depths[node] > depth:
            shown_as[node] = shown_as[parent]
    nodes = distinct(np.array(shown_as)[tree.homes])
    pieces = find(nodes, np.array(shown_as)[tree.homes])
    groups = Packing.from_lengths(np.bincount(pieces), np.argsort(pieces).astype(np.int32))
    colours = to_rgba_array(PALETTE)[ring_colours(groups, sparsifier.drawing)]

    # The pieces of the nodes are ranges of leaves; an empty cell may be in none of them.
    whole = decomposition.surface.tree
    leaves = whole.leaves[sparsifier.bottoms]
    starts = decomposition.pieces[nodes]
    owners = np.searchsorted(starts, leaves, "right") - 1
    inside = (owners >= 0) & (leaves < whole.ends[starts][owners])
    squares = grid.squares_of(sparsifier.walled)
    panel.squares(squares[inside], 0.78 + 0.22 * colours[owners[inside]])
    panel.squares(squares[~inside], to_rgba_array("#eff0f2"), "pieces without vertices")
    cut = pieces[sparsifier.edges[:, 0]] != pieces[sparsifier.edges[:, 1]]
    kept = sparsifier.edges[~cut]
    panel.lines(sparsifier.drawing[kept], colours[pieces[kept[:, 0]]], 0.7)
    panel.dots(sparsifier.drawing, colours[pieces], 1)
    panel.lines(sparsifier.drawing[sparsifier.edges[cut]], _INK, 1.5, "cut edges", bold=True)
    panel.finish(
        f"Pieces at depth {depth}",
        f"{len(nodes)} of them, clique-weighted width "
        f"{decomposition.node_widths[nodes].max(initial=0):.1f}",
    )
