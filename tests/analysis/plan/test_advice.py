"""The options: what is printed is what was simulated, and each is what its name says."""

import csv
import datetime
import io
import json
import math
import re

import numpy as np
import pytest

import epipolicy
from benchmarks.plan import realistic
from components.plan import tables
from components.plan.curve import Curve
from components.plan.fan import Frame
from components.plan.report import report_card, to_plain
from components.prose import measures
from epipolicy import service
from epipolicy.commands import main
from epipolicy_core.analysis.plan.advice import advise, best_phases
from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError
from solver.rule import Plan

GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2080, today_growth=math.log(2) / 9.9, vaccine_date="2020-12-27")
UK = preset_scenario("covid19-uk").edit(today_date="2021-01-11", immune0=0.15, vaccinated=0.04)
UK = UK.edit(patients=3300, today_growth=0.035, free_beds=4000)


def advice_for(document):
    return advise(document, service)


def printed(document):
    plain = to_plain(advice_for(document))
    return plain, {each["name"]: each for each in plain["options"]}


def followed_by_hand(document, plain, option, futures=4000):
    """Follow a printed option by Heun's method, with draws of its own. Times are in days."""
    p, units, hospital = document.parameters, document.units, document.hospital
    period, random = document["infectious_days"], np.random.default_rng(5)
    valuation = Assumptions.of(document).epidemic.valuation

    def draw():
        return random.standard_normal(futures)

    def day_of(date):
        return (datetime.date.fromisoformat(date) - units.date(0)).days

    cuts = np.array([row["cut"] for row in plain["levels"]])
    error, luck, theta = draw(), draw(), 0.8 * np.exp(0.25 * draw())
    stages = np.array(hospital.start)[:, None] * np.exp(np.outer([0.15, 0.08, 0], error))
    i, today = p.i0 * np.exp(0.2 * error), cuts[plain["in_force"]["level"]]
    allowed, fear = p.kappa_star * (1 - today), valuation.M[0] * i / 2
    m = np.minimum(random.uniform(0, 2, futures), allowed / 2 / fear)
    R = (1 + document["today_growth"] * period) * np.exp(0.075 * draw())
    z = np.log(R / ((allowed - m * fear) * (1 - today) ** (theta - 1) * (p.s0 + p.i0 - i)))
    y, usual = np.array([p.s0 + p.i0 - i, np.log(i), *stages, *np.zeros((3, futures))]), z / 2

    def rates(day, y, cut):
        t, (n, x, w1, w2, b, *_) = day / period, y
        i, v = np.exp(x), hospital.severity(p, np.array([t]))
        u = 1 - p.vaccine_share * np.clip((t - p.vaccine_time) / p.rollout_time, 0, 1)
        k = np.maximum(p.kappa_star * (1 - cut) - m * u * np.interp(t, *valuation) * i / 2, 0)
        fatality = document["fatality"] * (1.3 + 0.3 * np.tanh(3 * (b / p.i_hc - 1)))
        wait, spread = hospital.wait / 2, k * (1 - cut) ** (theta - 1) * np.exp(z)
        epidemic = [-spread * n * i, spread * u * n - 1]
        to_bed = [(v * i - w1) / wait, (w1 - w2) / wait, (w2 - b) / hospital.stay]
        return np.array([*epidemic, *to_bed, fatality * b, (k - p.kappa_star) ** 2, i]) / period

    level, aim, ends = np.full(futures, option["level"]), option["aim"], day_of(option["ends"])
    counts, peak = {}, y[4]
    for day in range(ends + 250):
        if day % 7 == 0:
            beds, luck = units.beds(y[4]), 0.5 * luck + 0.87 * draw()
            counts[day] = beds + np.sqrt(beds) * luck + 0.03 * beds * draw(), units.people(y[7])
        if day % 14 == 0 and day:
            (now, total), (before, earlier), (_, earliest) = (counts[day - n] for n in (0, 7, 14))
            cases = (total - earlier) / np.maximum(earlier - earliest, 120)
            pace = np.where(np.minimum(now, before) < 30, cases, now / np.maximum(before, 1))
            heading = now * pace**6
            level = level + (pace > 1) * (heading > 2 * aim) + (pace > 1.3) * (heading > 8 * aim)
            level = np.clip(level - (pace < 1) * (heading < aim / 2), 0, 8)
        cut = cuts[level] * (day < ends)
        first = rates(day, y, cut)
        y = y + (first + rates(day + 1, y + first, cut)) / 2
        z = (
            usual
            + (z - usual) * math.exp(-1 / 60)
            + 0.2 * math.sqrt(1 - math.exp(-2 / 60)) * draw()
        )
        peak = np.maximum(peak, y[4])
    doubt = np.exp(np.array([draw(), draw()]) * math.log(1.5) / 1.645)
    lost = y[6] * document.stakes.in_money(1) * doubt[1]
    return {"deaths": units.people(y[5]) * doubt[0], "output_lost": lost}, units.beds(peak)


