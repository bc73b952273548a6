"""Telling the incumbent what the engines have, without spending much time on that."""

import time
from collections.abc import Callable, Generator

from cyclepack.solver.scheduler import Step

PUBLISHING_SHARE = 0.05  # Of the time. Lifting a packing of a million vertices is not free.


def follow(
    steps: Generator[Step, None, None], enough: Callable[[Step], bool], publish: Callable[[], None]
) -> None:
    """Take steps until they are enough. The clock only decides what progress shows, since the last
    publication outranks all others."""
    next_publication = 0.0
    try:
        for step in steps:
            if enough(step):
                return
            if (began := time.monotonic()) >= next_publication:
                publish()
                next_publication = began + (time.monotonic() - began) / PUBLISHING_SHARE
    finally:
        steps.close()
        publish()
