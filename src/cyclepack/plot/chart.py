"""Where the sites of an instance are drawn."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cyclepack.geometry.build import build_graph
from cyclepack.geometry.projection import plane_disks, reaches
from cyclepack.geometry.routes import hops_of
from cyclepack.model import InputError, Instance
from cyclepack.model.instance import EARTH_RADIUS

Floats = NDArray[np.float64]

_POLAR_LATITUDE = 75
_SAMPLE = 100_000


@dataclass(frozen=True, eq=False)
class Chart:
    kind: Literal["plane", "degrees", "polar", "graph"]
    places: Floats
    reaches: Floats
    """Each site's half extent along x and y."""
    aspect: float = 1
    """How much longer a unit of y is drawn than a unit of x."""

    @classmethod
    def of(cls, instance: Instance) -> Chart:
        if instance.points is None:
            from cyclepack.plot.layout import graph_layout

            places = graph_layout(graph := build_graph(instance))
            arcs = np.hypot(*(places[graph.sources] - places[graph.targets]).T)
            return cls("graph", places, np.full_like(places, arcs.mean() / 2 if len(arcs) else 0.5))
        if not instance.on_sphere or instance.vertex_count == 0:
            return cls("plane", instance.points, np.repeat(extents(instance)[:, None], 2, axis=1))
        lon, lat = _unwrapped(instance.points[:, 0]), instance.points[:, 1]
        if np.median(np.abs(lat)) > _POLAR_LATITUDE and np.ptp(lon) > 30:
            try:
                centres, radii = plane_disks(instance)
                return cls("polar", centres / 1000, np.repeat(radii[:, None] / 1000, 2, axis=1))
            except InputError:
                pass  # Both poles are in use, which only the world map can show.
        north = np.degrees(extents(instance))
        east = north / np.maximum(np.cos(np.radians(lat)), 0.01)
        aspect = 1 if np.ptp(lon) > 270 else 1 / max(math.cos(math.radians(np.median(lat))), 1e-6)
        return cls("degrees", np.column_stack([lon, lat]), np.column_stack([east, north]), aspect)

    def outlines(self, walks: NDArray[np.int32]) -> Floats:
        """The places along walks of one length. One that leaves the map shows at both sides."""
        lines = self.places[walks]
        if self.kind != "degrees":
            return lines
        turns = np.rint((lines[:, :, 0] - lines[:, :1, 0]) / 360)
        lines[:, :, 0] -= 360 * turns
        wraps = turns.any(axis=1)
        copies = lines[wraps]
        copies[:, :, 0] += 360 * np.sign(turns[wraps].sum(axis=1, keepdims=True))
        return np.concatenate([lines, copies])

    def lengths(self, pairs: NDArray[np.int32]) -> Floats:
        """Of edges as they are drawn, in units of x."""
        across, up = np.abs(self.places[pairs[:, 0]] - self.places[pairs[:, 1]]).T
        if self.kind == "degrees":
            across = np.minimum(across, 360 - across)
        return np.asarray(np.hypot(across, up * self.aspect))


def extents(instance: Instance) -> Floats:
    """The sites' reaches. Where links are listed and no radius is, half of a typical one."""
    if instance.radius is not None or instance.sizes is not None:
        return reaches(instance)
    assert instance.edges is not None
    lengths = hops_of(instance, instance.edges[:: 1 + len(instance.edges) // _SAMPLE])
    typical = float(np.median(lengths[lengths > 0])) if lengths.any() else 1
    return np.full(instance.vertex_count, typical / 2 / (EARTH_RADIUS if instance.on_sphere else 1))


def _unwrapped(longitudes: Floats) -> Floats:
    """Longitudes in one unbroken range: the map is cut at a wide gap if 180 degrees is none."""
    lon = (longitudes + 180) % 360 - 180
    ordered = np.sort(lon)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    if gaps.max() < max(90, 1.5 * gaps[-1]):
        return lon
    return np.where(lon <= ordered[gaps.argmax()], lon + 360, lon)
