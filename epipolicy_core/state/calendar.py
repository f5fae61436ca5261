"""What stays on its date when day 0 moves: the vaccine and the phases.

The solver counts time from day 0, so `vaccine_time` and the phases are worked out again at each
move. A vaccine that is only a wait, such as a preset's, gets a date once a plan has counted on it.
Doses before day 0 are counted only if the user gave the date, or the share vaccinated so far.
"""

import datetime
import math
from collections.abc import Mapping
from typing import Any

from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.units import DAYS_A_YEAR, day_text, percent, significant
from solver import ParameterError
from solver.parameters import FIELDS

Values = dict[str, Any]

UPTAKE = 0.8  # The share of people whom a roll-out reaches, unless it protects more than that.
USUAL_ROLLOUT = 250  # Days.
_ROLLOUTS = {"rollout_days", "rollout_time", "vaccine_pace"}
_WAITS = {"vaccine_days", "vaccine_time"}
_ASSUMED = ("vaccine_wait", "vaccine_due")
NO_DATES = dict.fromkeys(("vaccine_date", "vaccine_history", *_ASSUMED)) | {"vaccinated": 0.0}
_ONE_EPIDEMIC = 3 * DAYS_A_YEAR  # Days. Dates further apart belong to different epidemics.
_date = datetime.date.fromisoformat


def is_dated(values: Mapping[str, Any]) -> bool:
    """Whether day 0 has a date that someone chose or has seen, and not just the opening one."""
    return bool(values["calendar"] or values["start_date"] != SETTINGS["start_date"].opening)


def check_day_zero(values: Mapping[str, Any], date: str, name: str) -> None:
    """Refuse a date that cannot belong with day 0, while nobody has chosen a date for that."""
    start = _date(values["start_date"])
    if not (is_dated(values) or 0 <= (_date(date) - start).days <= _ONE_EPIDEMIC):
        raise ParameterError(
            f"{name} is {day_text(_date(date))}, but day 0 has no date yet, and would be taken as "
            f"{day_text(start)}. Give start_date too.",
            name,
        )


def uptake(values: Mapping[str, Any]) -> float:
    """The share of people who have been vaccinated when the roll-out ends."""
    return float(max(UPTAKE, values["vaccine_share"]))


def vaccine_pace(values: Mapping[str, Any]) -> float | None:
    """The share of people vaccinated each week; None if all are on one day."""
    days = values["rollout_time"] * values["infectious_days"]
    return significant(7 * uptake(values) / days, 9) if days else None


def rollout_time(values: Mapping[str, Any], pace: float | None) -> float:
    """The inverse of `vaccine_pace`."""
    one_period = 7 * uptake(values) / values["infectious_days"]
    slowest = significant(1.05 * one_period / FIELDS["rollout_time"].high, 2)
    if pace is not None and pace < slowest:
        message = f"vaccine_pace must be at least {percent(slowest)}, which is next to none"
        raise ParameterError(f"{message}; got {percent(pace)}.", "vaccine_pace")
    return significant(one_period / pace, 12) if pace else 0.0


def vaccinated(values: Mapping[str, Any]) -> float:
    """The share of people vaccinated by day 0: as typed, or by the roll-out's start and pace."""
    days, pace = days_to_vaccine(values) or 0, vaccine_pace(values) or math.inf
    return values["vaccinated"] or (min(-days * pace / 7, uptake(values)) if days < 0 else 0.0)


def days_to_vaccine(values: Mapping[str, Any]) -> float | None:
    """From day 0 to the first dose: negative if vaccination began earlier."""
    if values["vaccinated"]:  # As if the pace had always been the same.
        return float(-7 * values["vaccinated"] / (vaccine_pace(values) or math.inf))
    if values["vaccine_date"]:
        return (_date(values["vaccine_date"]) - _date(values["start_date"])).days
    time = values["vaccine_time"]
    return None if time is None else round(time * values["infectious_days"], 6)


