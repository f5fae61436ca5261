"""Links, files and pins that release 1.1 wrote keep all that was typed, and gain the hospital.

That release's own code wrote scenarios-1.1.json. Never edit it.
"""

import json
from pathlib import Path

import pytest

from epipolicy.page.features import Scene
from epipolicy.page.views.common_actions import recall_pins
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.scenario_files import from_file, to_file
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.today import on_date
from solver import solve
from tests.released.stored import reopened

STORED = json.loads(Path(__file__).with_name("scenarios-1.1.json").read_text("utf-8"))
# These start from patients in beds, who now imply today's infections.
COUNTED = {
    "typed patients": 2080,
    "doses in the share immune": 2900,
    "falling faster than beds can": 900,
    "fitted": 2081,
}


def opened(name):
    return from_link(STORED[name]["link"])


@pytest.mark.parametrize("name", STORED)
def test_a_stored_scenario_opens_whole(name):
    saved, linked = STORED[name], opened(name)
    filed, kept, then = reopened(saved, version=1)
    moved = {"today_counted", *(["i0"] if name in COUNTED else [])}
    if then["observed_delay"] == 0:  # That meant unset.
        moved.add("observed_delay")
    then = {key: then[key] for key in then.keys() & SETTINGS.keys() - moved}
    for document in (linked, filed, *linked.pins, *filed.pins, *kept.pins):
        assert json.loads(json.dumps({key: document[key] for key in then})) == then
        assert document.scenario == linked.scenario
    assert from_link(to_link(linked)) == linked
    assert (
        from_file(to_file(linked).encode(), "a.json", OPENING).document.scenario == linked.scenario
    )
    if name not in COUNTED:
        summary, results = solve(linked.parameters, "government").summary, saved["government"]
        assert {key: getattr(summary, key) for key in results} == pytest.approx(results, rel=2e-3)


def test_only_a_real_disease_gains_a_delay():
    names = ("example", "fig4", "covid19-uk", "covid19-example", "flu1918-japan")
    assert [opened(name)["admission_days"] for name in names] == [None, None, 12, 12, 6]
    assert opened("example").hospital is None


@pytest.mark.parametrize("name", COUNTED)
def test_a_start_from_patients_keeps_their_number(name):
    document = opened(name)
    assert document.units.beds(document.hospital.start[2]) == pytest.approx(COUNTED[name], rel=0.01)
    assert (document.hospital.start[2] < document["i0"]) == (document["today_growth"] > 0)


def test_doses_in_a_stored_share_immune_are_not_counted_again():
    p = opened("doses in the share immune").parameters
    assert (p.immune0, p.vaccine_time, p.vaccine_share) == (0.35, 0, 0.72)


def test_a_typed_date_and_life_are_still_known_as_typed():
    document = opened("own life and vaccine date")
    later = on_date(document, document.units.date(20)).edit(output_per_head=7000 * 5)
    assert (later["vaccine_date"], later["life_value"]) == ("2021-03-01", pytest.approx(5e6))


@pytest.mark.parametrize(("version", "model"), [(1, "published"), (2, "quadratic")])
def test_a_government_that_is_left_out_takes_its_versions_default(version, model):
    content = {"version": version, "parameters": {"alpha0": 100, "alpha1": 600}}
    filed = from_file(json.dumps(content).encode(), "a.json", OPENING).document
    linked = from_link(f"?v={version}&people_ignore_overload=false")
    assert (filed.parameters.government_model, linked.parameters.government_model) == (model, model)


def test_pins_that_an_old_tab_stored_under_the_new_number_are_migrated_once():
    old = STORED["typed patients"]["pins"]
    migrated = Document.from_dict({"version": 1, "pins": old})
    stored = {"version": 2, "pins": [*migrated.to_dict()["pins"], *old], "only": True}
    assert (
        recall_pins(Scene(OPENING), json.loads(json.dumps(stored))).document.pins == migrated.pins
    )
