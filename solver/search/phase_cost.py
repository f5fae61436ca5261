"""What phases cost the government, and how that changes with each start, end and strength.

People's y obeys y' = f(y, ε), and the cost is ∫ L(t, y, ε) dt + Φ(y(T)). With H = L + λ · f and
λ' = −∂H/∂y, a phase's strength changes the cost by ∫ ∂H/∂ε dt, and its end by H(ε) − H(0) there.
So one adjoint solve gives the whole gradient. It guides the search; `respond` gives the final cost.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import numpy as np

from solver.bvp import problem as bvp
from solver.bvp.collocation import Linearised, differentiate, newton_step
from solver.bvp.newton import converge
from solver.bvp.problem import Array, Cubic, Path
from solver.model.costs import INTERVENTIONS, government_of, steered_people_of
from solver.model.equations import Nash
from solver.model.schedule import Schedule
from solver.model.transmission import LOG_N, X, spread
from solver.parameters import Parameters
from solver.phases import Phases, schedule
from solver.search import feedback
from solver.search.measure import measure, summarise
from solver.search.problems import PeopleProblem

_DIFFERENCE = 1e-6
_ITERATIONS = 30
_SECONDS = 5.0
# The costates of M and W are the ones known at the start, so they go first.
_SWAPPED = [Nash.states.index(state) for state in ("M", "W", "log_n", "x")]


@dataclass
class _Costates:
    """The linear problem for λ, with as much of `Problem` as one Newton step needs."""

    terminal_values: Callable[[list[float]], list[float]]
    start: Array

    def step_weights(self, y: Array) -> Array:
        return np.zeros_like(y)  # No step is too long for a linear problem.


class Trial:
    """One equilibrium under some phases. Raises NoConvergenceError if it is not found quickly.

    `survivors` is a guess at the final n, which picks among several equilibria.
    """

    def __init__(self, parameters: Parameters, phases: Phases, survivors: float) -> None:
        self.phases, self.parameters = phases, parameters
        self._government = government_of(parameters)
        incentive = Schedule.of_incentive(*schedule(phases))
        self._people = people = Nash(parameters, steered_people_of(parameters), incentive)
        self._problem = problem = PeopleProblem(people)
        problem.limited |= self._government.rise > 0  # The mesh must resolve the government's α.
        guess = problem.guess(feedback.expecting(people, survivors))
        deadline = time.monotonic() + _SECONDS
        self._path = converge(
            problem, guess, deadline=deadline, iterations=_ITERATIONS, max_radius=1.0
        )
        figures = measure(parameters, problem, self._path, Cubic(problem, self._path))
        self.cost = summarise(parameters, figures).government_cost
        self.survivors = people.population.n0 * math.exp(self._path.y[LOG_N, -1])

    def slopes(self) -> Array:
        """Return the cost's slope in each phase's start, end and strength, shape (phases, 3)."""
        t, y = self._path.t, self._path.y
        state = np.vstack([y, self._costates()])
        eps = self._people.eps(t)
        pushed = self._hamiltonian(t, state, eps + _DIFFERENCE)
        push = (pushed - self._hamiltonian(t, state, eps)) / _DIFFERENCE
        pieces = (t[2::2] - t[:-2:2]) / 6 * (push[:-2:2] + 4 * push[1::2] + push[2::2])
        rows = []
        for start, end, strength in self.phases:
            edges = np.array([start, end])
            at = np.array([np.interp(edges, t, row) for row in state])
            gain = self._hamiltonian(edges, at, strength) - self._hamiltonian(edges, at, 0.0)
            gain[edges >= t[-1]] = 0  # Nothing matters after a vaccine.
            rows.append([-gain[0], gain[1], pieces[(t[1::2] > start) & (t[1::2] < end)].sum()])
        return np.array(rows)

    def _running_cost(self, t: Array, y: Array, eps: Array | float) -> tuple[Array, Array]:
        """Return L and k."""
        p, government = self.parameters, self._government
        i = np.exp(y[X])
        k = self._people.respond(eps, y[self._people.row("M")] * i)
        d = k - p.kappa_star
        alpha, _ = government.alpha_and_slope(self._people.overload(i))
        effort = INTERVENTIONS[p.government_model].cost(np.asarray(eps), d)
        return np.exp(-government.rho * t) * (alpha * i + p.beta_g * d * d + p.gamma_g * effort), k

    def _hamiltonian(self, t: Array, state: Array, eps: Array | float) -> Array:
        """Return the part of H that depends on ε. `state` holds y, then λ."""
        cost, k = self._running_cost(t, state, eps)
        of_log_n, of_x, *_ = state[len(Nash.states) :]
        d_log_n, dx = spread(k, *self._people.population.shares(t, state))
        return cost + of_log_n * d_log_n + of_x * dx

    def _terminal_values(self, log_n: float, x: float) -> Array:
        """Return Φ, and the M and W that people must end with."""
        people, government = self._people, self._government
        cost = people.ending.cost(government, *people.population.last_shares(log_n, x))
        discount = math.exp(-government.rho * self._path.t[-1])
        return np.array([discount * cost, *people.terminal_values([log_n, x])])

    def _costates(self) -> Array:
        t, y = self._path.t, self._path.y
        eps, nudges = self._people.eps(t), _DIFFERENCE * np.eye(4)
        cost, _ = self._running_cost(t, y, eps)
        nudged = [self._running_cost(t, y + nudge[:, None], eps)[0] for nudge in nudges]
        rates = (cost - np.array(nudged)).T[:, _SWAPPED] / _DIFFERENCE
        _, jacobian = differentiate(self._problem, self._path)
        jacobian = -jacobian.transpose(0, 2, 1)[:, _SWAPPED][:, :, _SWAPPED]

        end = y[[LOG_N, X], -1]
        ends = np.array([self._terminal_values(*(end + nudge)) for nudge in nudges[:2, :2]])
        ends = (ends - self._terminal_values(*end)) / _DIFFERENCE
        problem = _Costates(lambda lam: (ends[:, 0] - ends[:, 1:] @ lam[:2]).tolist(), np.zeros(2))
        blank = Path(t, np.zeros_like(y))
        linear = cast(bvp.Problem, problem)
        linearised = Linearised.given(linear, blank, rates, jacobian)
        return newton_step(linear, blank, linearised, 0, False).dy[_SWAPPED]
