"""Name each solution's branch from its shape, whichever guess it came from."""

import math
from collections.abc import Sequence

import numpy as np

from solver.model.equations import Nash, Planner, Prescribed
from solver.model.transmission import LOG_N, X, growth
from solver.search.collect import Solution

# Holding is stable only on the near side of the step in α: up to this σ (i − i_hc).
_HELD = 1.5


def names(solutions: Sequence[Solution]) -> list[str]:
    model = solutions[0].problem.model
    if isinstance(model, Prescribed):
        return ["prescribed"]
    if model.indifferent:
        return ["uncontrolled"]
    if isinstance(model, Nash):
        return _equilibria([solution.figures.shape["peak"] for solution in solutions])
    assert isinstance(model, Planner)
    return [_policy(solution, model) for solution in solutions]


def progress(solution: Solution, share: float = 1.0) -> float:
    """Return the infections by this share of the horizon, over those that herd immunity needs.

    Herd immunity is counted after any roll-out, as if nobody had been infected before it.
    """
    model = solution.problem.model
    left = model.population.left
    log_n = solution.curve(share * solution.fine.t[-1:])[LOG_N, 0]
    return -math.expm1(log_n) / (1 - 1 / (model.kappa * left))


def _equilibria(peaks: list[float]) -> list[str]:
    if len(peaks) == 1:
        return ["equilibrium"]
    return [{max(peaks): "high-peak", min(peaks): "low-peak"}.get(p, "middle-peak") for p in peaks]


def _policy(solution: Solution, model: Planner) -> str:
    population, planner = model.population, model.planner
    if solution.problem.endless:
        return "suppressed-indefinitely"
    if growth(model.kappa, population.n0) <= 0:
        return "receding"
    if solution.holds_out:
        return "hold-out"
    level = _level_held(solution, model)
    held = model.steepness * (level - model.i_hc) < _HELD
    binds = planner.alpha(level + 3 / model.steepness) > 1.02 * planner.low + planner.rise / 1000
    return "hold-the-line" if held and binds else "high-peak"


def _level_held(solution: Solution, model: Planner) -> float:
    """Return the peak of i. From a start above capacity, return the peak after i is back there.

    That applies only if infections come straight down, with most cases still to come.
    """
    (t, y), peak = (solution.fine.t, solution.fine.y), solution.figures.shape["peak"]
    i, line = np.exp(y[X]), model.i_hc + _HELD / model.steepness
    if i[0] < line or peak > 1.001 * i[0]:
        return peak
    regained = int(np.argmax(i < model.i_hc + 1 / model.steepness))
    new_cases = model.population.cases(t, y[LOG_N]) - i[0]
    soon = regained and new_cases[regained] < new_cases[-1] / 2
    return float(i[regained:].max()) if soon else peak
