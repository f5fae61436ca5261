"""The Learn view's actions, as the browser sends them."""

import base64
import csv
import json
import re

import pytest

from app import server
from epipolicy import service
from epipolicy_core.lessons.library import library
from epipolicy_core.lessons.links import from_any_link, to_any_link
from epipolicy_core.state.document import OPENING, Document

LESSONS = library().lessons


def after(document, *steps):
    body = {"document": document.to_dict(), "steps": steps, "address": "http://example.org/"}
    return server.test_client().post("/api/draw", json=body).json


def then(document, *steps):
    return Document.from_dict(after(document, *steps)["document"])


def tab(name):
    return {"action": "tab", "payload": {"name": name}}


def button(document, label):
    """The step that the lesson's button of this name sends."""
    drawn = json.dumps(after(document)["parts"]["view"])
    sent = re.search(rf'"children": "{label}"[^{{]*"data-send": ("(\\.|[^"])*")', drawn)[1]
    return json.loads(json.loads(sent))


def test_another_tab_shows_every_line_and_the_step_is_as_it_was_left():
    step = LESSONS["3-cooperation"].steps[0]
    done = step.finished(step.start).edit(log_i=True, span="early")
    away = after(done, tab("overview"), tab("model"))
    assert (done["show_government"], away["values"]["show_government"]) == (False, True)
    assert then(from_any_link(away["link"]), tab("learn")) == done
    assert then(step.start, tab("overview"), tab("learn")) == step.start


def test_a_double_click_goes_one_stage():
    first, second, _ = LESSONS["1-overshoot"].steps
    done = first.finished(first.start)
    for document, label, expected in [
        (first.start, "Show me", done),
        (done, "Next step", second.start),
        (second.start, "Back", done),
    ]:
        click = button(document, label)
        assert then(document, click, click) == expected


def test_the_address_of_a_step_is_short():
    step = LESSONS["6-switch"].steps[1]
    link = after(step.finished(step.start))["link"]
    assert link == "?lesson=6-switch&step=2&prediction=0&alpha=2500"


@pytest.mark.parametrize(
    "step", [step for each in LESSONS.values() for step in each.steps], ids=lambda step: step.place
)
def test_a_step_describes_every_stop_of_its_control_and_keeps_a_short_address(step):
    stops = step.stops() if isinstance(step.target, float) else []
    moved = [step.start.edit(**{step.control: stop}) for stop in stops[1:-1:4]]
    for document in (step.start, *moved, step.finished(step.start)):
        assert step.describes(step.moments(document, service))
        assert to_any_link(document).startswith(step.link)


def handed_in(work, document=OPENING, student="=Zoë O’Neil"):
    payload = {"work": work, "student": student}
    (outcome,) = after(document, {"action": "hand-in", "payload": payload})["outcomes"]
    if "error" in outcome:
        return outcome["error"]
    text = base64.b64decode(outcome["download"]["base64"]).decode("utf-8-sig")
    return outcome["download"]["filename"], [*csv.DictReader(text.splitlines())]


def test_a_students_file_has_their_predictions_score_and_designs():
    best = LESSONS["7-design"].steps[2]
    phases = ((5, 10, -4.8), (10, 15, -3))
    work = {
        "1-overshoot": {"1": {"prediction": 2}, "2": {"prediction": 1}},
        "7-design": {"1": {"prediction": 0}, "3": {"prediction": 1, "phases": phases}},
        "a-lesson-since-removed": {"1": {"prediction": 1}},
    }
    document = (
        OPENING.edit(phases=[[2, 9, -4]])
        .pinned("Early")
        .with_scenario(best.start.edit(phases=phases))
    )
    name, rows = handed_in(work, document)
    assert (name, {row["student"] for row in rows}) == (
        "epipolicy-work-zoë-o-neil.csv",
        {"'=Zoë O’Neil"},
    )
    assert [(row["prediction"], row["answer"], row["points"]) for row in rows[:4]] == [
        ("About four in five", "About four in five", "1"),
        ("It rises by less than half", "It more than doubles", "0"),
        ("", "", "0"),
        ("", "As hospitals are about to fill", "0"),
    ]
    designed, pinned, total = rows[5:]
    assert designed["design"].startswith("day 25 to day 50, incentive -60% of normal activity; ")
    assert 95 < float(designed["design score"].removesuffix("%")) <= 100
    assert from_any_link(designed["link"])["phases"] == phases
    assert (pinned["question"], bool(pinned["design score"])) == ("Pin: Early", True)
    assert pinned["design"] == "day 10 to day 45, incentive -50% of normal activity"
    assert (total["lesson"], total["points"], total["out of"]) == ("Score", "2", "6")


def test_what_the_search_found_is_not_handed_in_as_the_students():
    found = OPENING.edit(phases=[[2, 9, -4]])
    work = {"best found": [{"parameters": found.to_dict()["parameters"], "phases": [[2, 9, -4]]}]}
    assert "nothing to hand in" in handed_in(work, found)
    nudged = found.edit(phases=[[2, 10, -4]])
    _, (own, other, _) = handed_in(work, nudged.pinned("Nudged").edit(alpha=2000))
    assert (own["remark"], other["remark"]) == ("Designed after seeing the answer.", "")


@pytest.mark.parametrize(
    ("work", "message"),
    [
        ({"best found": [1]}, "Expected named values"),
        ({}, "nothing to hand in"),
        ({"1-overshoot": [1]}, "1-overshoot must be a set of named values"),
        ({"1-overshoot": {"1": {"prediction": "B"}}}, "rediction"),
        ({"7-design": {"1": {"phases": [[1, 2]]}}}, "hases"),
    ],
)
def test_work_that_cannot_be_marked_says_why(work, message):
    assert message in handed_in(work)
