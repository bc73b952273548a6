"""The interactive map, as text and in a real browser."""

import math
import re
import sys
from dataclasses import replace
from io import BytesIO

import networkx as nx
import numpy as np
import pytest
from browser import CHROMIUM, Browser
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from witnesses import on_sphere, result_for

from cyclepack import InputError
from cyclepack.io.memory import as_instance
from cyclepack.plot.outputs import check_plots
from cyclepack.plot.palette import PALETTE

pytest.importorskip("bokeh")

IDS = ["</script>", "<!--<script>", "<img src=x onerror=alert(1)>", "$$\\x$$ {{ 1 }}", "東 &amp;"]
# Across the 180th meridian, where a thousandth of a degree east is 55.6 m.
SITES = on_sphere([(179.999, 60), (-179.999, 60), (180, 60.001), (179.996, 60), (179.996, 60)], 130)
SITES = replace(
    SITES, ids=IDS, name="<b>.csv", others={"<i>@{owner}": ["007", "b", "c", "d", "Ng"]}
)
RESULT = result_for(SITES, [[0, 1, 2]], edges=4)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("needs Chromium")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's map. It must log no error and ask for nothing but itself."""
    path = tmp_path / "map.html"

    def show(result):
        result.plot(path)
        browser.open(path)
        return browser

    yield show
    assert (browser.problems, browser.requests) == ([], [path.as_uri()])


def pixel(page, site):
    return np.array(
        page.run(f"""{{
            const box = document.getElementById("map").getBoundingClientRect(), view = viewBox();
            [box.left + (x[{site}] - view.left) / unit, box.top + (view.top - y[{site}]) / unit]
        }}""")
    )


def rows(page):
    return dict(line.split("\t") for line in page.text("#details").splitlines() if "\t" in line)


def xs(page, layer):
    return np.array(page.run(f"[layers.{layer}].flat().flatMap(l => l.data_source.data.x)"), float)


def drawn(page, layer):
    """Its marks or, for a line with gaps, its strokes."""
    values = xs(page, layer)
    return np.isfinite(np.diff(values) if np.isnan(values).any() else values).sum()


def test_search_finds_each_id_and_shows_it_as_text(show):
    page = show(RESULT)
    assert "<b>.csv" in page.text("aside")
    for name in IDS:
        page.enter("#search", name)
        assert page.text("#details h2") == f"Site {name}"
    assert rows(page)["at the same place"] == IDS[3]
    assert rows(page)["reason"] == "one neighbour"
    for typed, title in [
        ("ring 1", "Ring 1"),
        ("007", "Site </script>"),
        ("IMG", f"Site {IDS[2]}"),
    ]:
        page.enter("#search", typed)
        assert page.text("#details h2") == title
    page.enter("#search", "nowhere")
    assert page.text("#found") == "Nothing found."


def test_pointing_shows_details_and_a_click_keeps_them(show):
    page = show(RESULT)
    first, second = pixel(page, 0), pixel(page, 1)
    colour = imread(BytesIO(page.screenshot()))[round(first[1]), round(first[0]), :3]
    assert colour == pytest.approx(to_rgb(PALETTE[0]), abs=0.02)
    page.mouse("Moved", *first)
    assert rows(page).items() >= {("next", IDS[1]), ("hop", "111.2 m"), ("<i>@{owner}", "007")}
    page.mouse("Moved", *(first + second) / 2)
    assert page.text("#details h2") == "Ring 1"
    assert rows(page).items() >= {("sites", "3"), ("ring_length", "359.8 m")}
    page.mouse("Moved", 900, 5)
    assert not rows(page)
    page.click(*second)
    page.mouse("Moved", 900, 5)
    assert page.text("#details h2") == f"Site {IDS[1]}"
    page.run("[...details.querySelectorAll('button')][1].click()")
    assert page.text("#details h2") == f"Site {IDS[2]}"


