"""A Python with a wheel installed: on this machine, under wine, or under qemu."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from wheels.build import Target
from wheels.tools import (
    ROOT,
    STABLE,
    WORK,
    host_python,
    install_from_debian,
    install_tools,
    python_home,
    run,
    zig,
)

_ARM_LIBRARIES = "/usr/aarch64-linux-gnu"
_FOR_WINE = ROOT / "wheels" / "wine"


@dataclass(frozen=True)
class Python:
    command: list[str | Path]
    env: dict[str, str] = field(default_factory=dict)

    def run(self, *arguments: str | Path) -> None:
        """A failure ends the program. Python under wine takes only pipes as its streams."""
        with subprocess.Popen(
            [*self.command, *arguments],
            env={**os.environ, "PYTHONUNBUFFERED": "1", **self.env},
            cwd=ROOT,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.close()
            while text := os.read(process.stdout.fileno(), 4096):
                sys.stdout.buffer.write(text.replace(b"\r\n", b"\n"))
                sys.stdout.flush()
        if process.returncode:
            sys.exit(f"error: status {process.returncode} from {' '.join(map(str, arguments))}")


def installed(target: Target) -> Python:
    (wheel,) = target.wheels
    install = {"linux-64": _here, "win-64": _under_wine, "linux-aarch64": _under_qemu}
    return install[target.system](target, wheel)


def _here(target: Target, wheel: Path) -> Python:
    """As a user would: a fresh environment, with no compiler on the path."""
    home = WORK / f"user{target.python}"
    run(host_python(target.python), "-m", "venv", "--clear", home)
    python = Python([home / "bin" / "python"], {"PATH": str(home / "bin")})
    python.run("-m", "pip", "install", "--quiet", "--no-compile", "--only-binary", ":all:", wheel)
    return python


def _under_wine(target: Target, wheel: Path) -> Python:
    """In a virtual environment, whose python.exe is only a launcher."""
    install_from_debian({"wine": "wine wine64"})
    prefix, home = WORK / "wine", WORK / "user-windows"
    env = {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        # NumPy needs more of the C library than wine's own has. Mono and Gecko are not needed.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=",
        "LC_ALL": "C.UTF-8",
    }
    base = python_home(target.system)
    shutil.copy(_FOR_WINE / "sitecustomize.py", base / "Lib")
    if not (done := home / "created").exists():
        Python(["wine"], env).run("winecfg", "-v", "win10")
        compiler = zig(target.triple, f"c++ -target {target.triple} -g0")
        library = prefix / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
        run(compiler, "-O2", "-shared", _FOR_WINE / "bcryptprimitives.cpp", "-o", library)
        # Conda keeps here what its Python needs, and would put it on the path.
        for dll in (base / "Library" / "bin").glob("*.dll"):
            shutil.copy(dll, base / "DLLs")
        Python(["wine", base / "python.exe"], env).run("-m", "venv", "--without-pip", home)
        done.touch()
    _install_libraries("x86_64-pc-windows-msvc", home / "Lib" / "site-packages", "pip")
    python = Python(["wine", home / "Scripts" / "python.exe"], env)
    python.run("-m", "pip", "install", "-q", "--no-index", "--no-deps", "--force-reinstall", wheel)
    return python


def _under_qemu(target: Target, wheel: Path) -> Python:
    install_from_debian({"qemu-aarch64": "qemu-user", f"{_ARM_LIBRARIES}/lib": "libc6-arm64-cross"})
    home = python_home(target.system)
    _install_libraries(
        "aarch64-manylinux_2_28",
        home / "lib" / f"python{STABLE}" / "site-packages",
        *("--reinstall-package", "cyclepack", wheel),
    )
    # Python takes this script for itself, and so starts its child processes under qemu too.
    script = home / "bin" / "emulated"
    program = home / "bin" / f"python{STABLE}"
    call = f'exec qemu-aarch64 -L {_ARM_LIBRARIES} -0 "$0" "{program}" "$@"'
    script.write_text(f"#!/bin/sh\n{call}\n", "utf-8")
    script.chmod(0o755)
    return Python([script])


def _install_libraries(platform: str, folder: Path, *more: str | Path) -> None:
    """Those of the package and its tests. Unlike pip, uv can choose them for another system."""
    run(
        *(install_tools() / "uv", "pip", "install", "--quiet", "--only-binary", ":all:"),
        *("--python", host_python(), "--python-platform", platform, "--target", folder),
        *("--requirements", "pyproject.toml", "--extra", "test", *more),
    )
