"""Move a slider, and the right curves follow at once."""

import numpy as np
import pytest
from playwright.sync_api import expect

from epipolicy_core.state.document import OPENING
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import slider_stops
from solver import solve
from solver.result import SCENARIOS
from tests.browser.dashboard import PATIENCE_MS
from tests.service.client import plotted_peaks

RANGES = """() => ["xaxis", "yaxis", "yaxis2", "yaxis3"].map(
    (axis) => document.getElementById("time-plots")._fullLayout[axis].range)"""

KEEP_SKETCH = """() => {
    const plot = document.getElementById("time-plots");
    new MutationObserver(() => (window.sketch = plot.querySelector(".sketch") ?? window.sketch))
        .observe(plot, { childList: true, subtree: true });
}"""
# For each of Plotly's solid lines, how much of what is in sight had ink under it on the canvas.
SHARES_ON_SKETCH = """() => [...document.querySelectorAll("#time-plots .js-line")]
    .filter((line) => !line.style.strokeDasharray)
    .map((line) => {
        const clip = line.closest("[clip-path]").getAttribute("clip-path").match(/#[^)']+/)[0];
        const { width, height } = document.querySelector(`${clip} rect`).getBBox();
        const inked = Array.from({ length: 400 }, (_, at) => at / 400)
            .map((share) => line.getPointAtLength(share * line.getTotalLength()))
            .filter(({ x, y }) => x > 1 && x < width - 1 && y > 1 && y < height - 1)
            .map(({ x, y }) => new DOMPoint(x, y).matrixTransform(line.getCTM()))
            .map(({ x, y }) => sketch.getContext("2d").getImageData(x, y, 1, 1).data[3] > 100);
        return inked.filter(Boolean).length / inked.length;
    })"""
COUNT_SKETCHES = """() => {
    const pens = CanvasRenderingContext2D.prototype, clear = pens.clearRect;
    window.sketched = new Set();
    pens.clearRect = function (...box) {
        if (!this.canvas.closest("#peak-curve")) sketched.add(epipolicy.state.parts.plots.digest);
        clear.apply(this, box);
    };
}"""
KEEP_WORDS = """window.words = [];
const pens = CanvasRenderingContext2D.prototype, write = pens.fillText;
pens.fillText = function (text, x, y) {
    words.push({ text, x: x + this.measureText(text).width / 2, y });
    write.call(this, text, x, y);
};"""
# For each of Plotly's tick labels, how many pixels away the canvas had the same text.
TICKS_OFF_SKETCH = """() => {
    const plot = document.getElementById("time-plots"), corner = plot.getBoundingClientRect();
    return [...plot.querySelectorAll("[class$=tick] text")].map((tick) => {
        const { left, top, width, height } = tick.getBoundingClientRect();
        const [x, y] = [left + width / 2 - corner.left, top + height / 2 - corner.top];
        const same = words.filter(({ text }) => text === tick.textContent);
        return Math.min(...same.map((word) => Math.hypot(word.x - x, word.y - y)));
    });
}"""


def assert_plots_show(dashboard, document):
    traces = {(trace["name"], trace["meta"]["series"]): trace for trace in dashboard.traces()}
    scales = {"i": 2e5, "s": 1e7, "k": 100 / 4, "eps": 100 / 8}
    for scenario in SCENARIOS:
        result = solve(document.parameters, scenario)
        for series, scale in scales.items():
            trace = traces[scenario.title(), series]
            exact = np.interp(trace["x"] / 5, result.t, getattr(result, series)) * scale
            assert np.nanmax(np.abs(trace["y"] - exact)) <= 0.01 * np.ptp(exact) + 1e-4
        peak = np.nanmax(traces[scenario.title(), "i"]["y"])
        assert peak == pytest.approx(result.summary.peak * 2e5, rel=3e-3)


def test_each_slider_redraws_the_solvers_answer(dashboard):
    dashboard.open()
    assert_plots_show(dashboard, OPENING)
    expected = {"alpha": 100 * 100**0.3, "i_hc": 0.02, "gamma_g": 0.8, "beta_g": 2}
    for slider, fraction in zip(MAIN_SLIDERS, (0.3, 0.5, 0.8, 0.75), strict=True):
        document = dashboard.drag(slider, fraction).document
        assert document[slider] == pytest.approx(expected[slider], rel=0.1)
        assert_plots_show(dashboard, document)


