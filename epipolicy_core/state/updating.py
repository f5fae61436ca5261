"""What an edit of today's date or figures carries with it, above all in a weekly update."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from epipolicy_core.state import calendar, reviews
from epipolicy_core.state.units import Units, significant
from solver.rule import WEEK

Values = Mapping[str, Any]

_COUNTS = {"patients", "first_infected", "i0"}
_TYPED = ("patients", "first_infected", "today_growth")
_LONGEST_UPDATE = 90  # Days. A typed pace says nothing of dates further off.
_MOST_IMMUNE = 0.9
_date = datetime.date.fromisoformat


def following(before: Values, changes: Values) -> dict[str, Any]:
    """Return `changes`, with the edits that keep what was said of each date on that date."""
    kept: dict[str, Any] = {}
    if changes.keys() & {"ill_late", "observed", "observed_until"}:
        kept["today_typed"] = False
    elif before["observed"] and (
        any(changes.get(name) is not None for name in _TYPED)
        or (before["ill_late"] is not None and changes.keys() & {"i0", "immune0"})
    ):
        kept["today_typed"] = True
    date = changes.get("today_date") or changes.get("start_date", before["start_date"])
    after = {**before, **kept, **changes, "start_date": date}
    if "variant_share" in changes:
        kept["variant_date"] = _last_of_series(after) or changes.get("today_date")
    if before["today_growth"] is None or not calendar.is_dated(before):
        return kept | dict(changes)
    days = (_date(date) - _date(before["start_date"])).days
    if days > 0:
        kept["plan_pick"] = ""  # An update leads with what the rule calls for.
        if before["variant_share"] and not before["variant_date"]:
            kept.setdefault("variant_date", before["start_date"])
    if abs(days) >= WEEK:
        kept["deaths_typed"] = None
    if before["adopted_on"] and not reviews.is_elsewhere(before):
        kept |= carried(before, days)
        if max(date, _last_of_series(after) or "") > before["start_date"]:
            kept["adopted_held"] = reviews.closed(before)
        if "today_growth" in changes:
            kept["adopted_own_trend"] = True
        if not _last_of_series(after) and (days or "patients" in changes):
            kept |= _typed_update(before, after, changes)
    return kept | dict(changes)


def carried(values: Values, days: int) -> dict[str, Any]:
    """Return the edits for so many days on: last week's deaths lapse, and vaccination goes on."""
    edits: dict[str, Any] = {"deaths_typed": None} if days else {}
    if (share := values["vaccinated"]) and 0 < abs(days) <= _LONGEST_UPDATE:
        later = share + (calendar.vaccine_pace(values) or 0) * days / WEEK
        edits["vaccinated"] = min(max(later, 0), max(share, calendar.uptake(values)))
    return edits


def _last_of_series(values: Values) -> str | None:
    """Today's date, if a series gives it. The plan may not have started from its fit yet."""
    if values["observed"] and values["observed_date"] and not values["today_typed"]:
        last = datetime.timedelta(max(day for day, _ in values["observed"]))
        return values["observed_until"] or (_date(values["observed_date"]) + last).isoformat()
    return None


def _typed_update(before: Values, after: Values, changes: Values) -> dict[str, Any]:
    """A count brings the trend and the immunity that it implies, in any order of typing."""
    day, edits = reviews.days_since(after), dict[str, Any]()
    if day > reviews.days_since(before):
        edits = _left_behind(before, changes)
    elif reviews.awaits_count(after):  # A mistyped date is being taken back.
        edits["patients"] = dict(row[:2] for row in after["adopted_counts"]).get(day)
    after = {**after, **edits}
    if not after["adopted_own_trend"] and (growth := reviews.trend(after)) is not None:
        edits["today_growth"] = growth
    bed_days = [_bed_days(each) for each in (before, after)]
    more = (bed_days[1] - bed_days[0]) / Units.of(after).beds(after["infectious_days"])
    immune = max(before["immune0"] + more, 0)
    return edits | {"immune0": significant(min(immune, max(before["immune0"], _MOST_IMMUNE)), 6)}


def _left_behind(before: Values, changes: Values) -> dict[str, Any]:
    """Keep the old day's count, and empty its box for the new one.

    A figure that was typed after that count had been kept is the new day's already.
    """
    count, known = reviews.todays_count(before), reviews.kept_counts(before)
    new_count = new_trend = False
    if count and count.typed:
        if all(each.day < count.day for each in known):
            known.append(count)
        if known[-1].day == count.day and known[-1].typed:
            new_count = count.patients != known[-1].patients
            new_trend = count.growth != known[-1].growth
    own = "today_growth" in changes or (before["adopted_own_trend"] and (new_trend or not count))
    edits = {"adopted_counts": tuple(known), "adopted_own_trend": own}
    if new_count or changes.keys() & _COUNTS:
        return edits
    return edits | {"patients": None, "today_counted": "beds"}


def _bed_days(values: Values) -> float:
    """The days that patients have spent in beds, from the adoption to the last count."""
    known = [each for each in reviews.counts(values) if each.day <= reviews.days_since(values)]
    if not known:
        return 0.0
    days, patients = np.array(known).T[:2]
    return float(np.expm1(np.interp(np.arange(0.5, days[-1]), days, np.log1p(patients))).sum())
