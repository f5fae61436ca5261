"""The page's requests, whatever they hold."""

import base64
import json

import pytest

from app import server
from epipolicy import service
from epipolicy.page import recent
from epipolicy.page.features import Feature, Features, Place, View
from epipolicy.page.routes import draw
from epipolicy.page.views import discover
from epipolicy_core.lessons.former_presets import FORMER_PRESETS
from epipolicy_core.state.document import OPENING, stated
from solver import SolverError, find_switches

features = discover()


def post(route="draw", **body):
    return server.test_client().post(f"/api/{route}", json=body)


def failing(monkeypatch, scenario, error):
    real = service.solved

    def solved(parameters, name, **options):
        if name == scenario:
            raise error
        return real(parameters, name, **options)

    monkeypatch.setattr(service, "solved", solved)


@pytest.mark.parametrize("view", features.views)
@pytest.mark.parametrize("units", ["real", "paper"])
def test_every_view_draws(view, units):
    reply = post(steps=[{"edit": {"view": view, "units": units}}], folds=["cost_curve", "sources"])
    assert reply.json["values"]["view"] == view
    assert reply.json["parts"]["view"]["children"]
    assert "note error" not in reply.text


def test_a_refused_step_changes_nothing_and_the_next_is_taken():
    steps = [{"edit": {"alpha": 500, "i_hc": "wide"}}, {"edit": {"gamma_g": "0,25"}}]
    reply = post(steps=steps).json
    assert reply["outcomes"][0]["error"].startswith("Hospital capacity must be a number")
    assert reply["document"] == json.loads(json.dumps(OPENING.edit(gamma_g=0.25).to_dict()))


@pytest.mark.parametrize(
    "step",
    [
        7,
        {"edit": [1]},
        {"edit": {"view": "nowhere"}},
        {"edit": {"self": 1}},
        {"edit": {"alpha": 10**400}},
        {"action": "nothing"},
        {"action": "preset", "payload": {"name": ["fig2"]}},
        {"action": "restore", "payload": {}},
        {"action": "export-table", "payload": {"name": "x", "rows": [1]}},
        {"action": "open-link", "payload": {"link": 5}},
    ],
)
def test_a_malformed_step_is_refused_with_a_reason(step):
    assert post(steps=[step]).json["outcomes"][0]["error"]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("draw", {"document": []}),
        ("draw", {"document": {"version": 1, "parameters": {"kappa_star": 99}}}),
        ("draw", {"steps": [{}] * 51}),
        ("draw", {"have": 3}),
        ("job", {"job": "nothing"}),
        ("job", {"job": "peaks", "state": {"taken": -1}}),
        ("job", {"job": "peaks", "state": "x"}),
    ],
)
def test_a_malformed_request_is_refused(route, body):
    reply = post(route, **body)
    assert (reply.status_code, reply.json["error"]) == (400, "invalid")


def test_parts_on_screen_are_not_sent_again():
    have = {name: part["digest"] for name, part in post().json["parts"].items()}
    assert post(have=have).json["parts"] == {}
    assert "plots" in post(have=have, steps=[{"edit": {"alpha": 500}}]).json["parts"]


@pytest.mark.parametrize("scenario", ["nash", "government"])
def test_one_unsolved_scenario_leaves_the_others_and_says_why(monkeypatch, scenario):
    failing(monkeypatch, scenario, SolverError("The mesh ran out."))
    parts = {name: json.dumps(part) for name, part in post().json["parts"].items()}
    assert f"{scenario.title()} is not drawn. The mesh ran out." in parts["plots"]
    assert parts["plots"].count('"series": "k", "x"') == (4 if scenario == "nash" else 3)
    assert "Not solved. The mesh ran out." in parts["below"]


def test_a_busy_server_still_takes_the_steps(monkeypatch):
    failing(monkeypatch, "nash", service.Busy())
    reply = post(steps=[{"edit": {"alpha": 500}}]).json
    assert reply["busy"]
    assert "alpha1=500" in reply["link"]


def test_a_damaged_stored_pin_does_not_cost_the_others():
    pins = [{"name": "Bad", "parameters": {"i_hc": 9}}, {"name": "Good"}]
    reply = post(steps=[{"action": "recall-pins", "payload": {"version": 1, "pins": pins}}]).json
    assert [pin["name"] for pin in reply["document"]["pins"]] == ["Good"]
    assert "1 of the pins" in reply["outcomes"][0]["message"]


