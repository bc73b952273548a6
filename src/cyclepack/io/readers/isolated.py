"""Run a compiled reader in a process of its own.

On a damaged file such a library may abort, or take all the memory. Here that ends in one line,
Ctrl-C is obeyed at once, and neither its imports nor its settings reach the caller's program.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from concurrent.futures import wait
from contextlib import closing
from functools import partial
from typing import TypeVar

import psutil

from cyclepack.io.child import Child
from cyclepack.io.readers import allowance
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown

T = TypeVar("T")

_POLL_SECONDS = 0.005
# No sound file needs more than this, so the bound holds also where no limit is set.
_BASE_BYTES, _BYTES_A_BYTE = 500 * 10**6, 200
_BASE_SECONDS, _SECONDS_A_BYTE = 30, 1e-5
_GROWTH_IN_UNPICKLING = 8


def isolated(what: str, size: int, work: Callable[[], T], env: Mapping[str, str] = {}) -> T:
    """``work()`` for ``size`` bytes of ``what``. Any failure is an InputError."""
    try:
        child = Child(env)
    except OSError as error:
        raise InputError(f"the {what}'s reader cannot be started: {error.strerror}") from None
    with closing(child):
        reply = child.call(partial(_outcome, what, work))
        while not reply.done() and _is_sound(child.process, size):
            wait([reply], _POLL_SECONDS)
        answer = reply.result() if reply.done() else None
    if answer is None:
        raise InputError(f"the {what} is damaged: its reader gave up")
    allowance.need(_GROWTH_IN_UNPICKLING * len(answer))
    outcome: T | InputError = pickle.loads(answer)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _is_sound(process: psutil.Process | None, size: int) -> bool:
    """Whether the reader is neither stuck nor swollen."""
    if process is None:
        return True
    try:
        memory, seconds = process.memory_info().rss, process.cpu_times().user
    except psutil.Error:  # It has ended, as its reply will show.
        return True
    allowance.need(memory)
    return (
        memory <= _BASE_BYTES + _BYTES_A_BYTE * size
        and seconds <= _BASE_SECONDS + _SECONDS_A_BYTE * size
    )


def _outcome(what: str, work: Callable[[], T]) -> T | InputError:
    try:
        return work()
    except InputError as error:
        return error
    except BaseException as error:  # A panic in Rust is no Exception.
        return InputError(f"the {what} is damaged ({shown(error, 100)})")
