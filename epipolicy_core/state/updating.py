"""What an edit of today's date or figures carries with it, above all in a weekly update."""

import datetime
import math
from collections.abc import Mapping
from typing import Any

from epipolicy_core.state import calendar, reviews
from epipolicy_core.state.units import Units, significant
from solver.rule import FEWEST, WEEK

Values = Mapping[str, Any]

_COUNTS = {"patients", "first_infected", "i0"}
_TYPED = ("patients", "first_infected", "today_growth")
_LONGEST_UPDATE = 90  # Days. A typed pace says nothing of dates further off.
_MOST_IMMUNE = 0.9
_MOST_OFF = 0.1  # A series' count that is further from its fit may be a glitch.
_date = datetime.date.fromisoformat


def following(before: Values, changes: Values) -> dict[str, Any]:
    """Return `changes`, with the edits that keep what was said of each date on that date."""
    kept = _typed_or_fitted(before, changes)
    typing = changes.get("today_typed") or changes.keys() & {"patients", "first_infected"}
    if typing and before["ill_late"] is not None and "ill_late" not in changes:
        kept |= _as_typed(before)
        before = {**before, **kept}
        if "first_infected" in changes:
            del kept["patients"]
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
        by_series = _last_of_series(after)
        if max(date, by_series or "") > before["start_date"]:
            kept["adopted_held"] = reviews.closed(before)
        if "today_growth" in changes:
            kept["adopted_own_trend"] = True
        if not by_series and (days or "patients" in changes):
            kept |= _typed_update(before, after, changes)
    return kept | dict(changes)


def carried(values: Values, days: int) -> dict[str, Any]:
    """Return the edits for so many days on: last week's deaths lapse, and vaccination goes on."""
    edits: dict[str, Any] = {"deaths_typed": None} if days else {}
    if (share := values["vaccinated"]) and 0 < abs(days) <= _LONGEST_UPDATE:
        later = share + (calendar.vaccine_pace(values) or 0) * days / WEEK
        edits["vaccinated"] = min(max(later, 0), max(share, calendar.uptake(values)))
    return edits


def _typed_or_fitted(before: Values, changes: Values) -> dict[str, Any]:
    """Today comes from a series or from typed figures, whichever was given last."""
    if changes.keys() & {"ill_late", "observed", "observed_until"}:
        return {"today_typed": False}
    over_fit = before["ill_late"] is not None and changes.keys() & {"i0", "immune0"}
    typed = over_fit or any(changes.get(name) is not None for name in _TYPED)
    return {"today_typed": True} if before["observed"] and typed else {}


def _last_of_series(values: Values) -> str | None:
    """Today's date, if a series gives it. The plan may not have started from its fit yet."""
    if values["observed"] and values["observed_date"] and not values["today_typed"]:
        last = datetime.timedelta(max(day for day, _ in values["observed"]))
        return values["observed_until"] or (_date(values["observed_date"]) + last).isoformat()
    return None


def _as_typed(fitted: Values) -> dict[str, Any]:
    """A fit's state as someone would type it: with the patients' trend, and not the infections'."""
    patients, growth = fitted["patients"], reviews.patients_growth(fitted)
    census = (fitted["observed_kind"], fitted["observed_scale"]) == ("occupancy", "count")
    if census and fitted["observed_date"]:
        day = (_date(fitted["start_date"]) - _date(fitted["observed_date"])).days
        now, before = (dict(fitted["observed"]).get(day - back, 0) for back in (0, WEEK))
        if before >= FEWEST and math.isclose(now, patients, rel_tol=_MOST_OFF):
            patients, growth = now, math.log(now / before) / WEEK
    typed = {"patients": patients and round(patients), "ill_early": None, "ill_late": None}
    return typed | {"today_growth": reviews.possible(fitted, growth)}


def _typed_update(before: Values, after: Values, changes: Values) -> dict[str, Any]:
    """A count brings the trend and the immunity that it implies, in any order of typing."""
    edits: dict[str, Any] = {}
    if after["start_date"] != before["start_date"]:
        edits = _on_new_date(before, after)
        if changes.keys() & _COUNTS:
            edits = {name: edits[name] for name in edits.keys() - {"patients", "today_counted"}}
            after = {**after, "patients": changes.get("patients")}
        edits["adopted_own_trend"] |= "today_growth" in changes
    after = {**after, **edits}
    if not after["adopted_own_trend"] and (growth := reviews.trend(after)) is not None:
        edits["today_growth"] = growth
    bed_days = [_bed_days(each) for each in (before, after)]
    more = (bed_days[1] - bed_days[0]) / Units.of(after).beds(after["infectious_days"])
    immune = max(before["immune0"] + more, 0)
    return edits | {"immune0": significant(min(immune, max(before["immune0"], _MOST_IMMUNE)), 6)}


def _on_new_date(before: Values, after: Values) -> dict[str, Any]:
    """Keep the old day's count, and give the patients' box whatever is known of the new day.

    A figure that was typed after the old day's had been kept is meant for the new day. So is the
    last count if its date is corrected, which is to go back but stay after all the others.
    """
    count, known = reviews.todays_count(before), {c.day: c for c in reviews.kept_counts(before)}
    old, day = reviews.days_since(before), reviews.days_since(after)
    moves, own_trend = False, before["adopted_own_trend"] and not count
    if count and count.typed and old >= max(known, default=0):
        kept = known.setdefault(old, count)
        corrected = max(known.keys() - {old}, default=old) < day < old
        moves = corrected or (kept.typed and kept.patients != count.patients)
        retyped = corrected or (kept.typed and kept.growth != count.growth)
        own_trend = before["adopted_own_trend"] and retyped
        if corrected:
            del known[old]
    # Vaccination goes on from the last count, so that a mistyped date leaves no trace in it.
    last = max(known, default=0)
    was, now = (min(max(each, last), last + _LONGEST_UPDATE) for each in (old, day))
    edits = carried(before, now - was) | {"adopted_counts": tuple(sorted(known.values()))}
    edits["adopted_own_trend"] = own_trend
    if day in known and not moves:
        edits |= {"patients": known[day].patients, "today_growth": known[day].growth}
        edits["adopted_own_trend"] = reviews.trend({**after, **edits}) != known[day].growth
        if day == last:  # That update is open again.
            settled = max(known.keys() - {day}, default=0)
            edits["adopted_held"] = tuple(r for r in before["adopted_held"] if r[0] <= settled)
    return edits if moves or day in known else edits | {"patients": None, "today_counted": "beds"}


def _bed_days(values: Values) -> float:
    """The days that patients have spent in beds, from the adoption to the last count."""
    today = reviews.days_since(values)
    known = {each.day: each.patients for each in reviews.counts(values) if each.day <= today}
    return float(reviews.daily(known, max(known)).sum()) if known else 0.0
