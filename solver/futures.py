"""What plans lead to. Plans and futures are the two axes of each array; all meet the same luck."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver import chance
from solver.accounts import Course, Outcome, Totals
from solver.chance import Array
from solver.epidemic import Conditions, Epidemic, State, Valuation, Variant
from solver.hospital import step_matrix
from solver.rule import (
    FEWEST,
    FORTNIGHT,
    WEEK,
    Plan,
    incentive,
    mean_cuts,
    move,
    nearest_level,
    pace,
)

YEARS = 30  # A plan that lasts longer is left out.
FOUND = 0.25  # The share of infections that testing finds, which sets their counting noise.
COUNT_ERROR = 0.03

_LONGEST_STEP = 1.3  # Periods, times κ*.
_SPENT = 0.01  # A run ends when this share of its cases is left, and those are added.
_FEW = 30  # Or when this many people are.
_EASED = 0.3  # The mean level under which a rule has all but lifted its measures.
_CHECKED_WEEKS = 4
_F = np.float32  # Twice as quick, and its rounding is far below the futures' own noise.

# Given the least that each plan's mean discounted totals can come to, and which have just ended.
Hopeless = Callable[[Array, Array], Array]


class _Step(NamedTuple):
    """What a step brings, whatever the plan."""

    luck: tuple[chance.Week, chance.Week]  # Last week's and this week's.
    contagion: Array  # e^z, in each future.
    M: Array  # For each plan.
    u: float
    v: tuple[float, float]
    variant: Variant | None


class _Batch(NamedTuple):
    """The plans that are still running. They are the last axis but one of every array."""

    places: Array  # Among all the plans.
    state: State
    level: Array
    totals: Totals
    beds: deque[Array]  # b at each step of the last two weeks, and then the same for i.
    infected: deque[Array]

    def keeping(self, rows: Array) -> "_Batch":
        state, totals, beds, infected = (
            [each[..., rows, :] for each in arrays]
            for arrays in (self.state, self.totals, self.beds, self.infected)
        )
        past = (deque(each, len(each)) for each in (beds, infected))
        return _Batch(self.places[rows], State(*state), self.level[rows], Totals(*totals), *past)


class _Timetable:
    """When each plan's dated cuts hold and its reviews fall. Time is counted in steps."""

    def __init__(self, plans: Sequence[Plan], steps: int) -> None:
        def step_of(day: float | None) -> float:
            return math.inf if day is None else round(day * steps / WEEK)

        fixed = [plan.fixed for plan in plans]
        last = min(max(each[-1][0] for each in fixed), YEARS * 365)
        days = np.arange(last * steps // WEEK + 3) * WEEK / steps
        self.dated = mean_cuts(fixed, days).astype(_F)
        self.first = np.array([step_of(plan.review if plan.aim else None) for plan in plans])
        self.last = np.array([step_of(plan.last_day) for plan in plans])
        self.aims = np.array([[plan.aim or 1] for plan in plans], _F)
        moves = np.flatnonzero(np.diff(self.dated, axis=0).any(axis=1)) + 1
        self.changes = {*moves.tolist(), *self.last.tolist()}
        self._fortnight = FORTNIGHT // WEEK * steps
        self._phases = set((self.first[np.isfinite(self.first)] % self._fortnight).tolist())

    def cuts(self, step: int, places: Array, of_levels: Array) -> Array:
        dated = self.dated[min(step, len(self.dated) - 1), places]
        return np.where(self._ruled(step, places)[:, None], of_levels, dated[:, None])

    def due(self, step: int, places: Array) -> Array:
        """The rows of `places` that have a review at this step."""
        if step % self._fortnight not in self._phases:
            return places[:0]
        rows = np.flatnonzero(self._ruled(step, places))
        return np.asarray(rows[(step - self.first[places[rows]]) % self._fortnight == 0])

    def _ruled(self, step: int, places: Array) -> Array:
        return np.asarray((self.first[places] <= step) & (step < self.last[places]))


class Futures:
    """A seeded set of futures for one epidemic. One alone is the central future."""

    def __init__(self, epidemic: Epidemic, size: int, seed: int = 0) -> None:
        self.epidemic, self.size, self.seed = epidemic, size, seed
        self.luck = chance.luck(size, seed)
        self.state, self.m, self.z = epidemic.start(self.luck)
        week = WEEK / epidemic.scale.days
        self.steps = math.ceil(max(week * max(epidemic.p.kappa_star, 2) / _LONGEST_STEP, 2))
        if epidemic.population.halts_at is not None:  # Infections peak sharply on that day.
            self.steps = 2 * WEEK * math.ceil(self.steps / WEEK)
        self.h = week / self.steps

    def run(
        self,
        plans: Sequence[Plan],
        valuations: Sequence[Valuation] = (),
        *,
        drawn: bool = False,
        hopeless: Hopeless | None = None,
    ) -> list[Outcome | None]:
        """Follow each plan to the end of its epidemic, with its own valuation or else today's.

        A plan that lasts too long gives None, and so does one that is given up as hopeless.
        Courses are kept only if they are to be `drawn`.
        """
        epidemic, p, h = self.epidemic, self.epidemic.p, self.h
        table = _Timetable(plans, self.steps)
        courses, found = [Course() for _ in plans], dict[int, Outcome]()
        batch, ladder = self._batch(plans), np.array(epidemic.cuts, _F)
        power, m = (epidemic.effect * self.luck.effect - 1).astype(_F), (self.m / 2).astype(_F)
        through = step_matrix(epidemic.hospital.lags, h, 4).astype(_F)
        for step, given in enumerate(self._steps(valuations or [epidemic.valuation] * len(plans))):
            day, checked = step * WEEK / self.steps, not step % (_CHECKED_WEEKS * self.steps)
            if checked and step:
                left, over = self._ending(batch, table, step, given.u)
                if over.any():
                    last = batch.totals.closed(
                        over, left[over], batch.beds[-1][over], p, step * h, h
                    )
                    for row, place in enumerate(batch.places[over].tolist()):
                        found[place] = Outcome(last.of(row), courses[place], day)
                over |= hopeless(self._least(batch, given.u), over) if hopeless else False
                if over.all():
                    break
                batch = batch.keeping(~over) if over.any() else batch
            places, state, level, totals, beds, infected = batch
            if len(due := table.due(step, places)):
                level[due] = self._reviewed(batch, due, table.aims[places[due]], given)
            if drawn:
                Course.note([courses[place] for place in places], day, beds[-1], level, due, step)
            if checked or len(due) or step in table.changes:
                cut = table.cuts(step, places, ladder[level])
                allowed, eps = p.kappa_star * (1 - cut), incentive(cut, p.kappa_star)
                lost = h * np.exp(power * np.log(np.maximum(1 - cut, 1e-3)))
            caution, contagion = given.M[places] * m, lost * given.contagion
            now = Conditions(
                h, allowed, caution, contagion, given.u, given.v, through, given.variant
            )
            later, k = epidemic.step(state, now)
            beds.append(later.stages[2])
            infected.append(later.i)
            totals.add(p, (step + 0.5) * h, later.stages[2], k, eps)
            if drawn:
                totals.sharpen_peak(beds[-3], beds[-2], beds[-1])
            batch = batch._replace(state=later)
        return [found.get(place) for place in range(len(plans))]

    def _batch(self, plans: Sequence[Plan]) -> _Batch:
        """Today's state for each plan. The last two weeks are carried back at today's rates."""
        epidemic = self.epidemic
        hospital, growth = epidemic.hospital, epidemic.growth or 0
        state = State(*(np.repeat(each, len(plans), axis=-2).astype(_F) for each in self.state))
        _, w2, b = hospital.start
        filling = (w2 / b - 1) / hospital.stay if b and hospital.stay else growth
        back = self.h * np.arange(-2 * self.steps, 1)
        beds, infected = (
            deque((now * math.exp(min(rate * t, 9)) for t in back), len(back))
            for now, rate in ((state.stages[2], filling), (state.i, growth))
        )
        first = [[nearest_level(epidemic.cuts, plan.steps[-1][1])] for plan in plans]
        level = np.repeat(np.array(first, np.int8), self.size, axis=1)
        totals = Totals.opened(state.stages[2], epidemic.p)
        return _Batch(np.arange(len(plans)), state, level, totals, beds, infected)

    def _steps(self, valuations: Sequence[Valuation]) -> Iterator[_Step]:
        epidemic, h, steps, variant = self.epidemic, self.h, self.steps, self.epidemic.variant
        kinds = {id(each): each for each in valuations}
        kind = [[*kinds].index(id(each)) for each in valuations]
        gaps = np.array([[epidemic.valuation.M[0] - each.M[0]] for each in kinds.values()])
        weeks, luck = chance.weeks(self.size, self.seed), deque[chance.Week](maxlen=2)
        for year in range(YEARS):
            t: Array = h * (np.arange(52 * steps + 1) + 52 * steps * year)
            days, u = t[:-1] * epidemic.scale.days, epidemic.unprotected(t)
            M = np.array([np.interp(t[:-1] + h / 2, *each) for each in kinds.values()])
            # People come round to a new plan over a few weeks, so none starts with a jump.
            M = (np.maximum(M + gaps * np.exp(-days / FORTNIGHT), 0) * u).astype(_F)[kind]
            v = epidemic.hospital.severity(epidemic.p, t).tolist()
            for row, day in enumerate(days.tolist()):
                if not row % steps:
                    luck.append(next(weeks))
                    expected = self.z * (1 + math.exp(-day / chance.MEMORY_DAYS)) / 2
                    contagion = np.exp(expected + luck[-1].drift).astype(_F)
                here = variant if variant and variant.day <= day + 1e-9 else None
                ends, lucks = (v[row], v[row + 1]), (luck[0], luck[-1])
                yield _Step(lucks, contagion, M[:, row, None], float(u[row]), ends, here)

    def _reviewed(self, batch: _Batch, rows: Array, aims: Array, given: _Step) -> Array:
        """Return the levels after a review, which sees only what can be counted."""
        scale, steps = self.epidemic.scale, self.steps
        patients, cases = [], []
        for luck, back in zip(given.luck, (steps, 0), strict=True):
            beds = scale.beds * batch.beds[-1 - back][rows]
            noisy = beds * (1 + COUNT_ERROR * luck.error) + np.sqrt(beds) * luck.patients
            patients.append(np.maximum(np.rint(noisy), 0))
            midweek = batch.infected[-1 - back - steps // 2][rows]
            ill = FOUND * scale.people * steps * self.h * midweek
            cases.append(np.maximum(ill + np.sqrt(ill) * luck.cases, 0))
        of_cases = np.minimum(cases[1] / np.maximum(cases[0], FEWEST), 100)
        moved = move(patients[1], np.minimum(pace(patients[1], patients[0], of_cases), 100), aims)
        return np.asarray(np.clip(batch.level[rows] + moved, 0, len(self.epidemic.cuts) - 1))

    def _ending(self, batch: _Batch, table: _Timetable, step: int, u: float) -> tuple[Array, Array]:
        """Return what each future would still add to ∫ b if left alone, and which plans end."""
        epidemic, (n, i, stages, _), places = self.epidemic, batch.state, batch.places
        eased = (table.first[places] <= step) & (batch.level.mean(axis=1) < _EASED)
        lifted = eased | (table.last[places] <= step)
        to_come = epidemic.variant and epidemic.variant.day > step * WEEK / self.steps
        if to_come or not lifted.any():
            return n, lifted & False
        # The final size, to second order, since it is used only once it is small.
        kappa = epidemic.lasting_R(self.z)
        R = np.maximum(kappa * u * n, 1e-3)
        left = (R - 1 + np.sqrt((R - 1) ** 2 + 2 * R * kappa * i)) / (R * kappa)
        left += np.tensordot(epidemic.hospital.lags, stages, 1)
        little = _SPENT * self.h * batch.totals.plain[0].mean(axis=1) + _FEW / epidemic.scale.people
        return left, lifted & (left.mean(axis=1) <= little)

    def _least(self, batch: _Batch, u: float) -> Array:
        """Return the least that each plan's mean discounted totals can come to."""
        epidemic, totals = self.epidemic, batch.totals
        if epidemic.p.f_g != 1:
            return np.asarray(self.h * totals.discounted.mean(axis=2))
        least = self.h * totals.plain.mean(axis=2)
        # However they are spread out, infections go on until the rest are too few.
        last = min(u, epidemic.population.last_u) * (epidemic.population.halts_at is None)
        excess = last * batch.state.n - 1 / epidemic.lasting_R(self.z)
        least[0] += np.maximum(excess, 0).mean(axis=1)
        return np.asarray(least)
