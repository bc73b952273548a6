"""``cyclepack verify``."""

from __future__ import annotations

import json
import time
from dataclasses import asdict, replace
from typing import Annotated, Any

from cyclepack.api import blocking, judge_plan
from cyclepack.checker import Verdict, judge
from cyclepack.checker.bound import BoundCheck
from cyclepack.checker.claim import Claim
from cyclepack.checker.limits import SECONDS, CheckLimits, RanOut
from cyclepack.checker.question import question
from cyclepack.cli import process
from cyclepack.cli.console import Exit, emit, notify
from cyclepack.cli.flags import Argument, Flag, JsonFlag, Keywords
from cyclepack.cli.inputs import InputFile, input_flags
from cyclepack.cli.progress import busy
from cyclepack.cli.question import QUESTION_FLAGS, contradictions, in_words
from cyclepack.io.certificate_file import certificate_from
from cyclepack.io.earlier import is_table, read_earlier
from cyclepack.io.read import read
from cyclepack.io.readers.allowance import TooLarge, allowed
from cyclepack.io.readers.site_pairs import with_blocked
from cyclepack.io.result_file import blocked_as, input_of, read_result
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import RULE_KEYS
from cyclepack.model.quoting import listed, shown
from cyclepack.options import Options, marks
from cyclepack.plans.start import parse_locks

REJECTED, RAN_OUT = 1, 3
_LIMITS = "the check's own limits"


def verify(
    file: InputFile,
    result: Annotated[
        str,
        Argument(
            "RESULT",
            "The JSON result of solve (- is standard input), or its table of sites, edited or not.",
        ),
    ],
    reading: Annotated[Keywords, input_flags()],
    asked: Annotated[Keywords, QUESTION_FLAGS],
    certificate: Annotated[
        str | None, Flag("FILE", "Check the bound too, by what solve wrote with --certificate.")
    ] = None,
    as_json: JsonFlag = False,
    lock: Annotated[
        str | None, Flag("3,7", "The rings that had to stay, and no others.", "the problem")
    ] = None,
    blocked: Annotated[
        str | None, Flag("FILE", "The pairs that are not joined, and no others.", "the problem")
    ] = None,
    time_limit: Annotated[
        float, Flag("SECONDS", "Reading included; inf lifts it.", _LIMITS)
    ] = SECONDS,
    memory_limit: Annotated[
        str | None, Flag("SIZE", "Such as 500MB. Default: 4GB or less.", _LIMITS)
    ] = None,
) -> None:
    """Recheck a result's packing from the raw input, and with a certificate its bound.

    A JSON result names its question, which is printed. Flags of solve assert what that must be.
    For a table they set the rules, and every rule that it breaks is named.

    Exit status: 0 valid, 1 rejected, 2 unreadable, 3 out of time or memory.

    Example: cyclepack verify sites.csv result.json --radius 150m --certificate proof.json.gz
    """
    memory = Options(time_limit=time_limit, memory_limit=memory_limit).memory_bytes
    limits = CheckLimits(time_limit, memory, process.started or time.monotonic())
    if [file, result, blocked, reading.get("links")].count("-") > 1:
        raise InputError("only one of the input, the result and the pairs can be standard input")
    instance = claim = None
    if is_table(result):
        if certificate is not None or lock is not None or "k" in asked:
            raise InputError("--certificate, --lock and --k go with a JSON result, not a table")
        options = Options(**asked, **marks(reading), memory_limit=memory)
        _end(*_of_a_table(file, result, reading, options, blocked, limits), as_json)
        return
    try:
        with allowed(memory, poll=limits.poll):
            with busy("reading"):
                record, claim = read_result(result)
                fault = next(contradictions(claim, asked, reading), None) or _other_locks(
                    claim, lock
                )
                instance = input_of(file, claim, {} if fault else reading)
                fault = fault or _other_blocked(instance, claim, blocked)
            notify(instance.notices)
            check = BoundCheck(limits)
            with (
                busy(check.progress),
                certificate_from(certificate, instance.vertex_count) as fields,
            ):
                instance = blocked_as(record, instance)
                verdict = Verdict(False, fault) if fault else judge(instance, claim, fields, check)
        verdict = _with_cause(verdict, claim, reading)
    except (RanOut, TooLarge) as error:
        verdict = Verdict(False, str(error), ran_out=True)
    if instance is not None and claim is not None:
        verdict = replace(verdict, question=question(instance, claim))
    _end(verdict, instance, claim, as_json)


def _of_a_table(
    file: str,
    path: str,
    reading: Keywords,
    options: Options,
    blocked: str | None,
    limits: CheckLimits,
) -> tuple[Verdict, Instance | None, None]:
    try:
        with allowed(options.memory_bytes, poll=limits.poll), busy("checking"):
            plan = read_earlier(path, "")
            instance = blocking(read(file, **reading), blocked)
            verdict, notices = judge_plan(plan, instance, options, inherits=blocked is None)
    except (RanOut, TooLarge) as error:
        return Verdict(False, str(error), ran_out=True), None, None
    notify([*instance.notices, *notices])
    return verdict, instance, None


def _end(verdict: Verdict, instance: Instance | None, claim: Claim | None, as_json: bool) -> None:
    if as_json:
        emit(json.dumps(asdict(verdict)))
    else:
        _print(verdict, instance, claim)
    if not verdict:
        raise Exit(RAN_OUT if verdict.ran_out else REJECTED)


def _other_locks(claim: Claim, lock: str | None) -> str | None:
    if lock is None:
        return None
    spans = parse_locks(lock)
    named = [[n for n in claim.locked if least <= n <= most] for least, most in spans]
    if all(named) and set().union(*named) == claim.locked.keys():
        return None
    own = listed(map(str, sorted(claim.locked))) or "no rings"
    return f"the result answers another question: it locks {own}, not {shown(lock)}"


def _other_blocked(instance: Instance, claim: Claim, path: str | None) -> str | None:
    if path is None:
        return None
    pairs = with_blocked(instance, path).blocked
    ours = set() if pairs is None else {(u, v) for u, v in pairs.tolist()}
    theirs = {(min(pair), max(pair)) for pair in claim.blocked.tolist()}
    if ours == theirs:
        return None
    u, v = min(ours ^ theirs)
    who = (
        "--blocked lists, and it does not"
        if (u, v) in ours
        else "it blocks, and --blocked does not"
    )
    return f"the result answers another question: {who}, the pair of vertices {u} and {v}"


def _with_cause(verdict: Verdict, claim: Claim, reading: dict[str, Any]) -> Verdict:
    """An input that is not the result's may be so only by the flags that it was read with."""
    own = [
        key for key in reading if key not in RULE_KEYS and reading[key] != claim.reading.get(key)
    ]
    flags = ", ".join(f"--{key.replace('_', '-')}" for key in own)
    if verdict or not flags or " input" not in verdict.reason:
        return verdict
    return replace(verdict, reason=f"{verdict.reason}, as read with {flags}")


def _print(verdict: Verdict, instance: Instance | None, claim: Claim | None) -> None:
    if verdict.question is not None and instance is not None:
        emit("\n".join(in_words(verdict.question, instance.ids)))
    word = "valid" if verdict else "undecided" if verdict.ran_out else "rejected"
    for reason in verdict.faults or [verdict.reason]:
        emit(f"{word}: {reason}")
    if verdict.bound_checked and claim is not None:
        gap = "the value is optimal" if claim.value == claim.bound else "a gap remains"
        emit(f"The witness and the bound are both checked: {gap}.")
    elif verdict and claim is not None:
        emit("This checks the witness and not the bound, which needs --certificate.")