@pytest.mark.parametrize(("document", "name"), [(GERMANY, "best"), (UK, "cheapest")])
def test_following_the_printed_rule_gives_the_printed_figures(document, name):
    plain, options = printed(document)
    figures, peaks = followed_by_hand(document, plain, options[name])
    # Each printed figure must rank among these where it claims to, within three standard errors.
    shares = np.array([0.05, 0.5, 0.95])
    errors = np.sqrt(shares * (1 - shares) * (1 / 1000 + 1 / len(peaks)))
    for figure, values in (figures | {"peak_beds": peaks}).items():
        ranks = np.array([np.mean(values < each) for each in options[name][figure].values()])
        assert (np.abs(ranks - shares) < 3 * errors).all(), (figure, ranks)
    over = np.mean(peaks > document["free_beds"])
    error = math.sqrt(max(over * (1 - over), 0.01) * (1 / 1000 + 1 / len(peaks)))
    assert options[name]["chance_over_capacity"] == pytest.approx(over, abs=3 * error)


def test_a_separate_trial_of_the_same_design_is_matched():
    us = preset_scenario("covid19-us").edit(fatality=0.009, bed_share=0.0132, immune0=0.05)
    us = us.edit(today_date="2020-07-01").edit(patients=7000, today_growth=math.log(2) / 30)
    options = printed(us.edit(vaccine_days=170, measures="2020-03-20:3"))[1]
    cheapest, best = options["cheapest"], options["best"]
    assert (cheapest["level"], cheapest["aim"]) == (4, 14_000)
    assert cheapest["total_cost"] == pytest.approx(us.stakes.in_money(120.7), rel=0.03)
    assert [each["deaths"]["median"] for each in (cheapest, best)] == pytest.approx(
        [349e3, 144e3], 0.1
    )


@pytest.mark.parametrize("seed", range(12))
def test_each_option_is_what_its_name_says_wherever_it_is_shown(seed):
    document = realistic(np.random.default_rng([seed, 7]))
    advice, (plain, options) = advice_for(document), printed(document)
    best, stakes = options["best"], document.stakes
    cheapest, dots = options.get("cheapest", best), [*advice.dots, *filter(None, [advice.waiting])]
    assert cheapest["total_cost"] <= min(each.total_cost for each in dots) * (1 + 1e-4)
    assert best["total_cost"] <= 1.0501 * cheapest["total_cost"]
    within = [
        each.deaths.median for each in dots if each.total_cost < 1.0499 * cheapest["total_cost"]
    ]
    if "cheapest" in options:
        assert best["deaths"]["median"] == min(within) <= 0.9001 * cheapest["deaths"]["median"]
    else:
        assert min(within) > 0.8999 * best["deaths"]["median"] - 1
    if safer := options.get("safer"):
        assert safer["cost_parts"]["lives"] < 0.9001 * best["cost_parts"]["lives"]
        assert (
            safer["chance_over_capacity"] <= 0.07
            or safer["days_over_capacity"] < best["days_over_capacity"]
        )
    assert all((each.plan.aim or 0) <= 4.2 * max(document["free_beds"], 1) for each in dots)

    option, curve = advice.options["best"], Curve(advice)
    assert curve.place(option)[0] * curve.size == pytest.approx(best["output_lost"]["median"])
    assert tables.row(advice, option)[1].text == stakes.deaths_text(best["deaths"]["median"])
    assert next(tables.records(advice))["Deaths, median"] == best["deaths"]["median"]
    headline, rise = report_card(advice).title, best["level"] - plain["in_force"]["level"]
    assert headline.startswith(
        ("Go to",) if rise > 0 else ("Come down", "Lift") if rise else ("Stay", "Take no")
    )
    assert (
        (f"about {best['aim']:,.0f} patient" in headline) if best["aim"] else "aim" not in headline
    )
    assert best["schedule"][0]["level"] == best["level"] == Frame(advice).own(option)[0][-1]["y"][0]
    assert best["schedule"][-1]["cut"] == 0
    if (
        (review := best["next_review"])
        and review["up_above"]
        and best["schedule"][0]["level"] not in (0, 8)
        and len(option.plan.steps) == 1
    ):
        said = measures.next_review(advice, option)
        assert (
            f"above {review['up_above']:,} patients, or down one below {review['down_below']:,}"
            in said
        )


