"""Feedback laws that resemble each kind of solution, to start the iteration from.

They decide which solutions are found and how quickly, never what those solutions are. So their
constants need only be roughly right: each is a limit of the equations, or was fitted to solutions
over the core ranges. After changing one, run `benchmarks.dependability`.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from solver.model.equations import Nash, Planner, Prescribed
from solver.model.transmission import final_susceptible, first_susceptible, growth
from solver.search.simulation import Course, Law, unrestrained

_FASTEST_FALL = -0.9  # Just short of a total lockdown, where the equations have a corner.


def reacting(model: Nash, M_of: Callable[[float, float, float], float]) -> Law:
    """People whose M is this function of u, s and i."""
    kappa, incentive, u_at = model.kappa, model.schedule, model.population.u_at

    def law(t: float, s: float, i: float) -> float:
        eps = float(np.interp(t, incentive.t, incentive.values)) if incentive else 0.0
        return growth(max(kappa + (eps - M_of(u_at(t), s, i) * i) / 2, 0), s)

    return law


def expecting(model: Nash, survivors: float, usual: float | None = None) -> Law:
    """People who expect n to end at `survivors`, and those infected to pay `usual` for it."""
    alpha = model.people.alpha
    later = alpha(0) if usual is None else usual
    return reacting(model, lambda u, s, i: min(u * survivors, s) * later + s * (alpha(i) - later))


def prescribed(model: Prescribed) -> Law:
    """Follow the given activity."""
    kappa, change = model.kappa, model.change
    return lambda t, s, i: growth(kappa + float(np.interp(t, change.t, change.values)), s)


def wave_origin(model: Planner) -> float:
    """Return the s at which an uncontrolled wave through the starting point would have begun.

    A wave from s scales to one from 1 with R0 = κ s, and the same `scaled_cost`.
    """
    return first_susceptible(model.population.n0, model.population.i0, model.kappa)


def scaled_cost(model: Planner, alpha: float) -> float:
    """Return α / (β κ³). Steering a wave starts to pay when this is about 3, whatever κ is."""
    return alpha / (model.stiffness * model.kappa**3)


def _distancing_to_halt(model: Planner, s: float) -> float:
    """Return the distancing that stops all growth."""
    return max(model.kappa - 1 / s, 1e-6)


def holding_ratio(model: Planner, origin: float) -> float:
    """Return the distancing that costs what overload would, over the distancing that halts growth.

    Above 1, holding infections at capacity (the line) is always cheaper than exceeding it.
    """
    i = model.i_hc + np.arange(-4, 2, 0.5) / model.steepness  # Across the step in α.
    spared = model.planner.rise * float((i * (1 - model.overload(i))).max())
    return math.sqrt(spared / model.stiffness) / _distancing_to_halt(model, origin)


def marginal_holding_ratio(model: Planner, origin: float) -> float:
    """Like `holding_ratio`, for the cost α' i² of exceeding capacity slightly.

    Holding the line is a local optimum only if this is about 0.8 or more.
    """
    i = model.i_hc + np.arange(0, 2, 0.25) / model.steepness  # α' i² peaks just over capacity.
    _, slope = model.planner.alpha_and_slope(model.overload(i))
    return math.sqrt(np.max(slope * i * i) / model.stiffness) / _distancing_to_halt(model, origin)


def line(model: Planner, s: float) -> float:
    """Return the level at which holding costs least per case: α'(i) i² = β (κ − 1/s)²."""
    kappa, sigma, i_hc = model.kappa, model.steepness, model.i_hc
    # At herd immunity the effort would vanish; the floor is its mean over the last i_hc of cases.
    effort = model.stiffness * max((kappa - 1 / s) ** 2, kappa**3 * i_hc / 3)
    ratio = math.sqrt(model.planner.rise * sigma / (2 * effort))
    i = i_hc
    for _ in range(3):  # cosh(σ (i_hc − i)) = ratio × i, damped by a geometric mean.
        i = math.sqrt(i * max(i_hc - math.acosh(max(ratio * i, 1)) / sigma, min(1 / ratio, i_hc)))
    return i


def _tracking(model: Planner, ceiling: Callable[[float], tuple[float, float]]) -> Law:
    """Let infections grow freely up to a ceiling, given for each s with its sharpness."""
    kappa = model.kappa
    margin = math.sqrt(kappa * model.i_hc)  # Keeps a pull to the ceiling near herd immunity.

    def law(t: float, s: float, i: float) -> float:
        level, power = ceiling(s)
        free = growth(kappa, s)
        rising = free if free > 0 else 0.0
        gain = rising + min(margin, math.sqrt(kappa * level))
        excess = math.exp(min(power * math.log(i / level + 1e-300), 1))
        steered = min(gain - gain * excess, free - rising * excess)
        return max(steered, min(free, _FASTEST_FALL))

    return law


def hold_the_line(model: Planner) -> Law:
    """Stay just within capacity, then glide down so as to overshoot herd immunity little."""
    kappa, a = model.kappa, scaled_cost(model, model.planner.calm)
    # Fitted: the overshoot shrinks as `a` grows, and from a = 24 solutions land on herd immunity.
    overshoot = (kappa - 1) * max(1 - a / 24, 0) ** 2 * 2 / (1 + a * a / 2) + 1e-5
    power = max(2, 1.5 * model.steepness * model.i_hc)  # As sharp as the step in α.

    level = cache(partial(line, model))  # It moves so slowly that three digits of s will do.

    @cache  # A simulation asks twice at each s.
    def ceiling(s: float) -> tuple[float, float]:
        # A free wave that peaks at z² / 2κ overshoots κ s = 1 by about z.
        glide = (max(growth(kappa, s), 0) + overshoot) ** 2 / (2 * kappa)
        return min((level(int(1000 * s) / 1000 + 5e-4), power), (glide, 2))

    return _tracking(model, ceiling)


