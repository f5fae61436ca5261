"""Updates that are typed: what a date and a count carry with them, in any order."""

import functools
import itertools
import math

import pytest

import epipolicy
from components.plan.report import to_plain
from components.today.words import situation
from epipolicy import service
from epipolicy.page.features import Scene
from epipolicy.page.views.plan.briefing import written
from epipolicy_core.analysis.plan.adoption import current, standing
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.assumptions import variant_today
from epipolicy_core.state import today
from epipolicy_core.state.fitted import keeping_deaths, with_deaths
from epipolicy_core.state.links import to_link
from epipolicy_core.state.presets import with_country, with_disease
from epipolicy_core.state.reviews import NOT_ADOPTED
from epipolicy_core.state.units import percent
from tests.analysis.plan.germany import (
    GERMANY,
    START,
    adopted,
    on,
    rising,
    update,
    uploaded,
)


def test_a_new_count_brings_its_own_trend_unless_one_is_typed():
    week = adopted(GERMANY).edit(today_date=on(7))
    counted = week.edit(patients=1800)
    assert counted["today_growth"] == pytest.approx(math.log(0.9) / 7, rel=1e-3)
    assert counted.edit(patients=2000)["today_growth"] == 0
    assert week.edit(today_growth=0.01).edit(patients=1800)["today_growth"] == 0.01


def test_no_review_is_held_on_figures_that_only_the_date_has_left_behind():
    plain = to_plain(advise(adopted(GERMANY).edit(today_date=on(14)), service))
    assert (plain["update"]["reviews"], plain["update"]["estimated"]) == ([], True)
    assert plain["update"]["verdict"] is None
    emptied = adopted(GERMANY).edit(today_date=on(14))
    assert situation(emptied) == "The patients on 15 Nov 2020 have yet to be typed."
    assert "Today’s patients are missing" in " ".join(plain["warnings"])


@pytest.mark.parametrize("own_trend", [{}, {"today_growth": 0.01}])
def test_a_count_typed_before_its_date_gives_the_same_update(own_trend):
    week = current(adopted(GERMANY).edit(today_date=on(7)).edit(patients=3000))
    edits = [{"today_date": on(14)}, {"patients": 3900}, own_trend]
    for order in itertools.permutations(edits):
        later = functools.reduce(lambda each, edit: each.edit(**edit), order, week)
        growth = own_trend.get("today_growth", math.log(3900 / 3000) / 7)
        assert later["today_growth"] == pytest.approx(growth, rel=1e-3)
        assert [count[:2] for count in standing(current(later)).counts] == [
            (0, 2000),
            (7, 3000),
            (14, 3900),
        ]


def each_week(document, *counts):
    """Type each date and then its patients, and look at the options, as the page has it."""
    for day, patients in counts:
        document = keeping_deaths(document.edit(today_date=on(day)))
        document = current(keeping_deaths(document.edit(patients=patients)))
    return document


def warned(document):
    return " ".join(to_plain(advise(document, service))["warnings"])


def test_typed_deaths_belong_to_their_week():
    matched = with_deaths(GERMANY, 1500)
    later = each_week(adopted(matched), (7, 1500), (14, 1000), (21, 600))
    assert (later["deaths_typed"], later["bed_share"]) == (None, matched["bed_share"])
    assert matched.edit(today_date=on(1))["deaths_typed"] == 1500  # A date that is corrected.
    assert matched.edit(today_date=on(7))["deaths_typed"] is None


def test_a_surge_among_few_patients_is_not_reviewed_on_an_old_fall():
    few = adopted(GERMANY.edit(patients=12, today_growth=-0.03)).edit(adopted_aim=100)
    surge = each_week(few, (7, 22), (14, 45))
    assert (update(surge)["reviews"][0]["was"], update(surge)["level"]) == (5, 7)
    assert "Type that of reported cases" in warned(surge)
    assert "doubling time" not in warned(surge.edit(today_growth=0.1))


def test_reviews_that_were_missed_lie_between_the_counts_around_them():
    later = each_week(adopted(GERMANY), (7, 1400), (14, 700), (56, 900))
    assert later["today_growth"] == pytest.approx(math.log(9 / 7) / 42, rel=1e-3)
    assert "the mean since 15 Nov 2020" in warned(later)
    for document in (later, later.edit(today_growth=0.01)):
        missed = update(document)["reviews"][1:]
        assert len(missed) == 3
        assert all(700 < each["week_before"] < each["patients"] <= 900 for each in missed)


def test_typing_after_a_file_takes_the_trend_from_the_counts_and_not_the_fit():
    by_file = uploaded(adopted(uploaded(GERMANY, rising(0))), rising(7))
    by_file = by_file.edit(measures=[("2020-09-01", 2), (on(0), 8)])
    assert current(by_file)["today_growth"] < 0  # Of infections, under the lockdown.
    later = each_week(current(by_file).edit(today_typed=True), (14, 4000))
    assert later["today_growth"] == pytest.approx(math.log(4000 / 2828) / 7, rel=1e-3)
    assert later["immune0"] > current(by_file)["immune0"]
    assert update(later)["reviews"][0]["week_before"] == round(rising(7)[7])


