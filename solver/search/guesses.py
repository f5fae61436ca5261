"""One first guess for each solution that a problem might have.

A guess is left out only well beyond where its solution has been seen to exist, as searching for
what is not there takes longer than finding what is.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from solver.bvp.problem import Path
from solver.model.equations import Behaviour, Government, Planner, Prescribed
from solver.model.transmission import LOG_N, X, growth
from solver.search import feedback
from solver.search.problems import BehaviourProblem, PeopleProblem, PlannerProblem
from solver.search.simulation import Course, Law, unrestrained

_UNIQUE_BELOW = 4.2  # With nothing to wait for, several equilibria need a κ s above this.
_LEAST_MARGINAL_RATIO = 0.7  # Under this `marginal_holding_ratio`, the line is never held.
_MOST_HOLDING_RATIO = 1.05  # Over this `holding_ratio`, no high peak is an optimum.
_DEAR = 0.35  # A guess that costs this much more than a solution seldom leads to a cheaper one.

Aim = Literal["hold out", "wave", "lax", "other"]  # A lax policy hardly steers its wave.


class Guess(NamedTuple):
    """A start for Newton's method, made only if it is needed."""

    make: Callable[[], Path]
    aim: Aim = "other"
    excess: float = math.inf  # Skipped if it costs this much over the best so far, relatively.
    rough: bool = False  # If so, it is also tried if only its incentives make it the dearer.


def following(problem: BehaviourProblem[Behaviour], *laws: Law) -> list[Guess]:
    return [Guess(partial(problem.guess, law)) for law in laws]


def usual(problem: BehaviourProblem[Behaviour], unsteered: Iterable[Path] = ()) -> list[Guess]:
    """Guess each solution of any problem. A government's may be near one of `unsteered`."""
    model = problem.model
    if isinstance(model, Prescribed):
        return following(problem, feedback.prescribed(model))
    if isinstance(problem, PeopleProblem) and not model.indifferent:
        return _for_people(problem)
    if isinstance(problem, PlannerProblem) and not model.indifferent:
        return _for_planner(problem, unsteered)
    return following(problem, unrestrained(model))


def _for_people(problem: PeopleProblem) -> list[Guess]:
    """Guess a cautious equilibrium, where most expect to escape infection, and a resigned one."""
    model = problem.model
    n0, waiting = model.population.n0, model.population.vaccinated_by is not None
    reproduction = model.kappa * (n0 + model.population.i0)
    cautious = 0.95 * n0 if waiting else 0.9 * min(1 / model.kappa, n0)
    resigned = 0.3 * n0 * math.exp(-reproduction)  # Fewer than if everybody else fell ill.
    steered = bool(model.schedule and model.schedule.values.any())
    if steered and model.people.rise:
        # Waves then differ in cost, and people who dread a later one move their cases forward.
        laws = [feedback.expecting(model, cautious, _usual_cost(problem, cautious))]
        if reproduction > 3:
            laws.append(feedback.expecting(model, resigned, model.people.high))
        return following(problem, *laws)
    expected = [_self_fulfilling(problem, cautious) if waiting else cautious]
    several = reproduction > _UNIQUE_BELOW or waiting or steered
    if several and (resigned := _self_fulfilling(problem, resigned)) < 0.8 * expected[0]:
        expected.append(resigned)
    return following(problem, *(feedback.expecting(model, each) for each in expected))


def _self_fulfilling(problem: PeopleProblem, survivors: float) -> float:
    """Iterate towards a fixed point: the share expected to escape is the share that does."""
    for _ in range(8):
        expected = survivors
        course = problem.course(feedback.expecting(problem.model, expected))
        survivors = problem.model.population.n0 * math.exp(course.log_n[-1])
        if abs(math.log(survivors / expected)) < 0.15:
            break
    return survivors


def _usual_cost(problem: PeopleProblem, survivors: float) -> float:
    """Iterate towards a fixed point: the expected cost of a case is its mean cost."""
    model, people = problem.model, problem.model.people
    usual = people.calm
    for _ in range(6):
        expected = usual
        t, log_n, x, _ = problem.course(feedback.expecting(model, survivors, expected))
        cases = np.gradient(model.population.cases(t, log_n)) + 1e-300
        usual = np.average(people.alphas(np.exp(x)), weights=cases)
        if abs(usual - expected) < 0.12 * expected:
            break
    return float(usual)


def between(problem: PeopleProblem, a: Path, b: Path, share: float) -> Path:
    """Return the path of people whose expectations lie between two equilibria's."""
    model, levels = problem.model, np.linspace(0, 1, 200)

    def by_level(path: Path) -> list[float]:
        """Return M / u at each level of n / n(0)."""
        n, s, _, _ = model.population.shares_and_dosing(path.t, path.y)
        per_u = path.y[model.row("M")] * n / s
        return np.interp(levels, np.exp(path.y[LOG_N, ::-1]), per_u[::-1]).tolist()

    M = [low + share * (high - low) for low, high in zip(by_level(a), by_level(b), strict=True)]
    top = (len(levels) - 1) / model.population.n0
    return problem.guess(feedback.reacting(model, lambda u, s, i: u * M[round(top * s / u)]))


