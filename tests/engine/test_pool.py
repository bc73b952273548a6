"""The pool runs jobs side by side, on no more threads than it was given, and leaves none behind."""

import threading
import time

import pytest
from trials import context_for

from cyclepack.engine import run_all
from cyclepack.engine.pool import Pool, finish


def run(function, count, threads):
    context = context_for("cycles")
    with Pool(threads):
        return finish(run_all([context.job(i % 3, function, i) for i in range(count)]), context)


def test_outcomes_come_in_the_order_of_the_jobs_each_from_its_own_seed():
    def draw(number, context):
        return number, context.seed()

    one, five = (run(draw, 40, threads) for threads in (1, 5))
    assert one == five
    assert [number for number, _ in one] == list(range(40))
    assert len({seed for _, seed in one}) == 40


@pytest.mark.parametrize("threads", [2, 4])
def test_just_so_many_jobs_run_at_once(threads):
    meeting, running, before = threading.Barrier(threads), [], threading.active_count()

    def meet(number, _):
        running.append(number)
        meeting.wait(timeout=60)
        time.sleep(0.002)
        company = len(running)
        running.remove(number)
        return company

    assert max(run(meet, 5 * threads, threads)) <= threads
    assert threading.active_count() == before


def test_a_failure_reaches_the_caller():
    def fail(number, _):
        return 1 // (number - 7)

    with pytest.raises(ZeroDivisionError):
        run(fail, 20, 3)
