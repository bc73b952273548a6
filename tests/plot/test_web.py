"""The interactive map, as text and in a real browser."""

import math
import re
import sys
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

import networkx as nx
import numpy as np
import pytest
from browser import CHROMIUM, Browser
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave
from witnesses import on_sphere, result_for, small_plan

from cyclepack import InputError
from cyclepack.io.memory import as_instance
from cyclepack.plot.outputs import check_plots, save_plot
from cyclepack.plot.palette import GATEWAY, PALETTE
from cyclepack.plot.streets import streets_of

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
    assert colour_at(page, first) == pytest.approx(to_rgb(PALETTE[0]), abs=0.02)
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


def colour_at(page, place):
    return imread(BytesIO(page.screenshot()))[round(place[1]), round(place[0]), :3]


def test_a_plan_shows_its_gateways_and_no_link_that_closes_an_open_ring(show):
    page = show(small_plan())
    assert "3 sites served, bound 4 (gap 25%)" in page.text("h1")
    assert "cost 22, bound 20.9 (gap 5%); loads 0.25 to 0.3, of a capacity" in page.text("aside")
    counts = [drawn(page, layer) for layer in ("hops", "sites", "gateways", "left_out", "barriers")]
    assert counts == [5, 3, 2, 2, 1]
    assert colour_at(page, pixel(page, 4)) == pytest.approx(to_rgb(GATEWAY), abs=0.02)
    page.enter("#search", "G")
    assert (page.text("#details h2"), rows(page)["rings"]) == ("Gateway G", "ring 1ring 2")
    page.click(900, 5)
    page.mouse("Moved", *(pixel(page, 0) + pixel(page, 4)) / 2)
    assert not rows(page)
    page.mouse("Moved", *(pixel(page, 0) + pixel(page, 3)) / 2)
    assert rows(page).items() >= {("to_gateway", "H"), ("load", "0.25"), ("cost", "10")}
    page.enter("#search", "heavy")
    assert rows(page)["reason"] == "demand above the capacity"


def test_each_layer_can_be_switched_off_and_on(show):
    page = show(small_plan())
    page.enter("#search", "G")
    page.click(900, 5)
    page.press("h1")

    def picture():
        return imread(BytesIO(page.screenshot()))[:, 340:1160, :3]

    whole = before = picture()
    for name in (layers := ("used", "left_out", "gateways", "blocked", "edges", "names")):
        page.press(f"#switches [name={name}]")
        after = picture()
        assert (after != before).any(), name
        before = after
    assert (before[:700] == 1).all()
    page.mouse("Moved", *pixel(page, 1))
    assert not rows(page)
    for name in layers:
        page.press(f"#switches [name={name}]")
    assert (picture() == whole).all()


def test_the_list_of_rings_sorts_and_zooms_on_a_click(show):
    page = show(small_plan())
    lines = ["● 1\t2\t0.3 (100%)\t12", "● 2\t1\t0.25 (83%)\t10"]
    assert page.text("#rings table").splitlines() == ["ring\tsites\tload\tcost", *lines]
    for order in (lines, lines[::-1]):
        page.press("#rings th:last-child button")
        assert page.text("#rings tbody").splitlines() == order
    before = page.run("unit")
    page.press("#rings tbody tr")
    assert page.run("unit") < before / 2
    assert (pixel(page, 0)[0] + pixel(page, 4)[0]) / 2 == pytest.approx(770, abs=30)
    assert page.text("#details h2") == "Ring 2"
    assert page.text("#rings [aria-current]").strip() == lines[1]


@pytest.fixture
def server(tmp_path):
    """Serves the test's folder, and a green tile for any other name. It notes tiles' Referers."""
    referers, tile = [], BytesIO()
    imsave(tile, np.full((256, 256, 3), (0, 1.0, 0)), format="png")

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not re.fullmatch(r"/tiles/\d+/\d+/\d+\.png", self.path):
                return super().do_GET()
            referers.append(self.headers["Referer"])
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as mock:
        threading.Thread(target=mock.serve_forever, args=[0.05]).start()
        yield f"http://127.0.0.1:{mock.server_port}", referers
        mock.shutdown()


def wait_for_tiles(page):
    page.wait_for("[...layers.streets.tile_source.tiles.values()].some(tile => tile.loaded)")


def test_the_usual_streets_load_only_on_a_served_page(browser, server, tmp_path, monkeypatch):
    origin, referers = server
    monkeypatch.setattr("cyclepack.plot.streets.USUAL_TILES", origin + "/tiles/{z}/{x}/{y}.png")
    (notice,) = save_plot(RESULT, path := tmp_path / "a map.html", streets_of(True))
    assert notice.endswith("/a%20map.html")
    browser.open(path)
    browser.press("#switches [name=streets]")
    assert "only to a page that is served" in browser.text("aside")
    assert (browser.requests, browser.problems, referers) == ([path.as_uri()], [], [])

    browser.open(f"{origin}/a%20map.html")
    wait_for_tiles(browser)
    assert "that is served" not in browser.text("aside")
    assert (set(referers), browser.problems) == ({origin + "/"}, [])


def test_tiles_of_ones_own_load_in_a_file_too(browser, server, tmp_path):
    origin, _ = server
    tiles = origin + "/tiles/{z}/{x}/{y}{r}.png"
    RESULT.plot(path := tmp_path / "map.html", tiles=tiles, tiles_credit="<b>Survey")
    browser.open(path)
    wait_for_tiles(browser)
    browser.wait_for("Bokeh.documents[0].is_idle")
    assert browser.run("layers.streets.tile_source.attribution") == "&lt;b&gt;Survey"
    assert {url.partition("/tiles/")[0] for url in browser.requests[1:]} == {origin}
    assert browser.problems == []


def test_streets_are_opt_in_and_an_address_is_checked(tmp_path):
    """The text only: no browser sees these pages."""
    for streets in (False, True):
        assert RESULT.plot(tmp_path / "map.HTML", streets=streets) is None
        text = (tmp_path / "map.HTML").read_text("utf-8")
        policy = re.search(r'Content-Security-Policy" content="(.*?)"', text)[1]
        assert ("https://tile.openstreetmap.org" in policy) == streets
        assert ("tile.openstreetmap.org/{Z}/{X}/{Y}.png" in text) == streets
    assert streets_of(tiles="https://{s}.tile.OpenStreetMap.org/{z}/{x}/{y}.png").needs_serving
    for address in ("localhost/{z}/{x}/{y}", "http://localhost/{z}/{x}", "http://a b/{z}/{x}/{y}"):
        with pytest.raises(InputError, match=r"^tiles must be an address"):
            RESULT.plot(tmp_path / "map.html", tiles=address)


def test_what_cannot_be_drawn_is_refused_in_one_line(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"ends in \.html"):
        check_plots(["map.png"], streets_of(True))
    with pytest.raises(InputError, match="latitude and longitude"):
        check_plots(["map.html"], streets_of(True), as_instance([(0, 0)], radius=1))
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf$"):
        RESULT.plot(tmp_path / "map.html", ax=Figure().add_subplot())
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[geo]"')):
        check_plots(["map.html"], None)
