"""What each party counts as a cost: infections, distancing and intervention."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from solver.bvp.problem import Array
from solver.parameters import Parameters


def overload(i: Array, i_hc: float, steepness: float) -> Array:
    """Return the smooth step at capacity: 0 with free beds, ½ at i_hc and 1 in overload."""
    return 0.5 * np.tanh(steepness * (i - i_hc)) + 0.5


def infection_cost(i: Array, low: float, high: float, i_hc: float, steepness: float) -> Array:
    """Return α(i)."""
    return low + (high - low) * overload(i, i_hc, steepness)


_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
_PANEL_EDGES = np.array([-np.inf, -12, -6, -2, 0, 2, 6, 12, np.inf])


@lru_cache(maxsize=16)
def fading_overload(i: float, i_hc: float, steepness: float, rho: float) -> float:
    """Return ∫ e^(−(1+ρ) τ) overload(i e^(−τ)) dτ, as infections fade after a vaccine."""
    edges = np.clip((i_hc + _PANEL_EDGES / steepness) / max(i, 1e-300), 0, 1)  # In v = e^(−τ).
    half = np.diff(edges)[:, None] / 2
    v = edges[:-1, None] + half * (1 + _GAUSS_POINTS)
    return float((half * _GAUSS_WEIGHTS * v**rho * overload(i * v, i_hc, steepness)).sum())


@dataclass(frozen=True)
class Preferences:
    """One party's costs: α from `low` to `high`, β for distancing, and a discount rate ρ."""

    low: float
    high: float
    i_hc: float
    steepness: float
    beta: float
    rho: float

    @cached_property
    def rise(self) -> float:
        return self.high - self.low

    @cached_property
    def calm(self) -> float:
        """α(0), which is above `low` if the step at capacity is a gentle one."""
        return self.alpha(0)

    def alpha(self, i: float) -> float:
        return self.low + self.rise * (math.tanh(self.steepness * (i - self.i_hc)) + 1) / 2

    def alphas(self, i: Array) -> Array:
        return infection_cost(i, self.low, self.high, self.i_hc, self.steepness)

    def alpha_and_slope(self, full: Array) -> tuple[Array | float, Array | float]:
        """Return α and dα/di, given the overload."""
        if not self.rise:
            return self.low, 0.0
        extra = self.rise * full
        return self.low + extra, 2 * self.steepness * (extra - extra * full)

    def fading_cost(self, i: float) -> float:
        """Return W, the cost of being ill when a vaccine stops transmission at level i."""
        full = fading_overload(i, self.i_hc, self.steepness, self.rho) if self.rise else 0.0
        return self.low / (1 + self.rho) + self.rise * full


def people_of(p: Parameters) -> Preferences:
    return Preferences(p.alpha0, p.alpha1, p.i_hc, p.steepness, 1.0, math.log(p.f))


def steered_people_of(p: Parameters) -> Preferences:
    return replace(people_of(p), high=p.alpha0) if p.people_ignore_overload else people_of(p)


def government_of(p: Parameters) -> Preferences:
    return Preferences(p.alpha_g0, p.alpha_g1, p.i_hc, p.steepness, p.beta_g, math.log(p.f_g))


@dataclass(frozen=True)
class Intervention:
    """How a government model charges for incentives, per unit of γ_g.

    People respond with ε = 2 d + F, where F is their fear of infection. Then
    ∂C/∂d = 4 d + c F for every model, and `per_fear` is ∂C/∂F.
    """

    cost: Callable[[Array, Array], Array]  # Of (ε, d).
    per_fear: Callable[[Array, Array], Array]
    c: float
    anticipates: bool  # Whether the government counts its own effect on people's fear.
    always_costly: bool  # If so, it pays no more than it must to keep k = 0.

    def incentive(self, k: Array, kappa: float, fear: Array) -> Array:
        """Return the ε at which people choose the activity k."""
        eps = 2 * (k - kappa) + fear
        return np.where(k > 0, eps, np.minimum(eps, 0)) if self.always_costly else eps


INTERVENTIONS = {
    "published": Intervention(lambda eps, d: eps * d, lambda _, d: d, 1, False, False),
    "exact": Intervention(lambda eps, d: eps * d, lambda _, d: d, 1, True, False),
    "quadratic": Intervention(lambda eps, _: eps * eps / 2, lambda eps, _: eps, 2, True, True),
}
