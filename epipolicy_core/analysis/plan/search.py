"""Which plan is cheapest, best and safer: many are tried on a few futures, and a few on many."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from epipolicy_core.analysis.plan import candidates
from epipolicy_core.analysis.plan.assumptions import Assumptions
from solver.accounts import Outcome, Totals
from solver.futures import Futures
from solver.result import Array
from solver.rule import Plan

FUTURES, SEARCH_FUTURES = 1000, 64
WORTH_AVERTING = 0.1  # The share of the cheapest plan's deaths that a dearer one must avert.

# One in ten, less the most by which 1,000 futures are likely to understate it.
SAFE = 0.07
_STRICTER = 0.9  # Of the best plan's harm from infections.
_FEWER_DAYS = 2 / 3
_NINETY = 1.645  # Standard deviations to each end of a 90% range.
_HOPELESS = 1.4  # Times the least cost. A plan with no end in sight is given up beyond this.
_CONTENDER, _GAIN, _ROUNDS = 1.04, 0.003, 6  # Dated plans this near are refined while they gain.
_MOST_DATED_DOTS = 6
_DEARER = 0.6  # The power of an aim's ratio to the cheapest that prices its lives.
_ALIKE = 0.85  # Of the deaths at the dot before.

Prices = tuple[float, float, float]  # Factors on lives, on distancing and on intervening.
STATED: Prices = (1, 1, 1)


@dataclass(frozen=True, eq=False)
class Tried:
    """One plan's figures in each future. Costs are in the model's units, in the order of Prices."""

    plan: Plan
    outcome: Outcome
    deaths: Array
    output: Array  # ∫ d², weighted by the future's loss of output.
    costs: Array
    parts: Sequence[float]  # The means of those costs.
    toll: float  # The median deaths.
    lost: float  # The median output.
    over_capacity: float  # The share of futures that need more than the free beds.
    time_over: float  # Its mean.

    def cost(self, prices: Prices = STATED) -> float:
        lives, distancing, intervening = self.parts
        return prices[0] * lives + prices[1] * distancing + prices[2] * intervening


class Choice(NamedTuple):
    cheapest: Tried
    best: Tried


def choose(tried: Sequence[Tried], margin: float, prices: Prices = STATED) -> Choice:
    """The best plan has the fewest deaths within the margin, if it averts enough of them."""
    cheapest = min(tried, key=lambda each: each.cost(prices))
    most = cheapest.cost(prices) + margin * abs(cheapest.cost(prices))
    best = min((each for each in tried if each.cost(prices) <= most), key=lambda each: each.toll)
    worth = best.toll <= (1 - WORTH_AVERTING) * cheapest.toll and cheapest.toll - best.toll >= 1
    return Choice(cheapest, best if worth else cheapest)


def safer(tried: Sequence[Tried], best: Tried, safe: float = SAFE) -> Tried | None:
    """The cheapest stricter plan that keeps within the beds, or else exceeds them for less long."""
    # Dates alone can keep within any beds, by locking down throughout at any price.
    sane = [each for each in tried if each.plan.aim or each.cost() < _HOPELESS * best.cost()]
    stricter = [each for each in sane if each.parts[0] < _STRICTER * best.parts[0]]
    limit = min(_FEWER_DAYS * best.time_over, best.time_over - 0.5)
    found = [each for each in stricter if each.over_capacity <= safe]
    found = found or [each for each in stricter if each.time_over < limit]
    return min(found, key=Tried.cost, default=None)


def frontier(tried: Iterable[Tried], alike: float = 1) -> list[Tried]:
    """The plans that no other beats in both deaths and output lost, least output first."""
    kept: list[Tried] = []
    for each in sorted(tried, key=lambda each: (each.lost, each.toll)):
        if not kept or each.toll < alike * kept[-1].toll:
            kept.append(each)
    return kept


@dataclass
class Trials:
    """One set of futures, and the plans that have been followed through it."""

    assumed: Assumptions
    size: int
    pause: Callable[[], None]  # Called between pieces of work.
    seed: int = 0
    drawn: bool = False
    known: dict[Plan, Tried] = field(default_factory=dict)

    @cached_property
    def futures(self) -> Futures:
        return Futures(self.assumed.epidemic, self.size, self.seed)

    @cached_property
    def _weights(self) -> Array:
        """Each future's fatality, loss of output and cost of intervening, against those stated."""
        names = ("fatality_range", "output_range", "intervening_range")
        spreads = np.log([[self.assumed.document[name]] for name in names]) / _NINETY
        if self.size < FUTURES:  # Among few futures, drawing them would only add noise.
            return np.asarray(np.exp(spreads**2 / 2 * (self.size > 1)))
        return np.asarray(np.exp(spreads * self.futures.luck.prices))

    def _costs(self, discounted: Array) -> Array:
        p, (cases, crowded, distancing, effort) = self.assumed.epidemic.p, discounted
        harm = p.alpha_g0 * cases + (p.alpha_g1 - p.alpha_g0) * crowded
        return np.array([harm, p.beta_g * distancing, p.gamma_g * effort])

    def run(self, plans: Iterable[Plan], prices: Prices | None = None) -> list[Tried]:
        """Leave out the plans that never end and, given prices, those that are sure to lose."""
        plans = [*dict.fromkeys(plans)]
        least = min((each.cost(prices or STATED) for each in self.known.values()), default=math.inf)

        def hopeless(totals: Array, ended: Array) -> Array:
            nonlocal least
            costs = (prices * self._weights.mean(axis=1)) @ self._costs(totals)
            least = min(least, costs[ended].min(initial=math.inf))
            return np.asarray(costs > _HOPELESS * least + 1e-9)

        if new := [plan for plan in plans if plan not in self.known]:
            self.pause()
            # Plans that end with the vaccine are all followed, so that the curve is whole.
            limit = hopeless if prices and not self.assumed.vaccinated_on else None
            valuations = [*map(self.assumed.valuation, new)]
            found = self.futures.run(new, valuations, drawn=self.drawn, hopeless=limit)
            if ended := {plan: each for plan, each in zip(new, found, strict=True) if each}:
                self.known |= {each.plan: each for each in self._priced(ended)}
        return [self.known[plan] for plan in plans if plan in self.known]

    def _priced(self, ended: dict[Plan, Outcome]) -> Iterator[Tried]:
        each_total = zip(*(outcome.totals for outcome in ended.values()), strict=True)
        totals = Totals(*(np.stack(arrays, axis=-2) for arrays in each_total))
        (cases, crowded, distancing, _), weights = totals.plain, self._weights
        deaths = weights[0] * self.assumed.document.stakes.deaths_among(cases, crowded)
        output, costs = weights[1] * distancing, weights[:, None] * self._costs(totals.discounted)
        figures = (
            costs.mean(axis=2).T,
            *(np.sort(each)[:, self.size // 2] for each in (deaths, output)),
            (totals.peak > self.assumed.epidemic.p.i_hc).mean(axis=1),
            totals.time_over.mean(axis=1),
        )
        columns = (deaths, output, costs.swapaxes(0, 1), *(each.tolist() for each in figures))
        return map(Tried, ended, ended.values(), *columns)

    def refined(
        self, start: Tried, prices: Prices, rival: float, fits: Callable[[Plan], bool] = bool
    ) -> Tried:
        """Move to a plan's cheapest neighbour, while that gains enough to catch a rival's cost."""
        for _ in range(_ROUNDS):
            near = self.run(filter(fits, candidates.neighbours(self.assumed, start.plan)), prices)
            last, start = (
                start.cost(prices),
                min([start, *near], key=lambda each: each.cost(prices)),
            )
            gain = last - start.cost(prices)
            if gain <= _GAIN * last or start.cost(prices) - 2 * gain > rival:
                break
        return start

    def search(self, prices: Prices = STATED) -> list[Tried]:
        """Try the first round, and refine its cheapest plan with dates if that is a contender."""
        tried = self.run(candidates.first_round(self.assumed), prices)
        least = min((each.cost(prices) for each in tried), default=0)
        dated = (each for each in tried if len(each.plan.steps) > 1)
        start = min(dated, key=lambda each: each.cost(prices), default=None)
        if start and start.cost(prices) < _CONTENDER * least:
            self.refined(start, prices, least)
        return [*self.known.values()]


def both(assumed: Assumptions, pause: Callable[[], None]) -> tuple[Trials, Trials]:
    """The few futures that plans are sought on, and the many that give their figures."""
    return Trials(assumed, SEARCH_FUTURES, pause), Trials(assumed, FUTURES, pause, drawn=True)


def finalists(searched: Sequence[Tried], margin: float) -> list[Plan]:
    """The plans that many futures might show to be the cheapest or the best."""
    cheap = sorted(searched, key=Tried.cost)[:2]
    leads = [choose(searched, share * margin).best for share in (0.6, 0.85, 1.1)]
    return [each.plan for each in (*cheap, *leads)]


def curve(searched: Sequence[Tried], margin: float) -> list[Plan]:
    """A plan for each aim, and dated plans where those can compete.

    Whoever takes a lower aim counts lives as dearer, and its first level is chosen at that price.
    """
    choice, by_aim = choose(searched, margin), defaultdict(list)
    ruled = [each for each in searched if each.plan.aim and len(each.plan.steps) == 1]
    for each in ruled:
        by_aim[each.plan.aim or 1].append(each)
    usual = min(ruled, key=Tried.cost).plan.aim if ruled else None
    firsts = (
        min(plans, key=partial(Tried.cost, prices=(((usual or 1) / aim) ** _DEARER, 1, 1)))
        for aim, plans in by_aim.items()
    )
    dots = frontier(firsts, _ALIKE)
    if not (choice.best.plan.aim and choice.cheapest.plan.aim):
        near = [each for each in searched if each.cost() < _HOPELESS * choice.cheapest.cost()]
        dated = [each for each in frontier(near, _ALIKE) if not each.plan.aim]
        dots = frontier([*dots, *dated[:: 1 + len(dated) // _MOST_DATED_DOTS]], _ALIKE)
    return [each.plan for each in dots]
