"""Sources, packing, limits and Ctrl-C."""

import _thread
import bz2
import gzip
import io
import lzma
import sys
import tarfile

import pytest
from reading import TRIANGLE, load, refusal, zipped

from cyclepack.io.read import read
from cyclepack.io.readers import caps
from cyclepack.io.readers.tables import quantity
from cyclepack.model.errors import InputError

CLEAN = b"x,y\n0.5,1.25\n2,-3.5\n4.75,6\n"


def tarred(members):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data})]


@pytest.mark.parametrize("pack", PACKERS)
def test_packed_files(pack):
    assert load(pack(CLEAN), radius=1).points.tolist() == TRIANGLE
    assert "cut short" in refusal(pack(CLEAN)[:-9], radius=1)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_may_hold_notes_beside_the_data(pack):
    members = {"g/README.g": b"about", "g/meta.g": b"a: b", "g/out.g": b"% sym unweighted\n5 9\n"}
    assert load(pack(members)).ids == ["5", "9"]


def test_the_name_inside_the_packing_counts():
    assert load(gzip.compress(b"5 9\n"), "G.EDGES.GZ").metric == "graph"


@pytest.mark.parametrize("data", [CLEAN, gzip.compress(CLEAN)], ids=["plain", "gzip"])
def test_standard_input(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    instance = read("-", radius=1)
    assert (instance.points.tolist(), instance.name) == (TRIANGLE, "standard input")


def test_paths_that_are_no_files(tmp_path):
    for path, message in (
        (tmp_path / "a\n.csv", "no such file|Invalid argument"),
        (tmp_path, "directory"),
        (7, "path"),
    ):
        with pytest.raises(InputError, match=message) as caught:
            read(path, radius=1)
        assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"<!DOCTYPE html><p>404", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b'*Vertices 2\n1 "a" 0.1 0.2\n2 "b" 0.3 0.4\n*Edges\n1 2\n', "Pajek"),
        (b"graph G {\n1 -- 2\n}", "Graphviz"),
        (b"<OGRVRTDataSource><OGRVRTLayer/></OGRVRTDataSource>", "XML"),
        (b"\xd0\xcf\x11\xe0\0\0", "workbook is damaged"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (zipped({"a": CLEAN, "b": CLEAN}), "holds 2 files ('a', 'b')"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(data, message):
    assert message in refusal(data, radius=1)


def test_flags_for_another_format():
    assert "must be one of" in refusal(CLEAN, radius=1, input_format="pdf")
    assert "no workbook" in refusal(CLEAN, radius=1, sheet="a")
    assert "no columns to choose" in refusal("p tw 1 0\n", id_column="a")


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_the_limit_on_bytes(monkeypatch, pack):
    monkeypatch.setattr(caps, "BYTES", 1000)
    assert "over the limit of 1,000 bytes" in refusal(pack(b"1 2\n" * 251), radius=1)
    assert load(pack(b"1 2\n" * 250), radius=1).vertex_count == 250


def test_the_limits_on_points_and_edges(monkeypatch):
    monkeypatch.setattr(caps, "POINTS", 3)
    monkeypatch.setattr(caps, "EDGES", 3)
    assert load(CLEAN, radius=1).vertex_count == 3
    assert "3 points" in refusal(CLEAN + b"1,1\n", radius=1)
    assert "3 rows of points" in refusal(b"bad row\n" * 20_000, radius=1)
    assert "3 vertices" in refusal("a b\nc d\n", "g.edges")
    assert "3 listed edges" in refusal("a b\n" * 4, "g.edges")
    assert "3 listed edges" in refusal("p tw 2 1\n" + "1 2\n" * 4, "g.gr")


def test_the_limits_on_a_line():
    long = "x,y\n1,2\n" + "9" * (caps.LINE_LENGTH + 1)
    assert refusal(long, radius=1).startswith("line 3: over the limit of 10,000,000 characters")
    assert "20,000 columns" in refusal("1," * caps.COLUMNS + "1", radius=1)


def test_a_long_cell_beside_the_points_is_no_obstacle():
    assert load('x,y,outline\n1,2,"' + "0 0, " * 50_000 + '"\n', radius=1).vertex_count == 1


def test_ctrl_c_ends_a_read_between_batches(monkeypatch):
    rows_seen = []

    def interrupt(texts, longest):
        rows_seen.append(len(texts))
        _thread.interrupt_main()

    monkeypatch.setattr(quantity, "long_decimals", interrupt)
    with pytest.raises(KeyboardInterrupt):
        load("1 2\n" * 500_000, radius=1)
    assert 0 < sum(rows_seen) < 50_000
