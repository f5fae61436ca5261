"""Sweeps: their jumps, their losing branches, and what is said about them."""

import itertools
import math

import numpy as np
import pytest

from components.switch.curve import BEST, LOSING, switch_chart
from components.switch.findings import finding
from epipolicy_core.analysis.curves import Curve, Optimum, Stretch, Sweep, Track
from epipolicy_core.analysis.sweeps import (
    sweep_along,
    sweep_inputs,
    sweep_key,
    values_along,
    values_covering,
)
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.wire import to_json
from solver import ParameterError, SolverError, solve, sweeps
from solver.parameters import FIELDS
from tests.presets import PRESETS

AXES = (*MAIN_SLIDERS, "vaccine_time")


def optimum(peak, branch="high-peak"):
    return Optimum(branch, peak, 0.8, 50, 100)


def said(document, curve):
    return to_json(finding(document, curve, finished=True)).encode().decode("unicode_escape")


@pytest.fixture
def swept(finish, solved):
    def run(document, axis, values, solver=solved):
        tracks = {"curve": Track(document.varying(axis), "government")}
        work = finish(lambda state: Sweep(values, tracks, state, naming_precision=5e-4), solver)
        return work.curves["curve"]

    return run


def test_optima_of_one_name_are_followed_apart_when_their_ranks_swap():
    low, high, held = optimum(0.05), optimum(0.4), optimum(0.01, "hold-the-line")
    curve = Curve({1: [low, high, held], 2: [low, held, high], 3: [held, high]}, jumps=[2.5])
    assert sorted(curve.strands()) == [
        [(1, 0), (2, 0)],
        [(1, 1), (2, 2), (3, 1)],
        [(1, 2), (2, 1), (3, 0)],
    ]


def test_a_strand_survives_a_change_of_name_but_not_a_gap_or_a_leap():
    best = optimum(0.01, "hold-the-line")
    curve = Curve({1: [optimum(0.011), optimum(0.4)], 2: [best, optimum(0.08)], 3: [], 4: [best]})
    assert curve.strands() == [[(1, 0), (2, 0)], [(1, 1)], [(2, 1)], [(4, 0)]]
    assert curve.stretches() == [
        Stretch(1, 1.5, "high-peak", False),
        Stretch(1.5, 2.5, "hold-the-line", False),
        Stretch(2.5, 3.5, None, False),
        Stretch(3.5, 4, "hold-the-line", False),
    ]


@pytest.mark.parametrize("axis", MAIN_SLIDERS)
def test_the_two_policies_cost_the_same_at_each_sliders_switch(axis, swept):
    curve = swept(OPENING, axis, values_along(axis)[::5])
    (jump,) = curve.jumps
    best = solve(OPENING.edit(**{axis: jump}).parameters, "government")
    rival = best.alternatives[0]
    assert rival.summary.government_cost == pytest.approx(best.summary.government_cost, rel=3e-4)
    assert {stretch.branch for stretch in curve.stretches()} == {best.branch, rival.branch}
    crossing = [strand for strand in curve.strands() if strand[0][0] < jump < strand[-1][0]]
    assert sorted((strand[0][1], strand[-1][1]) for strand in crossing) == [(0, 1), (1, 0)]


def test_a_losing_high_peak_is_not_joined_to_the_winner_of_the_same_name(swept):
    document = OPENING.edit(people_ignore_overload=False, units="paper")
    values = [700, 800, 900, 1000, 1300]
    curve = swept(document, "alpha", values)
    assert [each.branch for each in curve.points[800]] == ["high-peak", "high-peak"]
    traces = switch_chart(document, curve, values, values[-1]).figure["data"]
    lines = {each["name"]: np.array(each["y"], dtype=float) for each in traces}
    assert np.nanmax(lines[BEST]) < 0.06 < 0.3 < np.nanmax(lines[LOSING])
    for peaks in (lines[BEST], lines[LOSING]):
        assert np.nanmax(np.abs(np.diff(np.log(peaks)))) < 0.5


