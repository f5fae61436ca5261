"""No view covers or cuts a control, a column's heading or an axis title, at any common width."""

import pytest
from playwright.sync_api import expect

from epipolicy.page.views import discover
from epipolicy_core.state.schema import SETTINGS
from tests.browser.dashboard import Dashboard

WIDTHS = (390, 800, 1024, 1280, 1366)
_UK = "?preset=covid19-uk"
LINKS = [
    *(f"{_UK}&view={view}" for view in discover().views if view != "plan"),
    *(f"{_UK}&view=plan&plan_step={step}" for step in SETTINGS["plan_step"].kind.options),
    f"{_UK}&view=compare&pin1.name=Before&pin1.gamma_g=0",
    f"{_UK}&embed=true",
    "?lesson=7-design&step=3&prediction=1",
    "?lesson=8-lives&step=2&prediction=1&presenting=true",
]

_FAULTS = """() => {
    const CONTROLS = "button, a.button, input, select, summary, [role=slider], thead th";
    const box = (element) => element.getBoundingClientRect();
    const shown = (selector) => [...document.querySelectorAll(selector)].filter((each) =>
        each.checkVisibility() && box(each).width > 2 && !each.closest(".unseen"));
    const name = (element) => `“${element.ariaLabel || element.textContent.slice(0, 40)
        || element.labels?.[0]?.textContent || element.outerHTML.slice(0, 60)}”`;
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    const [controls, titles] = [shown(CONTROLS), shown("[class*=title]:is(text)")];
    const faults = [];

    for (const element of [...controls, ...titles]) {
        const own = box(element);
        for (let outer = element.parentElement; outer; outer = outer.parentElement) {
            const { overflowX, overflowY } = getComputedStyle(outer), room = box(outer);
            if (innerWidth < 800 && outer.matches(".scroll")) break;  // A finger slides a table.
            const wide = own.left < room.left - 1 || own.right > room.right + 1;
            const tall = own.top < room.top - 1 || own.bottom > room.bottom + 1;
            const bounded = overflowX !== "visible" || outer.matches("html, .card");
            if ((wide && bounded) || (tall && overflowY === "hidden"))
                faults.push(`${name(element)} is cut`);
        }
    }
    for (const title of titles) {
        const others = shown(".xtick text, .ytick text, .annotation text, figcaption");
        for (const other of [...controls, ...titles, ...others])
            if (other !== title && overlap(box(title), box(other)))
                faults.push(`${name(title)} meets ${name(other)}`);
    }
    for (const control of controls) {
        control.scrollIntoView({ block: "center", inline: "center" });
        const { left, top, width, height } = box(control);
        for (const [x, y] of [[0.15, 0.5], [0.85, 0.5], [0.5, 0.2], [0.5, 0.8]]) {
            const found = document.elementFromPoint(left + x * width, top + y * height);
            if (found && !control.contains(found) && !found.contains(control))
                faults.push(`${name(control)} is under ${name(found)}`);
        }
    }
    scrollTo(0, 0);
    return [...new Set(faults)];
}"""


def faults(dashboard):
    found = {}
    for width in WIDTHS:
        dashboard.page.set_viewport_size({"width": width, "height": 768})
        dashboard.page.evaluate(
            "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
        )
        for fault in dashboard.settle().page.evaluate(_FAULTS):
            found.setdefault(fault, []).append(width)
    return found


@pytest.fixture(scope="module")
def reader(browser, app_url):
    dashboard = Dashboard(browser, app_url).open()
    yield dashboard
    dashboard.page.context.close()
    assert dashboard.faults == []


@pytest.mark.parametrize("link", LINKS)
def test_nothing_is_covered_or_cut(reader, link):
    reader.follow(link).settle(jobs=True)
    assert faults(reader) == {}
    if "lesson" in link or "overview" in link:
        assert faults(reader.press("Play").press("Pause")) == {}
        reader.press("Stop playing")


@pytest.mark.parametrize("width", [800, 1024, 1366])
@pytest.mark.parametrize(("view", "heading"), [("overview", "#answer"), ("switch", ".finding")])
def test_a_tabs_answer_and_the_way_to_plan_are_on_the_first_screen(reader, view, heading, width):
    reader.page.set_viewport_size({"width": width, "height": 768})
    page = reader.follow(f"?v=1&view={view}").page
    for part in (heading, ".ideal-world"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_the_page_serves_its_own_font(reader):
    loaded = "[...document.fonts].filter((font) => font.status === 'loaded').map((f) => f.family)"
    assert "Inter" in reader.page.evaluate(loaded)


@pytest.mark.parametrize(("view", "results"), [("overview", "#plots"), ("compare", "#view")])
def test_the_skip_link_leads_past_the_controls(reader, view, results):
    reader.follow(f"?v=1&view={view}").page.get_by_text("Skip to the results").press("Enter")
    expect(reader.page.locator(results)).to_be_focused()
