"""Figures, words and presets, against the solver's own results."""

import base64
import math

import numpy as np
import pytest

from components.overview.peak_curve import peak_chart
from components.prose import answer as words
from components.shared.overlays import Path
from components.shared.plot_panel import plot_panel
from components.shared.style import STYLES, Style
from components.shared.time_plots import time_figure
from components.sidebar.readings import readings
from epipolicy.page.features import Scene, in_background
from epipolicy_core.analysis.curves import Curve, Optimum
from epipolicy_core.analysis.sweeps import sweep_along, sweep_inputs
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import outer_stops, slider_stops
from epipolicy_core.state.wire import to_json
from solver import solve
from tests.presets import PRESETS

JAPAN = preset_scenario("covid19-japan")
SPANS = {
    "opening": OPENING,
    "short": OPENING.edit(alpha=100),
    "long": OPENING.edit(alpha=10_000, i_hc=0.003),
    "vaccine": JAPAN.edit(vaccine_days=365, rollout_time=0, vaccine_share=1),
}


def unpacked(values):
    return np.frombuffer(base64.b64decode(values["bdata"]), "<f4")


def said(document, switches=None):
    return " ".join(words.answer(document, Scene(document).results, switches))


@pytest.mark.parametrize("name", SPANS)
def test_the_lines_are_the_solutions_and_fit_their_axes(name):
    document = SPANS[name].edit(units="paper", admission_days=None, priority_risk=1)
    results = Scene(document).results
    figure = time_figure(document, results)
    unsteered = {"no intervention": results["government"].no_intervention}
    assert len(figure["data"]) == (20 if name in ("opening", "long") else 16)
    for trace in figure["data"]:
        result, series = (results | unsteered)[trace["name"].lower()], trace["meta"]["series"]
        t, y = unpacked(trace["x"]), unpacked(trace["y"])
        shown = result.t < min(t[-1], result.t[-1])
        exact, drawn = getattr(result, series)[shown], np.interp(result.t[shown], t, y)
        known = np.isfinite(drawn)
        assert known.mean() > 0.9
        assert np.abs(drawn - exact)[known].max() <= 0.005 * np.ptp(exact) + 1e-6
        axis = figure["layout"][trace["yaxis"].replace("y", "yaxis")]
        top = 10 ** axis["range"][1] if axis["type"] == "log" else axis["range"][1]
        assert np.nanmax(y) < top
    longest = max(result.summary.end_time for result in results.values())
    assert longest <= figure["layout"]["xaxis"]["range"][1] < 2 * longest


def test_the_early_span_gives_a_short_epidemic_room_beside_a_long_one():
    document = SPANS["long"].edit(units="paper", span="early")
    results = Scene(document).results
    assert results["government"].summary.duration > 300
    end = time_figure(document, results)["layout"]["xaxis"]["range"][1]
    assert results["baseline"].summary.duration > end / 3


def test_landmarks_are_where_they_belong():
    document = SPANS["vaccine"]
    look = time_figure(document, Scene(document).results)["layout"]
    levels = {shape.get("name"): shape["y0"] for shape in look["shapes"]}
    assert levels["Capacity: 1,260 beds"] == pytest.approx(1260)
    assert levels["Herd immunity"] == pytest.approx(126e6 / 2.4)
    assert levels["Normal"] == pytest.approx(100)
    (vaccine,) = (note for note in look["annotations"] if note["text"] == "Vaccine: day 365")
    assert vaccine["x"] == pytest.approx(365)
    assert "Day 0 is when" in look["xaxis"]["title"]["text"]


def test_no_intervention_is_drawn_and_explained_only_where_it_is_not_nash():
    def drawn(document):
        return to_json(plot_panel(document, Scene(document).results, {}, [], []))

    assert drawn(OPENING).count("No intervention") == 5
    assert "not Nash" in drawn(OPENING)
    for change in ({"people_ignore_overload": False}, {"alpha": 100}, {"show_government": False}):
        assert "No intervention" not in drawn(OPENING.edit(**change))


