"""Every step of every lesson, as a learner and as a lecturer meet it."""

import csv
import re
from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

from components.shared.style import STYLES
from epipolicy import service
from epipolicy.page.views.learn import INFECTIONS
from epipolicy_core.lessons.library import BUILT_IN, library
from epipolicy_core.lessons.links import from_any_link
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.state.phase_editing import cell_text
from solver.phases import Phase
from tests.browser.dashboard import Dashboard
from tests.servers import App

LESSONS = library().lessons
STEPS = [step for lesson in LESSONS.values() for step in lesson.steps]
# Pairs of labels on the plots that cross by more than the room around their letters.
OVERPRINTED = """[...document.querySelectorAll("#time-plots svg text")].flatMap((a, at, all) =>
    all.slice(at + 1).filter((b) => {
        const [p, q] = [a, b].map((label) => label.getBoundingClientRect());
        return Math.min(p.right, q.right) - Math.max(p.left, q.left) > 1
            && Math.min(p.bottom, q.bottom) - Math.max(p.top, q.top) > 3;
    }).map((b) => [a.textContent, b.textContent]))"""


def make_the_move(dashboard, step):
    page = dashboard.page
    if step.control == "phases":
        for number, row in enumerate(step.target, 1):
            if number > len(dashboard.document["phases"]):
                dashboard.press("Add a phase")
            for column in Phase._fields:
                box = page.get_by_label(f"Phase {number} {column}", exact=True)
                box.fill(cell_text(step.start, Phase(*row), column))
                box.press("Enter")
                dashboard.settle()
    elif step.control == "reviews":
        for old, new in pairwise(map(int, step.target)):
            dashboard.press(["Stay", "Up one", "Up two", "Down one"][new - old])
    elif isinstance(step.target, bool):
        page.locator("#try").get_by_role("switch").click()
    else:
        page.locator("#try [role=slider]").hover()
        page.mouse.down()
        track = page.locator("#try .dash-slider-track").bounding_box()
        rightwards = step.target > step.start[step.control]
        page.mouse.move(track["x"] + (track["width"] + 9 if rightwards else -9), track["y"])
        page.mouse.up()
    dashboard.until("() => document.querySelector('.verdict')")
    dashboard.settle()


def assert_shown_in_full(dashboard, facts):
    """The plots hold the solver's paths for this scenario, and nothing is off the screen."""
    document = facts.document
    peaks = {t["name"]: np.nanmax(t["y"]) for t in dashboard.traces() if t["meta"]["series"] == "i"}
    assert peaks
    for scenario, style in STYLES.items():
        assert (style.name in peaks) == document[f"show_{scenario}"]
        if style.name in peaks:
            peak = 100 * facts.value(f"{scenario}.peak")  # The words quote shares, so the plots do.
            if document.hospital:
                peak = facts.value(f"{scenario}.peak_beds")
            assert peaks[style.name] == pytest.approx(peak, rel=0.01)
    assert dashboard.page.evaluate("document.documentElement.scrollHeight - innerHeight") <= 0
    assert dashboard.overflow() <= 0
    assert dashboard.page.evaluate(OVERPRINTED) == []


