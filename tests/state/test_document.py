"""The state document, its rules and its links."""

import json
from urllib.parse import parse_qs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epipolicy_core.files.values import with_values
from epipolicy_core.state.document import OPENING, Document, stated
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import slider_stops
from solver import ParameterError, Parameters
from solver.parameters import FIELDS

# Made by release 1.0. Never edit these: every later release must read them the same way.
FROZEN_LINK = (
    "?v=1&kappa_star=2.4&i0=1e-06&alpha0=20.9&alpha1=628&alpha_g0=20.9&alpha_g1=900&i_hc=0.00055"
    "&sigma=none&beta_g=1&gamma_g=0.5&f=1&f_g=none&government_model=published"
    "&people_ignore_overload=true&vaccine_time=70&linked=false&constant_cost=false"
    "&population=67000000&infectious_days=5.2&bed_share=0.0132&stay_days=10"
    "&start_date=2020-01-01&phases=5:20:-2,20:30:-1&view=compare&units=real"
    "&pin1.i_hc=0.02&pin1.name=More+beds#observed=0:5,7:40"
)
FROZEN_PINS = """{"version": 1, "pins": [{"name": "Free", "parameters": {"gamma_g": 0},
    "costs": {"linked": true}, "world": {"population": 5000000}, "questions": {"phases": []}}]}"""


def test_it_opens_on_the_papers_fig_4():
    assert OPENING.parameters == Parameters(
        alpha0=100, alpha1=3000, i_hc=0.01, gamma_g=0.5, sigma=None, people_ignore_overload=True
    )
    assert (OPENING["units"], OPENING["view"]) == ("real", "overview")


def test_a_link_and_pins_from_the_first_release_still_open():
    document = from_link(FROZEN_LINK)
    assert document.parameters == Parameters(
        kappa_star=2.4,
        i0=1e-6,
        alpha0=20.9,
        alpha1=628,
        alpha_g1=900,
        i_hc=0.00055,
        sigma=None,
        gamma_g=0.5,
        vaccine_time=70,
        people_ignore_overload=True,
    )
    assert document["vaccine_days"] == 364
    assert document["phases"] == ((5, 20, -2), (20, 30, -1))
    assert document["observed"] == ((0, 5), (7, 40))
    (pin,) = document.pins
    assert (pin["name"], pin["i_hc"], pin["alpha"], pin["kappa_star"]) == (
        "More beds",
        0.02,
        3000,
        4,
    )
    (pin,) = Document.from_dict(json.loads(FROZEN_PINS)).pins
    assert (pin["name"], pin["gamma_g"], pin["population"]) == ("Free", 0, 5_000_000)


def test_a_link_typed_by_hand_takes_the_rest_from_the_opening():
    document = from_link("/?alpha1=2000&alpha_g1=2000&gamma_g=0")
    assert document.parameters == OPENING.parameters.replace(alpha1=2000, alpha_g1=2000, gamma_g=0)


def test_a_link_states_every_parameter():
    assert {"v", *FIELDS} <= parse_qs(to_link(OPENING.edit(government_model="exact"))[1:]).keys()


def test_observed_data_and_long_links_go_after_the_hash():
    document = OPENING.edit(observed=[(day, day) for day in range(400)]).pinned("A")
    query, _ = to_link(document).split("#")
    assert "observed=" not in query
    crowded = document.with_pins([document.edit(name="é" * 55)] * 30)
    assert to_link(crowded).index("#") <= 2001
    assert from_link(to_link(crowded)) == crowded


@pytest.mark.parametrize(
    ("link", "named"),
    [
        ("?alpha1=lots", "alpha1"),
        ("?gamma_g=nan", "gamma_g"),
        ("?i_hc=0", "i_hc"),
        ("?alpah=3", "alpah"),
        ("?v=4", "version"),
        ("?preset=covid-19-uk", "preset .* Did you mean covid19-uk"),
        ("?v=1&preset=covid19-atlantis", "preset .* is unknown"),
        ("?vaccine_date=2020-03-01&vaccine_time=5", "different days"),
        ("?alpha0=500&alpha1=100", "alpha1"),
        ("?beta_g=1&beta_g=2", "beta_g"),
        ("?pin1.kappa_star=99", "Pin 1: kappa_star"),
        ("?phases=5:1:2", "phases"),
        ("?start_date=tomorrow", "start_date"),
        ("?start_date=01/02/2020", "start_date"),
    ],
)
def test_a_broken_link_names_the_field(link, named):
    with pytest.raises(ParameterError, match=named):
        from_link(link)