def vaccine_restated(changes: Mapping[str, Any]) -> Values:
    """Return the edits that clear the vaccine's stored dates, if it gets a new date or wait."""
    if "vaccine_date" in changes or changes.get("vaccinated"):
        return NO_DATES | {"vaccine_time": None}
    return dict(NO_DATES) if changes.keys() & _WAITS else {}


def doses_so_far(before: Mapping[str, Any], changes: Mapping[str, Any]) -> Values:
    """Return the edits that a typed share vaccinated, or a typed pace, stands for as well."""
    share, begun = changes.get("vaccinated"), vaccinated(before)
    if share == 0 and (begun or before["vaccine_due"]):
        return {"vaccine_days": 0.0}
    if share and not (before["rollout_time"] or changes.keys() & _ROLLOUTS):
        return {"rollout_days": USUAL_ROLLOUT}
    if "vaccine_pace" in changes and begun and not vaccine_restated(changes):
        return {"vaccinated": significant(begun, 4)}
    return {}


def kept_on_dates(before: Mapping[str, Any], changes: Mapping[str, Any]) -> Values:
    """Return the edits that keep dates where they were, despite these changes."""
    if not changes.keys() & {"start_date", "infectious_days"}:
        return {}
    after = {**before, **changes}
    moved = (_date(after["start_date"]) - _date(before["start_date"])).days
    planned = before["today_growth"] is not None and is_dated(before)
    kept: Values = {}
    if moved and before["vaccine_time"] is not None and not vaccine_restated(changes):
        kept = _vaccine_from(_date(after["start_date"]), before, planned)
    if before["calendar"] or planned:
        old, new = before["infectious_days"], after["infectious_days"]
        kept["phases"] = tuple(
            (*(significant(round(t * old - moved, 5) / new, 10) for t in times), strength)
            for *times, strength in before["phases"]
        )
    return kept


def _vaccine_from(today: datetime.date, before: Mapping[str, Any], planned: bool) -> Values:
    """Return the edits for a vaccine that was given as a wait, when day 0 moves to `today`."""
    if before["vaccine_date"] and before["vaccine_wait"] is None:  # It was typed as a date.
        return {}
    was, history = _date(before["start_date"]), before["vaccine_history"]
    wait = (before["vaccine_wait"] if before["vaccine_date"] else days_to_vaccine(before)) or 0

    def replays(day: datetime.date) -> bool:
        return bool(history) and 0 <= (day - _date(history)).days + wait < _ONE_EPIDEMIC

    corrected = (today.month, today.day) == (was.month, was.day)  # Only the year was wrong.
    if replays(today):
        date = history
    elif not planned or corrected or replays(was) or abs((today - was).days) > _ONE_EPIDEMIC:
        return dict.fromkeys(("vaccine_date", *_ASSUMED)) | {"vaccine_days": wait}
    else:
        date = before["vaccine_due"] or before["vaccine_date"]
        date = date or (was + datetime.timedelta(round(wait))).isoformat()
    due = date if _date(date) < today and not vaccinated(before) else None
    return {"vaccine_date": str(today) if due else date, "vaccine_wait": wait, "vaccine_due": due}


def with_vaccine_time(values: Values) -> Values:
    """Give a vaccine that has a date the time that goes with it, and one under way its date."""
    if values["vaccinated"]:
        first = _date(values["start_date"]) + datetime.timedelta(days_to_vaccine(values) or 0)
        values = values | {"vaccine_date": str(max(first, _date("1800-01-01")))}
    if not values["vaccine_date"]:
        return values
    period, most = values["infectious_days"], FIELDS["vaccine_time"].high
    time = significant(max(days_to_vaccine(values) or 0, 0) / period, 12)
    if time > most:
        raise ParameterError(
            f"vaccine_date can be at most {most * period / DAYS_A_YEAR:.1f} years after day 0, "
            f"which is {day_text(_date(values['start_date']))}; got "
            f"{day_text(_date(values['vaccine_date']))}.",
            "vaccine_date",
        )
    return values | {"vaccine_time": time}
