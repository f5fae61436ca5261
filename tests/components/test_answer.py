"""The answer's sentences, against the solver's own results."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from components.overview.summary import answer_card, summary_card
from components.prose import answer as words
from components.prose.notices import notice_texts
from components.shared.time_plots import time_figure
from components.switch import trade_off
from components.switch.contenders import contenders
from components.switch.findings import finding
from epipolicy.page.features import Scene, in_background
from epipolicy.page.views import switch
from epipolicy_core.analysis.branch_names import with_policy_kinds
from epipolicy_core.analysis.curves import Sweep, Track
from epipolicy_core.state.document import OPENING, stated
from epipolicy_core.state.links import from_link
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.units import UNSETTLED
from epipolicy_core.state.wire import to_json
from solver import solve

PAPER = OPENING.edit(units="paper")
# COVID-19 in the UK, with the paper's vaccine a year away.
UK = stated(
    {"kappa_star": 2.4, "infectious_days": 5.2, "population": 67e6, "i0": 1e-6}
    | {"bed_share": 0.0132, "free_beds": 938, "vaccine_days": 365, "fatality": 0.009}
    | {"people_ignore_overload": False, "government_model": "quadratic", "gamma_g": 0.1}
    | {"currency": "£", "output_per_head": 33_000, "life_years": 40}
)


def said(document, switches=None):
    return " ".join(words.answer(document, Scene(document).results, switches))


def glance(document):
    """The policy's column of the table in the answer."""
    card = answer_card(document, Scene(document).results, None)
    rows = card["answer"].children[1].children[1].children
    return {row.children[0].children: row.children[1].children[0] for row in rows}


def best_of(document):
    return Scene(document).results["government"]


def test_holding_the_line_is_not_mistaken_for_sparing_people():
    best = solve(PAPER.parameters, "government")
    text = said(PAPER, [2244.0])
    assert words.headline(PAPER, best) == "Hold infections under capacity"
    assert glance(PAPER)["Total infected"] == f"{best.summary.total_cases:.1%}"
    assert glance(PAPER)["Time above capacity"] == "0"
    assert f"k = {best.summary.k_min:.3g}" in text
    saved = 1 - best.summary.government_cost / best.no_intervention.summary.government_cost
    assert f"{saved:.0%} less than not intervening" in text
    assert "main switch is at α = 2,244" in text
    assert "over 2 years" in words.cautions(PAPER, best)[0]


def test_a_high_peak_that_ends_in_lockdown_says_so():
    document = PAPER.edit(alpha=2200)
    best = solve(document.parameters, "government")
    text = said(document)
    assert "high peak" in words.headline(document, best)
    assert "total lockdown" in text
    assert (
        glance(document)["Time above capacity"]
        == f"{best_of(document).burden.time_above_capacity:.3g}"
    )
    assert "The next best policy is" in text
    assert words.cautions(document, best) == []


def test_the_headline_follows_the_figures_and_not_the_branchs_name():
    best = solve(PAPER.parameters, "government")
    for times, expected in [(1.2, "near capacity"), (16, "exceed capacity")]:
        overshot = replace(best, summary=replace(best.summary, peak=times * 0.01))
        assert expected in words.headline(PAPER, overshot)


def test_the_last_surge_of_holding_out_is_explained():
    document = UK.edit(units="paper")
    best = solve(document.parameters, "government")
    assert "peak on the vaccine’s day" in words.cautions(document, best)[0]


@pytest.mark.parametrize("change", [{"vaccine_days": 10}, {"alpha": 100}])
def test_a_policy_that_saves_nothing_is_not_recommended(change):
    document = PAPER.edit(**change)
    assert words.headline(document, solve(document.parameters, "government")) == (
        "Leave it to people"
    )


def test_a_policy_dearer_than_none_is_not_called_the_best():
    document = PAPER.edit(constant_cost=True).edit(alpha=200)
    assert "more than not intervening" in said(document)
    assert "best policy" not in said(document)


def test_a_policys_episodes_are_told_in_order():
    text = said(PAPER.edit(constant_cost=True).edit(alpha=400))
    acts = re.findall(r"(rewards|encourages) \w+ from t = ([\d.]+)", text)
    assert [act for act, _ in acts] == ["rewards", "encourages", "rewards"]
    assert float(acts[0][1]) < float(acts[1][1]) < float(acts[2][1])


def test_the_days_in_the_answer_do_not_depend_on_where_the_samples_lie():
    best = solve(PAPER.parameters, "government")
    t = np.linspace(0, 200, 40_001)
    resampled = replace(best, t=t, eps=np.interp(t, best.t, best.eps))
    first, second = (words.answer(PAPER, {"government": r})[0] for r in (best, resampled))
    assert first == second


def test_endless_suppression_gives_no_total():
    document = PAPER.edit(constant_cost=True).edit(alpha=2000, f=1.01, gamma_g=0)
    assert glance(document)["Total infected"] == UNSETTLED


