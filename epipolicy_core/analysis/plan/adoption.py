"""A plan that was adopted: what has happened since, and what its rule calls for now."""

import datetime
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from epipolicy_core.analysis.plan.assumptions import Assumptions, in_force
from epipolicy_core.state import fitted, observations, reviews, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.reviews import Count, Review
from solver import ParameterError
from solver.hospital import crowded
from solver.result import Array
from solver.rule import FORTNIGHT, WEEK, Plan, distinct


class Standing(NamedTuple):
    """Where an adopted plan stands today. Its counts' days are from the adoption."""

    since: int  # Days.
    cut: float  # What it calls for now.
    reviews: list[Review]
    counts: list[Count]
    today: Count
    expected: list[float] | None  # Today's patients at the quantiles FAN, as it had them.
    deaths: float  # Since the adoption, as the patients imply.


def current(document: Document) -> Document:
    """The scenario as every plan starts from it: its counts kept, and from its series' fit."""
    document = recorded(document)
    if document["observed"] and not document["today_typed"] and not fitted.fit_in_use(document):
        with suppress(ParameterError):  # The warnings say that the series plays no part.
            return fitted.keeping_deaths(fitted.from_fit(document))
    return document


def applies(document: Document) -> bool:
    """Whether a plan was adopted for this place and disease, on this day or before."""
    if not document["adopted_on"] or reviews.is_elsewhere(document.values):
        return False
    since = reviews.days_since(document.values)
    return since == 0 or (since > 0 and today.is_set(document))


def todays_count(document: Document) -> Count:
    """Today's patients: as typed or in the series, or else as the model estimates them."""
    values = document.values
    day, stated = reviews.days_since(values), reviews.todays_count(values)
    seen = _Series.of(document, document.units.date(0)).on(day)
    if stated and (stated.typed or not seen):
        return stated
    beds, growth = document.units.beds(today.beds(document)), document["today_growth"] or 0
    return seen or Count.of(day, beds, growth, typed=not reviews.awaits_count(values), exact=False)


def recorded(document: Document) -> Document:
    """Keep the counts of the reviews that are due, so that a newer file cannot change them."""
    values = document.values
    if not document["adopted_on"] or reviews.is_elsewhere(values):
        return document
    kept, date = reviews.kept_counts(values), document.units.date(0)
    if (series := observations.observed_series(document)) and not document["today_typed"]:
        date = datetime.date.fromisoformat(document["observed_until"] or str(series.dates[-1]))
    seen, plan = _Series.of(document, date), reviews.adopted_plan(values)
    due = range(plan.review, reviews.days_since(values, date) + 1, FORTNIGHT) if plan.aim else ()
    settled = max((each.day for each in kept if each.typed), default=-math.inf)
    wanted = {day - back for day in due for back in (WEEK, 0) if day - back > settled}
    new = [seen.on(day) for day in sorted(wanted - {each.day for each in kept})]
    if date == document.units.date(0) and applies(document):
        now = todays_count(document)
        if now.typed and all(each.day <= now.day for each in kept):
            kept, new = [each for each in kept if each.day < now.day], [*new, now]
    rows = tuple(sorted({each.day: each for each in (*kept, *new) if each}.values()))
    return document if rows == values["adopted_counts"] else document.edit(adopted_counts=rows)


class _Series(NamedTuple):
    """The patients that a document's series shows or implies, on days from the adoption."""

    days: Array
    beds: Array
    counted: bool

    @classmethod
    def of(cls, document: Document, until: datetime.date) -> "_Series":
        if not (points := observations.observed_points(document)):
            return cls(np.zeros(0), np.zeros(0), False)
        days = np.array([reviews.days_since(document.values, day) for day in points.dates])
        known = days <= reviews.days_since(document.values, until)
        beds = document.units.beds(points.share[known])
        return cls(days[known], beds, document["observed_kind"] == "occupancy")

    def on(self, day: int) -> Count | None:
        if not (len(self.days) and self.days[0] <= day <= self.days[-1]):
            return None
        before, now = np.interp([day - FORTNIGHT, day], self.days, self.beds)
        growth, exact = math.log((now + 1) / (before + 1)) / FORTNIGHT, day in self.days
        return Count.of(day, now, growth, typed=False, exact=exact and self.counted)


def standing(document: Document) -> Standing | None:
    """None unless the plan `applies`. The document must be `current`."""
    if not applies(document):
        return None
    values, ladder = document.values, reviews.cuts(document.values)
    plan, since = reviews.adopted_plan(values), reviews.days_since(values)
    held = [*reviews.held(values, since)]
    review = held[-1] if held else None
    decided = review.counted.day if review else max(day for day, _ in plan.steps if day <= since)
    cut = ladder[review.called] if review else Plan(plan.steps).cut_on(since)
    real = in_force(document)
    if plan.aim and since and real.since and reviews.days_since(values, real.since) >= decided:
        cut = max(cut, ladder[real.level])  # Stricter measures since then stand until a review.
    now = todays_count(document)
    known = sorted({each.day: each for each in (*reviews.counts(values), now)}.values())
    known = [each for each in known if each.day <= since]
    fan = np.array(document["adopted_fan"]).reshape(-1, 6).T
    expected = None
    if fan.size and since <= fan[0, -1] and not reviews.awaits_count(values):
        logs = np.log(fan[1:] + 1)
        expected = [math.expm1(np.interp(since, fan[0], row)) for row in logs]
    return Standing(since, cut, held, known, now, expected, _deaths(document, known, since))


def _deaths(document: Document, known: list[Count], since: int) -> float:
    """The deaths that the patients imply, as the futures count them."""
    seen = _Series.of(document, document.units.date(0))
    beds = dict(zip(seen.days.tolist(), seen.beds.tolist(), strict=True))
    b = reviews.daily(beds | {each.day: each.patients for each in known}, since)
    b, day = b / document.units.beds(1.0), 1 / document["infectious_days"]
    return document.stakes.deaths_among(day * b.sum(), day * crowded(b, document.parameters).sum())


def remaining(assumed: Assumptions, now: Standing) -> Plan:
    """What is left of the plan, from the cut that it calls for. Its end follows the vaccine's."""
    whole = assumed.kept(reviews.adopted_plan(assumed.document.values), now.since)
    rest = whole.after(now.since)
    if whole.aim and not rest.aim:  # Vaccination is done.
        return rest
    return rest._replace(steps=distinct([*rest.steps, (0, now.cut)]))


def adopted(document: Document, name: str, plan: Plan, fan: Array, deaths: float) -> Document:
    """`fan` has rows of a day and the patients that are expected then."""
    ladder = reviews.cuts(document.values)
    rows = np.unique(np.minimum(np.geomspace(8, 8 + len(fan), 40).round() - 8, len(fan) - 1))
    kept = document.edit(**reviews.NOT_ADOPTED).edit(
        adopted_on=document.units.date(0).isoformat(),
        adopted_as=name,
        adopted_for=document["preset"],
        adopted_region=document["observed_region"],
        adopted_people=document["population"],
        adopted_from=ladder[in_force(document).level],
        adopted_fan=fan[rows.astype(int)].round().tolist(),
        adopted_deaths=deaths,
        **{f"adopted_{part}": value for part, value in plan._asdict().items()},
    )
    return kept.edit(adopted_counts=[todays_count(kept)])
