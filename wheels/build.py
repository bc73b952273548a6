"""Build wheels into dist/: all of them, or those named. Run as `python -m wheels.build`.

Zig is clang with libc++ and the C library of each system. So one Linux machine builds them all,
and none needs a C++ library on the user's machine.
"""

import os
import shutil
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

from wheels.tools import DIST, ROOT, STABLE, WORK, install_tools, pip, python_home, run, zig


@dataclass(frozen=True)
class Target:
    system: str
    """As conda names it."""
    triple: str
    """As zig names it."""
    tag: str
    python: str = STABLE

    @property
    def is_windows(self) -> bool:
        return self.system.startswith("win")

    @property
    def wheels(self) -> list[Path]:
        return sorted(DIST.glob(f"cyclepack-*-cp{self.python.replace('.', '')}-*{self.tag}*.whl"))


TARGETS = {
    "linux": Target("linux-64", "x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64"),
    "linux-3.11": Target("linux-64", "x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64", "3.11"),
    "arm": Target("linux-aarch64", "aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64"),
    "windows": Target("win-64", "x86_64-windows-gnu", "win_amd64"),
}


def build(target: Target) -> None:
    tools = install_tools()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    pip("install", *project["build-system"]["requires"], version=target.python)
    settings = {
        "build-dir": WORK / f"cp{target.python}-{target.system}",
        "install.strip": "false",  # The linker does it, and this machine's `strip` could not.
        **{f"cmake.define.{name}": value for name, value in _cmake_variables(target).items()},
    }
    env = {
        "PATH": f"{tools}:{os.environ['PATH']}",
        "_PYTHON_HOST_PLATFORM": target.tag.replace("manylinux_2_17", "linux"),
    }
    for old in target.wheels:
        old.unlink()
    with tempfile.TemporaryDirectory() as folder:
        pip(
            *("wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, ROOT),
            *(f"--config-settings={name}={value}" for name, value in settings.items()),
            version=target.python,
            env=env,
        )
        (built,) = Path(folder).glob("*.whl")
        DIST.mkdir(exist_ok=True)
        if target.is_windows:
            shutil.move(built, DIST)
        else:
            # It gives the tag only to a wheel that needs nothing newer than the tag promises.
            run(tools / "auditwheel", "repair", "-w", DIST, built, env={"PATH": env["PATH"]})
    (wheel,) = target.wheels
    if target.python == STABLE:
        run(tools / "abi3audit", "--strict", "--summary", wheel)
    print(f"built {wheel.relative_to(ROOT)}")


def _cmake_variables(target: Target) -> dict[str, str | Path]:
    home = python_home(target.system, target.python)
    variables: dict[str, str | Path] = {
        "CMAKE_SYSTEM_NAME": "Windows" if target.is_windows else "Linux",
        "CMAKE_SYSTEM_PROCESSOR": target.triple.partition("-")[0],
        "CMAKE_CXX_COMPILER": zig(target.triple, f"c++ -target {target.triple} -g0"),
        "CMAKE_CXX_COMPILER_LAUNCHER": shutil.which("ccache") or "",
        "CMAKE_AR": zig("ar", "ar"),
        "CMAKE_RANLIB": zig("ranlib", "ranlib"),
        # CMake's probes must not link: for each kind of program, zig spends minutes on libc++.
        "CMAKE_CXX_COMPILER_ID_FLAGS_ALWAYS": "-c",
        "CMAKE_TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
        "CMAKE_LINK_DEPENDS_USE_LINKER": "OFF",
        "Python_INCLUDE_DIR": home / "include" / f"python{target.python}",
    }
    if target.is_windows:
        variables |= {
            "CMAKE_MODULE_LINKER_FLAGS": "-s",
            "Python_INCLUDE_DIR": home / "include",
            "Python_LIBRARY": home / "libs" / f"python{target.python.replace('.', '')}.lib",
            "Python_SABI_LIBRARY": home / "libs" / "python3.lib",
            "NB_SUFFIX": ".pyd",
            "NB_SUFFIX_S": ".pyd",
        }
    return variables


def named_targets(words: list[str]) -> list[str]:
    if unknown := set(words) - set(TARGETS):
        sys.exit(f"error: the wheels are {', '.join(TARGETS)}, not {', '.join(sorted(unknown))}")
    return words or list(TARGETS)


if __name__ == "__main__":
    for name in named_targets(sys.argv[1:]):
        build(TARGETS[name])
