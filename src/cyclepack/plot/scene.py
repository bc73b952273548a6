"""What there is to draw of a result, for a picture and for the interactive map alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclepack.geometry.build import build_graph
from cyclepack.geometry.ring_measures import gateways_of
from cyclepack.geometry.routes import Routes
from cyclepack.io.wording import cost_in_words, distance_in_words, loads_in_words
from cyclepack.io.writers.columns import links_of, routes_of
from cyclepack.model import Mask, Offsets, Packing, Vertices
from cyclepack.model.answer import Answer, joining_rule
from cyclepack.model.quoting import counted, shown
from cyclepack.plot.chart import Chart
from cyclepack.plot.palette import UNUSED, UNUSED_PALE, ring_colours
from cyclepack.problems import problem_of

MOST_EDGES = 500_000
_NO_PAIRS = np.zeros((0, 2), np.int32)


@dataclass(frozen=True, eq=False)
class Scene:
    answer: Answer
    chart: Chart
    routes: Routes
    colours: NDArray[np.int64]
    """For each ring an index into the palette."""
    gateways: Offsets
    left_out: Mask
    kept: Mask
    """The sites that are in use, but on no ring."""
    kept_edges: Vertices
    edges: Vertices
    """All of the graph's, or none where they are too many."""
    blocked: Vertices
    framed: Mask
    """All sites but a few far ones on no ring, which would shrink the rest to a dot."""

    @classmethod
    def of(cls, answer: Answer) -> Scene:
        instance, routes, problem = answer.instance, routes_of(answer), problem_of(answer)
        chart, rings = Chart.of(instance), routes.rings
        left_out, gateways = problem.left_out(answer, rings), gateways_of(instance)
        kept = ~left_out & ~rings.covers(instance.vertex_count) & ~gateways
        kept_edges, edges = _NO_PAIRS if problem.items.rings else links_of(answer), _NO_PAIRS
        if answer.edges is not None and answer.edges <= MOST_EDGES:
            edges = build_graph(instance).edges()
        return cls(
            answer=answer,
            chart=chart,
            routes=routes,
            gateways=np.flatnonzero(gateways),
            colours=ring_colours(routes.served, chart.places * (1, chart.aspect), routes.ends),
            left_out=left_out,
            kept=kept,
            kept_edges=kept_edges,
            edges=edges,
            blocked=_NO_PAIRS if instance.blocked is None else instance.blocked,
            framed=_framed(chart, rings) | gateways,
        )

    @property
    def rings(self) -> Packing:
        return self.routes.rings

    @property
    def with_shapes(self) -> bool:
        return self.answer.instance.sizes is not None or self.answer.instance.shape == "square"

    def figures(self) -> str:
        """What a ring plan adds to the title: its cost and its loads."""
        cost, loads = cost_in_words(self.answer), loads_in_words(self.answer, self.routes)
        return "; ".join(filter(None, [cost and f"cost {cost}", loads and f"loads {loads}"]))

    def subtitle(self, *remarks: str) -> str:
        instance = self.answer.instance
        radius = joining_rule(instance)["radius"]
        details = [
            shown(instance.name, 50),
            counted(instance.vertex_count - len(self.gateways), "site"),
            radius and f"radius {shown(radius, 24)}",
            distance_in_words(self.answer),
            "squares" if instance.shape == "square" else "",
            "" if len(self.edges) or self.answer.edges == 0 else "edges not drawn",
            *remarks,
        ]
        if outside := int((~self.framed).sum()):
            details.append(f"{counted(outside, 'far site')} outside the frame")
        return ", ".join(filter(None, details))

    def left_out_colour(self, *, pale: bool = False) -> str:
        own = problem_of(self.answer).words.left_out_colour
        return own or (UNUSED_PALE if pale else UNUSED)

    def legend(self) -> dict[str, str]:
        """The label of each kind of mark that there is."""
        words, left_out = problem_of(self.answer).words, int(self.left_out.sum())
        used = len(self.left_out) - left_out - len(self.gateways)
        labels = {
            "used": f"{words.used} ({used:,})",
            "left_out": f"{words.left_out} ({left_out:,})",
        }
        if len(self.gateways):
            labels["gateways"] = f"gateway ({len(self.gateways):,})"
        if len(self.blocked):
            labels["blocked"] = f"blocked ({len(self.blocked):,})"
        return labels


def _framed(chart: Chart, rings: Packing) -> Mask:
    everyone = np.ones(len(chart.places), bool)
    if len(everyone) < 4 or chart.kind == "graph":
        return everyone
    away = np.abs(chart.places - np.median(chart.places, axis=0)).max(axis=1)
    near: Mask = away <= 30 * max(np.quantile(away, 0.75, method="lower"), chart.reaches.max())
    near[rings.vertices] = True
    return near if (~near).sum() <= 1 + len(near) // 50 else everyone
