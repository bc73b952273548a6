"""Instances from Python objects: arrays of points and NetworkX graphs."""

from __future__ import annotations

import os
import sys
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclepack.formats.readers import caps
from cyclepack.formats.readers.rule import Amount, Rule
from cyclepack.model.errors import InputError
from cyclepack.model.graph import Graph
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import shown

if TYPE_CHECKING:
    import networkx


def as_instance(
    data: object,
    *,
    radius: Amount | None = None,
    sizes: ArrayLike | None = None,
    shape: str | None = None,
    tolerance: Amount | None = None,
) -> Instance:
    """An instance from (n, 2) planar points, a NetworkX graph, or an instance as it is."""
    if isinstance(data, Instance):
        given = {"radius": radius, "sizes": sizes, "shape": shape, "tolerance": tolerance}
        if clash := [name for name, value in given.items() if value is not None]:
            raise InputError(
                f"an Instance holds its own rule for joining points: leave out {', '.join(clash)}"
            )
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("to solve a file, pass cyclepack.read(path, radius=...)")
    try:
        rule = Rule.parse(radius, sizes is not None, shape or "disk", tolerance or 0)
        # Whoever holds a NetworkX graph has imported the library; others need not wait for it.
        library = sys.modules.get("networkx")
        if library is not None and isinstance(data, getattr(library, "Graph", ())):
            return _from_networkx(data, rule)  # type: ignore[arg-type]
        return _from_points(data, sizes, rule)
    except InputError as error:
        message = str(error)
        for flag in ("radius", "shape", "tolerance"):
            message = message.replace(f"--{flag}", flag)
        raise InputError(message.replace("--size-column", "sizes")) from None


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


def _from_points(data: object, sizes: ArrayLike | None, rule: Rule) -> Instance:
    given, points = _numbers(data, "points")
    if points.shape == (0,):
        given = points = points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        hint = "; to leave out z, pass points[:, :2]" if points.shape[1:] == (3,) else ""
        raise InputError(f"points must have the shape (n, 2), not {points.shape}{hint}")
    caps.check(len(points), caps.POINTS, "points")
    rule.check("plane")
    _check_range(points, "point")
    columns = [*zip(given.T, points.T, strict=True)]
    reaches = None
    if sizes is not None:
        given, reaches = _numbers(sizes, "sizes")
        _check_sizes(reaches, len(points))
        columns.append((given, reaches))
    return Instance(
        vertex_count=len(points),
        metric="plane",
        points=points,
        sizes=reaches,
        written=_written(columns),
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
    )


def _numbers(data: object, what: str) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The array as given, and a copy in floats."""
    if np.ma.is_masked(data):  # type: ignore[no-untyped-call,unused-ignore]
        raise InputError(f"{what} have masked values")
    try:
        given = np.asarray(data)
        if given.dtype.kind not in "iufOU":
            raise TypeError(f"their type is {given.dtype}")
        # A short float counts as its own shortest decimal: float32(0.1) is 0.1.
        short = given.dtype.kind == "f" and given.dtype.itemsize < 8
        return given, np.array(given.astype(str) if short else given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers: {shown(error, 100)}") from None


def _check_range(values: NDArray[np.float64], what: str) -> None:
    if len(faults := np.argwhere(~(np.abs(values) <= caps.LARGEST))):
        value = values[tuple(faults[0])]
        cause = f"beyond the limit of {caps.LARGEST}" if np.isfinite(value) else "not finite"
        raise InputError(f"{what} {faults[0][0]}: {value} is {cause}")


def _check_sizes(sizes: NDArray[np.float64], count: int) -> None:
    if sizes.shape != (count,):
        raise InputError(f"sizes must have the shape ({count},), one a point, not {sizes.shape}")
    _check_range(sizes, "size")
    if len(faults := np.flatnonzero((sizes != 0) & (sizes < caps.SMALLEST))):
        size = sizes[faults[0]]
        cause = "negative" if size < 0 else f"below the limit of {caps.SMALLEST}"
        raise InputError(f"size {faults[0]}: {size} is {cause}")


def _written(
    columns: list[tuple[NDArray[Any], NDArray[np.float64]]],
) -> list[tuple[str, ...]] | None:
    """The decimals of large integers, Decimals and strings, where floats would lose digits."""
    if all(
        given.dtype.kind == "f" or (given.dtype.kind in "iu" and (np.abs(floats) < 2**53).all())
        for given, floats in columns
    ):
        return None
    texts = [list(map(_decimal, given.tolist(), floats.tolist())) for given, floats in columns]
    return list(zip(*texts, strict=True))


def _decimal(given: object, value: float) -> str:
    exact = value != 0 and isinstance(given, int | str | Decimal)
    return str(Decimal(given)) if exact else repr(value)  # type: ignore[arg-type]
