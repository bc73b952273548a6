"""The graph of an instance."""

from __future__ import annotations

import math

import numpy as np

from cyclepack.geometry.network import Network
from cyclepack.graph import Graph
from cyclepack.instance import EARTH_RADIUS, Instance
from cyclepack.limits import Limits
from cyclepack.packing import Packing


def build_graph(instance: Instance, limits: Limits | None = None) -> Graph:
    if instance.points is None:
        return Graph.from_edges(instance.vertex_count, instance.edges)
    from scipy.spatial import cKDTree

    points, sizes = instance.points, instance.sizes
    reach = float(instance.radius) if sizes is None else 2 * sizes.max()
    if instance.metric == "att":
        reach *= math.sqrt(10)
    if instance.metric == "sphere":
        lon, lat = np.radians(points.T)
        points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        reach = 2 * math.sin(reach / EARTH_RADIUS / 2)
    norm = np.inf if instance.shape == "square" else 2
    pairs = cKDTree(points).query_pairs(reach * (1 + 1e-12), norm, output_type="ndarray")
    if sizes is not None:
        u, v = pairs.T
        pairs = pairs[np.linalg.norm(points[u] - points[v], norm, axis=1) <= sizes[u] + sizes[v]]
    return Graph.from_edges(instance.vertex_count, pairs)


def count_edges(instance: Instance, limits: Limits) -> int:
    return build_graph(instance, limits).edge_count


def build_network(
    instance: Instance, limits: Limits, *, keep: int | None = None, ring: int = 3
) -> Network:
    graph = build_graph(instance, limits)
    everyone = np.arange(graph.vertex_count, dtype=np.int32)
    nobody = np.zeros(graph.vertex_count, bool)
    return Network(graph, everyone, Packing.empty(), nobody, everyone, graph.edge_count, ())
