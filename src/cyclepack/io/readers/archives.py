"""Packed inputs: gzip, bzip2 and xz, and the one file that matters in a zip or tar archive."""

from __future__ import annotations

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Protocol

from cyclepack.io.readers import allowance, caps
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import listed, quoted, shown

if TYPE_CHECKING:
    import zipfile

ZIP = b"PK\x03\x04"
STEP = 1 << 22
_SMALL = 1 << 24
_MOST_MEMBERS = 10_000
_HIDDEN = re.compile(r"__MACOSX/|(?:.*/)?\.[^/]*$|.*/$")
# What comes with a graph from KONECT, SuiteSparse or the Network Repository.
_COMPANION = re.compile(r"(?:.*/)?(?:readme|licen[cs]e|meta\.|ent\.)[^/]*|.*\.(?:html?|md|pdf)")


class _Stream(Protocol):
    def read(self, size: int, /) -> bytes: ...


def drain(stream: _Stream, what: str) -> bytes:
    """Read to the end in steps, so that Ctrl-C and the limits take effect on the way."""
    buffer = io.BytesIO()
    while step := stream.read(STEP):
        caps.check(buffer.tell() + len(step), caps.BYTES, what)
        allowance.need(len(step))
        buffer.write(step)
    return buffer.getvalue()


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    import lzma
    import zipfile

    caps.check(data.count(b"PK\x01\x02"), _MOST_MEMBERS, "files in an archive")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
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


def members(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not _HIDDEN.match(name)]


def check_size(archive: zipfile.ZipFile, names: list[str]) -> None:
    # zipfile yields no more than the stated sizes.
    caps.check(sum(archive.getinfo(name).file_size for name in names), caps.BYTES, "bytes unpacked")


def zip_format(names: list[str]) -> str | None:
    """The format whose files are several members of a zip, if this is one."""
    if {"xl/workbook.xml", "xl/workbook.bin"} & {*names} or {"mimetype", "content.xml"} <= {*names}:
        return "xlsx"
    return "shapefile" if any(name.lower().endswith(".shp") for name in names) else None


def unpacked(data: bytes, name: str) -> tuple[bytes, str] | None:
    """The content and its name, or None if the data is to be read as it is."""
    if data.startswith(ZIP):
        return _from_zip(data)
    if data[257:263] in (b"ustar\0", b"ustar ") and data[99] == 0:
        return _from_tar(data)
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
                while step := len(stream.read(STEP)):
                    caps.check(size := size + step, caps.BYTES, "bytes unpacked")
                del content
                stream.seek(0)
                content = drain(stream, "bytes unpacked")
            return content, name.removesuffix(suffix)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"the {kind} data is damaged or cut short") from None


def _from_zip(data: bytes) -> tuple[bytes, str] | None:
    with opened_zip(data) as archive:
        if zip_format(names := members(archive)):
            return None
        if len(layers := [name for name in names if name.lower().endswith(".kml")]) > 1:
            # GDAL's doc.kml only links to the layers.
            check_size(archive, layers)
            allowance.need(max(archive.getinfo(name).file_size for name in layers))
            names = [name for name in layers if b"Placemark" in archive.read(name)] or layers
        chosen, name = _chosen(names, "zip")
        check_size(archive, [chosen])
        with archive.open(chosen) as member:
            return drain(member, "bytes unpacked"), name


def _from_tar(data: bytes) -> tuple[bytes, str]:
    import tarfile

    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            files = {}
            for count, member in enumerate(archive, 1):
                caps.check(count, _MOST_MEMBERS, "files in an archive")
                if member.isreg() and not member.issparse() and not _HIDDEN.match(member.name):
                    files[member.name] = member
            chosen, name = _chosen(list(files), "tar")
            stream = archive.extractfile(files[chosen])
            assert stream is not None
            return drain(stream, "bytes unpacked"), name
    except InputError:
        raise
    except (tarfile.TarError, ValueError, OverflowError, RecursionError):
        raise InputError("the tar file is damaged or cut short") from None


def _chosen(names: list[str], kind: str) -> tuple[str, str]:
    """The member to read, and a name whose suffix tells its format."""
    if len(names) > 1:
        stops = [name for name in names if PurePosixPath(name).name.lower() == "stops.txt"]
        if len(stops) == 1:
            return stops[0], "stops.txt"
        # A KMZ holds the icons too, and SuiteSparse puts more matrices beside ``a/a.mtx``.
        main = [name for name in names if re.fullmatch(r".*\.kml|(.*)/\1\.mtx", name.lower())]
        names = main or [name for name in names if not _COMPANION.fullmatch(name.lower())] or names
    if len(names) != 1:
        raise InputError(
            f"the {kind} file holds {len(names)} files ({listed(map(quoted, names))}): "
            "unpack the one to read"
        )
    return names[0], names[0].lower()
