from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.image import imread
from witnesses import on_sphere, result_for

from cyclepack import InputError
from cyclepack.geometry.build import build_graph
from cyclepack.io.memory import as_instance
from cyclepack.model.packing import Packing
from cyclepack.plot import layout
from cyclepack.plot import result as picture
from cyclepack.plot.layout import graph_layout
from cyclepack.plot.outputs import save_plot
from cyclepack.plot.palette import ring_colours

POINTS = [(0, 0), (1, 0), (0, 1), (3, 3)]
RESULT = result_for(as_instance(POINTS, radius=1.5), [[0, 1, 2]], bound=2)


def crosses(ax):
    return [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "x"]


@pytest.mark.parametrize(
    ("name", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_each_format(tmp_path, name, start):
    RESULT.plot(tmp_path / f"p.{name}")
    assert (tmp_path / f"p.{name}").read_bytes().startswith(start)


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf"):
        RESULT.plot(tmp_path / "p.bmp")


def test_title_aspect_and_unused_sites_on_the_callers_axes():
    ax = Figure().add_subplot()
    assert RESULT.plot(ax=ax) is ax.figure
    assert ax.get_title() == "1 cycle, bound 2 (feasible)"
    assert ax.get_aspect() == 1
    assert crosses(ax) == [[[3, 3]]]


@pytest.mark.parametrize("shape", ["disk", "square"])
def test_a_deletion_with_sizes_shows_whole_shapes(shape):
    instance = as_instance(POINTS, sizes=[1, 1, 1, 4], shape=shape)
    (ax,) = result_for(instance, deleted=[1]).plot().axes
    assert crosses(ax) == [[[1, 0]]]
    assert ax.get_xlim()[1] > 7


def test_users_text_is_not_math(tmp_path):
    name = r"$\nosuchcommand$ é"
    instance = replace(RESULT.instance, name=name, ids=[name] * 4)
    (ax,) = result_for(instance).plot(tmp_path / "p.png").axes
    assert sum(name in text.get_text() for text in ax.texts) == 5


def test_the_map_is_whole_across_the_180th_meridian():
    instance = on_sphere([(179.999, 60), (-179.999, 60), (180, 60.001)], 250)
    (ax,) = result_for(instance, [[0, 1, 2]]).plot().axes
    assert np.ptp(ax.get_xlim()) < 0.01
    assert ax.get_aspect() == pytest.approx(2)


def test_a_ring_round_the_pole_is_drawn_from_above():
    instance = on_sphere([(0, 89.999), (120, 89.999), (-120, 89.999)], 250)
    (ax,) = result_for(instance, [[0, 1, 2]]).plot().axes
    assert 0.15 < np.ptp(ax.get_xlim()) < 0.3


def test_a_far_site_does_not_shrink_the_rest():
    (ax,) = result_for(as_instance([*POINTS, (1e15, 0)], radius=1.5)).plot().axes
    assert ax.get_xlim()[1] < 4
    assert "1 far site outside the frame" in ax.texts[-1].get_text()


@pytest.mark.parametrize("data", [[], [(5, 5)] * 3, [(1e90, 0)], nx.Graph(), nx.empty_graph(1)])
def test_degenerate_inputs_have_a_frame(data):
    instance = as_instance(data, radius=1 if isinstance(data, list) else None)
    (ax,) = result_for(instance).plot().axes
    assert np.ptp(ax.get_xlim()) > 0


@pytest.mark.parametrize("side", [8, 30])
def test_a_plain_graph_is_laid_out_with_short_edges(side):
    graph = nx.disjoint_union_all(
        [nx.grid_2d_graph(side, side), nx.cycle_graph(5), nx.path_graph(2)]
    )
    graph = build_graph(as_instance(graph))
    places, (u, v) = graph_layout(graph), graph.edges().T
    assert np.linalg.norm(places[u] - places[v], axis=1).max() < 3
    assert np.ptp(places, axis=0).min() > side / 2


@pytest.mark.parametrize("count", [200, 2000])
def test_the_nearest_ring_has_another_colour(count):
    centres = np.random.default_rng(0).random((count, 2))
    rings = Packing.from_groups(np.arange(3 * count), 3)
    colours = ring_colours(rings, np.repeat(centres, 3, axis=0))
    nearest = np.linalg.norm(centres[:, None] - centres, axis=2).argsort(axis=1)[:, 1]
    assert (colours == colours[nearest]).mean() < 0.01


def test_rings_of_coincident_sites_show_on_a_full_sheet():
    instance = as_instance(np.ones((3000, 2)), radius=1)
    rings = np.arange(3000).reshape(-1, 3).tolist()
    ax = Figure(figsize=(2, 2)).add_subplot()
    result_for(instance, rings, edges=None).plot(ax=ax)
    assert sum(len(line.get_xdata()) for line in ax.lines if line.get_marker() == "o") == 1000


def test_many_components_share_the_layouts_work_and_do_not_overlap(monkeypatch):
    searches, search = [], layout.csgraph.dijkstra
    monkeypatch.setattr(
        layout.csgraph, "dijkstra", lambda *a, **k: searches.append(1) or search(*a, **k)
    )
    parts = [nx.cycle_graph(6), nx.star_graph(3), nx.complete_graph(4), nx.empty_graph(1)] * 150
    graph = build_graph(as_instance(nx.disjoint_union_all(parts)))
    places, labels, (u, v) = graph_layout(graph), graph.components(), graph.edges().T
    assert len(searches) < 100
    assert np.linalg.norm(places[u] - places[v], axis=1).max() < 3
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    assert apart[labels[:, None] != labels].min() > 0.99


def test_a_tangle_shows_some_of_its_edges_and_says_so(monkeypatch):
    monkeypatch.setattr(picture, "_MOST_INK", 2e3)
    rings = np.arange(30).reshape(-1, 3).tolist()
    (ax,) = result_for(as_instance(nx.complete_graph(30)), rings, edges=435).plot().axes
    assert "1 ring in " in ax.texts[-1].get_text()
    assert 1 < len(ax.collections) < 1 + len(rings)
    stride = int(ax.texts[-1].get_text().split("1 edge in ")[1].split()[0])
    assert len(ax.collections[0].get_paths()[0].vertices) == 2 * len(range(0, 435, stride)) < 435


@pytest.mark.parametrize("towns", [2, 7])
def test_rings_that_would_be_specks_get_dots_and_closeups(towns):
    corners = np.array([(0, 0), (0.002, 0), (0, 0.001)])
    points = np.concatenate([np.add(corners, (10 + town, 60 + town / 2)) for town in range(towns)])
    result = result_for(on_sphere(points, 200), np.arange(3 * towns).reshape(-1, 3).tolist())
    whole, *closeups = result.plot().axes
    dots = [line for line in whole.lines if line.get_marker() == "o" and line.get_markersize() > 5]
    assert sum(len(line.get_xdata()) for line in dots) == towns
    assert len(closeups) == min(towns, 4)
    for ax in closeups:
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        assert ((points > (left, bottom)) & (points < (right, top))).all(axis=1).sum() == 3
        assert (top - bottom) / (right - left) == pytest.approx(np.cos(np.radians(top)), rel=1e-3)
        metres = np.ptp(ax.lines[-1].get_xdata()) * (top - bottom) * 111_195
        assert ax.texts[0].get_text() == f"{metres:.0f} m"
    own = Figure().add_subplot()
    assert result.plot(ax=own).axes == [own]


def test_blocked_pairs_and_the_total_length_are_shown():
    instance = replace(RESULT.instance, blocked=np.array([[1, 2]], np.int32))
    (ax,) = result_for(instance, [[0, 1, 3]], total_length=9.5).plot().axes
    assert ax.collections[1].get_paths()[0].vertices.tolist() == [[1, 0], [0, 1]]
    assert ax.get_legend().get_texts()[-1].get_text() == "blocked (1)"
    assert "9.5 in all" in ax.texts[-1].get_text()


def test_a_notebook_can_show_the_figure_by_itself():
    assert RESULT.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_letter_comes_from_an_installed_font_or_gets_a_notice(tmp_path, monkeypatch):
    manager, letter = font_manager.fontManager, "\U00010900"
    own = [font for font in manager.ttflist if "mpl-data" in font.fname]
    installed = []
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed)
    result = result_for(replace(RESULT.instance, name=letter))
    with pytest.warns(UserWarning, match=f"no installed font has {letter}"):
        result.plot()
    assert len(save_plot(result, tmp_path / "box.png")) == 1

    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.qCurveTo((0, 900), (900, 900), (900, 0))
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "letter"])
    font.setupCharacterMap({ord(letter): "letter"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "letter": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (900, 0), "letter": (900, 0)})
    font.setupHorizontalHeader(ascent=900)
    font.setupNameTable({"familyName": "Hill", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "hill.ttf")
    installed.append(str(tmp_path / "hill.ttf"))
    assert save_plot(result, tmp_path / "letter.png") == []
    assert (imread(tmp_path / "letter.png") != imread(tmp_path / "box.png")).any()
