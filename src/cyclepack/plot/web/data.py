"""A result as the JSON that the page's scripts read."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from cyclepack.io.writers.columns import Columns, ring_columns, site_columns
from cyclepack.io.writers.typed import cells
from cyclepack.model.answer import names
from cyclepack.model.instance import EARTH_RADIUS
from cyclepack.plot.chart import Floats, extents
from cyclepack.plot.palette import KEPT, PALETTE
from cyclepack.plot.scene import Scene

# Street tiles are on this sphere. The poles are infinitely far on them.
_MERCATOR_RADIUS, _LAST_LATITUDE = 6_378_137, 89.9999


def page_data(scene: Scene, streets: bool) -> dict[str, Any]:
    answer, rings = scene.answer, scene.rings
    instance = answer.instance
    projection, places, edge = _projected(scene, streets)
    groups = []
    for number, colour in enumerate(PALETTE):
        own = replace(scene.routes, rings=rings.select(scene.colours == number))
        hops, sites = own.links, own.served.vertices
        if colour == KEPT:
            hops, sites = np.append(hops, scene.kept_edges), np.r_[sites, *np.nonzero(scene.kept)]
        groups.append({"hops": hops.ravel().tolist(), "sites": sites.tolist()})
    columns = list(site_columns(answer))
    # The input's other columns are shown, and searched, as they were typed.
    own_columns = _listed(iter(columns[: len(columns) - len(instance.others)]))
    others = zip(columns[len(own_columns) :], instance.others.values(), strict=True)
    return {
        "projection": projection,
        "period": math.tau * _MERCATOR_RADIUS if projection == "mercator" else 0,
        "earth": EARTH_RADIUS,
        "x": places[:, 0].tolist(),
        "y": places[:, 1].tolist(),
        "edge": max(edge, 1e-9 * np.abs(places).max(initial=0)) or 1,
        "far": np.flatnonzero(~scene.framed).tolist(),
        "groups": groups,
        "left_out": np.flatnonzero(scene.left_out).tolist(),
        "edges": scene.edges.ravel().tolist(),
        "blocked": scene.blocked.ravel().tolist(),
        "gateways": scene.gateways.tolist(),
        "palette": PALETTE,
        "colours": scene.colours.tolist(),
        "capacity": answer.terms and answer.terms.capacity,
        "ring_sites": rings.vertices.tolist(),
        "ring_starts": rings.offsets.tolist(),
        "names": names(instance) or list(map(str, range(len(places)))),
        # The names and each site's next one are in the page already.
        "sites": [(name, [] if name in ("id", "next") else row) for name, row in own_columns],
        "others": [(name, texts) for (name, _), texts in others],
        "rings": _listed(ring_columns(answer, route=False)),
        "lengths": ["hop", "ring_length", "longest_hop", *["cost"] * (instance.costs is None)],
        "unit": "m" if instance.on_sphere else "",
    }


def _projected(scene: Scene, streets: bool) -> tuple[str, Floats, float]:
    """A projection that keeps angles, the sites in it, and how long an edge can be there."""
    chart, points = scene.chart, scene.answer.instance.points
    reach = 2 * float(np.median(chart.reaches[:, 0])) if len(chart.places) else 1
    if chart.kind in ("plane", "graph"):
        return "flat", chart.places, reach
    if chart.kind == "polar" and not streets:
        return "polar", 1000 * chart.places, 1000 * reach
    assert points is not None
    lon, lat = np.radians(points if chart.kind == "polar" else chart.places).T
    last = math.radians(_LAST_LATITUDE)
    places = _MERCATOR_RADIUS * np.column_stack([lon, np.arcsinh(np.tan(lat.clip(-last, last)))])
    metres = (
        2 * EARTH_RADIUS * np.median(extents(scene.answer.instance) / np.cos(lat.clip(-last, last)))
    )
    return "mercator", places.round(4), float(metres)


def _listed(columns: Columns) -> list[tuple[str, list[Any]]]:
    """In order, which a JSON object would not keep for names like 2020."""
    return [(name, each if isinstance(each, list) else cells(each)) for name, each in columns]
