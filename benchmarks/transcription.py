"""An outside check on optimality: the same problems, transcribed directly and given to IPOPT.

Nothing here uses the solver's equations, only the definitions of the states, the costs, and
people's values V_s and V_i. It is two-point Radau collocation, with k free at every point.
"""

import math
import time
from dataclasses import dataclass

import casadi as ca
import numpy as np

from solver import Parameters, Result

_IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "max_iter": 400,
    "mu_init": 1e-4,
    "bound_push": 1e-6,
    "bound_relax_factor": 0,
}
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(60)


@dataclass(frozen=True)
class Course:
    t: np.ndarray
    n: np.ndarray  # What s would be with nobody vaccinated.
    i: np.ndarray
    k: np.ndarray


@dataclass(frozen=True)
class Optimum:
    cost: float
    course: Course
    seconds: float  # IPOPT's alone, without building the problem.


def halts(p: Parameters) -> bool:
    """Tell whether the vaccine is the paper's, which ends the problem."""
    return bool(p.vaccine_time) and p.rollout_time == 0 and p.vaccine_share == 1


def unprotected(p: Parameters, t: np.ndarray) -> np.ndarray:
    if p.vaccine_time is None:
        return np.ones_like(t)
    done = (t - p.vaccine_time) / max(p.rollout_time, 1e-300)
    return 1 - p.vaccine_share * np.clip(done, 0, 1)


def course_of(result: Result) -> Course:
    u = unprotected(result.parameters, result.t)
    n = np.interp(result.t, result.t[u > 0], result.s[u > 0] / u[u > 0])
    return Course(result.t, n, result.i, result.k)


def capped(p: Parameters, cap: float, horizon: float) -> Course:
    """The plain policy of never letting infections pass `cap`: a start that owes nothing to us."""
    times = np.expm1(np.linspace(0, math.log1p(horizon / 10), 4000)) * 10
    n, x, rows = p.s0, math.log(p.i0), []
    waits = p.vaccine_time is not None and not halts(p) and cap <= 1e-4
    lifted = p.vaccine_time + p.rollout_time if waits else math.inf
    for t, h, u in zip(times, np.gradient(times), unprotected(p, times), strict=True):
        wanted = (math.log(cap if t < lifted else p.i_hc) - x) / max(h, 0.3)
        k = min(p.kappa_star, max((1 + wanted) / (u * n + 1e-12), 0))
        rows.append((t, n, math.exp(x), k))
        n, x = n * math.exp(-h * k * math.exp(x)), max(x + h * (k * u * n - 1), -60)
    return Course(*np.array(rows).T)


def mesh_for(p: Parameters, course: Course, intervals: int, horizon: float) -> np.ndarray:
    """Return nodes that crowd where a course changes quickly or crosses capacity."""
    t = np.union1d(course.t[course.t < horizon], np.linspace(0, horizon, 200))
    n, i = (np.interp(t, course.t, row) for row in (course.n, course.i))
    crossing = np.arcsinh(p.steepness * (i - p.i_hc))
    rows = [np.log(i + 1e-8) / 4, 8 * n, crossing, 5 * np.log1p(t), 5 * t / horizon]
    rows.append(5 * unprotected(p, t) * (p.rollout_time > 0))
    length = np.append(0, np.cumsum(np.abs(np.diff(rows)).sum(axis=0)))
    return np.interp(np.linspace(0, length[-1], intervals + 1), length, t)


def with_corners(p: Parameters, nodes: np.ndarray) -> np.ndarray:
    """Put nodes where a roll-out starts and ends, in place of their nearest."""
    if p.vaccine_time is None or halts(p):
        return nodes
    corners = [t for t in (p.vaccine_time, p.vaccine_time + p.rollout_time) if t > 0]
    nearest = [1 + np.abs(nodes[1:-1] - t).argmin() for t in corners]
    return np.union1d(np.delete(nodes, nearest), corners)


