"""Instances from Python objects: arrays and frames of points, and graphs of three libraries.

Whoever holds such an object has imported its library, so none is imported here.
"""

from __future__ import annotations

import os
import re
import sys
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cyclepack.io.read import completed
from cyclepack.io.readers.graphs.plain_graph import WITHOUT_DIRECTIONS
from cyclepack.io.readers.options import FIGURES, ReadOptions
from cyclepack.io.readers.rule import Amount, Rule
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.by_label import in_order, is_labelled
from cyclepack.io.readers.tables.figures import gateway_names, with_columns, with_figure
from cyclepack.io.readers.tables.point_arrays import from_points
from cyclepack.model.errors import InputError, as_keywords
from cyclepack.model.instance import Instance

# ``solve`` lacks some of the command's flags, so advice that names those is put otherwise.
_ADVICE = {
    "--input-format edges": "--from-column and --to-column",
    r"[;,] (?:name the decimal mark with )?--decimal.*": "; convert the column to numbers",
    r"--skip-bad-rows leaves such rows out": "drop such rows first",
}


def as_instance(
    data: Any,
    *,
    radius: Amount | None = None,
    sizes: ArrayLike | str | None = None,
    shape: str | None = None,
    tolerance: Amount | None = None,
    weights: Any = None,
    links: Any = None,
    gateways: Any = None,
    **columns: Any,
) -> Instance:
    """An instance from (n, 2) planar points, a frame, a graph or its matrix; or from one at hand.

    ``columns`` are as ``read`` takes them. Sizes and figures may also be given by their values: in
    the sites' order, or by label in a mapping or a Series.
    """
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("to solve a file, pass cyclepack.read(path, radius=...)")
    named = {key.removesuffix("_column"): each for key, each in columns.items() if each is not None}
    for kind, given in ("size", sizes), ("weight", weights):
        if given is not None and named.setdefault(kind, given) is not given:
            raise InputError(f"give {kind}s once: by values, or by the name of a column")
    if is_labelled(gateways) and all(isinstance(v, bool | np.bool_) for _, v in gateways.items()):
        named["gateway"], gateways = gateways, None
    elif gateways is not None and not isinstance(gateways, str):
        gateways = gateway_names(gateways)
    values = {kind: named.pop(kind) for kind in ("size", *FIGURES) if _is_values(named.get(kind))}
    try:
        is_sized = "size" in named or "size" in values
        rule = Rule.parse(radius, is_sized, shape or "disk", tolerance or 0, links is not None)
        if isinstance(data, Instance) and (rule.given or (shape, tolerance) != (None, None)):
            given = {"radius": radius, "sizes": sizes, "shape": shape, "tolerance": tolerance}
            clash = ", ".join(key for key in given if given[key] is not None) or "sizes"
            raise InputError(
                f"an Instance holds its own rule for joining points: leave out {clash}"
            )
        texts: dict[str, Any] = {f"{kind}_column": _label(name) for kind, name in named.items()}
        options = ReadOptions(rule=rule, gateways=(*map(str, gateway_names(gateways)),), **texts)
        instance = _from_object(data, options, values)
        for kind in sorted(values, key="gateway".__ne__):
            cells, notices = in_order(values[kind], FIGURES[kind], instance)
            instance = with_figure(instance, kind, cells, options.gateways)
            instance = replace(instance, notices=(*instance.notices, *notices))
        instance = completed(instance, links, gateways, options)
    except InputError as error:
        raise InputError(_for_python(str(error))) from None
    if instance.notices is getattr(data, "notices", None):
        return instance
    own = len(data.notices) if isinstance(data, Instance) else 0
    notices = [*instance.notices[:own], *map(_for_python, instance.notices[own:])]
    return replace(instance, notices=tuple(notices))


