"""The target for certificates: a damaged one gets one line, and never proves a false bound."""

import copy
import gzip
import json
from pathlib import Path

from cyclepack import InputError, verify
from cyclepack.io.certificate_file import certificate_from
from cyclepack.io.memory import as_instance
from fuzz.mutate import mutated, restructured

# Optimal results, whose certificates hold every kind of step.
_FIXTURE = Path(__file__).parents[1] / "tests" / "fixtures" / "steps-format-1.json"
_SAMPLES = list(json.loads(_FIXTURE.read_text()).values())
_EXTREMES = [2**31 - 1, 2**31, 2**53, 2**60 - 1, 1 - 2**60, 2**63]


def fields_of(certificate):
    """Each as its key, and the number of its step; the crowds come after the steps."""
    records = [*certificate["steps"], certificate["crowds"]]
    return [(i, key) for i, record in enumerate(records) for key in record if key != "step"]


def forged(certificate, number, key, rng):
    """With an entry of this field changed, dropped or repeated. It keeps its type."""
    certificate = copy.deepcopy(certificate)
    record = [*certificate["steps"], certificate["crowds"]][number]
    if isinstance(old := record[key], int):
        record[key] += rng.choice([-1, 1, 1, old, rng.choice(_EXTREMES) - old])
    elif old:
        items, i, j = list(old), rng.randrange(len(old)), rng.randrange(len(old))
        changes = [[], [old[i]] * 2, [old[j]]]
        if key == "moves":
            changes += [[letter] for letter in "pvebtc"]
        else:
            changes += [[0], [old[i] - 1], [old[i] + 1], [rng.choice(_EXTREMES)]]
        items[i : i + 1] = rng.choice(changes)
        record[key] = "".join(items) if key == "moves" else items
    return certificate


def certificates(folder, rng):
    points, record, certificate = rng.choice(_SAMPLES).values()
    if (choice := rng.random()) < 0.5:
        # Most other damage is refused before any step is judged.
        for _ in range(rng.choice([1, 1, 2, 4])):
            certificate = forged(certificate, *rng.choice(fields_of(certificate)), rng)
        data = json.dumps(certificate).encode()
    elif choice < 0.8:
        data = json.dumps(restructured(certificate, rng)).encode()
    else:
        data = json.dumps(certificate).encode()
        data = mutated(gzip.compress(data, mtime=0) if rng.random() < 0.3 else data, rng)
    (folder / "proof.json").write_bytes(data)
    # With an empty witness, the result can claim a bound that is one too good.
    deletion, false = record.get("deleted") is not None, rng.random() < 0.5
    value, claimed = len(points) * deletion, record["bound"] + false * (1 if deletion else -1)
    record = record | {"cycles": [], "deleted": [*range(value)], "value": value, "bound": claimed}
    record["status"] = "optimal" if value == claimed else "feasible"
    try:
        with certificate_from(folder / "proof.json", len(points)) as fields:
            verdict = verify(as_instance(points, radius=1), record, fields.record, time_limit=1)
        line = verdict.reason
    except InputError as error:
        verdict, line = False, str(error)
    assert line.isprintable(), f"not one printable line: {line[:300]!r}"
    assert not (false and verdict), "a false bound is accepted"
    return verdict
