"""The fit of a document's series, and starting the document from it."""

import contextlib
import datetime
import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from epipolicy_core.files.kinds import Observed
from epipolicy_core.fit import Fit, World, back_test, fit
from epipolicy_core.fit.fitting import DAYS_AHEAD, Forecast
from epipolicy_core.state import calendar, levels, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import observed_series, world_of
from epipolicy_core.state.units import count, counted, significant
from solver import ParameterError
from solver.hospital import Hospital
from solver.parameters import FIELDS
from solver.result import Array

WEEKS_TESTED = 26

_fit = lru_cache(maxsize=32)(fit)  # Every drawing asks again, and a fit takes a tenth of a second.
_back_test = lru_cache(maxsize=32)(back_test)
_date = datetime.date.fromisoformat


def fitted(document: Document) -> Fit:
    """Fit the document's series in its window, or raise ParameterError saying why not."""
    day = document["observed_until"] and _date(document["observed_until"])
    return _fit_until(document, world_on(document, day or _series(document).dates[-1]), day)


def _series(document: Document) -> Observed:
    if (series := observed_series(document)) is None:
        raise ParameterError("There is no series to fit: upload one.", "observed")
    return series


def _fit_until(document: Document, world: World, until: datetime.date | None) -> Fit:
    return _fit(
        _series(document),
        world,
        since=document["observed_from"] and _date(document["observed_from"]),
        until=until,
        immune_before=document["observed_immune"],
        mend=document["observed_mend"],
    )


def back_tests(document: Document, found: Fit) -> dict[int, list[Forecast]]:
    series, day = observed_series(document), found.state.date
    return _back_test(series, world_on(document, day), day, WEEKS_TESTED, document["observed_mend"])


def world_on(document: Document, day: datetime.date) -> World:
    """The fit's `World` on this day: with its measures, and milder infections after doses."""

    def trend_on(date: datetime.date) -> levels.Trend | None:
        with contextlib.suppress(ParameterError):
            state = _fit_until(document, world_of(document), date).state
            return levels.Trend(state.growth, state.i0, 1 - state.immune0 - state.i0)
        return None

    changes = levels.changes(document.values, day, trend_on)
    world = replace(world_of(document), changes=tuple((d.toordinal(), by) for d, by in changes))
    first = _first_dose(document, day)
    if first is None or first > day.toordinal() + DAYS_AHEAD or not document["rollout_time"]:
        return world
    priority = Hospital(**{name: document[name] for name in ("priority_share", "priority_risk")})
    t = np.linspace(0, document["rollout_time"], 101)
    v = priority.severity(document.stated_parameters.replace(vaccine_time=0), t)
    knots = zip((first + document.units.days(t)).tolist(), v.tolist(), strict=True)
    return replace(world, severities=(*knots,))


def _first_dose(document: Document, day: datetime.date) -> float | None:
    """The ordinal date on which vaccination begins, as it would be in a plan from this day."""
    with contextlib.suppress(ParameterError):
        if document["vaccine_time"] is not None:
            days = calendar.days_to_vaccine(today.on_date(document, day).values)
            return day.toordinal() + (days or 0)
    return None


def activities(document: Document, found: Fit) -> Array:
    """Return k on each of the fit's dates, allowing for those whom a vaccine had protected."""
    if (first := _first_dose(document, found.state.date)) is None:
        return found.k
    days = np.array([day.toordinal() for day in found.dates]) - first
    done = np.clip(days / max(document["rollout_days"], 1e-9), 0, 1)
    return np.asarray(found.k / np.maximum(1 - document["vaccine_share"] * done, 0.01))


def fit_in_use(document: Document) -> Fit | None:
    """The fit, if day 0 still matches its state; otherwise None."""
    if not (today.is_set(document) and document["observed"]):
        return None
    try:
        found = fitted(document)
    except ParameterError:
        return None
    same = document["start_date"] == found.state.date.isoformat() and all(
        document[name] is not None
        and math.isclose(document[name], value, rel_tol=1e-3, abs_tol=1e-9)
        for name, value in _settings(document, found).items()
    )
    return found if same else None


