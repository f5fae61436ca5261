"""Dates stay put when today moves, and a roll-out that has begun carries on."""

import itertools
from datetime import date

import pytest

from components.shared.inputs import assumptions
from components.sidebar.readings import readings
from components.today.words import mismatches, outlook
from epipolicy_core.state.boxes import text
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario, with_country, with_disease
from epipolicy_core.state.refusals import retried
from epipolicy_core.state.today import on_date
from solver import ParameterError, replan, solve
from tests.page.test_routes import post

UK, FLU = preset_scenario("covid19-uk"), preset_scenario("flu1918-uk")
TODAY = {"patients": 900, "today_growth": 0.04, "immune0": 0.08}


def planned(document, *dates):
    for day in dates:
        document = document.edit(today_date=day).edit(**TODAY)
    return document


@pytest.mark.parametrize(
    "detour", ["2020-11-08", "2021-02-15", "2021-07-01", "2021-11-01", "2002-11-01", "2023-06-01"]
)
def test_a_replay_comes_back_to_the_same_scenario(detour):
    direct = planned(UK, "2020-11-01")
    assert (direct["vaccine_date"], direct["vaccine_days"]) == ("2020-12-31", pytest.approx(60))
    assert planned(UK, "2020-11-01", detour, "2020-11-01") == direct
    assert planned(UK, detour, "2020-11-01") == direct


@pytest.mark.parametrize("start", [UK, FLU])
def test_a_plan_fixes_a_presets_wait_as_a_date(start):
    first = planned(start, "2027-01-04")
    assert first["vaccine_days"] == pytest.approx(start["vaccine_days"])
    for later in ("2027-01-11", "2027-09-01", "2028-06-01", "2026-12-01"):
        moved = from_link(to_link(planned(first, later)))
        assert (moved["vaccine_due"] or moved["vaccine_date"]) == first["vaccine_date"]
        assert planned(moved, "2027-01-04").parameters == first.parameters
    for mistyped in ("2026-01-04", "2072-01-04"):
        assert planned(start, mistyped, "2027-01-04") == first


def test_the_same_inputs_give_the_same_scenario_in_any_order():
    edits = [{"today_date": "2021-02-15"}, {"vaccine_date": "2020-12-08"}, {"patients": 2900}]
    edits += [{"today_growth": -0.035}, {"infectious_days": 5}]
    found = []
    for order in itertools.permutations(edits):
        document = UK
        for edit in order:
            document = document.edit(**edit)
        found.append(document)
    for each in found:
        assert each.parameters.to_dict() == pytest.approx(found[0].parameters.to_dict())
        assert each.hospital.start == pytest.approx(found[0].hospital.start)


def test_a_roll_out_under_way_is_the_rest_of_the_whole():
    begun = UK.edit(vaccine_date="2020-01-01", i0=1e-9, immune0=0.9)
    later = begun.edit(today_date="2020-03-06")
    rest = replan(solve(begun.parameters, "baseline"), 65 / 6.5).parameters
    for name in ("immune0", "vaccine_time", "rollout_time", "vaccine_share"):
        assert getattr(later.parameters, name) == pytest.approx(getattr(rest, name), rel=1e-6)
    assert later.hospital.rollout_done == pytest.approx(65 / 250)
    over = later.edit(today_date="2021-01-01").parameters
    assert (over.vaccine_time, over.s0) == (None, pytest.approx(0.1 * 0.28))


def test_phases_keep_their_dates():
    first = planned(UK, "2020-11-01").edit(phases=[(2, 6, -2), (6, 10, -1)])
    later = planned(first, "2020-12-13")
    assert [[later.units.days(t) for t in row[:2]] for row in later.phases] == [
        pytest.approx([0, 23])
    ]
    assert planned(from_link(to_link(later)), "2020-11-01")["phases"] == first["phases"]
    assert first.edit(infectious_days=13)["phases"] == ((1, 3, -2), (3, 5, -1))


def test_beds_cannot_empty_faster_than_patients_leave():
    with pytest.raises(ParameterError, match=r"beds would take 6\.9 days to halve"):
        UK.edit(patients=2500, today_growth=-0.11)


def steps_in_today(typed, leave):
    opening = {"action": "open-link", "payload": {"link": "?preset=flu1918-uk&view=plan"}}
    return post(today="2031-05-04", steps=[opening, {"typed": typed}, leave]).json


LEAVING = [{"edit": {"plan_step": "what_if"}}, {"action": "plan-from-typed"}]


@pytest.mark.parametrize("leave", [*LEAVING, {"edit": {"view": "model"}}])
def test_a_plan_with_no_date_starts_on_the_users_own_day(leave):
    values = steps_in_today({"patients": "200", "today_growth": "10"}, leave)["values"]
    assert (values["start_date"], values["vaccine_days"]) == ("2031-05-04", pytest.approx(183))


@pytest.mark.parametrize("leave", LEAVING)
def test_a_refused_date_stops_the_plan(leave):
    reply = steps_in_today({"today_growth": "10", "today_date": "1/11/2020"}, leave)
    assert "could be 2020-01-11 or 2020-11-01" in reply["outcomes"][-1]["error"]
    assert reply["values"]["plan_step"] == "today"
    assert reply["local"]["refused"]["today_date"]["text"] == "1/11/2020"


