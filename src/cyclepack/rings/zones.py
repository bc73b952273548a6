"""Searching a large part in zones, side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.engine import Context, Steps
from cyclepack.model import Packing
from cyclepack.rings.batches import Found, run_each
from cyclepack.rings.layout import Layout
from cyclepack.rings.task import Part


def _zones(part: Part, context: Context) -> Iterator[tuple[Layout, Packing]]:
    """Layouts that leave room only for one zone's rings and free sites, each with those rings."""
    layout, plan = part.layout, part.plan
    count, sites = 1 + layout.site_count // context.parameters.rings.zone, layout.site_count
    if count == 1:
        yield layout, plan
        return
    # Near sites have near numbers. A gateway's spare room goes to the zone of a neighbour.
    zones = (np.arange(layout.size) + context.random.integers(sites)) % sites * count // sites
    zones[sites:] = zones[layout.graph.targets[layout.graph.offsets[sites:-1]]]
    owners = zones[plan.vertices[plan.offsets[:-1] + 1]]
    spare = layout.room - np.bincount(plan.vertices, minlength=layout.size)
    for zone in range(count):
        rings = plan.select(owners == zone)
        room = spare * (zones == zone) + np.bincount(rings.vertices, minlength=layout.size)
        if not layout.rules.limited:
            room[sites:] = layout.room[sites:]
        yield replace(layout, room=room), rings


def in_zones(
    function: Callable[..., Found],
    inputs: dict[Part, tuple[Any, ...]],
    work: float,
    context: Context,
) -> Steps[dict[Part, list[Found]]]:
    """Calls the function with each zone's layout and rings, and its part's inputs."""
    sites = sum(part.layout.site_count for part in inputs)
    zones = {part: list(_zones(part, context)) for part in inputs}
    calls = [
        (work * part.layout.site_count / sites / len(own), (*zone, *inputs[part]))
        for part, own in zones.items()
        for zone in own
    ]
    found = iter((yield from run_each(function, calls, context)))
    return {part: [next(found) for _ in own] for part, own in zones.items()}
