"""The value of a life, the fatalities and α agree after any edits, and what was typed lasts."""

import random

import pytest

from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state import presets
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import PAPER, preset_scenario, with_country, with_disease
from epipolicy_core.state.sources import DISEASES

UK = preset_scenario("covid19-uk")
EDITS = {
    "alpha": (60, 330, 900),
    "life_value": (2e5, 1e6, 3e6),
    "life_years": (10, 60),
    "fatality": (0.003, 0.012),
    "fatality_full": (None, 0.03),
    "kappa_star": (1.8, 3),
    "output_per_head": (20_000, 50_000),
    "constant_cost": (True, False),
}


@pytest.mark.parametrize("seed", range(5))
def test_the_costs_count_every_death_after_any_edits(seed):
    draw, document = random.Random(seed), UK
    for name in draw.choices([*EDITS], k=60):
        value = draw.choice(EDITS[name])
        document = document.edit(**{name: value})
        stakes, life = document.stakes, document["life_value"]
        assert document[name] == pytest.approx(value)
        assert stakes.alpha0 * stakes.unit_cost == pytest.approx(stakes.fatality * life)
        full = stakes.fatality_full * life + stakes.other_harm
        assert stakes.alpha1 * stakes.unit_cost == pytest.approx(full)


@pytest.mark.parametrize("start", [UK, preset_scenario("example")])
def test_the_total_cost_holds_the_deaths_at_their_value(start):
    lowered = start.edit(alpha=110)
    for document in (lowered, lowered.edit(life_value=1e6)):
        best, stakes = (
            through_hospital(document).solved(document.parameters, "nash"),
            document.stakes,
        )
        infections = stakes.in_money(best.burden.government_infections)
        assert infections >= 0.9999 * stakes.deaths(best) * document["life_value"]


def test_the_value_comes_back_with_the_slider():
    assert UK.edit(alpha=100).edit(alpha=UK["alpha"]) == UK


def test_a_value_that_was_never_typed_follows_output():
    poorer = preset_scenario("covid19-example").edit(output_per_head=7000)
    assert poorer["life_value"] == pytest.approx(280_000)
    assert UK.edit(life_value=1e6).edit(output_per_head=20_000)["life_value"] == pytest.approx(1e6)


@pytest.mark.parametrize("typed", [{"life_value": 1e6}, {"life_value": 1.32e6}, {"life_years": 9}])
def test_arrowing_through_the_diseases_and_figures_loses_nothing(typed):
    own = UK.edit(**typed, population=5e6, free_beds=300, country_name="Scotland")
    own = own.edit(today_date="2020-11-01", patients=80, today_growth=0.03)
    document = own
    for disease in (*DISEASES, *PAPER, *reversed(DISEASES)):
        document = from_link(to_link(with_disease(document, disease)))
        if disease in DISEASES:
            assert document["life_value"] == pytest.approx(own["life_value"])
    back = with_disease(document, "covid19")
    for name, value in own.scenario.items():
        assert back.scenario[name] == (pytest.approx(value) if isinstance(value, float) else value)
    assert presets.subject(back) == "COVID-19 in Scotland"


def test_a_typed_value_keeps_its_amount_in_its_own_currency():
    document = preset_scenario("covid19-example").edit(life_value=5e6)
    for country in ("japan", "uk", "nigeria", "us", "example"):
        document = with_country(document, country)
        expected = 5e6 if document["currency"] == "$" else 100 * document["output_per_head"]
        assert document["life_value"] == pytest.approx(expected)


def test_the_users_own_names_are_used():
    named = UK.edit(disease_name="Valley fever", kappa_star=3, country_name="Norland")
    assert presets.subject(named) == "Valley fever in Norland"
    assert presets.title(named) == "Valley fever, Norland"
    assert presets.subject(with_country(named, "japan")) == "Valley fever in Japan"


@pytest.mark.parametrize(
    "edit",
    [
        {"output_per_head": 50_000},
        {"kappa_star": 3},
        {"infectious_days": 5},
        {"fatality": 0.02},
        {"output_loss": 0.3},
    ],
)
@pytest.mark.parametrize("linked", [True, False])
def test_a_typed_value_comes_back_with_alpha_after_other_edits(edit, linked):
    typed, alpha = UK.edit(life_value=2e6, linked=linked), "alpha" if linked else "alpha_g1"
    lowered = typed.edit(**{alpha: 100}).edit(**edit)
    assert lowered["life_value"] < 1e6
    assert lowered.edit(**{alpha: 5000})["life_value"] == pytest.approx(2e6)
    assert with_disease(lowered, "flu1918")["life_value"] == pytest.approx(2e6)
