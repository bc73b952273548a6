"""``cyclepack decompose``."""

from __future__ import annotations

import math
import time
from typing import Annotated

import numpy as np

from cyclepack.cli.console import emit
from cyclepack.cli.flags import OUTPUT, Argument, Flag, JsonFlag, Keywords
from cyclepack.cli.inputs import PLAN_KEYWORDS, input_flags, read_input
from cyclepack.cli.progress import busy
from cyclepack.cli.summary import describe_input
from cyclepack.geometry.build import build_graph
from cyclepack.io.atomic import check_outputs, suffix_of, write_text
from cyclepack.model import InputError, Instance
from cyclepack.model.quoting import counted
from cyclepack.paper.output.tree_decomposition import decomposition_json, pace_lines
from cyclepack.paper.s6_surface_cut.surface_cut import (
    SurfaceCutDecomposition,
    surface_cut_decomposition,
)
from cyclepack.plot.saving import PICTURES

_FILES = (".td", ".json")


def decompose(
    file: Annotated[
        str,
        Argument("FILE", "Points, in any format of solve; no plain graph. - is standard input."),
    ],
    reading: Annotated[Keywords, input_flags(without=PLAN_KEYWORDS)],
    as_json: JsonFlag = False,
    output: Annotated[
        list[str] | None,
        Flag("FILE", "Write .td (a PACE tree decomposition) or .json; repeatable.", names=OUTPUT),
    ] = None,
    plot: Annotated[
        list[str] | None,
        Flag("FILE", "Draw every stage to .png, .svg or .pdf; repeatable."),
    ] = None,
    stage: Annotated[
        str | None,
        Flag("NAME", "Draw only one: map, sparsifier, separator or pieces."),
    ] = None,
) -> None:
    """Build An and Oh's surface cut decomposition, whose width grows with the root of the number
    of vertices of degree 3 or more.

    Example: cyclepack decompose sites.csv --radius 150m --plot stages.png
    """
    files, pictures = output or [], plot or []
    check_outputs([file], (files, _FILES), (pictures, PICTURES))
    if pictures:
        from cyclepack.paper.output.stages import plot_stages, stages_named

        stages_named(stage)
    elif stage is not None:
        raise InputError("--stage chooses what --plot draws, so it needs --plot")

    instance = read_input(file, reading)
    needs_edges = any(suffix_of(path, _FILES) == ".td" for path in files)
    graph = build_graph(instance) if needs_edges else None
    started = time.monotonic()
    with busy("decomposing"):
        decomposition = surface_cut_decomposition(instance)
    seconds = time.monotonic() - started

    for path in files:
        if graph is not None and suffix_of(path, _FILES) == ".td":
            write_text(path, pace_lines(graph, decomposition.tree))
        else:
            write_text(path, decomposition_json(decomposition) + "\n")
    for path in pictures:
        with busy("drawing"):
            plot_stages(decomposition, path, stage)
    emit(
        decomposition_json(decomposition) if as_json else _summary(instance, decomposition, seconds)
    )


def _summary(instance: Instance, decomposition: SurfaceCutDecomposition, seconds: float) -> str:
    grid, sparsifier, surface = decomposition.grid, decomposition.sparsifier, decomposition.surface
    branches = decomposition.branch_vertices
    unit = " m, as projected" if instance.metric == "sphere" else ""
    relative = f" = {decomposition.width / math.sqrt(branches):.2f} sqrt(l)" if branches else ""
    rows = {
        "input": describe_input(instance),
        "branching": f"l = {branches:,} of degree 3 or more",
        "map": f"{counted(grid.cell_count, 'cell')} of side {grid.side:.6g}{unit}, "
        f"the fullest with {counted(int(grid.populations.max(initial=0)), 'point')}; "
        f"alpha = {grid.alpha}",
        "sparsifier": f"H has {sparsifier.graph.vertex_count:,} vertices, "
        f"and H3 has {np.count_nonzero(sparsifier.minor_weights):,}",
        "surface": f"{surface.vertex_separators:,} vertex and {surface.hole_separators:,} hole "
        f"separators, rank up to {surface.ranks.max()}, weighted width {surface.width:,.0f}",
        "tree": counted(len(decomposition.tree.parents), "node"),
        "width": f"{decomposition.width:,.1f}{relative}, clique-weighted",
        "time": f"{seconds:.2f} s",
    }
    return "\n".join(f"{name:12}{text}" for name, text in rows.items())
