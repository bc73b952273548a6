"""How a command declares its flags: as ``Annotated`` parameters, which parser.py reads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple


class Argument(NamedTuple):
    value: str
    help: str


class Flag(NamedTuple):
    value: str | None
    """What the help calls its value; None for a switch."""
    help: str
    section: str | None = None
    names: tuple[str, ...] = ()
    """By default, the parameter's name with dashes."""


class Member(NamedTuple):
    """One flag of a bundle."""

    flag: Flag
    kind: type = str
    default: object = None


Bundle = Mapping[str, Member]
"""Flags that commands share, by keyword. They arrive together, in one parameter."""

Keywords = dict[str, Any]
"""A bundle's flags that were given or have a default."""

OUTPUT = ("-o", "--output")
JsonFlag = Annotated[bool, Flag(None, "Print JSON in place of the summary.", names=("--json",))]
