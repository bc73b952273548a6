"""What is fuzzed. A target makes one input in a folder, and raises if a promise is broken."""

import json
from fractions import Fraction
from functools import cache
from unittest.mock import patch

import numpy as np

from cyclepack import InputError, read, solve
from cyclepack.checker import verify
from cyclepack.io.readers import caps
from cyclepack.io.readers.detection import FORMATS
from cyclepack.io.readers.site_pairs import with_blocked
from cyclepack.io.readers.tables import json_stream
from cyclepack.io.result_file import read_with_result
from fuzz import seeds
from fuzz.certificates import certificates
from fuzz.mutate import WORDS, mutated, restructured
from fuzz.starts import starts

_KEYWORDS = {
    "radius": [None, "1", "3km", "1e-3"],
    "skip_bad_rows": [True],
    "gateways": ["a", "1,2"],
    "decimal": [",", "."],
    "encoding": ["utf-8", "latin-1", "utf-16", "idna", "hex"],
    "input_format": FORMATS,
    **{
        f"{kind}_column": ["1", "2", "x", "geom"]
        for kind in ("x", "y", "lat", "size", "id", "weight", "from", "cost", "gateway", "demand")
    },
}


def check_line(text):
    assert text.isprintable(), f"not one printable line: {text[:300]!r}"
    assert 0 < len(text) < 2000, f"a message of {len(text)} characters"


def content(instance):
    arrays = instance.points, instance.sizes, instance.edges
    ids = list((instance.ids or [])[:1000])
    return instance.metric, ids, [None if array is None else array.tolist() for array in arrays]


def checked_read(folder, name, data, keywords):
    """A sound instance that its ``reading`` gives again, or None after a one-line refusal."""
    (path := folder / name).write_bytes(data)
    (folder / "keywords.json").write_text(json.dumps(keywords))
    try:
        instance = read(path, **keywords)
    except InputError as error:
        return check_line(str(error))
    for notice in instance.notices:
        check_line(notice)
    count = instance.vertex_count
    assert instance.ids is None or len(instance.ids) == count
    assert all(len(cells) == count for cells in instance.others.values())
    # A lone surrogate would fail later, in a writer.
    "".join([*(instance.ids or [])[:1000], *map(str, instance.reading.values())]).encode()
    if instance.metric == "graph":
        assert ((instance.edges >= 0) & (instance.edges < count)).all()
    else:
        assert instance.points.shape == (count, 2)
        assert np.isfinite(instance.points).all()
        assert instance.metric != "sphere" or (abs(instance.points[:, 1]) <= 90).all()
        assert instance.sizes is None or (instance.sizes >= 0).all()
        for texts, point in zip(instance.written or [], instance.points.tolist(), strict=False):
            assert [float(Fraction(text)) for text in texts[:2]] == point
    assert content(read(path, **instance.reading)) == content(instance), "read again differently"
    return instance


def files(folder, rng):
    name, data, keywords = rng.choice(seeds.FILES)
    if name.endswith("json") and rng.random() < 0.5:
        data = json.dumps(restructured(json.loads(data), rng)).encode()
    else:
        data = mutated(data, rng)
    for keyword in rng.sample(list(_KEYWORDS), rng.choice([0, 0, 0, 1, 2])):
        keywords = {**keywords, keyword: rng.choice(_KEYWORDS[keyword])}
    if rng.random() < 0.4:
        keywords = {**keywords, "skip_bad_rows": True}
    return checked_read(folder, name, data, keywords)


def workbooks(folder, rng):
    if (choice := rng.random()) < 0.4:
        data = seeds.workbook(mutated(seeds.SHEET, rng))
    elif choice < 0.7:
        data = seeds.ods(mutated(seeds.ODS_SHEET, rng))
    else:
        data = mutated(seeds.workbook(seeds.SHEET), rng)
    return checked_read(folder, "a.xlsx", data, seeds.PLANE)


