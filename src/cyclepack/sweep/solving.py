"""From a job to its row, inside a child process."""

import os
import re
import tempfile
from pathlib import Path

from cyclepack.api import run
from cyclepack.engine.limits import count_whole_process
from cyclepack.io.read import read
from cyclepack.io.readers.allowance import allowed
from cyclepack.model import InputError, Instance
from cyclepack.model.quoting import shown
from cyclepack.sweep.job import Content, Job, Row


def solve_job(job: Job) -> Row:
    count_whole_process()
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
    with tempfile.TemporaryDirectory() as folder:
        copy = _unloaded(job.content, os.path.join(folder, "input"))
        try:
            with allowed(memory):
                return read(copy, radius=job.radius or None, **job.settings.reading)
        except InputError as error:
            cause = str(error).removeprefix(shown(copy, 300) + ": ")
            raise InputError(f"{job.name}: {cause}") from None


def _unloaded(content: Content, stem: str) -> str:
    """Move the bytes to a file, where they do not count towards the memory limit."""
    path = stem + (content.suffix if re.fullmatch(r"\.\w{1,20}", content.suffix) else "")
    Path(path).write_bytes(content.data)
    content.data = b""
    return path
