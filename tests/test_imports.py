"""Imports point one way, and the public names are those that were promised."""

import ast
import inspect
import re
from dataclasses import fields
from pathlib import Path

import pytest

import cyclepack

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src" / "cyclepack"

# Each may import only those after it.
ORDER = """
    __init__ __main__ paper cli sweep generate api options plot formats solver engines problems
    decomposition geometry planar verification result fingerprint instance limits packing graph
    errors collector version _core
""".split()  # noqa: SIM905
# Result.save and Result.plot import these when they are called.
UPWARD = {("result", "formats"), ("result", "plot")}


def layer_of(path):
    return path.relative_to(PACKAGE).parts[0].partition(".")[0]


def imported_layers(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, layer, *_ = f"{prefix}{alias.name}.__init__".split(".")
                if package == "cyclepack":
                    yield layer if layer in ORDER else "__init__"


def upward(layer, source):
    above = ORDER[: ORDER.index(layer)]
    return {(layer, other) for other in imported_layers(source) if other in above}


def test_imports_point_one_way():
    found = [upward(layer_of(path), path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")]
    assert set().union(*found) == UPWARD


@pytest.mark.parametrize(
    "source",
    [
        "import cyclepack",
        "import cyclepack.geometry.build",
        "from cyclepack import solve",
        "from cyclepack import problems",
        "def f():\n    from cyclepack.geometry.build import build_graph",
    ],
)
def test_an_upward_import_is_seen(source):
    assert upward("planar", source)


def test_the_manual_gives_the_same_order():
    layout = (ROOT / "docs" / "contributing.md").read_text("utf-8").split("| module |")[1]
    cells = re.findall(r"^\| (`.*?) \|", layout.split("\n\n")[0], re.MULTILINE)
    assert re.findall(r"\w+", " ".join(cells)) == ORDER


def keywords(function):
    return set(inspect.signature(function).parameters)


def members(kind):
    return {field.name for field in fields(kind)} | {name for name in vars(kind) if name[0] != "_"}


# Names may be added here, and none may be taken away.
PUBLIC = [
    (
        set(cyclepack.__all__),
        "InputError Instance Progress Result Verdict generate_points paper read solve verify",
    ),
    (
        set(cyclepack.paper.__all__),
        """CycleSeparator GridMap MapSparsifier PlaneGraph StructureError SurfaceCutDecomposition
        SurfaceDecomposition crossing_free_pairings cycle_separator grid_map icf_violation
        map_sparsifier plot_decomposition surface_cut_decomposition surface_decomposition""",
    ),
    (
        keywords(cyclepack.solve),
        """data radius sizes shape tolerance k method crossing_limit problem length time_limit
        memory_limit threads seed executor progress""",
    ),
    (
        keywords(cyclepack.read),
        """path radius shape size_column tolerance x_column y_column lat_column lon_column
        id_column skip_bad_rows input_format encoding sheet decimal""",
    ),
    (keywords(cyclepack.verify), "instance result"),
    (keywords(cyclepack.generate_points), "points degree kind seed"),
    (
        members(cyclepack.Result),
        """instance problem length method vertices edges value bound bound_source stop_reason
        cycles deleted k branch crossing_limit seed seconds notices status decision to_dict save
        plot""",
    ),
    (members(cyclepack.Progress), "seconds phase value bound bound_source"),
    (members(cyclepack.Verdict), "valid reason"),
]


@pytest.mark.parametrize(("found", "promised"), PUBLIC, ids=lambda _: "")
def test_the_public_names_are_as_promised_and_in_the_manual(found, promised):
    assert found == set(promised.split())
    pages = [ROOT / "docs" / f"{page}.md" for page in ("python", "paper", "studies")]
    code = re.findall(r"`[^`\n]+`", "".join(page.read_text("utf-8") for page in pages))
    assert found <= set(re.findall(r"\w+", " ".join(code)))


def test_an_instance_keeps_its_documented_attributes():
    promised = "name vertex_count metric points radius sizes ids reading notices"
    assert set(promised.split()) <= members(cyclepack.Instance)
