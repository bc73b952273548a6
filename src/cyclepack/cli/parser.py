"""Parse a command line against the flags that a function's signature declares."""

from __future__ import annotations

import argparse
import inspect
import textwrap
from collections.abc import Callable, Collection, Iterator, Sequence
from types import UnionType
from typing import Any, NoReturn, get_args, get_origin

from cyclepack.cli.console import Exit, emit
from cyclepack.cli.flags import Argument, Flag
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import quoted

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
        raise Exit

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.removeprefix('argument ')} (see {self.prog} --help)")

    def unknown(self, what: str, word: str, known: Collection[str]) -> NoReturn:
        from difflib import get_close_matches

        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(word, known, 1))
        self.error(f"no such {what}: {quoted(word)}{hint}")


class _CommandParser(Parser):
    def __init__(self, name: str, description: str | None) -> None:
        super().__init__(f"cyclepack {name}", description)
        self.takes_value = {"-h": False, "--help": False}
        self.needed: list[str] = []
        self._sections: dict[str | None, Any] = {None: self}

    def declare(self, name: str, declared: Argument | Flag, kind: Any, default: object) -> None:
        kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
        many = get_origin(kind) is list
        settings: dict[str, Any] = {"help": _help(declared.help, default)}
        if isinstance(declared, Argument):
            self.add_argument(name, metavar=declared.value, nargs="+" if many else None, **settings)
            self.needed.append(declared.value)
            return
        names = declared.names or ("--" + name.replace("_", "-"),)
        self.takes_value |= dict.fromkeys(names, declared.value is not None)
        if declared.value is None:
            settings["action"] = "store_true"
        else:
            settings |= {"action": "append" if many else "store", "metavar": declared.value}
            settings["type"] = _number(kind) if kind in _NUMBERS else str
        if default is inspect.Parameter.empty:
            settings["required"] = True
            self.needed.append(f"{names[0]} {declared.value}")
        else:
            settings["default"] = default
        if declared.section not in self._sections:
            self._sections[declared.section] = self.add_argument_group(declared.section)
        self._sections[declared.section].add_argument(*names, dest=name, **settings)


def parse(name: str, command: Callable[..., None], words: Sequence[str]) -> dict[str, Any]:
    """The keywords with which to call ``command``."""
    paragraphs = (inspect.getdoc(command) or "").split("\n\n")
    parser = _CommandParser(name, "\n\n".join(textwrap.fill(text, 79) for text in paragraphs))
    bundles = {}
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        kind, declared = get_args(parameter.annotation)
        if isinstance(declared, Argument | Flag):
            parser.declare(parameter.name, declared, kind, parameter.default)
        else:
            bundles[parameter.name] = declared
            for keyword, member in declared.items():
                parser.declare(keyword, *member)
    parser.usage = " ".join([parser.prog, *parser.needed, "[options]"])
    given = vars(parser.parse_args(list(_flags_first(parser, words, parser.takes_value))))
    for parameter_name, bundle in bundles.items():
        values = {keyword: given.pop(keyword) for keyword in bundle}
        given[parameter_name] = {key: value for key, value in values.items() if value is not None}
    return given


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
