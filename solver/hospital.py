"""From infections to beds: two equal waits and a stay, in infectious periods.

    w1' = (v i − w1) / (D / 2)        w2' = (w1 − w2) / (D / 2)        b' = (w2 − b) / L

b is on the scale of i, so capacity is still `i_hc`. v is the severity of new infections, which
falls while those most at risk are vaccinated first. The solver chooses policies without this step.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.optimize import brentq

from solver.bvp.problem import Array
from solver.model.costs import overload
from solver.model.transmission import Population, growth
from solver.parameters import Parameters
from solver.rule import WEEK

Stages = tuple[float, float, float]  # w1, w2 and b.

_LONGEST_STEP = 0.2  # Periods.
_WIDEST_STEP = 0.06  # In ln i, near the peak. Chords then miss under 0.03% of the infections.
_MOST_PIECES = 16  # Of one interval between samples. Longer ones are close to a steady state.
_SLOWEST_DECAY = 0.05
# A stage cannot empty faster than its own length allows. Where infections are said to fall faster
# than that, each stage is taken to hold at most five times the one before.
_LEAST_RATIO = 0.2
_TAIL = np.linspace(0, 1, 81)[1:] ** 2


@dataclass(frozen=True)
class Hospital:
    """The way to a bed. With no wait and no stay, b = v i."""

    wait: float = 0.0  # D
    stay: float = 0.0  # L
    start: Stages = (0.0, 0.0, 0.0)
    priority_share: float = 0.0  # π, who are vaccinated first.
    priority_risk: float = 1.0  # r, their risk against everyone else's.
    rollout_done: float = 0.0  # P at time 0. The parameters describe the rest of the roll-out.

    @property
    def lags(self) -> Stages:
        """The mean time in each stage."""
        return self.wait / 2, self.wait / 2, self.stay

    def severity(self, p: Parameters, t: Array) -> Array:
        """Return v: how likely a new infection is to need a bed, against one before any doses."""
        rollout, pi, r = Population(p).rollout, self.priority_share, self.priority_risk
        if not rollout or not pi or r == 1:
            return np.ones_like(t)
        before = self.rollout_done if rollout.start == 0 else 0.0
        c = rollout.share / (1 - before + rollout.share * before)
        P = np.minimum(before + (1 - before) * rollout.progress(t), 1 - 1e-9)  # c = 1 is a limit.
        h = pi * r / (pi * r + 1 - pi)
        covered = h * np.minimum(P / pi, 1) + (1 - h) * np.maximum(P - pi, 0) / (1 - pi)
        return (1 - c * covered) / (1 - c * P)


class Occupancy(NamedTuple):
    """Infections and beds, on times that run on until the hospitals have all but emptied."""

    t: Array
    i: Array
    b: Array
    untreated: float  # What is still to be added to ∫ b by those ill at the last time.

    @property
    def peak(self) -> tuple[float, float]:
        """The time and the height of the highest b."""
        j = int(self.b.argmax())
        return float(self.t[j]), float(self.b[j])

    def time_above(self, level: float) -> float:
        excess = self.b - level
        high, low = np.maximum(excess[:-1], excess[1:]), np.minimum(excess[:-1], excess[1:])
        return float(np.clip(high / np.maximum(high - low, 1e-300), 0, 1) @ np.diff(self.t))

    def excess(self, p: Parameters, rho: float) -> tuple[float, float]:
        """Return what counting b in place of i adds to the discounted ∫ i and ∫ i overload(i).

        Added to the solver's own totals, these keep its accuracy and its terminal cost.
        """
        t, i, b = self.t, self.i, self.b
        rates = np.array([b - i, crowded(b, p) - crowded(i, p)])
        cases, in_overload = np.trapezoid(rates * np.exp(-rho * t), t).tolist()
        return cases + self.untreated * math.exp(-rho * t[-1]), in_overload


def crowded(b: Array, p: Parameters) -> Array:
    """Return the part of b that counts as being in full hospitals."""
    return b * overload(b, p.i_hc, p.steepness)


def step_matrix(lags: Sequence[float], h: float = 1.0, pieces: int = 1) -> Array:
    """Return the matrix from (inflow now, inflow after h, the stages now) to the stages after h.

    The inflow is linear throughout, and each stage is taken to be so within each piece of the step.
    """
    first, last, *stages = np.eye(2 + len(lags))
    for inflow in pairwise(np.linspace(first, last, pieces + 1)):
        before, after = inflow
        for n, lag in enumerate(lags):
            kept, early, late = _weights(h / pieces / lag) if lag else (0, 0, 1)
            before, after = stages[n], kept * stages[n] + early * before + late * after
            stages[n] = after
    return np.reshape(stages, (len(lags), len(first)))


def _weights(h: Any) -> tuple[Any, Any, Any]:
    """In a step h of y' = source − y: the weights of y, and of a linear source at each end."""
    gone = -np.expm1(-h)
    late = 1 - gone / h
    return 1 - gone, gone - late, late


