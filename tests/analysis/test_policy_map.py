"""The policy map, against solves that it never made."""

import numpy as np
import pytest

from components.switch.policy_map import GRADUAL, SWITCH, map_chart
from components.switch.regions import region_name
from epipolicy_core.analysis.curves import Stretch
from epipolicy_core.analysis.policy_map import PolicyMap, joined_switches, map_key
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError, SolverError, solve

PAPER = OPENING.edit(units="paper")


@pytest.fixture(scope="module")
def mapped(finish):
    return finish(lambda state: PolicyMap(PAPER, "i_hc", state))


def painted(chart, alpha, height):
    """The names of the regions that cover a point."""
    names = set()
    for trace in (each for each in chart.figure["data"] if each.get("fill")):
        xs, ys = (np.array(trace[xy], dtype=float).reshape(-1, 6) for xy in "xy")
        for x, y in zip(np.log(xs), np.log(ys), strict=True):
            left, right = (
                np.interp(np.log(height), y[[0, 2]], x[side]) for side in ([0, 3], [1, 2])
            )
            if y[0] <= np.log(height) < y[2] and left <= np.log(alpha) < right:
                names.add(trace["name"])
    return names


def test_the_colour_at_a_point_is_the_policy_that_wins_there(mapped):
    chart = map_chart(PAPER, mapped)
    (boundary,) = (each for each in chart.figure["data"] if each.get("name") == SWITCH)
    xs, ys = (np.array(boundary[xy], dtype=float).reshape(-1, 3)[:, :2] for xy in "xy")
    # Midway between two rows is where the drawn boundary is least sure.
    middles = [*zip(np.sqrt(xs.prod(1)), np.sqrt(ys.prod(1)), strict=True)]
    assert len(middles) >= 8
    for switch, height in middles[::2]:
        for alpha, branch in ((switch / 1.04, "high-peak"), (switch * 1.04, "hold-the-line")):
            document = OPENING.edit(alpha=float(alpha), i_hc=float(height))
            assert solve(document.parameters, "government").branch == branch
            if alpha < 10_000:
                assert painted(chart, alpha, height) == {region_name(branch)}


@pytest.mark.parametrize("size", [(500, 200), (300, 260)])
def test_a_click_near_the_boundary_loads_the_policy_of_the_colour_under_it(mapped, size):
    chart = map_chart(PAPER, mapped)
    targets, pixels = chart.figure["data"][-1], np.array(size) / np.log(100)
    points = np.array([targets["x"], targets["y"]]).T
    (boundary,) = (each for each in chart.figure["data"] if each.get("name") == SWITCH)
    xs, ys = (np.array(boundary[xy], dtype=float).reshape(-1, 3)[:, :2] for xy in "xy")
    middles = np.sqrt([xs.prod(1), ys.prod(1)]).T
    middles = middles[middles[:, 0] < 9000][::3]  # The map ends at 10,000.
    for click in [(2100, 0.01), *(middles * [0.97, 1]), *(middles * [1.03, 1])]:
        nearest = np.linalg.norm(np.log(points / click) * pixels, axis=1).argmin()
        loaded = OPENING.edit(**dict(zip(("alpha", "i_hc"), points[nearest].tolist(), strict=True)))
        name = region_name(solve(loaded.parameters, "government").branch)
        assert painted(chart, *click) == {name} == {targets["text"][nearest]}


def test_in_real_units_a_click_loads_money_and_beds(mapped):
    paper, real = (map_chart(document, mapped) for document in (PAPER, OPENING))
    loaded = OPENING.edit(
        **{name: real.figure["data"][-1][xy][40] for name, xy in real.click.items()}
    )
    expected = [paper.figure["data"][-1][xy][40] for xy in "xy"]
    assert [loaded["alpha"], loaded["i_hc"]] == pytest.approx(expected, rel=1e-9)


def test_rows_are_added_where_the_picture_changes(mapped):
    policies = [[stretch.branch for stretch in row] for _, row in mapped.rows]
    heights = [height for height, _ in mapped.rows]
    assert (heights[0], heights[-1]) == (mapped.heights[0], mapped.heights[-1])
    for row in range(1, len(heights)):
        if policies[row] != policies[row - 1]:
            assert heights[row] / heights[row - 1] < 1.08


