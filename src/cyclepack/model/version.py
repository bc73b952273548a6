"""The installed version, which is written only in pyproject.toml."""

from functools import cache
from pathlib import Path


@cache
def installed_version() -> str:
    # An installer records it in the name of a folder beside the package. Asking takes far longer.
    beside = list(Path(__file__).parents[2].glob("cyclepack-*.dist-info"))
    if len(beside) == 1:
        return beside[0].stem.removeprefix("cyclepack-")
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("cyclepack")
    except PackageNotFoundError:
        return "(from a source tree)"
