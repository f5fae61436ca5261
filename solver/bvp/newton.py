"""Newton's method, kept on course by a trust region, with the mesh adapted as it goes."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.bvp.collocation import Linearised, Step, newton_step
from solver.bvp.mesh import error_refinement, monitor_refinement, redistribute
from solver.bvp.problem import NoConvergenceError, OutOfTimeError, Path, Problem

# Steps are measured against the range over which the equations stay roughly linear, so the
# error left by a step is about its square.
_CLOSE = 0.15
_CONVERGED = 0.01
_LEAST_DAMPING, _MOST_DAMPING = 1e-3, 30
_TOLERANCE = 1e-4  # Of the observables between nodes.


def converge(
    problem: Problem,
    path: Path,
    *,
    deadline: float,
    iterations: int,
    max_radius: float,
    stable: bool = True,
    patience: float = math.inf,
    is_known: Callable[[Path], bool] = lambda _: False,
) -> Path:
    """Solve from the guess `path`, adapting its mesh and horizon.

    The trust radius starts at `max_radius`, and shrinks when steps oscillate. With `stable`,
    damping steers the iteration away from saddles (index −1). It stops early, unconverged, once
    `is_known` says that the iterate is close to a solution found before. It gives up after
    `patience` heavily damped steps.
    """
    damping, radius = 0.0, max_radius
    last: Step | None = None
    for _ in range(iterations):
        _check_time(deadline)
        step, damping = _damped_step(problem, path, damping, 6 * radius if stable else None)
        if damping > 1 and (patience := patience - 1) < 0:
            raise NoConvergenceError("no minimum is near the guess")
        if last is not None:
            overshot = step.size > 0.7 * last.size and step.cosine_with(last) < -0.5
            radius = (
                min(radius, step.size, last.size) / 2 if overshot else min(max_radius, 1.5 * radius)
            )
        path = step.apply(path, radius, problem.fixed_times)
        if step.size < 1 and is_known(path):
            return path
        close = not damping and step.size < _CLOSE
        adapted = _adapt_mesh(problem, path) if close else _remesh_if_coarse(problem, path)
        if close and adapted is path and step.size < _CONVERGED:
            return path
        path, last = adapted, step if adapted is path else None
        damping /= 2 if step.size > radius else 5 if step.size > _CLOSE else 30
        damping = damping if damping > _LEAST_DAMPING else 0.0
    raise NoConvergenceError(f"Newton's method had not settled after {iterations} steps")


def solve_on_mesh(problem: Problem, path: Path, deadline: float) -> Path:
    """Solve on the mesh as it is, from a guess that is already close."""
    for _ in range(8):
        _check_time(deadline)
        step = newton_step(
            problem, path, Linearised.about(problem, path), damping=0, moving_mesh=False
        )
        if step.size > 2:
            break
        path = step.apply(path, 2, problem.fixed_times)
        if step.size < _CONVERGED:
            return path
    raise NoConvergenceError("the solution did not survive a finer mesh")


def _check_time(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise OutOfTimeError("the time allowed ran out")


def _damped_step(
    problem: Problem, path: Path, damping: float, longest: float | None
) -> tuple[Step, float]:
    """Raise the damping until the step has index 1 and, if damping helps, is not too long."""
    linearised = Linearised.about(problem, path)
    step = newton_step(problem, path, linearised, damping, moving_mesh=damping < 1)
    while longest and damping < _MOST_DAMPING and (step.index < 0 or step.size > longest):
        more = max(6 * damping, 0.03)
        trial = newton_step(problem, path, linearised, more, moving_mesh=more < 1)
        if step.index > 0 and trial.size >= step.size:
            break
        step, damping = trial, more
    return step, damping


def _remesh_if_coarse(problem: Problem, path: Path) -> Path:
    """Far from a solution, remesh only if a feature is about to be stepped over."""
    refinement = monitor_refinement(problem, path)
    return redistribute(problem, path, refinement, least=0.75) if refinement.max() > 2 else path


def _adapt_mesh(problem: Problem, path: Path) -> Path:
    """Return the same path if its horizon and mesh are good enough, or else a better one."""
    if (longer := problem.extend_horizon(path)) is not None:
        return redistribute(problem, longer, monitor_refinement(problem, longer))
    refinement = np.maximum(
        monitor_refinement(problem, path), error_refinement(problem, path, _TOLERANCE)
    )
    return (
        redistribute(problem, path, np.minimum(refinement, 6)) if refinement.max() > 1.6 else path
    )