def test_the_first_screen_holds_the_sliders_the_plots_and_the_answer(dashboard, page):
    dashboard.open(jobs=True)
    for part in (*MAIN_SLIDERS, "time-plots", "answer", "peak-curve"):
        expect(page.locator(f"#{part}")).to_be_in_viewport(ratio=1)
    expect(dashboard.box("life_value")).to_be_in_viewport()
    expect(page.locator("#answer")).to_contain_text("$44,200")
    assert page.evaluate("document.getElementById('time-plots')._context.showSendToCloud") is False
    assert dashboard.accessibility_faults() == []
    page.locator("#time-plots").hover(position={"x": 90, "y": 80})
    expect(page.locator(".readout tbody tr")).to_have_count(5)
    expect(page.locator(".readout thead")).to_contain_text("Incentive")


def test_plots_follow_a_drag_on_still_axes_and_the_last_value_wins(dashboard, page):
    dashboard.open()
    ranges, entries = page.evaluate(RANGES), page.evaluate("history.length")
    page.evaluate(KEEP_SKETCH)
    dashboard.grab("alpha")
    dashboard.move("alpha", 0.3)
    dashboard.until("() => epipolicy.state.values.alpha < 500")
    dashboard.until("() => !document.querySelector('[aria-busy=true]')")
    assert np.nanmax(dashboard.line("Government", "i")[1]) > 1e6
    assert page.evaluate(RANGES) == ranges
    # The pause has handed the picture back to Plotly, whose lines lie on the sketch's.
    expect(page.locator(".sketch")).to_have_count(0)
    assert page.evaluate(SHARES_ON_SKETCH) == [pytest.approx(1, abs=0.02)] * 4
    dashboard.move("alpha", 1.0, steps=12)
    dashboard.move("alpha", -0.1, steps=12)
    page.mouse.up()
    assert dashboard.settle().document["alpha"] == 100
    assert_plots_show(dashboard, OPENING.edit(alpha=100))
    assert page.evaluate(RANGES)[0][1] < ranges[0][1] / 5
    assert page.evaluate("history.length") == entries + 1


def rest_on(dashboard, slider):
    """Wait until every stop's picture has come."""
    asked = []
    dashboard.page.on(
        "requestfinished",
        lambda request: (
            request.url.endswith("/ahead") and asked.extend(request.post_data_json["stops"])
        ),
    )
    dashboard.page.locator(f"#{slider} [role=slider]").hover()
    while set(asked) != set(slider_stops(slider)):
        dashboard.page.wait_for_event("requestfinished")
    dashboard.until("() => !epipolicy.state.fetchingAhead")


def test_after_a_rest_a_drag_paints_true_solutions_with_no_answer_from_the_server(dashboard, page):
    start = dashboard.open().document
    rest_on(dashboard, "gamma_g")
    held = []
    page.route("**/api/draw", lambda route: held.append(route))  # noqa: PLW0108
    page.evaluate(COUNT_SKETCHES)
    dashboard.grab("gamma_g")
    for count, fraction in enumerate((0.9, 0.1, 0.53), 1):
        dashboard.move("gamma_g", fraction)
        dashboard.until("(count) => sketched.size === count", count)
        at = int(page.locator("#gamma_g [role=slider]").get_attribute("aria-valuenow"))
        stop = slider_stops("gamma_g")[at]
        peak = solve(start.edit(gamma_g=stop).parameters, "government").summary.peak
        shown = plotted_peaks(page.evaluate("epipolicy.state"))["Government"]
        assert shown == pytest.approx(peak * 2e5, rel=3e-3)
        expect(dashboard.box("gamma_g")).to_have_value(f"{stop:g}")
    assert (len(held), dashboard.document) == (1, start)
    page.unroute("**/api/draw")
    page.mouse.up()
    assert_plots_show(dashboard.settle(), start.edit(gamma_g=stop))
    assert dashboard.document == start.edit(gamma_g=stop)


def test_the_focus_fetches_pictures_ahead_but_not_on_a_touch_screen(visitor):
    phone, desk, asked = visitor(has_touch=True, is_mobile=True).open(), visitor().open(), []
    phone.page.on("request", lambda request: asked.append(request.url.rsplit("/")[-1]))
    phone.page.locator("#gamma_g [role=slider]").focus()
    phone.page.locator("#gamma_g [role=slider]").tap()
    with desk.page.expect_response("**/api/ahead"):
        desk.page.locator("#gamma_g [role=slider]").focus()
    phone.settle()
    assert "ahead" not in asked


