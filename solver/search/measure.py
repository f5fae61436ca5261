"""From a solved path to its figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.bvp.problem import Array, Path, with_middles
from solver.model.costs import INTERVENTIONS
from solver.model.equations import Behaviour
from solver.model.transmission import FEWEST_CASES, LOG_N, X
from solver.parameters import Parameters
from solver.result import EPIDEMIC_LEVEL, Exposure, Summary
from solver.search.problems import BehaviourProblem

Curve = Callable[[Array], Array]  # Gives y at any times.

_NOISE = 1e-20  # Rounding in k leaves about this much in ∫ d².
_CLEAR_OF_ZERO = 0.01  # A lower k is blurred by the jump in the equations at k = 0.
_HORIZON_DEPENDENT = (  # What grows with the horizon when an epidemic is put off for ever.
    "peak_time",
    "total_cases",
    "duration",
    "end_time",
    "cases_in_overload",
    "total_distancing",
)


@dataclass(frozen=True)
class Figures:
    """A path's figures that do not depend on anyone's α, β or γ."""

    shape: dict[str, float]  # The fields of Summary that are not costs.
    exposures: tuple[Exposure, Exposure]  # As people discount them, then as the government does.

    def change_from(self, other: "Figures") -> float:
        """Return the largest relative difference; figures near zero count against a floor."""
        cases = self.exposures[0].infections
        floors = {"peak": 0.0, "total_cases": 0.0, "time_above_capacity": 0.5, "k_min": 0.5}
        floors |= {"cases_in_overload": cases / 100, "total_distancing": cases / 10 + _NOISE}
        pairs = [(v, other.shape[name], floors.get(name, 1.0)) for name, v in self.shape.items()]
        for ours, theirs in zip(self.exposures, other.exposures, strict=True):
            infections, _, distancing, _ = ours
            slight = infections / 10 + _NOISE
            least = (0, infections / 100, slight, distancing + slight)
            pairs += zip(ours, theirs, least, strict=True)
        return max(abs(a - b) / max(abs(a), floor) for a, b, floor in pairs if not math.isnan(a))


def summarise(parameters: Parameters, figures: Figures) -> Summary:
    """Price a path's exposures as people would, and as the government would."""
    p, (people, government) = parameters, figures.exposures
    parts = {
        "individual": (
            p.alpha0 * people.infections + (p.alpha1 - p.alpha0) * people.overload,
            people.distancing,
            0.0,
        ),
        "government": (
            p.alpha_g0 * government.infections + (p.alpha_g1 - p.alpha_g0) * government.overload,
            p.beta_g * government.distancing,
            p.gamma_g * government.intervention + 0.0,
        ),
    }
    costs = {
        f"{party}_{name}": value
        for party, split in parts.items()
        for name, value in zip(
            ("cost", "infections", "distancing", "intervention"), (sum(split), *split), strict=True
        )
    }
    return Summary(**figures.shape, **costs)


def measure(
    parameters: Parameters, problem: BehaviourProblem[Behaviour], path: Path, curve: Curve
) -> Figures:
    model, corners = problem.model, problem.corners
    t = _quadrature_times(model, path)
    y = curve(t)
    (k, eps), x = model.controls(t, y), y[X]
    exposure = _exposure(parameters, model, t, y, k, eps)
    exposures = exposure(math.log(parameters.f)), exposure(math.log(parameters.f_g))
    to_come = model.ending.new_cases(*model.population.last_shares(y[LOG_N, -1], y[X, -1]))
    total_cases = float(model.population.cases(t, y[LOG_N])[-1]) + to_come
    if total_cases < FEWEST_CASES:
        total_cases = exposure(0.0).infections
    if problem.endless:
        shown = t <= problem.shown_until
        t, x, k, eps = t[shown], x[shown], k[shown], eps[shown]
    peak_time, highest = _early_maximum(t, x, corners) or _maximum(t, x, corners)
    fading = model.population.halts_at is not None
    duration, end_time = _time_above(t, x, math.log(EPIDEMIC_LEVEL), fading)
    shape = {
        "peak": math.exp(highest),
        "peak_time": peak_time,
        "total_cases": total_cases,
        "duration": duration,
        "end_time": end_time,
        "time_above_capacity": _time_above(t, x, math.log(model.i_hc), fading)[0],
        "k_min": max(-_maximum(t, -k, corners)[1], 0.0) + 0.0,
        "eps_min": -_maximum(t, -eps, corners)[1] + 0.0,
        "eps_max": _highest_incentive(t, k, eps, corners) + 0.0,
        "cases_in_overload": exposure(0.0).overload,
        "total_distancing": exposure(0.0).distancing,
    }
    if model.horizon is None:  # ε tends to zero beyond any horizon.
        shape |= {"eps_min": min(shape["eps_min"], 0.0), "eps_max": max(shape["eps_max"], 0.0)}
    if problem.endless:
        shape |= dict.fromkeys(_HORIZON_DEPENDENT, math.nan)
    return Figures(shape, exposures)


