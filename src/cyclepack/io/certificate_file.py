"""A certificate as a file: JSON, packed if its name ends in ``.gz``."""

import gzip
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from cyclepack.checker.fields import Fields
from cyclepack.io.atomic import PathName, atomic_write
from cyclepack.io.readers import allowance, caps
from cyclepack.io.result_file import parse_json
from cyclepack.model import InputError
from cyclepack.model.errors import placed
from cyclepack.model.quoting import shown

# Parsed JSON takes many times its size, so the limits follow the size of the input.
BYTES, BYTES_PER_VERTEX = 50_000_000, 500
BYTES_PER_CONTAINER = 25


def write_certificate(certificate: Mapping[str, object], path: PathName) -> None:
    content = json.dumps(certificate, separators=(",", ":")).encode() + b"\n"
    if os.fspath(path).lower().endswith(".gz"):
        content = gzip.compress(content, 1, mtime=0)
    with atomic_write(path) as file:
        file.write(content)


@contextmanager
def certificate_from(path: PathName | None, vertex_count: int) -> Iterator[Fields | None]:
    """Types are checked where they are used, so errors within the block name the file too."""
    if path is None:
        yield None
        return
    with placed(shown(os.fspath(path), 200)):
        content = _content(path, BYTES + BYTES_PER_VERTEX * vertex_count)
        fields = Fields.of_certificate(parse_json(content, "certificate"))
        del content
        yield fields


def _content(path: PathName, most: int) -> bytes:
    content = bytearray()
    try:
        with open(path, "rb") as file:
            source = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while block := source.read(1 << 20):
                content += block
                allowance.need(len(content))
                caps.check(len(content), most, "bytes for this input")
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError("the packed file is damaged or cut short") from None
    except OSError as error:
        raise InputError(error.strerror) from None
    containers = sum(map(content.count, (b"[", b"{", b'"')))
    caps.check(containers, most // BYTES_PER_CONTAINER, "brackets and quotes for this input")
    return bytes(content)
