"""Writing a file whole or not at all, and finding out early that it cannot be written."""

import os
import re
import shutil
import sys
import time
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path
from typing import BinaryIO

from cyclepack.model import InputError
from cyclepack.model.quoting import shown

PathName = str | os.PathLike[str]

_MOST_LINKS = 40
_LONGEST_NAME = 255
_WINDOWS = sys.platform == "win32"
# Signs that Windows allows in no name, and the names of its devices.
_NO_NAME = re.compile(r'[<>:"|?*\x00-\x1f]|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)', re.IGNORECASE)
_PAUSES = (0.01, 0.05, 0.2, 0.5)


def check_output(
    path: PathName, *, suffixes: Collection[str] | None = None, inputs: Iterable[PathName] = ()
) -> None:
    """Refuse a path with an extension not in ``suffixes``, one of ``inputs``, or one unwritable."""
    if suffixes is not None:
        suffix_of(path, suffixes)
    with _reported(path):
        if any(same_file(path, source) for source in inputs):
            raise _refusal(path, "it is an input, and an input is never overwritten")
        if (number := descriptor(path)) is not None:
            os.fstat(number)
        elif not _is_stream(target := _target(path)):
            scratch = _scratch(target)
            scratch.touch(exist_ok=False)
            scratch.unlink()
            if _WINDOWS and target.exists():
                target.open(
                    "r+b"
                ).close()  # Excel, for one, keeps others from a file that it shows.


def suffix_of(path: PathName, suffixes: Collection[str]) -> str:
    """The extension in lower case, which must be one of ``suffixes``."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise _refusal(path, f"the name must end in one of {', '.join(suffixes)}")
    return suffix


def check_outputs(sources: list[str], *kinds: tuple[list[str], Collection[str]]) -> None:
    """Check each list of paths against its suffixes, and that no path is given twice."""
    for paths, suffixes in kinds:
        for path in paths:
            check_output(path, suffixes=suffixes, inputs=sources)
    for path, other in combinations([path for paths, _ in kinds for path in paths], 2):
        if same_file(path, other):
            raise InputError(f"{shown(other, 200)} is given as an output twice")


def same_file(path: PathName, other: PathName) -> bool:
    """Whether two names lead to one file, also through links. ``-`` is standard input."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if other == "-" else os.stat(other))
    except OSError:
        return _spelling(path) == _spelling(other)


def _spelling(path: PathName) -> str:
    """On Windows and macOS, names that differ in the case of letters are usually one file."""
    name = os.path.realpath(path)
    return (
        unicodedata.normalize("NFC", name).lower() if _WINDOWS or sys.platform == "darwin" else name
    )


@contextmanager
def atomic_write(path: PathName) -> Iterator[BinaryIO]:
    """A binary file that takes the place of ``path`` only if the block ends well."""
    with _reported(path):
        number = descriptor(path)
        if number is not None or _is_stream(_target(path)):
            with open(path if number is None else os.dup(number), "wb") as file:
                yield file
            return
        target = _target(path)
        scratch = _scratch(target)
        try:
            with scratch.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, scratch)
            _replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)


def _replace(scratch: Path, target: Path) -> None:
    """Windows replaces no open file, and a virus scanner holds each new one for a moment."""
    for pause in _PAUSES if _WINDOWS else ():
        with suppress(PermissionError):
            return os.replace(scratch, target)
        time.sleep(pause)
    return os.replace(scratch, target)


def write_text(path: PathName, pieces: str | Iterable[str]) -> None:
    """Write text, whole or in pieces, atomically and in UTF-8."""
    with atomic_write(path) as file:
        for piece in [pieces] if isinstance(pieces, str) else pieces:
            file.write(piece.encode(errors="backslashreplace"))


def descriptor(path: PathName) -> int | None:
    """The open file of this process that a name such as a link to /dev/stdout leads to. It is
    written where it stands: whatever file is behind it belongs to the caller's shell."""
    own, name = os.path.realpath("/dev/fd"), os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if re.fullmatch(r"[0-9]{1,9}", last) and os.path.realpath(folder) == own:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _target(path: PathName) -> Path:
    """The file to replace: a link stays a link."""
    if _WINDOWS and _NO_NAME.search(Path(path).name):
        raise _refusal(path, "Windows allows no file of that name")
    if len(Path(path).name) > _LONGEST_NAME:
        raise _refusal(path, "its name is too long")
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise _refusal(path, "it is a folder")
    if not target.parent.is_dir():
        raise _refusal(path, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise _refusal(path, "it is read-only")
    return target


def _is_stream(target: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return target.exists() and not target.is_file()


def _scratch(target: Path) -> Path:
    return target.with_name(f".cyclepack-{os.urandom(6).hex()}.tmp")


@contextmanager
def _reported(path: PathName) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _refusal(path, cause_of(error, path)) from None


def cause_of(error: OSError, path: PathName) -> str:
    """Why a file cannot be written. Windows denies access also to one that is open elsewhere."""
    cause = error.strerror or str(error)
    if _WINDOWS and isinstance(error, PermissionError) and os.path.isfile(path):
        return f"{cause.rstrip('.')}; if another program has it open, close it there"
    return cause


def _refusal(path: PathName, cause: str) -> InputError:
    return InputError(f"cannot write {shown(os.fspath(path), 200)}: {cause}")
