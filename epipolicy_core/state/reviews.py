"""An adopted plan's record: the counts since its first day, and what each review called for.

Days count from the adoption. A count is kept once it is known, and what a review called for once
the next update begins, so nothing later changes either.
"""

import datetime
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from epipolicy_core.state.plan_settings import ADOPTION
from epipolicy_core.state.units import significant
from solver.result import Array
from solver.rule import FEWEST, FORTNIGHT, WEEK, Plan, distinct, move, nearest_level, pace

Values = Mapping[str, Any]

NOT_ADOPTED = {setting.name: setting.opening for setting in ADOPTION}
_SAME_PLACE = 0.1  # Populations further apart than this are different places'.
_SHORTEST_TREND = 3  # Days.
_STEADYING = 5  # Patients, added to both of two small counts.
_date = datetime.date.fromisoformat


class Count(NamedTuple):
    day: int
    patients: float
    growth: float  # A day.
    source: int

    @classmethod
    def of(cls, day: int, patients: float, growth: float, *, typed: bool, exact: bool) -> "Count":
        return cls(day, round(patients), significant(growth, 4), 2 * typed + (not exact))

    @property
    def typed(self) -> bool:
        return self.source >= 2

    @property
    def estimated(self) -> bool:
        return bool(self.source % 2)

    def on(self, day: int) -> "Count":
        """An estimate for another day, by this count's trend."""
        patients = self.patients * math.exp(min(self.growth * (day - self.day), 30))
        return Count.of(day, patients, self.growth, typed=False, exact=False)


class Review(NamedTuple):
    counted: Count
    week_before: Count
    pace: float
    was: int  # The level in force on its eve.
    called: int
    wanted: int  # The move, before the ladder's ends stop it.


def cuts(values: Values) -> tuple[float, ...]:
    return tuple(cut for _, cut in values["levels"])


def adopted_plan(values: Values) -> Plan:
    steps = distinct(values["adopted_steps"])
    return Plan(steps, values["adopted_aim"], values["adopted_review"], values["adopted_ends"])


def days_since(values: Values, today: datetime.date | None = None) -> int:
    return ((today or _date(values["start_date"])) - _date(values["adopted_on"])).days


def is_elsewhere(values: Values) -> bool:
    """Whether the plan was adopted for another disease, country or region than this."""
    regions = {values[name].casefold() for name in ("adopted_region", "observed_region")} - {""}
    people = values["adopted_people"] or values["population"]
    return bool(
        values["adopted_for"] != values["preset"]
        or len(regions) > 1
        or abs(math.log(people / values["population"])) > _SAME_PLACE
    )


def todays_count(values: Values) -> Count | None:
    """The patients that the scenario starts from, with their trend, if it counts them."""
    if values["patients"] is None or values["today_growth"] is None:
        return None
    day, typed = days_since(values), values["ill_late"] is None
    return Count.of(day, values["patients"], patients_growth(values), typed=typed, exact=typed)


def patients_growth(values: Values) -> float:
    """The patients' growth a day. A fit's `today_growth` is that of infections."""
    if values["ill_late"] is None or not values["patients"]:
        return float(values["today_growth"] or 0)
    return float(min((values["ill_late"] / values["patients"] - 1) / values["stay_days"], 1))


def possible(values: Values, growth: float) -> float:
    """This growth of patients, unless it is a quicker fall than the beds can make."""
    slowest = max(values[name] or 0 for name in ("admission_days", "stay_days", "infectious_days"))
    return significant(max(growth, -0.9 / slowest), 4)


def kept_counts(values: Values) -> list[Count]:
    return [Count(*row) for row in values["adopted_counts"]]


def awaits_count(values: Values) -> bool:
    """Whether today's date has moved on, and its patients have yet to be typed."""
    return values["patients"] is None and values["today_counted"] == "beds"


def trend_base(values: Values) -> Count | None:
    """The kept count that today's patients are set against: the nearest to a week before."""
    if values["patients"] is None:
        return None
    day = days_since(values)
    earlier = [each for each in kept_counts(values) if day - each.day >= _SHORTEST_TREND]
    return min(earlier, key=lambda each: abs(day - WEEK - each.day), default=None)


