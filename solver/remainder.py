"""A path's figures from a later time on, so that paths with different starts can be compared."""

import math
from dataclasses import replace

import numpy as np

from solver.hospital import Occupancy, crowded
from solver.model.costs import INTERVENTIONS
from solver.result import SERIES, Array, Result


def counted_from(result: Result, start: float) -> Result:
    """Return the rest of a path on a clock that starts at `start`, with its own figures.

    The totals, peaks and government's costs are those of the rest. It is for reading: its
    parameters still describe the whole.
    """
    if start <= 0:
        return result
    p, summary, burden = result.parameters, result.summary, result.burden
    path, beds = result.with_aftermath(), result.occupancy
    rho, d = math.log(p.f_g), path["k"] - p.kappa_star
    full = crowded(beds.b, p)

    def rest(total: float, t: Array, rate: Array, rho: float = 0.0) -> float:
        times = np.linspace(0, min(start, t[-1]), 2001)
        before = np.trapezoid(np.interp(times, t, rate) * np.exp(-rho * times), times)
        return (total - float(before)) * math.exp(rho * start)

    effort = p.gamma_g * INTERVENTIONS[p.government_model].cost(path["eps"], d)
    harm = p.alpha_g0 * beds.b + (p.alpha_g1 - p.alpha_g0) * full
    distancing = rest(burden.government_distancing, path["t"], p.beta_g * d**2, rho)
    costs = {
        "government_infections": max(rest(burden.government_infections, beds.t, harm, rho), 0.0),
        "government_distancing": max(distancing, 0.0),
        "government_intervention": rest(burden.government_intervention, path["t"], effort, rho),
    }
    t, s, i, k, eps = (_from(start, path["t"], path[name]) for name in SERIES)
    shared = costs | {
        "government_cost": sum(costs.values()),
        "total_distancing": max(rest(summary.total_distancing, path["t"], d**2), 0.0),
        "duration": max(min(summary.duration, summary.end_time - start), 0.0),
        "k_min": float(k.min()),
    }
    cases = max(rest(summary.total_cases, beds.t, beds.i), 0.0)
    later = replace(
        result,
        t=t - t[0],
        s=s,
        i=i,
        k=k,
        eps=eps,
        summary=replace(summary, **shared, peak=float(i.max()), total_cases=cases),
        alternatives=(),
        no_intervention=result.no_intervention and counted_from(result.no_intervention, start),
    )
    times, infected, b = (_from(start, beds.t, row) for row in beds[:3])
    needed = Occupancy(times - times[0], infected, b, beds.untreated)
    vars(later)["occupancy"] = needed
    vars(later)["burden"] = replace(
        burden,
        **shared,
        peak=float(b.max()),
        time_above_capacity=needed.time_above(p.i_hc),
        total_cases=max(rest(burden.total_cases, beds.t, beds.b), 0.0),
        cases_in_overload=max(rest(burden.cases_in_overload, beds.t, full), 0.0),
    )
    return later


def _from(start: float, t: Array, values: Array) -> Array:
    return np.append(np.interp(start, t, values), values[t > start])
