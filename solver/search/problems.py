"""A behaviour's equations as a boundary value problem, with scales, corners and a horizon."""

import math
from typing import Generic, TypeVar

import numpy as np

from solver.bvp.problem import Array, Path, with_middles
from solver.model.equations import Baseline, Behaviour, Government, Nash, Planner
from solver.model.transmission import LOG_N, Rollout, X, growth
from solver.search import completion
from solver.search.horizon import NEGLIGIBLE, corners_of, is_over
from solver.search.simulation import Course, Law, simulate, unrestrained

Model = TypeVar("Model", bound=Behaviour, covariant=True)


class BehaviourProblem(Generic[Model]):
    """Implements `bvp.problem.Problem`. Its weights steer the iteration, never the answer."""

    def __init__(self, model: Model, shown_until: float = math.inf) -> None:
        self.model = model
        self.start, self.rates = model.start, model.rates
        self.terminal_values = model.terminal_values
        self.limited = model.limited  # Whether the mesh must resolve the step at capacity.
        self.corners, self.autonomous = corners_of(model)
        self.fixed_times = np.append(self.corners, model.horizon or [])
        self.rollout = model.population.rollout
        self.shown_until = shown_until

    @property
    def endless(self) -> bool:
        """Whether a long finite horizon approximates an infinite one."""
        return self.shown_until < math.inf

    def _sharpness(self, i: Array) -> Array:
        """Return the slope of asinh(σ (i − i_hc)) in x, which is large near capacity."""
        return i / np.hypot(1 / self.model.steepness, i - self.model.i_hc)

    def step_weights(self, y: Array) -> Array:
        x, i, out = y[X], np.exp(y[X]), np.empty((2, y.shape[1]))
        near_peak = 1 + i * (2 / i.max())
        out[LOG_N] = 2
        out[X] = np.maximum(self._sharpness(i), near_peak) if self.limited else near_peak
        # Where i is too small to matter, x may move further in a step.
        if len(self.fixed_times):
            out[X] /= np.maximum(1, -x - 9)
        else:  # Near herd immunity, even a small i matters.
            gap = growth(self.model.kappa * self.model.population.n0, np.exp(y[LOG_N]))
            out[X] /= np.maximum(1, np.log(gap * gap + 1e-30) - x - 7)
        return out

    def mesh_weights(self, t: Array, y: Array) -> Array:
        x, out = y[X], np.zeros((2, y.shape[1]))
        if self.limited:
            out[X] = self._sharpness(np.exp(x))
        if self.model.horizon is None:
            free = t.searchsorted(self.corners[-1]) if len(self.corners) else 0
            out[LOG_N, free:] = 10
            out[X, free:] = np.maximum(out[X, free:], 8 / np.maximum(-x[free:] - 12, 8))
        return out

    def regularisation(self, t: Array, y: Array) -> Array:
        return np.zeros((y.shape[1], len(y), len(y)))

    def monitor(self, y: Array) -> Array:
        x, model = np.maximum(y[X], NEGLIGIBLE), self.model
        # Growth matters most near the peak, so x counts for up to three times as much there.
        rows = [8 * y[LOG_N], x / 2 + 2 * np.exp((x - x.max()) / 2)]
        if self.limited:
            rows.append(1.5 * np.arcsinh(model.steepness * (np.exp(x) - model.i_hc)))
        return np.array(rows)

    def observables(self, t: Array, y: Array) -> Array:
        (k, _), x = self.model.controls(t, y), y[X]
        return np.array([x / 3, np.exp(x - x.max()), k / self.model.kappa])

    def extend_horizon(self, path: Path) -> Path | None:
        end, (log_n, x) = float(path.t[-1]), path.y[[LOG_N, X], -1].tolist()
        if self.model.horizon or is_over(self.model, log_n, x):
            return None
        return self.extended(path, self._simulate(unrestrained(self.model), end, log_n, x))

    def extended(self, path: Path, course: Course) -> Path:
        """Continue a path along a course on which nobody distances."""
        tail = np.repeat(path.y[:, -1:], len(course.t), axis=1)
        tail[LOG_N], tail[X] = course.log_n, course.x
        tail[len(self.start) :] = np.transpose([self.terminal_values(y) for y in tail.T.tolist()])
        t, y = with_middles(course.t)[1:], with_middles(tail)[:, 1:]
        return Path(np.append(path.t, t), np.hstack([path.y, y]))

    def _simulate(self, law: Law, t: float, log_n: float, x: float) -> Course:
        return simulate(self.model, law, self.corners, self.limited, (t, log_n, x))

    def course(self, law: Law) -> Course:
        return self._simulate(law, 0.0, float(self.start[LOG_N]), float(self.start[X]))

    def guess(self, law: Law) -> Path:
        """Return the path along which everyone follows `law`."""
        return self.along(Course(*with_middles(np.array(self.course(law)))))

    def along(self, course: Course) -> Path:
        """Return all of y for a guessed course of the epidemic."""
        return Path(course.t, np.array([course.log_n, course.x]))

    def transfer(self, path: Path, rollout: Rollout | None = None) -> Path:
        """Make a warm start: fit another problem's path and `rollout` to these corners and end."""
        model, ours = self.model, self.rollout
        same_dates = rollout is ours is None or (
            rollout and ours and np.array_equal(rollout.corners, ours.corners)
        )
        if same_dates and not (model.schedule and len(self.corners)):
            if model.horizon in (None, path.t[-1]):
                return path
            return Path(with_middles(path.t[::2] / path.t[-1] * model.horizon), path.y)
        nodes = path.t[::2]
        if rollout:  # The old corners' short intervals would only crowd the new mesh.
            nodes = np.delete(nodes, np.flatnonzero(np.diff(nodes) < 1e-5 * nodes[1:]) + 1)
        old, new = _matching_times(path, rollout, ours)
        end = model.horizon or max([new[-1], *(self.corners[-1:] + 1)])
        nodes = np.interp(nodes, old, new)
        fixed = np.array([0, *self.corners, end])
        after = fixed.searchsorted(nodes).clip(1, len(fixed) - 1)
        clear = np.minimum(nodes - fixed[after - 1], fixed[after] - nodes) > 1e-5 * nodes
        t = with_middles(np.union1d(nodes[clear], fixed))
        return Path(t, path.at(np.interp(t, new, old)))


