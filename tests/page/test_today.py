"""Today's state, typed or fitted, in any order with the country and the disease."""

import json
from dataclasses import replace
from datetime import date, timedelta
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from components.today.words import (
    basis,
    elsewhere,
    mismatches,
    outlook,
    series_country,
    situation,
)
from epipolicy.page.features import Scene
from epipolicy.page.views.today import (
    no_measures,
    plan_from_fit,
    plan_from_typed,
    set_beside_fit,
    set_deaths,
    today_step,
)
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.files.kinds import KINDS, Observed
from epipolicy_core.state import fitted, refusals, today
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.observations import as_settings, observed_points
from epipolicy_core.state.presets import preset_scenario, with_country, with_disease
from epipolicy_core.state.uploads import series_edit
from epipolicy_core.state.wire import to_json
from solver import ParameterError

GERMANY = preset_scenario("covid19-germany")
TYPED = {"today_date": "1 Nov 2020", "patients": "2,000", "today_growth": "10 days", "immune0": "2"}
NOVEMBER = date(2020, 11, 1)
# 2,000 beds on 1 November, doubling every 10 days.
DAYS = range(-50, 11)
ICU = Observed(
    "ICU",
    "occupancy",
    "count",
    tuple(NOVEMBER + timedelta(day) for day in DAYS),
    tuple(round(2000 * 2 ** (day / 10)) for day in DAYS),
)
UPLOADED = GERMANY.edit(**as_settings(ICU), observed_until=str(NOVEMBER))


def typed(document, **boxes):
    for name, text in boxes.items():
        document, refused = refusals.retried(document, {name: text})
        if refused:
            raise ParameterError(refused[name]["message"])
    return document


def test_typed_figures_give_the_start_and_todays_activity():
    document, g = typed(GERMANY, **TYPED), 0.06931
    i0 = 2000 / (83e6 * 0.0158 * 10 / 6.5) * (1 + 10 * g) * (1 + 2.75 * g) ** 2
    assert (document["i0"], document["immune0"]) == pytest.approx((i0, 0.02), rel=1e-4)
    assert today.implied_activity(document) == pytest.approx((1 + 6.5 * g) / (0.98 - i0), rel=1e-4)
    assert document["kappa_star"] == GERMANY["kappa_star"]
    assert "2,000 patients are in intensive care" in situation(document)
    assert from_link(to_link(document)) == document
    assert today.implied_activity(GERMANY) is None


def test_a_plan_says_when_it_expects_the_vaccine():
    said = outlook(typed(GERMANY, **TYPED))
    assert said.endswith("start on 31 Dec 2020. Deaths and costs are counted from today.")
    assert outlook(GERMANY).endswith("Vaccination is assumed to start on day 365.")
    assert "Vaccination" not in outlook(preset_scenario("example"))


def test_a_presets_link_opens_the_switch_on_the_value_of_a_life():
    assert from_link("?preset=covid19-uk")["sweep_axis"] == "life_years"
    assert from_link("")["sweep_axis"] == "alpha"


def test_the_country_and_disease_may_be_chosen_after_today():
    first = typed(GERMANY, **TYPED)
    last = with_disease(
        with_country(typed(preset_scenario("example"), **TYPED), "germany"), "covid19"
    )
    assert last.parameters.to_dict() == pytest.approx(first.parameters.to_dict())
    assert situation(last) == situation(first)
    smaller = first.edit(population=40e6, stay_days=14)
    assert smaller.units.beds(smaller.hospital.start[2]) == pytest.approx(2000)


@pytest.mark.parametrize(
    ("text", "trend"),
    [
        ("-20", "halving every 20 days"),
        ("Halving every 3 weeks", "halving every 21 days"),
        ("steady", "are steady"),
    ],
)
def test_a_trend_as_people_say_it(text, trend):
    assert trend in situation(typed(GERMANY, **TYPED | {"today_growth": text}))


@pytest.mark.parametrize(
    ("box", "text", "cause"),
    [
        ("today_growth", "0", "such as 10 or -20, or “steady”"),
        ("patients", "5 million", "Patients in intensive care can be at most .*; got 5,000,000"),
        ("first_infected", "3 days", "cannot be given in that unit"),
        ("today_date", "1/11/2020", "could be 2020-01-11 or 2020-11-01"),
    ],
)
def test_what_cannot_be_today_is_refused(box, text, cause):
    with pytest.raises(ParameterError, match=cause):
        typed(GERMANY, **{box: text})


def test_a_fall_that_the_disease_cannot_have_is_pointed_out():
    document = typed(preset_scenario("example"), first_infected="9,000", today_growth="-2")
    assert "fall faster than people recover" in mismatches(document)[0]


def test_a_series_that_cannot_be_fitted_is_not_passed_over_in_silence():
    (said,) = mismatches(UPLOADED.edit(observed=[(0, 5), (1, 6)], observed_until=None))
    assert said.startswith("The series cannot be fitted, so the plan starts from the first cases.")


