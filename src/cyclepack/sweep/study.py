"""The course of a sweep: keep the rows that still hold, solve the others, save each as it ends."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress

from cyclepack.model import InputError
from cyclepack.model.quoting import listed
from cyclepack.sweep.inputs import Source, length_of
from cyclepack.sweep.job import Job, Row, Settings, is_final
from cyclepack.sweep.table import Table
from cyclepack.sweep.workers import Workers

POLL_SECONDS = 0.2


class Study:
    """Files times radii, and the table that holds their rows."""

    def __init__(
        self, files: Sequence[str], radii: Sequence[str], settings: Settings, table: Table
    ) -> None:
        self._settings, self._table = settings, table
        self._sources: dict[str, Source] = {}
        for source in map(Source, dict.fromkeys(files)):
            self._sources.setdefault(source.name, source)
        self._radii = {length_of(radius): radius for radius in radii}
        self._keys = [(name, length) for name in self._sources for length in self._radii]

    @property
    def size(self) -> int:
        return len(self._keys)

    @property
    def rows(self) -> list[Row]:
        """Those asked for that are in the table, which may hold others from earlier runs."""
        return [self._table.rows[key] for key in self._keys if key in self._table.rows]

    def resume(self) -> Iterator[str]:
        """Drop the saved rows that must be solved again, and say what becomes of the others."""
        asked = set(self._keys)
        kept, changed = [], set()
        for key, row in self._table.rows.items():
            source = self._sources.get(row["input"])
            if source and source.digest and source.digest != row["sha256"]:
                changed |= {source.name} if is_final(row) else set()
            elif is_final(row) or key not in asked:
                kept.append(row)
        self._table.rewrite(kept)
        if changed:
            yield f"changed since their rows were saved, so solved anew: {listed(sorted(changed))}"
        saved = {row["input"] for row in kept if is_final(row)}
        for source in self._sources.values():
            if source.error and source.name in saved:
                yield f"{source.error}; its saved rows are kept"
        if done := len(self.rows):
            yield f"{self._table.name} already holds {done:,} of the {self.size:,} rows"

    def run(self, workers: Workers, finished: Callable[[Row], None]) -> None:
        """Solve the missing rows. On Ctrl-C, those under way are saved as they stand."""
        jobs = self._jobs(finished)
        running: dict[Future[Row | None], Job] = {}

        try:
            while True:
                while len(running) < workers.capacity() and (job := next(jobs, None)):
                    running[workers.submit(job)] = job
                if not running:
                    break
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    job = running.pop(future)
                    self._save(_outcome(future, job) or job.failed("it was stopped"), finished)
        except KeyboardInterrupt:
            workers.stop()
            for future, job in running.items():
                if future.done() and not future.cancelled() and (row := _outcome(future, job)):
                    self._save(row, finished)
            raise
        finally:
            # The rows are safe in any order, so a full disk need not be reported for this.
            with suppress(InputError):
                self._sort()

    def _jobs(self, finished: Callable[[Row], None]) -> Iterator[Job]:
        for name, source in self._sources.items():
            missing = [
                radius
                for length, radius in self._radii.items()
                if (name, length) not in self._table.rows
            ]
            if not missing:
                continue
            try:
                content = source.content()
            except InputError as error:
                for radius in missing:
                    self._save(Job(name, radius, self._settings).failed(str(error)), finished)
                continue
            for radius in missing:
                yield Job(name, radius, self._settings, content)

    def _save(self, row: Row, finished: Callable[[Row], None]) -> None:
        self._table.add(row)
        finished(row)

    def _sort(self) -> None:
        """Files that only earlier runs named come first, then those of this run as given."""
        earlier = [name for name, _ in self._table.rows if name not in self._sources]
        ranks = {name: rank for rank, name in enumerate([*dict.fromkeys(earlier), *self._sources])}
        self._table.sort(ranks.__getitem__)


def _outcome(future: Future[Row | None], job: Job) -> Row | None:
    try:
        return future.result()
    except CancelledError:
        raise InputError("the scheduler is gone or has cancelled a job; a rerun resumes") from None
    except Exception as error:
        return job.failed(f"{type(error).__name__}: {error}")
