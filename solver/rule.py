"""Plans that can be announced: dated measures, and a rule that steers patients towards an aim.

Days count from today. A cut is the share of contacts that measures remove, and a level is a place
on a rising ladder of cuts. People's own caution comes on top.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from solver.bvp.problem import Array

WEEK = 7
FORTNIGHT = 2 * WEEK  # Between reviews.
WEEKS_AHEAD = 6
BAND = 2  # The rule rests while patients are heading for within this factor of the aim.
SURGE, FAR = 1.3, 8  # It goes up two levels at this pace, if heading for this many times the aim.
FEWEST = 30  # With fewer patients chance decides their pace, so that of reported cases is used.
EFFECT = 0.8  # θ: in 27 countries, measures have had about this power of their published effect.

Steps = tuple[tuple[int, float], ...]  # Rows of a day and the cut from then on.


class Plan(NamedTuple):
    """Each step's cut holds until the next. With no aim, the last cut is 0.

    With an aim, in patients, the rule takes over from the last step. It is applied on the day
    `review` and every fortnight after, until the day that the plan `ends`, if it has one.
    """

    steps: Steps = ((0, 0.0),)
    aim: float | None = None
    review: int = FORTNIGHT
    ends: int | None = None

    @classmethod
    def dated(cls, rows: Iterable[Sequence[float]]) -> "Plan":
        return cls(distinct(rows))

    @property
    def last_day(self) -> int | None:
        """The day on which all measures are lifted; None if the epidemic decides it."""
        return self.steps[-1][0] if self.aim is None else self.ends

    @property
    def fixed(self) -> Steps:
        """The steps, with the one that ends the plan."""
        if self.aim is None or self.ends is None:
            return self.steps
        return distinct([*(row for row in self.steps if row[0] < self.ends), (self.ends, 0)])

    def cut_on(self, day: float) -> float:
        """The dated cut on this day, before any review has moved it."""
        return next((cut for start, cut in reversed(self.fixed) if start <= day), 0.0)

    def after(self, day: int) -> "Plan":
        """What is left of the plan on this day, counting from it. That day's review is over."""
        steps = distinct([(0, self.cut_on(day)), *((d - day, c) for d, c in self.steps if d > day)])
        if self.aim is None or (self.ends is not None and self.ends <= day):
            return Plan(steps if self.aim is None else Plan().steps)
        review = (
            self.review - day if self.review > day else FORTNIGHT - (day - self.review) % FORTNIGHT
        )
        return Plan(steps, self.aim, review, self.ends and self.ends - day)


def distinct(rows: Iterable[Sequence[float]]) -> Steps:
    """Sort rows of a day and a cut, from day 0. A day's last counts, and repeats are left out."""
    by_day = sorted({int(day): float(cut) for day, cut in [(0, 0), *rows]}.items())
    return tuple(next(same) for _, same in groupby(by_day, key=lambda row: row[1]))


def mean_cuts(schedules: Sequence[Steps], days: Array) -> Array:
    """Return the mean cut between each of these days and the next, a column for each schedule."""
    rows = [(n, *row) for n, steps in enumerate(schedules) for row in steps]
    column, start, cut = np.array(rows).T
    rise = np.diff(cut, prepend=0)
    rise[start == 0] = cut[start == 0]
    since = np.clip((days[1:, None] - start) / np.diff(days)[:, None], 0, 1)
    return np.add.reduceat(rise * since, np.flatnonzero(np.diff(column, prepend=-1)), axis=1).round(
        6
    )


def nearest_level(cuts: Sequence[float], cut: float) -> int:
    return min(range(len(cuts)), key=lambda level: abs(cuts[level] - cut))


def incentive(cut: Any, kappa: float) -> Any:
    """Return the ε that takes this share off activity, other things being equal."""
    return -2 * kappa * cut


def cut_of(eps: Any, kappa: float) -> Any:
    return eps / incentive(1, kappa)


def effect(old: float, new: float) -> float:
    """Return the factor by which a change of cut is expected to multiply R."""
    return float(((1 - new) / (1 - old)) ** EFFECT)


def pace(patients: Any, week_before: Any, of_cases: Any) -> Any:
    """Return the factor by which patients grew in the week; that of cases where they are few."""
    enough = np.minimum(patients, week_before) >= FEWEST
    return np.where(enough, patients / np.maximum(week_before, 1), of_cases)


def heading(patients: Any, pace: Any) -> Any:
    """Return where patients would be in six weeks, at last week's pace. None count as one."""
    cubed = pace * pace * pace
    return np.maximum(patients, 1) * cubed * cubed


def move(patients: Any, pace: Any, aim: Any) -> Any:
    """Return the levels by which a review goes up: 2, 1, 0 or −1."""
    share = heading(patients, pace) / aim
    up, twice = (pace > 1) & (share > BAND), (pace > SURGE) & (share > FAR)
    return np.add(up, twice, dtype=np.int8) - ((pace < 1) & (share < 1 / BAND))


def thresholds(week_before: int, aim: float) -> tuple[int, int]:
    """Return the counts of patients below which a review comes down, and above which it goes up."""
    low, high = (
        (target * float(week_before) ** WEEKS_AHEAD) ** (1 / (WEEKS_AHEAD + 1))
        for target in (aim / BAND, aim * BAND)
    )
    return int(np.ceil(min(low, week_before) - 1e-9)), int(max(high, week_before) + 1e-9)
