"""From a guessed course of the epidemic to a guess at every state: values and costates."""

import math

import numpy as np

from solver.bvp.problem import Array
from solver.model.costs import Preferences
from solver.model.equations import Behaviour, Government, Nash, Planner, Prescribed
from solver.search.simulation import Course


def for_people(model: Nash, course: Course) -> Array:
    t, log_n, x, k = course
    M, W = _values(model, model.people, course)
    if model.people.rise and not isinstance(model, Prescribed):
        # That estimate of M is then poor, so near the peak take the M at which people choose k.
        implied = (2 * (model.kappa - k) + model.eps(t)) / np.exp(np.maximum(x, -30))
        M = np.where((k > 0) & (x > max(x.max() - 5, -25)), implied, M)
    return np.array([log_n, x, M, W])


def for_planner(model: Planner, course: Course) -> Array:
    t, log_n, x, k = course
    d = k - model.kappa
    lam, effort = 2 * model.stiffness * d, model.planner.beta * d * d
    if not isinstance(model, Government):
        return np.array([log_n, x, _cost_of_susceptibles(model, course, lam, effort), lam])
    s, i = model.population.shares(t, np.array([log_n, x]))
    M, W = _values(model, model.people, course)
    gamma, intervention, eps = model.gamma, model.intervention, 2 * d + M * i
    lam += intervention.c * gamma * M * i
    effort += gamma * intervention.cost(eps, d)
    mu, per_survivor = [], 0.0
    if model.anticipates:
        to_come = _integral_to_end(t, gamma * intervention.per_fear(eps, d) * i)
        mu_M = to_come[0] - to_come
        mu, per_survivor = [mu_M, -mu_M * s], mu_M[-1] * W[-1]
    c = _cost_of_susceptibles(model, course, lam, effort, per_survivor)
    return np.array([log_n, x, *mu, c, lam, M, W])


def _integral_to_end(t: Array, values: Array) -> Array:
    return _sum_to_end(np.diff(t) * _means(values))


def _sum_to_end(pieces: Array) -> Array:
    return np.append(np.cumsum(pieces[::-1])[::-1], 0)


def _means(values: Array) -> Array:
    return (values[1:] + values[:-1]) / 2


def _values(model: Behaviour, people: Preferences, course: Course) -> tuple[Array, Array]:
    """Estimate M and W, backwards from their terminal values."""
    t, population = course.t, model.population
    n, s, i, _ = population.shares_and_dosing(t, np.array([course.log_n, course.x]))
    M_end, W_end = model.ending.values(people, s[-1], i[-1])
    M, W = np.full_like(t, M_end), np.full_like(t, W_end)
    if people.rise:
        resting = (people.alphas(i) / (1 + people.rho)).tolist()
        values = [W_end]
        for j, h in zip(range(len(t) - 2, -1, -1), np.diff(t)[::-1].tolist(), strict=True):
            kept, mean_kept = math.exp(-h), -math.expm1(-h) / h
            lag = values[-1] - resting[j + 1]
            values.append(resting[j] + kept * lag + mean_kept * (resting[j + 1] - resting[j]))
        W = np.array(values[::-1])
        M -= _sum_to_end(_means(s) * np.diff(W))
    if population.rollout:  # Those who will get a dose in time escape too.
        M -= _sum_to_end(_means(n * W) * np.diff(population.rollout.u(t)))
    return M, W


def _cost_of_susceptibles(
    model: Planner, course: Course, lam: Array, effort: Array, per_survivor: float = 0.0
) -> Array:
    """Estimate the costate c, given the running cost of distancing and intervening, `effort`."""
    (t, log_n, x, k), population, planner = course, model.population, model.planner
    n, s, i, _ = population.shares_and_dosing(t, np.array([log_n, x]))
    c_end, _ = model.terminal_costates(s[-1], i[-1], per_survivor)
    weight = np.exp(-planner.rho * t) + 1e-200
    c = c_end - _integral_to_end(t, weight * k * lam / n) / weight
    j, to_come = i.argmax(), -np.expm1(log_n[-1] - log_n)
    autonomous = not planner.rho and t[j] >= (population.vaccinated_by or 0) and not model.horizon
    if autonomous and to_come[j] > 1e-6:
        # The Hamiltonian is then zero, which fixes c best where infections peak.
        surplus = effort[j] + (1 / s[j] - k[j]) * lam[j]
        wanted = population.last_u * (planner.alpha(i[j]) + surplus / i[j])
        c += (wanted - c[j]) * to_come / to_come[j]
    return c
