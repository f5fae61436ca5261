"""A curve's sudden switches, main one first. Words, charts, buttons and exports all read these."""

import math
from itertools import pairwise
from typing import NamedTuple

from epipolicy_core.analysis.curves import Curve, Optimum
from epipolicy_core.state.document import Document

_SAME_POLICY = 0.02  # The most that one policy's course changes across a switch.


class Switch(NamedTuple):
    """A jump of the best policy `at` a value, from the policy `below` it to the one `above`."""

    at: float
    below: Optimum
    above: Optimum
    both_at: float | None  # A solved value beside it, at which those two are best and runner-up.


def switches(document: Document, curve: Curve) -> list[Switch]:
    """Return every jump, in order of how much it moves deaths. The first is the main switch."""
    solved = [(value, found) for value, found in sorted(curve.points.items()) if found]
    every = []
    for (low, left), (high, right) in pairwise(solved):
        if (at := curve.jump_between(low, high)) is not None:
            both = high if _trails(left[0], right) else low if _trails(right[0], left) else None
            every.append(Switch(at, left[0], right[0], both))

    def moved(switch: Switch) -> float:
        """Endless suppression has no settled toll, and counts as none."""
        tolls = deaths(document, switch.below), -deaths(document, switch.above)
        return abs(sum(toll for toll in tolls if not math.isnan(toll)))

    return sorted(every, key=moved, reverse=True)


def deaths(document: Document, optimum: Optimum) -> float:
    return document.stakes.deaths_among(optimum.cases_treated, optimum.cases_in_overload)


def _trails(policy: Optimum, found: list[Optimum]) -> bool:
    return len(found) > 1 and policy.distance(found[1]) < _SAME_POLICY
