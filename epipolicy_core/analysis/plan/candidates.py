"""The plans that are worth trying: every level with every aim, and a few dated levels."""

from collections.abc import Iterator
from itertools import groupby, product

import numpy as np

from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import DAYS_A_YEAR, significant
from solver import Result
from solver.futures import YEARS
from solver.phases import schedule
from solver.rule import FORTNIGHT, WEEK, Plan, Steps, cut_of, distinct, nearest_level

MOST_STEPS = 6  # Of a dated plan, with the one that lifts it.

_AIMS = 2 ** (np.arange(-12, 5) / 2)  # Times capacity. Any higher would be absurd.
_WEEKS = (2, 4, 8, 12, 18, 26, 38, 56, 80)  # For which one level is held.


def aims(assumed: Assumptions) -> list[float]:
    beds = assumed.epidemic.p.i_hc * assumed.epidemic.scale.beds
    return sorted({float(max(round(significant(share * beds, 2)), 1)) for share in _AIMS})


def first_round(assumed: Assumptions) -> Iterator[Plan]:
    epidemic, cuts, ends = assumed.epidemic, assumed.epidemic.cuts, assumed.vaccinated_on
    yield Plan()
    for cut, aim in product(cuts, aims(assumed)):
        yield assumed.ruled(((0, cut),), aim)
    lengths = [WEEK * n for n in _WEEKS if WEEK * n <= (ends or 182) + FORTNIGHT]
    for cut, days in product(cuts[:0:-2], lengths):
        yield Plan.dated([(0, cut), (days, 0)])
    # One wave is steered from shortly before its peak.
    peak = assumed.equilibria[-1].summary.peak_time * epidemic.scale.days
    starts = {WEEK * round(share * peak / WEEK) for share in (0.6, 0.8, 1)} - {0}
    for start, cut, days in product(sorted(starts), cuts[1:-1:2], (28, 56)):
        if start < DAYS_A_YEAR * 2:
            yield Plan.dated([(0, 0), (start, cut), (start + days, 0)])
    for policy in assumed.equilibria[:-1]:
        if len(steps := _as_levels(assumed, policy)) > 1:
            yield Plan(steps)
            # Or only its way in, after which the rule holds the line.
            start = next(day for day, cut in steps if cut)
            way_in = distinct([(0, epidemic.cut_today), (start, max(cut for _, cut in steps))])
            line = policy.summary.peak * epidemic.scale.beds
            for aim in sorted(aims(assumed), key=lambda aim: abs(np.log(aim / line)))[:3]:
                yield assumed.ruled(way_in, aim)


def _as_levels(assumed: Assumptions, policy: Result) -> Steps:
    """The solver's incentive as a few levels in whole weeks, joining the most alike stretches."""
    cuts, days = assumed.epidemic.cuts, policy.t * assumed.epidemic.scale.days
    noons = np.arange(0.5, min(days[-1], YEARS * 360) // WEEK * WEEK + WEEK)
    wanted = np.interp(noons, days, cut_of(policy.eps, policy.parameters.kappa_star), right=0)
    weekly = np.maximum(wanted.reshape(-1, WEEK).mean(axis=1), 0).tolist()
    runs = [[*run] for _, run in groupby(weekly, key=lambda cut: nearest_level(cuts, cut))]
    runs = runs[:-1] if nearest_level(cuts, runs[-1][0]) == 0 else runs

    def loss(n: int) -> float:
        a, b = runs[n : n + 2]
        return (sum(a) / len(a) - sum(b) / len(b)) ** 2 / (1 / len(a) + 1 / len(b))

    while len(runs) >= MOST_STEPS:
        n = min(range(len(runs) - 1), key=loss)
        runs[n : n + 2] = [runs[n] + runs[n + 1]]
    held = [cuts[nearest_level(cuts, sum(run) / len(run))] for run in runs]
    return distinct(zip(WEEK * np.cumsum([0, *map(len, runs)]), [*held, 0], strict=True))


def neighbours(assumed: Assumptions, plan: Plan) -> Iterator[Plan]:
    """Yield the plans with one step a level away, sooner, later or split, or with the next aim."""
    cuts, steps, every = assumed.epidemic.cuts, plan.steps, aims(assumed)
    varied: list[list[tuple[int, float]]] = []
    for n, (day, cut) in enumerate(steps):
        before, after, level = [*steps[:n]], [*steps[n + 1 :]], nearest_level(cuts, cut)
        others = [cuts[each] for each in (level - 1, level + 1) if 0 <= each < len(cuts)]
        length = after[0][0] - day if after else 4 * WEEK
        middle = day + WEEK * max(length // FORTNIGHT, 1)
        if bool(after) != bool(plan.aim):  # Before a rule's first level, today's holds.
            varied += [[*before, (day, other), *after] for other in others]
        if len(steps) < MOST_STEPS and length >= FORTNIGHT and not plan.aim:
            for other in others:
                if after:
                    varied.append([*before, (day, cut), (middle, other), *after])
                varied.append([*before, (day, other), (middle, cut), *after])
        shifts = {WEEK, WEEK * max((day - before[-1][0]) // (4 * WEEK), 2)} if before else ()
        for shift in (sign * size for size in shifts for sign in (-1, 1)):
            if day + shift >= before[-1][0]:
                varied.append([*before, *((start + shift, c) for start, c in steps[n:])])
                if after and day + shift < after[0][0]:
                    varied.append([*before, (day + shift, cut), *after])
    for rows in map(distinct, varied):
        yield assumed.ruled(rows, plan.aim) if plan.aim else Plan(rows)
    if plan.aim in every:
        n = every.index(plan.aim)
        yield from (plan._replace(aim=aim) for aim in every[max(n - 1, 0) : n + 2])


def waiting(assumed: Assumptions, plan: Plan) -> Plan | None:
    """Today's level for two more weeks, and then the plan. None if that changes nothing."""
    cut = assumed.epidemic.cut_today
    if plan.cut_on(0) == plan.cut_on(FORTNIGHT - 1) == cut:
        return None
    later = [(day, each) for day, each in plan.steps if day > FORTNIGHT]
    steps = distinct([(0, cut), (FORTNIGHT, plan.cut_on(FORTNIGHT)), *later])
    if not plan.aim:
        return Plan(steps)
    return plan._replace(steps=steps, review=max(plan.review, 2 * FORTNIGHT))


def todays(assumed: Assumptions) -> Plan:
    """Today's level with no reviews, until vaccination is done or else for a year."""
    ends = assumed.vaccinated_on or round(DAYS_A_YEAR)
    return Plan.dated([(0, assumed.epidemic.cut_today), (ends, 0)])


def own(assumed: Assumptions, document: Document) -> Plan:
    """The user's phases, in whole days and at their exact strengths, and any hand-over."""
    t, eps = schedule(document.phases)
    days = np.round(document.units.days(np.append(t[::2], t[-1])))
    cuts = np.minimum(cut_of(eps[::2], document["kappa_star"]), 1).round(6) + 0.0
    rows = [*zip(days, cuts, strict=False)]
    if not document["own_aim"]:
        return Plan.dated([*rows, (days[-1], 0)])
    return assumed.ruled(distinct(rows), document["own_aim"], max(int(days[-1]), 1))
