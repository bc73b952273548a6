"""Run a compiled reader in a process of its own.

On a damaged file such a library may abort, or take all the memory. Here that ends in one line,
Ctrl-C is obeyed at once, and neither its imports nor its settings reach the caller's program.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeVar

import psutil

from cyclepack.io.readers import allowance
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown

T = TypeVar("T")

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)
_POLL_SECONDS = 0.005
# No sound file needs more than this, so the bound holds also where no limit is set.
_BASE_BYTES, _BYTES_A_BYTE = 500 * 10**6, 200
_BASE_SECONDS, _SECONDS_A_BYTE = 30, 1e-5
_GROWTH_IN_UNPICKLING = 8


def isolated(what: str, size: int, work: Callable[[], T], env: Mapping[str, str] = {}) -> T:
    """``work()`` for ``size`` bytes of ``what``. Any failure is an InputError."""
    with tempfile.TemporaryFile() as request, tempfile.TemporaryFile() as answer:
        pickle.dump(sys.path, request)
        pickle.dump(work, request)
        request.seek(0)
        with subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=request,
            stdout=answer,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **env},
        ) as child:
            try:
                _watch(child, size)
            finally:
                child.kill()
        if child.returncode:
            raise InputError(f"the {what} is damaged: its reader gave up")
        allowance.need(_GROWTH_IN_UNPICKLING * os.fstat(answer.fileno()).st_size)
        answer.seek(0)
        outcome: T | InputError | RuntimeError = pickle.load(answer)
    if isinstance(outcome, InputError):
        raise outcome
    if isinstance(outcome, RuntimeError):
        raise InputError(f"the {what} is damaged ({shown(outcome, 100)})")
    return outcome


def _watch(child: subprocess.Popen[bytes], size: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.poll() is None:
            allowance.need(memory := process.memory_info().rss)
            is_stuck = process.cpu_times().user > _BASE_SECONDS + _SECONDS_A_BYTE * size
            if is_stuck or memory > _BASE_BYTES + _BYTES_A_BYTE * size:
                return
            with suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
    child.wait()


def serve() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not mix with the answer
    try:
        outcome = pickle.load(sys.stdin.buffer)()
    except InputError as error:
        outcome = error
    except BaseException as error:  # a panic in Rust is no Exception
        outcome = RuntimeError(str(error))
    with answer:
        pickle.dump(outcome, answer)
    os._exit(0)
