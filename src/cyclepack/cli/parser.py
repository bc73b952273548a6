"""Parse a command line against a function's signature.

Flags are declared in Typer's way, but parsed by argparse: Typer's own parser imports Pydantic,
which takes longer than all the rest of a small solve.
"""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Callable, Collection, Iterator, Sequence
from types import UnionType
from typing import Any, NoReturn, get_args, get_origin

import typer

from cyclepack.cli.console import emit
from cyclepack.errors import InputError
from cyclepack.formats.readers.quoting import quoted

_NUMBERS = {int: "a whole number", float: "a number"}


class Parser(argparse.ArgumentParser):
    """Prints help as a result, and raises InputError for bad usage."""

    def __init__(self, prog: str, description: str | None) -> None:
        super().__init__(
            prog=prog,
            description=description,
            allow_abbrev=False,
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 28),
        )

    def print_help(self, file: object = None) -> None:
        emit(self.format_help().rstrip())
        raise typer.Exit

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.removeprefix('argument ')} (see {self.prog} --help)")

    def unknown(self, what: str, word: str, known: Collection[str]) -> NoReturn:
        from difflib import get_close_matches

        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(word, known, 1))
        self.error(f"no such {what}: {quoted(word)}{hint}")


def parse(name: str, command: Callable[..., None], words: Sequence[str]) -> dict[str, Any]:
    """The keywords with which to call ``command``."""
    parser = Parser(f"cyclepack {name}", inspect.getdoc(command))
    groups: dict[str | None, Any] = {None: parser}
    takes_value, needed = {"-h": False, "--help": False}, []
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        kind, declared = get_args(parameter.annotation)
        kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
        many = get_origin(kind) is list
        settings: dict[str, Any] = {"help": _help(declared.help, parameter.default)}
        if isinstance(declared, typer.models.ArgumentInfo):
            settings |= {"metavar": declared.metavar, "nargs": "+" if many else None}
            parser.add_argument(parameter.name, **settings)
            needed.append(declared.metavar)
            continue
        flags = [word for word in (declared.default, *declared.param_decls) if word is not ...]
        flags = flags or ["--" + parameter.name.replace("_", "-")]
        takes_value |= dict.fromkeys(flags, kind is not bool)
        if kind is bool:
            settings["action"] = "store_true"
        else:
            settings |= {"action": "append" if many else "store", "metavar": declared.metavar}
            settings["type"] = _number(kind) if kind in _NUMBERS else str
        if parameter.default is parameter.empty:
            settings["required"] = True
            needed.append(f"{flags[-1]} {declared.metavar}")
        else:
            settings["default"] = parameter.default
        if (panel := declared.rich_help_panel) not in groups:
            groups[panel] = parser.add_argument_group(panel.lower())
        groups[panel].add_argument(*flags[::-1], dest=parameter.name, **settings)
    parser.usage = " ".join([parser.prog, *map(str, needed), "[options]"])
    return vars(parser.parse_args(list(_flags_first(parser, words, takes_value))))


def _flags_first(
    parser: Parser, words: Sequence[str], takes_value: dict[str, bool]
) -> Iterator[str]:
    """Reorder and join the words, so that a value may begin with a dash or a file follow a flag."""
    rest = iter(words)
    files: list[str] = []
    for word in rest:
        flag = word.partition("=")[0] if word.startswith("--") else word[:2]
        if word == "--":
            files += rest
        elif word == "-" or not word.startswith("-"):
            files.append(word)
        elif flag not in takes_value:
            parser.unknown("option", word.partition("=")[0], takes_value)
        elif takes_value.get(word):
            value = next(rest, "--")
            if value == "--" or value in takes_value:
                parser.error(f"{word} needs a value")
            yield f"{word}={value}"
        else:
            yield word
    yield from ["--", *files] if files else []


def _help(text: str, default: object) -> str:
    if type(default) in (str, int, float):
        text += f" Default: {format(default, 'g' if isinstance(default, float) else '')}."
    return text.replace("%", "%%")


def _number(kind: type) -> Callable[[str], object]:
    def convert(text: str) -> object:
        try:
            return kind(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{quoted(text)} is not {_NUMBERS[kind]}") from None

    return convert
