"""Defaults follow a container's quota, as its control groups give it."""

import sys

import psutil
import pytest

from cyclepack.model import machine
from cyclepack.options import Options, default_memory

GB = 10**9


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has control groups")
@pytest.mark.parametrize(
    ("membership", "files", "cores", "memory"),
    [
        (None, {}, 8, 16 * GB),
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 8, 16 * GB),
        ("0::/", {"cpu.max": "150000 100000", "memory.max": GB}, 2, GB),
        ("0::/a/b", {"a/b/cpu.max": "9 1", "a/cpu.max": "3 1", "a/memory.max": 2 * GB}, 3, 2 * GB),
        (
            "4:memory:/docker/x\n3:cpu,cpuacct:/docker/x",
            {
                "cpu/cpu.cfs_quota_us": 50000,
                "cpu/cpu.cfs_period_us": 100000,
                "memory/memory.limit_in_bytes": 3 * GB,
            },
            1,
            3 * GB,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 8, 16 * GB),
        ("0::/", {"cpu.max": "", "memory.max": "\0"}, 8, 16 * GB),
    ],
)
def test_quotas(membership, files, cores, memory, tmp_path, monkeypatch):
    for name, content in {**files, **({"own": membership} if membership else {})}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "own")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(machine, "_installed_memory", lambda: 16 * GB)
    assert Options().thread_count == cores
    assert Options().memory_bytes == min(4 * GB, 0.75 * memory)
    assert default_memory(runs=8) == max(0.2 * GB, 0.75 * memory / 8)
    given = Options(threads=7, memory_limit="20GB")
    assert (given.thread_count, given.memory_bytes) == (7, 20 * GB)


def test_memory_is_measured_as_psutil_does():
    assert machine.resident_bytes() == pytest.approx(psutil.Process().memory_info().rss, rel=0.05)
    assert 0 < machine.memory() <= 1.05 * psutil.virtual_memory().total
