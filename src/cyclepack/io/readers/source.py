"""The bytes of an input: from a file or standard input, unpacked, and within the size limit."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import BinaryIO

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.archives import drain, unpacked
from cyclepack.model.errors import InputError

SHAPEFILE, SQLITE = b"\x00\x00\x27\x0a", b"SQLite format 3\0"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_DEEPEST_PACKING = 3


def load(path: str) -> tuple[bytes, str]:
    """The unpacked content, and the suffix of its name, such as ``.csv`` for ``a.csv.gz``.

    The two stand for the input in full, so the files of a shapefile come as one zip.
    """
    data = _standard_input() if path == "-" else _file(path)
    name = PurePath(path).name.lower()
    if data.startswith(SQLITE) and os.path.isfile(log := f"{path}-wal") and os.path.getsize(log):
        raise InputError("another program has it open, with changes not yet merged: close it there")
    for _ in range(_DEEPEST_PACKING):
        if (inner := unpacked(data, name)) is None:
            break
        data, name = inner
    if data.startswith(SHAPEFILE):
        return _shapefile(data, path), ".zip"
    return data, PurePath(name).suffix


@contextmanager
def opened(path: str) -> Iterator[BinaryIO]:
    if os.path.isdir(path):
        is_feed = os.path.isfile(os.path.join(path, "stops.txt"))
        raise InputError("this is a directory, not a file" + "; give its stops.txt" * is_feed)
    try:
        with open(path, "rb") as file:
            caps.check(os.fstat(file.fileno()).st_size, caps.BYTES, "bytes")
            yield file
    except FileNotFoundError:
        hint = "; download it first" if "://" in path else ""
        raise InputError(f"no such file{hint}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _file(path: str) -> bytes:
    with opened(path) as file:
        allowance.need(os.fstat(file.fileno()).st_size)
        return drain(file, "bytes")


def _standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.closed:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read().encode(errors="replace")
    try:
        return drain(sys.stdin.buffer, "bytes")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _shapefile(shapes: bytes, path: str) -> bytes:
    import zipfile

    stem, suffix = os.path.splitext(path)
    if suffix.lower() == ".shx":
        raise InputError("this is the index of a shapefile: give the .shp")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for part in SHAPEFILE_PARTS:
            beside = [name for name in (stem + part, stem + part.upper()) if os.path.isfile(name)]
            if part == ".shp" or (beside and suffix.lower() == ".shp"):
                content = shapes if part == ".shp" else _file(beside[0])
                allowance.need(len(content))
                archive.writestr(zipfile.ZipInfo("sites" + part), content)
    return buffer.getvalue()
