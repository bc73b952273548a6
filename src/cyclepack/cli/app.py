"""The commands, and how every failure becomes one line and an exit status."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from cyclepack.cli import INTERRUPTED
from cyclepack.cli.console import ClosedPipe, complain, emit
from cyclepack.errors import InputError

COMMANDS = ("solve", "verify", "decompose", "generate", "sweep")
BAD_INPUT = 2
CLOSED_PIPE = 141


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    arguments = list(arguments) or ["--help"]
    # A command does not wait for the imports of the others.
    named = arguments[0] in COMMANDS
    command = typer.main.get_command(_app(arguments[:1] if named else COMMANDS))
    try:
        return command.main(arguments, "cyclepack", standalone_mode=False) or 0
    except InputError as error:
        complain(str(error))
    except MemoryError:
        complain("out of memory")
    except ClosedPipe:
        return CLOSED_PIPE
    except typer.Abort:
        return INTERRUPTED
    except Exception as error:
        # Typer's usage errors have no public base class in all of its versions.
        if not hasattr(error, "format_message"):
            raise
        manual = f"cyclepack {arguments[0]} --help" if named else "cyclepack --help"
        complain(f"{' '.join(error.format_message().split()).rstrip('.')} (see {manual})")
    return BAD_INPUT


def _app(commands: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_cyclepack)
    for name in commands:
        app.command(name)(getattr(import_module(f"cyclepack.cli.{name}"), name))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import distributions

        versions = (installed.version for installed in distributions(name="cyclepack"))
        emit(f"cyclepack {next(versions, '(not installed: running from its source)')}")
        raise typer.Exit


def _cyclepack(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the most vertex-disjoint cycles in a unit disk graph, and prove that there are no more.

    Try: cyclepack solve sites.csv --radius 150m --plot rings.png
    """
