"""The options that are put to a minister, with what each leads to in lives, beds and money."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from epipolicy_core.analysis.plan import adoption, candidates, search
from epipolicy_core.analysis.plan.assumptions import Assumptions, InForce, in_force
from epipolicy_core.analysis.plan.option import Option, figures
from epipolicy_core.analysis.plan.search import FUTURES, SEARCH_FUTURES, STATED, Trials, Tried
from epipolicy_core.analysis.solvers import Solvers, Uncached
from epipolicy_core.state import today
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import significant
from epipolicy_core.state.value_types import shown
from solver import ParameterError, SolverError
from solver.futures import YEARS
from solver.phases import Phase
from solver.rule import Plan, incentive

NAMES = ("adopted", "best", "cheapest", "safer", "today", "none", "own")

_CLEARLY_CHEAPER, _CLEARLY_FEWER, _CLEARLY_SAFER = 0.97, 0.75, 0.1
_NO_DEADLIER = 1.1
_LATEST_WAITS = 3  # Fortnights by which a plan is put off, for as long as that is cheaper.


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
    def is_update(self) -> bool:
        return bool(self.standing and self.standing.since)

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


def _worked_out(assumed: Assumptions, pause: Callable[[], None]) -> dict[str, Any]:
    document, margin = assumed.document, assumed.document["cost_margin"]
    searched, stated = Trials(assumed, SEARCH_FUTURES, pause).search(), stated_plans(assumed)
    endless = f"No plan brings this epidemic to an end within {YEARS} years."
    if not searched:
        raise SolverError(endless)
    guess, limited = search.choose(searched, margin), not document["constant_cost"]
    on_curve = search.curve(searched, margin)
    safe = (search.safer(searched, guess.best, chance) for chance in (0, 0.04, 0.08) * limited)
    finalists = search.finalists(searched, margin)
    plans = [*finalists, *(each.plan for each in safe if each), *on_curve]
    plans += filter(None, (candidates.waiting(assumed, plan) for plan in finalists[2:]))
    trials = Trials(assumed, FUTURES, pause, drawn=True)
    trials.run([*stated.values(), *plans])
    plans += [plan for name, plan in stated.items() if name != "adopted"]
    for _ in range(_LATEST_WAITS):
        if not (pool := trials.run(plans)):
            raise SolverError(endless)
        choice = search.choose(pool, margin)
        late = candidates.waiting(assumed, choice.best.plan)
        if late is None or late in plans:
            break
        plans.append(late)
    named = {name: trials.known[plan] for name, plan in stated.items() if plan in trials.known}
    named |= {"best": choice.best}
    named |= {"cheapest": choice.cheapest} if choice.cheapest is not choice.best else {}
    if limited and (found := search.safer(pool, choice.best)):
        named["safer"] = found
    now = adoption.standing(document)
    late = (
        None
        if now and now.since
        else candidates.waiting(assumed, named.get("adopted", choice.best).plan)
    )
    taken = {each.plan.aim for name, each in named.items() if name != "own"} - {None}
    others = [each for each in trials.run(on_curve) if each.plan.aim not in taken]
    unbeaten = search.frontier([*others, *named.values()])
    dots = sorted(
        {*named.values(), *unbeaten}, key=lambda each: (each.lost, each.toll, each.plan.steps)
    )
    listed = [*dict.fromkeys(named.values())]
    winners = np.argmin([each.costs.sum(axis=0) for each in listed], axis=0)
    wins = {each: np.mean(winners == n) for n, each in enumerate(listed)}
    left_out = {"own": "Your own phases", "adopted": "The adopted plan", "none": "No intervention"}
    return {
        "dots": [figures(assumed, each, wins.get(each, 0)) for each in dots],
        "options": [(name, dots.index(named[name])) for name in NAMES if name in named],
        "waiting": next(
            (figures(assumed, each, 0) for each in trials.run(filter(None, [late]))), None
        ),
        "replacement": _replacement(document, named) if now and now.since else None,
        "failures": [
            *assumed.failures,
            *(
                f"{title} could not be worked out: the epidemic would last over {YEARS} years."
                for name, title in left_out.items()
                if name in stated and name not in named
            ),
        ],
    }


def best_phases(document: Document, count: int, pause: Callable[[], None]) -> list[Phase]:
    """The cheapest dated levels in at most so many phases; none unless they beat the user's."""

    def fits(plan: Plan) -> bool:
        return not plan.aim and 0 < sum(cut > 0 for _, cut in plan.steps) <= count

    assumed = Assumptions.of(document)
    few, many = (Trials(assumed, size, pause) for size in (SEARCH_FUTURES, FUTURES))
    starts = sorted(few.run(filter(fits, candidates.first_round(assumed))), key=Tried.cost)
    found = [few.refined(start, STATED, math.inf, fits).plan for start in starts[:2]]
    usual = stated_plans(assumed).get("own", Plan())
    best = min(many.run([usual, *found]), key=Tried.cost, default=None)
    if best is None or best.plan == usual:
        return []
    period, kappa = document["infectious_days"], document["kappa_star"]
    return [
        Phase(
            *(
                significant(value, 10)
                for value in (day / period, end / period, incentive(cut, kappa))
            )
        )
        for (day, cut), (end, _) in pairwise(best.plan.steps)
        if cut
    ]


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
    return name if fewer or safer or (cheaper and new.toll < _NO_DEADLIER * old.toll) else None