@pytest.fixture(scope="module")
def follow(browser, app_url):
    """Follows links as the address bar does, but in one page: loading it is the slowest part."""
    dashboard = Dashboard(browser, app_url).open(STEPS[4].link)
    assert dashboard.document == STEPS[4].start

    def go(link, width):
        dashboard.page.set_viewport_size({"width": width, "height": 720 if width == 1280 else 768})
        return dashboard.follow(link), dashboard.page

    yield go
    dashboard.page.context.close()
    assert dashboard.faults == []


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.place)
def test_each_step_opens_from_its_link_and_its_claims_are_true(follow, step):
    projector, page = follow(f"{step.link}&presenting=true", (1024, 1280)[step.start["step"] % 2])
    before = QuotedNumbers(projector.document, service)
    assert before.document == step.start.edit(presenting=True)
    assert page.locator(".lesson [aria-current]").get_attribute("href") == step.link
    assert page.inner_text("#why") == ""
    assert not page.locator(".lesson .note").count()
    assert_shown_in_full(projector, before)

    page.locator(".option").nth(step.answer - 1).click()
    make_the_move(projector.settle(), step)
    after = QuotedNumbers(projector.document, service)
    assert step.value(after.document) == step.target
    assert_shown_in_full(projector, after)
    seen = {"before": before, "after": after, "now": after}
    assert step.claims
    assert step.false_claims(seen) == []
    assert "You were right" in page.inner_text(".verdict")
    assert page.inner_text(".explanation") == step.explanation.text(seen)
    assert page.locator(".explanation b").count()
    assert not page.locator(".lesson .note").count()


def test_the_main_slider_drives_a_lesson_and_straying_is_pointed_out(follow):
    dashboard, page = follow("?lesson=6-switch&step=2", 1366)
    page.get_by_role("button", name="The peak halves").click()
    expect(page.locator("#try")).to_be_focused()
    dashboard.settle().drag("alpha", 0.9)
    expect(page.locator(".verdict")).to_have_text("Answer: The peak falls by over 90%")
    expect(page.locator(".explanation")).to_contain_text(re.compile("α = 224[45] the policy"))
    expect(page.locator(".strayed")).to_be_visible()
    assert dashboard.press("Show it").document["alpha"] == 2500
    expect(page.locator(".strayed")).to_have_count(0)

    assert from_any_link(page.url) == dashboard.document
    expect(page.locator(".said")).to_contain_text("The peak halves")
    dashboard.press("All lessons")
    assert all(dashboard.document[f"show_{scenario}"] for scenario in STYLES)


@pytest.mark.parametrize("name", ["1-overshoot", "8-lives"])  # The second's steps share a scenario.
def test_undo_after_next_step_goes_back_to_the_step_that_was_left(follow, name):
    dashboard, page = follow(f"?lesson={name}&step=1&prediction=1", 1366)
    left = dashboard.press("Show me").document
    assert dashboard.press("Next step").press("Undo").document == left
    dashboard.press("Next step")
    expect(page.locator(".options")).to_be_visible()


def test_a_lecturer_presents_with_large_type_thick_lines_and_the_arrow_keys(follow):
    first, second = LESSONS["1-overshoot"].steps[-1], LESSONS["2-nash"].steps[0]
    dashboard, page = follow(first.link, 1024)

    def press(key):
        page.keyboard.press(key)
        return dashboard.settle().document

    def sizes():
        return page.evaluate("""[
            document.getElementById("time-plots").data[0].line.width,
            parseFloat(getComputedStyle(document.querySelector(".question")).fontSize),
        ]""")

    line, letters = sizes()
    assert press("ArrowRight") == first.start
    dashboard.press("Present")
    assert np.all(np.array(sizes()) > [1.5 * line, 1.25 * letters])
    assert press("ArrowRight")[first.control] == first.target
    assert press("PageDown") == second.start.edit(presenting=True)

    page.locator(".option").first.click()
    time_axis = "document.getElementById('time-plots').layout.xaxis.range"
    ready = dashboard.settle().page.evaluate(time_axis)
    make_the_move(dashboard, second)  # The slider must not keep the keys.
    assert page.evaluate(time_axis) == pytest.approx(ready)  # There was room for the move.
    assert press("ArrowLeft") == second.start.edit(presenting=True)
    assert press("ArrowLeft") == first.finished(second.start.edit(presenting=True))
    assert not press("Escape")["presenting"]


