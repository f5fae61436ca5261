"""Links, files and pins that release 2.0 wrote open whole, and a plan stays adopted.

That release's own code wrote scenarios-2.json. Never edit it.
"""

import json
from pathlib import Path

import pytest

from components.plan.report import to_plain
from epipolicy import service
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.migrations import FORMER
from epipolicy_core.state.scenario_files import from_file, to_file
from tests.released.stored import reopened

STORED = json.loads(Path(__file__).with_name("scenarios-2.json").read_text("utf-8"))


def opened(name):
    return from_link(STORED[name]["link"])


@pytest.mark.parametrize("name", STORED)
def test_a_stored_scenario_opens_whole(name):
    linked = opened(name)
    filed, kept, then = reopened(STORED[name], version=2)
    gained = {"phases"} if then["adopted_on"] and not then["phases"] else set()
    then = {key: then[key] for key in then.keys() - FORMER.keys() - gained}
    for document in (linked, filed, *kept.pins):
        assert json.loads(json.dumps({key: document.values[key] for key in then})) == then
        assert document.scenario == linked.scenario
    assert from_link(to_link(linked)) == linked
    again = from_file(to_file(linked).encode(), "a.json", OPENING).document
    assert again.scenario == linked.scenario


@pytest.mark.parametrize(
    "name", [name for name in STORED if STORED[name]["cut_in_force"] is not None]
)
def test_a_plan_opens_still_adopted_and_says_how(name):
    document = opened(name)
    plain = to_plain(advise(document, service))
    cuts = [row["cut"] for row in plain["levels"]]
    level = min(range(len(cuts)), key=lambda n: abs(100 * cuts[n] - STORED[name]["cut_in_force"]))
    assert (plain["options"][0]["name"], plain["update"]["level"]) == ("adopted", level)
    (line,) = (each for each in plain["warnings"] if "had a schedule" in each)
    assert ("Your own phases are unchanged" in line) == (name == "adopted beside own phases")


def test_its_schedule_becomes_the_users_phases_and_its_thresholds_its_aim():
    document = opened("adopted, and behind three weeks on")
    options = {each["name"]: each for each in to_plain(advise(document, service))["options"]}
    assert options["adopted"]["aim"] == 3000  # Midway between 2,100 and 4,200.
    assert options["adopted"]["next_review"]["date"] == "2020-11-29"
    schedule = [(max(day - 21, 0), points / 100) for day, points in document["adopted_cuts"]]
    dated = {document.units.date(day / 6.5).isoformat(): cut for day, cut in schedule}
    assert {row["date"]: row["cut"] for row in options["own"]["schedule"]} == dated
