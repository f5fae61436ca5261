"""From a series as it was reported to the level that it stands for, day by day.

A count covers the days since the last report. Glitches are told from real turns by their
abruptness: infections reach any series through delays, which bend it and never break it.
"""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from epipolicy_core.files.kinds import DAYS_COUNTED, LEVELS, SURELY_SOME, Observed, of_cases
from epipolicy_core.files.tables import Indices
from solver.result import Array

LONGEST_GAP = 14  # Days between values that can still be bridged.
# What was done about each kind of glitch.
GLITCHES = {
    "unreported": "set aside as not reported",
    "incomplete": "set aside as incomplete",
    "outlier": "set aside as far out of line",
    "correction": "set aside as a correction",
    "batch": "spread over the days reported together",
    "step": "taken as a change of definition, with earlier values scaled to match",
    "jump": "kept, though the series jumps there",
}
_FEWEST = 0.3  # People, in place of none, which has no logarithm.
_CENSUS_CHANCE = 0.3  # Of a count's variance, since today's patients are mostly yesterday's.
_BREAK = 5  # Standard deviations of a change, past which chance does not explain it.
RECENT_DAYS = 56  # Earlier glitches hardly matter.


class Glitch(NamedTuple):
    date: date
    kind: str


@dataclass(frozen=True)
class Reports:
    """Arrays have an entry a day from `first`, NaN where unknown. Events are counted a day."""

    first: int  # An ordinal date.
    reported: Array
    mended: Array
    level: Array  # In people. For events it is the mean of a week or more, at its middle.
    variance: Array  # Of ln level, as if each day's error were independent.
    scatter: float  # The variance of ln(one recent value / its level), beyond chance.
    glitches: tuple[Glitch, ...]


def reports(series: Observed, people: float, mend: bool = True) -> Reports:
    """Return the level of a series, one unit of which is so many people."""
    first, kind, census = series.dates[0].toordinal(), of_cases(series.kind), series.kind in LEVELS
    days = series.days - first
    values, every = np.array(series.values) * people, np.arange(days[-1] + 1)
    counts = np.full(len(every), 0.0 if series.omits_zeros else np.nan)
    marks, spans = np.full(len(every), "", dtype=object), np.ones(len(every))
    if kind == "cumulative":  # A total of zero adds nothing to the last.
        totals = np.where((values == 0) & mend, np.maximum.accumulate(values), values)
        counts[days[1:]] = np.diff(totals)
    else:
        counts[days] = values
    reported = counts / DAYS_COUNTED.get(kind, 1)
    marks[_false_zeros(counts, census) if mend else []] = "unreported"
    at = np.flatnonzero(~np.isnan(counts) & (marks == ""))
    if kind == "cumulative":
        spans[at] = np.diff(at, prepend=0)
    elif not census:
        sampled = np.diff(days).min(initial=7) >= 7 and not series.turns_daily
        spans[at] = _days_covered(at, counts[at], DAYS_COUNTED[kind], sampled)
    marks[(counts < 0) & mend] = "correction"
    x = np.where(marks == "", counts / spans, np.nan)
    noise, weekday = _noise(x, spans)
    if mend:
        step = (series.step or date.min).toordinal() - first
        _mend_breaks(x, spans, marks, noise, weekday, census, step)

    level, scatter = np.maximum(x, _FEWEST), noise[-1]
    variance = np.maximum(0.02**2 + _CENSUS_CHANCE / level, noise)
    if not census and len(at):
        span, gap = (np.interp(every, at, each) for each in (spans[at], _gaps(at)))
        level = np.maximum(_spread(x, spans, marks, weekday), _FEWEST / np.maximum(span, 7))
        # Days that share a report, and sums that overlap, repeat their errors.
        repeats = np.where(span < 7, span, np.maximum(span / gap, 1))
        variance = np.maximum(0.05**2 + 1 / (level * span), noise) * repeats
        scatter += float(np.var(np.log(weekday[-7:])))
        reported[at] = np.where(marks[at] == "batch", reported[at], counts[at] / spans[at])
    found = (Glitch(date.fromordinal(first + int(j)), marks[j]) for j in np.flatnonzero(marks))
    return Reports(first, reported, x, level, variance, scatter, (*found,))


def _false_zeros(counts: Array, census: bool) -> Indices:
    """Return the days of the zeros that chance cannot explain, going by the values around them."""
    some, zeros = np.flatnonzero(counts > 0), np.flatnonzero(counts == 0)
    after = np.searchsorted(some, zeros)
    if census or not len(some):
        return zeros[np.append(0, counts[some])[after] >= SURELY_SOME]
    rates = np.pad(counts[some] / np.diff(some, prepend=-1), 1, constant_values=np.inf)
    rate = np.minimum(rates[after], rates[after + 1])
    silence = zeros[np.searchsorted(after, after, "right") - 1] - np.append(-1, some)[after]
    begun = (after > 0) | (silence < LONGEST_GAP)
    return zeros[begun & (rate >= 2) & (rate * silence >= SURELY_SOME)]


