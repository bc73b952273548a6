"""What is to be solved: points with a rule for joining them, or a plain graph."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from importlib import import_module
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS = 6_371_008.8

Metric = Literal["plane", "att", "sphere", "graph"]
Shape = Literal["disk", "square"]


class Links(NamedTuple):
    """The pairs that can be joined, before a radius drops any."""

    pairs: NDArray[np.int32]
    """An (m, 2) array of positions: each pair once, lesser first, sorted."""
    costs: NDArray[np.float64] | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Points and how they are joined, or a plain graph. Made by :func:`cyclepack.read`.

    A number stands for the shortest decimal of its float, unless ``written`` holds its text.
    """

    vertex_count: int
    metric: Metric
    """``att`` divides distances by sqrt(10). ``sphere`` has (longitude, latitude) points."""
    points: NDArray[np.float64] | None = None
    """They decide what is joined only if there are no ``edges``."""
    geographic: bool = False
    """The ``points`` of a plain graph are (longitude, latitude)."""
    sizes: NDArray[np.float64] | None = None
    """Each point's own radius or half side, in place of ``radius``; in metres on the sphere."""
    written: Sequence[Sequence[str]] | None = None
    """Each point's x, y and size as decimal text, where floats would lose digits."""
    radius: Fraction | None = None
    """In metres on the sphere."""
    tolerance: Fraction = Fraction(0)
    shape: Shape = "disk"
    edges: NDArray[np.int32] | None = None
    """Of a plain graph, or the ``links`` within the radius: an (m, 2) array with each edge once."""
    costs: NDArray[np.float64] | None = None
    """Of each of ``edges``, from 0. Without them a link costs its length, or else 1."""
    cost_fault: str | None = None
    """Why a plain graph's own costs could not be read. Only a run that needs them is refused."""
    links: Links | None = None
    ids: Sequence[str] | None = None
    labels: Sequence[Hashable] | None = None
    """The nodes of a NetworkX graph, by position."""
    weights: NDArray[np.int64] | None = None
    """What each site counts in a cover: whole, from 0 to 2**53 - 1."""
    gateways: NDArray[np.bool_] | None = None
    """For each site, whether it may lie on many rings. At least one does."""
    demands: NDArray[np.float64] | None = None
    """What each site adds to the load of its ring, from 0."""
    required: NDArray[np.bool_] | None = None
    """For each site, whether serving it comes before value and cost."""
    blocked: NDArray[np.int32] | None = None
    """An (m, 2) array of positions that are not joined: each pair once, lesser first, sorted."""
    others: Mapping[str, list[str]] = field(default_factory=dict)
    """The input's other columns, as text by position. Each look-up unpacks a column anew."""
    text_columns: frozenset[str] = frozenset()
    """Those of ``others`` that the input types as text, whatever they hold."""
    decimal_mark: str = "."
    index: Any = None
    """A frame's own index."""
    system: str | None = None
    """The coordinate system that the input names, as PROJ takes it; None for WGS 84 too."""
    original: NDArray[np.float64] | None = None
    """The coordinates in ``system``, where ``points`` holds them converted to WGS 84."""
    name: str = ""
    reading: Mapping[str, str | bool] = field(default_factory=dict)
    """The keywords with which ``read`` gives this instance again: radius as typed, columns..."""
    notices: tuple[str, ...] = ()

    @property
    def on_sphere(self) -> bool:
        """Whether ``points`` are (longitude, latitude), and lengths are in metres."""
        return self.metric == "sphere" or self.geographic

    def to_networkx(self) -> Any:
        """The whole graph, less its blocked pairs, with each site's columns as attributes.

        The nodes are the vertices as a result's ``cycles`` name them.
        """
        # A shortcut for callers, and the one place where the model reaches up: so it goes by name.
        return import_module("cyclepack.io.writers.graphs").instance_graph(self)