@pytest.mark.parametrize(
    ("instance", "length"),
    [
        (SITES, 111.2),
        (on_sphere([(0, 89.999), (120, 89.999), (-120, 89.999)], 250), 192.6),
        (as_instance([(0, 0), (3, 4), (0, 4)], radius=5), 5),
    ],
)
def test_the_scale_is_true_after_zooming_and_resizing(show, instance, length):
    page = show(result_for(instance, [[0, 1, 2]]))

    def pixels():
        apart = math.dist(pixel(page, 0), pixel(page, 1))
        bar = "plot.center.find(part => part.type === 'ScaleBar')"
        per_pixel = page.run(f"{bar}.range.span / plot.inner_width")
        assert apart * per_pixel == pytest.approx(length, rel=1e-3)
        assert page.run("plot.y_range.span / plot.inner_height / unit") == pytest.approx(1)
        return apart

    before = pixels()
    page.mouse("Wheel", 700, 400, deltaX=0, deltaY=-100)
    assert (after := pixels()) > 1.1 * before
    page.resize(900, 800)
    page.wait_for("plot.inner_width < 600")
    assert pixels() == pytest.approx(after)


def test_dragging_moves_the_map_and_reset_brings_it_back(show):
    page = show(RESULT)
    start = pixel(page, 0)
    for kind, x in [("Pressed", 600), ("Moved", 630), ("Moved", 700), ("Released", 700)]:
        page.mouse(kind, x, 100, button="left", buttons=1)
    assert pixel(page, 0) - start == pytest.approx((100, 0), abs=1)
    page.run("plot.toolbar.tools.at(-1).do.emit()")
    page.settle()
    assert pixel(page, 0) == pytest.approx(start)


def test_a_deletion_in_a_plain_graph(show):
    page = show(result_for(as_instance(nx.wheel_graph("habcd")), deleted=["h"], edges=8))
    assert [drawn(page, layer) for layer in ("left_out", "sites", "hops")] == [1, 4, 4]
    page.enter("#search", "h")
    assert rows(page)["deleted"] == "true"


def test_a_ring_that_leaves_a_world_map_shows_at_both_sides(show):
    points = [(176, 0), (-176, 0), (176, 5), (0, -90), *((lon, 0) for lon in range(-170, 171, 10))]
    page = show(result_for(on_sphere(points, 1_100_000), [[0, 1, 2]]))
    assert "1 far site outside the frame" in page.text("aside")
    assert drawn(page, "hops") == 5
    assert np.nanmax(np.abs(np.diff(xs(page, "hops")))) < 1_100_000


@pytest.mark.parametrize("points", [[], [(5, 5)] * 3])
def test_a_map_with_no_extent(show, points):
    page = show(result_for(as_instance(points, radius=1)))
    assert drawn(page, "left_out") == len(set(points))


def test_only_what_is_near_the_view_of_a_large_map_is_marked(show):
    points = np.indices((60, 60)).reshape(2, -1).T
    instance = replace(as_instance(points, radius=2), blocked=np.array([[0, 60]], np.int32))
    page = show(result_for(instance, np.arange(3600).reshape(-1, 3).tolist(), edges=20_000))
    assert [drawn(page, layer) for layer in ("sites", "edges", "hops")] == [0, 0, 3600]
    assert drawn(page, "blocked") == 1
    page.enter("#search", "1830")
    assert 0 < drawn(page, "sites") < 600
    assert drawn(page, "edges") > 0


def test_streets_are_opt_in(tmp_path):
    """The text only: a browser would ask the tile server."""
    for streets in (False, True):
        assert RESULT.plot(tmp_path / "map.HTML", streets=streets) is None
        text = (tmp_path / "map.HTML").read_text("utf-8")
        policy = re.search(r'Content-Security-Policy" content="(.*?)"', text)[1]
        assert ("https://tile.openstreetmap.org" in policy) == streets
        assert ("tile.openstreetmap.org/{Z}/{X}/{Y}.png" in text) == streets


def test_what_cannot_be_drawn_is_refused_in_one_line(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"ends in \.html"):
        check_plots(["map.png"], True)
    with pytest.raises(InputError, match="latitude and longitude"):
        check_plots(["map.html"], True, as_instance([(0, 0)], radius=1))
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf$"):
        RESULT.plot(tmp_path / "map.html", ax=Figure().add_subplot())
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[geo]"')):
        check_plots(["map.html"], False)
