import json
import logging
import math
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import numpy as np
import pytest
import requests

from epipolicy import service
from epipolicy.service.cache import allowance, entries, packing, solving, steps
from epipolicy.service.cache.store import Store, shared_backend
from epipolicy.service.cache.turns import Urgency
from epipolicy.service.environment import read_settings
from solver import Parameters, SolverError, respond, solve
from solver.result import SCENARIOS
from tests.servers import App, wait_until
from tests.service.client import assert_answers

LIMITED = Parameters(alpha1=1000, gamma_g=0.5, people_ignore_overload=True)


@pytest.fixture
def cached(monkeypatch, tmp_path, caplog):
    """Start from an empty cache. Returns what the log has said of each solve since last asked."""
    store = Store(shared_backend(read_settings({"EPIPOLICY_CACHE_DIR": str(tmp_path)})))
    monkeypatch.setattr(entries, "store", lambda: store)
    monkeypatch.setattr(solving, "_neighbours", solving.Neighbours())
    caplog.set_level(logging.INFO, "epipolicy")

    def cached():
        said = re.findall(r"solve \w+ ms=\d+\.\d cached=(\w+)", caplog.text)
        caplog.clear()
        return said

    return cached


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_cached_result_is_the_solvers_own_to_the_last_digit(cached, scenario):
    expected = solve(LIMITED, scenario).to_dict()
    assert service.solved(LIMITED, scenario).to_dict() == expected
    assert service.solved(LIMITED, scenario).to_dict() == expected
    assert cached() == ["no", "yes"]


@pytest.mark.parametrize("ignoring", [False, True])
def test_no_intervention_is_right_whether_or_not_it_is_the_nash_equilibrium(cached, ignoring):
    for alpha in (1000, 1100):
        p = LIMITED.replace(alpha1=alpha, people_ignore_overload=ignoring)
        nash, government = (service.solved(p, each) for each in ("nash", "government"))
    alone, expected = government.no_intervention, solve(p, "government").no_intervention
    assert (alone.scenario, alone.parameters) == ("response", p)
    assert vars(alone.summary) == pytest.approx(vars(expected.summary), rel=2e-3)
    assert (alone.t is nash.t) != ignoring


def test_a_warm_start_comes_from_a_like_problem_before_one_with_a_zero():
    neighbours = solving.Neighbours()
    for gamma_g in (0.04, 0):
        neighbours.add(solve(LIMITED.replace(gamma_g=gamma_g), "baseline"))
    near = neighbours.nearest(LIMITED.replace(gamma_g=0.08), "baseline")
    assert near.parameters.gamma_g == 0.04


def test_packing_keeps_every_field_of_a_result_but_its_starting_guesses():
    result = solve(LIMITED.replace(alpha1=2200), "government")
    result = replace(result, summary=replace(result.summary, duration=math.nan))
    again = packing.unpack(packing.pack(result))
    assert again.alternatives
    for field in fields(result):
        if field.name != "_warm_start":
            assert repr(getattr(again, field.name)) == repr(getattr(result, field.name))


def test_an_entry_can_name_no_class_but_a_results_own():
    with pytest.raises(KeyError):
        packing.unpack(b'{"record": "Popen", "fields": {}}\n')


def test_a_cached_result_keeps_the_askers_own_unset_values(cached):
    stated = LIMITED.replace(alpha_g1=LIMITED.alpha1)
    for parameters in (stated, LIMITED, stated):
        assert service.solved(parameters, "nash").parameters is parameters


def test_the_cost_of_intervening_solves_the_government_alone_and_reprices_the_rest(cached):
    changed = LIMITED.replace(gamma_g=0.6, beta_g=2)
    for parameters in (LIMITED, changed):
        results = {scenario: service.solved(parameters, scenario) for scenario in SCENARIOS}
    assert cached()[4:] == ["yes", "yes", "yes", "no"]
    for scenario, result in results.items():
        assert result.parameters == changed
        expected = solve(changed, scenario).summary.government_cost
        assert result.summary.government_cost == pytest.approx(expected, rel=1e-3)


def test_responses_are_told_apart_by_every_value_of_a_long_policy(cached):
    t, eps = np.linspace(0, 20, 21), np.full(21, -1.0)
    other = np.where(t == 10, -2, eps)
    for policy in (eps, other, eps.tolist()):
        cost = service.responded(LIMITED, t, policy).summary.government_cost
        assert cost == pytest.approx(respond(LIMITED, t, policy).summary.government_cost, rel=1e-3)
    assert cached() == ["no", "no", "yes"]


