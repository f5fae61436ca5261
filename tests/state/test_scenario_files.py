import json
from pathlib import Path

import pytest

from epipolicy_core.analysis.comparison import SolvedScenario, whole_course
from epipolicy_core.analysis.exports import as_csv, summary_rows
from epipolicy_core.files.scenarios import read_scenarios
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.presets import preset_scenario, subject, title
from epipolicy_core.state.scenario_files import from_file, to_file
from solver import ParameterError, Parameters, SolverError, solve

VERSION_1 = (Path(__file__).parent / "samples/version1.json").read_bytes()


def summary_of(entries):
    return as_csv(summary_rows((key, whole_course(scenario)) for key, scenario in entries))


def test_a_file_of_version_1_still_opens():
    document = from_file(VERSION_1, "a.json", OPENING).document
    assert document.parameters == Parameters(
        kappa_star=3,
        i0=1e-6,
        alpha1=2000,
        sigma=None,
        gamma_g=0.5,
        people_ignore_overload=True,
        vaccine_time=73,
    )
    assert (document["name"], document["calendar"]) == ("Our region", True)
    assert (document["free_beds"], document["vaccine_days"]) == pytest.approx((1000, 365))
    assert document["phases"] == ((4, 20, -2),)
    assert document["observed"] == ((0, 200), (7, 1500))
    (pin,) = document.pins
    assert (pin["name"], pin["free_beds"]) == ("More beds", pytest.approx(2000))


@pytest.mark.parametrize(
    "changes",
    [{}, {"alpha": 50}, {"constant_cost": True}, {"alpha_g1": 500, "f": 1.001}, {"i_hc": "2.5%"}],
)
def test_saving_and_opening_loses_nothing(changes):
    document = (
        from_file(VERSION_1, "a.json", OPENING).document.edit(**changes).pinned("<b>“東京”</b>")
    )
    saved = to_file(document).encode()
    assert from_file(saved, "a.json", OPENING).document == document
    on_the_command_line = [
        scenario.parameters for scenario in read_scenarios(saved, "a.json").scenarios
    ]
    assert on_the_command_line == [each.parameters for each in (document, *document.pins)]


def test_a_partial_file_means_the_same_on_the_page_and_the_command_line():
    content = b'{"version": 1, "parameters": {"alpha0": 400}}'
    assert from_file(content, "a.json", OPENING).document.parameters == Parameters(alpha0=400)


def test_opening_a_file_keeps_my_pins():
    document = from_file(VERSION_1, "a.json", OPENING.pinned("Mine")).document
    assert [pin["name"] for pin in document.pins] == ["More beds", "Mine"]


def test_the_rows_of_a_table_become_pins_in_the_country_on_screen():
    current = OPENING.edit(population=2e6)
    document = from_file(b"name,i_hc\nA,1%\nB,2%\n", "a.csv", current).document
    assert document.scenario == current.scenario
    assert [pin["free_beds"] for pin in document.pins] == pytest.approx([400, 800])
    with pytest.raises(ParameterError, match=r"8 scenarios, and the most .* is 7"):
        from_file(b"alpha0\n" + b"1\n" * 8, "a.csv", current)


@pytest.mark.parametrize(
    ("section", "field"),
    [
        ({"world": {"population": -1}}, "population"),
        ({"world": {"free_beds": 10}}, "free_beds"),  # It would contradict i_hc.
        ({"world": []}, "world"),
        ({"wrold": {}}, "wrold"),
        ({"name": "x" * 61}, "name"),
    ],
)
def test_a_bad_setting_is_named(section, field):
    with pytest.raises(ParameterError, match=field) as caught:
        from_file(json.dumps(json.loads(VERSION_1) | section).encode(), "a.json", OPENING)
    assert caught.value.field == field


def test_the_summary_table_reopens_as_the_scenarios_that_it_came_from():
    germany = preset_scenario("covid19-germany").edit(name="Now", immune0=0.1, today_growth=0.05)
    designed = OPENING.edit(name="Ours", phases="5:20:-1", constant_cost=True)
    result = solve(germany.parameters, "baseline")
    entries = [(key, SolvedScenario("Now", germany, result)) for key in ("baseline", "nash")]
    entries.append(("response", SolvedScenario("Ours", designed, SolverError("Not needed."))))
    table = summary_of(entries).encode()

    opened = from_file(table, "a.csv", preset_scenario("flu1918-japan").edit(fatality_full=0.4))
    assert opened.notes == ["Added 2 pins: see Compare."]
    for pin, original in zip(opened.document.pins, (germany, designed), strict=True):
        assert pin.parameters.to_dict() == original.parameters.to_dict()
        assert (pin.stakes, pin["phases"]) == (original.stakes, original["phases"])
    assert from_file(table, "a.csv", opened.document).document == opened.document


@pytest.mark.parametrize(
    "changes",
    [{}, {"disease_name": "Flu, new", "country_name": "Wales", "life_value": 2e6, "linked": False}],
)
def test_a_reopened_summary_keeps_its_disease_and_country(changes):
    uk = preset_scenario("covid19-uk").edit(**changes)
    rows = [
        (key, SolvedScenario("UK", uk, SolverError("."))) for key in ("nash", "no_intervention")
    ]
    opened = from_file(summary_of(rows).encode(), "a.csv", preset_scenario("flu1918-japan"))
    (pin,) = opened.document.pins
    assert (title(pin), subject(pin)) == (title(uk), subject(uk))
    assert opened.document.showing(pin).shows(uk)
    assert opened.notes == ["Added 1 pin: see Compare."]


def test_too_many_pins_are_refused_before_any_is_read():
    content = json.dumps({"version": 2, "parameters": {}, "pins": ["unreadable"] * 37})
    with pytest.raises(ParameterError, match="at most 36"):
        from_file(content.encode(), "a.json", OPENING)


def test_a_summary_with_six_pins_reopens():
    document = preset_scenario("covid19-uk").edit(today_date="2021-02-15", patients=2900)
    for number in range(6):
        document = document.edit(gamma_g=number / 10).pinned(f"Pin {number}")
    document = document.edit(gamma_g=1, name="Now")
    rows = [document, *map(document.with_scenario, document.pins)]
    unsolved = [
        ("nash", SolvedScenario(row["name"], row, SolverError("Not needed."))) for row in rows
    ]
    table = summary_of(unsolved).encode()
    for current in (OPENING, document.edit(gamma_g=2)):
        opened = from_file(table, "a.csv", current).document
        assert (opened.parameters, opened.hospital) == (document.parameters, document.hospital)
        assert [pin.parameters for pin in opened.pins] == [pin.parameters for pin in document.pins]


def test_a_files_pin_gives_way_to_my_name_and_is_not_added_twice():
    mine = OPENING.pinned("More beds")
    once = from_file(VERSION_1, "a.json", mine).document
    assert [pin["name"] for pin in once.pins] == ["More beds (2)", "More beds"]
    assert once.pins[1] == mine.pins[0]
    assert from_file(VERSION_1, "a.json", once).document.pins == once.pins


def test_patients_in_a_table_imply_the_infections():
    table = b"name,alpha0,patients,admission_days\nA,100,500,12\n"
    (pin,) = from_file(table, "a.csv", OPENING).document.pins
    assert pin["i0"] == pytest.approx(500 / 200_000)


def test_a_long_table_is_refused_before_its_rows_are_read():
    with pytest.raises(ParameterError, match="over 200 scenarios; solve them with"):
        from_file(b"name,alpha\n" + b"Row,wrong\n" * 10_000, "a.csv", OPENING)
