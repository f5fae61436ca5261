"""The levels and what was in force: as typed, as stored, and as today's state takes them."""

import datetime
import math

import pytest

from epipolicy.page.features import Scene
from epipolicy.page.views.plan.levels import ACTIONS
from epipolicy_core.files.kinds import Observed
from epipolicy_core.state import fitted, observations, today
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.scenario_files import from_file, to_file
from solver import ParameterError

UK = preset_scenario("covid19-uk").edit(today_date="2021-01-11", immune0=0.15)
UK = UK.edit(patients=3300, today_growth=0.035)
LOCKED = UK.edit(measures="2020-12-02:4,2021-01-05:8")


def act(document, action, **payload):
    return ACTIONS[action](Scene(document), payload).document


def test_links_files_and_pins_carry_levels_and_measures_whole():
    named = act(LOCKED, "edit-level", index=2, column="name", text="Bars: 50%, <b>shut</b> & more")
    document = named.edit(variant_share=0.2, own_aim=900, cost_margin=0.1).pinned("Kept")
    assert from_link(to_link(document)) == document
    assert (
        from_file(to_file(document).encode(), "a.json", OPENING).document.scenario
        == document.scenario
    )


@pytest.mark.parametrize(
    "rows",
    [
        "5 Jan 2021:8,2 Dec 2020:4",
        [{"date": "2020-12-02", "level": 4}, {"level": 8, "date": "5 January 2021"}],
        [(datetime.date(2020, 12, 2), 4), (datetime.date(2021, 1, 5), 8.0)],
    ],
)
def test_measures_are_read_as_people_give_them(rows):
    assert UK.edit(measures=rows) == LOCKED


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"measures": "2021-01-05:9"}, "highest level is 8"),
        ({"measures": "2021-01-05:3,2021-01-05:4"}, "a date of its own"),
        ({"measures": "2021-01-05"}, "rows of date:level"),
        ({"levels": "Masks:30%,Curfew:20%"}, "a larger cut than the last"),
        ({"levels": "Everything:150%"}, "from 0 to 0.95"),
        ({"variant_share": 1.5}, "from 0 to 1"),
    ],
)
def test_bad_rows_name_their_cause(edit, cause):
    with pytest.raises(ParameterError, match=cause):
        UK.edit(**edit)


def test_what_was_in_force_follows_its_level_through_every_edit():
    def in_force(document):
        return [document["levels"][level][0] for _, level in document["measures"]]

    edited = act(LOCKED, "remove-level", index=1)
    edited = act(edited, "add-level")
    edited = act(edited, "edit-level", index=4, column="cut", text="60")  # The curfew moves up.
    assert in_force(edited) == in_force(LOCKED) == ["A night curfew", "Stay at home"]
    assert dict(edited["levels"])["A night curfew"] == 0.6
    renamed = act(LOCKED, "edit-level", index=8, column="name", text="Lockdown")
    assert in_force(renamed) == ["A night curfew", "Lockdown"]
    for action, payload, cause in (
        ("remove-level", {"index": 8}, "was in force from 5 Jan 2021"),
        ("remove-level", {"index": 0}, "index"),
        ("edit-level", {"index": 1, "column": "cut", "text": "150%"}, "at most 95%"),
        ("edit-level", {"index": 1, "column": "cut", "text": "23%"}, "already cuts"),
        ("edit-measures", {"index": 0, "column": "date", "text": "5 Jan 2021"}, "already a change"),
    ):
        with pytest.raises(ParameterError, match=cause):
            act(LOCKED, action, **payload)


def test_a_typed_trend_describes_the_level_before_a_new_one():
    R = (1 + 0.035 * 6.5) * (0.23 / 0.58) ** 0.8
    assert today.growth(LOCKED) == pytest.approx((R - 1) / 6.5, abs=0.005)
    assert today.growth(UK.edit(measures="2020-10-01:4,2020-11-20:8")) == today.growth(UK) == 0.035
    assert LOCKED.edit(measures="").scenario == UK.scenario
    assert UK.edit(measures="2020-12-02:4,2021-01-12:8")["i0"] == UK["i0"]  # Not yet in force.


@pytest.mark.parametrize("measures", ["2020-12-02:4,2021-01-05:8", "2021-01-05:8"])
def test_typed_figures_go_the_same_way_as_a_series(measures):
    days = [datetime.date(2021, 1, 11) + datetime.timedelta(n) for n in range(-40, 1)]
    counts = tuple(float(round(3300 * math.exp(0.035 * n))) for n in range(-40, 1))
    series = observations.as_settings(Observed("icu", "occupancy", "count", (*days,), counts))
    typed = UK.edit(measures=measures)
    fit = fitted.from_fit(typed.edit(**series, observed_immune=0.1))
    assert today.growth(fit) == pytest.approx(today.growth(typed), abs=0.02)
    assert today.growth(fit) < -0.03
    assert fit["i0"] == pytest.approx(typed["i0"], rel=0.2)
