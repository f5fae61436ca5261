"""Further starts, for when the usual guesses fail or a known path is cheaper than they found."""

from collections.abc import Iterator
from contextlib import suppress

from solver.bvp.problem import NoConvergenceError
from solver.model.equations import Government
from solver.parameters import Parameters
from solver.result import Result
from solver.search import guesses
from solver.search.collect import Search, Solution
from solver.search.problems import PlannerProblem

_TIE = 2e-4  # Costs relatively closer than this are the same solution's.
_FIRST_STEP, _SHORTEST_STEP = 0.5, 0.01
_MOST_STEPS = 40


def _exceeds(cost: float, other: float) -> bool:
    return cost > other + _TIE * abs(other)


def try_not_intervening(search: Search, unsteered: Result) -> None:
    """Start from people's own equilibria, if leaving them alone is cheaper than the best so far."""
    assert isinstance(search.problem, PlannerProblem)
    cost = min(search.cost_of(each.summary) for each in (unsteered, *unsteered.alternatives))
    if _exceeds(search.least_cost(), cost):
        for path in unsteered._warm_start.paths:
            search.try_short_steps(guesses.without_incentive(search.problem, path))


def try_ignoring_the_vaccine(search: Search) -> None:
    """Start from the optima with no vaccine, if a cheap guess at a wave did not lead to one."""
    problem = search.problem
    assert isinstance(problem, PlannerProblem)
    lost = any(map(search.is_competitive, search.lost_waves))
    if search.parameters.vaccine_time is None or not lost:
        return
    other = search.with_parameters(search.parameters.replace(vaccine_time=None))
    for solution in sorted(_from_guesses(other), key=lambda each: other.cost(each.figures)):
        without = other.cost(solution.figures)
        rival = search.is_new(solution.coarse) and search.is_competitive(without)
        if not (rival or _exceeds(search.least_cost(), without)):
            continue
        guess = guesses.ignoring_the_vaccine(problem, other.problem, solution.coarse)
        search.try_short_steps(guess)
        # A vaccine can make people dearer to steer; nothing else can raise the least cost.
        explained = isinstance(problem.model, Government) and not search.is_new(guess)
        if search.solutions and not explained and _exceeds(search.least_cost(), without):
            search.failure = "ignoring the vaccine costs less than any solution found"


def homotopy(search: Search) -> None:
    """Solve an easier problem, and carry its solutions to this one by continuation.

    If that search finished and every solution arrives, this search counts as finished too.
    """
    for changes in _easier(search.parameters):
        easier = search.with_parameters(search.parameters.derive(**changes))
        arrived = [_continue_from(search, changes, solution) for solution in _from_guesses(easier)]
        if any(arrived):
            lost = not all(arrived) or easier.failure
            search.failure = "a solution was lost on the way from an easier problem" if lost else ""
            return


def _from_guesses(search: Search) -> list[Solution]:
    with suppress(NoConvergenceError):
        search.try_guesses(guesses.usual(search.problem))
    return search.solutions


def _easier(p: Parameters) -> Iterator[dict[str, float]]:
    """Yield changes that tend to make a problem easier, the smallest first."""
    if p.alpha1 > p.alpha0 or p.alpha_g1 > p.alpha_g0:
        yield from ({"i_hc": factor * p.i_hc} for factor in (0.8, 1.25))
        yield {"sigma": p.steepness / 4}
    if p.gamma_g:
        yield {"gamma_g": p.gamma_g / 4}
    costs = ("alpha0", "alpha1", "alpha_g0", "alpha_g1")
    for factor in (0.5, 0.05):
        yield {name: factor * getattr(p, name) for name in costs if getattr(p, name)}


def _continue_from(search: Search, changes: dict[str, float], solution: Solution) -> bool:
    """Undo `changes` geometrically, halving steps that fail; tell whether it reached the goal."""
    p = search.parameters
    goal = {name: p.steepness if name == "sigma" else getattr(p, name) for name in changes}
    left, length = 1.0, _FIRST_STEP
    for _ in range(_MOST_STEPS):
        share = max(left - length, 0)
        values = {name: goal[name] * (changes[name] / goal[name]) ** share for name in changes}
        step = search.with_parameters(p.derive(**values)) if share else search
        try:
            step.attempt(step.problem.transfer(solution.coarse, search.problem.rollout), 20, 1.0)
        except NoConvergenceError:
            if (length := min(length, left) / 2) < _SHORTEST_STEP:
                break
            continue
        if not share:
            return True
        left, length, solution = share, 1.5 * length, step.solutions[0]
    return False