def test_another_version_of_the_code_shares_no_entries(cached, monkeypatch):
    assert service.remembered("test", 1, lambda: "old") == "old"
    monkeypatch.setattr(entries, "_code_version", lambda: "next")
    assert service.remembered("test", 1, lambda: "new") == "new"


def test_a_solve_is_stopped_at_the_time_limit_and_its_failure_is_kept_briefly(cached, monkeypatch):
    with monkeypatch.context() as hurried:
        hurried.setattr(solving, "settings", lambda: replace(read_settings({}), solve_seconds=0))
        for parameters, seconds in ((LIMITED, 60), (Parameters(), 0)):
            hurried.setattr(solving, "FAILURE_SECONDS", seconds)
            with pytest.raises(SolverError, match="time allowed"):
                service.solved(parameters, "nash")
    with pytest.raises(SolverError, match="time allowed"):
        service.solved(LIMITED, "nash")
    service.solved(Parameters(), "nash")
    assert cached() == ["no", "no", "yes", "no"]


def test_a_request_that_has_run_too_long_starts_no_more_solves(cached, monkeypatch):
    service.solved(LIMITED, "nash")
    monkeypatch.setattr(allowance, "MOST_SECONDS", -1)
    service.solved(LIMITED, "nash")
    with pytest.raises(service.Busy):
        service.solved(LIMITED, "utilitarian")


def counting_job(taken, **extras):
    """Returns a function that takes one shared step of a job that counts to 5."""

    def step(request):
        def take():
            count = (request.get("state") or 0) + 1.0
            taken.append(count)
            reply = {"children": "drawn", "state": count, "done": count / 5}
            return json.dumps(reply | (extras if count == 3 else {}))

        return json.loads(service.shared_step(request, take))["state"]

    return step


def test_a_latecomer_skips_to_the_last_step_taken_for_the_same_scene(cached):
    taken = []
    step = counting_job(taken)
    assert [step({"scene": "a", "state": state}) for state in (None, 1, 2)] == [1, 2, 3]
    assert step({"scene": "a"}) == 3
    assert taken == [1, 2, 3]
    assert step({"scene": "b"}) == 1
    step({"scene": "a", "state": 40})
    assert step({"scene": "a"}) == 3


def test_a_jobs_outline_is_the_more_urgent_and_a_long_wait_is_reported(cached, monkeypatch):
    urgencies = []

    def queue(turn, _unwanted):
        urgencies.append(turn.urgency)
        time.sleep(0.2 * (turn.urgency is Urgency.LATER_STEP))

    def take():
        service.remembered("test", len(urgencies), dict)
        return json.dumps({"children": None, "state": 1, "done": 0.5})

    monkeypatch.setattr(allowance._turns, "wait_for", queue)
    monkeypatch.setattr(steps, "BUSY_SECONDS", 0.19)
    states = None, {"outlining": True}, {"outlining": False}
    replies = [json.loads(service.shared_step({"state": state}, take)) for state in states]
    assert urgencies == [Urgency.FIRST_STEP, Urgency.FIRST_STEP, Urgency.LATER_STEP]
    assert [reply.get("busy") for reply in replies] == [None, None, True]


def test_a_follower_is_sent_the_end_of_a_job_and_not_each_step(cached, monkeypatch):
    monkeypatch.setattr(steps, "FOLLOW_SECONDS", 60)
    monkeypatch.setattr(steps, "GONE_SECONDS", 60)
    step = counting_job([])
    step({"state": 1})
    with ThreadPoolExecutor(1) as thread:
        follower = thread.submit(step, {"state": 1})
        wait_until(lambda: allowance._waiters, "it to wait")
        assert [step({"state": state}) for state in (2, 3, 4)] == [3, 4, 5]
    assert follower.result() == 5


@pytest.mark.parametrize(
    ("third_step", "stop"),
    [({}, 5), ({"edit": {"alpha": 1}}, 2), ({"local": {"a": 1}}, 3), ({"children": None}, 2)],
)
def test_skipping_loses_no_edit_and_no_drawing(cached, third_step, stop):
    step = counting_job([], **third_step)
    for state in (None, 1, 2, 3, 4):
        step({"state": state})
    assert step({}) == stop


def test_python_app_py_serves_and_health_needs_neither_solver_nor_cache(tmp_path):
    with App(tmp_path, [sys.executable, "app.py"]) as app:
        assert requests.get(f"{app.url}/healthz").text == "OK\n"
        assert (app.solves(), app.cache_dir.exists()) == ([], False)
        assert_answers(app.url, 300)
        assert [(each["name"], each["cached"]) for each in app.solves()][:4] == [
            (scenario, "no") for scenario in SCENARIOS
        ]
        assert app.stop() == 0
    assert f"Epipolicy is at {app.url}/" in app.log