def chart_of(bottom, top):
    state = PolicyMap(OPENING, "i_hc").state | {"rows": [[0, bottom], [64, top]]}
    return map_chart(PAPER, PolicyMap(OPENING, "i_hc", state))


def test_jumps_that_are_not_one_boundary_are_not_joined():
    """The UK's rows at 4,500 and 5,000 beds, between which a jump leaves the map."""

    def row(*ends):
        names = ["high-peak", "over-capacity", "over-capacity", "hold-out", "hold-out"]
        stretches = zip((100, *ends), ends, names, (0, 1, 0, len(ends) == 5, 0), strict=False)
        return list(stretches)

    chart = chart_of(row(278, 293, 320, 9005, 10_000), row(283, 287, 315, 10_000))
    lines = {each.get("name"): each for each in chart.figure["data"]}
    assert lines[SWITCH]["x"] == [293, 287, None]
    assert lines[GRADUAL]["x"] == [278, 283, None, 320, 315, None]
    labels = [each["text"].replace("<br>", " ") for each in chart.figure["layout"]["annotations"]]
    assert labels == ["High peak", "Hold out for the vaccine"]
    assert [name for name, line in lines.items() if line["showlegend"]] == [
        "Slow it, over capacity"
    ]
    assert chart.figure["layout"]["showlegend"]


def test_a_boundary_is_followed_where_it_leaves_another():
    lower, upper = (
        [Stretch(100, a, "high-peak", True), Stretch(a, b, "hold-out", True)]
        for a, b in ((357, 442), (355, 645))
    )
    assert joined_switches(lower, upper) == [(357, 355), (442, 645)]


def test_a_boundary_is_unbroken_where_another_region_ends():
    peak, held = [100, 500, "high-peak", True], [500, 10_000, "hold-the-line", False]
    three = [peak, [500, 5000, "hold-the-line", False], [5000, 10_000, "hold-out", False]]
    chart = chart_of(three, [peak, held])
    lines = {each.get("name"): (each["x"], each["y"]) for each in chart.figure["data"]}
    assert lines[SWITCH] == ([500, 500, None], [0.002, 0.2, None])
    assert lines[GRADUAL] == ([5000, 10_000, None], [0.002, 0.2, None])
    assert painted(chart, 9000, 0.003) == {"Hold out for the vaccine"}
    assert painted(chart, 9000, 0.19) == {"Hold the line"}


def test_what_cannot_be_solved_is_grey(finish):
    def failing(*_):
        raise SolverError("No luck.")

    chart = map_chart(PAPER, finish(lambda state: PolicyMap(OPENING, "i_hc", state), failing))
    assert painted(chart, 1000, 0.01) == {"Not solved"}
    assert "could not be solved" in chart.caption


def test_only_a_third_control_restarts_the_map():
    before = map_key(OPENING, "i_hc")
    assert map_key(OPENING.edit(alpha=500, i_hc=0.1), "i_hc") == before
    assert map_key(OPENING.edit(gamma_g=0), "i_hc") != before


def test_a_click_keeps_the_map_and_a_value_beyond_it_widens_it(mapped):
    uk = preset_scenario("covid19-uk").edit(free_beds=300)
    state = PolicyMap(uk, "i_hc").state | {"rows": [[0, [[100, 10_000, "hold-out", False]]]]}
    for beds, alpha in [(2800, 110), (50_000, 9000)]:
        clicked = uk.edit(alpha=alpha, free_beds=beds)
        assert map_key(clicked, "i_hc") == map_key(uk, "i_hc")
        assert PolicyMap(clicked, "i_hc", state).rows == PolicyMap(uk, "i_hc", state).rows != []
    widened = PolicyMap(PAPER.edit(i_hc=0.0005), "i_hc", mapped.state)
    assert widened.rows == []
    assert widened.heights[0] < 0.0005


@pytest.mark.parametrize(
    "damage", [{"up": None}, {"rows": [[65, []]]}, {"rows": [[0, [[0, 1, "x", 0]]]]}]
)
def test_a_state_that_no_map_gave_is_refused(damage):
    with pytest.raises(ParameterError, match="state"):
        PolicyMap(OPENING, "i_hc", PolicyMap(OPENING, "i_hc").state | damage)