class Behind(NamedTuple):
    """What lies behind today's beds: v i, w1 and w2 for each unit of b, and i's growth a day."""

    infected: float
    early: float
    late: float
    growth: float


@lru_cache(maxsize=64)
def behind(lags: Stages, period: float, growth: float, effects: tuple[float, ...] = ()) -> Behind:
    """Work back from beds that have grown by `growth` a day over the last week. Lags are in days.

    `effects` are the factors by which measures changed R on each of the last days, today's last.
    Before them, growth was steady.
    """

    def steady(rate: float) -> Array:
        ratios = 1 + rate * np.array(lags)
        return 1 / np.cumprod([1, *np.where(ratios > 0, ratios, _LEAST_RATIO)])

    def course(log_R: float) -> tuple[Array, Array]:
        rates = (np.exp(log_R) * np.cumprod([1] * WEEK + [*effects]) - 1) / period
        rows, step = [steady(rates[0])], step_matrix(lags)
        for gain in np.exp(rates[:-1]):
            infected, *stages = rows[-1]
            rows.append(np.append(infected * gain, step @ [infected, infected * gain, *stages]))
        return np.array(rows), rates

    def excess(log_R: float) -> float:
        beds = course(log_R)[0][:, -1]
        return math.log(beds[-1] / beds[-1 - WEEK]) / WEEK - growth

    today, rate = steady(growth), growth
    if any(each != 1 for each in effects):
        low, high = -3.0, math.log(20)
        log_R = (
            low if excess(low) >= 0 else high if excess(high) <= 0 else brentq(excess, low, high)
        )
        today, rate = (each[-1] for each in course(log_R))
    infected, early, late = (today[:3] / today[3]).tolist()
    return Behind(infected, early, late, float(rate))


def occupancy(
    hospital: Hospital, p: Parameters, t: Array, s: Array, i: Array, k: Array
) -> Occupancy:
    """Pass a sampled path through the hospital, and on past its last sample."""
    halted = t[-1] == Population(p).halts_at
    decay = 1.0 if halted else max(-growth(p.kappa_star, float(s[-1])), _SLOWEST_DECAY)
    t, x = _refined(t, np.log(np.maximum(i, 1e-300)), growth(k, s))
    tau = _drained_after(hospital) * _TAIL
    return _through(
        hospital, p, np.append(t, t[-1] + tau), np.exp(np.append(x, x[-1] - decay * tau))
    )


def unavoidable(hospital: Hospital, p: Parameters) -> Occupancy:
    """The beds that would be needed even if all transmission stopped at time 0."""
    t = _drained_after(hospital) * np.linspace(0, 1, 600) ** 2
    return _through(hospital, p, t, p.i0 * np.exp(-t))


def _drained_after(hospital: Hospital) -> float:
    return 9 * max(1, *hospital.lags) + hospital.wait


def _through(hospital: Hospital, p: Parameters, t: Array, i: Array) -> Occupancy:
    stage, untreated, h = hospital.severity(p, t) * i, 0.0, np.diff(t)
    for lag, start in zip(hospital.lags, hospital.start, strict=True):
        if lag > 0:
            stage = _lagged(stage, h / lag, start)
            untreated += lag * float(stage[-1])
    return Occupancy(t, i, stage, untreated)


def _lagged(source: Array, h: Array, start: float) -> Array:
    """Solve y' = source − y over steps h, exactly for a source that is linear in each step."""
    kept, early, late = _weights(h)
    band = np.ones((2, len(source)))
    band[1, :-1] = -kept
    inflow = np.append(start, early * source[:-1] + late * source[1:])
    return np.asarray(dtbtrs(band, inflow, uplo="L")[0])


def _refined(t: Array, x: Array, slope: Array) -> tuple[Array, Array]:
    """Return ln i on finer, strictly rising times, by a cubic through each pair of samples."""
    h, dx = np.diff(t), np.diff(x)
    felt = np.maximum(x[:-1], x[1:]) > x.max() - 5
    wanted = np.maximum(h / _LONGEST_STEP, felt * np.abs(dx) / _WIDEST_STEP)
    pieces = np.minimum(np.ceil(wanted), _MOST_PIECES).astype(int) * (h > 1e-9 * t[1:])
    j = np.repeat(np.arange(len(h)), pieces)
    w = (np.arange(1, len(j) + 1) - np.repeat(np.cumsum(pieces) - pieces, pieces)) / pieces[j]
    h, dx = h[j], dx[j]
    bulge = (1 - w) * (h * slope[j] - dx) - w * (h * slope[j + 1] - dx)
    return np.append(t[0], t[j] + w * h), np.append(x[0], x[j] + w * (dx + (1 - w) * bulge))
