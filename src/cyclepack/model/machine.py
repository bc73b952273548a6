"""The cores and the memory that this process may use, a container's quota included."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil

_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [
        *_numbers("", "cpu.max"),
        *_numbers("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
    ]
    return min([allowed or 1, *(math.ceil(quota[0] / quota[-1]) for quota in quotas)])


def memory() -> int:
    quotas = [*_numbers("", "memory.max"), *_numbers("memory", "memory.limit_in_bytes")]
    return min([_installed_memory(), *(quota[0] for quota in quotas)])


def resident_bytes() -> int:
    """Linux tells it in less time than psutil takes to load."""
    if sys.platform == "linux":
        with suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return _process(os.getpid()).memory_info().rss


@cache
def _process(pid: int) -> "psutil.Process":
    import psutil

    return psutil.Process(pid)


def _installed_memory() -> int:
    if sys.platform == "linux":
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.virtual_memory().total


def _numbers(controller: str, *files: str) -> Iterator[list[int]]:
    """What the files hold in this process's control group and in those above it, where it is a
    limit. Version 2 of control groups names no controller."""
    if sys.platform != "linux":
        return
    try:
        lines = _MEMBERSHIP.read_text("utf-8", "replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controller not in controllers.split(","):
            continue
        # A container may see its own group as the root, under the host's name for it.
        group = Path(path.lstrip("/"))
        for folder in (_GROUPS / controller / each for each in (group, *group.parents)):
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text("utf-8") for name in files).split()
                if min(numbers := list(map(int, words))) > 0:
                    yield numbers
