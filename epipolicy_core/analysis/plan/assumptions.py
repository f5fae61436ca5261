"""A scenario as the futures take it: today's state, the level in force and people's valuation."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epipolicy_core.state import day_zero, fitted, levels, reviews, today
from epipolicy_core.state.document import Document
from solver import Result, SolverError, respond, solve
from solver.chance import luck
from solver.epidemic import TYPED_ERRORS, Epidemic, Scale, Valuation, Variant
from solver.filtering import EFFECT_ERROR
from solver.hospital import Hospital
from solver.rule import FORTNIGHT, Plan, Steps, cut_of, nearest_level

_IN_SIGHT = 1100  # Days. An end of vaccination that is further off sets no date for a plan.


class InForce(NamedTuple):
    level: int
    since: datetime.date | None  # None if the level is a guess.
    by_plan: bool  # Whether the guess is that the adopted plan was followed.


def in_force(document: Document) -> InForce:
    """Today's level: as stated, or as the adopted plan called for, or else the one that fits."""
    values, day = document.values, document.units.date(0)
    if rows := levels.history(values, day):
        date, cut = rows[-1]
        stated = reviews.stated_level(values, day) is not None
        return InForce(
            nearest_level(reviews.cuts(values), cut), date if stated else None, not stated
        )
    if not today.is_set(document):
        return InForce(0, None, False)
    trend = levels.Trend(today.growth(document), document["i0"], document.parameters.s0)
    return InForce(levels.fitting_level(values, trend), None, False)


def variant_today(document: Document) -> Variant | None:
    """The variant that was declared, carried on from the date of its share to today."""
    if not document["variant_share"]:
        return None
    variant = Variant(*(document[f"variant_{name}"] for name in ("share", "advantage", "severity")))
    if not document["variant_date"]:
        return variant
    days = (document.units.date(0) - datetime.date.fromisoformat(document["variant_date"])).days
    growth = today.growth(document) if today.is_set(document) else 0
    period = document["infectious_days"]
    return variant.later(days / period, max(1 + growth * period, 0.1))


def _errors(document: Document) -> tuple[tuple[float, ...], ...]:
    """Today's errors, as `Epidemic` takes them: the fit's, if it is in use."""
    period = document["infectious_days"]
    if (covariance := fitted.covariance(document)) is not None:
        scales = np.array([1, period / max(1 + document["today_growth"] * period, 0.5), 1, 1, 1])
        # The symmetric root, since the signs of eigenvectors differ between machines.
        variances, axes = np.linalg.eigh(covariance * np.outer(scales, scales))
        return tuple(map(tuple, (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T))
    if not today.is_set(document) or document["ill_late"] is not None:
        return TYPED_ERRORS
    # The beds do not show yet how well the latest measures work.
    usual, better = (
        np.log([each.infected, max(1 + each.growth * period, 0.05), each.early, each.late, 1])
        for each in (day_zero.behind_beds(document.values, n) for n in (1, 1 + EFFECT_ERROR))
    )
    return tuple((*row, more) for row, more in zip(TYPED_ERRORS, better - usual, strict=True))


@dataclass(frozen=True)
class Assumptions:
    """`equilibria` are the solver's policies, lowest peak first, and then no intervention."""

    document: Document
    epidemic: Epidemic
    equilibria: tuple[Result, ...]
    failures: tuple[str, ...] = ()

    @classmethod
    def of(cls, document: Document) -> "Assumptions":
        """Nothing starts from a cached solve, since a scenario must give one plan anywhere."""
        p, units, failures = document.parameters, document.units, []
        try:
            best = solve(p, "government")
            kinds = {each.branch: each for each in reversed((best, *best.alternatives))}
            found = sorted(kinds.values(), key=lambda each: each.summary.peak)
            found.append(best.no_intervention or respond(p, [], []))
        except SolverError as error:
            failures.append(f"The ideal policy could not be solved, so it was not tried. {error}")
            found = [respond(p, [], [])]
        ladder = reviews.cuts(document.values)
        epidemic = Epidemic(
            p,
            document.hospital or Hospital(),
            Scale(units.days(1.0), units.people(1.0), units.beds(1.0)),
            ladder,
            Valuation.of(found[0]),
            ladder[in_force(document).level],
            units.days(today.growth(document)) if today.is_set(document) else None,
            _errors(document),
            variant_today(document),
        )
        return cls(document, epidemic, (*found,), (*failures,))

    def but(self, **changes: object) -> "Assumptions":
        """The same people, in an epidemic that differs in these ways."""
        return replace(self, epidemic=replace(self.epidemic, **changes))  # type: ignore[arg-type]

    @cached_property
    def vaccinated_on(self) -> int | None:
        """The day on which vaccination is done, if that is in sight and ends the epidemic."""
        epidemic, population = self.epidemic, self.epidemic.population
        if population.vaccinated_by is None and epidemic.hospital.rollout_done < 1:
            return None
        left = 0 if population.halts_at is not None else population.left
        day = round((population.vaccinated_by or 0) * epidemic.scale.days)
        enough = epidemic.lasting_R(epidemic.start(luck(1, 0))[2][0]) * left < 1
        return day if enough and day <= _IN_SIGHT else None

    def ruled(self, steps: Steps, aim: float, review: int | None = None) -> Plan:
        """These steps, and then the rule until vaccination is done or else the epidemic is over."""
        review = review or steps[-1][0] + FORTNIGHT
        return self.kept(Plan(steps, aim, review, self.vaccinated_on or None))

    def kept(self, plan: Plan, since: int = 0) -> Plan:
        """A plan of `since` days ago, with any end of its rule moved to this vaccination's."""
        if plan.ends is None or self.vaccinated_on is None:
            return plan._replace(ends=None)
        return plan._replace(ends=max(self.vaccinated_on + since, plan.review))

    @cached_property
    def _valuations(self) -> list[tuple[float, Valuation]]:
        found = [self.epidemic.valuation, *map(Valuation.of, self.equilibria[1:])]
        cuts = (
            np.maximum(cut_of(each.eps, self.epidemic.p.kappa_star), 0) for each in self.equilibria
        )
        days = (self.epidemic.scale.days * each.t for each in self.equilibria)
        return [*zip(map(float, map(np.trapezoid, cuts, days)), found, strict=True)]

    def valuation(self, plan: Plan) -> Valuation:
        """People expect the equilibrium that is most like the plan: under a rule, the lowest."""
        if plan.aim:
            return self.epidemic.valuation
        ends = (day for day, _ in plan.steps[1:])
        total = sum((end - day) * cut for (day, cut), end in zip(plan.steps, ends, strict=False))
        return min(reversed(self._valuations), key=lambda each: abs(each[0] - total))[1]
