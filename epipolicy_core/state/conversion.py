"""A plan that version 2 adopted, as a schedule with thresholds, becomes a level and an aim."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from epipolicy_core.state import reviews
from epipolicy_core.state.levels import as_phases
from epipolicy_core.state.units import Units, significant
from solver.rule import FORTNIGHT, WEEK, Plan, distinct, nearest_level

Values = dict[str, Any]
Threshold = Sequence[float]  # Its day, the counts to go over and under, and whether of beds.


def in_levels(values: Values, thresholds: Sequence[Threshold]) -> Values:
    """Return what an earlier version stated, with what today's stores instead."""
    typed = values["today_growth"] is not None and values["ill_late"] is None
    values = values | {"today_typed": typed and bool(values["observed"])}
    if not (values["adopted_on"] and values["adopted_cuts"]) or values["adopted_steps"]:
        return values
    since = reviews.days_since(values)
    schedule = Plan(distinct([(day, points / 100) for day, points in values["adopted_cuts"]]))
    values["adopted_as_phases"] = values["adopted_as"] == "own" or not values["phases"]
    if not values["phases"]:
        values["phases"] = tuple(map(tuple, as_phases(schedule.steps, values, since)))
    if not thresholds or since >= schedule.steps[-1][0]:
        return values | {"adopted_steps": schedule.steps}
    today, ladder = max(since, 0), reviews.cuts(values)
    held = [each for each in thresholds if each[0] <= today]
    following = next((each for each in thresholds if each[0] > today), thresholds[-1])
    cut = schedule.cut_on(today) + (_points(values, held[-1], since) / 100 if held else 0)
    cut = ladder[nearest_level(ladder, cut)]
    return values | {
        "adopted_steps": ((0, cut),),
        "adopted_from": cut if today else None,
        "adopted_aim": float(max(round(significant(_aim(values, following), 2)), 1)),
        "adopted_review": int(following[0]) if following[0] > today else today + FORTNIGHT,
        "adopted_ends": schedule.steps[-1][0],
    }


def _aim(values: Values, threshold: Threshold) -> float:
    """The count midway between a pair of thresholds, in patients."""
    _, over, _, by_beds = threshold
    patients_each = 1 if by_beds else values["bed_share"] * values["stay_days"] / WEEK
    return float(over / math.sqrt(2) * patients_each)


def _points(values: Values, threshold: Threshold, since: int) -> int:
    """The points by which version 2's last review moved the schedule."""
    (day, over, under, by_beds), units = threshold, Units.of(values)
    growth, back = values["today_growth"] or 0, np.array([day - WEEK, day]) - since
    infected = units.people(values["i0"]) * math.exp(growth * back.mean())
    count = infected * WEEK / units.infectious_days
    if by_beds:
        before, now = (values["patients"] or units.beds(values["i0"])) * np.exp(growth * back)
        census = (values["observed_kind"], values["observed_scale"]) == ("occupancy", "count")
        if census and values["observed"] and values["observed_date"]:
            offset = (units.date(0) - datetime.date.fromisoformat(values["observed_date"])).days
            before, now = np.interp(back + offset, *np.transpose(sorted(values["observed"])))
        count = now * (now / max(before, 1)) ** 3
    doublings = math.ceil(math.log2(max(count / over, 1)))
    return 5 * (doublings - int(count < under) - int(count < under / 2))
