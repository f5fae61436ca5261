"""One request's use of the solver: its place in the queue, and its limits on solves and time."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from epipolicy.service.cache.turns import Busy, Turn, Turns, Urgency
from solver import ParameterError

MOST_SOLVES = 1000
MOST_SECONDS = 20  # No solve starts after this. Finished ones are cached, so a retry gets further.
POLL_SECONDS = 0.01
MOST_WAITERS = 100  # Background requests waiting on another's work. Each holds a thread.
FREE_LOOKUPS = 4  # Past these, background work waits its turn even to read the cache.
CROWDED_PACE_MS = 333

_turns = Turns()
_waiters: set["Allowance"] = set()
_current: ContextVar["Allowance | None"] = ContextVar("allowance", default=None)


class Allowance:
    def __init__(self, disconnected: Callable[[], bool]) -> None:
        self.background_urgency = Urgency.FIRST_STEP
        self.spare: Urgency | None = None  # That of all its solves, if nobody is waiting for them.
        self.private = False
        self.waited = 0.0  # Seconds spent queueing for turns.
        self._disconnected = disconnected
        self._turn: Turn | None = None
        self._asked = 0
        self._deadline = time.monotonic() + MOST_SECONDS

    def begin_solve(self, background: bool) -> None:
        self._asked += 1
        if self._asked > MOST_SOLVES:
            raise ParameterError(f"One request may ask for at most {MOST_SOLVES} solutions.")
        if background and self._asked > FREE_LOOKUPS:
            self.take_turn(background)

    def take_turn(self, background: bool) -> None:
        """Wait to solve. The turn is kept to the end, so that a request is finished in one go."""
        self._check_time()
        urgency = self.spare or (self.background_urgency if background else Urgency.PLOTS)
        if self._turn is None or self._turn.urgency != urgency:
            self.leave_turn()
            self._turn = Turn(urgency)
        arrived = time.monotonic()
        _turns.wait_for(self._turn, self._disconnected)
        self.waited += time.monotonic() - arrived

    def give_way(self) -> None:
        """Pause here while more urgent requests are solved."""
        if self._turn is not None:
            self.take_turn(background=self._turn.urgency is not Urgency.PLOTS)

    def wait_for_other(self, background: bool) -> None:
        """Give up the turn and sleep briefly, while another request computes the same entry."""
        self._check_time()
        self.leave_turn()
        if not background:
            time.sleep(POLL_SECONDS)
            return
        if self._disconnected() or len(_waiters) >= MOST_WAITERS:
            raise Busy
        _waiters.add(self)
        # Poll less often the more are waiting, or polling would slow the work itself.
        time.sleep(min(4 * POLL_SECONDS * len(_waiters), 1))
        _waiters.remove(self)

    def leave_turn(self) -> None:
        if self._turn is not None:
            _turns.leave(self._turn)

    def _check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise Busy


def keep_private() -> None:
    """For the rest of this request, cache in this process's memory alone, and log no keys."""
    if allowance := _current.get():
        allowance.private = True


def is_private() -> bool:
    return (allowance := _current.get()) is not None and allowance.private


def drag_pace_ms() -> int:
    """The least time that a page should leave between requests while a slider is held.

    Without this limit, a few people's drags would leave no time for anyone's curves.
    """
    return CROWDED_PACE_MS if _turns.crowded else 0


@contextmanager
def request_allowance(disconnected: Callable[[], bool] = bool) -> Iterator[Allowance]:
    """Yield the request's allowance; outside a request, one that lasts for this block."""
    if (allowance := _current.get()) is not None:
        yield allowance
        return
    allowance = Allowance(disconnected)
    token = _current.set(allowance)
    try:
        yield allowance
    finally:
        _current.reset(token)
        if not disconnected():  # Nothing follows a request that was cancelled.
            _turns.last_answered[allowance.spare or Urgency.PLOTS] = time.monotonic()
        allowance.leave_turn()


@contextmanager
def spare_time(*, warming: bool = False) -> Iterator[None]:
    """Wait until this worker has nothing else to do, now and before each solve. May be Busy."""
    with request_allowance() as allowance:
        allowance.spare = Urgency.WARM_UP if warming else Urgency.AHEAD
        allowance.take_turn(background=True)
        yield
