"""Pythons for each system, from conda-forge, and the tools. All is kept in build/wheels."""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORK, DIST = ROOT / "build" / "wheels", ROOT / "dist"

STABLE = "3.12"
"""The Python whose stable ABI the wheels use."""

_TOOLS = ["ziglang>=0.17,<0.18", "cmake", "ninja", "auditwheel", "patchelf", "abi3audit", "uv"]


def run(*command: str | Path, env: Mapping[str, str] = {}, cwd: Path = ROOT) -> None:
    """A failure ends the program, after the command's own message."""
    if status := subprocess.run(command, env={**os.environ, **env}, cwd=cwd).returncode:
        sys.exit(f"error: status {status} from {' '.join(map(str, command))}")


def python_home(system: str = "linux-64", version: str = STABLE) -> Path:
    """``system`` is one of conda's names."""
    home = WORK / f"python{version}-{system}"
    if not (done := home / "created").exists():
        if not shutil.which("micromamba"):
            sys.exit("error: micromamba is needed, to fetch a Python for each system")
        shutil.rmtree(home, ignore_errors=True)
        flags = f"--quiet --yes --no-pyc --override-channels -c conda-forge --platform {system}"
        run(
            *("micromamba", "create", *flags.split(), "--prefix", home, f"python={version}", "pip"),
            env={"MAMBA_ROOT_PREFIX": str(WORK / "conda")},
        )
        done.touch()
    return home


def host_python(version: str = STABLE) -> Path:
    return python_home(version=version) / "bin" / "python"


def pip(*arguments: str | Path, version: str = STABLE, env: Mapping[str, str] = {}) -> None:
    quietly = {"PIP_QUIET": "1", "PIP_ROOT_USER_ACTION": "ignore"}
    run(host_python(version), "-m", "pip", *arguments, env={**quietly, **env})


def install_tools() -> Path:
    """The folder of their commands."""
    pip("install", *_TOOLS)
    return host_python().parent


def zig(name: str, arguments: str) -> Path:
    """A script that runs zig with these first arguments: CMake takes one word for a tool."""
    script = WORK / "bin" / name
    program = python_home() / "lib" / f"python{STABLE}" / "site-packages" / "ziglang" / "zig"
    text = f'#!/bin/sh\nZIG_GLOBAL_CACHE_DIR="{WORK}/zig" exec "{program}" {arguments} "$@"\n'
    if not script.exists() or script.read_text("utf-8") != text:
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text(text, "utf-8")
        script.chmod(0o755)
    return script


def install_from_debian(commands: Mapping[str, str]) -> None:
    """``commands`` names the packages for each file or command."""
    missing = [
        package
        for command, packages in commands.items()
        if not shutil.which(command) and not os.path.exists(command)
        for package in packages.split()
    ]
    if missing and (os.geteuid() or not shutil.which("apt-get")):
        sys.exit(f"error: first install what Debian calls {', '.join(missing)}")
    if missing:
        run("apt-get", "update", "-qq")
        run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing)