def _days_covered(at: Indices, counts: Array, stated: float, sampled: bool) -> Array:
    """Return the days that each count covers: those since the last report.

    It keeps the `stated` number if its size says so, as after a lost report or in a rolling sum.
    Where gaps are the rule sizes cannot tell, and only a series `sampled` weekly keeps it.
    """
    gaps, spans = _gaps(at), np.full(len(at), stated)
    for j in np.flatnonzero((np.abs(gaps / stated - 1) > 0.1) & (gaps <= 21)).tolist():
        regular = not sampled and gaps[max(min(j, len(at) - 3), 0) :][:3].min() > stated
        if regular or (spans[j - 1] - stated) * (gaps[j] - stated) > 0:  # Or like the last.
            spans[j] = gaps[j]
        elif j and gaps[j - 1] >= stated:
            weeks = pairwise(np.searchsorted(at, at[j - 1] - np.array([13, 6, -1])))
            earlier, last = (counts[a:b].sum() / max(spans[a:b].sum(), 1) for a, b in weeks)
            usual = last * np.clip(last / earlier, 0.5, 2) if min(earlier, last) > 0 else abs(last)
            if (counts[j] > usual * np.sqrt(gaps[j] * stated)) == (gaps[j] > stated):
                spans[j] = gaps[j]
    return spans


