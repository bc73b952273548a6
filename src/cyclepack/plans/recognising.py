"""Which site of this input each site of an earlier plan is."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress

import numpy as np

from cyclepack.engine import Limits
from cyclepack.model import InputError, Instance, Mask, Vertices
from cyclepack.model.answer import names
from cyclepack.model.earlier import Earlier
from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.quoting import counted, quoted

_PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
_DATE = re.compile(r"(?:\d{1,4}|[^\W\d]{3,4})(?:[-./ ]+(?:\d{1,4}|[^\W\d]{3,4})){1,2}\.?")
_BYTES_PER_SITE = 300
_SAME_PLACE = 1e-6  # As a share: a spreadsheet saves only the digits that it shows.


def positions_now(
    earlier: Earlier, instance: Instance, limits: Limits
) -> tuple[Vertices, list[str]]:
    """For each earlier site, its position in this input, or -1; and notices."""
    notices: list[str] = []
    if _is_same(earlier, instance):
        return np.arange(instance.vertex_count, dtype=np.int32), notices
    limits.need(_BYTES_PER_SITE * instance.vertex_count)
    if earlier.fingerprint is None:
        by, now = _of_a_table(earlier, instance, notices)
    else:
        by, now = _of_a_result(earlier, instance)
    if len(now) and not (now >= 0).any():
        raise InputError(f"{earlier.place}: no site in common with the input, by {by}")
    return now, [f"{earlier.place}: {notice}" for notice in (*earlier.notices, *notices)]


def _is_same(earlier: Earlier, instance: Instance) -> bool:
    if earlier.fingerprint is None or earlier.vertex_count != instance.vertex_count:
        return False
    ids = names(instance)
    are_alike = earlier.ids is None or ids is None or earlier.ids == ids
    return are_alike and earlier.fingerprint == fingerprint(instance)


def _of_a_result(earlier: Earlier, instance: Instance) -> tuple[str, Vertices]:
    ids, count = names(instance), instance.vertex_count
    if earlier.ids is not None and ids is not None:
        return "id", _paired(earlier.ids, ids)
    if earlier.coordinates is not None and instance.points is not None:
        return "coordinates", _paired(_places(earlier.coordinates), _places(instance.points))
    if all(each is None for each in (earlier.ids, ids, earlier.coordinates, instance.points)):
        return "position", _paired(range(earlier.vertex_count), range(count))
    raise _strangers(earlier)


def _of_a_table(earlier: Earlier, instance: Instance, notices: list[str]) -> tuple[str, Vertices]:
    """Two rows may name one site, which is then a fault of the plan."""
    ids, said = names(instance), np.full(earlier.vertex_count, -1, np.int32)
    if earlier.positions is not None:
        said[:] = np.where(earlier.positions < instance.vertex_count, earlier.positions, -1)
    in_place = _in_place(earlier, instance, said)
    if earlier.ids is not None and ids is not None:
        return "id", _by_id(earlier, ids, said, in_place, notices)
    if earlier.coordinates is not None and instance.points is not None:
        found = _paired(_places(earlier.coordinates), _places(instance.points))
        # A gateway or a blocked site that has no row of its own is known by position alone.
        return "coordinates", np.where(in_place | np.isnan(earlier.coordinates[:, 0]), said, found)
    if earlier.positions is None:
        raise _strangers(earlier)
    return "position", said


def _by_id(
    earlier: Earlier, ids: list[str], said: Vertices, in_place: Mask, notices: list[str]
) -> Vertices:
    assert earlier.ids is not None
    known: dict[str, list[int]] = defaultdict(list)
    for position, name in enumerate(ids):
        known[name].append(position)
    by_number: dict[float, list[int]] = defaultdict(list)
    if not known.keys() >= set(earlier.ids):
        for position, name in enumerate(ids):
            if not _PLAIN_NUMBER.fullmatch(name) and math.isfinite(number := _number(name)):
                by_number[number].append(position)
    now, respelled = np.full(len(said), -1, np.int32), []
    for row, (name, hint) in enumerate(zip(earlier.ids, said.tolist(), strict=True)):
        if hint >= 0 and (ids[hint] == name or (in_place[row] and _respelled(ids[hint], name))):
            now[row] = hint
        elif len(found := known.get(name) or by_number.get(_number(name), [])) == 1:
            now[row] = found[0]
        elif found and row in earlier.rings.vertices:
            raise InputError(
                f"{earlier.place}: several sites have the id {quoted(name)}: "
                "keep the column 'position', or choose other ids with --id-column"
            )
        if now[row] >= 0 and ids[now[row]] != name:
            respelled.append(f"{quoted(name)} for {quoted(ids[now[row]])}")
    if respelled:
        notices.append(
            f"{counted(len(respelled), 'id')} that a spreadsheet has changed were recognised, "
            f"such as {respelled[0]}"
        )
    return now


def _respelled(before: str, after: str) -> bool:
    """Whether a spreadsheet may have made the one id the other: 007 into 7, 1-2 into a date."""
    if _PLAIN_NUMBER.fullmatch(before):
        return False
    if math.isclose(_number(before), _number(after), rel_tol=1e-2 if "E+" in after else 1e-9):
        return True
    are_dates = _DATE.fullmatch(before) and _DATE.fullmatch(after)
    return bool(are_dates and re.sub(r"\d", "0", before) != re.sub(r"\d", "0", after))


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text.replace(",", "."))
    return math.nan


def _in_place(earlier: Earlier, instance: Instance, said: Vertices) -> Mask:
    """Whether each row has the coordinates of the site at its position."""
    if earlier.coordinates is None or instance.points is None or not instance.vertex_count:
        return np.zeros(len(said), bool)
    near = np.isclose(earlier.coordinates, instance.points[said], _SAME_PLACE, 0).all(axis=1)
    return np.asarray(near & (said >= 0))


def _strangers(earlier: Earlier) -> InputError:
    needed = "ids" if earlier.ids is not None else "coordinates"
    cause = f"it knows its sites by {needed}, and the input has none"
    if earlier.ids is None and earlier.coordinates is None:
        cause = "it holds neither ids nor coordinates, and is for another input"
    return InputError(f"{earlier.place}: no site in common with the input: {cause}")


def _places(points: np.typing.NDArray[np.float64]) -> list[Hashable]:
    places: list[Hashable] = np.ascontiguousarray(points).view(complex).ravel().tolist()
    return places


def _paired(before: Iterable[Hashable], now: Iterable[Hashable]) -> Vertices:
    """Sites that share a key are paired off in their order."""
    positions = defaultdict(list)
    for position, key in reversed(list(enumerate(now))):
        positions[key].append(position)
    return np.array([own.pop() if (own := positions.get(key)) else -1 for key in before], np.int32)
