"""Damaged plans, as tables and as results, for ``verify`` and for ``--start``."""

import json
from functools import cache

from cyclepack import InputError, read, solve, verify
from fuzz.mutate import mutated, restructured

_SITES = "id,x,y,hub\nG,0,0,1\n007,1,0,\nb,0,1,\nc,1,1,\nH,2,1,1\nd,2,0,\ne,9,9,\n"
_KINDS = [
    (_SITES, {}, {}),
    (_SITES, {"gateway_column": "hub"}, {"homing": "any", "length": (1, 2)}),
    ("x,y\n0,0\n1,0\n0,1\n1,1\n2,1\n2,0\n", {}, {}),
]


@cache
def _solved(folder, kind):
    text, reading, rules = _KINDS[kind]
    (folder / "sites.csv").write_text(text, "utf-8")
    sites = read(folder / "sites.csv", radius="1.5", **reading)
    result = solve(sites, blocked=[(sites.ids or range(4))[0:4:3]], **rules)
    result.save(folder / "plan.csv")
    return sites, rules, (folder / "plan.csv").read_bytes(), {**result.to_dict(), "seconds": 0}


def starts(folder, rng):
    """Each is refused in one line, or revised into a valid plan. All that is valid holds."""
    sites, rules, table, record = _solved(folder, rng.randrange(len(_KINDS)))
    is_table = rng.random() < 0.7
    path = folder / ("plan.csv" if is_table else "plan.json")
    text = json.dumps(restructured(record, rng))
    path.write_bytes(mutated(table, rng) if is_table else text.encode())
    try:
        verdict = verify(sites, path, **rules) if is_table else None
        revised = solve(sites, start=path, threads=1, **rules)
    except InputError as error:
        lines, revised = [str(error)], None
    else:
        lines = [*revised.notices, *(verdict.faults if is_table else ())]
        assert verify(sites, revised)
        assert not is_table or verdict.valid != any("cannot stay" in line for line in lines)
    assert all(line.isprintable() and len(line) < 2000 for line in lines), lines
    return revised
