"""The JSON result."""

from __future__ import annotations

import json

from cyclepack.result import Result


def json_text(result: Result) -> str:
    """One key a line: short enough to read, and as quick to write as one long line."""
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, check_circular=False)}"
        for key, value in result.to_dict().items()
    )
    return "{\n" + ",\n".join(lines) + "\n}"
