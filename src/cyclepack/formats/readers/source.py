"""The bytes of an input: from a file or standard input, unpacked, and within the size limit."""

from __future__ import annotations

import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING, Protocol

from cyclepack.formats.readers import caps
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted, shown

if TYPE_CHECKING:
    import zipfile

ZIP = b"PK\x03\x04"
_STEP = 1 << 22
_SMALL = 1 << 24
_DEEPEST_PACKING = 3


class _Stream(Protocol):
    def read(self, size: int, /) -> bytes: ...


def load(path: str) -> tuple[bytes, str]:
    """The unpacked content, and the suffix of its name, such as ``.csv`` for ``a.csv.gz``."""
    data = _standard_input() if path == "-" else _file(path)
    name = PurePath(path).name.lower()
    for _ in range(_DEEPEST_PACKING):
        if (inner := _unpacked(data, name)) is None:
            break
        data, name = inner
    return data, PurePath(name).suffix


def _drain(stream: _Stream, what: str) -> bytes:
    """Read to the end in steps, so that Ctrl-C and the size limit take effect on the way."""
    buffer = io.BytesIO()
    while step := stream.read(_STEP):
        caps.check(buffer.tell() + len(step), caps.BYTES, what)
        buffer.write(step)
    return buffer.getvalue()


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    import lzma
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile yields no more than the stated sizes.
            stated = sum(member.file_size for member in archive.infolist())
            caps.check(stated, caps.BYTES, "bytes unpacked")
            yield archive
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        OverflowError,
    ) as error:
        raise InputError(
            f"the workbook or zip file is damaged, cut short or locked ({shown(error, 80)})"
        ) from None


def _standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.closed:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read().encode(errors="replace")
    try:
        return _drain(sys.stdin.buffer, "bytes")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _file(path: str) -> bytes:
    if os.path.isdir(path):
        raise InputError("this is a directory, not a file")
    try:
        with open(path, "rb") as file:
            caps.check(os.fstat(file.fileno()).st_size, caps.BYTES, "bytes")
            return _drain(file, "bytes")
    except FileNotFoundError:
        hint = "; download it first" if "://" in path else ""
        raise InputError(f"no such file{hint}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _unpacked(data: bytes, name: str) -> tuple[bytes, str] | None:
    if data.startswith(ZIP):
        return _only_member(data)
    if data.startswith(b"\x1f\x8b"):
        kind, suffix = "gzip", ".gz"
    elif data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        kind, suffix = "bzip2", ".bz2"
    elif data.startswith(b"\xfd7zXZ\x00"):
        kind, suffix = "xz", ".xz"
    else:
        return None
    import bz2
    import gzip
    import lzma

    opener = gzip.open if kind == "gzip" else bz2.open if kind == "bzip2" else lzma.open
    try:
        with opener(io.BytesIO(data)) as stream:
            content = stream.read(min(_SMALL, caps.BYTES) + 1)
            if (size := len(content)) > min(_SMALL, caps.BYTES):
                # Measure first: a small file may unpack to more than the memory holds.
                while step := len(stream.read(_STEP)):
                    caps.check(size := size + step, caps.BYTES, "bytes unpacked")
                stream.seek(0)
                content = _drain(stream, "bytes unpacked")
            return content, name.removesuffix(suffix)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"the {kind} data is damaged or cut short") from None


def _only_member(data: bytes) -> tuple[bytes, str] | None:
    """The one file in a zip archive. None for a workbook, which is read whole."""
    with opened_zip(data) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        names = [name for name in names if not name.startswith("__MACOSX/")]
        if "xl/workbook.xml" in names:
            return None
        if "mimetype" in names or "xl/workbook.bin" in names:
            raise InputError("this kind of workbook is not read: save it as .xlsx or CSV")
        if any(name.lower().endswith(".shp") for name in names):
            raise InputError("this is a shapefile, which is not read: export GeoJSON or CSV")
        if len(names) != 1:
            raise InputError(
                f"the zip file holds {len(names)} files ({listed(map(quoted, names))}): "
                "unpack the one to read"
            )
        with archive.open(names[0]) as member:
            return _drain(member, "bytes unpacked"), names[0].lower()
