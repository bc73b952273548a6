"""The memory that reading may take. A command sets it; ``read`` from Python has no limit."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cyclepack.model.errors import InputError
from cyclepack.model.machine import resident_bytes

_memory: ContextVar[int | None] = ContextVar("memory", default=None)
_others: ContextVar[bool] = ContextVar("others", default=True)
_poll: ContextVar[Callable[[], None] | None] = ContextVar("poll", default=None)


class TooLarge(InputError):
    """The input does not fit in the memory that is allowed."""

    def __init__(self) -> None:
        super().__init__(
            f"reading it takes more than the memory limit of {(_memory.get() or 0) / 1e6:,.0f} MB: "
            "raise --memory-limit"
        )


@contextmanager
def allowed(
    memory: int | None, others: bool = False, poll: Callable[[], None] | None = None
) -> Iterator[None]:
    """Within the block, refuse an input that would take the whole process past ``memory`` bytes.

    Without ``others``, no memory goes to the columns that only some outputs repeat. ``poll`` is
    called often, and may raise.
    """
    memory_before, others_before, poll_before = (
        _memory.set(memory),
        _others.set(others),
        _poll.set(poll),
    )
    try:
        yield
    finally:
        _memory.reset(memory_before)
        _others.reset(others_before)
        _poll.reset(poll_before)


def keeps_others() -> bool:
    return _others.get()


def left() -> int | None:
    memory = _memory.get()
    return None if memory is None else memory - resident_bytes()


def need(count: float = 0) -> None:
    """Call before taking ``count`` bytes at once, and with none between small steps."""
    if (room := left()) is not None and count > room:
        raise TooLarge
    if poll := _poll.get():
        poll()
