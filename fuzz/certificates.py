"""The target for certificates: a damaged one gets one line, and never proves a false bound."""

import gzip
import json
from pathlib import Path
from unittest.mock import patch

from cyclepack import InputError, verify
from cyclepack.checker import bound
from cyclepack.formats.certificate_file import certificate_from
from cyclepack.formats.memory import as_instance
from fuzz.mutate import mutated, restructured

# Optimal results, whose certificates hold every kind of step.
_FIXTURE = Path(__file__).parents[1] / "tests" / "fixtures" / "steps-format-1.json"
_SAMPLES = list(json.loads(_FIXTURE.read_text()).values())


def certificates(folder, rng):
    points, record, certificate = rng.choice(_SAMPLES).values()
    if rng.random() < 0.7:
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
        with (
            patch.object(bound, "SECONDS", 1),
            certificate_from(folder / "proof.json", len(points)) as fields,
        ):
            verdict = verify(as_instance(points, radius=1), record, fields.record)
        line = verdict.reason
    except InputError as error:
        verdict, line = False, str(error)
    assert line.isprintable(), f"not one printable line: {line[:300]!r}"
    assert not (false and verdict), "a false bound is accepted"
    return verdict
