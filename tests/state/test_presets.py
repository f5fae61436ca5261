"""Presets: their sources, their menus, and what they are called once edited."""

import itertools
import re
from pathlib import Path

import pytest

from epipolicy_core.state import presets
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario, with_country, with_disease
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.sources import DISEASES, OFFICIAL_VALUES
from solver import ParameterError, solve
from tests.presets import PRESETS, REAL

EXAMPLE, UK = preset_scenario("example"), preset_scenario("covid19-uk")


def test_only_the_bare_address_opens_the_example():
    assert from_link("") == from_link("https://example.org/?") == from_link("/#main") == EXAMPLE
    assert from_link("?v=2") == from_link("?view=overview") == OPENING
    assert from_link("?v=1").parameters == OPENING.parameters


def test_on_the_first_screen_each_step_towards_cooperation_is_cheaper():
    order = ("baseline", "nash", "government", "utilitarian")
    costs = [solve(EXAMPLE.parameters, name).summary.government_cost for name in order]
    assert costs == pytest.approx([1450, 1147, 880, 755], rel=2e-3)


@pytest.mark.parametrize("name", REAL)
def test_a_real_preset_has_one_population_a_roll_out_and_the_one_rule(name):
    document = preset_scenario(name)
    p = document.parameters
    assert (p.government_model, p.people_ignore_overload) == ("quadratic", False)
    assert (p.alpha_g0, p.alpha_g1) == (p.alpha0, p.alpha1)
    assert min(p.vaccine_time, p.rollout_time, 1 - p.vaccine_share) > 0
    assert (document["life_years"], document.stakes.other_harm) == (pytest.approx(40), 0)


@pytest.mark.parametrize("name", PRESETS)
def test_every_source_is_true_of_its_preset(name):
    document = preset_scenario(name)
    in_use = [
        source.text
        for source in PRESETS[name].sources
        if "priority_share" not in source.values or document["priority_risk"] > 1
    ]
    assert presets.sources(document) == in_use
    assert presets.title(document) == PRESETS[name].title
    assert from_link(to_link(document)) == document


def test_a_changed_input_loses_its_source():
    gone = set(presets.sources(UK)) - set(presets.sources(UK.edit(kappa_star=3)))
    assert [line[:8] for line in gone] == ["R₀ = 2.4"]


def test_country_and_disease_can_be_chosen_in_either_order_from_anywhere():
    starts = (EXAMPLE, OPENING, preset_scenario("fig2"), preset_scenario("flu2009-us"))
    countries = ("example", "uk", "japan", "iran", "nigeria", "tonga")
    for start, disease, country in itertools.product(starts, DISEASES, countries):
        expected = preset_scenario(
            "example" if disease == country == "example" else f"{disease}-{country}"
        )
        for chosen in (
            with_country(with_disease(start, disease), country),
            with_disease(with_country(start, country), disease),
        ):
            assert chosen.scenario == expected.scenario


def test_a_new_disease_keeps_your_country_and_your_judgements():
    own = UK.edit(population=10_300_000, free_beds=900, currency="€", life_years=25, gamma_g=0.1)
    flu = with_disease(own.edit(kappa_star=3, name="Portugal"), "flu1918")
    names = ("population", "free_beds", "life_years", "gamma_g", "kappa_star", "fatality")
    assert [flu[name] for name in names] == pytest.approx([10_300_000, 900, 25, 0.1, 1.8, 0.015])
    assert (flu["currency"], flu["name"]) == ("€", "Portugal")


def test_a_new_country_keeps_your_disease_and_a_lifes_years_of_output():
    japan = with_country(UK.edit(kappa_star=3, life_years=25, vaccine_days=200), "japan")
    names = ("kappa_star", "life_value", "vaccine_days", "free_beds")
    assert [japan[name] for name in names] == pytest.approx([3, 25 * 4_400_000, 200, 1260])


@pytest.mark.parametrize(
    ("change", "title", "subject"),
    [
        ({"observed": [(0, 5)]}, "COVID-19, UK", "COVID-19 in the UK"),
        ({"free_beds": 4000}, "COVID-19, UK, edited", "COVID-19 in the UK"),
        ({"kappa_star": 3}, "COVID-19, UK, edited", "COVID-19 (edited) in the UK"),
        (
            {"population": 5.4e6},
            "COVID-19, 5.4 million people",
            "COVID-19 among 5.4 million people",
        ),
        ({"currency": "€"}, "COVID-19, 67 million people", "COVID-19 among 67 million people"),
    ],
)
def test_a_scenario_is_named_only_for_what_it_still_is(change, title, subject):
    document = UK.edit(**change)
    assert (presets.title(document), presets.subject(document)) == (title, subject)


def test_an_official_value_is_exact_at_home_and_as_many_years_of_output_elsewhere():
    assert presets.life_value(UK, "uk") == 2_060_000
    assert presets.life_value(UK, "us") == pytest.approx(11.6e6 / 65_000 * 33_000)
    for name, key in itertools.product(REAL, OFFICIAL_VALUES):
        start = preset_scenario(name)
        document = start.edit(life_value=presets.life_value(start, key))
        assert presets.chosen_life(document) == key
        assert OFFICIAL_VALUES[key].source in presets.sources(document)


def test_a_short_link_can_start_from_a_preset():
    assert from_link("?preset=covid19-uk") == from_link("?preset=COVID19-UK") == UK
    assert from_link("?preset=covid19-example")["kappa_star"] == 2.4
    assert from_link("?preset=fig2") == preset_scenario("fig2")
    assert from_link("?preset=covid19-uk&i_hc=0.01") == UK.edit(i_hc=0.01)


def test_an_unknown_preset_lists_the_names():
    with pytest.raises(ParameterError, match="covid19-uk"):
        preset_scenario("measles")


def test_the_links_in_the_manual_open_and_name_real_settings():
    manual = (Path(__file__).parents[2] / "docs" / "using.md").read_text("utf-8")
    first, second = map(from_link, re.findall(r"http://\S+\?\S+", manual)[:2])
    assert (first, second["alpha"]) == (UK.edit(vaccine_days=540), 2000)
    table = manual.partition("| In a link |")[2].partition("\n\n")[0]
    firsts = " ".join(row.split("|")[1] for row in table.splitlines()[2:])
    assert set(re.findall(r"`(\w+)`", firsts)) <= EDITABLE.keys()


def test_a_papers_figure_is_set_in_the_example_country():
    assert not presets.country_is_edited(preset_scenario("fig4"))
    assert presets.country_is_edited(UK.edit(priority_share=0.3))


def test_levels_measures_and_phases_outlast_a_look_at_a_papers_figure():
    own = UK.edit(today_date="2020-11-01", patients=900, today_growth=0.04)
    own = own.edit(levels=[("Masks: 50%, & more", 0.1), ("Fermé", 0.5)])
    own = own.edit(measures="2020-10-20:1", phases=[(n, n + 0.5, -1 / 3) for n in range(1600)])
    looking = with_disease(own, "fig4")
    assert with_disease(looking, "covid19") == with_disease(own, "covid19")
    assert with_country(looking, "japan") == with_country(own, "japan")
