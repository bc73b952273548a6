"""Read a JSON result, and the input again as that result describes it."""

import inspect
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.checker.claim import Claim
from cyclepack.io.atomic import PathName
from cyclepack.io.read import read
from cyclepack.io.readers import caps
from cyclepack.io.readers.graphs.plain_graph import listed
from cyclepack.model import InputError, Instance
from cyclepack.model.answer import RULE_KEYS, Lengths
from cyclepack.model.instance import Links
from cyclepack.model.quoting import quoted, shown


def read_result(path: PathName) -> tuple[dict[str, object], dict[str, Any]]:
    """A well-formed result, and the keywords with which ``read`` gives its input."""
    try:
        record = parse_json(_content(path), "result")
        return record, _keywords(Claim.parse(record)) | {"links": _links_in(record)}
    except InputError as error:
        raise InputError(f"{shown(os.fspath(path), 200)}: {error}") from None


def read_with_result(path: PathName, result_path: PathName) -> tuple[Instance, dict[str, object]]:
    if path == result_path == "-":
        raise InputError("only one of the input and the result can be standard input")
    record, keywords = read_result(result_path)
    return blocked_as(record, read(path, **keywords)), record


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


def _links_in(record: Mapping[str, Any]) -> Links | None:
    pairs, costs = value_in(record, "links", list), value_in(record, "link_costs", list)
    return (
        None
        if pairs is None
        else listed(pairs)._replace(costs=costs and np.array(costs, float)).distinct(str)[0]
    )


def _content(path: PathName) -> bytes:
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            content = bytearray()
            while block := file.read(1 << 20):
                content += block
                caps.check(len(content), caps.BYTES, "bytes")
            return bytes(content)
    except OSError as error:
        raise InputError(error.strerror) from None


def parse_json(content: bytes, what: str) -> Any:
    if not content.strip():
        raise InputError("the file is empty")
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}"
    except UnicodeDecodeError:
        cause = "it is not Unicode text"
    except ValueError:
        cause = "a number has too many digits"
    except RecursionError:
        cause = "it is nested too deeply"
    raise InputError(f"not a JSON {what}: {cause}")


def _keywords(claim: Claim) -> dict[str, Any]:
    parameters = inspect.signature(read).parameters
    for keyword, value in claim.reading.items():
        known = parameters.get(keyword)
        if known is None or known.kind != known.KEYWORD_ONLY or keyword in (*RULE_KEYS, "links"):
            raise InputError(f"'reading' has the unknown key {quoted(keyword)}")
        if isinstance(value, bool) != isinstance(known.default, bool):
            raise InputError(f"'reading' has a value of the wrong type for {quoted(keyword)}")
    return {**claim.reading, **{key: text for key, text in claim.rule.items() if text is not None}}
