"""The table of sites and the table of rings, which every output draws on. Text is not escaped."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from cyclepack.engine import Limits
from cyclepack.geometry import measures
from cyclepack.io.readers import allowance
from cyclepack.model import Instance, Packing
from cyclepack.model.answer import Answer, Column, names, ring_numbers, rings_of
from cyclepack.problems import problem_of

Columns = Iterator[tuple[str, Column]]

# Finding them takes the graph, and a result may have several outputs.
_reasons: WeakKeyDictionary[Answer, list[str]] = WeakKeyDictionary()


def site_columns(answer: Answer) -> dict[str, Column]:
    return dict(each_site_column(answer))


def each_site_column(answer: Answer, *, coordinates: bool = True, exact: bool = True) -> Columns:
    """One at a time, since a column of text is large. The input's other columns come last, and
    one whose name is taken, in any case of letters, gets ``input_`` before it.

    If ``exact``, coordinates with more digits than a float holds are text.
    """
    taken = set()
    for name, column in _own_columns(answer, coordinates, exact):
        taken.add(name)
        yield name, column
    others = answer.instance.others
    for label in others:
        name = label
        while name.casefold() in taken:
            name = f"input_{name}"
        taken.add(name.casefold())
        yield name, others[label]


def ring_columns(answer: Answer) -> dict[str, Column]:
    rings = rings_of(answer)
    hops = measures.hops(answer.instance, rings)
    return {
        "ring": ring_numbers(answer),
        "sites": rings.lengths,
        "ring_length": measures.ring_lengths(rings, hops),
        "longest_hop": np.maximum.reduceat(hops, rings.offsets[:-1]),
    }


def _own_columns(answer: Answer, coordinates: bool, exact: bool) -> Columns:
    instance, problem, rings = answer.instance, problem_of(answer), rings_of(answer)
    yield "position", np.arange(instance.vertex_count)
    if (ids := names(instance)) is not None:
        yield "id", ids
    if coordinates:
        yield from _coordinates(instance, exact)
    elif instance.sizes is not None:
        yield "size", instance.sizes
    yield from problem.site_columns(answer, rings).items()
    if problem.items.rings:
        if answer not in _reasons:
            limits = Limits()
            if (left := allowance.left()) is not None:
                limits.leave(left)
            _reasons[answer] = measures.reasons(instance, rings, problem.items.least, limits)
        yield "reason", _reasons[answer]
        yield from _onward(instance, rings, ids)
    if instance.original is not None:
        yield from zip(("input_x", "input_y"), instance.original.T, strict=True)


def _coordinates(instance: Instance, exact: bool) -> Columns:
    """The coordinates and sizes under names that the readers recognise."""
    if instance.points is None:
        return
    sphere = instance.metric == "sphere"
    titles = ("longitude", "latitude", "size") if sphere else ("x", "y", "size")
    values = [*instance.points.T, *([] if instance.sizes is None else [instance.sizes])]
    for at, (title, numbers) in enumerate(zip(titles, values, strict=False)):
        written = instance.written if exact and not sphere else None
        yield title, [texts[at] for texts in written] if written else numbers


def _onward(instance: Instance, rings: Packing, ids: list[str] | None) -> Columns:
    following, hop = np.full(instance.vertex_count, -1), np.full(instance.vertex_count, np.nan)
    following[rings.vertices] = rings.edges()[:, 1]
    if ids is None:
        yield "next", np.where(following < 0, np.nan, following)
    else:
        yield "next", np.array([*ids, ""], object)[following].tolist()
    hop[rings.vertices] = measures.hops(instance, rings)
    yield "hop", hop
