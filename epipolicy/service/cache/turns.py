"""Which request solves next in this process.

Solving holds Python's interpreter lock, so a process gains nothing from two solves at once: they
take turns, the most urgent first. With a worker per core, no worker's curves take processor time
from another's time plots.
"""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

OVERRUN_SECONDS = 0.4  # A turn that has run this long no longer holds up those behind it.
MOST_RUNNING = 4
PAUSE_SECONDS = 8  # How long paused work waits to resume: longer, as giving up would waste it.
CROWD = 3  # Requests for time plots that make a crowd. Each page sends one at a time.
CROWDED_SECONDS = 10


class Busy(Exception):
    """The server is past its capacity. Nothing is wrong with the request: send it again soon."""

    def __init__(self) -> None:
        super().__init__("The server is busy. Trying again shortly will work.")


class Urgency(IntEnum):
    """Most urgent first: time plots, then a curve's or map's outline, then its refinement."""

    PLOTS = 0
    FIRST_STEP = 1
    LATER_STEP = 2
    AHEAD = 3  # Pictures for a slider that may be dragged soon.
    WARM_UP = 4


@dataclass(frozen=True)
class QueueLimit:
    """How many may queue, and for how long, before they are told that the server is busy."""

    places: int
    seconds: float
    lull: float = 0  # How long since a more urgent request, whose sender's next may be on its way.


# The places add up to fewer than a worker's threads, so there is always one left to say "busy".
QUEUE_LIMITS = {
    Urgency.PLOTS: QueueLimit(places=16, seconds=1.5),
    Urgency.FIRST_STEP: QueueLimit(places=28, seconds=2.5),
    Urgency.LATER_STEP: QueueLimit(places=16, seconds=2.5),
    Urgency.AHEAD: QueueLimit(places=6, seconds=2.5, lull=0.2),
    Urgency.WARM_UP: QueueLimit(places=1, seconds=2.5, lull=2),
}


@dataclass(eq=False)
class Turn:
    urgency: Urgency
    started: float | None = None  # None while it waits.
    called: threading.Event = field(default_factory=threading.Event)


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._queues: dict[Urgency, list[Turn]] = {urgency: [] for urgency in Urgency}
        self._crowded_until = -math.inf
        self.last_answered = dict.fromkeys(Urgency, -math.inf)  # Even if from the cache.

    @property
    def crowded(self) -> bool:
        """Whether several people's time plots have lately had to queue."""
        return time.monotonic() < self._crowded_until

    def wait_for(self, turn: Turn, unwanted: Callable[[], bool] = bool) -> None:
        """Return when `turn` may solve, or raise Busy. Call it before each solve, then `leave`.

        A turn that has already started stops here while anything more urgent is being solved.
        Any but that of time plots is given up once it is `unwanted`.
        """
        limit, queue = QUEUE_LIMITS[turn.urgency], self._queues[turn.urgency]
        deadline = time.monotonic() + (limit.seconds if turn.started is None else PAUSE_SECONDS)
        with self._lock:
            if turn not in queue:
                if len(queue) >= limit.places:
                    raise Busy
                queue.append(turn)
            if len(self._queues[Urgency.PLOTS]) >= CROWD:
                self._crowded_until = time.monotonic() + CROWDED_SECONDS
        while turn.urgency is Urgency.PLOTS or not unwanted():
            with self._lock:
                turn.called.clear()
                if self._may_run(turn):
                    turn.started = turn.started or time.monotonic()
                    return
            if time.monotonic() > deadline:
                break
            turn.called.wait((limit.lull or OVERRUN_SECONDS) / 2)
        self.leave(turn)
        raise Busy

    def leave(self, turn: Turn) -> None:
        """Wakes only those who may go on: waking a whole queue costs as much as a solve."""
        with self._lock:
            if turn not in self._queues[turn.urgency]:
                return
            self._queues[turn.urgency].remove(turn)
            turn.started = None
            most_urgent = next(filter(None, self._queues.values()), [])
            for other in filter(self._may_run, most_urgent[:MOST_RUNNING]):
                other.called.set()

    def _may_run(self, turn: Turn) -> bool:
        lately = time.monotonic() - QUEUE_LIMITS[turn.urgency].lull
        more_urgent = (each for each in Urgency if each < turn.urgency)
        if any(self._queues[each] or self.last_answered[each] > lately for each in more_urgent):
            return False
        if turn.started is not None:
            return True
        peers = self._queues[turn.urgency]
        ahead = peers[: peers.index(turn)]
        long_ago = time.monotonic() - OVERRUN_SECONDS
        # Other work that is under way slows time plots, so less of it may overlap.
        most = MOST_RUNNING if turn.urgency is Urgency.PLOTS else MOST_RUNNING // 2
        return len(ahead) < most and all(
            other.started is not None and other.started < long_ago for other in ahead
        )