def test_a_small_switch_is_found_between_two_slider_stops(swept):
    curve = swept(OPENING.edit(people_ignore_overload=False), "alpha", [926, 1000])
    assert curve.jumps == [pytest.approx(938.8, rel=1e-3)]


def test_a_lockdown_halfway_through_the_epidemic_is_no_switch(swept):
    curve = swept(OPENING.edit(gamma_g=1), "alpha", [2150, 4640])
    assert curve.jumps == [pytest.approx(3315.7, rel=1e-3)]


def test_the_latest_date_for_holding_out_is_the_solvers(swept):
    document = preset_scenario("covid19-uk").edit(
        sweep_axis="vaccine_time", rollout_time=0, vaccine_share=1, gamma_g=0.1
    )
    curve = swept(document, "vaccine_time", [40, 70, 120, 200])
    (latest,) = curve.jumps
    assert latest == pytest.approx(sweeps.latest_hold_out(document.parameters), rel=1e-3)
    told = f"Holding out wins if a vaccine comes by day {document.units.days(latest):.0f}"
    assert finding(document, curve, finished=True).children[0].children == told


@pytest.mark.parametrize(
    ("branches", "headline"),
    [
        (["hold-out", "hold-out"], "as late as"),
        (["high-peak", "high-peak"], "never wins"),
        (["hold-out", None], "not known"),
        ([None, "high-peak"], "not known"),
    ],
)
def test_a_vaccine_sweep_with_no_latest_date_says_why(branches, headline):
    found = ([optimum(0.1, branch)] if branch else [] for branch in branches)
    curve = Curve(dict(zip((1.0, 500.0), found, strict=True)))
    assert headline in said(OPENING.edit(sweep_axis="vaccine_time"), curve)


@pytest.mark.parametrize("failing", [(1500, 2500), (2100, 2400)])
def test_a_switch_hidden_by_failures_is_neither_drawn_across_nor_denied(failing, swept, solved):
    def patchy(parameters, scenario):
        if failing[0] < parameters.alpha1 < failing[1]:
            raise SolverError("No luck.")
        return solved(parameters, scenario)

    values = [1000, 2000, 3000]
    curve = swept(OPENING, "alpha", values, patchy)
    assert (curve.jumps, curve.failures) == ([], 1)
    assert sum(map(math.isnan, curve.best("peak")[1])) == 1
    assert "could not be solved" in said(OPENING, curve)
    assert "could not be solved" in switch_chart(OPENING, curve, values, 3000).caption


def test_points_are_not_joined_before_the_search_for_jumps_has_passed(solved):
    values = values_along("alpha")
    sweep = Sweep(values, {"curve": Track(OPENING.varying("alpha"), "government")})
    sweep.extend(solved, seconds=math.inf, outline_only=True)
    chart = switch_chart(
        OPENING.edit(units="paper"), sweep.curves["curve"], values, sweep.searched_to
    )
    (best,) = (each for each in chart.figure["data"] if each["name"] == BEST)
    assert best["x"][::2] == values[::10]
    assert set(best["x"][1::2]) == {None}


def test_the_first_step_outlines_every_curve_however_long_it_queues(solved, monkeypatch):
    waited = itertools.count(0, 100)
    result = solved(OPENING.parameters, "nash")
    monkeypatch.setattr("time.monotonic", lambda: next(waited))
    sweep = sweep_along(OPENING, "alpha", ["government", "nash"], None, lambda *_: result)
    assert [sorted(curve.points) for curve in sweep.curves.values()] == [sweep.values[::10]] * 2
    assert sweep.state["outlining"] is False


def test_an_outline_is_joined_except_across_the_switches(solved):
    tracks = {name: Track(OPENING.varying("alpha"), name) for name in ("government", "nash")}
    sweep = Sweep(values_along("alpha"), tracks)
    sweep.extend(solved, seconds=-1, outline_only=True)
    assert sweep.state["outlining"] is True
    sweep.extend(solved, seconds=math.inf, outline_only=True)
    breaks = {
        name: [ends for ends in itertools.pairwise(sorted(c.points)) if not c.looks_unbroken(*ends)]
        for name, c in sweep.curves.items()
    }
    assert breaks == {"government": [(2150, 4640)], "nash": []}  # The switch is at 2,244.