def _for_planner(problem: PlannerProblem, unsteered: Iterable[Path]) -> list[Guess]:
    """Guess each kind of policy. `unsteered` holds people's equilibria with no incentive."""
    model, population = problem.model, problem.model.population
    origin, planner, rollout = feedback.wave_origin(model), model.planner, population.rollout
    afraid, spreading = _fear_matters(model, origin), growth(model.kappa, population.n0) > 0
    # A roll-out multiplies the guesses and slows them, so dear ones are skipped. Their costs are
    # a good guide if it is a slow one, and if overload is not very dear to the planner or people.
    dearest = max(planner.high, model.people.high if isinstance(model, Government) else 0.0)
    gentle = bool(rollout and rollout.length > 20) and dearest <= 3 * planner.low
    excess = _DEAR if gentle else 1.0 if rollout else math.inf
    alone = [partial(without_incentive, problem, path) for path in unsteered if afraid]
    found = [Guess(make, "wave", excess) for make in alone]
    if not spreading:
        found += following(problem, feedback.receding(model))
    elif population.vaccinated_by is not None:
        found += [Guess(partial(problem.guess, law), "hold out", excess) for law in _waits(model)]
    costly = afraid and isinstance(model, Government) and model.intervention.always_costly
    excess = _DEAR if rollout or costly else excess
    for aim, law in _waves(model, origin) if spreading or planner.rise else ():
        found.append(Guess(partial(problem.guess, law), aim, excess, rough=not gentle))
    return found


def _waits(model: Planner) -> Iterator[Law]:
    """Yield a law for each way of holding out for the vaccine.

    Where an early case saves about as much distancing as it costs, three can all but tie: slow
    growth throughout, an early rise to capacity, and a small early wave.
    """
    population, planner = model.population, model.planner
    left = population.left  # Too many, and a wave follows the roll-out.
    waves = _waves(model, left) if population.rollout and growth(model.kappa, left) > 0 else ()
    endings = [law for _, law in waves] or [feedback.receding(model)]
    yield from (feedback.hold_out(model, ending) for ending in endings)
    worth = feedback.worth_of_immunity(model)
    peak = 1.5 * (population.n0 - 1 / model.kappa) / feedback.wait(model)
    line = feedback.line(model, population.n0) if planner.rise else math.inf
    # With more infected at the start, cases can come sooner and so save more. Fitted.
    most = max(1.75 - 0.07 * math.log(peak / population.i0), 1.1)
    if line < peak and 0.15 < planner.calm / worth < most + 0.1:
        yield feedback.hold_out(model, endings[0], line)
    if 0.5 < planner.alpha(peak) / worth < most:
        yield feedback.hold_out(model, endings[0], peak)


def _fear_matters(model: Planner, origin: float) -> bool:
    """Tell whether incentives cost so much that a policy with hardly any may be optimal."""
    if not (isinstance(model, Government) and model.gamma):
        return False
    weak_line = feedback.holding_ratio(model, origin) < 0.45
    return bool(model.people.rise) or (model.intervention.always_costly and weak_line)


def _waves(model: Planner, origin: float) -> Iterator[tuple[Aim, Law]]:
    """Yield a law for each kind of policy in a wave that begins at s = `origin`."""
    a = feedback.scaled_cost(model, model.planner.high)
    ratio = feedback.holding_ratio(model, origin)
    may_peak = ratio < _MOST_HOLDING_RATIO
    if not may_peak or feedback.marginal_holding_ratio(model, origin) > _LEAST_MARGINAL_RATIO:
        yield "wave", feedback.hold_the_line(model)
    if may_peak:
        # Near this scaled cost, steering the wave and hardly bothering can both be optimal.
        two_optima = 0.8 < a < 4.5 and (model.kappa * origin > 4.2 or ratio > 0.45)
        yield "wave", feedback.high_peak(model, max(a, 3.5) if two_optima else a, origin)
        if two_optima or _fear_matters(model, origin):
            yield "lax", feedback.high_peak(model, 0, origin)


def without_incentive(problem: PlannerProblem, equilibrium: Path) -> Path:
    """Return the government's guess that leaves people to an equilibrium of their own."""
    log_n, x, M, _ = equilibrium.y
    k = np.maximum(problem.model.kappa - M * np.exp(x) / 2, 0)
    return problem.along(Course(equilibrium.t, log_n, x, k))


def ignoring_the_vaccine(
    problem: PlannerProblem, other: BehaviourProblem[Behaviour], path: Path
) -> Path:
    """Return the guess that keeps to `path`, the solution of `other`, which has no vaccine."""
    course = Course(path.t, path.y[LOG_N], path.y[X], other.model.controls(path.t, path.y)[0])
    return problem.guess(feedback.tracking_course(problem.model, course))
