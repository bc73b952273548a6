"""The constructions of An and Oh, "ETH-Tight Algorithm for Cycle Packing on Unit Disk Graphs".

Each is usable alone, and returns a structure whose ``validate()`` raises a :class:`StructureError`
that names the violated property. Those that need a map take what :func:`cyclepack.read` returns,
or an (n, 2) array with ``radius`` or ``sizes``, as :func:`cyclepack.solve` does.

>>> from cyclepack import paper
>>> square = [(0, 0), (1, 0), (1, 1), (0, 1)]
>>> decomposition = paper.surface_cut_decomposition(square, radius=1)
>>> decomposition.validate()
>>> decomposition.branch_vertices, decomposition.width
(0, 4.0)
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from cyclepack.io.memory import as_instance
from cyclepack.model import InputError, Instance
from cyclepack.model.errors import StructureError
from cyclepack.paper.plane.plane_graph import PlaneGraph
from cyclepack.paper.s3_map import grid_map as _grid_map
from cyclepack.paper.s3_map.grid_map import GridMap
from cyclepack.paper.s3_map.icf import icf_violation
from cyclepack.paper.s4_separator.separator import CycleSeparator, cycle_separator
from cyclepack.paper.s5_surface.surface import SurfaceDecomposition, surface_decomposition
from cyclepack.paper.s6_surface_cut import sparsifier as _sparsifier
from cyclepack.paper.s6_surface_cut import surface_cut as _surface_cut
from cyclepack.paper.s6_surface_cut.sparsifier import MapSparsifier
from cyclepack.paper.s6_surface_cut.surface_cut import SurfaceCutDecomposition
from cyclepack.paper.s8_pairings.pairings import crossing_free_pairings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from cyclepack.io.atomic import PathName

__all__ = [
    "CycleSeparator",
    "GridMap",
    "MapSparsifier",
    "PlaneGraph",
    "StructureError",
    "SurfaceCutDecomposition",
    "SurfaceDecomposition",
    "crossing_free_pairings",
    "cycle_separator",
    "grid_map",
    "icf_violation",
    "map_sparsifier",
    "plot_decomposition",
    "plot_theorem",
    "surface_cut_decomposition",
    "surface_decomposition",
]


def grid_map(
    points: Instance | ArrayLike,
    *,
    radius: float | str | None = None,
    sizes: ArrayLike | None = None,
    shape: str | None = None,
) -> GridMap:
    """The map of section 3.1: a grid whose cells are cliques, with clique weights and alpha.

    Equal disks joined at distance r get cells of side 0.7 r and alpha 5. Raises InputError where
    there is no map: for a plain graph, for sizes of 0 or over twelvefold apart, and for points
    spread over most of the globe.
    """
    return _grid_map.grid_map(as_instance(points, radius=radius, sizes=sizes, shape=shape))


def map_sparsifier(
    points: Instance | ArrayLike,
    *,
    radius: float | str | None = None,
    sizes: ArrayLike | None = None,
    shape: str | None = None,
    trim: bool = False,
) -> MapSparsifier:
    """The plane graphs H (``graph``) and H3 (``minor``) of sections 3.1 and 6.1, with weights.

    H has the walls of all cells within alpha steps of a vertex of degree 3 or more, and the edges
    with no such end. With ``trim`` these edges stop at the walls, as in the decomposition.
    """
    instance = as_instance(points, radius=radius, sizes=sizes, shape=shape)
    return _sparsifier.map_sparsifier(instance, trim=trim)


def surface_cut_decomposition(
    points: Instance | ArrayLike,
    *,
    radius: float | str | None = None,
    sizes: ArrayLike | None = None,
    shape: str | None = None,
    seed: int = 0,
) -> SurfaceCutDecomposition:
    """The surface cut decomposition of section 6, of clique-weighted width O(sqrt(l)).

    Here l is the number of vertices of degree 3 or more. ``tree.parents`` is a binary tree, and
    ``tree.homes`` gives each point's leaf. The seed picks the roots of the level trees.
    """
    instance = as_instance(points, radius=radius, sizes=sizes, shape=shape)
    return _surface_cut.surface_cut_decomposition(instance, seed=seed)


def plot_decomposition(
    decomposition: SurfaceCutDecomposition,
    path: PathName | None = None,
    *,
    stage: str | None = None,
) -> Figure:
    """Draw the map, the sparsifier, a separator with its levels, and the pieces at three depths.

    ``stage`` picks one of ``map``, ``sparsifier``, ``separator`` and ``pieces``. The figure is
    returned, and saved if ``path`` (.png, .svg or .pdf) is given.
    """
    from cyclepack.paper.output.stages import plot_stages

    return plot_stages(decomposition, path, stage)


def plot_theorem(
    inputs: Mapping[str, Iterable[Instance | ArrayLike]],
    path: PathName | None = None,
    *,
    radius: float | str | None = None,
    shape: str | None = None,
    work: float = 1e8,
) -> Figure:
    """Draw the refined program's largest table against the root of k, and against the width.

    ``inputs`` gives each column a title and its point sets, crowded or not. Each is solved for
    plain cycles, with the exchange and without. A run that needs over ``work`` steps is left out;
    1e8 take about a second. The figure is returned, and saved if ``path`` is given.
    """
    from cyclepack.paper.output import theorem

    if not isinstance(inputs, Mapping):
        raise InputError("plot_theorem takes a dict from titles to lists of point sets")
    series = {
        name: [as_instance(points, radius=radius, shape=shape) for points in inputs[name]]
        for name in inputs
    }
    return theorem.plot_theorem(series, path, work)