def test_planning_from_a_fit_starts_as_the_same_figures_typed_would():
    document = from_link(to_link(plan_from_fit(Scene(UPLOADED), {}).document))
    alike = typed(GERMANY, **TYPED)
    assert document.units.date(0) == NOVEMBER
    assert (document["i0"], *document.hospital.start) == pytest.approx(
        (alike["i0"], *alike.hospital.start), rel=0.01
    )
    points, k = observed_points(document), fitted.activities(document, fitted.fitted(document))
    assert points.t * 6.5 == pytest.approx(DAYS)
    assert document.units.beds(points.share) == pytest.approx(ICU.values)
    assert k[-1] == pytest.approx(today.implied_activity(document), rel=1e-4)
    spreads = np.sqrt(np.diag(fitted.covariance(document)))
    assert spreads[0] > spreads[2] > spreads[3] > spreads[4]  # The beds are what is best known.
    assert not mismatches(document)


def test_a_disease_with_no_delay_is_given_one_and_told_so():
    document = preset_scenario("example").edit(**as_settings(ICU), observed_until=str(NOVEMBER))
    assert "so 12 days are assumed" in to_json(today_step(Scene(document)))
    planned = fitted.from_fit(document)
    assert planned.units.beds(today.beds(planned)) == pytest.approx(2000, rel=0.01)
    assert planned["admission_days"] == 12
    assert fitted.fit_in_use(planned)


def test_doses_given_make_the_same_beds_stand_for_more_infections():
    plain = fitted.from_fit(UPLOADED)
    dosed = fitted.from_fit(UPLOADED.edit(vaccine_date="2020-09-20"))
    assert dosed["i0"] > 1.3 * plain["i0"]
    assert dosed.hospital.start == pytest.approx(plain.hospital.start, rel=0.1)
    k = fitted.activities(dosed, fitted.fitted(dosed))
    assert k[-1] == pytest.approx(today.implied_activity(dosed), rel=1e-3)
    assert "to have begun on 20 Sep 2020" in outlook(dosed)


def test_a_fit_is_cited_only_while_today_is_its_own():
    document = fitted.from_fit(UPLOADED)
    assert "“no change” 164%" in " ".join(basis(document))
    assert fitted.fit_in_use(with_country(document, "uk"))
    for change in ({"patients": 3000}, {"observed_until": None}, {"stay_days": 14}):
        changed = document.edit(**change)
        assert fitted.covariance(changed) is None
        assert "not fitted" in basis(changed)[0]
        assert bool(mismatches(current(changed))) == ("patients" in change)


@pytest.mark.parametrize("name", ["fitted", "fitted with a lag"])
def test_a_plan_from_the_first_releases_fit_says_that_the_series_plays_no_part(name):
    stored = json.loads((Path(__file__).parents[1] / "released/scenarios-1.1.json").read_text())
    document = from_link(stored[name]["link"])
    assert "the series plays no part" in mismatches(current(document))[0]
    assert not mismatches(fitted.from_fit(document))


@pytest.mark.parametrize(
    ("region", "changes", "warned"),
    [
        ("Italy", {}, True),
        ("Bayern, Erwachsene", {}, True),
        ("Deutschland, Erwachsene", {}, False),
        ("Deutschland · Erwachsene", {}, False),
        ("new cases · rate per 100k", {}, False),
        ("Allemagne", {}, False),
        ("", {}, False),
        ("Total", {}, False),
        ("Italy", {"population": 60e6}, False),
        ("Italy", {"population": 60e6, "country_name": "Spain"}, True),
    ],
)
def test_one_places_series_with_anothers_beds_is_pointed_out(region, changes, warned):
    document = UPLOADED.edit(**series_edit(replace(ICU, column="ICU", region=region)), **changes)
    assert any("The series is for" in text for text in mismatches(document)) == warned


@pytest.mark.parametrize(
    ("document", "by_fit"),
    [
        (fitted.from_fit(UPLOADED), True),
        (fitted.from_fit(UPLOADED.edit(observed_kind="daily")), True),
        (typed(GERMANY, **TYPED), False),
        (typed(GERMANY, first_infected="300,000", today_growth="10 days"), False),
    ],
)
def test_twice_the_deaths_mean_twice_the_infections(document, by_fit):
    deaths = 2 * today.weekly_deaths(document)
    after = set_deaths(Scene(document), {"text": f"{deaths:.2f}", "by_fit": by_fit}).document
    assert today.weekly_deaths(after) == pytest.approx(deaths, rel=0.002)
    assert after["i0"] == pytest.approx(2 * document["i0"], rel=0.02)
    assert after["free_beds"] == pytest.approx(document["free_beds"])
    assert bool(fitted.fit_in_use(after)) == by_fit
    if by_fit:
        assert after["immune0"] == pytest.approx(2 * document["immune0"], rel=0.02)