def _matching_times(path: Path, before: Rollout | None, now: Rollout | None) -> tuple[Array, Array]:
    """Pair times on an old path with times on a new one, so that a roll-out keeps its place."""
    old = new = np.array([0, path.t[-1]])
    if before and now and (before.start > 0) == (now.start > 0):
        tail = path.t[-1] - before.end
        old, new = (np.unique([0, r.start, r.end, r.end + tail]) for r in (before, now))
    return old, new


class _BaselineProblem(BehaviourProblem[Baseline]):
    def observables(self, t: Array, y: Array) -> Array:
        return 10 * super().observables(t, y)  # Extra accuracy costs next to nothing here.


class PeopleProblem(BehaviourProblem[Nash]):
    def transfer(self, path: Path, rollout: Rollout | None = None) -> Path:
        path, people = super().transfer(path, rollout), self.model.people
        if people.rise:
            return path
        # At constant cost W is known, and a stale one would mislead the first step.
        y = path.y.copy()
        y[self.model.row("W")] = people.low / (1 + people.rho)
        return Path(path.t, y)

    def regularisation(self, t: Array, y: Array) -> Array:
        out, M = super().regularisation(t, y), self.model.row("M")
        out[:, M, M] = 3 * np.exp(y[X])  # Expectations adjust slowly while infections are about.
        return out

    def observables(self, t: Array, y: Array) -> Array:
        W = y[self.model.row("W")]
        return np.vstack([super().observables(t, y), W / (W.max() + 1)])

    def along(self, course: Course) -> Path:
        return Path(course.t, completion.for_people(self.model, course))


class PlannerProblem(BehaviourProblem[Planner]):
    def regularisation(self, t: Array, y: Array) -> Array:
        # A proximal term: it penalises changes in x at fixed n, scaled like the running cost.
        model = self.model
        s, i = model.population.shares(t, y)
        full = model.overload(i)
        alpha, slope = model.planner.alpha_and_slope(full)
        # Just over capacity the cost of infections is concave in x; cancelling that comes first.
        concavity = np.maximum(slope * i * (2 * model.steepness * i * (2 * full - 1) - 3), 0)
        out = super().regularisation(t, y)
        penalty = alpha / 2 + model.stiffness * model.kappa**2 + concavity
        out[:, model.row("lam"), X] = penalty * s * i
        return out

    def observables(self, t: Array, y: Array) -> Array:
        rows = super().observables(t, y)
        if not isinstance(self.model, Government):
            return rows
        fear = self.model.fear(y)
        return np.vstack([rows, fear / max(fear.max(), 2 * self.model.kappa)])

    def along(self, course: Course) -> Path:
        return Path(course.t, completion.for_planner(self.model, course))


def problem_of(model: Behaviour) -> BehaviourProblem[Behaviour]:
    if isinstance(model, Nash):
        return PeopleProblem(model)
    if isinstance(model, Planner):
        return PlannerProblem(model)
    assert isinstance(model, Baseline)
    return _BaselineProblem(model)
