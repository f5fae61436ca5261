"""The observed series that a document carries, and how it sits against the model."""

import datetime
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from epipolicy_core.files import kinds
from epipolicy_core.files.kinds import DAYS_COUNTED, KINDS, LEVELS, SCALES, Observed, of_cases
from epipolicy_core.files.numbers import printable
from epipolicy_core.fit import World
from epipolicy_core.fit.reporting import reports
from epipolicy_core.fit.world import ADMISSION_DAYS
from epipolicy_core.state.document import Document
from epipolicy_core.state.observed_settings import MOST_OBSERVED, OBSERVED
from epipolicy_core.state.units import counted, day_text, plural
from solver.result import Array, Result

WHOLE_SERIES: dict[str, Any] = {"observed_from": None, "observed_until": None}
NO_OBSERVATIONS: dict[str, Any] = {setting.name: setting.opening for setting in OBSERVED}

mended = lru_cache(maxsize=8)(reports)  # Every drawing asks again.


class Points(NamedTuple):
    """Observations on their own dates. Those from before day 0 have a negative `t`."""

    t: Array
    share: Array  # On the scale of i.
    dates: list[datetime.date]
    values: Array  # As the file gave them.
    plot: str  # What `share` stands for: "beds", or with no hospital to pass cases through, "i".


def as_settings(observed: Observed) -> dict[str, Any]:
    """Return the edit that puts a series into a document, which takes its latest values."""
    rows = [*zip(observed.dates, observed.values, strict=True)][-MOST_OBSERVED:]
    first = rows[0][0]
    return {
        "observed": [((day - first).days, value) for day, value in rows],
        "observed_date": first.isoformat(),
        "observed_label": printable(observed.label)[:120],
        "observed_kind": observed.kind,
        "observed_scale": observed.scale,
        "observed_omits_zeros": observed.omits_zeros,
        "observed_step": observed.step and observed.step.isoformat(),
    }


def observed_series(document: Document) -> Observed | None:
    """Return the document's series as its file gave it, or None if it has none."""
    first = datetime.date.fromisoformat(document["observed_date"] or document["start_date"])
    by_date = {first + datetime.timedelta(day): value for day, value in document["observed"]}
    if len(by_date) < 2:
        return None
    dates, values = zip(*sorted(by_date.items()), strict=True)
    kind, scale = document["observed_kind"], document["observed_scale"]
    omits = document["observed_omits_zeros"] and of_cases(kind) == "daily"
    step = document["observed_step"] and datetime.date.fromisoformat(document["observed_step"])
    label = document["observed_label"]
    return Observed(label, kind, scale, dates, values, omits_zeros=omits, step=step)


def world_of(document: Document) -> World:
    admission = document["admission_days"]
    return World(
        population=document["population"],
        infectious_days=document["infectious_days"],
        bed_share=document["bed_share"],
        stay_days=document["stay_days"],
        admission_days=ADMISSION_DAYS if admission is None else admission,
        reported_share=document["observed_share"],
        fatality=document["fatality"],
        delay_days=document["observed_delay"],
    )


def points_of(document: Document, series: Observed) -> Points:
    """Return a point for each value, with a share of NaN for one that was set aside."""
    world, kind = world_of(document), series.kind
    seen = mended(series, world.people(series), document["observed_mend"])
    share, plot = np.maximum(seen.mended, 0) / world.size(kind), "beds"
    of_beds = kinds.is_severe(kind)
    if not (document.hospital and document.hospital.stay):
        share = share if kind in LEVELS else world.still_infected(share)
        plot = "beds" if of_beds else "i"
    elif not of_beds:
        share = world.beds_after(kind, share)
    days = series.days
    t = (days - document.units.date(0).toordinal()) / world.infectious_days
    return Points(t, share[days - seen.first], [*series.dates], np.array(series.values), plot)


def observed_points(document: Document) -> Points | None:
    """Return the points of the document's series that were not set aside."""
    if (series := observed_series(document)) is None:
        return None
    t, share, dates, values, plot = points_of(document, series)
    kept = np.flatnonzero(~np.isnan(share))
    if not len(kept):
        return None
    return Points(t[kept], share[kept], [dates[row] for row in kept], values[kept], plot)


def as_observed(document: Document, result: Result, t: Array) -> Array:
    """Return what the document's kind of series would show at times `t`."""
    world, kind, path = world_of(document), document["observed_kind"], result.with_aftermath()
    day, events = 1 / world.infectious_days, of_cases(kind)
    times, values, lag = path["t"], path["i"], world.lag(kind) * day
    if world.delay_days is None and kinds.is_severe(kind):
        times, values, lag = result.occupancy.t, result.occupancy.b, 0
    elif kind not in LEVELS:
        values = path["k"] * path["s"] * values
        values[len(result.t) :] = 0  # After the paper's vaccine, nobody is infected.

    def at(moments: Array) -> Array:
        """These all grow and fade exponentially, so they are straightest as logarithms."""
        logs = np.log(np.maximum(values, 1e-300))
        return np.exp(np.interp(moments - lag, times, logs, left=np.nan, right=logs[-1]))

    if kind in LEVELS:
        shares = at(t)
    elif events == "cumulative":
        days = np.arange(max(t.max(), 0) / day + 2)
        totals = np.cumsum(np.nan_to_num(at((days - 0.5) * day)))
        shares = np.interp(t / day, days, totals, left=np.nan)
    else:
        shares = at(t[:, None] - day * np.arange(0.5, DAYS_COUNTED[events])).sum(axis=1)
    unit = (SCALES[document["observed_scale"]] or world.population) / world.population
    return shares * world.size(kind) * unit


def remarks(document: Document, today: datetime.date | None = None) -> list[str]:
    """Return an outline of the observed series, then any cautions. None looks past today."""
    series, points, units = observed_series(document), observed_points(document), document.units
    if series is None:
        return []
    label = series.label or "Observed"
    span = f"from {day_text(series.dates[0])} to {day_text(series.dates[-1])}"
    sentences = [f"{label} ({KINDS[series.kind].lower()}) has {len(series.dates):,} values {span}."]
    if points is None:
        return sentences
    if today is None and document["today_growth"] is not None:
        today = units.date(0)
    today = today or datetime.date.fromisoformat(document["observed_until"] or "9999-01-01")
    shares, capacity = points.share[[day <= today for day in points.dates]], document["i_hc"]
    if shares.max(initial=0) > 1:
        sentences.append(
            "It implies that more than everyone was infected at once: check the population and "
            "the kind of series."
        )
    if over := int((shares > capacity * (1 + 1e-9)).sum()):
        beds, free = series.kind == "occupancy", counted(units.beds(capacity), "free bed")
        what = "Observed occupancy" if beds else "The need for beds that the series implies"
        sentences.append(
            f"{what} was above this scenario's capacity of {free} "
            f"on {plural(over, 'date')} up to {day_text(min(today, series.dates[-1]))}, "
            f"and reached {units.beds_text(shares.max())}."
        )
    return sentences