def binaries(folder, rng):
    """Each is read by a process of its own, so there are few."""
    parts = dict(rng.choice(seeds.binary_files()))
    name = rng.choice(list(parts))
    at = rng.randrange(min(len(data := parts[name]), 4000))
    parts[name] = data[:at] + rng.randbytes(2) + data[at + 2 :] if rng.random() < 0.8 else data[:at]
    return checked_read(folder, "a.zip", seeds.zipped(parts), seeds.SPHERE)


def streams(folder, rng):
    """JSON gives the same points whether it is streamed or not."""
    name, data, keywords = rng.choice([seed for seed in seeds.FILES if seed[0].endswith("json")])
    if rng.random() < 0.5:
        data = json.dumps(restructured(json.loads(data), rng)).encode()
    else:
        data = mutated(data, rng)
    whole = checked_read(folder, name, data, keywords)
    step = max(rng.choice([7, 30]), len(data) // 100)
    with patch.object(caps, "STREAMED", 0), patch.object(json_stream, "STEP", step):
        streamed = checked_read(folder, name, data, keywords)
    assert (whole and content(whole)[2]) == (streamed and content(streamed)[2]), (
        "streamed otherwise"
    )
    return streamed


def blocked(folder, rng):
    sites = rng.choice([_SOLVED, b"0 0\n1 0\n0 1\n1 1\n"])
    instance = checked_read(folder, "a.csv", sites, seeds.PLANE)
    (path := folder / "blocked.csv").write_bytes(mutated(rng.choice(seeds.BLOCKED), rng))
    try:
        pairs = with_blocked(instance, path).blocked
    except InputError as error:
        return check_line(str(error))
    assert pairs is None or all(0 <= u < v < instance.vertex_count for u, v in pairs)
    return True


def links(folder, rng):
    (folder / "a.csv").write_bytes(rng.choice([_SOLVED, b"0 0\n1 0\n0 1\n1 1\n", b"id\na\nb\nc\n"]))
    priced = b"from;to;cost\na;b;1,5\nb;c;2\nb;a;1,5\n"
    (path := folder / "links.csv").write_bytes(mutated(rng.choice([priced, *seeds.BLOCKED]), rng))
    try:
        instance = read(folder / "a.csv", links=path, radius=rng.choice([None, 1]))
    except InputError as error:
        return check_line(str(error))
    assert all(0 <= u < v < instance.vertex_count for u, v in instance.edges)
    assert instance.costs is None or (instance.costs >= 0).sum() == len(instance.edges)
    return True


def link_lists(folder, rng):
    """Known links, saved in a random way, are read as they are or refused: never misread."""
    name = rng.choice(["{}", "10{}", "N{}", "bus_{}", "Mast {}", "Köln, Tor {}"]).format
    count = rng.choice([5, 12, 60, 400])
    pairs = [(at, at % count + 1) for at in range(1, count + 1)]
    pairs += [rng.sample(range(1, count + 1), 2) for _ in range(rng.randint(1, count))]
    if rng.random() < 0.5:
        rng.shuffle(pairs)
    ends = rng.choice(
        [("from_bus", "to_bus"), ("Site A", "Site B"), ("V1", "V2"), ("hier", "dort")]
    )
    order = [*ends, *rng.sample(["km", "kV", "note"], rng.randint(0, 2))]
    order[:0] = rng.choice([[], [], ["no"], ["line"]])
    rows = [[rng.choice([str, str.upper])(cell) for cell in order]] * (rng.random() < 0.8)
    for at, (u, v) in enumerate(pairs, 1):
        cells = {"no": at, "line": f"L-{at}", "km": round(rng.uniform(1, 9), 2), "kV": 110}
        cells |= {ends[0]: name(u), ends[1]: name(v), "note": rng.choice(["", "old", "new"])}
        rows.append([str(cells[key]) for key in order])
    keywords = rng.choice([{}, {"input_format": "edges"}])
    instance = checked_read(folder, "a.csv", _saved(rows, rng.choice(",;\t|"), rng), keywords)
    if instance is not None:
        found = {frozenset(instance.ids[end] for end in edge) for edge in instance.edges.tolist()}
        assert found == {frozenset(map(name, pair)) for pair in pairs}, "misread"
    return instance


def radii(folder, rng):
    text = mutated(rng.choice([b"4.7km", b"1e-3", b"1/3", *WORDS]), rng).decode(errors="replace")
    keywords = {"radius": "1", rng.choice(["radius", "radius", "tolerance"]): text}
    return checked_read(folder, "a.csv", b"x,y,lat,lon\n0,0,0,0\n", keywords)


def dialects(folder, rng):
    """Known points, saved in a random way, are read as they are or refused: never misread."""
    delimiter = rng.choice([",", ";", "\t", "|", " ", ", ", "  "])
    mark = rng.choice(".,")
    scale, places = rng.choice([1, 90, 5000]), rng.choice([0, 1, 3, 6])
    count = rng.choice([1, 2, 3, 10, 40])
    points = [[f"{rng.uniform(-scale, scale):.{places}f}" for _ in "xy"] for _ in range(count)]
    words = ["a", "Köln", "Gate 7", "b, c", "d;e", 'the "old" one', "f\ng", "#3", "No. 5 - 7", "x"]
    has_header = rng.random() < 0.7
    extra = rng.sample(["name", "note"], rng.randint(0, 2))
    order = ["x", "y", *extra]
    if has_header:
        rng.shuffle(order)
    else:
        order = extra[:1] + order[:2] + extra[1:]
    rows = [order] * has_header
    for x, y in points:
        cells = {"x": x.replace(".", mark), "y": y.replace(".", mark)}
        rows.append([cells.get(name) or rng.choice(words) for name in order])
    instance = checked_read(folder, "a.csv", _saved(rows, delimiter, rng), seeds.PLANE)
    if instance is not None:
        assert instance.points.tolist() == np.array(points, float).tolist(), "misread"
    return instance


def _saved(rows, delimiter, rng):
    def field(cell):
        needs_quotes = any(char in cell for char in f'{delimiter}"\n')
        return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell

    lines = [delimiter.join(map(field, row)) for row in rows]
    lines.insert(rng.randint(0, len(lines)), rng.choice(["", " ", "# a remark"]))
    lines[:0] = rng.choice([[], [], ["Sites of the county"], ["Survey, May 2024", ""]])
    text = rng.choice(["\n", "\r\n", "\r"]).join(lines)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


_SOLVED = b"id,x,y\na,0,0\nb,1,0\nc,0,1\nd,1,1\ne,9,9\n"


@cache
def _solved(folder, problem):
    (path := folder / "solved.csv").write_bytes(_SOLVED)
    length = 4 if problem == "length" else None
    record = solve(read(path, radius="1.5"), problem=problem, length=length).to_dict()
    return {**record, "seconds": 0}


def results(folder, rng):
    """``verify`` accepts, rejects or refuses a damaged result in one line."""
    record = _solved(folder, rng.choice(["cycles", "odd", "length", "degree-deletion"]))
    (folder / "solved.csv").write_bytes(_SOLVED)
    if rng.random() < 0.7:
        data = json.dumps(restructured(record, rng)).encode()
    else:
        data = mutated(json.dumps(record).encode(), rng)
    (folder / "result.json").write_bytes(data)
    try:
        instance, claim = read_with_result(folder / "solved.csv", folder / "result.json")
        verdict = verify(instance, claim)
    except InputError as error:
        return check_line(str(error))
    check_line(verdict.reason)
    if verdict and claim["problem"] != "degree-deletion":
        used = [vertex for cycle in claim["cycles"] for vertex in cycle]
        assert len(used) == len(set(used) & set(range(5))) >= 3 * claim["value"]
    return verdict


# Each target's share of the cases.
TARGETS = {
    files: 20,
    dialects: 3,
    results: 3,
    certificates: 3,
    streams: 2,
    workbooks: 2,
    blocked: 1,
    starts: 1,
    links: 1,
    link_lists: 2,
    binaries: 0.1,
    radii: 1,
}
