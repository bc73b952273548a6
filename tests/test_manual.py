"""The manual's examples run and print what it shows, and its links lead somewhere."""

import csv
import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from cyclepack import generate
from cyclepack.cli.app import COMMANDS, run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

FENCE = re.compile(r"^```([\w. ]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
BLOCK = re.compile(rf"{FENCE.pattern}|\n\n((?:    [^\n]*\n)+)", FENCE.flags)
# After a prompt, the lines that follow a command are what it prints.
COMMAND = re.compile(r"^\$ (cyclepack .*)\n((?:[^$\n].*\n)*)|^ *(cyclepack .*)", re.MULTILINE)


def examples(page):
    """Programs, tables, and command lines with their output; none that needs a cluster."""
    for language, fenced, indented in BLOCK.findall(page.read_text("utf-8")):
        if "tcp://" in fenced:
            continue
        if language == "python" or language.startswith("csv "):
            yield language, fenced, ""
            continue
        for prompted, output, bare in COMMAND.findall(re.sub(r"\\\n", "", fenced or indented)):
            if "FILE" not in bare:  # a synopsis
                yield "command", prompted or bare, output


def steady(output):
    """Without what may vary: the time, which optimum was found, and how it was proven."""
    output = re.sub(
        r"^(revision ).*kept( \(.*\))?, (\d+ changed).*(:.*)", r"\1\2\3\4", output, flags=re.M
    )
    return re.sub(
        r"^(time|distance|value +[\d,]+|bound +[\d,]*\d).*", r"\1", output, flags=re.MULTILINE
    )


def write_or_edit(path, text):
    """In a table that is there already, the cells are changed in the rows that have these ids."""
    if not path.exists():
        path.write_text(text, "utf-8")
        return
    rows = {row["id"]: row for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())}
    for edit in csv.DictReader(text.splitlines()):
        rows[edit["id"]].update(edit)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[edit["id"]])
        writer.writeheader()
        writer.writerows(rows.values())


# The commands of the page on performance are the benchmark's.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem != "performance" and any(examples(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for table in (ROOT / "docs").glob("*.csv"):
        shutil.copy(table, tmp_path)
    names = {}
    for kind, code, output in examples(page):
        if kind == "python":
            exec(code, names)
            out = capsys.readouterr().out
            # Whatever follows `print(...)  # ` is what it prints, if that has a figure in it.
            for shown in re.findall(r"print\(.*\)  # (.*\d.*)", code):
                assert shown in out.splitlines()
        elif kind != "command":
            write_or_edit(Path(kind.removeprefix("csv ")), code)
        else:
            assert run(shlex.split(code, comments=True)[1:]) == ("rejected:" in output), code
            out, err = capsys.readouterr()
            pattern = re.escape(steady(output)).replace(re.escape("...\n"), r"(?:.*\n)*")
            assert not output or re.fullmatch(pattern, steady(err + out)), err + out


def test_examples_of_every_form_are_found():
    found = {page.stem: [kind for kind, *_ in examples(page)] for page in PAGES}
    assert found["planning"] == [
        "command",
        "csv plan.csv",
        *["command"] * 2,
        "csv failed.csv",
        "command",
    ]
    for page in ("README", "paper"):
        assert set(found[page]) == {"command", "python"}


def test_the_example_in_the_generators_docstring_holds():
    assert doctest.testmod(generate) == (0, 1)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text("utf-8"))
    for link in re.findall(r'(?:\]\(|src=")(?!https://)([^)"]+)', prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_the_source_files_that_are_named_exist(page):
    for name in re.findall(r"`([\w/]*/[\w.]+\.(?:py|h|cpp))`", page.read_text("utf-8")):
        assert (ROOT / name).exists() or (ROOT / "src" / "cyclepack" / name).exists(), name


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(command, capsys):
    run([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert flags <= set(re.findall(r"--[a-z-]+", manual))
