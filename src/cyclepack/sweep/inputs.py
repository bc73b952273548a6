"""The files and the radii of a sweep."""

import glob
import hashlib
import os
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from cyclepack.io.readers.rule import Rule
from cyclepack.io.readers.source import load
from cyclepack.io.writers.table import text_field
from cyclepack.model import InputError
from cyclepack.model.quoting import quoted, shown
from cyclepack.sweep.job import Content

Length = tuple[Fraction, bool]
"""A radius, and whether it has a unit: 1km and 1000m are one length, and 1000 is another."""


def length_of(radius: str) -> Length:
    if not radius:
        return Fraction(0), False
    rule = Rule.parse(radius, False, "disk", 0)
    assert rule.radius is not None
    return rule.radius, rule.has_unit


def parse_radii(text: str | None, reading: Mapping[str, Any]) -> list[str]:
    """The distinct radii of a list such as ``100m,150m,1km``, smallest first.

    With no list, each file gets one row, whose radius is empty.
    """
    Rule.parse(None, False, reading.get("shape", "disk"), reading.get("tolerance", 0))
    if text is None:
        return [""]
    Rule.parse("1", "size_column" in reading, "disk", 0)
    typed = ["".join(radius.split()) for radius in text.split(",")]
    if not all(typed):
        raise InputError(f"--radius must be a list such as 1,1.5,2 or 50m,1km, not {quoted(text)}")
    radii = {length_of(radius): radius.removeprefix("+") for radius in reversed(typed)}
    if len({has_unit for _, has_unit in radii}) > 1:
        raise InputError(f"--radius needs a unit on every radius or on none, not {quoted(text)}")
    return [radii[length] for length in sorted(radii)]


def expanded(files: Iterable[str]) -> list[str]:
    """Windows leaves a pattern such as ``*.csv`` to the program."""
    if sys.platform != "win32":
        return list(files)
    # Only these two signs make a pattern there: a bracket may be part of a name.
    return [
        name for file in files for name in sorted(glob.glob(file.replace("[", "[[]"))) or [file]
    ]


class Source:
    """An input as it was when the sweep began. If it could not be read, ``error`` says why."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.name = _name(path)
        self.digest = self.error = ""
        self._piped: Content | None = None
        try:
            content = self._load()
        except InputError as error:
            self.error = str(error)
            return
        self.digest = content.digest
        # A pipe can be read only once. Thousands of files need not all be held in memory.
        if path == "-" or not os.path.isfile(path):
            self._piped = content

    def content(self) -> Content:
        if self.error:
            raise InputError(self.error)
        content = self._piped or self._load()
        if content.digest != self.digest:
            raise InputError(f"{self.name}: the file changed during the sweep")
        return content

    def _load(self) -> Content:
        try:
            data, suffix = load(self.path)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        return Content(data, suffix, hashlib.sha256(data).hexdigest())


def _name(path: str) -> str:
    """The path on one line, in a form that a spreadsheet takes as text and a shell as that path."""
    if path == "-":
        return "(standard input)"
    name = shown(Path(path).as_posix(), sys.maxsize)
    looks_like_formula = text_field(name).lstrip('"').startswith("'")
    return f"./{name}" if looks_like_formula else name