def covariance(document: Document) -> Array | None:
    """The covariance, perhaps singular, of today's ln i, growth a day, ln w1, ln w2 and ln b."""
    found = fit_in_use(document)
    return found.covariance if found else None


def from_fit(document: Document) -> Document:
    """Make the fit's today day 0, and its state the start."""
    found, field, people = fitted(document), FIELDS["i0"], document.units.people
    if not field.low <= found.state.i0 <= field.high:
        raise ParameterError(
            f"With {count(people(1.0))} people and this disease, the model can start from "
            f"{count(max(people(field.low), 0.001))} to {count(people(field.high))} infected; "
            f"the fit gives {count(people(found.state.i0))}.",
            "i0",
        )
    edit = _settings(document, found)
    if document["observed_delay"] != 0:  # The plan takes the delay that the fit assumed.
        edit["admission_days"] = world_of(document).admission_days
    return today.on_date(document, found.state.date).edit(**edit)


def _settings(document: Document, found: Fit) -> dict[str, Any]:
    state = found.state
    beds = document.units.beds(np.array(state.stages))
    figures = {"i0": state.i0, "immune0": state.immune0, "today_growth": state.growth}
    figures |= dict(zip(("ill_early", "ill_late", "patients"), beds, strict=True))
    return {name: significant(value, 5) for name, value in figures.items()}


def with_today_of(before: Document, after: Document) -> Document:
    """Carry today over to another country or disease: fitted again, or with the same counts."""
    if today.is_dated(before):
        after = after.edit(start_date=before["start_date"])
    if not (today.is_set(before) or before["today_counted"]):
        return after
    if fit_in_use(before) and not before["today_typed"]:
        with contextlib.suppress(ParameterError):
            return from_fit(after).edit(deaths_typed=before["deaths_typed"])
    count_of = {"beds": "patients", "people": "first_infected", None: "i0"}[before["today_counted"]]
    count_of = "i0" if before[count_of] is None else count_of
    kept = (count_of, "immune0", "today_growth", "deaths_typed", "today_typed")
    figures = {name: before[name] for name in kept}
    if before["patients"] == 0:
        figures["patients"] = 0
    moved = after.restated(patients=None, today_counted=None).edit(**figures)
    return moved.restated(**{n: before[n] for n in ("today_counted", "adopted_own_trend")})


def with_deaths(document: Document, deaths: float) -> Document:
    """Set the share of infections that are seen, so that today implies last week's deaths.

    That is the share who need a bed or, for a start from a fit to cases, the share reported.
    """
    by_fit = fit_in_use(document) and not document["today_typed"]
    name = "observed_share" if by_fit and document["observed_kind"] != "occupancy" else "bed_share"
    if document["patients"] is None:
        document = document.edit(patients=document.units.beds(today.beds(document)))
    for _ in range(30):  # More than once only where the share also changes how full hospitals are.
        ratio = today.weekly_deaths(document) / deaths
        if abs(ratio - 1) < 1e-3:
            break
        if not ratio:
            raise ParameterError("With no patients, give the people infected instead.", "today")
        if document[name] * ratio > 1:
            raise ParameterError(
                f"As few as {counted(deaths, 'death')} a week would take fewer infections than "
                "were counted. Lower the share of infections that are fatal instead.",
                "fatality",
            )
        document = document.edit(**{name: significant(document[name] * ratio, 4)})
        document = from_fit(document) if by_fit else document
    return document.edit(deaths_typed=deaths)


def keeping_deaths(document: Document) -> Document:
    """Match any typed deaths again, where that can be done.

    `Document.edit` does not, since a sweep or a what-if must leave the disease as it is.
    """
    with contextlib.suppress(ParameterError):
        if document["deaths_typed"] is not None:
            return with_deaths(document, document["deaths_typed"])
    return document