def test_the_margin_is_the_users():
    none, usual, wide = (printed(GERMANY.edit(cost_margin=each))[1] for each in (0, "5%", 0.25))
    assert "cheapest" not in none
    assert none["best"]["total_cost"] == pytest.approx(usual["cheapest"]["total_cost"], rel=0.005)
    assert wide["best"]["deaths"]["median"] < 0.6 * usual["best"]["deaths"]["median"]


def test_a_lockdown_of_six_days_counts_and_is_never_called_light():
    plain, options = printed(UK.edit(measures="2020-12-02:4,2021-01-05:8"))
    assert plain["in_force"] == {"level": 8, "since": "2021-01-05", "guess": False}
    assert options["today"]["schedule"][0]["cut"] == 0.77
    assert options["today"]["peak_beds"]["median"] < 1.2 * 3300
    alone = printed(UK.edit(measures="2021-01-05:8"))[
        1
    ]  # The level before it is the one that fits.
    assert alone["today"]["peak_beds"]["median"] < 1.2 * 3300
    unsaid, guessed = printed(UK)
    assert guessed["today"]["peak_beds"]["median"] > 1.3 * 3300
    assert any("The level in force is a guess" in each for each in unsaid["warnings"])
    restaurants = next(each for each in options["best"]["lifted"] if each["level"] == 3)
    assert "2021-01-11" <= restaurants["low"] < restaurants["median"] < restaurants["high"]


@pytest.mark.parametrize("r0", [1.5, 2.4, 3.6])
def test_the_futures_follow_the_growth_that_is_seen_whatever_r0_is(r0):
    japan = from_link("?preset=covid19-japan&today_date=2021-08-15&patients=1600&today_growth=0.05")
    today = advice_for(japan.edit(kappa_star=r0)).options["today"]
    assert np.interp(7, today.days, today.fan[2]) == pytest.approx(1600 * math.exp(0.35), rel=0.05)


def test_a_variant_that_is_declared_costs_lives_and_keeps_its_date():
    declared = GERMANY.edit(variant_share=0.1, variant_advantage=0.6, variant_severity=1.3)
    usual, worse = (printed(each)[1]["none"]["deaths"]["median"] for each in (GERMANY, declared))
    assert worse > 1.5 * usual
    later = Assumptions.of(declared.edit(today_date="2020-11-22")).epidemic.variant
    assert 0.5 < later.share < 0.7


def test_with_no_vaccine_the_line_is_held_only_where_that_wins():
    best = printed(GERMANY.edit(vaccine_days=None))[1]["best"]
    assert best["aim"] is None or best["deaths"]["median"] > 300_000
    paper = preset_scenario("fig4")
    options = printed(paper)[1]
    assert 0.3 <= options["best"]["aim"] / paper["free_beds"] <= 1.5
    assert options["best"]["total_cost"] < 0.85 * options["none"]["total_cost"]
    assert options["best"]["ends"] is None


