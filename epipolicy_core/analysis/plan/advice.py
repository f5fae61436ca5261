"""The options that are put to a minister, with what each leads to in lives, beds and money."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epipolicy_core.analysis.plan import adoption, candidates, search
from epipolicy_core.analysis.plan.assumptions import Assumptions, InForce, in_force
from epipolicy_core.analysis.plan.option import Option, figures
from epipolicy_core.analysis.plan.search import STATED, Trials, Tried
from epipolicy_core.analysis.solvers import Solvers, Uncached
from epipolicy_core.state import today
from epipolicy_core.state.document import Document
from epipolicy_core.state.levels import as_phases
from epipolicy_core.state.value_types import shown
from solver import ParameterError, SolverError
from solver.futures import YEARS
from solver.phases import Phase
from solver.rule import Plan

NAMES = ("adopted", "best", "cheapest", "safer", "today", "none", "own")

_CLEARLY_CHEAPER, _CLEARLY_FEWER, _CLEARLY_SAFER = 0.97, 0.75, 0.1
_NO_DEADLIER = 1.1
_CHANCES = (0, 0.04, 0.07, 0.11)  # Among few futures, of plans that may prove safe among many.


@dataclass(frozen=True)
class Advice:
    """One scenario's plans. Names for the same plan share one Option."""

    document: Document  # As the plans start from it.
    options: Mapping[str, Option]  # In the order of NAMES.
    dots: Sequence[Option]  # The options and the other plans on the curve, least output first.
    waiting: Option | None  # The leading option, two weeks late.
    replacement: str | None  # An option that is clearly better than the adopted plan.
    failures: Sequence[str]

    @cached_property
    def standing(self) -> adoption.Standing | None:
        return adoption.standing(self.document)

    @cached_property
    def in_force(self) -> InForce:
        return in_force(self.document)

    @property
    def leading(self) -> Option:
        return self.options.get("adopted") or self.options["best"]

    @property
    def listed(self) -> list[Option]:
        """Each option once."""
        return [each for name, each in self.options.items() if self.key(each) == name]

    def names_of(self, option: Option) -> list[str]:
        return [name for name, each in self.options.items() if each is option]

    def key(self, option: Option) -> str:
        """An option's first name, or for another dot its level and aim, as in "7:4000"."""
        plan = option.plan
        own = f"{option.level}:{plan.aim:.0f}" if plan.aim and len(plan.steps) == 1 else ""
        return next(iter(self.names_of(option)), own or f"dot{self.dots.index(option)}")

    def find(self, key: str) -> Option | None:
        return self.options.get(key) or next((d for d in self.dots if self.key(d) == key), None)

    @property
    def picked(self) -> Option:
        """The plan on show: the one that the user chose on the curve, or else the leading one."""
        return self.find(self.document["plan_pick"]) or self.leading

    @property
    def safer_pays_at(self) -> float | None:
        """The value of a life from which Safer costs less than Best, if it halves the deaths."""
        best, safer = self.options["best"], self.options.get("safer")
        if safer is None or 2 * safer.deaths.median >= best.deaths.median:
            return None
        saved = best.cost_parts[0] - safer.cost_parts[0]
        factor = 1 + (safer.total_cost - best.total_cost) / saved
        return factor * self.document.stakes.life_value if factor > 1 else None

    def adopting(self, key: str) -> Document:
        option = self.find("best" if key == "cheapest" and key not in self.options else key)
        if option is None or key == "adopted":
            names = ", ".join(name for name in self.options if name != "adopted")
            message = f"The option to adopt must be one of {names}; got {shown(key)}."
            raise ParameterError(message, "option")
        fan = np.column_stack([option.days, *option.fan])
        kept = adoption.adopted(self.document, key, option.plan, fan, option.deaths.median)
        return kept.edit(plan_pick="")


def advise(
    document: Document, solvers: Solvers | None = None, pause: Callable[[], None] = lambda: None
) -> Advice:
    """The same scenario gives the same advice, so `solvers` serve only to remember it."""
    document = adoption.current(document).edit(units="real")
    data = (solvers or Uncached()).remembered(
        "advice", document.scenario, lambda: _worked_out(Assumptions.of(document), pause)
    )
    dots = [*map(Option.read, data["dots"])]
    options = {name: dots[place] for name, place in data["options"]}
    waiting = data["waiting"] and Option.read(data["waiting"])
    return Advice(document, options, dots, waiting, data["replacement"], data["failures"])


def stated_plans(assumed: Assumptions) -> dict[str, Plan]:
    """The options that take no search."""
    document, plans = assumed.document, {"none": Plan()}
    if today.is_set(document) or document["measures"]:
        plans["today"] = candidates.todays(assumed)
    if document.phases:
        plans["own"] = candidates.own(assumed, document)
    if now := adoption.standing(document):
        plans["adopted"] = adoption.remaining(assumed, now)
    return plans


