"""Solving with the checker on, and certificates that are put together by hand."""

import re

import numpy as np

import cyclepack
from cyclepack.model.fingerprint import fingerprint

NO_CROWDS = {"sizes": [], "hidden": [], "vertices": []}


def solve(data, **keywords):
    """As ``cyclepack.solve``, but the checker must accept the witness and the bound."""
    result = cyclepack.solve(data, certificate=True, **keywords)
    verdict = cyclepack.verify(result.instance, result, result.certificate)
    assert verdict.bound_checked, verdict.reason
    return result


def proven(instance, name, length, steps, crowds=NO_CROWDS):
    """The most that a packing is worth by these steps, or why the checker rejects them."""
    count, deletion = instance.vertex_count, name == "degree-deletion"
    least, most = length if isinstance(length, tuple) else (length, length)
    header = {"format": 1, "fingerprint": fingerprint(instance), "problem": name}
    nothing = count * deletion
    record = header | {"vertices": count, "min_length": least, "max_length": most, "reading": {}}
    record |= {"cycles": [], "deleted": list(range(count)), "value": nothing, "bound": nothing}
    certificate = header | {"crowds": crowds, "steps": steps}
    verdict = cyclepack.verify(instance, record | {"status": "optimal"}, certificate)
    if bound := re.search(r"proves the bound (-?[\d,]*\d)", verdict.reason):
        return abs(nothing - int(bound[1].replace(",", "")))
    return verdict.reason


def random_plan(stars, rng):
    """One tree of any shape, with any ranks."""
    joins, waiting = [], 0
    for left in reversed(range(len(stars))):
        joins.append(int(rng.integers(waiting + 1)) if left else waiting)
        waiting += 1 - joins[-1]
    ranks = rng.integers(len(stars) + 1, size=len(stars))
    return {
        "stars": np.array(rng.permutation(stars), int).tolist(),
        "ranks": ranks.tolist(),
        "joins": joins,
    }
