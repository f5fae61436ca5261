"""The words, charts, buttons and exports of both views give one main switch."""

import json
import math
import random
import re

import pytest

from components.overview.peak_curve import peak_chart
from components.prose.answer import answer
from components.shared.control_axis import control_axis
from components.switch.curve import LESSER, MAIN, switch_chart
from components.switch.findings import finding
from components.switch.trade_off import trade_off_chart
from epipolicy.page.features import Scene
from epipolicy.page.views import overview
from epipolicy_core.analysis.branch_names import with_policy_kinds
from epipolicy_core.analysis.curves import Curve, Optimum, Sweep, Track
from epipolicy_core.analysis.deciding import deciding_axis
from epipolicy_core.analysis.sweeps import values_covering
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.schema import SETTINGS
from tests.presets import PRESETS

KINDS = ("high-peak", "over-capacity", "hold-the-line", "hold-out")


def toll(document, optimum):
    return document.stakes.deaths_among(optimum.cases_treated, optimum.cases_in_overload)


def label(chart):
    notes = chart.figure["layout"]["annotations"]
    (text,) = (each["text"] for each in notes if each["text"].startswith("Switch: "))
    return text.removeprefix("Switch: ").replace("&#36;", "$")


def check(document, curve, results):
    """Find the main switch from the curve's points alone, and look for it everywhere."""
    axis, values = document["sweep_axis"], sorted(curve.points)

    def sides(jump):
        return max(x for x in values if x < jump), min(x for x in values if x > jump)

    def tolls(jump):
        return [toll(document, curve.points[x][0]) for x in sides(jump)]

    main = max(curve.jumps, key=lambda jump: abs(tolls(jump)[0] - tolls(jump)[1]))
    along = control_axis(document, axis)
    text = along.text(main)

    headline, detail = (each.children for each in finding(document, curve, True).children)
    assert text in headline
    if document.units.real:
        told = re.search(r"deaths (?:go from (.+?) to|stay near) (.+?), and", detail[0])
        expected = [document.stakes.deaths_text(each) for each in tolls(main)]
        assert [told[1] or told[2], told[2]] == expected

    chart = switch_chart(document, curve, values, values[-1])
    assert label(chart) == text
    exported = {row[0]: row[2] for row in chart.rows if row[2] in (MAIN, LESSER)}
    assert exported == {x * along.scale: MAIN if x == main else LESSER for x in curve.jumps}
    if axis == "life_years":
        assert label(trade_off_chart(document, curve, values[-1])) == text
    if axis == deciding_axis(document):
        assert label(peak_chart(document, {"government": curve}, values)) == text
        assert along.named(main) in answer(document, results(document), [main])[-1]

    buttons = [each for each in detail if not isinstance(each, str)]
    loads = [json.loads(getattr(each, "data-send"))["edit"][axis] for each in buttons]
    assert set(loads) <= set(sides(main))
    return main, loads


def invented(draw, values):
    """A curve with up to five jumps between random policies, and whether each is a tie."""

    def policy():
        cases = draw.uniform(0.01, 0.9)
        figures = (draw.uniform(1e-4, 0.2), cases, draw.uniform(9, 99), draw.uniform(9, 99))
        return Optimum(draw.choice(KINDS), *figures, cases * draw.random(), draw.random(), cases)

    curve, ties, best = Curve(), {}, policy()
    places = draw.sample(values[1:-1], draw.randint(1, 5))
    for value in values:
        curve.points[value] = [best]
        if value in places:
            after, tied, jump = policy(), draw.random() < 0.7, value * 1.0001
            curve.points |= {
                value: [best] + [after] * tied,
                value * 1.0002: [after] + [best] * tied,
            }
            curve.jumps.append(jump)
            best, ties[jump] = after, tied
    return curve, ties


@pytest.fixture(scope="module")
def any_policy():
    results = Scene(OPENING).results
    return lambda _: results


@pytest.mark.parametrize("seed", range(300))
def test_every_part_gives_the_jump_that_moves_deaths_most(seed, any_policy):
    draw = random.Random(seed)
    document = preset_scenario(draw.choice(list(PRESETS)))
    axis = draw.choice([*SETTINGS["sweep_axis"].kind.options, *[deciding_axis(document)] * 3])
    document = document.edit(sweep_axis=axis, units=draw.choice(["real", "real", "paper"]))
    curve, ties = invented(draw, values_covering(document, axis)[::4])
    main, loads = check(document, curve, any_policy)
    assert bool(loads) == ties[main]


def swept(document, values):
    track = Track(document.varying(document["sweep_axis"]), "government")
    sweep = Sweep(values, {"government": track})
    sweep.extend(with_policy_kinds(document, Scene(document).in_background), math.inf)
    return sweep.curves["government"]


def test_germanys_main_switch_is_the_lower_one_and_see_both_loads_its_two_policies():
    document = preset_scenario("covid19-germany").edit(fatality=0.009, bed_share=0.0132)
    curve = swept(document, [26.1, 28.7, 31.6, 51.1, 56.2])
    main, (value,) = check(document, curve, lambda each: Scene(each).results)
    assert len(curve.jumps) > 1
    assert main * document["output_per_head"] == pytest.approx(1.21e6, rel=5e-3)
    best = Scene(document.edit(life_years=value)).results["government"]
    both = [document.stakes.deaths(each) for each in (best, best.alternatives[0])]
    assert both == pytest.approx([135_000, 213_000], rel=0.02)


def test_overview_passes_the_main_switch_from_its_curve_to_its_answer():
    values = values_covering(OPENING, "alpha")
    curve, _ = invented(random.Random(3), values)
    sweep = Sweep(values, dict.fromkeys(("government", "nash", "utilitarian")))
    sweep.curves = dict.fromkeys(sweep.curves, curve)
    finished = sweep.state | {"taken": len(sweep._tasks)}
    local = overview.extend_peaks(Scene(OPENING), finished).local
    main, _ = check(OPENING, curve, lambda each: Scene(each).results)
    assert len(curve.jumps) > 1
    assert overview.known_switches(Scene(OPENING, local)) == [main]


def test_a_jump_keeps_two_sides_where_the_search_finds_a_policy_only_from_nearby(finish, solved):
    """Once the cheaper policy has been found, it is found a little further down too."""
    seen = []

    def fickle(parameters, scenario):
        edge = 1990 if any(2000 < alpha < 2001 for alpha in seen) else 2000
        seen.append(parameters.alpha1)
        return solved(OPENING.edit(alpha=3000 if seen[-1] > edge else 1000).parameters, scenario)

    tracks = {"curve": Track(OPENING.varying("alpha"), "government")}
    curve = finish(lambda state: Sweep([1900, 2100], tracks, state), fickle).curves["curve"]
    assert "deaths go from" in finding(OPENING, curve, True).children[1].children[0]
