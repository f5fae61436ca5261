"""Each behaviour's equations: the rates of its states, and their terminal conditions.

Every state starts with ln n and x = ln i. People are described by W, the cost of being ill
(−V_i), and M = s (V_s − V_i), so that their fear of infection is M i:

    M' = ρ M + s (W − α − ν W)        W' = (1 + ρ) W − α        k = max(0, κ − M i / 2 + ε / 2)

A planner's costates of ln n and ln i, q and p, nearly cancel wherever infections are dear. So it
is described by c = −q / n, its cost of one more susceptible, and λ = p s − q i, its gain from
more activity:

    c' = ρ c + k λ / n        λ' = ρ λ + i (s (α + α' i) − n c) − ν (λ − n i c)
    k = max(0, κ + λ / (2 β))

A government that anticipates people's fear also has costates of M and W: μ_M and μ_W.
ν is the rate of vaccination, and is zero outside a roll-out.
"""

import copy
from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from solver.bvp.problem import Array
from solver.model.closing import Ending, Halted, RunsOut
from solver.model.costs import (
    INTERVENTIONS,
    Preferences,
    government_of,
    overload,
    steered_people_of,
)
from solver.model.schedule import Schedule
from solver.model.transmission import LOG_N, Population, X, spread
from solver.parameters import Parameters


class Behaviour(ABC):
    """One way of choosing activity. `states` names the rows of y: first those known at t = 0."""

    states: tuple[str, ...]

    def __init__(self, parameters: Parameters, limited: bool = False) -> None:
        self.kappa = parameters.kappa_star
        self.i_hc = parameters.i_hc
        self.steepness = parameters.steepness
        self.population = Population(parameters)
        self.horizon = self.population.halts_at  # None if the epidemic runs to its own end.
        self.ending: Ending = RunsOut(self.kappa) if self.horizon is None else Halted()
        self.start = np.array([0, np.log(parameters.i0)])
        self.limited = limited  # Whether capacity changes anyone's behaviour.
        self.indifferent = False  # Whether nobody has a reason to change anything.
        self.schedule: Schedule | None = None  # An incentive or an activity that is given.

    @abstractmethod
    def rates(self, t: Array, y: Array) -> Array: ...

    @abstractmethod
    def terminal_values(self, y: list[float]) -> list[float]:
        """Return the terminal values of the states that are not known at the start."""

    @abstractmethod
    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        """Return k and ε."""

    def row(self, state: str) -> int:
        return self.states.index(state)

    def overload(self, i: Array) -> Array:
        return overload(i, self.i_hc, self.steepness)

    def halted_at(self, horizon: float) -> Self:
        """Return the same behaviour with all transmission ending at `horizon`."""
        halted = copy.copy(self)
        halted.horizon, halted.ending = horizon, Halted()
        return halted


def _drift_of_M(s: Array, W: Array, alpha: Array | float, nu: Array | None) -> Array:
    """Return M' − ρ M."""
    return s * (W - alpha) if nu is None else s * ((1 - nu) * W - alpha)


class Baseline(Behaviour):
    """Nobody distances."""

    states = ("log_n", "x")

    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.indifferent = True

    def rates(self, t: Array, y: Array) -> Array:
        return np.array(spread(self.kappa, *self.population.shares(t, y)))

    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        return np.full_like(t, self.kappa), np.zeros_like(t)

    def terminal_values(self, y: list[float]) -> list[float]:
        return []


class Nash(Behaviour):
    """Everyone does what is best for themselves, given an incentive."""

    states = ("log_n", "x", "M", "W")

    def __init__(
        self, parameters: Parameters, people: Preferences, incentive: Schedule | None = None
    ) -> None:
        super().__init__(parameters, limited=people.rise > 0)
        self.people = people
        self.schedule = incentive
        self.indifferent = not people.high and not (incentive and incentive.values.any())

    def eps(self, t: Array) -> Array:
        return self.schedule(t) if self.schedule else np.zeros_like(t)

    def respond(self, eps: Array | float, fear: Array) -> Array:
        return np.maximum(self.kappa + (eps - fear) / 2, 0)

    def activity(self, t: Array, fear: Array) -> Array:
        return self.respond(self.schedule(t) if self.schedule else 0.0, fear)

    def rates(self, t: Array, y: Array) -> Array:
        (_, s, i, nu), (_, _, M, W) = self.population.shares_and_dosing(t, y), y
        people = self.people
        alpha = people.alphas(i) if people.rise else people.low
        dM, dW = people.rho * M + _drift_of_M(s, W, alpha, nu), (1 + people.rho) * W - alpha
        return np.array([*spread(self.activity(t, M * i), s, i), dM, dW])

    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        _, x, M, _ = y
        return self.activity(t, M * np.exp(x)), self.eps(t)

    def terminal_values(self, y: list[float]) -> list[float]:
        return self.ending.values(self.people, *self.population.last_shares(y[LOG_N], y[X]))


class Prescribed(Nash):
    """Activity is given, and the incentive is whatever makes people choose it."""

    def __init__(self, parameters: Parameters, change: Schedule) -> None:
        super().__init__(parameters, steered_people_of(parameters), change)
        self.change = change
        self.intervention = INTERVENTIONS[parameters.government_model]

    def activity(self, t: Array, fear: Array) -> Array:
        return np.maximum(self.kappa + self.change(t), 0)

    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        _, x, M, _ = y
        k = self.activity(t, fear := M * np.exp(x))
        return k, self.intervention.incentive(k, self.kappa, fear)


