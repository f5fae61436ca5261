"""Today's infections from a series that lags them: an extended Kalman filter, in steps of a day.

The state is x = (ln i, g, ln w1, ln w2, ln b, …), where g is the growth of i a day, and drifts at
random. The stages are those of `solver.hospital`. A series other than beds has stages of its own
after them, fed by i. The last stage is the one seen, and all count people as the series does.
A change of measures is a known input: it multiplies R = 1 + g × the infectious period.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.special import expit

from solver.bvp.problem import Array
from solver.hospital import step_matrix

MEMORY = 40.0  # Days over which real epidemics' growth has faded, as people and governments react.
_DRIFT = 2 * 0.04**2 / MEMORY  # The variance that g gains in a day.
_CALM = 0.05  # The share of that which it gains in a calm spell.
_FAST = 0.1  # Growth this fast drifts with twice that variance.
_FIRST_DAYS, _FIRST_SPREAD = 14, 0.1  # g starts from the slope over these days, give or take this.
EFFECT_ERROR = 0.5  # The standard deviation of a measure's effect on ln R, as a share of it.
_OUTLYING = 2.0  # Standard deviations, past which a value counts for less.


@dataclass(frozen=True)
class Model:
    """How a series follows infections. Times are in days."""

    hospital: tuple[float, float, float]  # The mean time in w1, w2 and b.
    infectious_days: float
    own: tuple[float, ...] = ()  # The same for the series' own stages. With none, it is b.
    lead: float = 0.0  # For a series that runs ahead of i, as promptly reported cases do.
    severe: bool = True  # Whether the series counts v i, as beds do, or i.
    memory: float = math.inf  # Over which g fades.
    drift: float = 1.0  # The variance of g's drift, against the usual.

    @cached_property
    def weights(self) -> Array:
        """Tomorrow's stages from (i today, i tomorrow, today's stages), exact for linear inflow."""
        hospital, own = step_matrix(self.hospital), step_matrix(self.own)
        return np.hstack(
            [np.vstack([hospital[:, :2], own[:, :2]]), block_diag(hospital[:, 2:], own[:, 2:])]
        )

    def step(self, x: Array, P: Array, v: float, effect: float = 1) -> tuple[Array, Array, Array]:
        """Return the state and its covariance a day later, and the step's Jacobian.

        `effect` is the factor by which that day's change of measures multiplies R.
        """
        ln_i, g = x[:2].tolist()
        z = np.exp(x)
        z[1] = math.exp(ln_i + g)
        terms = self.weights * z
        terms[: None if self.severe else 3, :2] *= v
        stages, fade = terms.sum(axis=1), math.exp(-1 / self.memory)
        F = np.zeros_like(P)
        F[2:] = terms / stages[:, None]
        F[0, 1] = 1
        F[:, 0] += F[:, 1]
        F[1, 1] = fade * effect
        P = F @ P @ F.T
        rate = effect * (fade * g + 1 / self.infectious_days)  # R, a day.
        P[1, 1] += (EFFECT_ERROR * math.log(effect) * rate) ** 2
        P[1, 1] += self.drift * _DRIFT * (1 + min(g / _FAST, 3) ** 2)
        P[-1, -1] += 0.01**2 + (0 if self.own else 0.2 / max(stages[-1], 1))
        return np.concatenate(([ln_i + g, rate - 1 / self.infectious_days], np.log(stages))), P, F

    def seen(self, x: Array) -> tuple[float, Array]:
        """Return the logarithm of the series in this state, and its gradient."""
        H, ahead = np.zeros(len(x)), max(1 + self.lead * x[1], 0.2)
        H[1], H[-1] = self.lead / ahead, 1
        return x[-1] + math.log(ahead), H

    def steady(self, y: float, g: float, v: float) -> tuple[Array, Array]:
        """Return the state that shows ln y after steady growth g, and its derivative by g."""
        x, slope = [0.0, g], [0.0, 1.0]
        for chain, share in ((self.hospital, v), (self.own, v if self.severe else 1)):
            lags = np.array(chain)
            ratios = np.maximum(1 + g * lags, 0.3)
            x += [*(math.log(share) - np.cumsum(np.log(ratios)))]
            slope += [*-np.cumsum(lags / ratios)]
        state, logs = np.array(x), np.arange(len(x)) != 1
        shown, H = self.seen(state)
        return state + logs * (y - shown), slope - logs * (H @ slope)


class Estimate(NamedTuple):
    """The state on each day, given every value; and the covariance of the last."""

    x: Array
    P: Array
    surprise: Array  # Minus the log likelihood of each day's value. Older ones count for less.


def estimate(model: Model, y: Array, variance: Array, v: Array, effects: Array) -> Estimate:
    """Filter and smooth the daily logarithms `y`, NaN where unknown. The first must be known.

    `variance` is that of each value's error, `v` the severity of each day's infections, and
    `effects` the factor by which each day's change of measures multiplies R.
    """
    first = np.flatnonzero(~np.isnan(y))
    first = first[: max(2, np.searchsorted(first, _FIRST_DAYS))]
    slowest = -1 / model.infectious_days  # With no transmission at all.
    g = np.clip(np.polyfit(first, y[first], 1)[0], slowest, 0.7)
    x, slope = model.steady(y[0], g, v[0])
    logs = np.arange(len(x)) != 1
    P = _FIRST_SPREAD**2 * np.outer(slope, slope) + np.outer(logs, logs)
    F, surprise = np.eye(len(x)), np.zeros(len(y))
    steps: list[tuple[Array, Array, Array, tuple[Array, Array, float] | None]] = []
    for day, value in enumerate(y.tolist()):
        if day:
            x, P, F = model.step(x, P, v[day], effects[day])
        if math.isnan(value):
            steps.append((x, P, F, None))
            continue
        shown, H = model.seen(x)
        PH, miss = P @ H, value - shown
        S = H @ PH + variance[day]
        S *= max(1, abs(miss) / math.sqrt(S) / _OUTLYING)
        K = PH / S
        surprise[day] = (miss**2 / S + math.log(S)) / 2 * math.exp((day - len(y)) / MEMORY)
        steps.append((x, P, F, (H, K, miss / S)))
        x, P = x + K * miss, P - K[:, None] * PH
        x[1] = min(max(x[1], slowest), 1)

    # The Bryson-Frazier smoother inverts no covariance, so stages may be copies of each other.
    r, smoothed = np.zeros(len(x)), []
    for expected, spread, F, update in reversed(steps):
        if update:
            H, K, pull = update
            r = r + H * (pull - K @ r)
        smoothed.append(expected + spread @ r)
        r = r @ F
    return Estimate(np.array([*smoothed[:0:-1], x]), (P + P.T) / 2, surprise)


def state(model: Model, y: Array, variance: Array, v: Array, effects: Array) -> Estimate:
    """Weigh the usual drift against a calm spell, in which noise should not move the trend.

    The covariance stays the usual one: a calm spell may have ended too recently to show.
    """
    usual = estimate(model, y, variance, v, effects)
    calm = estimate(replace(model, drift=_CALM * model.drift), y, variance, v, effects)
    weight = expit((usual.surprise - calm.surprise).sum())
    felt = weight * np.exp(np.arange(1 - len(y), 1) / MEMORY)[:, None]
    return usual._replace(x=usual.x + felt * (calm.x - usual.x))


def forecast(model: Model, start: Estimate, v: Array) -> tuple[Array, Array]:
    """Return the mean and variance of the series' logarithm today, and for each later v."""
    x, P, rows = start.x[-1], start.P, []
    for day, severity in enumerate(v):
        if day:
            x, P, _ = model.step(x, P, severity)
        shown, H = model.seen(x)
        rows.append((shown, H @ P @ H))
    mean, variance = np.array(rows).T
    return mean, variance
