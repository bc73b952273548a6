"""The installed version, which is written only in pyproject.toml."""

from functools import cache


@cache
def installed_version() -> str:
    from importlib.metadata import PackageNotFoundError, version  # slow to import

    try:
        return version("cyclepack")
    except PackageNotFoundError:
        return "(from a source tree)"
