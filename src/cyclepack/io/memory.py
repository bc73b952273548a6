"""Instances from Python objects: arrays and frames of points, and graphs of three libraries.

Whoever holds such an object has imported its library, so none is imported here.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.io.readers import caps
from cyclepack.io.readers.rule import Amount, Rule
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.point_arrays import from_points, numbers
from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted

if TYPE_CHECKING:
    import networkx


def as_instance(
    data: object,
    *,
    radius: Amount | None = None,
    sizes: ArrayLike | str | None = None,
    shape: str | None = None,
    tolerance: Amount | None = None,
    weights: Any = None,
) -> Instance:
    """An instance from (n, 2) planar points, a frame, a graph or its matrix; or one as it is.

    ``weights`` has a number for each site, in order or in a mapping by id; or it names a column,
    or an attribute of the nodes.
    """
    if isinstance(data, Instance):
        given = {"radius": radius, "sizes": sizes, "shape": shape, "tolerance": tolerance}
        if clash := [name for name, value in given.items() if value is not None]:
            raise InputError(
                f"an Instance holds its own rule for joining points: leave out {', '.join(clash)}"
            )
        return _weighted(data, data, weights)
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("to solve a file, pass cyclepack.read(path, radius=...)")
    try:
        rule = Rule.parse(radius, sizes is not None, shape or "disk", tolerance or 0)
        if not _is_table(data, rule, isinstance(weights, str)):
            return _weighted(_from_object(data, sizes, rule), data, weights)
        from cyclepack.io.readers.tables.frames import read_frame

        if isinstance(weights, Mapping):
            return _weighted(read_frame(data, rule, sizes, None), data, weights)
        return read_frame(data, rule, sizes, weights)
    except InputError as error:
        message = str(error)
        for flag in ("radius", "shape", "tolerance"):
            message = message.replace(f"--{flag}", flag)
        raise InputError(message.replace("--size-column", "sizes")) from None


def _from_object(data: Any, sizes: ArrayLike | str | None, rule: Rule) -> Instance:
    if _is_a(data, "networkx", "Graph"):
        return _from_networkx(data, rule)
    if _is_a(data, "igraph", "Graph"):
        return _from_igraph(data, rule)
    if _is_a(data, "scipy.sparse", "sparray") or _is_a(data, "scipy.sparse", "spmatrix"):
        from cyclepack.io.readers.graphs.matrix import matrix_graph

        rule.check("graph")
        return matrix_graph(data, None)
    _refuse_named_angles(data)
    instance = from_points(data, sizes, rule)
    return replace(instance, index=data.index) if _is_a(data, "pandas", "DataFrame") else instance


def _is_a(data: object, library: str, kind: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(library), kind, ()))


def _is_table(data: Any, rule: Rule, names_a_column: bool) -> bool:
    """Two columns of numbers that are not named as coordinates are an (n, 2) array."""
    if not _is_a(data, "pandas", "DataFrame"):
        return _is_a(data, "geopandas", "GeoSeries")
    if data.shape[1] != 2 or rule.has_unit or not rule.given or names_a_column:
        return True
    kinds = {names.axis(str(name))[0] for name in data.columns}
    is_named = bool(kinds & {"lat", "lon"}) or kinds == {"x", "y"}
    return not data.empty and (is_named or any(kind.kind not in "iuf" for kind in data.dtypes))


def _weighted(instance: Instance, data: Any, weights: Any) -> Instance:
    if weights is None:
        return instance
    if isinstance(weights, str):
        if instance.labels is not None and data is not instance:
            weights = dict(data.nodes(data=weights))
        elif _is_a(data, "igraph", "Graph") and weights in data.vertex_attributes():
            weights = data.vs[weights]
        elif weights in instance.others:
            weights = instance.others[weights]
        else:
            raise InputError(f"weights: there is no column or attribute {quoted(weights)}")
    sites = instance.labels or instance.ids or range(instance.vertex_count)
    if isinstance(weights, Mapping):
        known = weights if instance.ids is None else {str(key): weights[key] for key in weights}
        weights = [known.get(site) for site in sites]
    values = numbers(weights, "weights")[1]
    if values.shape != (len(sites),):
        raise InputError(f"weights must have the shape ({len(sites)},), not {values.shape}")
    for at in np.flatnonzero(
        ~((values >= 0) & (values <= caps.WEIGHT) & (values == np.rint(values)))
    ):
        cause = (
            "missing" if np.isnan(values[at]) else f"not a whole number from 0 to {caps.WEIGHT:,}"
        )
        raise InputError(f"the weight of {quoted(sites[int(at)])} is {cause}")
    return replace(instance, weights=values.astype(np.int64))


def _refuse_named_angles(data: object) -> None:
    """The frames of other libraries pass for arrays, and so lose the names of their columns."""
    labels = getattr(data, "column_names", None) or getattr(data, "columns", ())
    if not _is_a(data, "pandas", "DataFrame") and {"lat", "lon"} <= {
        names.axis(str(label))[0] for label in labels
    }:
        raise InputError("latitude and longitude need a pandas DataFrame: pass data.to_pandas()")


def _from_igraph(graph: Any, rule: Rule) -> Instance:
    from cyclepack.io.readers.graphs.plain_graph import Numbers, graph_instance

    rule.check("graph")
    if graph.is_directed():
        raise InputError("the graph is directed: pass graph.as_undirected()")
    instance = graph_instance(Numbers(graph.vcount()), graph.get_edgelist(), [])
    # Its readers keep a file's names in one of these.
    for key in ("name", "label", "id"):
        if key in graph.vertex_attributes() and len({*map(str, graph.vs[key])}) == graph.vcount():
            ids = (
                str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)
                for name in graph.vs[key]
            )
            return replace(instance, ids=list(ids))
    return replace(instance, ids=None)


def _from_networkx(graph: networkx.Graph[Any], rule: Rule) -> Instance:
    rule.check("graph")
    if graph.is_directed():
        raise InputError("the graph is directed: pass graph.to_undirected()")
    labels = list(graph)
    caps.check(len(labels), caps.POINTS, "vertices")
    position = {label: index for index, label in enumerate(labels)}
    pairs = [(position[u], position[v]) for u, v in graph.edges()]
    edges = Graph.from_edges(len(labels), pairs).edges()
    notices: tuple[str, ...] = ()
    if dropped := len(pairs) - len(edges):
        notices = (f"loops and parallel edges make no cycles: {dropped:,} left out",)
    return Instance(
        vertex_count=len(labels), metric="graph", edges=edges, labels=labels, notices=notices
    )
