"""A child process that makes calls for its parent, one at a time.

Work in it has memory of its own, can be stopped at any moment, and harms nothing if it crashes.
It ends when its input is closed, so it does not outlive its parent, however that one dies.
`multiprocessing` would run the caller's script again, and a Dask worker may not use it.
"""

from __future__ import annotations

import _thread
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from typing import IO, NoReturn

import psutil

IDLE_SECONDS = 20
"""A cluster's worker lives on after a sweep, and should get the child's memory back."""

_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"
_INTERRUPT = b""

# Ctrl-C must reach the parent alone, which passes it on once.
if sys.platform == "win32":
    _APART = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
else:
    _APART = 0


class Child:
    """The parent's side. Starting one can raise OSError."""

    def __init__(self, env: Mapping[str, str] = {}) -> None:
        # It holds the child's temporary files. Whichever of the two lives longer removes it.
        self._folder = tempfile.mkdtemp(prefix="cyclepack-")
        try:
            self._started = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, self._folder, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **env},
                start_new_session=True,
                creationflags=_APART,
            )
        except BaseException:
            os.rmdir(self._folder)
            raise
        assert self._started.stdin is not None
        assert self._started.stdout is not None
        self._requests, self._replies = self._started.stdin, self._started.stdout
        self._listening = False
        self.process: psutil.Process | None = None
        """Known once it has a call. On Windows, what was started may only be its launcher."""

    @property
    def status(self) -> int | None:
        """The exit status, once it has ended."""
        return self._started.poll()

    def call(self, work: Callable[[], object]) -> Future[bytes | None]:
        """What ``work()`` returns, still pickled, or None if it raises or the child dies."""
        request, reply = pickle.dumps(work), Future[bytes | None]()
        self._listening = False
        threading.Thread(target=self._exchange, args=([request], reply), daemon=True).start()
        return reply

    def interrupt(self) -> bool:
        """Raise KeyboardInterrupt in the call. False if the child has not even got it yet."""
        with suppress(OSError):
            if self._listening:
                _send(self._requests, _INTERRUPT)
                return True
        return False

    def close(self) -> None:
        if self.process is not None and self.process.pid != self._started.pid:
            with suppress(psutil.Error):
                self.process.kill()
                self.process.wait(1)
        self._started.kill()
        self._started.wait()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _exchange(self, requests: list[bytes], reply: Future[bytes | None]) -> None:
        """The request is taken out of its list, so that its memory is free once it is sent."""
        answer = None
        try:
            with suppress(OSError, ValueError, EOFError, MemoryError, psutil.Error):
                self.process = self.process or psutil.Process(int(_receive(self._replies)))
                _send(self._requests, requests.pop())
                self._listening = True
                answer = _receive(self._replies)
        finally:
            reply.set_result(answer)


def serve(folder: str) -> NoReturn:
    """The child's program."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A batch system signals every process of a job. The parent then asks for the result.
    for name in ("SIGTERM", "SIGHUP"):
        signal.signal(getattr(signal, name, signal.SIGTERM), signal.SIG_IGN)
    tempfile.tempdir = folder
    # Libraries must find neither pipe. They may print; and on Windows, a library that is being
    # loaded looks at standard input, and would hang for as long as a thread is reading it.
    source, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, requests, folder), daemon=True).start()
    try:
        _send(replies, b"%d" % os.getpid())
        while True:
            _send(replies, pickle.dumps(pickle.loads(requests.get(timeout=IDLE_SECONDS))()))
    finally:
        _leave(folder)


def _listen(source: IO[bytes], requests: queue.SimpleQueue[bytes], folder: str) -> NoReturn:
    try:
        while True:
            if (request := _receive(source)) == _INTERRUPT:
                _thread.interrupt_main()
            else:
                requests.put(request)
            del request  # It may hold a large file.
    finally:
        _leave(folder)


def _leave(folder: str) -> NoReturn:
    try:
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os._exit(1)


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(head := pipe.read(8))
    if len(head) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message
