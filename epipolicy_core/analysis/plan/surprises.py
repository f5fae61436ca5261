"""What if we are wrong, and what help is worth: the same futures, with one thing changed."""

import datetime
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from epipolicy_core.analysis.plan import candidates, search
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.analysis.plan.search import STATED, Prices, Trials, Tried
from epipolicy_core.analysis.solvers import Solvers, Uncached
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import DAYS_A_YEAR, significant
from solver import ParameterError
from solver.epidemic import Epidemic, Variant
from solver.rule import FORTNIGHT, Plan, nearest_level

ENDS = ("vaccine_earliest", "vaccine_latest")
SLOWER = 1.5  # Times the length of the roll-out.
WEAKER = 0.7  # Of the effect that measures are assumed to have on ln R.
SURPRISE_VARIANT = Variant(share=0.01, advantage=0.5, day=91)
MONTH = 30

_AS_CHEAP, _AS_FEW = 0.01, 1.2  # A plan is about as good within these of the cost and the deaths.
_CONTENDER = 1.2  # Times the least cost. Only such plans are tried again under a surprise.
_FASTER_STILL = 0.25  # Added to a declared variant's advantage.
_SHARES_OF_THE_WAIT = (0.5, 1.5)  # For an end of the vaccine's range that is not stated.


class Step(NamedTuple):
    """A plan's first change from today's level. With none, it is today's level on day 0."""

    day: int
    level: int
    any_measures: bool

    def differs(self, other: "Step") -> bool:
        return self.level != other.level or abs(self.day - other.day) > FORTNIGHT


class Surprise(NamedTuple):
    """The figures are for the plan, kept as it is. None if its epidemic does not end."""

    name: str
    value: float
    deaths: float | None  # The median.
    total_cost: float | None
    first_step: Step | None  # Of the plan that would have been best.


class Worth(NamedTuple):
    """The means that a change saves, with the plan kept."""

    name: str
    value: float
    deaths: float
    money: float  # Of distancing and intervening.
    total_cost: float


class WhatIf(NamedTuple):
    surprises: list[Surprise]  # The largest change in total cost first.
    worths: list[Worth]
    first_step: Step  # Of the best plan, with no surprise.


def first_step(plan: Plan, epidemic: Epidemic) -> Step:
    today = epidemic.level_today
    levels = [(day, nearest_level(epidemic.cuts, cut)) for day, cut in plan.steps]
    waits = levels[0][1] == today and len(levels) > 1 and levels[1][1] > today
    return Step(*levels[waits], any_measures=plan != Plan())


def vaccine_range(document: Document) -> tuple[float | None, float | None]:
    """The earliest and the latest start, in days. A date that has passed counts as day 0."""
    wait, today = document["vaccine_days"], document.units.date(0)
    low, high = (
        document[name] and max((datetime.date.fromisoformat(document[name]) - today).days, 0)
        for name in ENDS
    )
    sooner, later = _SHARES_OF_THE_WAIT
    if wait and low is None:
        low = round(sooner * min(wait, high or wait))
    if wait and high is None:
        high = round(later * max(wait, low or 0))
    if low is not None and high is not None and low > high:
        raise ParameterError("The vaccine’s latest date must come after its earliest.", ENDS[1])
    return low, high


def life_range(document: Document) -> tuple[float, float]:
    """The lowest and the highest value of a life, as factors on the stated one."""
    life, alpha = document["life_value"], document["alpha_g1"]

    def factor(end: str, usual: float) -> float:
        in_money, in_alpha = document[f"life_{end}"], document[f"regret_{end}"]
        if in_money is not None and life:
            return float(in_money / life)
        return in_alpha / alpha if in_alpha is not None and alpha else usual

    low, high = factor("low", 1 / 3), factor("high", 3)
    if low > high:
        raise ParameterError("The lowest value of a life must be below the highest.", "life_low")
    return low, high


def _with(assumed: Assumptions, **parameters: float) -> Assumptions:
    return assumed.but(p=assumed.epidemic.p.derive(**parameters))


def _other_worlds(assumed: Assumptions) -> Iterator[tuple[str, float, Assumptions]]:
    document, epidemic = assumed.document, assumed.epidemic
    p, period = epidemic.p, epidemic.scale.days
    if not epidemic.hospital.rollout_done:
        days = {day for day in vaccine_range(document) if day is not None}
        for day in sorted(days or [DAYS_A_YEAR] * (p.vaccine_time is None)):
            if p.vaccine_time is None or abs(day - period * p.vaccine_time) >= 1:
                yield "vaccine", day, _with(assumed, vaccine_time=day / period)
    if p.vaccine_time is not None and p.rollout_time:
        yield "rollout", SLOWER, _with(assumed, rollout_time=SLOWER * p.rollout_time)
    if variant := epidemic.variant:
        faster = variant._replace(advantage=variant.advantage + _FASTER_STILL)
        if variant.share < 1:
            yield "advantage", faster.advantage, assumed.but(variant=faster)
    else:
        yield "variant", SURPRISE_VARIANT.advantage, assumed.but(variant=SURPRISE_VARIANT)
    yield "measures", WEAKER, assumed.but(effect=WEAKER * epidemic.effect)
    if error := document["stress_r0"]:
        yield "spread", error, assumed.but(faster=1 + error)


