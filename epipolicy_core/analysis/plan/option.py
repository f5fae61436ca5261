"""What one plan leads to, worked out once for the words, the charts and the exports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.analysis.plan.search import Tried
from epipolicy_core.state.units import significant
from solver.chance import Array
from solver.rule import FORTNIGHT, Plan, Steps, distinct, nearest_level

PARTS = ("lives", "distancing", "intervening")
RANGED = ("deaths", "output_lost", "peak_beds")
_MOST_POINTS = 160


class Range(NamedTuple):
    """Nine futures in ten lie from `low` to `high`."""

    low: float
    median: float
    high: float

    @classmethod
    def of(cls, values: Array) -> "Range":
        ranks = (np.array([0.05, 0.5, 0.95]) * len(values)).astype(int)
        return cls(*(significant(each, 4) for each in np.sort(values)[ranks]))


class Lifting(NamedTuple):
    """The day on which a level is first lifted, among the futures that have it."""

    level: int
    day: Range
    returns: float  # The chance that it is brought back.


@dataclass(frozen=True, eq=False)
class Option:
    """Money and the figures that are not ranges are means over the futures."""

    plan: Plan
    level: int  # The first, or the nearest to it.
    schedule: Steps  # The median course.
    band: Sequence[Sequence[float]]  # Rows of a day, and the low, median and high level from then.
    lifted: Sequence[Lifting]  # Highest level first.
    deaths: Range
    output_lost: Range
    peak_beds: Range
    chance_over_capacity: float
    days_over_capacity: float
    cost_parts: Sequence[float]  # In the order of PARTS.
    chance_cheapest: float
    days: Sequence[float]
    fan: Sequence[Sequence[float]]  # Patients on those days, at the quantiles FAN.

    @property
    def total_cost(self) -> float:
        return sum(self.cost_parts)

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> "Option":
        steps, *rule = data["plan"]
        read: dict[str, Any] = {
            "plan": Plan(tuple(map(tuple, steps)), *rule),
            "schedule": distinct(data["schedule"]),
            "lifted": [Lifting(n, Range(*day), back) for n, day, back in data["lifted"]],
            **{name: Range(*data[name]) for name in RANGED},
        }
        return cls(**{**data, **read})


def figures(assumed: Assumptions, tried: Tried, chance_cheapest: float) -> dict[str, Any]:
    """Return an Option as plain data. Four digits are more than the futures support."""
    document, plan, (totals, course, _) = assumed.document, tried.plan, tried.outcome
    money, beds = document.stakes.in_money(1), document.units.beds(1.0)
    days, levels = _levels(assumed, tried)
    ranks = (np.array([0.05, 0.5, 0.95]) * levels.shape[1]).astype(int)
    band = np.sort(levels, axis=1, kind="stable")[:, ranks]
    changed = np.append(True, np.diff(band, axis=0).any(axis=1))
    ruled = zip(days, np.array(assumed.epidemic.cuts)[band[:, 1]], strict=True)
    stride = 1 + len(course.days) // _MOST_POINTS
    return {
        "plan": plan,
        "level": int(levels[0, 0]),
        "schedule": distinct([*ruled, *plan.fixed]),
        "band": np.column_stack([days, band])[changed].tolist(),
        "lifted": _lifted(days, levels, assumed.epidemic.level_today),
        "deaths": Range.of(tried.deaths),
        "output_lost": Range.of(tried.output * money),
        "peak_beds": Range.of(totals.peak * beds),
        "chance_over_capacity": tried.over_capacity,
        "days_over_capacity": significant(document.units.days(tried.time_over), 4),
        "cost_parts": [significant(part * money, 5) for part in tried.parts],
        "chance_cheapest": float(chance_cheapest),
        "days": np.round(course.days[::stride], 1).tolist(),
        "fan": np.round(np.array(course.fan[::stride], float).T * beds, 1).tolist(),
    }


def _levels(assumed: Assumptions, tried: Tried) -> tuple[Array, Array]:
    """Return the days on which a plan's level can change, and the level from each, by future."""
    plan, reviewed, size = tried.plan, tried.outcome.course.levels, len(tried.deaths)
    last = int(tried.outcome.end) if plan.last_day is None else plan.last_day
    rows = {
        day: np.full(size, nearest_level(assumed.epidemic.cuts, cut), np.int8)
        for day, cut in plan.steps
    }
    rows |= {plan.review + FORTNIGHT * n: levels for n, levels in enumerate(reviewed)}
    rows = {day: rows[day] for day in sorted(rows) if day < last} | {last: np.zeros(size, np.int8)}
    return np.array([*rows]), np.array([*rows.values()])


def _lifted(days: Array, levels: Array, today: int) -> list[Lifting]:
    """Each level that is in force today, or in at least half of the futures."""
    found = []
    courses = np.insert(levels.T, 0, today, axis=1).copy()
    for level in range(int(Range.of(courses.max(axis=1)).median), 0, -1):
        held = courses >= level
        lifts = held[:, :-1] > held[:, 1:]
        first, last = lifts.argmax(axis=1), len(days) - 1 - lifts[:, ::-1].argmax(axis=1)
        ever = lifts[np.arange(len(lifts)), first]
        returns = round(float(np.mean((last > first)[ever])), 3)
        found.append(Lifting(level, Range.of(days[first[ever]]), returns))
    return found
