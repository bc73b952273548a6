"""What ``solve`` returns, and ``load`` gives back from a file."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from cyclepack.engine.incumbent import Incumbent
from cyclepack.geometry.routes import Routes
from cyclepack.io.writers.record import record_of
from cyclepack.model import Instance
from cyclepack.model.answer import Answer
from cyclepack.model.errors import in_keywords
from cyclepack.model.quoting import counted
from cyclepack.options import Options
from cyclepack.plans.figures import plan_figures
from cyclepack.problems import RingPlan, problem_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result(Answer):
    """A witness of size ``value``, and a proven ``bound`` on the optimum."""

    @property
    def decision(self) -> str | None:
        """With ``k``: are there k cycles, or do k deletions suffice?"""
        return problem_of(self).decision(self)

    def __str__(self) -> str:
        return problem_of(self).title(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON result. Its vertices are positions, also for a NetworkX graph."""
        return record_of(self)

    def to_frame(self, table: str = "sites") -> Any:
        """The table ``sites``, ``links`` or ``rings`` as a pandas DataFrame.

        That of the sites is on the input's own index, if it has one.
        """
        from cyclepack.io.writers.frame import frame_of

        return frame_of(self, table)

    def to_geodataframe(self, table: str = "sites") -> Any:
        """The same table with points or lines, in the input's coordinate system."""
        from cyclepack.io.writers.frame import geodataframe_of

        return geodataframe_of(self, table)

    def to_networkx(self) -> Any:
        """Every site, and the plan's links, with their rows as attributes.

        The nodes are the vertices as ``cycles`` names them.
        """
        from cyclepack.io.writers.graphs import result_graph

        return result_graph(self)

    @in_keywords()
    def save(self, path: str | os.PathLike[str], *, bom: bool | None = None) -> None:
        """Write a ``.json``, ``.csv``, ``.xlsx``, ``.gpkg``, ``.geojson`` or ``.gr`` file, whole or
        not at all. ``bom`` begins a CSV with the mark by which Excel knows UTF-8."""
        from cyclepack.io.write import write

        write(self, path, bom)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        ax: Axes | None = None,
        streets: bool = False,
        tiles: str | None = None,
        tiles_credit: str | None = None,
    ) -> Figure | None:
        """Draw the result, on ``ax`` if given, and save it to a PNG, SVG or PDF ``path``.

        An HTML ``path`` gets the interactive map, and no figure is returned. Behind it lies
        OpenStreetMap if ``streets``, or the ``tiles`` at an address with {z}, {x} and {y}.
        """
        from cyclepack.plot.outputs import plot
        from cyclepack.plot.streets import streets_of

        with in_keywords():
            return plot(self, path, ax, streets_of(streets, tiles, tiles_credit))


@in_keywords()
def load(instance: Instance, path: str | os.PathLike[str] | Mapping[str, Any]) -> Result:
    """A saved JSON result, for the input that it was found for.

    Its packing is checked as by :func:`verify`; its bound is taken on trust.

    Raises
    ------
    InputError
        If the result is malformed or invalid, or is for another input or radius.
    """
    from cyclepack.io.loading import answer_fields

    if not isinstance(instance, Instance):
        raise TypeError("the first argument must be what read() returns, or result.instance")
    return Result(**answer_fields(instance, path))


def result_of(
    instance: Instance,
    options: Options,
    incumbent: Incumbent,
    reason: str | None,
    seconds: float,
) -> Result:
    """``reason`` is that of the run's limits."""
    problem, packing = options.posed, incumbent.packing
    value, bound = incumbent.value, incumbent.bound.value
    if value > bound:
        raise AssertionError(f"a packing of {value} contradicts the bound {bound}")

    def labelled(lists: list[list[Any]]) -> list[list[Hashable]]:
        labels = instance.labels
        return lists if labels is None else [[labels[v] for v in each] for each in lists]

    plan: dict[str, Any] = {}
    proved = value == bound
    if isinstance(problem, RingPlan):
        figures = plan_figures(instance, problem, incumbent)
        plan, proved = figures._asdict(), proved and figures.proved
        incumbent.notices += figures.notices(instance, packing)
    if reason == "interrupt":
        stop_reason = "interrupt"
    elif proved or (incumbent.settled and options.k is not None):
        stop_reason = "proved" if proved else "decided"
    else:
        stop_reason = reason or "exhausted"
    notices = (*instance.notices, *incumbent.notices)
    if stop_reason == "memory" and not len(packing):
        notices += (options.no_room,)
    least, most = options.span
    total_length = None
    if problem.items.rings and instance.points is not None:
        lengths = Routes(instance, packing).perimeters
        total_length = float(lengths.sum())
        if flat := int(np.count_nonzero(lengths == 0)):
            notices += (f"{counted(flat, 'ring')} of length 0: the sites of such a ring coincide",)
    certificate = None
    if options.certificate:
        from cyclepack.io.certificate import certificate_of

        certificate = certificate_of(instance, problem.name, incumbent.bound)
        if certificate is not None and plan:
            from cyclepack.io.plan_certificate import plan_keys

            certificate |= plan_keys(incumbent.plan_proof, plan["required_served"] or 0, value)
    return Result(
        instance=instance,
        problem=problem.name,
        length=least if least == most else None,
        min_length=least,
        max_length=most,
        total_length=total_length,
        method=options.method,
        vertices=instance.vertex_count,
        edges=incumbent.edge_count,
        value=problem.outward(value, instance.vertex_count),
        bound=problem.outward(bound, instance.vertex_count),
        bound_source=incumbent.bound.source,
        stop_reason=stop_reason,
        **problem.witness(packing, instance.vertex_count, labelled),
        k=options.k,
        branch=incumbent.branch,
        program=incumbent.program,
        stats=incumbent.stats,
        crossing_limit=options.crossing_limit,
        seed=options.seed,
        seconds=seconds,
        certificate=certificate,
        notices=notices,
        terms=options.terms,
        **plan,
    )