def test_a_rival_that_takes_over_under_the_same_name_breaks_an_outline():
    low, high = optimum(0.1), optimum(0.2)
    assert Curve({1: [high], 2: [low]}).looks_unbroken(1, 2)
    assert not Curve({1: [high, low], 2: [low]}).looks_unbroken(1, 2)


@pytest.mark.parametrize("axis", AXES)
def test_a_sweep_reaches_every_preset_and_typed_value(axis):
    typed = [
        OPENING.edit(alpha=2, i_hc=0.0002, beta_g=0.1, vaccine_time=1),
        OPENING.edit(i_hc=FIELDS["i_hc"].low),
        OPENING.edit(alpha=20_000, i_hc=0.5, beta_g=10, gamma_g=2, vaccine_time=500),
    ]
    for document in [*map(preset_scenario, PRESETS), *typed]:
        values = values_covering(document, axis)
        assert values == sorted(set(values))
        assert document[axis] is None or values[0] <= document[axis] <= values[-1]
        document.varying(axis)(values[0]), document.varying(axis)(values[-1])
    assert values_covering(OPENING, axis) == values_along(axis)


def test_the_capacity_axis_keeps_a_countrys_beds_and_typed_ones_after_a_click(solved):
    uk, result = preset_scenario("covid19-uk"), solved(OPENING.parameters, "nash")
    clicked = uk.edit(free_beds=5000)
    assert values_covering(clicked, "i_hc") == values_covering(uk, "i_hc")

    def step(document, state):
        return sweep_along(document, "i_hc", ["nash"], state, lambda *_: result)

    few = uk.edit(free_beds=300)
    begun = step(few, step(clicked, None).state)  # A value beyond the axis widens it.
    assert begun.values[0] < few["i_hc"]
    later = step(clicked, begun.state)
    assert sweep_key(clicked, "i_hc") == sweep_key(few, "i_hc")
    assert later.values == begun.values
    assert later.done > begun.done


@pytest.mark.parametrize("axis", AXES)
def test_only_another_control_restarts_a_sweep(axis):
    for moved in AXES:
        document = OPENING.edit(**{moved: values_along(moved)[7]})
        assert (sweep_inputs(document, axis) == sweep_inputs(OPENING, axis)) == (moved == axis)


@pytest.mark.parametrize(
    "state",
    [
        "text",
        {"taken": 99, "curves": {"curve": [[], []]}},
        {"taken": 2, "curves": {"curve": [[], []]}},
        {"taken": 0, "curves": {"curve": [[[-1, []]], []]}},
        {"taken": 0, "curves": {"curve": [[[100, [["high-peak"]]]], []]}},
        {"taken": 0, "curves": {"curve": [[], [None]]}},
    ],
)
def test_a_state_that_no_sweep_gave_is_refused(state):
    with pytest.raises(ParameterError, match="state"):
        Sweep([100, 200], {"curve": Track(OPENING.varying("alpha"), "nash")}, state)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"alpha": 0},
        {"life_years": 0.01},
        {"life_years": 2000},
        {"alpha": 19_000, "alpha0": 0},
        {"constant_cost": True},
        {"alpha0": 3000},
        {"life_years": 0.5, "fatality": 0.5},
    ],
)
def test_every_value_of_a_life_on_the_axis_is_accepted_and_moving_it_keeps_the_curve(changes):
    document = OPENING.edit(**changes)
    values = values_covering(document, "life_years")
    assert values == sorted(set(values))
    assert len(values) > 20
    for value in (values[0], values[-1]):
        assert document.edit(life_years=value)["life_years"] == pytest.approx(value)
    if years := document["life_years"]:
        assert values[0] <= years <= values[-1]
        nudged = document.edit(life_years=1.02 * years)
        assert sweep_inputs(nudged, "life_years") == sweep_inputs(document, "life_years")