def test_deaths_follow_from_the_patients():
    steady = typed(GERMANY, patients="500", today_growth="steady")
    admitted = 500 / 10 * 7
    assert today.weekly_deaths(steady) == pytest.approx(
        admitted / 0.0158 * GERMANY["fatality"], rel=0.01
    )
    for text, cause in [("0", "above 0"), ("0.01", "fewer infections than were counted")]:
        with pytest.raises(ParameterError, match=cause):
            set_deaths(Scene(steady), {"text": text, "by_fit": False})


def test_with_no_measures_in_force_growth_gives_r0():
    document = fitted.from_fit(no_measures(Scene(UPLOADED), {"by_fit": True}).document)
    assert document["kappa_star"] == pytest.approx(1.4505 / document.parameters.s0, rel=0.003)
    assert today.implied_activity(document) == pytest.approx(document["kappa_star"], rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_series_is_drawn(kind):
    for series in ({}, {"observed": [(0, 0), (1, 0)]}):
        drawn = to_json(today_step(Scene(UPLOADED.edit(observed_kind=kind, **series))))
        assert "observed-series" in drawn


@pytest.mark.parametrize(
    ("patients", "said"),
    [("2,645", "2,645 patients are in"), ("1", " 1 patient is in"), ("0", " 0 patients are in")],
)
def test_typed_patients_are_echoed_exactly(patients, said):
    document = typed(GERMANY, **TYPED | {"patients": patients})
    assert said in situation(document)
    assert document.units.beds(today.beds(document)) == pytest.approx(document["patients"])
    assert ("a guess" in "".join(mismatches(document))) == (patients == "0")
    assert from_link(to_link(document)) == document


def test_no_patients_can_stand_beside_a_count_of_people():
    for boxes in permutations([("patients", "0"), ("first_infected", "2,645")]):
        document = with_country(typed(GERMANY, **dict(boxes), today_growth="5"), "peru")
        assert "2,645 people are infected, and 0 patients" in situation(document)
        assert not mismatches(document.edit(kappa_star=4))


@pytest.mark.parametrize("by_fit", [True, False])
def test_typed_deaths_stay_as_typed(by_fit):
    start = UPLOADED if by_fit else typed(GERMANY, **TYPED)
    document = set_deaths(Scene(start), {"text": "1,650", "by_fit": by_fit}).document
    edits = [{"i_hc": "900"}, {"fatality": "0.7"}, {"stay_days": "14"}, {"vaccinated": "10"}]
    for edit in edits + [{"patients": "3,000"}, {"today_growth": "-30"}] * (not by_fit):
        document = typed(document, **edit)
        if by_fit:
            document = plan_from_fit(Scene(document), {}).document
        assert today.weekly_deaths(document) == pytest.approx(1650, rel=0.002), edit
    document = from_link(to_link(with_country(document, "france")))
    assert today.weekly_deaths(document) == pytest.approx(1650, rel=0.002)
    assert "matches the 1,650 deaths last week" in to_json(today_step(Scene(document)))
    what_if = document.edit(free_beds=20_000)
    assert what_if["bed_share"] == document["bed_share"]
    assert "where you typed 1,650" in mismatches(what_if)[0]
    assert not mismatches(
        (plan_from_fit if by_fit else plan_from_typed)(Scene(what_if), {}).document
    )
    locked = current(document.edit(measures=[("2020-09-01", 1), ("2020-10-22", 7)]))
    assert today.weekly_deaths(locked) == pytest.approx(1650, rel=0.002)
    assert typed(document, bed_share="2")["bed_share"] == 0.02
    assert today.on_date(document, NOVEMBER + timedelta(7))["deaths_typed"] is None


def test_vaccination_typed_beside_a_fit_is_that_of_the_fits_day():
    newer = fitted.from_fit(UPLOADED).edit(vaccinated=0.05, observed_until="2020-11-08")
    assert fitted.from_fit(newer)["vaccinated"] == pytest.approx(0.05 + 0.0224)
    document = set_beside_fit(Scene(newer), {"name": "vaccinated", "text": "6"}).document
    assert fitted.from_fit(document)["vaccinated"] == 0.06
    assert fitted.fit_in_use(document)


@pytest.mark.parametrize(
    ("region", "country"),
    [("Italia", "italy"), ("Korea, South", "south-korea"), ("日本", "japan"), ("CA", None)],
)
def test_a_series_offers_its_country(region, country):
    document = UPLOADED.edit(**series_edit(replace(ICU, column="ICU", region=region)))
    assert series_country(document) == country
    assert ("Use the figures for" in to_json(today_step(Scene(document)))) == bool(country)
    assert bool(elsewhere(with_country(document, country or "germany"))) == (not country)
