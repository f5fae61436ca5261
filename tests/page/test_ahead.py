"""Pictures drawn ahead of a drag, and the opening page's stops at start-up."""

import logging
import sys

import pytest

from app import server
from epipolicy.page import warming
from epipolicy.service.cache import allowance, turns
from epipolicy.service.cache.turns import QueueLimit, Turn, Turns, Urgency
from epipolicy_core.state.presets import preset_scenario
from tests.servers import App, wait_until


def post(route, **body):
    return server.test_client().post(f"/api/{route}", json=body)


def limited(monkeypatch, urgency, **limit):
    monkeypatch.setattr(allowance, "_turns", Turns())
    monkeypatch.setitem(turns.QUEUE_LIMITS, urgency, QueueLimit(1, **limit))


def test_a_picture_is_what_a_drag_would_draw_at_that_stop():
    document = preset_scenario("covid19-uk").pinned().to_dict()
    *pictures, refused = post("ahead", document=document, slider="beta_g", stops=[2, 2.05, -1]).json
    for stop, picture in zip((2, 2.05), pictures, strict=True):
        move = {"steps": [{"edit": {"beta_g": stop}}], "dragging": True, "plots_only": True}
        frame = post("draw", document=document, **move).json
        assert picture == {name: frame[name] for name in ("texts", "readings", "parts")}
    assert refused is None
    assert post("ahead", slider="alpha", stops=[500] * 13).status_code == 400


@pytest.mark.parametrize("waiting", [Urgency.PLOTS, Urgency.LATER_STEP])
def test_even_a_cached_picture_gives_way_to_anyone_who_is_waiting(monkeypatch, waiting):
    limited(monkeypatch, Urgency.AHEAD, seconds=0)
    assert post("ahead", slider="alpha", stops=[500]).status_code == 200
    allowance._turns.wait_for(Turn(waiting))
    assert post("ahead", slider="alpha", stops=[500]).status_code == 503


def test_no_picture_is_started_between_the_frames_of_someones_drag(monkeypatch):
    limited(monkeypatch, Urgency.AHEAD, seconds=0, lull=60)
    assert [post("ahead", slider="alpha", stops=[500]).status_code for _ in "12"] == [200, 200]
    post("draw")
    assert post("ahead", slider="alpha", stops=[500]).status_code == 503


def test_warming_up_leaves_the_opening_pages_stops_cached(monkeypatch, caplog):
    limited(monkeypatch, Urgency.WARM_UP, seconds=0)
    monkeypatch.setattr(warming, "slider_stops", {"beta_g": [1.02], "gamma_g": [0.26]}.get)
    monkeypatch.setattr(warming, "MAIN_SLIDERS", ("beta_g", "gamma_g"))
    server.extensions["warm_up"]()
    opened = post("draw", steps=[{"action": "open-link", "payload": {"link": ""}}]).json
    caplog.clear()
    caplog.set_level(logging.INFO, "epipolicy")
    post("ahead", document=opened["document"], slider="beta_g", stops=[1.02])
    post("ahead", document=opened["document"], slider="gamma_g", stops=[0.26])
    assert (caplog.text.count("cached=yes"), caplog.text.count("cached=no")) == (8, 0)


@pytest.mark.parametrize("command", [None, [sys.executable, "app.py"]], ids=["gunicorn", "alone"])
def test_a_server_warms_up_unasked(tmp_path, command):
    with App(tmp_path, command, EPIPOLICY_WARM_UP=1) as app:
        wait_until(lambda: app.solves(name="government", priority="spare"), "a first solve")
