"""Plan, from an upload to a briefing, and the links of the views that it replaced."""

import csv
import io
import re
from datetime import date, timedelta
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from components.prose.measures import headline
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.surprises import what_if
from epipolicy_core.state.links import from_link
from solver.phases import score
from tests.browser.dashboard import opened_briefing

GERMANY = (
    "?preset=covid19-germany&today_date=2020-11-01&patients=2080&today_growth=0.07&vaccine_days=56"
)
GERMANY += "&view=plan&plan_step=options"
# Intensive care doubles every ten days, and reaches 2,000 on 1 November.
ICU = "date,icu_patients\n" + "".join(
    f"{date(2020, 11, 1) + timedelta(day)},{2000 * 2 ** (day / 10):.0f}\n" for day in range(-45, 8)
)
SMALLEST_TYPE = """(page) => Math.min(...[...page.querySelectorAll("*")]
    .filter((each) => each.tagName !== "title" && [...each.childNodes].some((n) => n.data?.trim()))
    .map((each) => [parseFloat(getComputedStyle(each).fontSize), each.getScreenCTM?.().a ?? 1])
    .map(([pixels, zoom]) => 0.75 * pixels * zoom))"""


def beds(dashboard, name):
    return next(
        each["y"]
        for each in dashboard.traces("options")
        if each["name"].partition(", under")[0] == name
    )


def exported(dashboard, caption):
    content = dashboard.download(f"CSV of {caption}")[1].decode("utf-8-sig")
    table = content.replace("\r", "").partition("\n\n")[0]
    return list(csv.DictReader(io.StringIO(table)))


def shows_the_score_of_its_phases(dashboard):
    document = dashboard.document
    marked = score(document.parameters, document["phases"])
    shown = dashboard.page.inner_text("#score").replace("−", "-").removesuffix("%")
    assert float(shown) == pytest.approx(100 * marked.share, abs=0.6)
    return marked


def enter(dashboard, label, text):
    box = dashboard.page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")
    dashboard.settle()


