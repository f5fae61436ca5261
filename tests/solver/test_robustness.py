import math

import numpy as np
import pytest

from benchmarks.phase_search import equilibrium_costs
from benchmarks.sampling import OPENING
from solver import ParameterError, Parameters, SolverError, solve
from solver.robustness import cost_range, regret

PHASES = [(6, 20, -3.7)]


@pytest.fixture(scope="module")
def weighed():
    return regret(OPENING, 1000, 9000, phases=PHASES)


def only(found, kind, planned_for=None):
    (one,) = (c for c in found.candidates if (c.kind, c.planned_for) == (kind, planned_for))
    return one


def integrated(result, high, low=100):
    """The government's cost of a path from its series, with the step in α at 1%."""
    t = np.linspace(0, result.t[-1], 40_000)
    i = np.exp(np.interp(t, result.t, np.log(result.i)))
    d, eps = np.interp(t, result.t, result.k) - 4, np.interp(t, result.t, result.eps)
    alpha = low + (high - low) * (np.tanh(300 * (i - 0.01)) + 1) / 2
    return np.trapezoid(alpha * i + d * d + 0.5 * eps * d, t)


def test_each_cost_is_that_of_the_same_path_at_another_value(weighed):
    for candidate in weighed.shortlist:
        expected = [integrated(candidate.result, value) for value in weighed.values]
        assert candidate.costs == pytest.approx(expected, rel=1e-2)


def test_regret_is_the_cost_over_the_best_policy_in_hindsight(weighed):
    for end in (0, -1):
        world = OPENING.replace(alpha_g1=weighed.values[end])
        best = solve(world, "government").summary.government_cost
        costs = equilibrium_costs(world, np.array([PHASES, [(1, 2, 0)]]))
        regrets = [only(weighed, kind).regrets[end] for kind in ("phases", "no-intervention")]
        assert regrets == pytest.approx(costs - best, abs=1e-3 * costs.max())
    assert min(candidate.regrets.min() for candidate in weighed.candidates) == 0


def test_the_least_regret_policy_hedges_and_is_right_for_neither_end(weighed):
    hedge = weighed.minimax
    assert hedge.worst == min(candidate.regrets.max() for candidate in weighed.candidates)
    assert hedge.kind == "hold-the-line"
    assert min(hedge.regrets[[0, -1]]) > 0.5 * hedge.worst
    assert weighed.current is only(weighed, "hold-the-line", 3000)
    assert hedge.worst < weighed.current.worst < only(weighed, "high-peak", 1000).worst
    assert {hedge, weighed.current, only(weighed, "phases")} <= set(weighed.shortlist)


def test_both_policies_are_free_of_regret_at_the_switch():
    found = regret(OPENING, 2244.5, 2300)
    for kind in ("high-peak", "hold-the-line"):
        tied = only(found, kind, 2244.5)
        assert tied.regrets[0] < 1e-3 * tied.costs[0]
    assert found.current.planned_for == 3000  # A candidate, though outside the range.


def test_a_constant_cost_moves_as_a_whole():
    p = Parameters(alpha0=400, gamma_g=0.5)
    idle = only(regret(p, 200, 800, constant=True), "no-intervention")
    assert idle.costs[-1] - idle.costs[0] == pytest.approx(
        600 * idle.result.summary.total_cases, rel=1e-3
    )


def test_values_that_cannot_be_solved_are_reported(monkeypatch):
    def failing_from_1100(p, scenario):
        if p.alpha_g1 >= 1100:
            raise SolverError("No convergence.")
        return solve(p, scenario)

    monkeypatch.setattr("solver.robustness.solve", failing_from_1100)
    found = regret(OPENING, 1000, 9000)
    assert found.unsolved == tuple(found.values[1:])
    assert found.current is None
    with pytest.raises(SolverError, match="nothing to measure regret against"):
        regret(OPENING, 1100, 9000)


def test_an_unset_end_follows_the_governments_cost():
    assert cost_range(OPENING, None, None) == (1000, 9000)
    assert cost_range(OPENING, 10_000, None) == (10_000, 20_000)
    assert cost_range(OPENING, None, 600) == (200, 600)
    assert cost_range(Parameters(alpha0=0), None, None) == (0, 3)


@pytest.mark.parametrize(
    ("low", "high"), [(5, 5), (9, 1), (-1, 5), (1, 1e6), (math.nan, 5), ("1", 5)]
)
def test_a_bad_range_is_refused(low, high):
    with pytest.raises(ParameterError, match=r"low|high"):
        regret(OPENING, low, high)
