import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from epipolicy.service import drag_pace_ms
from epipolicy.service.cache import allowance
from epipolicy.service.cache import turns as turns_module
from epipolicy.service.cache.turns import Busy, QueueLimit, Turn, Turns, Urgency
from tests.servers import wait_until

PLOTS, FIRST_STEP, LATER_STEP, AHEAD, WARM_UP = Urgency


@pytest.fixture
def turns(monkeypatch):
    """Turns in which nothing happens through the passing of time alone."""
    monkeypatch.setattr(turns_module, "OVERRUN_SECONDS", 60)
    monkeypatch.setattr(
        turns_module, "QUEUE_LIMITS", dict.fromkeys(Urgency, QueueLimit(3, seconds=30))
    )
    return Turns()


@pytest.fixture
def join(turns):
    """Queue a turn from another thread. Returns the turn, and a future for its start."""
    with ThreadPoolExecutor(8) as threads:

        def join(urgency):
            turn = Turn(urgency)
            started = threads.submit(turns.wait_for, turn)
            wait_until(lambda: turn in turns._queues[urgency], "the turn to join the queue")
            return turn, started

        yield join


def test_time_plots_pass_background_work_and_keep_their_own_order(turns, join):
    running, started = join(FIRST_STEP)
    started.result()
    queued, queued_started = join(FIRST_STEP)
    first, first_started = join(PLOTS)
    second, second_started = join(PLOTS)
    first_started.result()
    turns.leave(running)
    assert (second.started, queued.started) == (None, None)
    turns.leave(first)
    second_started.result()
    assert queued.started is None
    turns.leave(second)
    queued_started.result()


def test_a_first_step_passes_later_steps_that_were_there_before_it(turns, join):
    running, started = join(LATER_STEP)
    started.result(5)
    queued, queued_started = join(LATER_STEP)
    first, first_started = join(FIRST_STEP)
    first_started.result(5)
    turns.leave(running)
    assert queued.started is None
    turns.leave(first)
    queued_started.result(5)


@pytest.mark.parametrize(("urgency", "ahead"), [(b, a) for a, b in pairwise(Urgency)])
def test_work_under_way_stops_before_its_next_solve(turns, monkeypatch, urgency, ahead):
    monkeypatch.setattr(turns_module, "PAUSE_SECONDS", 0)
    monkeypatch.setattr(turns_module, "OVERRUN_SECONDS", 0.01)
    curve = Turn(urgency)
    turns.wait_for(curve)
    turns.wait_for(curve)
    turns.wait_for(Turn(ahead))
    with pytest.raises(Busy):
        turns.wait_for(curve)


def test_a_full_queue_is_refused_and_then_recovers(turns, join):
    queue = [join(PLOTS) for _ in range(3)]
    with pytest.raises(Busy):
        turns.wait_for(Turn(PLOTS))
    for turn, started in queue:
        started.result()
        turns.leave(turn)
    join(PLOTS)[1].result()


def test_slow_solves_hold_up_nobody_until_there_are_too_many(monkeypatch):
    monkeypatch.setattr(turns_module, "OVERRUN_SECONDS", 0.01)
    turns = Turns()
    for _ in range(turns_module.MOST_RUNNING):
        turns.wait_for(Turn(PLOTS))
    monkeypatch.setitem(turns_module.QUEUE_LIMITS, PLOTS, QueueLimit(places=9, seconds=0.1))
    with pytest.raises(Busy):
        turns.wait_for(Turn(PLOTS))


def test_only_several_peoples_time_plots_make_a_crowd(turns, join, monkeypatch):
    monkeypatch.setattr(allowance, "_turns", turns)
    joined = [join(urgency) for urgency in (PLOTS, PLOTS, FIRST_STEP, FIRST_STEP, FIRST_STEP)]
    assert drag_pace_ms() == 0
    joined.insert(2, join(PLOTS))
    for turn, started in joined:
        started.result()
        turns.leave(turn)
    assert drag_pace_ms() == 333
    later = time.monotonic() + turns_module.CROWDED_SECONDS
    monkeypatch.setattr("time.monotonic", lambda: later)
    assert drag_pace_ms() == 0
