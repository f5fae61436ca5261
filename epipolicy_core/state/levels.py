"""The levels of measures: which was in force and since when, and what follows an edit of them."""

import datetime
import math
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from epipolicy_core.state import reviews
from epipolicy_core.state.reviews import cuts
from epipolicy_core.state.units import significant
from epipolicy_core.state.value_types import Table
from solver import ParameterError
from solver.phases import Phase
from solver.rule import EFFECT, Steps, cut_of, effect, incentive, nearest_level

Values = Mapping[str, Any]

UNSEEN_DAYS = 28  # By then a change of measures has shown in the beds.
_date = datetime.date.fromisoformat


class Trend(NamedTuple):
    growth: float  # Of infections, a day.
    i: float
    s: float


def history(values: Values, today: datetime.date) -> list[tuple[datetime.date, float]]:
    """The cut from each date up to today: as stated, or else as the adopted plan called for."""
    check(values)
    ladder = cuts(values)
    rows = [(_date(date), ladder[level]) for date, level in values["measures"]]
    return [row for row in rows if row[0] <= today] or reviews.as_followed(values, today)


def fitting_level(values: Values, trend: Trend) -> int:
    """The level that comes nearest to explaining a trend, given R0 and people's own caution."""
    R = max(1 + trend.growth * values["infectious_days"], 0.05)
    fear = values["alpha0"] * trend.s * trend.i / 2

    def miss(cut: float) -> float:
        allowed = values["kappa_star"] * (1 - cut)
        k = allowed - min(fear, allowed / 2)
        return abs(math.log(k * (1 - cut) ** (EFFECT - 1) * max(trend.s, 1e-9) / R))

    ladder = cuts(values)
    return ladder.index(min(ladder, key=miss))


def changes(
    values: Values, today: datetime.date, trend_on: Callable[[datetime.date], Trend | None]
) -> list[tuple[datetime.date, float]]:
    """The factor by which measures changed R, on each date up to today.

    If the first row is too recent to have shown, the level before it is the one that fits.
    """
    rows = history(values, today)
    if rows and (today - rows[0][0]).days < UNSEEN_DAYS and (trend := trend_on(rows[0][0])):
        rows.insert(0, (datetime.date.min, cuts(values)[fitting_level(values, trend)]))
    return [(date, effect(old, new)) for (_, old), (date, new) in pairwise(rows) if old != new]


def as_phases(steps: Steps, values: Values, since: int = 0) -> Iterator[Phase]:
    """Dated cuts, from `since` days ago, as the phases that a document stores."""
    period, kappa = values["infectious_days"], values["kappa_star"]
    for (day, cut), (end, _) in pairwise(steps):
        exact = (day - since) / period, (end - since) / period, incentive(cut, kappa)
        if cut:
            yield Phase(*(significant(each, 10) for each in exact))


def check(values: Values) -> None:
    for date, level in values["measures"]:
        if level >= len(values["levels"]):
            raise ParameterError(
                f"measures has level {level} from {date}, and the highest level is "
                f"{len(values['levels']) - 1}.",
                "measures",
            )


def following(before: Values, changes: Values) -> dict[str, Any]:
    """Return `changes`, with the edits that keep on each level whatever was on it."""
    if not changes.keys() & {"levels", "kappa_star"}:
        return dict(changes)
    placed = _on_their_levels(before, {**before, **changes})
    return {name: rows for name, rows in placed.items() if rows != before[name]} | dict(changes)


def _on_their_levels(before: Values, after: Values) -> dict[str, Any]:
    """A level is known by its name, or else its cut."""
    old, new = before["levels"], after["levels"]

    def place(level: int) -> int:
        found = [n for part in (0, 1) for n, row in enumerate(new) if row[part] == old[level][part]]
        if len(old) == len(new) and sum(a != b for a, b in zip(old, new, strict=True)) <= 1:
            return level
        return found[0] if found else nearest_level(cuts(after), old[level][1])

    def moved(cut: float) -> float | None:
        level = nearest_level(cuts(before), cut)
        return new[place(level)][1] if math.isclose(old[level][1], cut, abs_tol=1e-6) else None

    def strength(eps: float) -> float:
        cut = moved(cut_of(eps, before["kappa_star"]))
        return eps if cut is None else significant(incentive(cut, after["kappa_star"]), 10)

    def dated(name: str) -> Table:
        return tuple((day, *(moved(cut) or cut for cut in row)) for day, *row in before[name])

    return {
        "measures": tuple((date, place(level)) for date, level in before["measures"]),
        "phases": tuple((start, end, strength(eps)) for start, end, eps in before["phases"]),
        "adopted_from": before["adopted_from"] and moved(before["adopted_from"]),
        **{name: dated(name) for name in ("adopted_steps", "adopted_held")},
    }