class Planner(Behaviour):
    """One party chooses k for everyone, at no cost of intervening."""

    states: tuple[str, ...] = ("log_n", "x", "c", "lam")

    def __init__(self, parameters: Parameters, planner: Preferences) -> None:
        super().__init__(parameters, limited=planner.rise > 0)
        self.planner = planner
        self.indifferent = not planner.high
        self.stiffness = planner.beta  # Half the curvature of the running cost in k.

    def activity(self, gain: Array) -> Array:
        return np.maximum(self.kappa + gain / (2 * self.stiffness), 0)

    def rates(self, t: Array, y: Array) -> Array:
        (n, s, i, nu), (_, _, c, lam) = self.population.shares_and_dosing(t, y), y
        rho = self.planner.rho
        alpha, slope = self.planner.alpha_and_slope(self.overload(i) if self.limited else i)
        k = self.activity(lam)
        dc, dlam = rho * c + k * lam / n, rho * lam + i * (s * (alpha + slope * i) - n * c)
        if nu is not None:
            dlam -= nu * (lam - n * i * c)
        return np.array([*spread(k, s, i), dc, dlam])

    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        return self.activity(y[self.row("lam")]), np.zeros_like(t)

    def terminal_values(self, y: list[float]) -> list[float]:
        return self.terminal_costates(*self.population.last_shares(y[LOG_N], y[X]))

    def terminal_costates(self, s: float, i: float, per_survivor: float = 0.0) -> list[float]:
        """Return c and λ at the end; each person never infected adds `per_survivor` to the cost."""
        per_susceptible, per_case = self.ending.slopes(self.planner, s, i, per_survivor)
        return [self.population.last_u * per_susceptible, s * i * (per_susceptible - per_case)]


class Government(Planner):
    """A planner who cannot set k, but induces it with the incentive ε = 2 d + M i."""

    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters, government_of(parameters))
        self.people = steered_people_of(parameters)
        self.limited = self.limited or self.people.rise > 0
        self.gamma = parameters.gamma_g
        self.indifferent = self.indifferent and not (self.gamma and self.people.high)
        self.intervention = INTERVENTIONS[parameters.government_model]
        self.stiffness = self.planner.beta + 2 * self.gamma
        self.anticipates = self.intervention.anticipates and self.gamma > 0
        # M and W are free at the start, so their costates begin at zero.
        mu = ("mu_M", "mu_W") if self.anticipates else ()
        self.states = ("log_n", "x", *mu, "c", "lam", "M", "W")
        self.start = np.append(self.start, np.zeros(len(mu)))

    def steer(self, lam: Array, fear: Array) -> tuple[Array, Array]:
        """Return the optimal k, and the ε that makes people choose it."""
        k = self.activity(lam - self.intervention.c * self.gamma * fear)
        return k, self.intervention.incentive(k, self.kappa, fear)

    def rates(self, t: Array, y: Array) -> Array:
        (n, s, i, nu), (_, _, *mu, c, lam, M, W) = self.population.shares_and_dosing(t, y), y
        rho, rho_g = self.people.rho, self.planner.rho
        full = self.overload(i) if self.limited else i
        alpha, slope = self.people.alpha_and_slope(full)
        alpha_g, slope_g = self.planner.alpha_and_slope(full)
        k, eps = self.steer(lam, M * i)
        w = self.gamma * self.intervention.per_fear(eps, k - self.kappa)
        drift = _drift_of_M(s, W, alpha, nu)
        dM, dW = rho * M + drift, (1 + rho) * W - alpha
        # What intervening adds to the cost of one more case (over i), and to q'.
        if self.anticipates:
            mu_M, mu_W = mu
            per_case, dq = w * M + (mu_M * s + mu_W) * slope, -mu_M * drift
            via_M = mu_M * s if nu is None else mu_M * s * (1 - nu)
            dmu = [(rho_g - rho) * mu_M + w * i, (rho_g - rho - 1) * mu_W - via_M]
        else:  # The paper holds V_s − V_i fixed, so its M moves with n.
            per_case, dmu = w * M, []
            dq = per_case * i
        dc = rho_g * c + (k * lam - dq) / n
        dlam = rho_g * lam + i * (s * (alpha_g + slope_g * i + per_case) - n * c - dq)
        if nu is not None:
            dlam -= nu * (lam - n * i * c)
        return np.array([*spread(k, s, i), *dmu, dc, dlam, dM, dW])

    def fear(self, y: Array) -> Array:
        return y[self.row("M")] * np.exp(y[X])

    def controls(self, t: Array, y: Array) -> tuple[Array, Array]:
        return self.steer(y[self.row("lam")], self.fear(y))

    def terminal_values(self, y: list[float]) -> list[float]:
        log_n, x, *rest = y
        mu_M, mu_W = rest[:2] if self.anticipates else (0.0, 0.0)
        s, i = self.population.last_shares(log_n, x)
        M, W = self.ending.values(self.people, s, i)
        c, lam = self.terminal_costates(s, i, per_survivor=mu_M * W)
        lam -= s * (mu_M * s + mu_W) * self.ending.illness_slope(self.people, i)
        return [c, lam, M, W]
