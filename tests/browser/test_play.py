"""The play button."""

import numpy as np
import pytest
from playwright.sync_api import expect

from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import to_link
from epipolicy_core.state.presets import preset_scenario
from solver import solve


def assert_cursor_reads(dashboard, position):
    """The time, the shares and the dots are those of the solver at that part of the axis."""
    page, document = dashboard.page, dashboard.document
    last_day = page.evaluate("document.getElementById('time-plots').layout.xaxis.range[1]")
    t = position * last_day / document["infectious_days"]
    nash = solve(document.parameters, "nash")
    ill, susceptible = np.interp(t, nash.t, nash.i), np.interp(t, nash.t, nash.s)
    day = page.locator(".population th").first.inner_text().removeprefix("Day ")
    assert float(day) == pytest.approx(document.units.days(t), abs=0.6)
    cells = page.locator(".population td:nth-child(3)").all_inner_texts()
    shares = [float(cell.removesuffix("%")) / 100 for cell in cells]
    assert shares == pytest.approx([ill, susceptible], rel=0.05)


def test_play_runs_through_time_and_reads_the_plotted_paths(dashboard, page):
    dashboard.open("?view=learn&alpha0=400&alpha1=400&constant_cost=true&gamma_g=0")
    untouched = dashboard.document
    dashboard.press("Play")
    dashboard.until("() => document.querySelector('.play input').value > 20")
    dashboard.press("Pause")
    page.get_by_role("slider", name="Time").fill("200")
    expect(page.get_by_role("slider", name="Time")).to_have_value("200")
    assert_cursor_reads(dashboard, 0.2)
    dashboard.settle()
    plot, line = (page.locator(part).bounding_box() for part in (".nsewdrag >> nth=0", ".now"))
    assert line["x"] == pytest.approx(plot["x"] + 0.2 * plot["width"], abs=2)
    assert dashboard.document == untouched
    # The government's line lies on the utilitarian's here, and is drawn paler.
    names = ["Baseline", "Nash", "Utilitarian", "Government"]
    assert page.locator(".population th:has(.dot)").all_text_contents() == names
    table = page.locator(".population").bounding_box()
    assert table["y"] + table["height"] <= plot["y"]

    assert_cursor_reads(dashboard.type("alpha", "α = 800"), 0.2)
    page.get_by_role("slider", name="Time").fill("980")
    dashboard.press("Play")
    expect(page.locator(".cursor")).to_have_count(0)

    page.evaluate("epipolicy.edit({calendar: true, start_date: '2021-03-05'})")
    dashboard.settle().press("Play")
    page.get_by_role("slider", name="Time").fill("0")
    expect(page.locator(".population th").first).to_have_text("5 Mar 2021")
    dashboard.view("compare")
    expect(page.locator(".cursor")).to_have_count(0)


def test_a_pin_is_a_share_of_its_own_people_and_no_line_has_a_value_before_it_starts(
    dashboard, page
):
    uk = preset_scenario("covid19-uk").edit(name="UK")
    observed = {"observed": [(0, 200), (30, 400)], "observed_kind": "occupancy"}
    observed["observed_date"] = "2019-11-01"
    dashboard.open(to_link(OPENING.edit(**observed).with_pins([uk]))).press("Play")
    page.get_by_label("Time", exact=True).fill("0")
    expect(page.locator(".population td")).to_have_text(["–"] * 12)
    start, end = page.evaluate("document.getElementById('time-plots').layout.xaxis.range")
    page.get_by_label("Time", exact=True).fill(str(2 * round(500 * (10 - start) / (end - start))))
    expect(page.locator(".population tr.susceptible td")).to_have_text(["100%"] * 6)
    expect(page.locator(".population tr.ill th")).to_have_text("Patients")


def test_where_beds_lag_infections_it_counts_beds(dashboard, page):
    dashboard.open("?lesson=9-lockdown&step=3").press("Play")
    page.get_by_label("Time", exact=True).fill("0")
    expect(page.locator(".population tr.ill")).to_have_text("Patients2,000")