def test_the_clicker_and_the_buttons_outlast_typing_and_a_student_hands_the_work_in(follow):
    first, second, _ = LESSONS["7-design"].steps
    dashboard, page = follow("?view=learn", 1024)
    page.once("dialog", lambda dialog: dialog.accept())
    dashboard.press("Start afresh")
    follow(f"{first.link}&presenting=true", 1024)
    page.locator(".option").first.click()
    dashboard.settle().press("Back")
    page.locator(".option").nth(first.answer - 1).click()
    page.get_by_label("Phase 1 start", exact=True).fill("10")
    page.keyboard.press("Enter")
    dashboard.until("() => document.activeElement.type !== 'text'")
    page.keyboard.press("ArrowRight")
    assert dashboard.settle().document["phases"] == first.target
    page.get_by_label("Phase 1 start", exact=True).click()
    page.keyboard.press("PageDown")
    assert dashboard.settle().document == second.start.edit(presenting=True)

    dashboard.press("Show me")
    for _ in range(5):
        dashboard.press("Add a phase")
    page.evaluate("scrollTo(0, 0)")
    expect(page.get_by_role("button", name="Back")).to_be_in_viewport(ratio=1)

    dashboard.open("?view=learn").page.get_by_label("Your name").fill("Ada")
    name, content = dashboard.download("Download my work")
    one, two, *_ = csv.DictReader(content.decode("utf-8-sig").splitlines())
    assert name == "epipolicy-work-ada.csv"
    assert (one["prediction"], one["remark"]) == ("From the very first case", "")
    assert one["design"].startswith("day 10 to day 30,")
    assert two["remark"] == "Went on without a prediction. Designed after seeing the answer."


def test_the_design_handed_in_is_the_last_that_stands_wherever_it_was_finished(follow):
    dashboard, page = follow("?view=learn", 1366)
    page.once("dialog", lambda dialog: dialog.accept())
    dashboard.press("Start afresh")

    def start_on(day):
        page.get_by_label("Phase 1 start", exact=True).fill(day)
        page.keyboard.press("Enter")
        return dashboard.settle()

    follow("?lesson=7-design&step=1&prediction=1", 1366)
    start_on("10")
    start_on("12").press("Undo")
    follow("?lesson=7-design&step=2&prediction=1", 1366)
    dashboard.view("plan")
    start_on("20").type("i_hc", "30,000")
    start_on("21")  # This is for another scenario.
    follow("?view=learn", 1366)
    content = dashboard.download("Download my work")[1].decode("utf-8-sig")
    one, two, *_ = csv.DictReader(content.splitlines())
    assert (one["design"][:9], two["design"][:9]) == ("day 10 to", "day 20 to")


def test_find_the_best_is_not_credited_to_the_student(follow):
    dashboard, page = follow("?view=learn", 1366)
    page.once("dialog", lambda dialog: dialog.accept())
    dashboard.press("Start afresh")
    follow("?lesson=7-design&step=3&prediction=0&search_phases=1", 1366)
    page.get_by_label("Phase 1 start", exact=True).fill("20")
    page.keyboard.press("Enter")
    own = dashboard.settle().document["phases"]
    dashboard.view("plan").press("Find the best")
    dashboard.until("() => epipolicy.state.values.phases[0][0] !== 4")
    dashboard.settle().view("learn").press("All lessons")
    content = dashboard.download("Download my work")[1].decode("utf-8-sig")
    (designed,) = (row for row in csv.DictReader(content.splitlines()) if row["design"])
    assert (from_any_link(designed["link"])["phases"], designed["step"]) == (own, "3")


def test_the_lesson_on_lockdowns_draws_infections_falling_while_beds_rise(follow):
    dashboard, _ = follow("?lesson=9-lockdown&step=1&units=paper", 1366)
    dashboard.press("Show me")
    (_, beds), (_, infected) = (dashboard.line(n, "i") for n in ("Government", INFECTIONS.name))
    assert np.nanargmax(infected) == 0 < np.nanargmax(beds)


