"""Any country in one choice: its names, its figures, and that it opens and plans."""

import pytest

from benchmarks.countries import DISEASES, fault
from components.sidebar.readings import readings
from epipolicy_core.files.countries import NAMES, TABLE, country_named
from epipolicy_core.opening import open_source
from epipolicy_core.state import presets
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario, with_country
from solver import ParameterError

UK, NIGERIA = preset_scenario("covid19-uk"), preset_scenario("covid19-nigeria")


@pytest.mark.parametrize("disease", DISEASES)
def test_every_country_opens_with_a_bed_and_a_first_case(disease):
    assert len(TABLE) == 184
    for country in TABLE:
        document = preset_scenario(f"{disease}-{country}")
        assert min(document["free_beds"], document["first_infected"]) > 0.999, country
        assert presets.subject(document).endswith(TABLE[country]["name"])
        assert not presets.is_edited(document)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("flu1918-papua-new-guinea", "preset"),
        ("flu2009-seychelles", "no-patients"),
        ("covid19-india", "one-bed"),
        ("covid19-nigeria", "slow-vaccine"),
    ],
)
def test_the_hardest_countries_solve_and_plan(name, start):
    assert fault(name, start) is None


def test_no_name_belongs_to_two_countries():
    for key, row in TABLE.items():
        names = "|".join([key, row["name"], row["other_names"], row["translations"]])
        assert {country_named(name) for name in names.split("|") if name} == {key}
    assert "" not in NAMES


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("covid19-south-korea", "covid19-south-korea"),
        ("COVID19-Viet Nam", "covid19-vietnam"),
        ("flu1918-ivory-coast", "flu1918-cote-d-ivoire"),
        ("flu2009-the-netherlands", "flu2009-netherlands"),
        ("covid19-united-kingdom", "covid19-uk"),
        ("COVID-19, France", "covid19-france"),
    ],
)
def test_everyday_names_work_in_links_and_commands(typed, name):
    assert from_link(f"?preset={typed}")["preset"] == name
    assert open_source(typed).document == preset_scenario(name)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("covid19-frnace", "Did you mean covid19-france?"),
        ("flu-1918-nigeria", "Did you mean flu1918-nigeria?"),
        ("malaysia", "Did you mean covid19-malaysia"),
        ("measles", "joined to a country"),
    ],
)
def test_an_unknown_name_suggests_the_nearest(typed, said):
    for opening in (open_source, preset_scenario):
        with pytest.raises(ParameterError) as refusal:
            opening(typed)
        assert said in str(refusal.value)
        assert len(str(refusal.value)) < 250


@pytest.mark.parametrize(
    ("country", "figures", "risk"),
    [
        ("uk", (67e6, 938, 33_000, "£"), 1),
        ("japan", (126e6, 1260, 4_400_000, "¥"), 1.48),
        ("germany", (83e6, 5644, 41_800, "€"), 1.2),
        ("us", (330e6, 13_860, 65_000, "$"), 0.88),
        ("malaysia", (33.4e6, 227, 45_200, "MYR"), 0.42),
        ("nigeria", (209e6, 502, 979_000, "NGN"), 0.17),
    ],
)
def test_a_country_brings_its_figures_and_covids_severity_at_its_ages(country, figures, risk):
    covid, flu = (preset_scenario(f"{disease}-{country}") for disease in DISEASES[:2])
    names = ("population", "free_beds", "output_per_head", "currency")
    assert tuple(covid[name] for name in names) == pytest.approx(figures)
    severity = covid["fatality"] / 0.009, covid["bed_share"] / 0.0132
    assert severity == pytest.approx((risk, risk), rel=5e-3)
    assert flu["fatality"] == 0.015


def test_a_typed_severity_outlasts_a_new_country_and_a_stored_one_its_link():
    moved = with_country(UK.edit(fatality=0.02), "nigeria")
    assert (moved["fatality"], moved["bed_share"]) == (0.02, NIGERIA["bed_share"])
    assert moved["life_years"] == pytest.approx(40)
    japan = preset_scenario("covid19-japan")
    stored = from_link(to_link(japan.edit(fatality=0.009, bed_share=0.0132)))
    assert stored["fatality"] == 0.009
    assert with_country(stored, "nigeria")["fatality"] == NIGERIA["fatality"]


def test_free_beds_are_called_a_guess_until_they_are_the_users():
    assert readings(UK)["i_hc"].endswith("type your own. COVID-19 filled 4,077 at its peak.")
    assert readings(UK.edit(population=5e6))["i_hc"].endswith("a guess: type your own.")
    assert any("no count is known" in line for line in presets.sources(NIGERIA))
    for own in (UK.edit(free_beds=938), UK.edit(i_hc=0.01), preset_scenario("example")):
        assert not presets.beds_doubt(own)


def test_an_official_value_in_dollars_is_not_ecuadors():
    ecuador = preset_scenario("covid19-ecuador")
    chosen = ecuador.edit(life_value=presets.life_value(ecuador, "us"))
    assert chosen["life_years"] == pytest.approx(11.6e6 / 65_000)
    assert readings(chosen)["life_value"].endswith("as in the US.")
