"""Which solutions to look for in each kind of problem."""

from collections.abc import Sequence

from solver.bvp.problem import OutOfTimeError, Path
from solver.model.equations import Government, Nash, Prescribed
from solver.model.transmission import growth
from solver.result import Result
from solver.search import feedback, guesses, rescue
from solver.search.collect import Search, Solution
from solver.search.names import progress
from solver.search.problems import PeopleProblem, PlannerProblem


def find(search: Search, related: Result | None) -> list[Solution]:
    """`related` is a related problem's result, whose paths serve as further guesses."""
    problem, paths = search.problem, related._warm_start.paths if related else ()
    if isinstance(problem, PlannerProblem):
        search.rivals = _endless(search, problem)
    found = search.try_guesses(guesses.usual(problem, paths))
    if problem.model.indifferent or isinstance(problem.model, Prescribed):
        return found
    if isinstance(problem, PeopleProblem):
        return _equilibria(search, problem, paths)
    return _optima(search, related)


def _equilibria(search: Search, problem: PeopleProblem, intended: Sequence[Path]) -> list[Solution]:
    """If the most and the least cautious equilibria differ, find the one between.

    `intended` holds a government's paths, which its incentive may be aiming at.
    """
    found = search.solutions
    for path in intended:
        rows = list(map(Government(search.parameters).row, Nash.states))
        guess = problem.transfer(Path(path.t, path.y[rows]), problem.rollout)
        search.try_for_new(guess, stable=False)
    if not found:
        rescue.homotopy(search)
    if len(found) == 2:
        a, b = (solution.coarse for solution in found)
        for share in (0.5, 0.25, 0.75, 0.1, 0.9):
            if search.try_for_new(guesses.between(problem, a, b, share), stable=False):
                break
    return found


def _optima(search: Search, unsteered: Result | None) -> list[Solution]:
    found, endless = search.solutions, list(search.rivals)
    try:
        if search.failure or not (found or endless):
            rescue.homotopy(search)
        if unsteered:
            rescue.try_not_intervening(search, unsteered)
        rescue.try_ignoring_the_vaccine(search)
    except OutOfTimeError as error:
        search.failure = str(error)
    if not endless:
        return found
    # A very slow path can turn up in both searches. It counts as endless if it is still under way
    # at the end of the long horizon.
    cost = search.cost(endless[0].figures)
    others = [each for each in found if abs(search.cost(each.figures) - cost) > 1e-4 * cost]
    finishes = len(others) < len(found) and progress(endless[0]) > 0.9
    return found if finishes else others + endless


def _endless(search: Search, problem: PlannerProblem) -> list[Solution]:
    """Look for suppression that never ends, whose cost is finite under discounting."""
    model, planner = problem.model, problem.model.planner
    left = model.population.left
    if model.horizon or growth(model.kappa, left) <= 0:
        return []
    if planner.beta * (model.kappa - 1 / left) ** 2 >= 4 * planner.high * planner.rho:
        return []
    # Approximate an infinite horizon with one whose end is discounted by e^−20.
    endless = PlannerProblem(model.halted_at(20 / planner.rho), shown_until=5 / planner.rho)
    further = Search(search.parameters, lambda _: endless, search.deadline, search.cost_of)
    found = further.try_guesses(
        guesses.following(endless, feedback.suppress_for_ever(endless.model))
    )
    return [solution for solution in found if progress(solution, 0.25) < 0.9]