def _spread(x: Array, spans: Array, marks: Array, weekday: Array) -> Array:
    """Share each report among the days that it covers, in place, and return weekly means."""
    at, weekly = np.flatnonzero(~np.isnan(x)), np.zeros(len(x), dtype=bool)
    rates, long = x[at], (spans[at] >= 7) & (at >= spans[at] // 2)
    for j, rate in zip(at[::-1].tolist(), rates[::-1], strict=True):
        covered = slice(max(j + 1 - round(spans[j]), 0), j + 1)
        x[covered], weekly[covered] = rate, spans[j] >= 7
        if spans[j] > 1 and (silent := marks[covered] == "unreported").any():
            marks[covered][silent], marks[j] = "batch", marks[j] or "batch"
    level = np.where(weekly, np.nan, _windows(_bridged(x / weekday) * weekday, 3).mean(axis=1))
    level[(at - spans[at] // 2).astype(int)[long]] = rates[long]
    return level


def _noise(x: Array, spans: Array) -> tuple[Array, Array]:
    """Return, for each day, the variance of a report's logarithm, and its weekday's factor."""
    at, every = np.flatnonzero(~np.isnan(x)), np.arange(len(x))
    if len(at) < 6:
        return np.zeros(len(x)), np.ones(len(x))
    logs, often = np.log(np.maximum(x, _FEWEST / spans)), np.interp(every, at, _gaps(at)) < 7
    weekday = _weekday_effects(np.where(often, logs, np.nan))
    z, share = (logs - weekday)[at], np.diff(at)[:-1] / (at[2:] - at[:-2])
    bends = (z[1:-1] - (1 - share) * z[:-2] - share * z[2:]) / np.sqrt(1.5)
    spread = 1.48 * _median(_windows(np.abs(np.pad(bends, 1, "edge")), 28 if often[-1] else 10))
    return np.interp(every, at, spread**2), np.exp(weekday)


def _mend_breaks(
    x: Array, spans: Array, marks: Array, noise: Array, weekday: Array, census: bool, step: int
) -> None:
    """Mend, in place, the changes that neither chance nor the trend on either side explains.

    A break that is soon undone, or that ends the series, is set aside. One that lasts is only
    marked: earlier values are rescaled only at `step`, a day that the user has confirmed.
    """
    if len(at := np.flatnonzero(~np.isnan(x))) < 6:
        return
    counts, t = x[at] * spans[at], at - spans[at] / 2
    z = np.log(np.maximum(counts, _FEWEST) / spans[at] / weekday[at])
    if 0 < (j := int(np.searchsorted(at, step))) < len(at):
        size = _step(t, z, j)[0]
        x[: at[j]], z[:j], marks[at[j]] = x[: at[j]] * np.exp(size), z[:j] + size, "step"
    (off, falls), close = _off_trend(at, t, z), _gaps(at) < 7
    chance = (_CENSUS_CHANCE * _gaps(at) / 2 if census else 1) / np.maximum(counts, _FEWEST)
    chance += np.roll(chance, 1)
    least = np.maximum(np.where(close, 0.15 if census else 0.3, 0.5), _BREAK * np.sqrt(chance))
    limit = np.maximum(least, _BREAK * np.sqrt(2 * noise[at]))

    def set_aside(start: int, end: int, why: str) -> None:
        x[at[start:end]], marks[at[start:end]], off[start : end + 1] = np.nan, why, 0

    for j in np.flatnonzero(np.abs(off) > limit).tolist():
        undone = np.flatnonzero((np.abs(at - at[j]) <= 7) & (off * off[j] < -(off[j] ** 2) / 2))
        if len(undone):
            back = undone[np.abs(undone - j).argmin()]
            set_aside(min(j, back), max(j, back), "outlier")
    # Late counts thin out over several days, but a census falls short overnight.
    thinning = (falls > limit / 4) & (at > at[-1] - (7 if close[-1] else 14)) & (not census)
    for j in np.flatnonzero(at > max(at[-1] - RECENT_DAYS, step)).tolist():
        left, size = len(at) - j, abs(off[j])
        thins = close[j] and thinning[j:].all() and z[j - 1] - z[-1] > limit[j] + 0.08 * left
        if thins or (-off[j] > limit[j] and at[-1] - at[j] < (3 if census else 7)):
            set_aside(np.flatnonzero(~thinning[:j])[-1] + 1, len(at), "incomplete")
            break
        if size > limit[j] and close[j] and left < 3:  # But a week is enough for an outbreak.
            set_aside(j, len(at), "outlier")
        elif size > max(least[j], limit[j] / 2):
            lasting, scatter = _step(t, z, j)
            if size > limit[j] or (left > 3 and lasting * np.sign(off[j]) > _BREAK * scatter):
                marks[at[j]] = "jump"
    # The last week may be only partly in, or hold a backlog, and nothing later can show it.
    doubtful = abs(off[-1]) > max(0.25, _BREAK * np.sqrt(max(chance[-1], 2 * noise[-1])))
    marks[at[-1]] = "jump" if doubtful and not close[-1] else marks[at[-1]]
    repeats = int(np.argmax(counts[::-1] != counts[-1])) - 1
    large = counts[-1] >= (100 if repeats > 2 else 2000)  # Chance often repeats a smaller value.
    if repeats > 1 and large and np.diff(counts[:-repeats][-6:]).all():
        set_aside(len(at) - repeats, len(at), "unreported")


def _off_trend(at: Indices, t: Array, z: Array) -> tuple[Array, Array]:
    """Return how far each change in `z` is outside the trends around it, and below the earlier."""
    days, changes = np.diff(t, prepend=t[0]), np.diff(z, prepend=z[0])
    slopes = np.repeat(changes / np.maximum(days, 1), np.diff(at, prepend=at[0]))
    around = _windows(np.append(np.nan, slopes), 14)[at - at[0]]
    before = np.roll(around, 1, axis=0)
    after = np.where(at > at[-1] - 4, np.nan, _median(around[:, 15:22]))
    trends = [_median(before[:, 1:15]), _median(before[:, 8:15]), after]
    low, high = (ends.reduce(trends, initial=0) * days for ends in (np.fmin, np.fmax))
    return changes - np.clip(changes, low, high), np.nan_to_num(trends[0]) * days - changes


def _step(t: Array, z: Array, j: int) -> tuple[float, float]:
    """Return the size of a step at `j` in a straight trend, and the scatter left around it."""
    near = np.flatnonzero((np.abs(t - t[j] + 2) < 9) | (np.abs(np.arange(len(t)) - j + 0.5) < 3))
    terms = np.column_stack([near >= j, t[near] - t[j], np.ones(len(near))])
    best = np.linalg.lstsq(terms, z[near])[0]
    return float(best[0]), float(np.std(z[near] - terms @ best, ddof=3))


def _gaps(at: Indices) -> Indices:
    """Return the days since the last report. The first is taken to be like the second."""
    return np.pad(np.diff(at), (1, 0), "edge") if len(at) > 1 else np.ones_like(at)


def _weekday_effects(logs: Array) -> Array:
    """Return how far each day's weekday runs above its week, going by the weeks around it."""
    above = logs - _windows(_bridged(logs), 3).mean(axis=1)
    alike = np.delete(_windows(above, 42)[:, ::7], 6, axis=1)
    effects = np.where((~np.isnan(alike)).sum(axis=1) >= 2, _median(alike), 0)
    # Effects no larger than their own error would only add noise.
    left = np.nan_to_num(_median(_windows(np.abs(above - effects), 21)))
    whole = np.nan_to_num(_median(_windows(np.abs(above), 21)))
    return np.where(left < whole, effects, 0)


def _bridged(x: Array) -> Array:
    """Fill short gaps between known values with straight lines."""
    days, known = np.arange(len(x)), np.flatnonzero(~np.isnan(x))
    if len(known) < 2:
        return x
    gap = np.diff(known)[np.clip(np.searchsorted(known, days) - 1, 0, len(known) - 2)]
    line = np.interp(days, known, x[known], left=np.nan, right=np.nan)
    return np.where(gap <= LONGEST_GAP, line, x)


def _windows(x: Array, reach: int) -> Array:
    return sliding_window_view(np.pad(x, reach, constant_values=np.nan), 2 * reach + 1)


def _median(rows: Array) -> Array:
    """The median of each row's known values: `nanmedian`, without its warning for none."""
    ordered, n = np.sort(rows), (~np.isnan(rows)).sum(axis=1)
    each = np.arange(len(rows))
    return np.asarray(ordered[each, (n - 1) // 2] + ordered[each, n // 2]) / 2