MALAYSIA = preset_scenario("covid19-malaysia")


@pytest.mark.parametrize("dates", [["2021-05-15"], ["2020-11-01", "2021-05-15"], ["2022-06-01"]])
def test_a_preset_invents_no_doses(dates):
    document = planned(MALAYSIA, *dates)
    assert (document.parameters.immune0, document.parameters.vaccine_time) == (0.08, 0)
    assert "expected from 31 Dec 2020, but no dose is counted" in mismatches(document)[0]
    assert not mismatches(document.edit(vaccinated=0))
    assert planned(FLU, "2027-01-04", "2027-09-01").parameters.immune0 == 0.08


def test_vaccination_as_it_stands_can_be_typed_in_any_order():
    edits = [{"today_date": "2021-05-15"}, {"vaccinated": 0.035}, {"vaccine_pace": 0.004}, TODAY]
    for order in itertools.permutations(edits):
        document = MALAYSIA
        for edit in order:
            document = document.edit(**edit)
        assert from_link(to_link(document)) == document
        assert [text(document, name) for name in ("vaccinated", "vaccine_pace")] == ["3.5%", "0.4%"]
        p = document.parameters
        assert p.s0 == pytest.approx((0.92 - p.i0) * (1 - 0.9 * 0.035))
        assert p.rollout_time * 6.5 / 7 * 0.004 == pytest.approx(0.8 - 0.035)
    assert "3.5% of people are vaccinated, and 0.4% more are assumed" in outlook(document)
    assert on_date(document, date(2021, 5, 29))["vaccinated"] == pytest.approx(0.043)
    assert on_date(document, date(2022, 5, 29))["vaccinated"] == 0.035


@pytest.mark.parametrize("start", [MALAYSIA, preset_scenario("example")])
def test_any_share_can_be_vaccinated_already(start):
    most = planned(start, "2021-12-01").edit(vaccinated=0.9)
    protected = min(0.9 * start["vaccine_share"] / 0.8, 0.9)
    assert most.parameters.s0 == pytest.approx((0.92 - most["i0"]) * (1 - protected))
    assert most.edit(vaccinated=0).parameters.immune0 == 0.08
    assert most.edit(vaccine_date="2022-01-01")["vaccinated"] == 0
    with pytest.raises(ParameterError, match=r"at least 0\.0\d+%, which is next to none"):
        most.edit(vaccine_pace=0)


def test_a_new_pace_leaves_the_doses_that_a_typed_date_gave():
    begun = planned(UK, "2021-02-16").edit(vaccine_date="2020-12-08")
    assert begun["vaccinated"] == pytest.approx(0.8 * 70 / 250)
    assert begun.edit(vaccine_pace=0.04)["vaccinated"] == pytest.approx(begun["vaccinated"])


@pytest.mark.parametrize(
    "typed", [{"vaccine_date": "2027-08-01"}, {"vaccinated": 0.1, "vaccine_pace": 0.01}]
)
def test_typed_vaccination_outlasts_a_new_disease_and_country(typed):
    document = with_country(
        with_disease(planned(UK, "2027-01-04").edit(**typed), "flu1918"), "peru"
    )
    assert {name: document[name] for name in typed} == pytest.approx(typed)
    assert document["vaccine_share"] == 0.56


@pytest.mark.parametrize("typed", ["Jan 2028", "Oct 2009"])
def test_a_date_far_from_an_undated_day_0_waits_for_its_date(typed):
    document, refused = retried(UK, {"vaccine_days": typed})
    assert document == UK
    assert "day 0 has no date yet" in refused["vaccine_days"]["message"]
    year = int(typed[-4:]) - 1
    document, refused = retried(UK, {"vaccine_days": typed, "start_date": f"1 {typed[:3]} {year}"})
    assert (document["vaccine_days"], refused) == (pytest.approx(365), {})
    assert (
        readings(document)["vaccine_days"] == f"That is 365 days after day 0, 1 {typed[:3]} {year}."
    )


def test_a_stored_scenario_keeps_the_doses_that_it_counted():
    vaccine = "vaccine_date=2020-12-31&vaccine_wait=365&vaccine_history=2020-12-31&rollout_time=50"
    stored = from_link(f"?v=2&start_date=2021-03-11&today_growth=0&{vaccine}")
    assert stored["vaccinated"] == pytest.approx(70 / 250)
    assert on_date(stored, date(2021, 3, 18))["vaccinated"] == pytest.approx(77 / 250)


@pytest.mark.parametrize(
    ("units", "start"), [("real", "Vaccination starts"), ("paper", "Vaccine arrives")]
)
def test_a_typed_share_vaccinated_is_listed_in_place_of_a_start_and_a_length(units, start):
    waiting = planned(UK, "2021-03-01").edit(units=units)
    dosed = waiting.edit(vaccinated=0.3, vaccine_pace=0.04)
    listed = assumptions([dosed])
    assert (listed["Vaccinated so far"], listed["Vaccinated each week"]) == (["30%"], ["4%"])
    assert not listed.keys() & {start, "Roll-out takes"}
    assert assumptions([waiting]).keys() - listed.keys() == {start, "Roll-out takes"}
    both = assumptions([waiting, dosed])
    assert both["Vaccinated so far"] == ["0%", "30%"]
    assert both[start] == [*assumptions([waiting])[start], "not stated"]
