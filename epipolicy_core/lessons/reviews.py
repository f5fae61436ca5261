"""Reviews that a learner holds in place of the rule, in Plan's central future."""

from functools import partial
from typing import Any, NamedTuple

from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.analysis.plan.search import Trials
from epipolicy_core.analysis.solvers import Solvers
from epipolicy_core.state.document import Document
from solver import ParameterError, SolverError
from solver.rule import FORTNIGHT


class Held(NamedTuple):
    """An epidemic under given levels, a fortnight each, and then under the rule."""

    days: list[float]
    beds: list[float]  # On those days, on the scale of i.
    cuts: list[float]  # Likewise.
    deaths: float
    output_lost: float
    peak_beds: float


def chosen_levels(document: Document) -> list[int]:
    """The level from day 0, and then the one chosen at each review so far."""
    digits = "0123456789"[: len(document["levels"])]
    if not document["reviews"] or set(document["reviews"]) - set(digits):
        raise ParameterError(f"reviews must be digits from 0 to {digits[-1]}.", "reviews")
    return [*map(int, document["reviews"])]


def held(document: Document, levels: list[int], solvers: Solvers) -> Held:
    key, run = [document.scenario, levels], partial(_run, document, levels)
    return Held(*solvers.remembered("lesson-reviews", key, run, background=False))


def _run(document: Document, levels: list[int]) -> list[Any]:
    assumed, money = Assumptions.of(document), document.stakes.in_money
    ladder = assumed.epidemic.cuts
    steps = tuple((FORTNIGHT * n, ladder[level]) for n, level in enumerate(levels))
    plan = assumed.ruled(steps, document["own_aim"] or document["free_beds"])
    for tried in Trials(assumed, 1, lambda: None, drawn=True).run([plan]):
        course, ends = tried.outcome.course, plan.ends or tried.outcome.end
        cuts = [ladder[level] for level in (*levels, *(each[0] for each in course.levels))]
        in_force = [cuts[int(day // FORTNIGHT)] if day < ends else 0 for day in course.days]
        beds = [float(fan[0]) for fan in course.fan]
        peak = document.units.beds(float(tried.outcome.totals.peak[0]))
        totals = tried.toll, money(tried.lost), peak
        return [course.days, beds, in_force, *map(float, totals)]
    raise SolverError("Under these levels the epidemic does not end.")