@pytest.mark.parametrize("link", ["?preset=covid19-uk", "?preset=example&units=paper"])
def test_a_small_projector_overprints_no_label_outside_the_lessons(follow, link):
    _, page = follow(f"{link}&presenting=true", 1280)
    assert page.evaluate(OVERPRINTED) == []


def test_a_projector_has_room_for_fig_3s_ticks(follow):
    dashboard, page = follow("?view=learn&presenting=false", 1024)
    page.click("#page-paper")
    expect(page.locator("#tab-learn")).to_have_attribute("aria-current", "page")
    follow("?view=paper&figure=3&presenting=true", 1024)
    page.locator(".xtick").first.wait_for()
    dashboard.settle()
    gaps = page.evaluate("""[...document.querySelectorAll(".xtick + .xtick")].map(
        (tick) => tick.getBoundingClientRect().left
            - tick.previousSibling.getBoundingClientRect().right)""")
    assert len(gaps) > 30
    assert min(gaps) > 4


def test_a_phone_has_room_for_a_lesson(follow):
    dashboard, page = follow("?view=learn", 390)
    assert dashboard.overflow() == 0
    page.get_by_role("link", name="Design a policy").click()
    dashboard.settle().press("Show me").press("Play").press("Pause")
    assert (dashboard.overflow(), dashboard.accessibility_faults()) == (0, [])


def test_a_teacher_edits_a_lesson_while_the_server_runs(visitor, tmp_path):
    (folder := tmp_path / "lessons").mkdir()
    with App(tmp_path, EPIPOLICY_LESSONS_DIR=folder, WEB_CONCURRENCY=1) as server:
        dashboard = visitor(url=server.url).open("?view=learn")
        page = dashboard.page
        _, content = dashboard.download("1-overshoot.toml")
        assert content == (BUILT_IN / "1-overshoot.toml").read_bytes()

        markup = "<img src=x> **bold** $x$"
        text = content.decode().replace("Where does it stop?", markup)
        (folder / "Mine.toml").write_text(text.replace("to = 4", "to = 40"), encoding="utf-8")
        dashboard.view("learn")
        expect(page.locator(".lessons .error")).to_contain_text("Mine.toml, step 2: to: kappa_star")
        expect(page.locator(".lessons li")).to_have_count(len(LESSONS))

        (folder / "Mine.toml").write_text(text.replace("to = 2\n", "to = 3\n"), encoding="utf-8")
        dashboard.view("learn").page.locator("a[href='?lesson=mine&step=1']").click()
        dashboard.settle().press("Show me")
        expect(page.locator("#lesson-title")).to_have_text(markup)
        expect(page.locator(".explanation")).to_contain_text("climbs from 67% to 94%")
        expect(page.locator("#why .warning").first).to_contain_text("Mine.toml, step 1")

        dashboard.press("Back")
        (folder / "Mine.toml").write_text(text.replace("r = 1.5", "r = 1.25"), encoding="utf-8")
        page.reload()
        expect(page.locator(".options")).to_be_visible()
        assert dashboard.settle().document["kappa_star"] == 1.25
        dashboard.press("Show me")

        absent = text.replace("after.baseline.peak}", "after.runner_up.peak}")
        (folder / "Mine.toml").write_text(absent, encoding="utf-8")
        dashboard.view("learn")
        expect(page.locator(".lessons .error")).to_contain_text("step 1: This scenario has no run")


def test_reviews_outlast_undo_a_reload_and_play(follow):
    dashboard, page = follow("?lesson=10-reviews&step=1&prediction=1", 1366)
    assert dashboard.press("Up one").press("Stay").document["reviews"] == "677"
    page.reload()
    expect(page.locator("#try")).to_contain_text("Review 3 of 10")
    expect(page.get_by_role("button", name="Up two")).to_be_disabled()
    assert dashboard.settle().press("Down one").press("Undo").document["reviews"] == "677"
    dashboard.press("Play").press("Pause")
    assert dashboard.accessibility_faults() == []
