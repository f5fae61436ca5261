"""An epidemic in many futures at once: its state, where it starts, and one step of it.

Under a cut c, people choose the activity k, and measures work to the power θ of their cut:

    k = max(0, κ* (1 − c) − m M i / 2)        β = k (1 − c)^(θ − 1) e^z V
    n' = −β n i        (ln i)' = β u n − 1

z starts at whatever gives the growth that was seen. V is the gain from a variant's rise.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit

from solver.chance import Array, Luck
from solver.hospital import Hospital
from solver.model.transmission import Population
from solver.parameters import Parameters
from solver.result import Result
from solver.rule import EFFECT

# Rows are ln i, ln R, ln w1, ln w2 and ln b; columns are independent causes. An error in today's
# infections shows less at each stage on the way to the beds, which were counted.
TYPED_ERRORS = ((0.2, 0.0), (0.0, 0.075), (0.15, 0.0), (0.08, 0.0), (0.0, 0.0))
_LEAST_R = 0.05


class Scale(NamedTuple):
    """The model's units in a real place."""

    days: float  # In an infectious period.
    people: float
    beds: float  # Needed when b = 1.


class Variant(NamedTuple):
    """A strain that has this `share` of new cases on `day`, and none before."""

    share: float
    advantage: float  # 0.5 if it spreads 50% faster.
    severity: float = 1.0  # Against the old strain's.
    day: float = 0.0

    def later(self, periods: float, R: float) -> "Variant":
        """The variant after this long, while the two strains together had this R."""
        gain = self.advantage * R / (1 + self.advantage * self.share) * periods
        return self._replace(share=float(expit(logit(self.share) + gain)))


class Valuation(NamedTuple):
    """M(t) / u(t): an unvaccinated person's fear, for each unit of i. It keeps its end values."""

    t: Array
    M: Array

    @classmethod
    def of(cls, result: Result) -> "Valuation":
        """Read it from an equilibrium, where k > 0 and i is large enough to show it."""
        rollout = Population(result.parameters).rollout
        u = rollout.unprotected(result.t) if rollout else np.ones_like(result.t)
        known = (result.k > 0) & (result.i > 1e-2 * result.i.max()) & (u > 0.05)
        if not known.any():
            return cls(np.zeros(1), np.zeros(1))
        fear = result.eps - 2 * (result.k - result.parameters.kappa_star)
        return cls(result.t[known], np.maximum(fear[known] / (u * result.i)[known], 0))


class State(NamedTuple):
    """Each field has the shape (plans, futures); `stages` has w1, w2 and b before that."""

    n: Array
    i: Array
    stages: Array
    odds: Array  # The variant's log-odds among new cases, once it is here.


class Conditions(NamedTuple):
    """What holds throughout a step, of `h` periods."""

    h: float
    allowed: Array  # κ* (1 − c).
    caution: Array  # m M / 2.
    contagion: Array  # h (1 − c)^(θ − 1) e^z.
    u: float
    v: tuple[float, float]  # At the step's start and end.
    through: Array  # The hospital's `step_matrix`.
    variant: Variant | None  # If it is here.


