"""The one child process of the readers and the sweep."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from functools import partial

import psutil

from cyclepack.io.child import Child

PATIENCE = 120


def value(child, *call):
    return pickle.loads(child.call(partial(*call)).result(PATIENCE))


def test_a_child_is_known_keeps_its_pipes_to_itself_and_leaves_nothing():
    with closing(Child({"A_SETTING": "é"})) as child:
        assert value(child, os.getpid) == child.process.pid != os.getpid()
        assert value(child, os.getenv, "A_SETTING") == "é"
        assert value(child, os.write, 1, b"noise") == 5
        assert value(child, os.read, 0, 1) == b""
        every_byte = bytes(range(256)) * 5000
        assert value(child, bytes, every_byte) == every_byte
        _, left_open = value(child, tempfile.mkstemp)
        assert os.path.exists(left_open)
        assert not child.call(partial(time.sleep, 1000)).done()
    assert not os.path.exists(os.path.dirname(left_open))
    assert child.status is not None


def test_a_call_that_raises_gives_none():
    with closing(Child()) as child:
        assert child.call(partial(int, "x")).result(PATIENCE) is None


def test_the_child_of_a_killed_parent_ends_and_removes_its_files():
    program = """import functools, os, pickle, tempfile, time
from cyclepack.io.child import Child
child = Child()
print(pickle.loads(child.call(tempfile.gettempdir).result()))
print(child.process.pid, flush=True)
child.call(functools.partial(time.sleep, 1000))
while not child._listening: time.sleep(0.01)
os._exit(0)"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    folder, pid = done.stdout.splitlines()
    deadline = time.monotonic() + PATIENCE
    while os.path.exists(folder) or is_running(int(pid)):
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
