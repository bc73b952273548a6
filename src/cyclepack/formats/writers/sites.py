"""What the table and the map say about each site, column by column."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cyclepack.instance import Instance
from cyclepack.packing import Packing
from cyclepack.result import Result, by_position

_BATCH = 1 << 15


def batches(count: int) -> Iterator[slice]:
    return (slice(start, min(start + _BATCH, count)) for start in range(0, count, _BATCH))


def roles(result: Result, absent: str) -> dict[str, NDArray[np.object_]]:
    """As text: each site's ring and place in it, both from 1, or whether it is deleted."""
    instance = result.instance
    if result.deleted is not None:
        deleted = np.zeros(instance.vertex_count, np.intp)
        deleted[by_position(instance, [result.deleted])[0]] = 1
        return {"deleted": np.array(["false", "true"], object)[deleted]}
    rings = Packing.from_lists(by_position(instance, result.cycles))
    ring, place = np.zeros((2, instance.vertex_count), np.intp)
    ring[rings.vertices] = np.repeat(np.arange(len(rings)), rings.lengths) + 1
    starts = np.repeat(rings.offsets[:-1], rings.lengths)
    place[rings.vertices] = np.arange(len(starts)) - starts + 1
    numbers = range(1, max(len(rings), place.max(initial=0)) + 1)
    texts = np.array([*chain([absent], map(str, numbers))], object)
    return {"ring": texts[ring], "place": texts[place]}


def numbers(instance: Instance) -> dict[str, NDArray[np.float64]]:
    """The coordinates and sizes, under names that the readers recognise."""
    if instance.points is None:
        return {}
    axes = ("longitude", "latitude") if instance.metric == "sphere" else ("x", "y")
    columns = dict(zip(axes, instance.points.T, strict=True))
    return columns if instance.sizes is None else {**columns, "size": instance.sizes}


def decimals(values: NDArray[np.float64]) -> list[int] | list[float]:
    """Python numbers that print as their shortest decimals, whole ones without a point."""
    whole = (np.abs(values) < 2**53).all() and (values == np.rint(values)).all()
    printable: list[int] | list[float] = (values.astype(np.int64) if whole else values).tolist()
    return printable
