"""What a box shows, how it reads what is typed, and what becomes of a refused text."""

import itertools

import pytest

from epipolicy_core.state import refusals, schema
from epipolicy_core.state.boxes import read, text, texts
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.value_types import Number

UK = preset_scenario("covid19-uk")
PAPER = OPENING.edit(units="paper")
NUMBERS = [
    name
    for name, setting in EDITABLE.items()
    if isinstance(setting.kind, Number) and not name.endswith("_wanted")
]


def after(document, *entries):
    """Type each (box, text) in turn. Returns the document, and the messages still showing."""
    refused = {}
    for name, typed in entries:
        waiting = refusals.with_typed(refusals.waiting_in(refused), {name: typed})
        document, refused = refusals.retried(document, waiting)
    return document, {name: each["message"] for name, each in refused.items()}


@pytest.mark.parametrize(
    ("start", "box", "typed", "name", "value"),
    [
        (PAPER, "i_hc", "0.5", "i_hc", 0.005),
        (PAPER, "i_hc", "2", "i_hc", 0.02),
        (PAPER, "i_hc", "2,9 %", "i_hc", 0.029),
        (PAPER, "i_hc", "4,000 beds", "i_hc", 0.02),
        (PAPER, "alpha", "700", "alpha", 700),
        (PAPER, "vaccine_time", "40", "vaccine_time", 40),
        (PAPER, "vaccine_time", "1 year", "vaccine_time", 73),
        (UK, "i_hc", "4,000", "free_beds", 4000),
        (UK, "i_hc", "1%", "i_hc", 0.01),
        (UK, "alpha", "25,000", "alpha_money", 25_000),
        (UK, "alpha", "£25k", "alpha_money", 25_000),
        (UK, "alpha", "α = 700", "alpha", 700),
        (UK, "alpha", "3 years", "alpha_days", 1096),
        (UK, "bed_share", "2", "bed_share", 0.02),
        (UK, "fatality", "0.5", "fatality", 0.005),
        (UK, "output_loss", "61", "output_loss", 0.61),
        (UK, "immune0", "20", "immune0", 0.2),
        (UK, "vaccine_share", "60", "vaccine_share", 0.6),
        (UK, "stress_r0", "5", "stress_r0", 0.05),
        (UK, "first_infected", "67,000", "i0", 0.001),
        (UK, "first_infected", "0.1%", "i0", 0.001),
        (UK, "i0", "3×10⁻⁸", "i0", 3e-8),
        (UK, "gamma_g", ",5", "gamma_g", 0.5),
        (UK, "population", "5.4 million", "population", 5_400_000),
        (UK, "population", "5,4 Mio", "population", 5_400_000),
        (UK, "population", "67,000", "population", 67_000),
        (UK, "population", "67.000", "population", 67_000),
        (UK, "population", "1.4bn people", "population", 1_400_000_000),
        (UK, "population", "1.005 million", "population", 1_005_000),
        (UK, "life_value", "£2.06 million", "life_value", 2_060_000),
        (UK, "life_value", "17 years", "life_years", 17),
        (UK, "life_value", "0", "alpha0", 0),
        (UK, "vaccine_days", "1 year", "vaccine_days", 365),
        (UK, "vaccine_days", "300 days", "vaccine_days", 300),
        (UK, "vaccine_days", "day 300", "vaccine_days", 300),
        (UK, "vaccine_days", "1,000", "vaccine_days", 1000),
        (UK, "vaccine_days", "18 months", "vaccine_days", 548),
        (UK, "vaccine_days", "0", "vaccine_time", 0),
        (UK, "vaccine_days", "", "vaccine_time", None),
        (UK, "vaccine_days", "8 Dec 2020", "vaccine_days", 342),
        (UK, "vaccine_days", "2020-12-08", "vaccine_days", 342),
        (UK, "vaccine_days", "March 2021", "vaccine_days", 425),
        (UK, "rollout_days", "10 weeks", "rollout_days", 70),
        (UK, "infectious_days", "5.125", "infectious_days", 5.125),
        (UK.edit(currency="R"), "life_value", "R 2 million", "life_value", 2e6),
        (UK.edit(currency="E"), "sigma", "3e2", "sigma", 300),
        (UK.edit(currency="R"), "life_value", "20 years", "life_years", 20),
    ],
)
def test_a_box_reads_what_people_type_in_the_unit_that_it_shows(start, box, typed, name, value):
    document, refused = after(start, (box, typed))
    assert refused == {}
    assert document[name] == pytest.approx(value)


def test_links_and_edits_keep_their_meaning():
    assert from_link("?i_hc=0.5&bed_share=0.5&alpha=700").values.items() >= {
        ("i_hc", 0.5),
        ("bed_share", 0.5),
        ("alpha1", 700),
    }
    assert UK.edit(i_hc="0.5")["i_hc"] == 0.5


def test_a_box_shows_the_units_on_screen():
    boxes = ("alpha", "i_hc", "population", "life_value", "vaccine_days", "fatality")
    assert [text(UK, name) for name in boxes] == [
        "£19,008",
        "938 beds",
        "67 million",
        "£1.32 million",
        "365 days",
        "0.9%",
    ]
    assert (text(PAPER, "alpha"), text(PAPER, "i_hc")) == ("3000", "1%")
    assert text(OPENING, "i_hc", 0.02) == "4,000 beds"


