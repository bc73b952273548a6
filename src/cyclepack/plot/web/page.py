"""The text of the page: Bokeh's plot with empty layers, and the scripts and data that fill them."""

from __future__ import annotations

import json
from dataclasses import replace
from importlib.resources import files
from typing import Any

from bokeh import events, models
from bokeh.embed import file_html
from bokeh.models.annotations.dimensional import Metric
from bokeh.models.annotations.legends import ScaleBar
from bokeh.models.renderers.tile_renderer import TileRenderer
from bokeh.plotting import figure
from bokeh.resources import Resources

from cyclepack.io.wording import title_of
from cyclepack.model.answer import Answer
from cyclepack.plot.palette import BLOCKED, FAINT, GATEWAY, KEPT, PALETTE, UNUSED
from cyclepack.plot.scene import Scene
from cyclepack.plot.streets import SERVING, Streets
from cyclepack.plot.web.data import page_data


def page_text(answer: Answer, streets: Streets | None) -> str:
    scene = Scene.of(answer)
    if scene.chart.kind == "degrees":
        # Mercator's projection puts a site at a pole far from all others.
        inside = scene.framed & (abs(scene.chart.places[:, 1]) < 85)
        scene = replace(scene, framed=inside) if inside.mean() > 0.5 else scene
    data = page_data(scene, streets is not None)
    data["needs_serving"] = streets is not None and streets.needs_serving
    plot = _plot(scene, streets)
    named = answer.instance.ids is not None or answer.instance.labels is not None
    variables = {
        "subtitle": scene.subtitle(),
        "figures": scene.figures(),
        "switches": _switches(scene, streets),
        "prompt": f"Search: {'an id' if named else 'a position'}"
        + (", or “ring 12”" if len(scene.rings) else ""),
        "tile_server": streets.server if streets else "",
        "serving": SERVING,
        # With no "<" in it, no name can end the script element.
        "data": json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
        "script": "".join(map(_source, ("view.js", "details.js", "rings.js"))),
    }
    return file_html(
        plot,
        Resources("inline", log_level="warn"),
        title_of(answer),
        template=_source("page.html"),
        template_variables=variables,
    )


def _switches(scene: Scene, streets: Streets | None) -> list[tuple[str, str, str, str]]:
    """The legend: for each layer that can be switched off, its name, mark, colour and label."""
    marks = {
        "used": ("●", KEPT),
        "left_out": ("✕", scene.left_out_colour()),
        "gateways": ("■", GATEWAY),
        "blocked": ("-⊗-", BLOCKED),
        "edges": ("―", FAINT),
        "names": ("", ""),
        "streets": ("", ""),
    }
    labels = scene.legend() | {"edges": "possible links" * bool(len(scene.edges)), "names": "names"}
    labels["streets"] = "streets" if streets else ""
    return [(name, *marks[name], label) for name, label in labels.items() if label]


def _source(name: str) -> str:
    return (files("cyclepack.plot.web") / name).read_text("utf-8")


def _plot(scene: Scene, streets: Streets | None) -> Any:
    # Zooming along one axis would bend the map.
    wheel = models.WheelZoomTool(zoom_on_axis=False, speed=1 / 350)
    zooms = models.ZoomInTool(factor=0.5), models.ZoomOutTool(factor=0.5, maintain_focus=False)
    plot: Any = figure(
        name="map",
        x_range=models.Range1d(),
        y_range=models.Range1d(),
        sizing_mode="stretch_both",
        tools=["pan", wheel, *zooms, "reset"],
        active_scroll=wheel,
        reset_policy="event_only",
        lod_threshold=None,
        min_border=0,
        outline_line_color=None,
        x_axis_location=None,
        y_axis_location=None,
    )
    plot.grid.visible, plot.toolbar.logo = False, None
    layers = {}
    if streets:
        # The script adds it to the plot, once it knows that the page may ask for tiles.
        source = models.WMTSTileSource(url=streets.address, attribution=streets.credit, max_zoom=19)
        layers["streets"] = TileRenderer(tile_source=source, alpha=0.5, level="image")
    # As wide as the view is on the ground.
    ground = models.Range1d()
    if scene.chart.kind != "graph":
        plot.add_layout(_scale_bar(ground, in_metres=scene.chart.kind != "plane"))

    parts = {"plot": plot, "ground": ground, "layers": layers | _layers(plot, scene)}
    heard = models.CustomJS(args=parts, code="heard(cb_obj, {plot, ground, layers})")
    for event in (events.MouseMove, events.MouseLeave, events.Tap, events.Reset):
        plot.js_on_event(event, heard)
    for side in ("inner_width", "inner_height"):
        plot.js_on_change(side, heard)
    for axis in (plot.x_range, plot.y_range):
        axis.js_on_change("end", heard)
    return plot


def _layers(plot: Any, scene: Scene) -> dict[str, Any]:
    """From the bottom up."""

    def line(colour: str, **style: Any) -> Any:
        return plot.line([], [], color=colour, line_join="round", **style)

    return {
        "edges": line(FAINT, alpha=0.55),
        "specks": line(scene.left_out_colour(pale=True)),
        "left_out": plot.scatter([], [], marker="x", color=scene.left_out_colour()),
        "hops": [line(colour) for colour in PALETTE],
        "sites": [plot.scatter([], [], color=colour, line_color=None) for colour in PALETTE],
        "blocked": line(BLOCKED, line_dash=[5, 4], width=1.2),
        "barriers": plot.scatter([], [], marker="circle_x", fill_color="white", line_color=BLOCKED),
        "gateways": plot.scatter([], [], marker="square", fill_color=GATEWAY, line_color=UNUSED),
        "names": plot.text([], [], [], x_offset=8, y_offset=-5, text_font_size="11px"),
        # An overlay is painted on its own, so that pointing does not repaint the map.
        "chosen_ring": line("#111111", width=7, alpha=0.3, level="overlay"),
        "chosen_site": plot.scatter(
            [], [], size=18, fill_color=None, line_color="#111111", line_width=2, level="overlay"
        ),
    }


def _scale_bar(ground: Any, in_metres: bool) -> Any:
    powers = range(-2, 5) if in_metres else range(-20, 21)
    ticks = [float(f"{step}e{power}") for power in powers for step in (1, 2, 5)]
    units = ["m", "km"] if in_metres else ["units"]
    return ScaleBar(
        range=ground,
        unit=units[0],
        dimensional=Metric(base_unit=units[0], include=units, ticks=ticks),
        location="bottom_left",
        bar_length=0.1,
    )
