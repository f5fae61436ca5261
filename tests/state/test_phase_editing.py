import pytest

from epipolicy import service
from epipolicy.page.features import Scene
from epipolicy.page.views.design import add_phase, edit_phase, remove_phase
from epipolicy_core.analysis.design import score
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.phase_editing import cell_text, with_cell
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError
from solver.phases import Phase
from tests.presets import PRESETS

# R0 is 4 and a period is 5 days: from day 30 to day 100, and a cut of half in activity.
ONE = OPENING.edit(phases=[(6, 20, -4)])


@pytest.mark.parametrize(
    ("view", "texts"),
    [
        ({}, ["30", "100", "-50"]),
        ({"units": "paper"}, ["6", "20", "-4"]),
        ({"calendar": True}, ["31 Jan 2020", "10 Apr 2020", "-50"]),
    ],
)
def test_cells_are_shown_and_read_in_the_units_on_screen(view, texts):
    document = ONE.edit(**view)
    assert [cell_text(document, Phase(6, 20, -4), column) for column in Phase._fields] == texts
    edited = document.edit(phases=[(0, 1, 0)])
    for column, text in zip(Phase._fields, texts, strict=True):
        edited = with_cell(edited, 0, column, text)
    assert edited == document


@pytest.mark.parametrize("text", ["-62.5", "−62,5", " -62.5% ", "-6.25e1", "-62.5％"])
def test_a_strength_is_read_as_people_type_it(text):
    assert with_cell(ONE, 0, "strength", text)["phases"] == ((6, 20, -5),)


def test_a_percentage_is_of_activity_in_the_papers_units_too():
    assert with_cell(ONE.edit(units="paper"), 0, "strength", "-62.5%")["phases"] == ((6, 20, -5),)


def test_a_start_past_the_end_keeps_the_length():
    assert with_cell(ONE, 0, "start", "200")["phases"] == ((40, 54, -4),)


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        ({"column": "end", "text": "30"}, "Phase 1 must end after its start, 30"),
        ({"column": "start", "text": "-3"}, "Phase 1’s start cannot be before day 0"),
        ({"column": "start", "text": "5%"}, "Phase 1’s start is a time"),
        ({"column": "start", "text": ""}, "Phase 1’s start is empty"),
        ({"column": "strength", "text": "hard"}, "Phase 1’s strength must be a number"),
        ({"column": "strength", "text": "-150%"}, "cannot be cut by over 100%.* be 150%"),
        ({"column": "level", "text": "9"}, "from 0 to 8"),
        ({"column": "end", "text": "1,500"}, "could mean 1500 or 1.5"),
        ({"column": "_replace", "text": "1"}, "column"),
        ({"column": "end", "text": "1", "index": 1}, "index"),
    ],
)
def test_a_bad_cell_names_its_cause(payload, cause):
    with pytest.raises(ParameterError, match=cause):
        edit_phase(Scene(ONE), {"index": 0} | payload)


@pytest.mark.parametrize("preset", [name for name in PRESETS if "-" not in name or "-uk" in name])
def test_six_phases_can_be_added_to_any_preset_and_solve(preset):
    document = preset_scenario(preset)
    for _ in range(6):
        document = add_phase(Scene(document), {}).document
    assert score(document, service).share < 1
    with pytest.raises(ParameterError, match="at most 6"):
        add_phase(Scene(document), {})
    fewer = remove_phase(Scene(document), {"index": 0}).document
    assert fewer["phases"] == document["phases"][1:]


@pytest.mark.parametrize("end", [{"regret_low": 20_000}, {"regret_high": 0}])
def test_an_end_that_leaves_no_range_is_refused_at_its_box(end):
    with pytest.raises(ParameterError, match=next(iter(end))):
        OPENING.edit(**end)


def test_links_and_pins_carry_every_question():
    asked = ONE.edit(regret_low=700, stress_r0=0.2, fatality_range=3)
    document = asked.pinned("Plan")
    assert from_link(to_link(document)) == document
    assert document.pins[0].scenario == asked.scenario


def test_in_plan_a_new_phase_is_on_whole_days_and_a_level_and_never_in_the_past():
    document = preset_scenario("covid19-uk").edit(view="plan", phases=[(-9, -2, -2.4)])
    _, (start, end, strength) = add_phase(Scene(document), {}).document["phases"]
    assert (start, document.units.days(end), -50 * strength / 2.4) == pytest.approx((0, 46, 34))


def test_a_phase_on_a_level_stays_on_it_and_one_between_levels_keeps_its_strength():
    document = with_cell(ONE.edit(phases=[(6, 20, -4), (20, 30, -1)]), 0, "level", "5")
    assert document["phases"][0][2] == -2 * 4 * 0.49
    rated = [(name, 0.5 if cut == 0.49 else cut) for name, cut in document["levels"]]
    moved = document.edit(kappa_star=3).edit(levels=rated)
    assert [strength for *_, strength in moved["phases"]] == [-3, -1]
