"""Imports point one way, and the public names are those that were promised."""

import ast
import inspect
import re
from dataclasses import fields
from pathlib import Path

import networkx as nx
import pytest

import cyclepack
from cyclepack.problems import PROBLEMS

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src" / "cyclepack"


def allowed_imports():
    """The table of docs/contributing.md is the list: what each folder may import."""
    layout = (ROOT / "docs" / "contributing.md").read_text("utf-8").split("| folder |")[1]
    allowed = {}
    for row in layout.split("\n\n")[0].splitlines()[2:]:
        _, folders, _, imports, _ = row.split("|")
        others = set(allowed) if "all above" in imports else set(re.findall(r"`(\w+)`", imports))
        assert others <= {*allowed, "_checker"}, "imports point up the table"
        for folder in re.findall(r"`(\w+)`", folders):
            allowed[folder] = {folder, "model", *others, *["_core"] * (folder != "checker")}
    return allowed


ALLOWED = allowed_imports()


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


SOURCES = {module_name(path): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}


def imported(source):
    """The package's modules that a source imports, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in (prefix + alias.name for alias in node.names):
                if name.split(".")[0] == "cyclepack":
                    compiled = name.startswith("cyclepack._c")
                    yield name if name in SOURCES or compiled else name.rpartition(".")[0]


def folder_of(module):
    return f"{module}.__init__".split(".")[1]


def forbidden(module, source):
    return {name for name in imported(source) if folder_of(name) not in ALLOWED[folder_of(module)]}


def circles(sources):
    edges = [(name, other) for name, source in sources.items() for other in imported(source)]
    return [ring for ring in nx.strongly_connected_components(nx.DiGraph(edges)) if len(ring) > 1]


def test_each_folder_imports_only_what_it_may():
    assert not {name: found for name, text in SOURCES.items() if (found := forbidden(name, text))}


def test_there_is_no_import_circle():
    assert not circles(SOURCES)
    lazy = "def f():\n    from cyclepack.model.packing import Packing"
    assert circles(SOURCES | {"cyclepack.model.ragged": lazy})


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
def test_a_forbidden_import_is_seen(source):
    assert forbidden("cyclepack.model.graph", source)


def test_few_modules_ask_which_problem_is_being_solved():
    names = "|".join(PROBLEMS)
    asks = re.compile(rf'(==|!=| in \() *"({names})"|\.deleted\b|\.sense\b|\.states ==')
    free = {
        name for name in SOURCES if not name.startswith(("cyclepack.problems", "cyclepack.checker"))
    }
    assert len(asking := {name for name in free if asks.search(SOURCES[name])}) <= 3, asking


@pytest.mark.parametrize(
    ("module", "other"),
    [("io", "solver"), ("paper", "solver"), ("checker", "_core")],
)
def test_folders_that_must_stay_apart_do(module, other):
    assert other not in ALLOWED[module]


def test_the_list_names_each_folder_and_no_other():
    assert set(ALLOWED) == set(map(folder_of, SOURCES))


def keywords(function):
    return set(inspect.signature(function).parameters)


def members(kind):
    return {field.name for field in fields(kind)} | {name for name in dir(kind) if name[0] != "_"}


# Names may be added here, and none may be taken away.
PUBLIC = [
    (
        set(cyclepack.__all__),
        "InputError Instance Progress Result Verdict generate_points load paper read solve verify",
    ),
    (
        set(cyclepack.paper.__all__),
        """CycleSeparator GridMap MapSparsifier PlaneGraph StructureError SurfaceCutDecomposition
        SurfaceDecomposition crossing_free_pairings cycle_separator grid_map icf_violation
        map_sparsifier plot_decomposition plot_theorem surface_cut_decomposition
        surface_decomposition""",
    ),
    (
        keywords(cyclepack.solve),
        """data radius sizes shape tolerance k method crossing_limit problem length time_limit
        memory_limit threads seed weights blocked start lock tidy certificate
        executor progress least_cost homing rings_per_gateway capacity max_perimeter
        x_column y_column lat_column lon_column id_column size_column weight_column links
        from_column to_column cost_column gateways gateway_column demand_column require_column""",
    ),
    (
        keywords(cyclepack.read),
        """path radius shape size_column weight_column tolerance x_column y_column
        lat_column lon_column id_column skip_bad_rows input_format encoding sheet decimal links
        from_column to_column cost_column gateways gateway_column demand_column require_column""",
    ),
    (
        keywords(cyclepack.verify),
        """instance result certificate time_limit memory_limit
        problem length homing rings_per_gateway capacity max_perimeter""",
    ),
    (keywords(cyclepack.generate_points), "points degree kind seed"),
    (
        members(cyclepack.Result),
        """instance problem length method vertices edges value bound bound_source stop_reason
        min_length max_length lengths total_length ring_numbers certificate program stats
        revision locked
        cycles deleted k branch crossing_limit seed seconds notices status decision to_dict
        to_frame to_geodataframe to_networkx save
        terms cost cost_bound cost_status required_served required_bound
        plot""",
    ),
    (members(cyclepack.Progress), "seconds phase value bound bound_source"),
    (members(cyclepack.Verdict), "valid reason bound_checked faults ran_out question"),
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