def _from_object(data: Any, options: ReadOptions, values: dict[str, Any]) -> Instance:
    """Takes from ``values`` what it has used."""
    if isinstance(data, Instance):
        options.refuse_columns("an Instance", "x", "y", "lon", "lat", "id")
        used = {f"{kind}_column": name for kind in FIGURES for name in options.named(kind)}
        instance = with_columns(data, data.others, options)
        return replace(instance, reading={**data.reading, **used}) if used else data
    if _is_a(data, "geopandas", "GeoSeries"):
        data = data.to_frame("geometry")
    if _is_a(data, "pandas", "DataFrame") and not _is_array(data, options):
        from cyclepack.io.readers.tables.frames import read_frame

        return read_frame(data, options, values)
    if _is_a(data, "networkx", "Graph") or _is_a(data, "igraph", "Graph"):
        return _from_graph(data, options)
    options.refuse_columns("an array", "x", "y", "lon", "lat", "id", "size", *FIGURES)
    if _is_a(data, "scipy.sparse", "sparray") or _is_a(data, "scipy.sparse", "spmatrix"):
        from cyclepack.io.readers.graphs.matrix import matrix_graph

        options.rule.check("graph")
        return matrix_graph(data, None)
    index = None
    if _is_a(data, "pandas", "DataFrame"):
        from cyclepack.io.readers.tables.frames import plain_array

        data, index = plain_array(data), data.index
    labels = getattr(data, "column_names", None) or getattr(data, "columns", ())
    if {"lat", "lon"} <= {names.axis(str(label))[0] for label in labels}:
        # The frames of other libraries pass for arrays, and so lose the names of their columns.
        raise InputError("latitude and longitude need a pandas DataFrame: pass data.to_pandas()")
    if names.end_names([*map(str, labels)]) and not options.rule.given:
        raise InputError("a list of links needs a pandas DataFrame: pass data.to_pandas()")
    sizes, notices = values.pop("size", None), list[str]()
    if is_labelled(sizes):
        sites = Instance(vertex_count=len(data), metric="plane", index=index)
        sizes, notices = in_order(sizes, "sizes", sites, is_whole=True)
    instance = from_points(data, sizes, options.rule)
    return replace(instance, index=index, notices=(*instance.notices, *notices))


def _is_a(data: object, library: str, kind: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(library), kind, ()))


def _is_values(given: object) -> bool:
    return given is not None and not isinstance(given, str | int)


def _label(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _is_array(frame: Any, options: ReadOptions) -> bool:
    """Two columns of numbers that are named neither as coordinates nor as ends are one."""
    rule, labels = options.rule, [*map(_label, frame.columns)]
    if len(labels) != 2 or rule.has_unit or not (rule.given or rule.linked):
        return False
    if options.named("x", "y", "lon", "lat", "id", "size", *FIGURES):
        return False
    kinds = {names.axis(name)[0] for name in labels}
    is_named = bool(kinds & {"lat", "lon"}) or kinds == {"x", "y"} or "id" in labels
    is_named |= any(each.standing == names.SURE for each in names.end_names(labels))
    is_named |= bool(options.named("from", "to")) and not rule.linked
    return frame.empty or not (is_named or any(kind.kind not in "iuf" for kind in frame.dtypes))


def _from_graph(graph: Any, options: ReadOptions) -> Instance:
    from cyclepack.io.readers.graphs.named_nodes import named_graph, networkx_instance

    is_networkx = _is_a(graph, "networkx", "Graph")
    if graph.is_directed():
        call = "to_undirected" if is_networkx else "as_undirected"
        raise InputError(
            f"the graph is directed, and only undirected cycles are packed. graph.{call}() drops "
            f"the directions, which {WITHOUT_DIRECTIONS}"
        )
    if is_networkx:
        labels = list(graph)
        return replace(networkx_instance(graph, labels, options), ids=None, labels=labels)
    nodes = (((node.index,), node.attributes()) for node in graph.vs)
    instance = named_graph(chain(nodes, ((e.tuple, e.attributes()) for e in graph.es)), options)
    # Its readers keep a file's names in one of these.
    for key in ("name", "label", "id"):
        if key in graph.vertex_attributes() and len({*map(str, graph.vs[key])}) == graph.vcount():
            ids = (
                str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)
                for name in graph.vs[key]
            )
            return replace(instance, ids=list(ids))
    return replace(instance, ids=None)


def _for_python(message: str) -> str:
    for pattern, advice in _ADVICE.items():
        message = re.sub(pattern, advice, message)
    return as_keywords(message, size_column="sizes", weight_column="weights")