def test_a_policy_that_does_nothing_is_not_dressed_up():
    document = PAPER.edit(alpha=0)
    assert "hardly intervenes, and activity stays normal" in said(document)
    assert "the same as not intervening" in said(document)


def test_in_real_units_the_answer_is_in_lives_and_money():
    best, stakes = best_of(UK), UK.stakes
    price = stakes.money_text(stakes.cost_per_death_averted(best, best.no_intervention))
    text = said(UK, [16.7])
    assert text.startswith(
        "The policy would let infections rise only slowly until about day 360, then"
    )
    assert f"Each death averted costs {price} of output. At £1.32 million a life, it costs" in text
    assert text.endswith("main switch is at £551,000 a life.")
    assert "α" not in text


def test_a_death_averted_at_more_than_a_life_is_worth_is_explained():
    text = said(preset_scenario("example"))
    assert "by avoiding the other harm of full hospitals" in text
    assert "a death averted costs $12 million, and a life is put at $1.97 million" in text


def test_a_policy_that_adds_deaths_says_how_many_and_why():
    document = from_link("?preset=covid19-uk&alpha=464&i_hc=0.0117&gamma_g=0.17&beta_g=3.48")
    best, stakes = best_of(document), document.stakes
    added = stakes.deaths(best) - stakes.deaths(best.no_intervention)
    kept = stakes.output_lost(best.no_intervention) - stakes.output_lost(best)
    assert added > 10_000
    assert (
        f"It raises deaths by {stakes.deaths_text(added)} against no intervention, to keep "
        f"{stakes.money_text(kept)} of output, which this government counts 3.48 times over."
    ) in said(document)


def test_a_policy_that_pushes_activity_up_does_not_pass_for_a_restriction():
    document = preset_scenario("covid19-uk").edit(life_years=20)
    best = best_of(document)
    assert best.summary.eps_max > 0
    assert "this policy encourages activity" in words.cautions(document, best)[0]
    assert "encourages" not in " ".join(words.cautions(UK, best_of(UK)))


def test_a_near_tie_gives_the_other_policys_deaths():
    document = preset_scenario("covid19-uk")
    best = best_of(document)
    (told,) = notice_texts(document, best)
    deaths = document.stakes.deaths_text(document.stakes.deaths(best.alternatives[0]))
    assert told.startswith("It is a close call: a stricter form of this policy")
    assert told.endswith(f"with {deaths} deaths instead of 17,000.")
    assert "Hold out for the vaccine, stricter" in to_json(contenders(document, best))
    assert "0.15% more" in notice_texts(document.edit(units="paper"), best)[0]


@pytest.mark.parametrize("log", [True, False])
def test_capacity_leaves_room_for_the_vaccines_label(log):
    document = UK.edit(log_i=log, show_baseline=False, show_nash=False)
    bottom, top = time_figure(document, Scene(document).results)["layout"]["yaxis"]["range"]
    assert ((np.log10(938) if log else 938) - bottom) / (top - bottom) < 0.75


def test_overload_and_the_lack_of_a_vaccine_are_said_first():
    document = OPENING.edit(alpha=2000)
    overload, vaccine = words.warnings_first(document, best_of(document))
    assert "15 times the free beds" in overload
    assert "no vaccine" in vaccine
    card = to_json(answer_card(document, Scene(document).results, None))
    assert card.index("overwhelmed") < card.index("The policy would") < card.index("Deaths")
    calm = OPENING.edit(vaccine_days=2000)
    assert words.warnings_first(calm, best_of(calm)) == []
    assert words.warnings_first(PAPER, best_of(PAPER)) == []


@pytest.mark.parametrize("document", [OPENING, PAPER])
def test_no_rival_is_denied_until_the_search_has_finished(document):
    assert not best_of(document).alternatives
    assert not re.search("rival|switch", said(document, None))
    assert "no sudden switch" in said(document, [])


@pytest.mark.parametrize("document", [OPENING, PAPER])
def test_at_constant_cost_no_table_speaks_of_exceeding_capacity(document):
    document = document.edit(constant_cost=True).edit(alpha=400)
    tables = (
        summary_card(document, Scene(document).outcomes),
        contenders(document, best_of(document)),
    )
    for card in tables:
        table = card.children[1].children
        above = [heading.startswith("Time above") for heading in table.data[0]].index(True)
        assert all(np.isnan(row[above]) for row in table.data[1:])
        assert "capacity" not in to_json(table.rows)
    assert "no limit" in to_json(tables[0])


ROLLING = UK.edit(vaccine_time=0, rollout_time=30, vaccine_share=0.75, i0=0.003, immune0=0.1)