def test_design_a_policy_by_typing_and_dragging(dashboard, page):
    dashboard.open("?view=design&units=paper")
    page.get_by_text("Your own phases").click()
    dashboard.press("Add a phase")
    for column, text in {"start": "6", "end": "40", "strength": "-50%"}.items():
        enter(dashboard, f"Phase 1 {column}", text)
    assert dashboard.document["phases"] == ((6, 40, -4),)
    shows_the_score_of_its_phases(dashboard.settle(jobs=True))
    expect(page.locator(".options-table")).to_contain_text("a 50% cut from day 30, until day 200")

    enter(dashboard, "Phase 1 end", "2")
    expect(page.locator(".phase-rows")).to_contain_text("Phase 1 must end after its start, 6")
    assert dashboard.document["phases"] == ((6, 40, -4),)
    page.keyboard.press("Escape")

    page.locator(".timeline").scroll_into_view_if_needed()
    grip = page.locator("[data-phase='1'] [data-part=end]").bounding_box()
    x, y = grip["x"] + grip["width"] / 2, grip["y"] + grip["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    before = page.inner_text("#score")
    page.mouse.move(x + 60, y, steps=3)
    expect(page.locator("#score")).not_to_have_text(before)  # While the bar is still held.
    page.mouse.up()
    ((start, end, strength),) = dashboard.settle().document["phases"]
    assert (start, strength) == (6, -4)
    assert 60 < end < 90
    shows_the_score_of_its_phases(dashboard.settle(jobs=True))
    assert dashboard.accessibility_faults() == []

    dashboard.press("Remove phase 1")
    assert not page.locator("#score").count()
    assert dashboard.press("Undo").document["phases"] == ((start, end, strength),)


def test_own_phases_are_in_levels_and_the_best_can_be_found_on_a_phone(visitor):
    dashboard = visitor(width=390).open(f"{GERMANY}&search_phases=1", jobs=True)
    page = dashboard.page
    page.locator("summary", has_text="Your own phases").click()
    dashboard.press("Add a phase")
    page.get_by_label("Phase 1 level").select_option("1")
    assert dashboard.settle(jobs=True).document["phases"][0][2] == -2 * 2.4 * 0.12
    mine = advise(dashboard.document).options["own"]
    page.get_by_role("button", name="Find the best").click()
    expect(page.get_by_label("Phase 1 level")).not_to_have_value("1", timeout=60_000)
    found = advise(dashboard.settle(jobs=True).document).options["own"]
    assert found.total_cost < 0.95 * mine.total_cost
    dashboard.type("own_aim", "3000").settle(jobs=True)
    expect(page.locator(".options-table")).to_contain_text(f"level {found.level}, aim 3,000")
    hidden = "(box) => box.scrollWidth - box.clientWidth"
    assert page.get_by_label("Phase 1 end", exact=True).evaluate(hidden) == 0
    assert page.get_by_role("group", name="Options", exact=True).evaluate(hidden) == 0
    assert dashboard.overflow() <= 0
    assert dashboard.accessibility_faults() == []


def test_the_decision_fits_a_laptop_and_follows_the_curve_with_no_server(dashboard, page):
    advice = advise(dashboard.open(GERMANY, jobs=True).document)
    for part in ("#advice", "#options", "#curve", ".options-table table"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768
    assert len(page.inner_text(".plan-options").split()) < 400
    assert page.evaluate("scrollY") == 0

    def shows(option):
        expect(page.locator("#advice")).to_have_text(headline(advice, option))
        dashboard.until(
            "(value) => document.getElementById('options').data"
            ".some((each) => each.name === 'Patients' && each.y[4] === value)",
            option.fan[2][4],
        )

    asked = []
    page.on("request", lambda request: asked.append(request.url))
    box = page.locator("#curve").bounding_box()
    page.mouse.move(box["x"] + 70, box["y"] + 10)
    page.mouse.down()
    shows(advice.dots[0])
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + box["height"] - 20, steps=8)
    shows(advice.dots[-1])
    assert asked == []
    page.mouse.up()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    shows(chosen := advice.dots[-3])
    expect(page).to_have_url(re.compile(f"plan_pick={advice.key(chosen)}"))
    dashboard.open(page.url, jobs=True)
    shows(chosen)
    expect(page.locator(".options-table")).to_contain_text("Your choice")
    assert dashboard.press("Adopt").document["adopted_aim"] == chosen.plan.aim
    dashboard.settle(jobs=True).press("Drop this plan").settle(jobs=True)
    shows(advice.options["best"])
    assert dashboard.press("Undo").document["adopted_aim"] == chosen.plan.aim
    assert dashboard.settle(jobs=True).accessibility_faults() == []


def test_an_earlier_what_if_link_keeps_its_range(dashboard, page):
    dashboard.open("?v=1&view=wrong&regret_low=1500&phases=6:20:-3.7&stress=r0", jobs=True)
    half = dashboard.document.stakes.money_text(dashboard.document["life_value"] / 2)
    expect(page.locator("#surprises")).to_contain_text(f"If a life is worth {half}")
    assert dashboard.accessibility_faults() == []


def test_from_an_upload_to_the_briefing(dashboard, page, tmp_path):
    dashboard.open("?preset=covid19-germany").view("plan")
    assert page.locator("[data-control=i_hc]").is_visible()
    assert not page.locator("[data-control=gamma_g]").is_visible()
    file = {"name": "icu.csv", "mimeType": "text/csv", "buffer": ICU.encode()}
    page.get_by_label("Upload a file").set_input_files(file)
    dashboard.box("observed_until").wait_for()
    dashboard.settle().type("observed_until", "1 Nov 2020")
    expect(page.locator("#in-force")).to_contain_text("A guess: level")
    dashboard.press("Say what is in force")
    page.get_by_label("Level of change 1").select_option("3")
    dashboard.settle().press("2. Options")  # The tab takes the fit, as the button does.
    assert dashboard.document["start_date"] == "2020-11-01"
    document = dashboard.type("vaccine_days", "1 Apr 2021").document

    # The past stays, what followed lies over the fan, and the plan starts between the two.
    dashboard.settle(jobs=True)
    assert beds(dashboard, "Counted")[-1] == 2000
    assert beds(dashboard, "What followed")[-1] == round(2000 * 2**0.7)
    assert beds(dashboard, "Patients")[0] == pytest.approx(2000, rel=0.02)
    safer = advise(document).options["safer"]
    rows = {row["Option"]: row for row in exported(dashboard, "Options")}
    assert float(rows["Safer"]["Deaths, median"]) == safer.deaths.median
    page.get_by_role("button", name="Safer").click()
    expect(page.locator("#advice")).to_contain_text(f"Go to level {safer.level} now")
    expect(page.locator("#advice-words")).to_contain_text("It adds: a night curfew")
    dashboard.press("Adopt").settle(jobs=True)
    expect(page.locator(".options-table")).to_contain_text("Safer (adopted)")
    words = [page.inner_text(each) for each in ("#advice", "#advice-words")]

    dashboard.press("3. What if")
    page.get_by_text("The ranges").click()
    enter(dashboard, "Latest vaccine", "July 2021")
    expect(page.locator("#surprises")).to_contain_text(
        "If the vaccine is late, on 1 Jul 2021", timeout=60_000
    )
    dashboard.type("extra_beds", "1000").settle(jobs=True)
    beds_worth = what_if(advise(dashboard.document)).worths[0]
    expect(page.locator("#worths")).to_contain_text(
        f"1,000 more beds means {document.stakes.deaths_text(beds_worth.deaths)} fewer"
    )
    assert dashboard.accessibility_faults() == []

    dashboard.press("4. Briefing").settle(jobs=True)
    dashboard.box("name").fill("For the minister")  # Not yet entered when the button is pressed.
    briefing = opened_briefing(dashboard, tmp_path, pages=2)
    front = briefing.locator(".sheet").first.inner_text()
    for wanted in ("For the minister", "On 1 Nov 2020", "Safer (adopted)", *words):
        assert wanted in front
    linked = from_link(briefing.get_by_role("link").get_attribute("href"))
    assert linked.scenario == dashboard.document.scenario

    dashboard.press("1. Today").type("observed_until", "8 Nov 2020").press("Plan from this date")
    expect(page.locator("#update")).to_contain_text(
        "where the plan of 1 Nov 2020 expected", timeout=60_000
    )
    expect(page.locator("#advice")).to_contain_text(f"Go to level {safer.level} now")
    expect(page.locator("#advice-words")).to_contain_text(
        f"after {2000 * 2**0.7:,.0f} a week before"
    )
    assert beds(dashboard.settle(jobs=True), "Adopted plan")[0] == pytest.approx(2000, rel=0.02)


def test_a_crowded_briefing_is_still_two_pages(dashboard, tmp_path):
    """With every option, a long title and currency, and warnings."""
    scenario = {
        "preset": "covid19-uk",
        "name": "Options for the cabinet committee on the epidemic, version 2",
        "currency": "CHF",
        "today_date": "2020-10-15",
        "patients": 30,
        "today_growth": 0.25,
        "vaccine_date": "2021-10-01",
        "life_years": 27,
        "phases": "2:10:-2.4,10:30:-1.44",
    }
    dashboard.open(f"?{urlencode(scenario)}&view=plan&plan_step=briefing", jobs=True)
    briefing = opened_briefing(dashboard, tmp_path, pages=2)
    assert briefing.locator(".options tbody tr").count() >= 4
    assert briefing.locator(".caution").count()
    briefing.emulate_media(media="print")
    briefing.set_viewport_size({"width": 703, "height": 965})  # A4's width, within its margins.
    assert briefing.locator(".front").evaluate(SMALLEST_TYPE) >= 9
