"""This process's recent solutions, kept as warm starts for nearby ones."""

import math
from collections import deque
from typing import Any

from solver import Parameters, Result

KEPT_PER_SCENARIO = 32
# The summed change in the logarithms of the parameters, beyond which a solve starts afresh. It
# spans a step of a curve's outline, in which four costs may each double.
FURTHEST = 4.0


class Neighbours:
    def __init__(self) -> None:
        self._recent: dict[str, deque[tuple[dict[str, Any], Result]]] = {}

    def add(self, result: Result) -> None:
        recent = self._recent.setdefault(result.scenario, deque(maxlen=KEPT_PER_SCENARIO))
        recent.appendleft((result.parameters.to_dict(), result))

    def nearest(self, parameters: Parameters, scenario: str) -> Result | None:
        wanted = parameters.to_dict()
        nearest, shortest = None, FURTHEST
        for values, neighbour in list(self._recent.get(scenario, ())):  # Others may be adding.
            distance = sum(_gap(a, b) for name, a in wanted.items() if a != (b := values[name]))
            if distance < shortest:
                nearest, shortest = neighbour, distance
        return nearest


def _gap(a: object, b: object) -> float:
    if not (isinstance(a, float) and isinstance(b, float)):
        return math.inf  # Another model, or a vaccine against none.
    # At zero a problem often has other unknowns, so it makes a poor warm start.
    return abs(math.log(a / b)) if a > 0 and b > 0 else 1 + abs(a - b)
