"""``cyclepack verify``."""

from __future__ import annotations

from typing import Annotated

from cyclepack.checker import verify as check
from cyclepack.cli.console import Exit, emit, notify
from cyclepack.cli.flags import Argument
from cyclepack.cli.inputs import InputFile
from cyclepack.cli.summary import describe_input
from cyclepack.formats.result_file import read_with_result

REJECTED = 1


def verify(
    file: InputFile,
    result: Annotated[
        str,
        Argument("RESULT.json", "What solve wrote with --json or -o; - is standard input."),
    ],
) -> None:
    """Recheck a result's packing from the raw input. The bound is not checked.

    The result names its radius and columns. Exit status: 0 valid, 1 rejected, 2 unreadable.

    Example: cyclepack verify sites.csv result.json
    """
    instance, record = read_with_result(file, result)
    notify(instance.notices)
    verdict = check(instance, record)
    emit(describe_input(instance))
    if not verdict:
        emit(f"rejected: {verdict.reason}")
        raise Exit(REJECTED)
    emit(f"valid: {verdict.reason}")
    emit("This checks the witness and not the bound, which rests on the solver's proof.")