def test_a_small_population_keeps_its_fractions_of_a_bed():
    school = OPENING.edit(population=763)
    look = time_figure(school, Scene(school).results)["layout"]
    assert "Capacity: under 1 bed" in [note["text"] for note in look["annotations"]]
    assert "s" not in look["yaxis"]["tickformat"]  # Which would write 0.1 as 100m.


def test_beds_are_shown_as_they_were_typed():
    assert "1,876 free beds" in readings(JAPAN.edit(free_beds=1876, units="paper"))["i_hc"]


@pytest.mark.parametrize("name", MAIN_SLIDERS)
def test_a_slider_can_grow_to_hold_every_preset(name):
    below, above = outer_stops(name)
    whole = [*below[::-1], *slider_stops(name), *above]
    assert whole == sorted(set(whole))
    for preset in map(preset_scenario, PRESETS):
        assert min(abs(stop - preset[name]) for stop in whole) <= 0.025 * preset[name]
    for end in (whole[0], whole[-1]):
        assert OPENING.edit(**{name: end})[name] == end


def test_overlays_are_drawn_and_their_names_stay_text():
    results = Scene(OPENING).results
    overlays = [Path(Style("<b>x</b>", "#000000"), results["nash"].with_aftermath())]
    *_, nash, _, _, own = (
        trace
        for trace in time_figure(OPENING, results, overlays)["data"]
        if trace["meta"]["series"] == "k"
    )
    assert own["name"] == "&lt;b&gt;x&lt;/b&gt;"
    assert (nash["name"], nash["y"]) == ("Nash", own["y"])


ENDS = [OPENING.edit(**{name: slider_stops(name)[end]}) for name in MAIN_SLIDERS for end in (0, -1)]
ZEROS = [OPENING.edit(alpha=0), OPENING.edit(alpha0=0)]


@pytest.mark.parametrize("document", [*map(preset_scenario, PRESETS), *ENDS, *ZEROS])
def test_every_preset_end_and_zero_solves_and_is_put_into_words(document):
    assert Scene(document).failures == {}
    assert "nan" not in said(document)


def test_an_unfinished_curve_is_not_joined_across_the_jump():
    outline = Curve({a: [Optimum("", peak, 1, 1, 1)] for a, peak in [(1580, 0.18), (3980, 0.007)]})
    empty, trace = peak_chart(OPENING, {"government": outline, "nash": Curve()}).figure["data"]
    assert (empty["y"], trace["y"][1]) == ([], None)


@pytest.fixture(scope="module")
def peaks():
    scenarios = ("government", "nash", "utilitarian")
    found = sweep_along(OPENING, "alpha", scenarios, None, in_background)
    while found.done < 1:
        found = sweep_along(OPENING, "alpha", scenarios, found.state, in_background)
    return found


def test_the_peak_curve_finds_the_switches_and_breaks_there(peaks):
    assert {name: curve.jumps for name, curve in peaks.curves.items()} == {
        "government": [pytest.approx(2244.5, rel=1e-3)],
        "utilitarian": [pytest.approx(1172.8, rel=1e-3)],
        "nash": [],
    }
    chart = peak_chart(OPENING.edit(units="paper"), peaks.curves)
    (trace,) = (each for each in chart.figure["data"] if each["line"] == STYLES["government"].line)
    gap = trace["y"].index(None)
    assert trace["y"][gap - 1 : gap + 2 : 2] == pytest.approx([0.1184, 0.00833], rel=0.01)


def test_the_peak_curve_is_solved_at_the_sliders_own_stops(peaks):
    assert len(peaks.values) > 60
    assert set(peaks.values) <= set(slider_stops("alpha"))
    for alpha, peak in [*zip(*peaks.curves["nash"].best("peak"), strict=True)][::15]:
        fresh = solve(OPENING.edit(alpha=alpha).parameters, "nash")
        assert math.isclose(peak, fresh.summary.peak, rel_tol=1e-3)


def test_the_curve_outlasts_alpha_but_no_other_parameter():
    assert sweep_inputs(OPENING.edit(alpha=50), "alpha") == sweep_inputs(OPENING, "alpha")
    assert sweep_inputs(OPENING.edit(gamma_g=0), "alpha") != sweep_inputs(OPENING, "alpha")