def _quadrature_times(model: Behaviour, path: Path) -> Array:
    """Split each interval for Simpson's rule, finely where infections cross capacity."""
    z = model.steepness * (np.exp(path.y[X]) - model.i_hc)
    z0, zm, z1 = z[:-2:2], z[1::2], z[2::2]
    lowest, highest = np.minimum(np.minimum(z0, zm), z1), np.maximum(np.maximum(z0, zm), z1)
    counts = np.zeros(path.intervals + 1)
    np.cumsum(3 + np.floor(highest - lowest) * 2 * ((lowest < 6) & (highest > -6)), out=counts[1:])
    return with_middles(np.interp(np.arange(counts[-1] + 1), counts, path.t[::2]))


def _exposure(
    parameters: Parameters, model: Behaviour, t: Array, y: Array, k: Array, eps: Array
) -> Callable[[float], Exposure]:
    """Return a path's totals, as a function of the discount rate."""
    i, d = np.exp(y[X]), k - model.kappa
    effort = INTERVENTIONS[parameters.government_model].cost(eps, d)
    rates = np.array([i, i * model.overload(i), d * d, effort])
    sixth = (t[2::2] - t[:-2:2]) / 6
    weights = np.zeros(len(t))
    weights[1::2], weights[:-2:2] = 4 * sixth, sixth
    weights[2::2] += sixth
    s_end, i_end = model.population.last_shares(y[LOG_N, -1], y[X, -1])
    still_to_recover = i_end + model.ending.new_cases(s_end, i_end)
    known: dict[float, Exposure] = {}

    def discounted(rho: float) -> Exposure:
        if rho not in known:
            each = [1 / (1 + rho), model.ending.crowding(i_end, model.i_hc, model.steepness, rho)]
            totals = rates @ (weights * np.exp(-rho * t) if rho else weights)
            totals[:2] += math.exp(-rho * t[-1]) * still_to_recover * np.array(each)
            known[rho] = Exposure(*totals.tolist())
        return known[rho]

    return discounted


def _maximum(t: Array, values: Array, corners: Array) -> tuple[float, float]:
    """Return the time and value of the maximum, from a parabola through the highest samples."""
    j = int(values.argmax())
    at_corner = len(corners) and np.abs(corners - t[j]).min() < 1e-5 * max(t[j], 1)
    if j in (0, len(t) - 1) or at_corner or values[j] == values[j + 1]:
        return float(t[j]), float(values[j])
    return _vertex(t[j - 1 : j + 2], values[j - 1 : j + 2])


def _highest_incentive(t: Array, k: Array, eps: Array, corners: Array) -> float:
    """ε can jump where k leaves zero. If it is highest there, extrapolate it from clear of that."""
    j = int(np.where(k > _CLEAR_OF_ZERO, eps, -np.inf).argmax())
    for shut, beyond in ((j - 1, j + 1), (j + 1, j - 1)) if 0 < j < len(t) - 1 else ():
        if k.min() == 0 and k[shut] <= _CLEAR_OF_ZERO < k[j] < k[beyond] - k[j] / 50:
            return float(eps[j] + k[j] * (eps[j] - eps[beyond]) / (k[beyond] - k[j]))
    return _maximum(t, eps, corners)[1]


def _early_maximum(t: Array, x: Array, corners: Array) -> tuple[float, float] | None:
    """Infections that start just short of their peak may pass it before the second sample."""
    if x.argmax() or (corners < t[2]).any():
        return None
    first, second = np.diff(x[:3]) / np.diff(t[:3])
    still_rising = first + (first - second) * (t[1] - t[0]) / (t[2] - t[0]) > 0
    return _vertex(t[:3], x[:3]) if still_rising else None


def _vertex(t: Array, values: Array) -> tuple[float, float]:
    """Return the time and value at which the parabola through three samples turns."""
    (t0, t1, t2), (v0, v1, v2) = t.tolist(), values.tolist()
    before, after = (v1 - v0) / (t1 - t0), (v2 - v1) / (t2 - t1)
    bend = (after - before) / (t2 - t0)
    slope = before + bend * (t1 - t0)
    return t1 - slope / (2 * bend), v1 - slope * slope / (4 * bend)


def _time_above(t: Array, x: Array, level: float, fading: bool) -> tuple[float, float]:
    """Return how long x is above `level`, and until when. If `fading`, it goes on with x' = −1."""
    above = x > level
    edges = [_crossing(t, x, level, j) for j in np.flatnonzero(above[1:] != above[:-1]).tolist()]
    if above[0]:
        edges.insert(0, 0.0)
    if above[-1]:
        edges.append(float(t[-1] + fading * (x[-1] - level)))
    return float(sum(edges[1::2]) - sum(edges[::2])), edges[-1] if edges else 0.0


def _crossing(t: Array, x: Array, level: float, j: int) -> float:
    """Return when x passes `level` between samples j and j + 1.

    A peak may only graze it, so this follows the parabola over Simpson's interval, not a chord.
    """
    third = j + 2 if j % 2 == 0 and j + 2 < len(t) else j - 1
    (t0, t1, t2), (x0, x1, x2) = t[[j, j + 1, third]].tolist(), x[[j, j + 1, third]].tolist()
    chord = (x1 - x0) / (t1 - t0)
    bend = ((x2 - x1) / (t2 - t1) - chord) / (t2 - t0)
    slope, rise = chord - bend * (t1 - t0), level - x0
    root = math.copysign(math.sqrt(max(slope * slope + 4 * bend * rise, 0)), chord)
    # Of the two forms of the quadratic's solution, the one without cancellation.
    return t0 + (2 * rise / (slope + root) if slope * chord > 0 else (root - slope) / (2 * bend))