class _Transcription:
    def __init__(self, p: Parameters, nodes: np.ndarray, start: Course) -> None:
        nodes = with_corners(p, nodes)
        h = np.diff(nodes)
        self.p, self.h = p, ca.DM(h)
        self.t = np.column_stack([nodes[:-1] + h / 3, nodes[1:]]).ravel()
        self.weights = np.column_stack([0.75 * h, 0.25 * h]).ravel()
        self.unknowns, self.guess, self.floors = [], [], []
        self.first = [
            np.interp(self.t, start.t, row) for row in (np.log(start.n), np.log(start.i), start.k)
        ]
        self.log_n, self.x = self.unknown(self.first[0]), self.unknown(self.first[1])
        self.k = self.unknown(self.first[2], floor=0)
        self.n, self.i, self.d = ca.exp(self.log_n), ca.exp(self.x), self.k - p.kappa_star
        self.u = unprotected(p, self.t)
        self.s = ca.DM(self.u) * self.n
        self.equations = [
            self.forwards(self.log_n, -self.k * self.i, math.log(p.s0)),
            self.forwards(self.x, self.k * self.s - 1, math.log(p.i0)),
        ]
        self.positive = []
        self.later_risk = self.risk_after_the_end()

    def unknown(self, guess, floor=-np.inf):
        self.unknowns.append(ca.SX.sym("z", len(guess)))
        self.guess += list(guess)
        self.floors += [floor] * len(guess)
        return self.unknowns[-1]

    def forwards(self, y, rate, first):
        before, f1, f2 = ca.vertcat(first, y[1:-1:2]), rate[0::2], rate[1::2]
        inner = y[0::2] - before - self.h * (5 * f1 - f2) / 12
        return ca.vertcat(inner, y[1::2] - before - self.h * (3 * f1 + f2) / 4)

    def backwards(self, y, rate, last, per_dose=None):
        """Values are stable only backwards in time, which the trapezoid rule allows."""
        steps = y[1:] - y[:-1] - ca.DM(np.diff(self.t)) * (rate[1:] + rate[:-1]) / 2
        if per_dose is not None:
            steps += ca.DM(np.diff(self.u)) * (per_dose[1:] + per_dose[:-1]) / 2
        return ca.vertcat(steps, y[-1] - last)

    def alpha(self, i, low, high):
        return low + (high - low) * (ca.tanh(self.p.steepness * (i - self.p.i_hc)) + 1) / 2

    def illness(self, low, high, rho):
        """Return the cost of being ill at the end."""
        if not halts(self.p):
            return self.alpha(0, low, high) / (1 + rho)
        u = (_GAUSS_POINTS + 1) / 2
        fading = self.alpha(self.i[-1] * ca.DM(u), low, high)
        return ca.dot(ca.DM(_GAUSS_WEIGHTS / 2 * u**rho), fading)

    def risk_after_the_end(self):
        """Return the share of the susceptible whom the epidemic would still reach."""
        if halts(self.p) or not self.u[-1]:
            return 0
        lost = self.unknown([1e-3], floor=0)  # ln s − ln s(∞)
        risk = 1 - ca.exp(-lost)
        self.equations.append(lost - self.p.kappa_star * (self.i[-1] + self.s[-1] * risk))
        self.positive.append(lost - math.log(self.p.kappa_star * self.u[-1]) - self.log_n[-1])
        return risk

    def intervention(self):
        """Return C / γ_g."""
        p, rho = self.p, math.log(self.p.f)
        high = p.alpha0 if p.people_ignore_overload else p.alpha1
        unit = max(high, 1)
        ill = self.alpha(ca.DM(np.exp(self.first[1])), p.alpha0, high).full().ravel() / unit
        # M = s (V_s − V_i) has no k in its equation, so a jagged k cannot game the quadrature.
        M, V_i = self.unknown(ill * self.u * math.exp(self.first[0][-1])), self.unknown(-ill)
        felt = self.alpha(self.i, p.alpha0, high) / unit
        last = -self.s[-1] * V_i[-1] * (1 - self.later_risk)
        self.equations += [
            self.backwards(M, rho * M - self.s * (V_i + felt), last, per_dose=self.n * V_i),
            self.backwards(V_i, (1 + rho) * V_i + felt, -self.illness(p.alpha0, high, rho) / unit),
        ]
        eps = 2 * self.d + unit * M * self.i
        if p.government_model != "quadratic":
            return eps * self.d
        # At k = 0 any lower ε does as well, so there the government may pay less.
        spared = self.unknown(np.zeros(len(self.t)), floor=0)
        return (eps - spared) ** 2 / 2 + 1e3 * spared * self.k

    def cost(self, scenario):
        p = self.p
        low, high, beta, rho = p.alpha0, p.alpha1, 1.0, math.log(p.f)
        if scenario == "government":
            low, high, beta, rho = p.alpha_g0, p.alpha_g1, p.beta_g, math.log(p.f_g)
        running = self.alpha(self.i, low, high) * self.i + beta * self.d**2
        if scenario == "government" and p.gamma_g:
            running += p.gamma_g * self.intervention()
        weights = self.weights * np.exp(-rho * self.t)
        to_come = self.i[-1] + self.s[-1] * self.later_risk
        closing = math.exp(-rho * self.t[-1]) * to_come * self.illness(low, high, rho)
        return ca.dot(ca.DM(weights), running) + closing


def optimise(
    p: Parameters, scenario: str, start: Course, nodes: np.ndarray, tolerance: float = 1e-8
) -> Optimum | None:
    """Return the local optimum that IPOPT reaches, or None if it reaches none."""
    model = _Transcription(p, nodes, start)
    cost, equal = model.cost(scenario), ca.vertcat(*model.equations)
    problem = {"x": ca.vertcat(*model.unknowns), "f": cost, "g": ca.vertcat(equal, *model.positive)}
    options = {"print_time": False, "show_eval_warnings": False}
    ipopt = ca.nlpsol("ipopt", "ipopt", problem, options | {"ipopt": _IPOPT | {"tol": tolerance}})
    ceilings = [0] * equal.numel() + [np.inf] * len(model.positive)
    began = time.process_time()
    answer = ipopt(x0=model.guess, lbx=model.floors, lbg=0, ubg=ceilings)
    seconds = time.process_time() - began
    if not ipopt.stats()["success"]:
        return None
    log_n, x, k = answer["x"].full().ravel()[: 3 * len(model.t)].reshape(3, -1)
    course = Course(model.t, np.exp(log_n), np.exp(np.maximum(x, -200)), k)
    return Optimum(float(answer["f"]), course, seconds)


def optimise_finely(
    p: Parameters, scenario: str, start: Course, horizon: float, beat: float
) -> Optimum | None:
    """Optimise, and refine the mesh while the cost is below `beat`: coarse meshes invent optima."""
    found, nodes = None, mesh_for(p, start, 300, horizon)
    for _ in range(5):
        found = optimise(p, scenario, start, nodes)
        if found is None or found.cost >= beat:
            break
        # Refine everywhere, or the wave just moves to wherever the mesh is still coarse.
        start, fitted = found.course, mesh_for(p, found.course, len(nodes), horizon)
        both = np.sort(np.concatenate([nodes, fitted]))
        nodes = np.concatenate([[0], (both[1:-2] + both[2:-1]) / 2, [horizon]])
    return found
