"""``cyclepack verify``."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Annotated

from cyclepack.checker import judge
from cyclepack.checker.bound import BoundCheck
from cyclepack.checker.claim import Claim
from cyclepack.cli.console import Exit, emit, notify
from cyclepack.cli.flags import Argument, Flag, JsonFlag
from cyclepack.cli.inputs import InputFile
from cyclepack.cli.progress import busy
from cyclepack.cli.summary import describe_input
from cyclepack.io.certificate_file import certificate_from
from cyclepack.io.result_file import read_with_result

REJECTED = 1


def verify(
    file: InputFile,
    result: Annotated[
        str,
        Argument("RESULT.json", "What solve wrote with --json or -o; - is standard input."),
    ],
    certificate: Annotated[
        str | None, Flag("FILE", "Check the bound too, by what solve wrote with --certificate.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Recheck a result's packing from the raw input, and with a certificate its bound.

    The result names its radius and columns. Exit status: 0 valid, 1 rejected, 2 unreadable.

    Example: cyclepack verify sites.csv result.json --certificate proof.json.gz
    """
    with busy("reading"):
        instance, record = read_with_result(file, result)
    notify(instance.notices)
    claim, check = Claim.parse(record), BoundCheck()
    with busy(check.progress), certificate_from(certificate, instance.vertex_count) as fields:
        verdict = judge(instance, claim, fields, check)
    if as_json:
        emit(json.dumps(asdict(verdict)))
    else:
        emit(describe_input(instance))
        emit(f"{'valid' if verdict else 'rejected'}: {verdict.reason}")
        if verdict.bound_checked:
            gap = "the value is optimal" if claim.value == claim.bound else "a gap remains"
            emit(f"The witness and the bound are both checked: {gap}.")
        elif verdict:
            emit("This checks the witness and not the bound, which needs --certificate.")
    if not verdict:
        raise Exit(REJECTED)