def _other_prices(document: Document) -> Iterator[tuple[str, float, Prices]]:
    factors = {"life": life_range(document)}
    for name in ("fatality", "intervening")[: 1 + bool(document["gamma_g"])]:
        factors[name] = 1 / document[f"{name}_range"], document[f"{name}_range"]
    for name, ends in factors.items():
        for factor in (each for each in ends if each != 1):
            yield name, factor, (1, 1, factor) if name == "intervening" else (factor, 1, 1)


def _helps(assumed: Assumptions) -> Iterator[tuple[str, float, Assumptions]]:
    document, p, scale = assumed.document, assumed.epidemic.p, assumed.epidemic.scale
    if not document["constant_cost"]:
        beds = document["extra_beds"] or max(round(document["free_beds"] / 10), 1)
        yield "beds", beds, _with(assumed, i_hc=p.i_hc + beds / scale.beds)
    if p.vaccine_time:
        sooner = min(MONTH / scale.days, p.vaccine_time)
        yield "sooner", sooner * scale.days, _with(assumed, vaccine_time=p.vaccine_time - sooner)
    elif p.vaccine_time == 0 and p.rollout_time > MONTH / scale.days:
        yield "quicker", MONTH, _with(assumed, rollout_time=p.rollout_time - MONTH / scale.days)


def what_if(
    advice: Advice, solvers: Solvers | None = None, pause: Callable[[], None] = lambda: None
) -> WhatIf:
    """Test the plan that is on show."""
    key = [advice.document.scenario, advice.picked.plan]
    surprises, worths, step = (solvers or Uncached()).remembered(
        "what-if", key, lambda: _worked_out(advice, pause)
    )
    read = [Surprise._make([*row, first and Step(*first)]) for *row, first in surprises]
    return WhatIf(read, [Worth(*row) for row in worths], Step(*step))


def _nearest_step(searched: list[Tried], usual: Step, assumed: Assumptions, prices: Prices) -> Step:
    """The first step nearest to the usual one, among the plans that are about as good as the best.

    Plans with neighbouring first levels nearly tie, so the best alone would change by chance.
    """
    margin, epidemic = assumed.document["cost_margin"], assumed.epidemic
    cheapest, best = search.choose(searched, margin, prices)
    limit = (1 + _AS_CHEAP + margin * (best is not cheapest)) * abs(cheapest.cost(prices))
    cheap = (each for each in searched if each.cost(prices) <= limit)
    near = (each for each in cheap if each.toll <= _AS_FEW * best.toll)
    steps = (first_step(each.plan, epidemic) for each in (best, *near))
    return min(steps, key=lambda step: (step.differs(usual), abs(step.level - usual.level)))


def _worked_out(advice: Advice, pause: Callable[[], None]) -> Any:
    document, plan, assumed = advice.document, advice.picked.plan, Assumptions.of(advice.document)
    money, best = document.stakes.in_money(1), advice.options["best"].plan
    usual = first_step(best, assumed.epidemic)
    few, many = search.both(assumed, pause)
    prices = [*_other_prices(document)]
    # Plans that lose even where lives are dearest lose at every price.
    dearest = max((each for _, _, each in prices), default=STATED)
    plans = [*(each.plan for each in advice.dots), *candidates.first_round(assumed)]
    searched = few.run(plans, dearest)
    unsurprised = _nearest_step(searched, usual, assumed, STATED)
    most = _CONTENDER * min(map(Tried.cost, searched))
    contenders = [Plan(), *(each.plan for each in searched if each.cost() < most)]

    def tested(name: str, value: float, world: Trials, tried: list[Tried], at: Prices) -> Surprise:
        step = _nearest_step(tried, usual, world.assumed, at) if tried else None
        step = usual if step == unsurprised else step
        for kept in world.run([world.assumed.kept(plan)]):
            deaths = significant(kept.toll * (value if name == "fatality" else 1), 4)
            return Surprise(name, value, deaths, significant(kept.cost(at) * money, 5), step)
        return Surprise(name, value, None, None, step)

    found = [tested(name, value, many, searched, each) for name, value, each in prices]
    for name, value, world in _other_worlds(assumed):
        # A vaccine that comes sooner can favour plans that were far behind.
        sooner = name == "vaccine" and value < (document["vaccine_days"] or math.inf)
        rivals = candidates.first_round(world) if sooner else map(world.kept, contenders)
        searching, reporting = search.both(world, pause)
        found.append(tested(name, value, reporting, searching.run(rivals, STATED), STATED))
    found.sort(key=lambda each: -abs((each.total_cost or math.inf) - advice.picked.total_cost))
    return found, [*_worths(many, plan)], usual


def _worths(usual: Trials, plan: Plan) -> Iterator[Worth]:
    assumed, money = usual.assumed, usual.assumed.document.stakes.in_money(1)
    changes = [(*each, each[2].kept(plan)) for each in _helps(assumed)]
    if late := candidates.waiting(assumed, plan):
        changes.append(("waiting", FORTNIGHT, assumed, late))
    for name, value, world, changed in changes:
        tried = search.both(world, usual.pause)[1].run([changed])
        for before, after in zip(usual.run([plan]), tried, strict=False):
            deaths = float(before.deaths.mean() - after.deaths.mean())
            spent, total = (before.cost(each) - after.cost(each) for each in ((0, 1, 1), STATED))
            yield Worth(name, value, deaths, spent * money, total * money)
