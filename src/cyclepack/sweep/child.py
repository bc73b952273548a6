"""The program of a solver process: jobs come on standard input, rows leave on standard output.

It ends as soon as its input is closed, so it never outlives its parent, however that one dies.
"""

import _thread
import os
import pickle
import queue
import re
import shutil
import signal
import sys
import tempfile
import threading
from contextlib import chdir, suppress
from pathlib import Path

from cyclepack.api import run
from cyclepack.engine.limits import count_whole_process
from cyclepack.io.read import read
from cyclepack.io.readers.allowance import allowed
from cyclepack.model import InputError, Instance
from cyclepack.sweep.job import Job, Row

IDLE_SECONDS = 20
"""A cluster's worker lives on after the sweep, and should get this process's memory back."""

_folders: list[str] = []


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A batch system signals every process of a job. The parent then asks for the row.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    count_whole_process()
    # Whatever a library prints must not get between the rows.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    try:
        while True:
            pickle.dump(_solve(jobs.get(timeout=IDLE_SECONDS)), replies)
            replies.flush()
    finally:
        _leave()


def _listen(jobs: queue.SimpleQueue[Job]) -> None:
    """Anything but a job asks for the best result so far."""
    with suppress(Exception):
        while True:
            message = pickle.load(sys.stdin.buffer)
            if isinstance(message, Job):
                jobs.put(message)
            else:
                _thread.interrupt_main()
    _leave()


def _leave() -> None:
    for folder in _folders[:]:
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


def _solve(job: Job) -> Row:
    try:
        options = job.settings.for_this_machine
        return job.solved(run(lambda: _read(job, options.memory_bytes), options))
    except InputError as error:
        return job.failed(str(error))
    except MemoryError:
        return job.failed("out of memory")
    except Exception as error:
        return job.failed(f"{type(error).__name__}: {error}")


def _read(job: Job, memory: int) -> Instance:
    suffix = job.content.suffix
    copy = "input" + (suffix if re.fullmatch(r"\.\w{1,20}", suffix) else "")
    with tempfile.TemporaryDirectory(prefix="cyclepack-") as folder, chdir(folder):
        _folders[:] = [folder]
        Path(copy).write_bytes(job.content.data)
        job.content.data = b""  # It would count towards the memory limit.
        try:
            with allowed(memory):
                return read(copy, radius=job.radius or None, **job.settings.reading)
        except InputError as error:
            raise InputError(f"{job.name}: {str(error).removeprefix(copy + ': ')}") from None


if __name__ == "__main__":
    main()