def test_the_same_count_twice_is_a_plateau_and_a_mistyped_date_is_taken_back():
    week = each_week(adopted(GERMANY), (7, 2500))
    flat = each_week(week, (14, 2500))
    assert (flat["today_growth"], update(flat)["reviews"][0]["estimated"]) == (0, False)
    back = week.edit(today_date=on(44)).edit(today_date=on(7))
    assert (back["patients"], back["today_growth"]) == (2500, week["today_growth"])
    assert back["immune0"] == pytest.approx(week["immune0"], rel=1e-5)
    corrected = week.edit(today_date=on(44)).edit(patients=3000).edit(today_date=on(14))
    assert corrected["today_growth"] == pytest.approx(math.log(1.2) / 7, rel=1e-3)


def test_typed_updates_carry_on_immunity_and_vaccination():
    start = adopted(GERMANY.edit(vaccinated=0.03, vaccine_pace=0.01))
    later = each_week(start, *((day, 2000) for day in range(7, 71, 7)))
    # 2,000 beds for 70 days, at ten days each, are 14,000 patients.
    infected = 14_000 / GERMANY["bed_share"] / GERMANY["population"]
    assert later["immune0"] == pytest.approx(0.026 + infected, rel=1e-3)
    assert later["vaccinated"] == pytest.approx(0.13)
    assert later.edit(today_date=on(77), immune0=0.2, vaccinated=0.1)["immune0"] == 0.2


def record(document):
    """All that an update rests on, however it was reached."""
    document = current(document)
    figures = [f"{document[name]:.4g}" for name in ("today_growth", "i0", "immune0", "vaccinated")]
    return update(document)["reviews"], document["adopted_counts"], figures


def dated(document, *days):
    return functools.reduce(lambda each, day: each.edit(today_date=on(day)), days, document)


DETOURS = {
    "a late date, seen in Options": lambda d: dated(current(dated(d, 44).edit(patients=3400)), 14),
    "a date before the plan": lambda d: dated(d, -17, 14).edit(patients=3400),
    "the wrong year": lambda d: dated(d, 379, 14).edit(patients=3400),
    "on and back": lambda d: dated(dated(d, 14).edit(patients=2500), 21, 14).edit(patients=3400),
    "another country": lambda d: with_country(with_country(dated(d, 14), "france"), "germany").edit(
        patients=3400
    ),
    "another disease": lambda d: with_disease(
        with_disease(dated(d, 14), "flu1918"), "covid19"
    ).edit(patients=3400),
}


@pytest.mark.parametrize("detour", DETOURS)
def test_a_detour_leaves_the_update_as_it_would_have_been(detour):
    start = adopted(GERMANY.edit(vaccinated=0.1, vaccine_pace=0.02, measures=[(on(-60), 2)]))
    week = dated(start, 7).edit(patients=2900)
    assert record(DETOURS[detour](week)) == record(dated(week, 14).edit(patients=3400))


def test_a_saved_file_keeps_its_count_from_the_next_weeks(tmp_path):
    week = dated(adopted(GERMANY), 7).edit(patients=2900)
    epipolicy.load(to_link(week)).save(tmp_path / "plan.json")
    later = epipolicy.load(tmp_path / "plan.json").replace(patients=3400).replace(today_date=on(14))
    (review,) = later.plan().to_dict()["update"]["reviews"]
    assert (review["week_before"], review["patients"]) == (2900, 3400)


def test_people_infected_give_the_same_in_one_edit_as_in_two():
    week = each_week(adopted(GERMANY), (7, 2900))
    together = week.edit(today_date=on(14), first_infected=250_000)
    assert record(together) == record(dated(week, 14).edit(first_infected=250_000))


def test_typing_in_place_of_a_fit_starts_from_the_counts_and_their_trend():
    locked = uploaded(GERMANY.edit(measures=[(on(-60), 2), (on(1), 7)]), rising(7))
    instead = locked.edit(today_typed=True)
    assert locked["today_growth"] < 0
    assert instead["patients"] == round(rising(7)[7])
    assert instead["today_growth"] == pytest.approx(math.log(2) / 14, rel=1e-2)
    assert today.growth(instead) < 0
    assert locked.edit(patients=2900)["today_growth"] == instead["today_growth"]


def test_missing_patients_are_still_asked_for_once_the_plan_is_dropped():
    assert "Today’s patients are missing" in warned(dated(adopted(GERMANY), 14).edit(**NOT_ADOPTED))


def test_the_briefing_gives_a_variants_share_as_it_is_today():
    later = each_week(adopted(GERMANY.edit(variant_share=0.1)), (7, 2900), (14, 3400))
    share = percent(variant_today(later).share, 2)
    page = written(Scene(later), START)
    assert share != "10%"
    assert f"has {share} of new cases" in page
    assert f"{share} of cases today" in page
