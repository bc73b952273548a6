"""A square matrix as a graph: from SciPy, or from a MatrixMarket file through SciPy's reader."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.graphs.plain_graph import (
    WEIGHTED,
    WITHOUT_DIRECTIONS,
    Numbers,
    check_options,
    graph_instance,
    listed,
)
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.arrays import array_table
from cyclepack.io.readers.tables.sites import read_table
from cyclepack.io.readers.text import line_at
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import quoted, shown

_BANNER = re.compile(
    r"\s*%+ ?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    r"(real|double|integer|complex|pattern)"
    r"[ \t]+(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)
_NO_BANNER = ("coordinate", "real", "symmetric")
_STATEMENT = re.compile(r"^[ \t]*+[^%\n].*", re.MULTILINE)
_SIZES = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+(\d{1,18}))?\s*", re.ASCII)
_REAL = r"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+|(?i:inf|nan))"
_VALUES = {"pattern": 0, "complex": 2}


def read_mtx(text: str, options: ReadOptions) -> Instance:
    matrix = _matrix(text, header := _header(text))
    if isinstance(matrix, np.ndarray) and matrix.shape[0] > matrix.shape[1] in (2, 3):
        # SuiteSparse keeps a mesh's coordinates so.
        table = array_table(None, [*matrix.real.T], "row", range(1, len(matrix) + 1))
        return read_table(table, options)
    check_options(options)
    is_half = header.layout == "coordinate" and header.symmetry != "general"
    return matrix_graph(matrix, Numbers(matrix.shape[0]), is_half)


def matrix_graph(matrix: Any, ids: Sequence[str] | None, is_half: bool = False) -> Instance:
    """Vertices i and j are joined where either of their entries is not 0.

    ``is_half``: the matrix stands for a symmetric one.
    """
    from scipy.sparse import coo_array

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix of a graph must be square, not of the shape {matrix.shape}")
    count = matrix.shape[0]
    caps.check(count, caps.POINTS, "vertices")
    entries = coo_array(matrix)
    allowance.need(70 * entries.nnz)
    if np.isnan(entries.data).any():
        raise InputError("the matrix has an entry that is not a number")
    notices = [WEIGHTED] if ((entries.data != 0) & (entries.data != 1)).any() else []
    stored = entries.nnz
    entries.sum_duplicates()
    if stored > entries.nnz:
        notices.append(f"repeated entries were added up ({stored - entries.nnz:,})")
    is_edge = entries.data != 0
    pairs = np.column_stack([entries.row[is_edge], entries.col[is_edge]])
    if zeros := int((~is_edge).sum()):
        notices.append(f"entries that are stored as 0 make no edges ({zeros:,})")
    if not is_half:
        u, v = pairs.T
        if np.array_equal(np.sort(u * np.int64(count) + v), np.sort(v * np.int64(count) + u)):
            pairs = pairs[u <= v]
        else:
            notices.append(
                "the matrix is not symmetric, and an entry on either side makes an edge; "
                f"leaving out directions {WITHOUT_DIRECTIONS}"
            )
    graph = graph_instance(Numbers(count), listed(pairs, notices))
    return replace(graph, ids=ids)


class _Header(NamedTuple):
    layout: str
    field: str
    symmetry: str
    entries: int
    line: re.Match[str]
    """The one that gives the sizes."""


def _header(text: str) -> _Header:
    """SciPy allocates whatever it claims, so it is checked first."""
    banner = _BANNER.match(text)
    if banner is None and (other := re.match(r"(?i)\s*%+ ?MatrixMarket(.*)", text)):
        raise InputError(f"line 1: {quoted(other[1].strip())} is no known kind of matrix")
    line = _STATEMENT.search(text)
    if line is None or (sizes := _SIZES.fullmatch(line[0])) is None:
        raise InputError("the line 'ROWS COLUMNS ENTRIES' of a MatrixMarket file is missing")
    rows, columns, entries = (int(size or 0) for size in sizes.groups())
    layout, field, symmetry = map(str.lower, banner.groups() if banner else _NO_BANNER)
    is_sparse = layout == "coordinate"
    if field != "complex":
        # Collections write "pattern" above weights, and the reverse.
        first = _STATEMENT.search(text, line.end())
        field = "pattern" if is_sparse and (not first or len(first[0].split()) < 3) else "real"
    if is_sparse != bool(sizes[3]) or not rows * columns:
        raise InputError(f"line {line_at(text, line.start())}: the sizes do not fit the banner")
    if rows != columns and (is_sparse or symmetry != "general"):
        raise InputError(f"the matrix of a graph must be square, not of the shape {rows, columns}")
    caps.check(max(rows, columns), caps.POINTS, "vertices")
    if not is_sparse:
        half = rows * (rows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
        entries = rows * columns if symmetry == "general" else half
    caps.check(entries, caps.EDGES, "listed edges")
    return _Header(layout, field, symmetry, entries, line)


def _matrix(text: str, header: _Header) -> Any:
    """Of a sparse matrix, only the entries listed. SciPy takes ``1,5`` for 1, so check first."""
    from scipy.io import mmread

    layout, field, symmetry, entries, line = header
    is_sparse = layout == "coordinate"
    cells = r"[ \t]++".join([r"\d{1,9}+"] * 2 * is_sparse + [_REAL] * _VALUES.get(field, 1))
    wrong = re.compile(rf"\n(?![ \t]*+(?:{cells}[ \t]*+)?+(?:\n|\Z))(.*)", re.ASCII)
    if fault := wrong.search(text, line.end()):
        raise InputError(
            f"line {line_at(text, fault.start(1))}: {quoted(fault[1])} is not an entry"
        )
    found = sum(1 for _ in re.compile(r"\n[ \t]*+\S").finditer(text, line.end()))
    if found != entries:
        raise InputError(f"{entries:,} entries are stated, but {found:,} are listed")
    allowance.need(3 * len(text) + 40 * entries)
    banner = f"%%MatrixMarket matrix {layout} {field} {'general' if is_sparse else symmetry}\n"
    banner += "%\n" * (line_at(text, line.start()) - 2)  # so that SciPy's line numbers hold
    content = f"{banner}{' '.join(line[0].split())}{text[line.end() :]}\n".encode()
    try:
        return mmread(io.BytesIO(content.replace(b"+", b"")))
    except (ValueError, OverflowError) as error:
        raise InputError(shown(str(error).replace("Line", "line").rstrip("."), 100)) from None
