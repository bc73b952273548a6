"""From a job to its row, inside a child process."""

import os
import re
import tempfile
from dataclasses import replace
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
    """Its messages name the user's files, and not their copies."""
    keywords = dict(job.settings.reading)
    with tempfile.TemporaryDirectory() as folder:
        copy = _unloaded(job.content, os.path.join(folder, "input"))
        names = {copy: job.name}
        if job.settings.links is not None:
            links = _unloaded(job.settings.links, os.path.join(folder, "links"))
            names[links], keywords["links"] = keywords["links"], links

        def renamed(message: str) -> str:
            for path, name in names.items():
                message = message.replace(shown(path, len(path)), name)
            return message

        try:
            with allowed(memory):
                instance = read(copy, radius=job.radius or None, **keywords)
        except InputError as error:
            cause = renamed(str(error)).removeprefix(f"{job.name}: ")
            raise InputError(f"{job.name}: {cause}") from None
    return replace(instance, notices=tuple(map(renamed, instance.notices)))


def _unloaded(content: Content, stem: str) -> str:
    """Move the bytes to a file, where they do not count towards the memory limit."""
    path = stem + (content.suffix if re.fullmatch(r"\.\w{1,20}", content.suffix) else "")
    Path(path).write_bytes(content.data)
    content.data = b""
    return path
