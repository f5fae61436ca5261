"""The entry points: from parameters to a checked result."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from solver.bvp.problem import Array, NoConvergenceError, OutOfTimeError
from solver.errors import ParameterError, SolverError
from solver.model.costs import people_of, steered_people_of
from solver.model.equations import Baseline, Behaviour, Government, Nash, Planner, Prescribed
from solver.model.schedule import Schedule
from solver.notices import notices, own_cost, ranking
from solver.parameters import Parameters, shown
from solver.result import COLD_START, SCENARIOS, Result
from solver.reuse import reprice, unsteered_key
from solver.search import branches
from solver.search.collect import Search, Solution
from solver.search.measure import summarise
from solver.search.names import names
from solver.search.problems import problem_of
from solver.search.sampling import sample

TIME_LIMIT = 8.0
_DETAILED = 30  # An incentive with more corners than this is a computed policy, not a few phases.

Model = Callable[[Parameters], Behaviour]
MODELS: dict[str, Model] = {
    "baseline": Baseline,
    "nash": lambda p: Nash(p, people_of(p)),
    "utilitarian": lambda p: Planner(p, people_of(p)),
    "government": Government,
}


def solve(
    parameters: Parameters,
    scenario: str,
    *,
    near: Result | None = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """Solve "baseline", "nash", "utilitarian" or "government", and return the cheapest solution.

    `near`, a result for similar parameters, makes this quicker and leaves the answer the same.
    Raises SolverError if nothing converges within `time_limit` seconds.
    """
    check_request(parameters, scenario)
    deadline = time.monotonic() + time_limit
    near = near if near and near.scenario == scenario else None
    unsteered = _no_intervention(parameters, near, deadline) if scenario == "government" else None
    return _solve(parameters, scenario, MODELS[scenario], near, deadline, unsteered, unsteered)


def respond(
    parameters: Parameters,
    t: Sequence[float] | Array,
    eps: Sequence[float] | Array,
    *,
    near: Result | None = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """Return what the people whom the government steers do, given the incentive `eps` at times `t`.

    ε is linear between the times, steps at a repeated time, and is zero outside them.
    """
    check_request(parameters, "nash")
    incentive = Schedule.of_incentive(t, eps)
    deadline = time.monotonic() + time_limit
    near = near if near and near.scenario == "response" else None
    unsteered = _no_intervention(parameters, near, deadline)
    model = partial(_steered_people, incentive=incentive)
    policy = None
    if steered_people_of(parameters).rise and len(incentive.t) > _DETAILED:
        # An incentive that cancels people's fear can aim at an equilibrium that no guess reaches.
        with suppress(SolverError):
            policy = solve(parameters, "government", time_limit=time_limit / 2)
    return _solve(parameters, "response", model, near, deadline, unsteered, related=policy)


def follow(
    parameters: Parameters,
    t: Sequence[float] | Array,
    k: Sequence[float] | Array,
    *,
    near: Result | None = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """Price the activity `k` at times `t`; the result's `eps` is the incentive that induces it.

    k is linear between the times, steps at a repeated time, and is `kappa_star` outside them.
    `near`, a government's result for similar parameters, makes `no_intervention` quicker.
    """
    check_request(parameters, "nash")
    model = partial(Prescribed, change=Schedule.of_activity(t, k, parameters.kappa_star))
    deadline = time.monotonic() + time_limit
    unsteered = _no_intervention(parameters, near, deadline)
    return _solve(parameters, "response", model, None, deadline, unsteered)


def check_request(parameters: Parameters, scenario: str) -> None:
    if not isinstance(parameters, Parameters):
        message = f"parameters must be a Parameters; got {shown(parameters)}."
        raise ParameterError(message, "parameters")
    if scenario not in SCENARIOS:
        message = f"scenario must be one of {', '.join(SCENARIOS)}; got {shown(scenario)}."
        raise ParameterError(message, "scenario")


def _steered_people(parameters: Parameters, incentive: Schedule | None = None) -> Nash:
    return Nash(parameters, steered_people_of(parameters), incentive)


def _no_intervention(parameters: Parameters, near: Result | None, deadline: float) -> Result | None:
    known = near and near.no_intervention
    # With several equilibria, a new price could change their order.
    reusable = known and len(known._warm_start.paths) == 1
    if known and reusable and unsteered_key(known.parameters) == unsteered_key(parameters):
        return reprice(known, parameters)
    try:
        return _solve(parameters, "response", _steered_people, known, deadline)
    except SolverError:
        return None  # The policy itself may still solve.


def _solve(
    parameters: Parameters,
    scenario: str,
    model: Model,
    near: Result | None,
    deadline: float,
    unsteered: Result | None = None,
    related: Result | None = None,
) -> Result:
    """`related` is a related problem's result, whose paths serve as further guesses."""
    cost_of, warm_start = ranking(scenario), near._warm_start if near else COLD_START
    search = Search(parameters, lambda p: problem_of(model(p)), deadline, cost_of, warm_start)
    try:
        # Diverging iterates may overflow. Newton's method checks each step for that.
        with np.errstate(all="ignore"):
            found = branches.find(search, related)
    except (NoConvergenceError, OutOfTimeError) as error:
        raise _failure(parameters, scenario, str(error)) from None
    if not found:
        raise _failure(parameters, scenario, search.failure)
    named = zip(names(found), found, strict=True)
    results = [_result(parameters, scenario, name, each, unsteered) for name, each in named]
    best, *others = sorted(results, key=own_cost)
    best = replace(best, alternatives=tuple(others), _warm_start=search.as_warm_start())
    return replace(best, warnings=notices(best, incomplete=bool(search.failure)))


def _result(
    parameters: Parameters, scenario: str, name: str, solution: Solution, unsteered: Result | None
) -> Result:
    summary = summarise(parameters, solution.figures)
    t, s, i, k, eps = sample(solution.problem, solution.fine, solution.curve, summary.peak_time)
    return Result(
        parameters=parameters,
        scenario=scenario,
        branch=name,
        t=t,
        s=s,
        i=i,
        k=k,
        eps=eps,
        summary=summary,
        error_estimate=solution.error,
        no_intervention=unsteered,
        _exposures=solution.figures.exposures,
    )


def _failure(parameters: Parameters, scenario: str, reason: str) -> SolverError:
    advice = "Try a lower cost of infection, or a gentler step at capacity (a lower sigma)."
    if (
        scenario == "government"
        and parameters.government_model != "quadratic"
        and parameters.gamma_g
        and steered_people_of(parameters).rise
    ):
        advice = (
            f"The {parameters.government_model} model can break down when people weigh full "
            "hospitals too. Try the quadratic model, or people_ignore_overload."
        )
    return SolverError(f"The {scenario} scenario could not be solved: {reason}. {advice}")
