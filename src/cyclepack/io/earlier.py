"""A plan that is handed in: a result, a table of sites, or a list of rings."""

import json
import os
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from cyclepack.checker.claim import Claim
from cyclepack.geometry.projection import Floats
from cyclepack.io.plan_table import plan_of_table
from cyclepack.io.readers import allowance, caps, source
from cyclepack.io.readers.opening import named_rows
from cyclepack.io.result_file import parse_json, ring_numbers_in
from cyclepack.io.writers.record import record_of
from cyclepack.model import InputError, Instance, Packing
from cyclepack.model.answer import Answer
from cyclepack.model.earlier import Earlier
from cyclepack.model.quoting import quoted, shown

_HEAD = 4096
_FEATURES = re.compile(r'"type"\s*:\s*"FeatureCollection"')
_COORDINATES = re.compile(rb'\n  "coordinates": (\[\[[-+.,e0-9\[\] ]*+)(?=\n\})')


def read_earlier(given: Any, place: str, instance: Instance | None = None) -> Earlier:
    """``place`` begins each message. A list of rings needs the ``instance`` that it is about."""
    if isinstance(given, Earlier):
        return given
    try:
        if isinstance(given, str | os.PathLike):
            place = f"{place} {shown(os.fspath(given), 200)}".lstrip()
            return _of_file(os.fspath(given), place)
        if isinstance(given, Answer | Mapping):
            return _of_record(record_of(given) if isinstance(given, Answer) else given, place)
        if hasattr(given, "itertuples"):
            cells = given.astype(object).where(given.notna(), "").itertuples(index=False)
            rows = ((f"row {at}", [*map(str, row)]) for at, row in enumerate(cells))
            return plan_of_table([*map(str, given.columns)], rows, place)
        assert instance is not None
        return _of_lists(given, instance, place)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def is_table(path: str) -> bool:
    """Whether it is a file that holds no JSON result. Nothing is taken from a pipe."""
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as file:
        return not _is_result(path, file.read(_HEAD))
    return False


def _is_result(path: str, head: bytes) -> bool:
    text = head.decode(json.detect_encoding(head), "ignore")
    if _FEATURES.search(text):
        return False
    return path.lower().endswith(".json") or text.lstrip()[:1] in "{["


def _of_file(path: str, place: str) -> Earlier:
    data = source.load(path)[0]
    if _is_result(path, data[:_HEAD]):
        data, coordinates = _without_coordinates(data)
        record = parse_json(data, "result")
        if coordinates is not None and isinstance(record, dict):
            record["coordinates"] = coordinates
        return _of_record(record, place)
    return plan_of_table(*named_rows(data, ["ring", "place"], "sites"), place)


def _without_coordinates(data: bytes) -> tuple[bytes, Floats | None]:
    """They are most of a large result, and as lists would take ten times the memory."""
    if (found := _COORDINATES.search(data)) is None:
        return data, None
    start, end = found.span(1)
    allowance.need(2 * (end - start))
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        numbers = np.fromstring(data[start:end].translate(None, b"[]"), sep=",")
        return data[:start] + b"null" + data[end:], numbers
    return data, None


def _of_record(record: Any, place: str) -> Earlier:
    claim = Claim.parse(record)
    if "cycles" not in record:
        raise InputError(f"it is a result for --problem {claim.problem}, which has no rings")
    sites, count = np.fromiter(chain.from_iterable(claim.cycles), np.int64), claim.vertices
    if not 0 <= count <= caps.POINTS or not np.all((sites >= 0) & (sites < count)):
        raise InputError("a ring holds a vertex that its input did not have")
    if not np.all((claim.blocked >= 0) & (claim.blocked < count)):
        raise InputError("a blocked pair holds a vertex that its input did not have")
    if min(map(len, claim.cycles), default=3) < 3:
        raise InputError("a ring has fewer than 3 vertices")
    if not record.get("homing") and np.bincount(sites).max(initial=0) > 1:
        raise InputError("its rings are not disjoint")
    if claim.ids is not None and (len(claim.ids) != count or set(map(type, claim.ids)) - {str}):
        raise InputError("'ids' must hold a text for each vertex")
    return Earlier(
        place=place,
        rings=Packing.from_lists(claim.cycles),
        numbers=np.array(ring_numbers_in(record) or range(1, len(claim.cycles) + 1), np.int64),
        vertex_count=count,
        ids=record.get("ids"),
        coordinates=_coordinates(record.get("coordinates"), count),
        fingerprint=claim.fingerprint,
        blocked=claim.blocked.astype(np.int32),
    )


def _coordinates(given: object, count: int) -> Floats | None:
    if given is None:
        return None
    with suppress(TypeError, ValueError, OverflowError):
        return np.array(given, np.float64).reshape(count, 2)
    raise InputError("'coordinates' must hold two numbers for each vertex")


def _of_lists(given: object, instance: Instance, place: str) -> Earlier:
    """Vertices go as a result's ``cycles`` name them, or as text by their ids."""
    if not isinstance(given, Iterable):
        raise InputError(
            f"expected a result, a table, a path or a list of rings, not {quoted(given)}"
        )
    known: dict[Hashable, int] = {}
    for at, name in enumerate(instance.ids or ()):
        known[name] = -1 if name in known else at
    known.update((label, at) for at, label in enumerate(instance.labels or ()))
    rings = []
    for number, ring in enumerate(given, 1):
        if isinstance(ring, str) or not isinstance(ring, Iterable) or not (sites := [*ring]):
            raise InputError(f"ring {number}: expected a list of sites, not {quoted(ring)}")
        rings.append([_position(site, known, instance, number) for site in sites])
    count = instance.vertex_count
    return Earlier(
        place=place,
        rings=Packing.from_lists(rings),
        numbers=np.arange(1, len(rings) + 1),
        vertex_count=count,
        positions=np.arange(count),
    )


def _position(site: object, known: dict[Hashable, int], instance: Instance, ring: int) -> int:
    if instance.labels is None and isinstance(site, Integral) and not isinstance(site, bool):
        if 0 <= int(site) < instance.vertex_count:
            return int(site)
        last = instance.vertex_count - 1
        raise InputError(f"ring {ring}: {site} is no position from 0 to {last:,}; an id is text")
    at = known.get(site) if isinstance(site, Hashable) else None
    if at is None or at < 0:
        cause = "the input has no site" if at is None else "several sites have the id"
        raise InputError(f"ring {ring}: {cause} {quoted(site)}")
    return at
