"""A square matrix as a graph: from SciPy, or from a MatrixMarket file through SciPy's reader."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.formats.readers import allowance, caps
from cyclepack.formats.readers.graphs.plain_graph import (
    WEIGHTED,
    Numbers,
    check_options,
    graph_instance,
)
from cyclepack.formats.readers.options import Options
from cyclepack.formats.readers.tables.arrays import array_table
from cyclepack.formats.readers.tables.sites import read_table
from cyclepack.formats.readers.text import line_at
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted, shown

_BANNER = re.compile(
    r"\s*%+ ?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    r"(real|double|integer|complex|pattern)"
    r"[ \t]+(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)
_STATEMENT = re.compile(r"^[ \t]*+[^%\n].*", re.MULTILINE)
_SIZES = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+(\d{1,18}))?\s*", re.ASCII)
_REAL = r"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+|(?i:inf|nan))"
_VALUES = {"pattern": 0, "complex": 2}


def read_mtx(text: str, options: Options) -> Instance:
    matrix = _matrix(text)
    if isinstance(matrix, np.ndarray) and matrix.shape[0] > matrix.shape[1] in (2, 3):
        # SuiteSparse keeps a mesh's coordinates so.
        table = array_table(None, [*matrix.real.T], "row", range(1, len(matrix) + 1))
        return read_table(table, options)
    check_options(options)
    return matrix_graph(matrix, Numbers(matrix.shape[0]))


def matrix_graph(matrix: Any, ids: Sequence[str] | None) -> Instance:
    """Vertices i and j are joined where either of their two entries is not 0."""
    from scipy.sparse import coo_array

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix of a graph must be square, not of the shape {matrix.shape}")
    count = matrix.shape[0]
    caps.check(count, caps.POINTS, "vertices")
    entries = coo_array(matrix)
    allowance.need(60 * entries.nnz)
    if np.isnan(entries.data).any():
        raise InputError("the matrix has an entry that is not a number")
    is_edge = entries.data != 0
    u, v = entries.row[is_edge].astype(np.int64), entries.col[is_edge].astype(np.int64)
    above, below = np.unique((u * count + v)[u <= v]), np.unique((v * count + u)[u >= v])
    keys = np.union1d(above, below)
    notices = [WEIGHTED] if (entries.data[is_edge] != 1).any() else []
    if zeros := int((~is_edge).sum()):
        notices.append(f"entries that are stored as 0 make no edges ({zeros:,})")
    if min(len(above), len(below)) < len(keys):
        notices.append("the matrix is not symmetric; an entry on either side makes an edge")
    del u, v, above, below
    graph = graph_instance(Numbers(count), np.column_stack(divmod(keys, max(count, 1))), notices)
    return replace(graph, ids=ids)


def _matrix(text: str) -> Any:
    """SciPy allocates what the header claims, and takes ``1,5`` for 1. So all is checked first."""
    from scipy.io import mmread

    banner = _BANNER.match(text)
    if banner is None and re.match(r"(?i)\s*%+ ?MatrixMarket", text):
        raise InputError(
            f"line 1: {quoted(text.lstrip()[:200].splitlines()[0])} names no known matrix"
        )
    line = _STATEMENT.search(text)
    if line is None or (sizes := _SIZES.fullmatch(line[0])) is None:
        raise InputError("the line 'ROWS COLUMNS ENTRIES' of a MatrixMarket file is missing")
    rows, columns, stated = (int(size or 0) for size in sizes.groups())
    layout, field, symmetry = (
        map(str.lower, banner.groups()) if banner else ("coordinate", "", "general")
    )
    first = _STATEMENT.search(text, line.end())
    is_sparse = layout == "coordinate"
    if is_sparse and field != "complex":
        # Collections write "pattern" above weights, and the reverse.
        field = "real" if first and len(first[0].split()) > 2 else "pattern"
    field = "real" if field in ("integer", "double") else field
    if is_sparse != bool(sizes[3]) or (
        not is_sparse and (field == "pattern" or not rows * columns)
    ):
        raise InputError(f"line {line_at(text, line.start())}: the sizes do not fit the banner")
    if rows != columns and (is_sparse or symmetry != "general"):
        raise InputError(f"the matrix of a graph must be square, not of the shape {rows, columns}")
    caps.check(max(rows, columns), caps.POINTS, "vertices")
    caps.check(stated := stated if is_sparse else rows * columns, caps.EDGES, "listed edges")
    cells = r"[ \t]++".join([r"\d{1,9}+"] * 2 * is_sparse + [_REAL] * _VALUES.get(field, 1))
    wrong = re.compile(rf"\n(?![ \t]*+(?:{cells}[ \t]*+)?+(?:\n|\Z))(.*)", re.ASCII)
    if fault := wrong.search(text, line.end()):
        raise InputError(
            f"line {line_at(text, fault.start(1))}: {quoted(fault[1])} is not an entry"
        )
    mirrored = symmetry != "general"
    if not is_sparse and mirrored:
        expected = rows * (rows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    else:
        expected = stated
    listed = sum(1 for _ in re.compile(r"\n[ \t]*+\S").finditer(text, line.end()))
    if listed != expected:
        raise InputError(f"{expected:,} entries are stated, but {listed:,} are listed")
    allowance.need(3 * len(text) + 40 * stated * (1 + mirrored))
    above = "%\n" * max(line_at(text, line.start()) - 2, 0)  # so that SciPy's line numbers hold
    body = text[line.start() :].replace("+", "")
    try:
        return mmread(
            io.BytesIO(
                f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{above}{body}\n".encode()
            )
        )
    except (ValueError, OverflowError) as error:
        raise InputError(shown(str(error).replace("Line", "line").rstrip("."), 100)) from None