def test_a_figure_with_inputs_of_its_own_is_exported_with_those():
    payload = {"name": "fig", "rows": [["=x"], [1.5]], "inputs": "alpha = 400"}
    (outcome,) = post(steps=[{"action": "export-table", "payload": payload}]).json["outcomes"]
    lines = base64.b64decode(outcome["download"]["base64"]).decode("utf-8-sig").splitlines()
    assert lines[:5] == ["'=x", "1.5", "", "Input,Value", "inputs,alpha = 400"]


@pytest.mark.parametrize(
    "body",
    [
        {"document": OPENING.edit(view="gone", alpha=900).to_dict()},
        {"steps": [{"action": "open-link", "payload": {"link": "?view=gone&alpha=900"}}]},
        {"steps": [{"edit": {"alpha": 900}, "action": "tab", "payload": {"name": "gone"}}]},
    ],
)
def test_an_earlier_views_name_opens_its_new_place(body):
    place = Place("model", edit={"figure": "3"}, local={"menu": "open"})
    moved = Feature([*features.views.values()], {}, features.actions, earlier_views={"gone": place})
    reply = json.loads(draw(Features([moved]), body))
    assert [reply["values"][name] for name in ("view", "figure", "alpha")] == ["model", "3", 900]
    assert reply["local"]["menu"] == "open"
    assert "view=model" in reply["link"]


def test_two_views_cannot_share_a_name():
    twin = Feature(views=[View("same", "Same", 1, str)])
    with pytest.raises(ValueError, match="same"):
        Features([twin, twin])


def test_an_unnamed_pin_is_named_for_what_sets_it_apart():
    steps = [{"action": "preset", "payload": {"name": "covid19-uk"}}, {"action": "pin"}]
    steps += [{"edit": edit, "action": "pin"} for edit in ({"free_beds": 1876}, {"gamma_g": 0})]
    assert [pin["name"] for pin in post(steps=steps).json["document"]["pins"]] == [
        "COVID-19, UK",
        "Free intensive care beds: 1,876",
        "Cost of intervening: 0",
    ]


def test_a_pin_from_today_is_named_for_its_date():
    start = {"start_date": "2020-11-01", "today_growth": 0.07, "calendar": True}
    steps = [{"action": "preset", "payload": {"name": "covid19-uk"}}]
    steps += [{"edit": edit, "action": "pin"} for edit in (start, {"life_value": 1e6})]
    assert [pin["name"] for pin in post(steps=steps).json["document"]["pins"]] == [
        "COVID-19, UK, 1 Nov 2020",
        "Value of a life: £1 million",
    ]


def test_the_answer_knows_of_a_switch_below_the_sliders_span():
    influenza = stated(FORMER_PRESETS["influenza"]).edit(units="paper")
    step = {"done": 0, "state": None}
    while step["done"] < 1:
        step = post("job", job="peaks", document=influenza.to_dict(), state=step["state"]).json
    (switch,) = find_switches(influenza.parameters, influenza.varying("alpha"), 30, 100)
    assert step["local"]["switches"]["values"] == [pytest.approx(switch, rel=2e-3)]
    reply = post(document=influenza.to_dict(), local=step["local"])
    assert f"{switch:.2g}" in reply.text.partition("main switch")[2][:30]


def test_a_class_on_one_link_shares_a_drawing_but_nobody_gets_anothers(monkeypatch):
    drawn = []

    def paint(scene):
        drawn.append(f"{scene.document['alpha']:g} {scene.local.get('mine')}")
        return drawn[-1]

    def seen(alpha=500, edit=None, **body):
        steps = [{"edit": {"alpha": alpha, **(edit or {})}}]
        return json.loads(draw(own, {"steps": steps, **body}))["parts"]["view"]["children"]

    monkeypatch.setattr(recent, "KEPT_SECONDS", 1000)
    own = Features([Feature(views=[View("overview", "Overview", 1, paint, "full", shared=True)])])
    shown = [seen(), seen(), seen(600), seen(local={"mine": 1}), seen()]
    assert shown == ["500 None", "500 None", "600 None", "500 1", "500 None"]
    assert len(drawn) == 3
