"""The columns that hold neither coordinates, sizes nor ids, packed until an output asks."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclepack.io.readers.tables.table import Cells, as_text


class Others(Mapping[str, list[str]]):
    """A batch of cells is one string of bytes, which takes a tenth of their memory as objects."""

    def __init__(self, labels: list[str]) -> None:
        self._parts: dict[str, list[bytes | NDArray[Any]]] = {label: [] for label in labels}
        self._count = 0

    def add(self, columns: list[Cells], left_out: Collection[int]) -> None:
        for parts, cells in zip(self._parts.values(), columns, strict=True):
            if isinstance(cells, np.ndarray):
                parts.append(np.delete(cells, list(left_out)))
                continue
            if left_out:
                cells = [cell for at, cell in enumerate(cells) if at not in left_out]
            if cells:
                joined = "\0".join(cells)
                if joined.count("\0") >= len(cells):
                    joined = "\0".join(cell.replace("\0", "\ufffd") for cell in cells)
                parts.append(joined.encode(errors="replace"))

    def discard(self, label: str) -> None:
        self._parts.pop(label, None)

    def end_at(self, count: int) -> None:
        self._count = count

    def __len__(self) -> int:
        return len(self._parts)

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __getitem__(self, label: str) -> list[str]:
        cells: list[str] = []
        for part in self._parts[label]:
            cells += part.decode().split("\0") if isinstance(part, bytes) else as_text(part)
        del cells[self._count :]
        return cells