def _chosen(searched: list[Tried], trials: Trials, others: list[Plan]) -> dict[str, Tried]:
    """Choose among the search's finalists and these other plans, on the many futures."""
    assumed, document = trials.assumed, trials.assumed.document
    margin, limited = document["cost_margin"], not document["constant_cost"]
    finalists, guess = search.finalists(searched, margin), search.choose(searched, margin).best
    safe = (search.safer(searched, guess, chance) for chance in _CHANCES * limited)
    plans = [*others, *finalists, *(each.plan for each in safe if each)]
    late = [candidates.waiting(assumed, plan) for plan in finalists[2:]]
    while True:  # The best plan must have been set against itself two weeks late.
        plans += filter(None, late)
        pool = _some(trials.run(plans))
        cheapest, best = search.choose(pool, margin)
        late = [candidates.waiting(assumed, best.plan)]
        if late[0] in (None, *plans):
            break
    safer = search.safer(pool, best) if limited else None
    named = {"best": best, "cheapest": cheapest if cheapest is not best else None, "safer": safer}
    return {name: each for name, each in named.items() if each}


def _some(tried: list[Tried]) -> list[Tried]:
    if not tried:
        raise SolverError(f"No plan brings this epidemic to an end within {YEARS} years.")
    return tried


def _worked_out(assumed: Assumptions, pause: Callable[[], None]) -> dict[str, Any]:
    document, stated = assumed.document, stated_plans(assumed)
    few, many = search.both(assumed, pause)
    searched, now = _some(few.search()), adoption.standing(document)
    on_curve = search.curve(searched, document["cost_margin"])
    rivals = [plan for name, plan in stated.items() if name != "adopted"]
    named = _chosen(searched, many, [*rivals, *on_curve])
    named |= {name: each for name, plan in stated.items() for each in many.run([plan])}
    if kept := named.get("adopted"):  # A new plan may differ from it only in its days of review.
        same = kept.plan._replace(review=0)
        named |= {
            name: kept for name, each in named.items() if each.plan._replace(review=0) == same
        }
    taken = {each.plan.aim for name, each in named.items() if name != "own"} - {None}
    others = [each for each in many.run(on_curve) if each.plan.aim not in taken]
    listed = [*dict.fromkeys(named[name] for name in NAMES if name in named)]
    dots = [*dict.fromkeys([*listed, *search.frontier([*others, *listed])])]
    dots.sort(key=lambda each: (each.lost, each.toll))
    winners = np.argmin([each.costs.sum(axis=0) for each in listed], axis=0)
    wins = {each: np.mean(winners == n) for n, each in enumerate(listed)}
    updating, late = now and now.since, candidates.waiting(assumed, listed[0].plan)
    waiting = many.run([late] if late and not updating else [])
    endless = f"could not be worked out: the epidemic would last over {YEARS} years."
    return {
        "dots": [figures(assumed, each, wins.get(each, 0)) for each in dots],
        "options": [(name, dots.index(named[name])) for name in NAMES if name in named],
        "waiting": figures(assumed, waiting[0], 0) if waiting else None,
        "replacement": _replacement(document, named) if updating else None,
        "failures": [
            *assumed.failures,
            *(f"The option “{name}” {endless}" for name in stated if name not in named),
        ],
    }


def best_phases(document: Document, count: int, pause: Callable[[], None]) -> list[Phase]:
    """The cheapest dated levels in at most so many phases; none unless they beat the user's."""

    def fits(plan: Plan) -> bool:
        return not plan.aim and 0 < sum(cut > 0 for _, cut in plan.steps) <= count

    assumed = Assumptions.of(document)
    few, many = search.both(assumed, pause)
    starts = sorted(few.run(filter(fits, candidates.first_round(assumed))), key=Tried.cost)
    found = [few.refined(start, STATED, math.inf, fits).plan for start in starts[:2]]
    usual = stated_plans(assumed).get("own", Plan())
    best = min(many.run([usual, *found]), key=Tried.cost, default=None)
    if best is None or best.plan == usual:
        return []
    return [*as_phases(best.plan.steps, document.values)]


def _replacement(document: Document, named: Mapping[str, Tried]) -> str | None:
    """The option of the adopted plan's own kind, if it is now clearly better than that plan."""
    kind = document["adopted_as"]
    name = kind if kind in ("cheapest", "safer") and kind in named else "best"
    if (old := named.get("adopted")) is None:
        return name
    new = named[name]
    cheaper = new.cost() < _CLEARLY_CHEAPER * old.cost()
    if kind == "cheapest":
        return name if cheaper else None
    fewer = new.toll < _CLEARLY_FEWER * old.toll
    safer = name == "safer" and new.over_capacity < old.over_capacity - _CLEARLY_SAFER
    # A cheaper plan that starts at the same level would change nothing that is done now.
    cheaper = cheaper and new.plan.steps[0] != old.plan.steps[0]
    return name if fewer or safer or (cheaper and new.toll < _NO_DEADLIER * old.toll) else None
