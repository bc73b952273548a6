"""Read a JSON result, and the input again as that result describes it."""

import inspect
import json
import operator
import os
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cyclepack.checker.claim import Claim
from cyclepack.checker.witness import input_faults
from cyclepack.io.atomic import PathName
from cyclepack.io.read import read
from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.graphs.plain_graph import listed
from cyclepack.io.readers.tables.names import FEATURE_ID
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import RULE_KEYS, Lengths
from cyclepack.model.errors import placed
from cyclepack.model.quoting import quoted, shown

_LINK_KEYS = ("from_column", "to_column", "cost_column")
_BYTES_A_MARK = 80, 30, 36  # Once parsed: of a list, of an object or a text, and of a number.
# How releases before 1.2 read some files that are now read otherwise, or refused as ambiguous.
_EARLY_WAYS = {"decimal": "."}, {"id_column": FEATURE_ID}, {"from_column": "1", "to_column": "2"}


def read_result(path: PathName) -> tuple[dict[str, object], Claim]:
    """A well-formed result, and what it claims."""
    with placed(shown(os.fspath(path), 200)):
        record = parse_json(_content(path), "result")
        _check_reading(claim := Claim.parse(record))
        return record, claim


def read_with_result(path: PathName, result_path: PathName) -> tuple[Instance, dict[str, object]]:
    if path == result_path == "-":
        raise InputError("only one of the input and the result can be standard input")
    record, claim = read_result(result_path)
    return blocked_as(record, input_of(path, claim, {})), record


def input_of(path: PathName, claim: Claim, flags: Mapping[str, Any]) -> Instance:
    """The input as the result describes it, but for the keywords that ``flags`` give."""
    keywords: dict[str, Any] = {**claim.reading, "links": claim.links}
    if flags.keys() & (marks := {"gateways", "gateway_column"}):
        keywords = {key: keywords[key] for key in keywords.keys() - marks}
    for key in _LINK_KEYS if claim.links is not None and "links" not in flags else ():
        if flags.get(key) not in (None, keywords.get(key)):
            raise InputError(f"--{key.replace('_', '-')} goes with --links, the file to compare")
    keywords |= {key: flags[key] for key in flags.keys() - RULE_KEYS}
    keywords |= {key: text for key, text in claim.rule.items() if text is not None}

    def fitting(way: Mapping[str, Any]) -> Instance | None:
        with suppress(InputError):
            other = read(path, **{**keywords, **way})
            flags = " ".join(f"--{key.replace('_', '-')} {way[key]}" for key in way)
            told = [f"read with {flags}, as the result's release did; see that this is meant"]
            if not any(input_faults(other, claim)):
                return replace(other, notices=(*other.notices, *told[: len(way)]))
        return None

    ways = _EARLY_WAYS if claim.is_early and not flags and os.path.isfile(path) else ()
    if ways and (found := next(filter(None, map(fitting, ({}, *ways))), None)):
        return found
    return read(path, **keywords)


def lengths_in(record: Mapping[str, Any]) -> Lengths:
    """Results of release 1.0 have only ``length``."""
    length, least, most = (
        value_in(record, key, int) for key in ("length", "min_length", "max_length")
    )
    return length if length is not None or least is None else (least, most)


def ring_numbers_in(record: Mapping[str, Any]) -> list[int] | None:
    numbers: list[int] | None = value_in(record, "ring_numbers", list)
    if numbers is not None and not (
        all(type(number) is int and 0 < number < 2**31 for number in numbers)
        and len(set(numbers)) == len(numbers) == len(record.get("cycles") or ())
    ):
        raise InputError("'ring_numbers' must hold a number of its own for each ring")
    return numbers


def value_in(record: Mapping[str, Any], key: str, *kinds: type) -> Any:
    """For the keys that ``verify`` has no need of."""
    value = record.get(key)
    if value is not None and type(value) not in kinds:
        raise InputError(f"not a result of cyclepack solve: '{key}' has a value of the wrong type")
    return value


def blocked_as(record: Mapping[str, Any], instance: Instance) -> Instance:
    """With the result's blocked pairs, if it has none. Pairs that do not fit are for ``verify``."""
    pairs, count = record.get("blocked"), instance.vertex_count
    if instance.blocked is not None or not pairs or not isinstance(pairs, list):
        return instance
    for pair in pairs:
        if not isinstance(pair, list) or [type(v) is int and 0 <= v < count for v in pair] != [
            1,
            1,
        ]:
            return instance
    return replace(instance, blocked=listed(pairs).distinct(str)[0].pairs)


def _content(path: PathName) -> bytes:
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            content = bytearray()
            while block := file.read(1 << 20):
                content += block
                allowance.need(len(content))
                caps.check(len(content), caps.BYTES, "bytes")
            return bytes(content)
    except OSError as error:
        raise InputError(error.strerror) from None


class _Repeated(Exception):
    """Parsers differ in which of its values they take, so readers would see different claims."""


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


def parse_json(content: bytes, what: str) -> Any:
    if not content.strip():
        raise InputError("the file is empty")
    marks = content.count(b"["), content.count(b"{") + content.count(b'"'), content.count(b",")
    allowance.need(len(content) + sum(map(operator.mul, _BYTES_A_MARK, marks)))
    try:
        return json.loads(content, object_pairs_hook=_members)
    except _Repeated as error:
        cause = f"the key {quoted(error)} is repeated"
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}"
    except UnicodeDecodeError:
        cause = "it is not Unicode text"
    except ValueError:
        cause = "a number has too many digits"
    except RecursionError:
        cause = "it is nested too deeply"
    raise InputError(f"not a JSON {what}: {cause}")


def _check_reading(claim: Claim) -> None:
    parameters = inspect.signature(read).parameters
    for keyword, value in claim.reading.items():
        known = parameters.get(keyword)
        if known is None or known.kind != known.KEYWORD_ONLY or keyword in (*RULE_KEYS, "links"):
            raise InputError(f"'reading' has the unknown key {quoted(keyword)}")
        if isinstance(value, bool) != isinstance(known.default, bool):
            raise InputError(f"'reading' has a value of the wrong type for {quoted(keyword)}")