def test_own_phases_keep_their_strength_and_may_hand_over_to_the_rule():
    phases = GERMANY.edit(phases=[(0, 40 / 6.5, -2.4)])
    own = printed(phases)[1]["own"]
    assert [(row["date"], row["cut"]) for row in own["schedule"]] == [
        ("2020-11-01", 0.5),
        ("2020-12-11", 0),
    ]
    ruled = printed(phases.edit(own_aim=3000))[1]["own"]
    assert (ruled["aim"], ruled["reviews"][0]["date"]) == (3000, "2020-12-11")
    assert ruled["deaths"]["median"] < 0.5 * own["deaths"]["median"]


def test_finding_the_best_phases_never_returns_less_than_the_user_had():
    two = GERMANY.edit(phases=best_phases(GERMANY, 2, lambda: None))
    options = printed(two)[1]
    assert len(two["phases"]) == 2
    assert (
        options["cheapest"]["total_cost"]
        <= options["own"]["total_cost"]
        < options["none"]["total_cost"]
    )
    assert best_phases(two, 1, lambda: None) == []


def test_the_users_own_levels_are_the_ones_planned_with():
    rows = [{"name": "Tier <1>: 50%, masks", "cut": 0.3}, {"name": "Tier 2", "cut": 0.7}]
    scenario = epipolicy.load(to_link(GERMANY.edit(levels=rows)))
    plain = scenario.plan().to_dict()
    assert plain["levels"] == [{"name": "No measures", "cut": 0}, *rows]
    assert {row["cut"] for each in plain["options"] for row in each["schedule"]} <= {0, 0.3, 0.7}
    assert "Tier 2" in str(scenario.plan())


def test_any_dot_can_be_adopted_and_keeps_its_figures():
    advice = advice_for(GERMANY)
    dot = next(each for each in advice.dots if not advice.names_of(each) and each.plan.aim)
    assert advice_for(GERMANY.edit(plan_pick=advice.key(dot))).picked.plan == dot.plan
    adopted = advice_for(from_link(to_link(advice.adopting(advice.key(dot))))).picked
    assert (adopted.plan, adopted.deaths) == (dot.plan, dot.deaths)
    with pytest.raises(ParameterError, match="must be one of best, cheapest"):
        advice.adopting("other")


def test_every_output_carries_every_warning(capsys):
    link, outputs = to_link(UK.edit(free_beds=938).edit(beds_typed=False)), []
    for flags in ([], ["--json"], ["--csv", "-"]):
        assert main(["plan", link, *flags]) == 0
        outputs.append(capsys.readouterr().out)
    text, plain, rows = (
        outputs[0],
        json.loads(outputs[1]),
        [*csv.DictReader(io.StringIO(outputs[2]))],
    )
    assert len(plain["warnings"]) >= 2
    assert re.findall("Warning: (.*)", text) == plain["warnings"]
    assert {row["Warnings"] for row in rows} == {" ".join(plain["warnings"])}
    best, none = plain["options"][0], plain["options"][-1]
    more, fewer = (
        best[name]["median"] - none[name]["median"] for name in ("output_lost", "deaths")
    )
    assert best["cost_per_death_averted"] == pytest.approx(-more / fewer)


def test_a_deadly_best_plan_says_what_a_life_must_be_worth_for_the_safer():
    malawi = "?preset=covid19-malawi&today_date=2021-01-10&patients=20&today_growth=0.07"
    advice = advice_for(from_link(malawi))
    best, safer, life = advice.options["best"], advice.options["safer"], advice.safer_pays_at
    factor = life / advice.document["life_value"]
    costs = [factor * each.cost_parts[0] + sum(each.cost_parts[1:]) for each in (best, safer)]
    assert costs[0] == pytest.approx(costs[1])
    assert (
        f"if a life counted over {advice.document.stakes.money_text(life)}."
        in report_card(advice).text()
    )


def test_a_plan_that_starts_with_no_measures_says_so_in_the_table():
    late = Plan.dated([(0, 0), (28, 0.77), (56, 0)])
    said = "level 0, then level 8 from 29 Nov 2020, until 27 Dec 2020"
    assert measures.outline(GERMANY, late) == said
