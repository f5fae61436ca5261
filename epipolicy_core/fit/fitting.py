"""Today's state and the next four weeks, by filtering a series' mended level.

Today's state lets growth drift freely, so that steady growth is read in full. The forecast lets it
fade, as it has in real epidemics, which would read it about a quarter too low.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epipolicy_core.files.kinds import DAYS_COUNTED, LEVELS, Observed, of_cases
from epipolicy_core.files.naming import hints
from epipolicy_core.fit.reporting import LONGEST_GAP, Reports, reports
from epipolicy_core.fit.world import World
from solver.errors import ParameterError
from solver.filtering import MEMORY, Estimate, Model, estimate, forecast, state
from solver.result import Array

CONFIDENCE = 0.9
LONGEST_DELAY = 60
DAYS_AHEAD = 28

_SPREADS = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * np.array([[-1], [0], [1]])
_FEWEST_VALUES, _FEWEST_DAYS = 8, 14
_FEWEST_PEOPLE = 5  # Under this, chance decides whether the last values rise or fall.
_MOST_INFECTED = 0.95
_REINFECTION_DAYS = 180  # A shorter series that infects everyone has the wrong shares.
_UNKNOWN_IMMUNITY = 0.5
_ROUGH_SUM = 0.025  # The error in all infections from the series' start, and its delays' shape.
_POOR_FIT = 0.3
_MOST_INTENSIVE = 0.025  # The share of infections that need intensive care, in any preset.
# The forecast's drift, set so that ranges hold on real series. Counts also drift with testing.
_CENSUS_DRIFT, _EVENTS_DRIFT = 0.8, 2
_RECALLED_DAYS = 120  # The filter has forgotten anything earlier.
_FRESH_VALUES = (14, 10, 7)
_CLEARLY = 4  # In log likelihood. With less, a real lockdown would pass for a brief swing.
_TURNING, _TURNING_DAYS = 20, 5  # In a sharp turn, growth drifts so much more, and for so long.
_LONGEST_SERIES = 4000  # Days.

Range = tuple[float, float]
Days = NDArray[np.int64]  # Ordinal dates.


@dataclass(frozen=True)
class State:
    """The epidemic on one date. Ranges allow for noise and drift, not for wrong assumptions."""

    date: date
    i0: float
    immune0: float  # By infection.
    growth: float  # Of ln i, a day.
    stages: tuple[float, float, float]  # w1, w2 and b.
    i0_range: Range
    immune0_range: Range
    growth_range: Range


@dataclass(frozen=True)
class Fit:
    """Arrays have an entry for each of `dates`, which run day by day to today."""

    state: State
    covariance: Array  # Of today's ln i, growth, ln w1, ln w2 and ln b.
    dates: tuple[date, ...]
    i: Array
    k: Array
    fitted: Array  # The series' level, in people or in people a day.
    fan: Array  # Its low, median and high (rows), from today to DAYS_AHEAD days on.
    ahead: Array  # The same for single values in the series' own units, from tomorrow.
    reports: Reports
    error: float  # Root mean square of ln(level / fitted).
    delay_days: float
    cautions: tuple[str, ...]


class Forecast(NamedTuple):
    """A level as it was forecast, beside the level then known and the one that followed."""

    made_on: date
    low: float
    median: float
    high: float
    no_change: float
    actual: float


class Score(NamedTuple):
    """Median misses of the logarithm, and the share of ranges that held."""

    miss: float
    no_change: float
    held: float


def fit(
    series: Observed,
    world: World,
    *,
    since: date | None = None,
    until: date | None = None,
    immune_before: float = 0,
    mend: bool = True,
) -> Fit:
    """Fit the values from `since` to `until`, with glitches mended unless `mend` is false.

    Later values are never looked at. Earlier ones count towards the share immune, on top of
    `immune_before`. Raises ParameterError if there is too little to go on.
    """
    if not 0 <= (delay := world.lag(series.kind)) <= LONGEST_DELAY and world.delay_days:
        message = f"The lag must be from 0 to {LONGEST_DELAY} days; got {delay:g}."
        raise ParameterError(message, "delay_days")
    if not 0 <= immune_before < _MOST_INFECTED:
        raise ParameterError(
            f"The share immune before the series must be from 0 to under {_MOST_INFECTED:.0%}; "
            f"got {100 * immune_before:g}%.",
            "immune_before",
        )
    if since and until and since >= until:
        raise ParameterError(f"The window starts on {since}, which is not before {until}.", "since")
    until = until or series.dates[-1]
    series = _between(series, until.toordinal() - _LONGEST_SERIES, until)
    seen, days = _window(series, world, since, until, mend)
    dates, cautions = tuple(map(date.fromordinal, days.tolist())), []
    if dates[-1] < until:
        cautions.append(f"The series has no value from {dates[-1]} to {until}, so it ends there.")
    cautions += [
        f"The series jumps on {day}. If that is a late report, a backlog or a new definition, the "
        "trend is misread: fit up to the date before, or say that the definition changed then."
        for day, kind in seen.glitches
        if kind == "jump" and day > dates[-DAYS_AHEAD:][0]
    ]

    model, size = world.model(series.kind), world.size(series.kind)
    found = _filtered(state, model, inputs := _inputs(world, seen, days))
    fitted = np.array([model.seen(x)[0] for x in found.x])
    error = float(np.sqrt(np.nanmean((inputs[0] - fitted) ** 2)))
    if error > _POOR_FIT:
        cautions.append("The fit is poor. Try a shorter window, or a series with larger counts.")

    i, g = np.exp(found.x[:, 0]) / size, found.x[:, 1]
    recovered = _recovered(series, world, seen, days, found) + immune_before
    if recovered[1] + i[-1] > _MOST_INFECTED:
        implied = f"By {dates[-1]} the series implies {recovered[1] + i[-1]:.2f} infections a head"
        if days[-1] - seen.first < _REINFECTION_DAYS or i[-1] > _MOST_INFECTED - _UNKNOWN_IMMUNITY:
            raise ParameterError(
                f"{implied}. Check the population, the kind of series and its share of infections.",
                "population",
            )
        recovered = np.full(3, i.sum() / world.infectious_days + immune_before)
        counted = f"Only infections from {dates[0]} count as immunity"
        if recovered[1] + i[-1] > _MOST_INFECTED:
            recovered[:], counted = _UNKNOWN_IMMUNITY, "Half of people are assumed to be immune"
        recovered *= [0.5, 1, 1.5]
        cautions.append(
            f"{implied}: either there were reinfections, or the population or the series' share of "
            f"infections is wrong. {counted}. To set that yourself, fit from a recent date and "
            "give the share immune before it."
        )
    of_wards = hints(series.label) & {"hospital", "icu"} == {"hospital"}
    if of_wards and series.kind == "occupancy" and world.bed_share < _MOST_INTENSIVE:
        cautions.append(
            "The series seems to count all hospital patients, but the share who need a bed is for "
            "intensive care. Use intensive care patients, or type that share and the free beds "
            "for all wards."
        )
    later = np.cumsum(i[::-1])[::-1] - i
    s = 1 - i - np.maximum(recovered[1] - later / world.infectious_days, 0)
    ln_i, growth = (found.x[-1, :2] + _SPREADS * np.sqrt(np.diag(found.P)[:2])).T
    w1, w2, b = (np.exp(found.x[-1, 2:5]) / size).tolist()
    ranges = [np.minimum(np.exp(ln_i) / size, 1), np.minimum(recovered, 1)]
    ranges.append(np.maximum(growth, -1 / world.infectious_days))
    best = [float(each[1]) for each in ranges]
    ends = [(float(each[0]), float(each[2])) for each in ranges]
    mean, spread = _forecast(series.kind, world, seen, days)
    return Fit(
        state=State(dates[-1], best[0], best[1], best[2], (w1, w2, b), ends[0], ends[1], ends[2]),
        covariance=found.P[:5, :5],
        dates=dates,
        i=i,
        k=np.maximum(1 + g * world.infectious_days, 0) / np.maximum(s, 1 - _MOST_INFECTED),
        fitted=np.exp(fitted),
        fan=_band(mean, spread),
        ahead=_ahead(series, world, seen, days[-1], np.exp(fitted), mean, spread),
        reports=seen,
        error=error,
        delay_days=delay,
        cautions=(*cautions,),
    )


def back_test(
    series: Observed, world: World, today: date, weeks: int, mend: bool = True, fewest: float = 0
) -> dict[int, list[Forecast]]:
    """Forecast 14 and 28 days on from each of so many weeks before today, latest first.

    Each forecast sees only the values up to its own date, and needs a level of `fewest` people.
    It is scored against the level as reported, except that a census of zero is no report.
    """
    tests: dict[int, list[Forecast]] = {14: [], DAYS_AHEAD: []}
    start = today.toordinal() - 7 * (weeks + 2) - _RECALLED_DAYS
    series = _between(series, start, today)
    truth = reports(series, world.people(series), mend=False)
    closed = (truth.reported == 0) & (series.kind in LEVELS)
    known = np.flatnonzero(~np.isnan(truth.level) & ~closed)
    # The level of events is known only to the middle of the last week.
    last = truth.first + known[-1] if len(known) else truth.first
    for day in range(last - 14, max(last - 7 * (weeks + 2), truth.first), -7):
        made_on = date.fromordinal(day)
        then = _between(series, day - _RECALLED_DAYS, made_on)
        try:
            seen, days = _window(then, world, None, made_on, mend)
        except ParameterError:
            continue
        latest = seen.level[~np.isnan(seen.level)][-1]
        if days[-1] == day and latest >= fewest:
            fan = _band(*_forecast(series.kind, world, seen, days))
            for ahead, found in tests.items():
                if (at := day + ahead - truth.first) in known:
                    low, median, high = fan[:, ahead].tolist()
                    found.append(Forecast(made_on, low, median, high, latest, truth.level[at]))
    return tests


def score(forecasts: list[Forecast]) -> Score:
    low, median, high, no_change, actual = np.log([each[1:] for each in forecasts]).T
    misses = np.median(np.abs([median - actual, no_change - actual]), axis=1).tolist()
    return Score(misses[0], misses[1], float(np.mean((low <= actual) & (actual <= high))))


def _between(series: Observed, after: int, until: date) -> Observed:
    ends = (date.fromordinal(max(after, 1)), until)
    rows = slice(*(bisect_right(series.dates, end) for end in ends))
    daily = series.turns_daily or bool((np.diff(series.days) < 7).any())
    return replace(series, dates=series.dates[rows], values=series.values[rows], turns_daily=daily)


def _window(
    series: Observed, world: World, since: date | None, until: date, mend: bool
) -> tuple[Reports, Days]:
    """Return the mended series and the ordinal dates to filter, or say why there is too little."""

    def require(enough: object, why: str) -> None:
        if not enough:
            raise ParameterError(f"There is too little data to fit up to {until}: {why}.", "until")

    rows = zip(series.dates, series.values, strict=True)
    used = [day.toordinal() for day, value in rows if value > 0 and day >= (since or day)]
    span = used[-1] - used[0] if used else 0
    require(
        len(used) >= _FEWEST_VALUES and span >= _FEWEST_DAYS,
        f"it takes {_FEWEST_VALUES} values above zero over {_FEWEST_DAYS} days, and there are "
        f"{len(used)} over {span}",
    )
    require(
        np.median(np.diff(series.days[-9:])) <= LONGEST_GAP,
        f"values over {LONGEST_GAP} days apart cannot show where an epidemic stands on one day",
    )
    seen = reports(series, world.people(series), mend)
    days = seen.first + np.arange(len(seen.level))
    people = seen.level * (1 if series.kind in LEVELS else 7)
    known = ~np.isnan(people) & (days >= (since or date.min).toordinal())
    require(known.sum() > 1, "too few of its values can be used")
    require(
        people[known & (days > days[known][-1] - 7)].mean() >= _FEWEST_PEOPLE,
        f"the last week's values stand for under {_FEWEST_PEOPLE} people, so chance decides "
        "their trend",
    )
    # Stray first cases are chance, not a trend, and no trend outlasts a long silence.
    resumed = days[known][1:][np.diff(days[known]) > DAYS_AHEAD].max(initial=0)
    first = int(days[known & (people >= _FEWEST_PEOPLE) & (days >= resumed)][0])
    require((days[known] >= first).sum() > 2, f"its trend starts only on {date.fromordinal(first)}")
    last = days[~np.isnan(seen.mended)][-1]
    today = until.toordinal() if until.toordinal() - last <= LONGEST_GAP else last
    return seen, np.arange(first, today + 1)


def _inputs(world: World, seen: Reports, days: Days) -> list[Array]:
    """Return what the filter takes on these days, which may run past the series."""
    both = np.pad([seen.level, seen.variance], ((0, 0), (0, LONGEST_GAP)), constant_values=np.nan)
    level, variance = both[:, days - seen.first]
    return [np.log(level), variance, world.severity(days), world.effects(days)]


def _filtered(run: Callable[..., Estimate], model: Model, inputs: list[Array]) -> Estimate:
    """Filter the series. After a sharp turn in beds, take whichever reading is likeliest.

    The filter would overshoot such a turn, and swing about for weeks. So growth may swing briefly,
    or the beds may start afresh at their last values.
    """
    found, known = run(model, *inputs), np.flatnonzero(~np.isnan(inputs[0]))
    if model.own:
        return found
    turning = estimate(replace(model, drift=_TURNING * model.drift, memory=_TURNING_DAYS), *inputs)
    if (found.surprise - turning.surprise)[known[-_FRESH_VALUES[0] :]].sum() > _CLEARLY:
        found = turning
    readings = [(0.0, found)]
    for fresh in (known[-n] for n in _FRESH_VALUES if n + 2 <= len(known)):
        late = run(model, *(each[fresh:] for each in inputs))
        spliced = late._replace(x=np.vstack([found.x[:fresh], late.x]))
        readings.append(((late.surprise - found.surprise[fresh:]).sum(), spliced))
    return min(readings, key=lambda each: each[0])[1]


def _forecast(kind: str, world: World, seen: Reports, days: Days) -> tuple[Array, Array]:
    """Return the mean and variance of ln level, from today on."""
    drift = _CENSUS_DRIFT if kind in LEVELS else _EVENTS_DRIFT
    model = replace(world.model(kind), memory=MEMORY, drift=drift)
    y, variance, *_ = inputs = _inputs(world, seen, days)
    known = np.flatnonzero(~np.isnan(y))
    recent = slice(min(known[known >= known[-1] - _RECALLED_DAYS][0], known[-2]), None)
    start = _filtered(estimate, model, [each[recent] for each in inputs])
    mean, spread = forecast(model, start, world.severity(days[-1] + np.arange(DAYS_AHEAD + 1)))
    averaged = 7 if kind not in LEVELS and known[-1] - known[-2] == 1 else 1
    return mean, spread + variance[known[-1]] / averaged


def _band(mean: Array, variance: Array) -> Array:
    return np.asarray(np.exp(mean + _SPREADS * np.sqrt(variance)))


def _ahead(
    series: Observed, world: World, seen: Reports, today: int, past: Array, mean: Array, var: Array
) -> Array:
    """Restate the forecast as the values that the series itself would show."""
    kind = of_cases(series.kind)
    if kind == "daily":
        var = var + seen.scatter + np.exp(-np.maximum(mean, 0))
    band = _band(mean, var)[:, 1:]
    if kind == "cumulative":
        last = int(np.flatnonzero(~np.isnan(seen.mended))[-1]) + seen.first
        total = series.values[bisect_right(series.dates, date.fromordinal(last)) - 1]
        total = total or max(series.values)  # A total of zero is no report.
        since = past[len(past) - (today - last) :].sum()
        band = total * world.people(series) + since + np.cumsum(band, axis=1)
    elif (n := math.ceil(DAYS_COUNTED.get(kind, 1))) > 1:
        known = np.tile(np.pad(past, (n, 0), "edge")[1 - n :], (3, 1))
        band = np.array([np.convolve(row, np.ones(n), "valid") for row in np.hstack([known, band])])
    return band / world.people(series)


def _recovered(series: Observed, world: World, seen: Reports, days: Days, found: Estimate) -> Array:
    """Return the low, best and high share recovered: all whom the series has shown or will show."""
    model, kind = world.model(series.kind), series.kind
    lags = np.array(model.own or model.hospital)
    every, known = np.arange(seen.first, days[-1] + 1), np.flatnonzero(~np.isnan(seen.level))
    shown = np.interp(every - seen.first, known, seen.level[known])
    unseen = min(len(every) - 1 - known[-1], len(days))
    latest = found.x[len(days) - unseen :]
    shown[len(every) - unseen :] = [math.exp(model.seen(x)[0]) for x in latest]
    shown[-1] /= 2
    if of_cases(kind) == "cumulative":
        shown[0] = series.values[0] * world.people(series)
    else:  # A count covers days before its own date; a census gets the trapezoid's half.
        shown[0] *= DAYS_COUNTED.get(of_cases(kind), 0.5)
    v = world.severity(every - lags.sum()) if model.severe else np.ones(len(every))
    to_come = np.zeros(len(found.P))
    to_come[-len(lags) :] = lags * np.exp(found.x[-1, -len(lags) :]) / v[-1]
    total = (shown / v).sum() + to_come.sum() - model.lead * math.exp(found.x[-1, 0])
    unsure = to_come @ found.P @ to_come + (shown / v) ** 2 @ np.full(len(v), seen.scatter)
    unsure += (_ROUGH_SUM * total) ** 2
    each = world.size(kind) * world.infectious_days
    return np.asarray(np.maximum(total + _SPREADS[:, 0] * math.sqrt(unsure), 0) / each)
