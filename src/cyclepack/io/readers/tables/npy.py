"""NumPy ``.npy`` arrays: rows of numbers, or records with named fields. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import warnings
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.table import Cells, Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown


def npy_table(data: bytes) -> Table:
    array = _array(data)
    fields = array.dtype.names
    if array.ndim != (1 if fields else 2) or (not fields and array.shape[1] < 2):
        raise InputError(f"the array must have the shape (n, 2), not {array.shape}")
    if array.size == 0:
        raise InputError("there are no points: the array is empty")
    caps.check(len(array), caps.POINTS, "points")
    if not fields and array.shape[0] == 2 and array.shape[1] > 4:
        raise InputError(f"the array has the shape {array.shape}: save its transpose")
    caps.check(len(fields) if fields else array.shape[1], caps.COLUMNS, "columns")
    columns = [array[name] for name in fields] if fields else list(array.T)
    for column in columns:
        if column.dtype.kind not in "iufUS" or column.ndim != 1:
            raise InputError(f"the array holds {shown(column.dtype)}, not real numbers")
    header = list(fields) if fields else None
    return array_table(header, list(map(_cells, columns)), "row", range(1, len(array) + 1))


def _array(data: bytes) -> NDArray[Any]:
    """Read in place: numpy.load would first allocate whatever the header claims."""
    stream = io.BytesIO(data)
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, by_column, dtype = read_header(stream)
        if not dtype.hasobject:
            flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
            return flat.reshape(shape, order="F" if by_column else "C")
    except (ValueError, TypeError, OverflowError, SyntaxError, TokenError, RecursionError):
        raise InputError("the .npy file is damaged or cut short") from None
    raise InputError("the array holds pickled Python objects: save it as numbers")


def _cells(column: NDArray[Any]) -> Cells:
    if column.dtype.kind in "iuf":
        return column
    allowance.need(len(column) * (2 * column.dtype.itemsize + 120))
    if column.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in column.tolist()]
    codec = "utf-32-be" if column.dtype.str[0] == ">" else "utf-32-le"
    cells = np.ascontiguousarray(column).view(f"V{column.dtype.itemsize}").tolist()
    return [cell.decode(codec, "replace").rstrip("\0") for cell in cells]
