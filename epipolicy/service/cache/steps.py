"""Steps of curves and maps, shared among people who are looking at the same thing.

Even from cached solves, a whole curve takes twenty times as long to draw as the time plots. So each
step's reply is kept briefly, with the key of the step after it, and a latecomer skips ahead. A key
covers the whole request, so no state that one browser sends can reach another's curve.
"""

import json
import time
from collections.abc import Callable, Mapping
from typing import Any

from epipolicy.service.cache import entries
from epipolicy.service.cache.allowance import Allowance, request_allowance
from epipolicy.service.cache.turns import Urgency

KEPT_SECONDS = 30  # No longer than a failed solve is kept, as a step may hold one.
FOLLOW_SECONDS = 3
GONE_SECONDS = 0.5  # With no new step for this long, assume that nobody is computing them.
MOST_LOOKUPS = 300
BUSY_SECONDS = 1  # A step that has queued for this long says that the server is busy.


def shared_step(request: Mapping[str, Any], take: Callable[[], str]) -> str:
    """Return the JSON reply that `take` gives to this request, or a later one of the same job.

    A job's first step, and any whose state says `"outlining": true`, go before all later steps.
    """

    def make() -> tuple[bytes, int]:
        reply = take()
        step = json.loads(reply)
        must_be_seen = step["done"] >= 1 or step.get("local")
        following = "" if must_be_seen else _key({**request, "state": step["state"]})
        # Only drawings are kept: any other step must reach the browser that asked for it.
        is_drawing = step["children"] is not None and not step.get("edit")
        return f"{following} {reply}".encode(), KEPT_SECONDS if is_drawing else 0

    with request_allowance() as allowance:
        state = request.get("state")
        outlining = isinstance(state, dict) and state.get("outlining") is True
        if has_something_to_show := state is not None and not outlining:
            allowance.background_urgency = Urgency.LATER_STEP
        # Its solves queue for themselves, so a step that only redraws does not wait.
        entry, source = entries.fetch(_key(request), make, allowance, background=True, queue=False)
        seconds = FOLLOW_SECONDS if source != "no" and has_something_to_show else 0
        reply = _latest(entry, allowance, time.monotonic() + seconds)
    return f'{reply[:-1]},"busy":true}}' if allowance.waited > BUSY_SECONDS else reply


def _latest(entry: bytes, allowance: Allowance, deadline: float) -> str:
    """Return the job's latest cached step, waiting until the deadline for further ones.

    Sending a whole class every step would leave no time for computing the steps.
    """
    following, reply = entry.decode().split(" ", 1)
    last_advance = time.monotonic()
    for _ in range(MOST_LOOKUPS):
        if not following:
            break
        now = time.monotonic()
        if later := entries.store().get(following):
            (following, reply), last_advance = later.decode().split(" ", 1), now
        elif now >= deadline:
            break
        elif now < last_advance + GONE_SECONDS or entries.store().is_claimed(following):
            allowance.wait_for_other(background=True)
        else:
            break
    return reply


def _key(request: Mapping[str, Any]) -> str:
    # A browser sends 1.0 back as 1, and leaves out a state that it does not have.
    text = json.dumps({"state": None, **request})
    return entries.digest("step", json.loads(text, parse_int=float))