def high_peak(model: Planner, a: float, origin: float) -> Law:
    """Steer i along w (1 − wⁿ)ᵐ, where w is the share of the wave's cases that have happened.

    The wave begins at s = `origin`. It ends where the scaled cost `a` justifies, or sooner if
    holding the line takes over. `overshoot`, n and m are fitted to solutions.
    """
    kappa, r = model.kappa, model.kappa * origin
    # The share of the uncontrolled overshoot that is accepted.
    overshoot = max(math.exp(-((a / 10) ** 2)) / (1 + (a / 3) ** r), 0.8 * math.exp(-a / 4), 1e-4)
    last = (1 - overshoot) / kappa + overshoot * final_susceptible(origin, 0, kappa)
    n, m = (0.25 + 0.6 * r) * (1 + 3 * overshoot**3), 2 - overshoot
    hold, level = unrestrained(model), 0.0
    if model.planner.rise:
        # The wave rejoins the line at the s where holding it has become worth its distancing.
        ratio = min(holding_ratio(model, origin), 0.85)
        rejoin = 1 / (kappa - ratio * _distancing_to_halt(model, origin)) - model.i_hc / 2
        if ratio > 0.2 and rejoin > last and overshoot < 0.7:
            last, n, m = rejoin, n * (1 + ratio), max(1.7 - 2 * ratio, 0.4)
        hold, level = hold_the_line(model), model.i_hc

    def law(t: float, s: float, i: float) -> float:
        w, free = max(origin - s, 0) / max(origin - last, 1e-12), growth(kappa, s)
        holding = w > 0.7 and i < 2 * level and free > 0  # Late in the wave, and near the line.
        if w >= 1:
            return hold(t, s, i) if holding else -0.95 if level and free > 0 else free
        bend = 1 - m * n * w**n / (1 - w**n)
        slope = bend * ((1 - 1 / r) * (1 - w**n) ** m if bend > 0 else i / (origin - s))  # −di/ds
        steered = min(slope / max(1 - slope, 1e-9), free)
        return max(steered, hold(t, s, i)) if holding else steered

    return law


def wait(model: Planner) -> float:
    """Return when the vaccine ends the wait: once doses bring herd immunity, or are all given."""
    population = model.population
    end = population.vaccinated_by or 0.0
    if rollout := population.rollout:
        needed = 1 - 1 / (model.kappa * population.n0)
        return min(end, rollout.start + rollout.length * needed / rollout.share)
    return end


def worth_of_immunity(model: Planner) -> float:
    """Return the distancing cost that one early case saves over the whole wait for a vaccine."""
    s = model.population.n0
    return 2 * model.stiffness * _distancing_to_halt(model, s) / s**2 * wait(model)


def hold_out(model: Planner, afterwards: Law, early_peak: float = 0.0) -> Law:
    """Spread evenly, over the wait for the vaccine, the little growth that can be afforded.

    With an `early_peak`, reach that level first, a third of the way through the wait.
    """
    kappa, planner, s0, end = model.kappa, model.planner, model.population.n0, wait(model)
    # At the end d = −α s i / 2β, and this α i is about half of that which stops growth.
    affordable = model.stiffness * _distancing_to_halt(model, s0) / s0
    if rollout := model.population.rollout:  # Slow doses spread the end out. The 4 is fitted.
        affordable = min(affordable, 4 * model.stiffness * kappa * rollout.share / rollout.length)
    level = affordable / (planner.calm + 10)
    if planner.rise:  # With very few beds, it is cheaper to pay for overload.
        held, crowded = line(model, s0), affordable / (planner.high + 10)
        level = min(level, held) if 5 * held > crowded else crowded
    crush = receding(model)

    def law(t: float, s: float, i: float) -> float:
        if t > end:
            return afterwards(t, s, i)
        if early_peak:
            goal, left = (early_peak, end / 3 - t) if t < end / 3 else (level, (end - t) / 2)
            return min(max(math.log(goal / i) / (left + 1), _FASTEST_FALL), growth(kappa, s))
        evenly = max(math.log(level / i) / (end - t + 1), _FASTEST_FALL)
        return min(evenly, crush(t, s, i - level) if i > level else growth(kappa, s))

    return law


def receding(model: Planner) -> Law:
    """Past herd immunity, bring infections down at the optimal rate.

    With s steady the Hamiltonian is constant, which gives x'² = (κ s − 1)² + α i s² / β.
    """
    kappa, alpha = model.kappa, model.planner.alpha

    def law(t: float, s: float, i: float) -> float:
        free = growth(kappa, s)
        fall = math.sqrt(min(free, 0) ** 2 + alpha(i) * i * s * s / model.stiffness)
        return min(max(-fall, _FASTEST_FALL), free)

    return law


def suppress_for_ever(model: Planner) -> Law:
    """Hold infections where their cost equals the interest on the distancing that it saves."""
    planner, s = model.planner, model.population.left
    level = (
        2 * planner.rho * model.stiffness * _distancing_to_halt(model, s) / (planner.calm + 1) / s
    )
    return _tracking(model, lambda s: (min(level, model.i_hc / 2), 0.5))


def tracking_course(model: Planner, course: Course) -> Law:
    """Track another course's infections, unless they would fall faster with no distancing."""
    t_known, x_known = course.t, course.x
    rates = np.gradient(x_known, t_known)

    def law(t: float, s: float, i: float) -> float:
        free = growth(model.kappa, s)
        if t >= t_known[-1]:
            return min(free, rates[-1])
        lag = float(np.interp(t, t_known, x_known)) - math.log(i)
        return min(max(float(np.interp(t, t_known, rates)) + lag, -1), free)

    return law
