"""The CSV table of a sweep. It is also the sweep's only memory: a rerun resumes from it."""

import csv
import json
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from io import FileIO
from pathlib import Path

from cyclepack.io.atomic import cause_of, descriptor, write_text
from cyclepack.io.writers.table import text_field
from cyclepack.model import InputError
from cyclepack.model.quoting import listed, quoted, shown
from cyclepack.sweep.inputs import Length, length_of
from cyclepack.sweep.job import COLUMNS, FIRST_COLUMNS, PLAN_COLUMNS, Row, Settings, is_final

_LONGEST_HEADER = 1000
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
# Excel takes text without the mark for the local code page. A script may not expect the mark, so
# it is written only where there is Excel, and then only if the text needs it.
_HAS_EXCEL = sys.platform in ("win32", "darwin")

Key = tuple[str, Length]


def key_of(row: Row) -> Key:
    return row["input"], length_of(row["radius"])


def is_table(path: str) -> bool:
    with suppress(OSError):
        if Path(path).is_file():
            with open(path, "rb") as file:
                first = file.readline(_LONGEST_HEADER)
            return _columns(first) in (FIRST_COLUMNS, COLUMNS, PLAN_COLUMNS)
    return False


def _columns(header: bytes) -> tuple[str, ...]:
    names = header.removeprefix(_BYTE_ORDER_MARK).replace(b'"', b"").rstrip()
    return tuple(names.decode(errors="replace").split(","))


class Table:
    """One line a row, each written whole or not at all, by one sweep at a time."""

    def __init__(self, path: str, settings: Settings) -> None:
        self._path, self._columns = path, settings.columns
        self.name = shown(path, 200)
        self.rows: dict[Key, Row] = {}
        if (os.path.exists(path) and not os.path.isfile(path)) or descriptor(path) is not None:
            raise self._refusal("a sweep needs a plain file to resume from")
        if os.path.exists(path) and os.path.getsize(path) and not is_table(path):
            raise self._refusal("it exists and is not the table of a sweep; choose another name")
        self._marked = False
        self._new = not os.path.lexists(path)
        self._file = self._locked()
        try:
            self._load(settings.text)
        except BaseException:
            self.close()
            raise

    def add(self, row: Row) -> None:
        line = self._line(row).encode()
        if _HAS_EXCEL and not self._marked and not line.isascii():
            self.rewrite([*self.rows.values(), row])
            return
        end = self._file.seek(0, os.SEEK_END)
        try:
            while line:
                line = line[self._file.write(line) :]
        except BaseException as error:
            self._file.truncate(end)
            if isinstance(error, OSError):
                raise self._refusal(f"{error.strerror}; the rows so far are kept") from None
            raise
        self.rows[key_of(row)] = row

    def rewrite(self, rows: Iterable[Row]) -> None:
        """Replace the whole table, at once."""
        self.rows = {key_of(row): row for row in rows}
        if sys.platform == "win32":
            self._file.close()  # Windows does not replace an open file.
        text = ",".join(self._columns) + "\n" + "".join(map(self._line, self.rows.values()))
        self._marked = _HAS_EXCEL and not text.isascii()
        write_text(self._path, _BYTE_ORDER_MARK.decode() * self._marked + text)
        replaced, self._file = self._file, self._locked()
        replaced.close()

    def sort(self, rank: Callable[[str], int]) -> None:
        """By the rank of the file, then by radius."""
        keys = sorted(self.rows, key=lambda key: (rank(key[0]), key))
        if keys != list(self.rows):
            self.rewrite(self.rows[key] for key in keys)

    def close(self) -> None:
        self._file.close()
        with suppress(OSError):
            if self._new and not os.path.getsize(self._path):
                os.unlink(self._path)

    def _locked(self) -> FileIO:
        try:
            file = FileIO(self._path, "a+")
        except OSError as error:
            raise self._refusal(cause_of(error, self._path)) from None
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            file.close()
            raise self._refusal("another sweep is writing it") from None
        except OSError:
            pass  # Some network file systems have no locks.
        return file

    def _load(self, settings: str) -> None:
        self._file.seek(0)
        lines = self._file.readall().splitlines(keepends=True)
        for number, line in enumerate(lines[1:], 2):
            if not line.strip():
                continue
            try:
                row = _parsed(line, _columns(lines[0]))
                differences = _differences(row["settings"], settings)
            except (ValueError, csv.Error):
                if not line.endswith((b"\n", b"\r")):
                    continue  # A sweep died while it wrote this last line.
                raise self._refusal(f"line {number} is not a row of a sweep") from None
            if not differences:
                self.rows[key_of(row)] = row
            elif is_final(row):  # A failed row must not stand in the way of the flag that mends it.
                raise self._refusal(
                    f"its rows have other settings ({listed(differences)}); choose another name"
                )

    def _line(self, row: Row) -> str:
        return ",".join(text_field(row.get(column, "")) for column in self._columns) + "\n"

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"cannot write {self.name}: {cause}")


def _lock(file: FileIO) -> None:
    """Until the file is closed, or the process ends."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(2**31 - 2)  # Nobody may even read a locked byte, so it is one far past the end.
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _parsed(line: bytes, columns: tuple[str, ...]) -> Row:
    """Raises ValueError unless the line is a whole row."""
    row = dict(zip(columns, next(csv.reader([line.decode()], strict=True)), strict=True))
    # Release 1.0 had single lengths only, and did not count the sites covered.
    row = {"covered": "", "min_length": row["length"], "max_length": row["length"]} | row
    key_of(row)
    if row["status"] != "error":
        status = "optimal" if int(row["value"]) == int(row["bound"]) else "feasible"
        if row["status"] != status or len(row["sha256"]) != 64:
            raise ValueError(line)
    return row


def _differences(saved: str, asked: str) -> list[str]:
    old, new = json.loads(saved), json.loads(asked)
    if not isinstance(old, dict):
        raise ValueError(saved)
    return [
        f"--{shown(key).replace('_', '-')} was {_setting(old, key)}, is now {_setting(new, key)}"
        for key in sorted(old | new)
        if old.get(key) != new.get(key)
    ]


def _setting(settings: dict[str, object], key: str) -> str:
    if isinstance(ends := settings.get(key), list):
        return quoted("-".join(str(end or "") for end in ends))
    return quoted(settings[key]) if key in settings else "not given"
