"""The commands, and how every failure becomes one line and an exit status."""

from __future__ import annotations

import inspect
import os
import textwrap
from collections.abc import Callable, Sequence
from importlib import import_module

from cyclepack.cli.console import ClosedPipe, Exit, complain, emit
from cyclepack.cli.parser import Parser, parse
from cyclepack.cli.process import INTERRUPTED
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import shown
from cyclepack.model.version import installed_version

COMMANDS = ("solve", "verify", "plot", "decompose", "generate", "sweep")
BAD_INPUT = 2
CLOSED_PIPE = 141

_ABOUT = (
    "Find the most vertex-disjoint cycles in a unit disk graph, and prove that there are no more."
)
_EXAMPLE = """try:
  cyclepack generate --points 300 --degree 5 -o points.csv
  cyclepack solve points.csv --radius 1 --plot rings.png
  cyclepack solve --help"""


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    name, *words = arguments or ["--help"]
    try:
        if name in COMMANDS:
            command = _command(name)
            command(**parse(name, command, words))
        elif name == "--version":
            emit(f"cyclepack {installed_version()}")
        elif name in ("-h", "--help", "help"):
            _overview().print_help()
        elif os.path.isfile(name):
            raise InputError(f"the command comes first, as in: cyclepack solve {shown(name, 200)}")
        else:
            Parser("cyclepack", None).unknown("command", name, [*COMMANDS, "--help", "--version"])
    except Exit as end:
        return end.status
    except KeyboardInterrupt:
        return INTERRUPTED
    except ClosedPipe:
        return CLOSED_PIPE
    except (InputError, MemoryError) as error:
        complain(str(error) if isinstance(error, InputError) else "out of memory")
        return BAD_INPUT
    return 0


def _command(name: str) -> Callable[..., None]:
    """Imported on demand, so that a command does not wait for the imports of the others."""
    command: Callable[..., None] = getattr(import_module(f"cyclepack.cli.{name}"), name)
    return command


def _overview() -> Parser:
    purposes = {name: (inspect.getdoc(_command(name)) or "").split("\n\n")[0] for name in COMMANDS}
    lines = [
        textwrap.fill(purpose, 79, initial_indent=f"  {name:11}", subsequent_indent=" " * 13)
        for name, purpose in purposes.items()
    ]
    parser = Parser("cyclepack", "\n".join([textwrap.fill(_ABOUT, 79), "", "commands:", *lines]))
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.usage, parser.epilog = "cyclepack COMMAND [options]", _EXAMPLE
    return parser
