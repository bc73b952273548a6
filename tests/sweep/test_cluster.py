"""The sweep on a real Dask scheduler with two workers, all on loopback."""

import json
import logging
import os
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import psutil
import pytest
from systems import WINE, windows_lacks

import cyclepack

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(WINE, reason="under wine, Dask's workers do not join in time")

LOOPBACK = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0 --no-dashboard"
GRID = "a.csv b.csv --radius 0.4,0.6,0.8,0.9"


class Cluster:
    """Its processes work in a folder of their own, where the client's file names mean nothing."""

    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.scheduler = self._start("scheduler --port 0 --scheduler-file scheduler.json")
        self.address = None

    def _start(self, command):
        return psutil.Popen(
            [sys.executable, "-m", "dask", *command.split(), *LOOPBACK.split()],
            cwd=self.folder,
            env={**os.environ, "TMPDIR": str(self.folder)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def read_address(self):
        with suppress(OSError, ValueError):
            self.address = json.loads((self.folder / "scheduler.json").read_text())["address"]
        return self.address

    def fill(self):
        while len(self.workers) < 2:
            self.workers.append(self._start(f"worker {self.address} --nthreads 1 --no-nanny"))
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

    def kill(self, process):
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()
        self.workers = [worker for worker in self.workers if worker is not process]


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in [*cluster.workers, cluster.scheduler]:
        cluster.kill(process)


@pytest.fixture
def cluster(shared_cluster, desk):
    desk.until(shared_cluster.read_address)
    shared_cluster.fill()
    yield shared_cluster
    logging.disable(logging.NOTSET)


def listening(process):
    sockets = [s for p in (process, *process.children()) for s in p.net_connections("inet")]
    return {s.laddr.ip for s in sockets if s.status in (psutil.CONN_LISTEN, psutil.CONN_NONE)}


@windows_lacks("way to suspend a worker through its launcher")
def test_a_worker_killed_midway_costs_no_row(desk, cluster):
    assert desk.sweep(f"{GRID} -o local.csv --jobs 1") == 0
    victim, other = cluster.workers
    # The other worker is held, so that the sweep cannot end before the victim has taken a row.
    client = desk.start(f"{GRID} -o t.csv --scheduler {cluster.address}")
    other.suspend()
    try:
        solvers = desk.until(lambda: desk.solvers(victim))
        assert listening(client) == set()
        cluster.kill(victim)
        assert len(desk.rows()) < 8
    finally:
        other.resume()
    _, err = client.communicate(timeout=120)
    assert (client.returncode, err) == (0, "")
    assert desk.values() == desk.values("local.csv")
    desk.until(lambda: desk.gone(solvers))


@windows_lacks("SIGKILL")
def test_a_stopped_client_frees_the_workers_and_resumes(desk, cluster):
    flags = f"{desk.SLOW} --time-limit 1000"

    def busy(dask_worker):
        return dask_worker.state.executing_count

    with distributed.Client(cluster.address, set_as_default=False) as watcher:
        for sign, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)):
            client = desk.start(f"{flags} -o t.csv --scheduler {cluster.address}")
            # The slow row may be ahead of an easy one in a worker's queue, but not ahead of both.
            desk.until(lambda: desk.rows() and any(watcher.run(busy).values()))
            client.send_signal(sign)
            _, err = client.communicate(timeout=60)
            assert "Traceback" not in err
            assert client.returncode == status
            desk.until(lambda: not any(watcher.run(busy).values()))
    easy = flags.replace("2.5", "0.6")
    assert desk.sweep(f"{easy} -o t.csv --scheduler {cluster.address}") == 0
    assert "already holds" in desk.err
    assert desk.sweep(f"{easy} -o local.csv --jobs 1") == 0
    assert desk.values() == desk.values("local.csv")


def test_a_bad_file_fails_alone_and_all_ports_are_on_loopback(desk, cluster):
    with open("bad.csv", "w") as file:
        file.write("x,y\n0,0\n1,nan\n")
    assert desk.sweep(f"bad.csv a.csv --radius 1 -o t.csv --scheduler {cluster.address}") == 2
    assert [row["status"] for row in desk.rows()] == ["error", "optimal"]
    for process in (cluster.scheduler, *cluster.workers):
        assert listening(process) == {"127.0.0.1"}


def test_both_workers_do_jobs_for_one_connected_input_and_a_killed_one_loses_nothing(cluster):
    points = np.argwhere(np.random.default_rng(1).random((34, 34)) < 0.93)
    with distributed.Client(cluster.address, set_as_default=False) as client:
        executor, submitted, counts = client.get_executor(), [], []

        def executed():
            each = client.run(lambda dask_worker: dask_worker.state.executed_count)
            return np.array([each[address] for address in sorted(each)])

        def submit(*task, submit=executor.submit):
            submitted.append(submit(*task))
            if not counts and min(done := executed() - before) > 0:
                counts.extend(done)
                cluster.kill(cluster.workers[0])
            return submitted[-1]

        before = executed()
        executor.submit = submit
        remote = cyclepack.solve(points, radius=1, executor=executor)
    assert len(counts) == 2
    assert sum(counts) < len(submitted)
    assert (remote.status, remote.notices) == ("optimal", ())
    assert remote.cycles == cyclepack.solve(points, radius=1).cycles


def test_a_lost_or_absent_scheduler_gets_one_line(desk, tmp_path_factory, monkeypatch):
    lonely = Cluster(tmp_path_factory.mktemp("lonely"))
    try:
        flags = f"{GRID} -o t.csv --scheduler {desk.until(lonely.read_address)}"
        client = desk.start(flags)
        assert "no worker yet" in client.stderr.readline()
    finally:
        lonely.kill(lonely.scheduler)
    (line,) = client.stderr.readlines()
    assert client.wait() == 2
    assert "scheduler" in line
    monkeypatch.setattr("cyclepack.solver.cluster.CONNECT_SECONDS", 0.2)
    assert desk.sweep(flags) == 2
    logging.disable(logging.NOTSET)
    assert desk.err.startswith("error: cannot reach a scheduler")
    assert len(desk.err.splitlines()) == 1


def test_a_version_mismatch_is_named_whether_or_not_the_client_gets_in(desk, cluster, monkeypatch):
    packages = distributed.versions.get_versions()["packages"] | {"distributed": "1999.1"}
    monkeypatch.setattr("distributed.versions.get_package_info", lambda _: packages)
    flags = f"a.csv --radius 0.5 --scheduler {cluster.address} -o"
    words = f"version mismatch: the scheduler has distributed {distributed.__version__}"
    assert desk.sweep(f"{flags} t.csv") == 0
    assert words in desk.err

    def turned_away(*_, **__):
        raise TypeError("identity() got an unexpected keyword argument")

    monkeypatch.setattr(distributed, "Client", turned_away)
    assert desk.sweep(f"{flags} u.csv") == 2
    (line,) = desk.err.splitlines()
    assert words in line
