"""The most vertex-disjoint cycles in a unit disk graph, with a proof that there are no more.

Each name is imported on first use, so that the command can take care of Ctrl-C before NumPy loads.
"""

TYPE_CHECKING = False  # Even importing `typing` takes a while.

__all__ = [
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "Verdict",
    "generate_points",
    "load",
    "paper",
    "read",
    "solve",
    "verify",
]

if TYPE_CHECKING:
    from cyclepack import paper
    from cyclepack.api import solve, verify
    from cyclepack.checker import Verdict
    from cyclepack.generate import generate_points
    from cyclepack.io.read import read
    from cyclepack.model.answer import Progress
    from cyclepack.model.errors import InputError
    from cyclepack.model.instance import Instance
    from cyclepack.result import Result, load

    __version__: str
else:
    _HOMES = {
        "InputError": "model.errors",
        "Instance": "model.instance",
        "Progress": "model.answer",
        "Result": "result",
        "Verdict": "checker",
        "generate_points": "generate",
        "load": "result",
        "read": "api",
        "solve": "api",
        "verify": "api",
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "paper":
            return import_module("cyclepack.paper")
        if name == "__version__":
            return import_module("cyclepack.model.version").installed_version()
        if name not in _HOMES:
            raise AttributeError(f"module 'cyclepack' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"cyclepack.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