EDITS = st.one_of(
    *(st.tuples(st.just(name), st.sampled_from(slider_stops(name))) for name in MAIN_SLIDERS),
    st.tuples(
        st.sampled_from(["linked", "constant_cost", "people_ignore_overload"]), st.booleans()
    ),
    st.tuples(st.just("alpha"), st.floats(0, 20_000)),
    st.tuples(
        st.just("name"), st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=20)
    ),
)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(EDITS, max_size=8))
def test_no_run_of_controls_is_invalid_and_each_survives_a_link_and_json(edits):
    document = OPENING
    for name, value in edits:
        document = document.edit(**{name: value})
    document = document.pinned(document["name"])
    assert from_link(to_link(document)) == document
    assert Document.from_dict(json.loads(json.dumps(document.to_dict()))) == document


def test_alpha0_follows_alpha_down_and_comes_back():
    low = OPENING.edit(alpha0=400).edit(alpha=150)
    assert (low["alpha0"], low["alpha_g0"], low["alpha_g1"]) == (150, 150, 150)
    assert low.edit(alpha=1000)["alpha0"] == 400


def test_costs_move_together_until_unlinked():
    assert OPENING.edit(alpha=500)["alpha_g1"] == 500
    apart = OPENING.edit(linked=False).edit(alpha=500)
    assert apart["alpha_g1"] == 3000
    assert apart.edit(linked=True)["alpha_g1"] == 500


def test_constant_cost_can_be_turned_off_again():
    constant = OPENING.edit(constant_cost=True).edit(alpha=400)
    assert constant["alpha0"] == constant["alpha_g0"] == 400
    assert constant.edit(constant_cost=False)["alpha0"] == 100


def test_people_weighing_hospitals_selects_quadratic_unless_chosen_by_hand():
    shared = OPENING.edit(people_ignore_overload=False)
    assert shared["government_model"] == "quadratic"
    assert shared.edit(government_model="exact").edit(alpha=500)["government_model"] == "exact"


def test_real_units_follow_the_models_formulas():
    world = stated({"population": 1e6, "infectious_days": 5, "bed_share": "2%", "stay_days": 10})
    assert world.edit(free_beds=200)["i_hc"] == pytest.approx(200 / 1e6 * 5 / (0.02 * 10))
    assert world.edit(vaccine_days=365)["vaccine_time"] == 73
    assert world.edit(alpha=900)["alpha_days"] == 900 / 3**2 * 5
    assert world.edit(alpha_days=500)["alpha_g1"] == 900


def test_typed_beds_and_the_vaccines_day_outlast_a_change_of_country_or_disease():
    later = OPENING.edit(free_beds=5000, vaccine_days=365).edit(population=2e7, infectious_days=4)
    assert (later["free_beds"], later["vaccine_days"]) == pytest.approx((5000, 365))


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("gamma_g", "0,5", 0.5),
        ("i_hc", " 2.5 % ", 0.025),
        ("i0", "3e-8", 3e-8),
        ("alpha", "0", 0),
        ("start_date", "1 Feb 2020", "2020-02-01"),
    ],
)
def test_numbers_are_read_as_people_type_them(name, text, value):
    assert OPENING.edit(**{name: text})[name] == value


def test_six_can_be_pinned_and_a_link_adds_to_them():
    document = OPENING
    for _ in range(6):
        document = document.pinned("Same")
    assert len({pin["name"] for pin in document.pins}) == 6
    with pytest.raises(ParameterError, match="At most 6"):
        document.pinned()
    assert len(from_link("?pin1.name=Theirs").keeping_pins(document.pins).pins) == 7


@pytest.mark.parametrize(
    ("name", "text"),
    [("people_ignore_overload", word) for word in ("y", "N", "wahr", "Falsch", " on ")]
    + [("sigma", word) for word in ("", "Auto", "null", "0,3e3")],
)
def test_the_page_and_the_command_line_read_a_value_alike(name, text):
    assert OPENING.edit(**{name: text})[name] == getattr(
        with_values(Parameters(), {name: text}), name
    )
