"""Surprises and the worth of help, from the same futures as the options."""

import math

import pytest

from components.prose import what_if as words
from epipolicy import service
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.surprises import Step, what_if
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError

GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2080, today_growth=math.log(2) / 9.9, vaccine_date="2020-12-27")


def surprised(document):
    advice = advise(document, service)
    found = what_if(advice, service)
    return advice, found, {(each.name, round(each.value, 2)): each for each in found.surprises}


def test_every_surprise_is_ranked_from_the_options_own_figures():
    advice, found, by_name = surprised(GERMANY)
    best = advice.picked
    lives, _, intervening = best.cost_parts
    assert by_name.keys() == {
        *(("vaccine", 28), ("vaccine", 84), ("rollout", 1.5), ("variant", 0.5)),
        *(("measures", 0.7), ("spread", 0.1), ("life", 0.33), ("life", 3)),
        *(("fatality", 0.67), ("fatality", 1.5), ("intervening", 0.5), ("intervening", 2)),
    }
    assert by_name["life", 3].deaths == by_name["intervening", 2].deaths == best.deaths.median
    assert by_name["life", 3].total_cost == pytest.approx(best.total_cost + 2 * lives, rel=1e-3)
    assert by_name["intervening", 2].total_cost == pytest.approx(
        best.total_cost + intervening, 1e-3
    )
    assert by_name["fatality", 1.5].deaths == pytest.approx(1.5 * best.deaths.median, rel=1e-3)
    assert by_name["vaccine", 28].deaths < best.deaths.median < by_name["vaccine", 84].deaths
    gaps = [abs(each.total_cost - best.total_cost) for each in found.surprises]
    assert gaps == sorted(gaps, reverse=True)
    assert found.first_step.level == best.level


def test_a_first_step_changes_only_for_a_reason():
    advice, found, by_name = surprised(GERMANY)
    for name, low, high in (("life", 0.33, 3), ("fatality", 0.67, 1.5), ("intervening", 2, 0.5)):
        assert (
            by_name[name, low].first_step.level
            <= found.first_step.level
            <= by_name[name, high].first_step.level
        )
    assert by_name["life", 0.33].first_step.level < found.first_step.level
    told = words.most_telling(advice, found)
    assert len(told) == 3
    assert told[0].startswith("If a life is worth €560,000, the best first step would be level")


def test_a_later_vaccine_gives_what_typing_it_would():
    advice, _, by_name = surprised(GERMANY.edit(vaccine_latest="2021-04-01"))
    typed = advise(advice.adopting("best").edit(vaccine_date="2021-04-01"), service).picked
    assert by_name["vaccine", 151].deaths == pytest.approx(typed.deaths.median, rel=0.03)
    assert by_name["vaccine", 151].total_cost == pytest.approx(typed.total_cost, rel=0.01)


def test_help_is_worth_what_it_saves():
    advice, found, _ = surprised(GERMANY)
    beds, sooner, waiting = found.worths
    assert (beds.value, beds.money) == (564, 0)
    assert beds.total_cost == pytest.approx(beds.deaths * GERMANY["life_value"], rel=0.01)
    assert min(beds.deaths, sooner.deaths, sooner.money) > 0
    assert waiting.total_cost == pytest.approx(
        advice.picked.total_cost - advice.waiting.total_cost, rel=0.02
    )
    more = surprised(GERMANY.edit(extra_beds=3000))[1].worths[0]
    assert more.deaths > 2 * beds.deaths
    assert words.worth_text(advice, more).startswith("Having 3,000 more beds means")


def test_the_plan_on_show_is_the_one_that_is_tested():
    advice, found, by_name = surprised(GERMANY.edit(plan_pick="none"))
    assert by_name["life", 3].deaths == advice.options["none"].deaths.median
    assert found.first_step.level == advice.options["best"].level


def test_stated_ranges_are_used_and_a_backward_one_is_refused():
    life = GERMANY["life_value"]
    by_name = surprised(GERMANY.edit(life_low=life / 2, regret_high=4 * GERMANY["alpha_g1"]))[2]
    assert {("life", 0.5), ("life", 4)} < by_name.keys()
    with pytest.raises(ParameterError, match="lowest value of a life must be below"):
        surprised(GERMANY.edit(life_low=5 * life))
    with pytest.raises(ParameterError, match="latest date must come after"):
        surprised(GERMANY.edit(vaccine_earliest="2021-05-01", vaccine_latest="2021-01-01"))


def test_with_no_vaccine_one_is_tried_and_once_doses_have_begun_only_their_pace():
    advice, _, by_name = surprised(GERMANY.edit(vaccine_days=None))
    assert (
        words.surprise_text(advice.document, by_name["vaccine", 365.25])
        == "a vaccine comes on 1 Nov 2021"
    )
    _, found, by_name = surprised(GERMANY.edit(vaccinated=0.1, variant_share=0.2))
    assert {name for name, _ in by_name} & {"vaccine", "rollout", "variant", "advantage"} == {
        "rollout",
        "advantage",
    }
    assert found.worths[1].name == "quicker"


def test_no_measures_is_the_same_first_step_as_none_for_now():
    assert not Step(0, 0, any_measures=False).differs(Step(0, 0, any_measures=True))
    assert Step(0, 0, any_measures=False).differs(Step(0, 1, any_measures=True))