def trend(values: Values) -> float | None:
    """The growth a day from that count to today's. Few patients are taken to show less of it."""
    if (last := trend_base(values)) is None:
        return None
    extra = _STEADYING * (min(values["patients"], last.patients) < FEWEST)
    rise = math.log((values["patients"] + extra) / (last.patients + extra))
    return possible(values, rise / (days_since(values) - last.day))


def counts(values: Values) -> list[Count]:
    """Those that are kept, and today's, which can be corrected until a later one is kept."""
    kept, today = kept_counts(values), todays_count(values)
    if today is None or any(each.day > today.day for each in kept):
        return kept
    if not today.typed and any(each.day == today.day for each in kept):
        return kept
    return [*(each for each in kept if each.day != today.day), today]


def daily(patients: Mapping[int, float], until: int) -> Array:
    """The patients on each day before this one, growing at a steady rate between known days."""
    days, known = np.array(sorted(patients.items())).T
    return np.expm1(np.interp(np.arange(0.5, until), days, np.log1p(known)))


def count_on(known: list[Count], day: int) -> Count | None:
    """That day's count, or else an estimate from the first one after it.

    Its trend is last week's. Further back, the estimate leads to the count before.
    """
    later = min((each for each in known if each.day >= day), default=None)
    if later is None or later.day == day:
        return later
    earlier = max((each for each in known if each.day < day), default=None)
    start = later.on(later.day - WEEK)
    if earlier is None or day >= start.day:
        return later.on(day)
    rise = math.log((start.patients + 0.5) / (earlier.patients + 0.5))
    return start._replace(growth=rise / (start.day - earlier.day)).on(day)


def stated_level(values: Values, day: datetime.date) -> int | None:
    rows = [level for date, level in values["measures"] if date <= day.isoformat()]
    return rows[-1] if rows else None


def held(values: Values, until: int) -> Iterator[Review]:
    """Yield the reviews up to this day. Each moves from the level that was really in force."""
    plan, known, ladder = adopted_plan(values), counts(values), cuts(values)
    called = nearest_level(ladder, plan.steps[-1][1])
    past = {
        day: [nearest_level(ladder, cut) for cut in row] for day, *row in values["adopted_held"]
    }
    for day in range(plan.review, until + 1, FORTNIGHT) if plan.aim else ():
        now, before = count_on(known, day), count_on(known, day - WEEK)
        if now is None or before is None:
            return
        stated = stated_level(values, _date(values["adopted_on"]) + datetime.timedelta(day - 1))
        was = called if stated is None else stated
        quick = float(pace(now.patients, before.patients, math.exp(WEEK * now.growth)))
        wanted = int(move(now.patients, quick, plan.aim))
        was, called = past.get(day) or (was, min(max(was + wanted, 0), len(ladder) - 1))
        yield Review(now, before, quick, was, called, wanted)


def closed(values: Values) -> tuple[tuple[int, float, float], ...]:
    """`adopted_held`, with the reviews up to today."""
    ladder, rows = cuts(values), {row[0]: row for row in values["adopted_held"]}
    for review in held(values, days_since(values)):
        day = review.counted.day
        rows.setdefault(day, (day, ladder[review.was], ladder[review.called]))
    return tuple(sorted(rows.values()))


def as_followed(values: Values, today: datetime.date) -> list[tuple[datetime.date, float]]:
    """The cut from each date before today, had the plan and its reviews been followed."""
    if (
        not values["adopted_on"]
        or is_elsewhere(values)
        or (since := days_since(values, today)) <= 0
    ):
        return []
    plan, ladder = adopted_plan(values), cuts(values)
    rows = [(-400, values["adopted_from"])] * (values["adopted_from"] is not None)
    rows += [(day, min(max(cut, 0), ladder[-1])) for day, cut in plan.steps if day < since]
    rows += [(each.counted.day, ladder[each.called]) for each in held(values, since - 1)]
    return [(_date(values["adopted_on"]) + datetime.timedelta(day), cut) for day, cut in rows]