@dataclass(frozen=True)
class Epidemic:
    """All that the futures assume. With no `growth`, z starts at 0: R0 is taken at its word."""

    p: Parameters
    hospital: Hospital
    scale: Scale
    cuts: tuple[float, ...]  # Of each level.
    valuation: Valuation = field(compare=False)  # People's, as things stand.
    cut_today: float = 0.0
    growth: float | None = None  # Of ln i, a period.
    errors: tuple[tuple[float, ...], ...] = TYPED_ERRORS
    variant: Variant | None = None
    effect: float = EFFECT  # The median θ.
    faster: float = 1.0  # A factor on all transmission, beyond what was seen.

    @cached_property
    def population(self) -> Population:
        return Population(self.p)

    @property
    def level_today(self) -> int:
        return self.cuts.index(self.cut_today)

    @cached_property
    def fewest(self) -> float:
        """Cases from abroad keep one person infected, so no plan counts on elimination."""
        return min(1 / self.scale.people, self.p.i0)

    def unprotected(self, t: Array) -> Array:
        """Return the mean u in each even step between these times."""
        h, population = t[1] - t[0], self.population
        if population.halts_at is not None:
            return np.asarray(np.clip((population.halts_at - t[:-1]) / h, 0, 1))
        if population.rollout:
            inside = t[:-1, None] + h * (np.arange(8) + 0.5) / 8
            return np.asarray(population.rollout.unprotected(inside).mean(axis=1))
        return np.ones(len(t) - 1)

    def start(self, luck: Luck) -> tuple[State, Array, Array]:
        """Return today's state in each future, for one plan, and the futures' m and z."""
        causes, n0, i0 = np.array(self.errors), self.population.n0, self.p.i0
        infected, pace, *waits = np.exp(causes @ luck.start[: causes.shape[1]])
        i = np.minimum(i0 * infected, i0 + n0 / 2)
        n = n0 + i0 - i if n0 > i0 else np.full_like(i, n0)
        stages = np.array(self.hospital.start)[:, None] * waits
        if not self.hospital.stay:
            stages[2] = self.hospital.severity(self.p, np.zeros(1)) * i
        allowed, fear = self.p.kappa_star * (1 - self.cut_today), self.valuation.M[0] * i / 2
        # High infections would otherwise imply a standstill that nobody has seen.
        m = np.minimum(luck.reaction, allowed / 2 / np.maximum(fear, 1e-30))
        z = np.log(pace * self.faster)
        if self.growth is not None:
            lost = (1 - self.cut_today) ** (self.effect * luck.effect - 1)
            z += np.log(max(1 + self.growth, _LEAST_R) / ((allowed - m * fear) * lost * n))
        odds = np.full_like(i, logit(self.variant.share) if self.variant else 0)
        return State(n[None], i[None], stages[:, None], odds[None]), m, z

    def step(self, state: State, now: Conditions) -> tuple[State, Array]:
        """Return the state a step later and the activity in it, by the midpoint rule in ln i."""
        n, i, stages, odds = state
        gain, severe = self.mix(odds, now.variant)
        contagion = now.contagion * gain if now.variant else now.contagion
        s = n * now.u
        whole = _activity(now, i) * contagion
        i_mid = i * np.exp((whole * s - now.h) / 2)
        s /= 1 + whole * i / 2
        k = _activity(now, i_mid)
        whole = k * contagion
        R_h, infections = whole * s, whole * i_mid
        later = np.maximum(i * np.exp(R_h - now.h), self.fewest)
        inflow = np.empty((5, *i.shape), i.dtype)
        inflow[0], inflow[2:] = i * (now.v[0] * severe), stages
        if now.variant:
            odds = odds + now.variant.advantage * R_h / (gain * self._today(now.variant.advantage))
            severe = self.mix(odds, now.variant)[1]
        inflow[1] = later * (now.v[1] * severe)
        stages = (now.through @ inflow.reshape(5, -1)).reshape(stages.shape)
        return State(n / (1 + infections * (1 + infections / 2)), later, stages, odds), k

    def mix(self, odds: Any, variant: Variant | None) -> tuple[Any, Any]:
        """Return V, and the severity of new cases, each against today's mix of strains."""
        if variant is None:
            return 1.0, 1.0
        share = 1 / (1 + np.exp(-np.clip(odds, -50, 50)))
        gain, severe = (
            (1 + extra * share) / self._today(extra)
            for extra in (variant.advantage, variant.severity - 1)
        )
        return gain, severe

    def _today(self, extra: float) -> float:
        return 1 + extra * (self.variant.share if self.variant and not self.variant.day else 0)

    def lasting_R(self, z: Any) -> Any:
        """Return R for each unit of s with no measures, once z has settled and a variant won."""
        won = self.mix(math.inf, self.variant)[0] if self.variant else 1.0
        return self.p.kappa_star * np.exp(z / 2) * max(float(won), 1)


def _activity(now: Conditions, i: Array) -> Array:
    return np.maximum(now.allowed - now.caution * i, 0)
