"""The errors that callers see."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_CHOICES = "cycles|odd|length|cover|degree-deletion|auto|paper|disk|square"
# Quoted text is the user's own, and stays as it is.
_FLAG = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
    rf"|(?<![^\s(])--(?:(problem|method|shape) ({_CHOICES})\b|([a-z]+(?:-[a-z]+)*))"
)
_SWITCHES = {"skip-bad-rows": "skip_bad_rows=True", "no-tidy": "tidy=False"}


class InputError(ValueError):
    """The input or an option is unusable. The message is one line with the place and the cause."""


class StructureError(ValueError):
    """Raised by a structure's ``validate()``. The message names the violated property."""


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Begin the message of an InputError with the place, and keep its type."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def as_keywords(message: str, **renamed: str) -> str:
    """Messages are written with the command's flags. This gives a caller in Python its keywords."""

    def keyword(match: re.Match[str]) -> str:
        if match[1]:
            return f"{match[1]}={match[2]!r}"
        if not match[3]:
            return match[0]
        name = _SWITCHES.get(match[3], match[3].replace("-", "_"))
        return renamed.get(name, name)

    return _FLAG.sub(keyword, message)


@contextmanager
def in_keywords(**renamed: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (as_keywords(str(error), **renamed),)
        raise
