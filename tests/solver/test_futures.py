"""The simulator of futures, against the solver and against what its own inputs imply."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Parameters, solve
from solver.chance import luck
from solver.epidemic import Epidemic, Scale, Valuation, Variant
from solver.futures import Futures
from solver.hospital import Hospital
from solver.reuse import with_hospital
from solver.rule import Plan, cut_of, mean_cuts, move, pace, thresholds
from tests.solver.steady_growth import steady_stages

CUTS = (0, 0.12, 0.23, 0.34, 0.42, 0.49, 0.56, 0.65, 0.77)
SCALE = Scale(days=5.2, people=83e6, beds=83e6 * 0.0132 * 10 / 5.2)
COVID = Parameters(
    kappa_star=2.4,
    i0=1e-6,
    alpha0=316,
    alpha1=506,
    i_hc=5644 / SCALE.beds,
    sigma=None,
    gamma_g=0.25,
    vaccine_time=56 / 5.2,
    rollout_time=50,
    vaccine_share=0.72,
)
EMPTY = Hospital(wait=12 / 5.2 - 1, stay=10 / 5.2)
STAGES = np.array(steady_stages(EMPTY, math.log(2) / 9.9 * 5.2))
I0 = 2080 / SCALE.beds / STAGES[2]
GERMANY = COVID.replace(i0=I0, immune0=0.026)
FILLING = Hospital(EMPTY.wait, EMPTY.stay, tuple(I0 * STAGES))
STEERED = {"people_ignore_overload": True, "alpha1": 3000, "gamma_g": 0.5, "sigma": None}
CASES = {
    "holding out": (GERMANY, FILLING),
    "priority doses": (GERMANY, Hospital(EMPTY.wait, EMPTY.stay, FILLING.start, 0.2, 18)),
    "a high peak": (COVID.replace(alpha0=80, alpha1=128, vaccine_time=70), EMPTY),
    "discounted": (GERMANY.replace(f=1.005, beta_g=2), FILLING),
    "no vaccine": (Parameters(**STEERED), None),
    "the paper's vaccine": (Parameters(**STEERED, vaccine_time=30), None),
}


@pytest.fixture(scope="module")
def germany():
    people = Valuation.of(solve(GERMANY, "government"))
    return Epidemic(GERMANY, FILLING, SCALE, CUTS, people, 0.23, math.log(2) / 9.9 * 5.2)


def beds(epidemic, plan, size=1):
    (outcome,) = Futures(epidemic, size).run([plan], drawn=True)
    return np.array(outcome.course.days), SCALE.beds * np.array(outcome.course.fan), outcome


@pytest.mark.parametrize("name", CASES)
def test_the_central_future_gives_back_the_solver(name):
    p, hospital = CASES[name]
    result = with_hospital(solve(p, "government"), hospital)
    days = np.arange(0, result.t[-1] * SCALE.days)
    cuts = cut_of(np.interp((days + 0.5) / SCALE.days, result.t, result.eps), p.kappa_star)
    epidemic = Epidemic(p, hospital or Hospital(), SCALE, CUTS, Valuation.of(result), effect=1)
    totals = beds(epidemic, Plan.dated([*zip(days, cuts, strict=True), (len(days), 0)]))[2].totals
    cases, crowded, distancing, effort = totals.discounted[:, 0]
    harm = p.alpha_g0 * cases + (p.alpha_g1 - p.alpha_g0) * crowded
    found = [*totals.plain[::2, 0], totals.peak[0], harm, p.beta_g * distancing]
    known = result.burden
    expected = [known.total_cases, known.total_distancing, known.peak, known.government_infections]
    assert found == pytest.approx([*expected, known.government_distancing], rel=0.01)
    assert sum(found[-2:]) + p.gamma_g * effort == pytest.approx(known.government_cost, rel=0.01)


@pytest.mark.parametrize("kappa", [1.3, 2.4, 6])
@pytest.mark.parametrize(
    ("cut", "growth", "i0"), [(0, -0.2, 1e-3), (0.77, 0.4, 1e-4), (0.34, 0.1, 0.05)]
)
@pytest.mark.parametrize("variant", [None, Variant(0.3, 0.6)])
def test_every_future_starts_at_the_growth_that_was_seen(germany, kappa, cut, growth, i0, variant):
    p, certain = GERMANY.replace(kappa_star=kappa, i0=i0), ((0.0,),) * 5
    epidemic = replace(germany, p=p, cut_today=cut, growth=growth, errors=certain, variant=variant)
    futures = Futures(epidemic, 200)
    futures.steps, futures.h = 700, 7 / 700 / SCALE.days  # So that the first step is an instant.
    seen, step = [], Epidemic.step

    class Watched(Epidemic):
        def step(self, state, now):
            seen.append(np.log(step(self, state, now)[0].i / state.i) / now.h)
            raise InterruptedError

    futures.epidemic = Watched(
        **{name: getattr(epidemic, name) for name in Epidemic.__match_args__}
    )
    with pytest.raises(InterruptedError):
        futures.run([Plan.dated([(0, cut), (14, 0)])])
    assert seen[0] == pytest.approx(growth, abs=2e-3)
    assert np.ptp(futures.z) > 0.01 or not (cut or i0 > 1e-4)  # It took a z for each.


def test_caution_never_takes_over_half_of_what_is_allowed(germany):
    epidemic = replace(germany, p=GERMANY.replace(i0=0.05), cut_today=0.56)
    state, m, _ = epidemic.start(luck(200, 0))
    assert (m * epidemic.valuation.M[0] * state.i / 2).max() == pytest.approx(2.4 * 0.44 / 2)


def test_a_measure_that_works_badly_costs_as_much(germany):
    fearless = replace(germany, valuation=Valuation(np.zeros(1), np.zeros(1)))
    plan = Plan.dated([(0, 0.65), (70, 0)])
    usual, weak = (beds(replace(fearless, effect=each), plan) for each in (0.8, 0.4))
    assert weak[2].totals.plain[2:] == pytest.approx(usual[2].totals.plain[2:])
    assert usual[2].totals.plain[2] == pytest.approx((2.4 * 0.65) ** 2 * 70 / 5.2, rel=1e-4)
    assert np.interp(56, weak[0], weak[1][:, 2]) > 3 * np.interp(56, usual[0], usual[1][:, 2])


def test_a_variant_rises_as_alpha_did_and_brings_its_severity(germany):
    days = np.arange(200)
    shares = [Variant(0.1, 0.6).later(day / 6.5, 1.1).share for day in days]
    assert 31 <= np.interp(0.9, shares, days) <= 52
    plan = Plan.dated([(0, 0.65), (28, 0)])
    mild, severe = (beds(replace(germany, variant=Variant(1e-3, 0, n, 0)), plan) for n in (1, 3))
    assert severe[2].totals.plain[0] == pytest.approx(mild[2].totals.plain[0], rel=1e-4)
    won = [beds(replace(germany, variant=Variant(0.999, 0, n, 3.5)), plan) for n in (1, 2)]
    assert won[1][1][30, 2] == pytest.approx(2 * won[0][1][30, 2], rel=0.01)


def test_moves_carry_over_and_follow_the_counts(germany):
    days, fan, outcome = beds(germany, Plan(((0, 0.23),), 4000, ends=316))
    level, expected = 2, []
    for day in range(14, min(316, int(outcome.end)), 14):
        now, before = np.round(np.interp([day, day - 7], days, fan[:, 2])).tolist()
        heading = now * (now / before) ** 6
        level += (now > before and heading > 8000) + (now > 1.3 * before and heading > 32_000)
        level = min(max(level - (now < before and heading < 2000), 0), 8)
        expected.append(int(level))
    assert [int(each[0]) for each in outcome.course.levels] == expected
    assert max(expected) > expected[0] > expected[-1]


def test_a_plan_meets_the_same_futures_whatever_is_run_beside_it(germany):
    plan, others = Plan(((0, 0.65),), 4000, ends=316), [Plan(), Plan(((0, 0.12),), 500, 5, 316)]
    futures = Futures(germany, 64)
    assert futures.run([*others, plan])[-1].totals.plain == pytest.approx(
        futures.run([plan])[0].totals.plain, rel=1e-4
    )


def test_the_two_counts_are_where_the_rule_moves():
    assert thresholds(3800, 4000) == (3468, 4226)  # Down under 3,467.1, and up over 4,226.4.
    for before, aim in ((3800, 4000), (500, 4000), (9000, 1000), (64, 32), (31, 5)):
        down, up = thresholds(before, aim)
        counts = np.array([down - 1, down, up, up + 1])
        assert move(counts, counts / before, aim).tolist() in ([-1, 0, 0, 1], [-1, 0, 0, 2])
    assert move(1400, 1.4, 1000) == 2
    assert move(1400, 1.4, 2000) == 1
    assert pace(np.array([29, 60]), 40, 2.5).tolist() == [2.5, 1.5]


def test_what_is_left_of_a_plan_keeps_its_days():
    plan = Plan(((0, 0.12), (10, 0.49)), 900, 24, 100)
    assert plan.after(7) == Plan(((0, 0.12), (3, 0.49)), 900, 17, 93)
    assert plan.after(24) == Plan(((0, 0.49),), 900, 14, 76)
    assert plan.after(41).review == 11
    assert plan.after(100) == Plan()
    means = mean_cuts([plan.fixed, Plan().steps], np.array([0, 8, 12, 96, 104.0]))
    assert means.T.tolist() == [[0.12, 0.305, 0.49, 0.245], [0, 0, 0, 0]]