@pytest.mark.parametrize("document", [UK, PAPER, preset_scenario("flu2009-japan")])
def test_what_a_box_shows_reads_back_as_its_value(document):
    shown = texts(document)
    for name in NUMBERS:
        assert document.edit(**read(document, name, shown[name]))[name] == pytest.approx(
            document[name]
        )
        # With a sign it is no longer the text on show, and so has to be parsed.
        signed = "+" + shown[name].removeprefix(document["currency"])
        if document[name] is not None:
            again = document.edit(**read(document, name, signed))
            assert again[name] == pytest.approx(document[name], rel=5e-3), name


def test_a_vaccines_date_outlasts_a_new_day_0_and_a_wait_does_not():
    for entries in itertools.permutations(
        [("vaccine_days", "1 Jun 2030"), ("start_date", "2030-01-01")]
    ):
        document, refused = after(UK, *entries)
        assert (text(document, "vaccine_days"), refused) == ("1 Jun 2030", {})
        assert document["vaccine_days"] == pytest.approx(151)
    assert UK.edit(start_date="2030-01-01")["vaccine_days"] == pytest.approx(365)


def test_the_roll_out_keeps_its_days_when_the_disease_changes():
    assert UK.edit(infectious_days=3)["rollout_days"] == pytest.approx(250)


@pytest.mark.parametrize(
    "start",
    [UK, UK.edit(free_beds=938), from_link("?population=67000000&free_beds=938&beds_typed=true")],
)
@pytest.mark.parametrize(("people", "beds"), [(330_000_000, 20_000), (65_000, 5)])
def test_a_country_can_be_typed_in_any_order(start, people, beds):
    entries = [("population", f"{people:,}"), ("i_hc", str(beds)), ("stay_days", "8")]
    for order in itertools.permutations(entries):
        document, refused = after(start, *order)
        assert refused == {}
        assert [document[name] for name in ("population", "free_beds", "stay_days")] == (
            pytest.approx([people, beds, 8])
        )


def test_the_people_typed_as_infected_outlast_a_new_population():
    for order in itertools.permutations([("first_infected", "500"), ("population", "5 million")]):
        assert after(UK, *order)[0]["first_infected"] == pytest.approx(500)


def test_a_presets_beds_follow_a_new_population():
    document, refused = after(UK, ("population", "330 million"))
    assert (document["i_hc"], refused) == (UK["i_hc"], {})


@pytest.mark.parametrize(
    ("start", "box", "typed", "message"),
    [
        (UK, "i_hc", "0", "Hospital capacity must be from 1 bed to 680,000 beds for this"),
        (PAPER, "i_hc", "70", "Hospital capacity must be from 1e-6% to 50%; got 70%."),
        (UK, "fatality", "90", "Deaths when beds are free must be from 0.0001% to 50%; got 90%."),
        (UK, "fatality_full", "0.1", "Deaths when hospitals are full (0.1%) cannot be below"),
        (UK, "gamma_g", "1,500", "Cost of intervening: “1,500” could mean 1500 or 1.5"),
        (UK, "gamma_g", "2 days", "Cost of intervening cannot be given in that unit"),
        (UK, "life_value", "$2m", "Value of a life is counted in £, and nothing is converted"),
        (UK, "vaccine_days", "6m", "Vaccination starts needs a date or a wait, such as"),
        (UK, "vaccine_days", "2021", "Vaccination starts could be a year or a number of days"),
        (UK, "immune0", "100", "Immune at the start must be from 0% to 95%; got 100%."),
        (UK, "life_low", "-5", "Lowest value of a life cannot be negative."),
        (UK, "population", "i_hc", "Population must be a number; got “i_hc”. Still using 67 m"),
        (
            UK.edit(free_beds=938),
            "population",
            "65,000",
            "Population does not fit the other inputs. Hospital capacity would have to be from",
        ),
    ],
)
def test_a_refusal_says_why_in_the_boxs_own_words(start, box, typed, message):
    document, refused = after(start, (box, typed))
    assert document == start
    assert refused[box].startswith(message)


@pytest.mark.parametrize("start", [UK, PAPER])
@pytest.mark.parametrize("typed", ["lots", "-1e30", "1e30", "1e300 trillion", "9 furlongs"])
def test_every_refusal_leads_with_the_label_and_names_no_field(start, typed):
    fields = [name for name in EDITABLE if not name.isalpha()]
    for name in NUMBERS:
        message = after(start, (name, typed))[1][name]
        assert message.startswith(EDITABLE[name].label)
        assert not any(field in message for field in fields), message
        assert "e+" not in message.partition("got")[0], message


def test_a_limit_that_a_refusal_quotes_is_accepted():
    for limit in ("1", "680,000"):
        assert after(UK, ("i_hc", limit))[1] == {}


def test_a_percentage_out_of_range_is_refused_in_the_boxs_own_unit():
    assert "to 20.1 million" in str(after(UK, ("first_infected", "99%"))[1])


def test_every_help_text_reaches_its_setting():
    assert {name: schema.EDITABLE[name].help for name in schema._HELP} == schema._HELP
