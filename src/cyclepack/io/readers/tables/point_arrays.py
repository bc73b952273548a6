"""An (n, 2) array of planar points, or whatever NumPy takes for one."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclepack.io.readers import caps
from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.tables.degrees import in_range, look_like_degrees
from cyclepack.io.readers.tables.short_floats import doubles
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import shown

_FRAME = "a DataFrame with the columns lat and lon, and a radius such as '150m'"


def from_points(data: object, sizes: ArrayLike | str | None, rule: Rule) -> Instance:
    given, points = numbers(data, "points")
    if points.shape == (0,):
        given = points = points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        hint = "; to leave out z, pass points[:, :2]" if points.shape[1:] == (3,) else ""
        raise InputError(f"points must have the shape (n, 2), not {points.shape}{hint}")
    caps.check(len(points), caps.POINTS, "points")
    if rule.has_unit and len(points) and in_range(points):
        raise InputError(
            f"an array is planar, so the radius is a bare number; for degrees, pass {_FRAME}"
        )
    rule.check("plane")
    _check_range(points, "point")
    columns = [*zip(given.T, points.T, strict=True)]
    reaches = None
    if sizes is not None:
        given, reaches = numbers(sizes, "sizes")
        _check_sizes(reaches, len(points))
        columns.append((given, reaches))
    notice = f"the points look like degrees, but were taken as planar; for degrees, pass {_FRAME}"
    return Instance(
        notices=(notice,) if look_like_degrees(points, rule.radius) else (),
        vertex_count=len(points),
        metric="plane",
        points=points,
        sizes=reaches,
        written=_written(columns),
        radius=rule.radius,
        tolerance=rule.tolerance,
        shape=rule.shape,
    )


def numbers(data: object, what: str) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The array as given, and a copy in floats."""
    if np.ma.is_masked(data):  # type: ignore[no-untyped-call,unused-ignore]
        raise InputError(f"{what} have masked values")
    try:
        given = np.asarray(data)
        if given.dtype.kind not in "iufOU":
            raise TypeError(f"their type is {given.dtype}")
        return given, doubles(given)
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