def test_a_roll_out_from_today_in_mid_epidemic_is_told_as_that():
    best = best_of(ROLLING)
    assert (
        words.headline(ROLLING, best)
        == "Get back within capacity, and hold out through the roll-out"
    )
    (warning,) = words.warnings_first(ROLLING, best)  # Day 0 is a vaccine.
    assert "already overwhelmed" in warning
    assert best.summary.total_cases < 0.05 < 0.75 < 1 - best.s[-1]
    infected = glance(ROLLING.edit(units="paper"))["Total infected"]
    assert infected == f"{100 * best.summary.total_cases:.3g}%"


def test_a_roll_out_from_today_in_mid_epidemic_is_drawn_as_that():
    look = time_figure(ROLLING, Scene(ROLLING).results)["layout"]
    (band,) = (shape for shape in look["shapes"] if "fillcolor" in shape)
    assert (band["x0"], band["x1"]) == pytest.approx((0, 156))
    labels = [note["text"] for note in look["annotations"]]
    assert "Roll-out: 75% protected by day 156" in labels
    assert "Never infected" not in str(labels)
    assert "On day 0, 0.3% are infected and 10% immune" in look["xaxis"]["title"]["text"]


def test_the_plots_last_as_long_as_distancing_does():
    document = UK.edit(rollout_time=60, life_years=400, show_nash=False, show_baseline=False)
    best = best_of(document)
    end = time_figure(document, {"government": best})["layout"]["xaxis"]["range"][1]
    assert end > document.stakes.days_restricted(best) > document.units.days(best.summary.end_time)


def test_infections_under_one_person_are_warned_of_for_this_population():
    town = UK.edit(rollout_time=30, vaccine_share=0.75, life_years=400, population=65_000)
    assert "below one person" in words.cautions(town, best_of(town))[0]
    country = town.edit(population=67e6)
    assert words.cautions(country, best_of(country)) == []


def swept(document, axis, values, solve_at):
    sweep = Sweep(values, {"government": Track(document.varying(axis), "government")})
    sweep.extend(with_policy_kinds(document, solve_at), math.inf)
    return sweep.curves["government"]


@pytest.fixture(scope="module")
def lives():
    return swept(UK, "life_years", [4, 8, 14, 20, 40, 80], in_background)


def test_the_policy_flips_at_the_value_of_a_life_where_two_policies_cost_the_same(lives):
    (jump,) = lives.jumps
    best = solve(UK.edit(life_years=jump).parameters, "government")
    assert best.alternatives[0].summary.government_cost == pytest.approx(
        best.summary.government_cost, rel=1e-3
    )
    headline, detail = finding(UK.edit(sweep_axis="life_years"), lives, finished=True).children
    assert headline.children.startswith("The best policy flips at £55")
    assert "deaths go from 520,000 to 17,000" in detail.children[0]


def test_the_trade_off_breaks_at_the_jump_and_passes_through_this_scenario(lives):
    leap, line = trade_off.trade_off_chart(UK, lives, 80).figure["data"]
    gap = line["y"].index(None)
    assert list(leap["y"]) == [line["y"][gap - 1], line["y"][gap + 1]]
    deaths, output = ([value for value in line[xy] if value] for xy in "yx")
    assert (deaths, output) == (sorted(deaths, reverse=True), sorted(output))
    here, _ = trade_off.marks(UK, best_of(UK), [])
    at = line["customdata"].index(40 * 33_000)
    assert [line["x"][at], line["y"][at]] == pytest.approx(here["x"] + here["y"], rel=1e-3)


def test_the_trade_off_marks_ones_own_policies_for_this_epidemic_alone():
    mild = UK.edit(phases=[(5, 30, -1)])
    pinned = mild.edit(kappa_star=3).pinned("Other disease").with_scenario(mild).pinned("Mild")
    document = pinned.edit(phases=[(5, 60, -2)], sweep_axis="life_years")
    marks = switch.draw(Scene(document))[1].children[1].marks
    names = [mark["name"] for mark in marks]
    assert names == ["This scenario", "No intervention", "Mild", "Your phases"]
    assert marks[3]["y"] < marks[2]["y"] < marks[1]["y"]


def test_a_later_vaccine_is_told_by_when_hospitals_stop_coping():
    document = preset_scenario("covid19-uk").edit(sweep_axis="vaccine_time")
    values, solve_at = [45, 50, 58, 66, 80, 90], Scene(document).in_background
    curve = swept(document, "vaccine_time", values, solve_at)
    headline, detail = finding(document, curve, finished=True).children
    told = "".join(each for each in detail.children if isinstance(each, str))
    assert headline.children.endswith("stays within capacity if vaccination starts by day 411")
    assert told.startswith("Past that, “Hold out for the vaccine” gives way to “Slow it, over")
    for day, fits in ((409, True), (413, False)):
        assert (best_of(document.edit(vaccine_days=day)).burden.peak < document["i_hc"]) == fits
    assert all(document.units.moment_text(at) in headline.children + told for at in curve.jumps)