def test_a_slider_that_is_removed_while_it_has_the_focus_fetches_no_more_pictures(dashboard, page):
    dashboard.open("?lesson=6-switch&step=2")
    page.get_by_role("button", name="The peak halves").click()
    with page.expect_request("**/api/ahead"):
        page.locator("#try [role=slider]").focus()
    page.evaluate("epipolicy.edit({ view: 'overview' })")
    expect(page.locator("#try")).to_have_count(0)
    dashboard.settle()
    asked = []
    page.on("request", lambda request: asked.append(request.url.rsplit("/")[-1]))
    page.evaluate("epipolicy.edit({ gamma_g: 0.3 })")
    dashboard.settle()
    page.wait_for_timeout(600)  # Several times the rest after which pictures are asked for.
    assert "draw" in asked
    assert "ahead" not in asked


@pytest.mark.parametrize(
    "link", ["", "?preset=covid19-uk&calendar=true", "?units=paper&log_i=false"]
)
def test_the_plots_are_shown_before_plotly_arrives_as_it_will_draw_them(dashboard, page, link):
    held = []
    page.route("**/plotly.js", lambda route: held.append(route))  # noqa: PLW0108
    page.add_init_script(KEEP_WORDS)
    page.goto(f"{dashboard.url}/{link}", wait_until="commit")
    expect(page.locator("#time-plots .sketch")).to_be_visible(timeout=PATIENCE_MS)
    expect(page.locator("#headline")).to_be_visible()
    page.evaluate("window.sketch = document.querySelector('.sketch')")
    for route in held:
        route.continue_()
    dashboard.settle()
    expect(page.locator(".sketch")).to_have_count(0)
    shares = page.evaluate(SHARES_ON_SKETCH)
    assert shares == [pytest.approx(1, abs=0.02)] * 4
    misses = page.evaluate(TICKS_OFF_SKETCH)
    assert len(misses) > 15
    assert max(misses) < 3


def test_a_zoom_outlasts_a_drag_but_not_a_preset(dashboard, page):
    dashboard.open()
    box = page.locator("#time-plots").bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 90)
    page.mouse.down()
    page.mouse.move(box["x"] + 250, box["y"] + 92, steps=4)
    page.mouse.up()
    reset = page.get_by_role("button", name="Reset zoom")
    expect(reset).to_be_visible()
    zoomed = page.evaluate(RANGES)[0]
    dashboard.drag("gamma_g", 0.1)
    assert page.evaluate(RANGES)[0] == zoomed
    page.select_option("#disease", "covid19")
    expect(reset).to_have_count(0)
    dashboard.settle()
    assert page.evaluate(RANGES)[0][0] == 0


def test_the_curve_waits_for_release_and_is_cancelled_by_a_move(visitor):
    dashboard, held, cancelled = visitor(eager=True), [], []
    page = dashboard.page
    page.route("**/api/job", lambda route: held.append(route.request))
    page.on("requestfailed", lambda request: cancelled.append(request.url))
    with page.expect_request("**/api/job"):
        dashboard.open()
    expect(page.locator("[data-job=peaks] progress")).to_be_visible()
    dashboard.grab("gamma_g")
    dashboard.move("gamma_g", -0.1)
    dashboard.until("() => epipolicy.state.values.gamma_g === 0")
    assert (len(held), cancelled.count(f"{dashboard.url}/api/job")) == (1, 1)
    page.unroute("**/api/job")
    page.mouse.up()
    dashboard.settle(jobs=True)
    curves = {trace["name"]: trace for trace in dashboard.traces("peak-curve")}
    (jump,) = curves["Government"]["x"][np.isnan(curves["Government"]["y"])]
    assert jump / OPENING.stakes.unit_cost == pytest.approx(1172.8, rel=1e-3)
    assert curves["This scenario"]["x"] == pytest.approx(OPENING["alpha_money"])


def test_the_curves_solves_serve_the_slider(dashboard, page, app_server):
    dashboard.open("?alpha=1000", jobs=True)
    page.locator("#alpha [role=slider]").press("End")
    assert dashboard.settle().document["alpha"] == 10_000
    solves = [solve for solve in app_server.solves() if solve["priority"] == "foreground"]
    assert [solve["cached"] for solve in solves[-8:]] == ["yes"] * 8


def test_a_point_of_a_curve_is_loaded_from_the_keyboard(dashboard, page):
    before = dashboard.open(jobs=True).document
    picker = page.locator("#peak-curve ~ .picker")
    picker.press("Shift+ArrowLeft")
    expect(picker).to_contain_text("Government")
    assert dashboard.settle().document == before
    picker.press("Enter")
    assert 1000 < dashboard.settle().document["alpha"] < 0.8 * before["alpha"]
