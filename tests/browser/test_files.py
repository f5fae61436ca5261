"""Compare and Files, as their users meet them."""

import csv
import io
import json
import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from components.prose.answer import answer, headline
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import preset_scenario
from tests.browser.dashboard import opened_briefing
from tests.servers import ROOT

MARKUP = "=<img src=x onerror=alert(1)> $a$ %{y} & “Co”"


def upload(dashboard, label, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    dashboard.page.get_by_label(label).set_input_files(file)


def table_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def cut_off(page, svg):
    """The texts that leave an image or its legend, away from the page and its font."""
    viewer = page.context.new_page()
    viewer.set_content(svg)
    return viewer.evaluate("""() => [...document.querySelectorAll("text")].filter((text) => {
        const frame = text.closest(".legend")?.querySelector(".bg") ?? text.closest("svg");
        return text.getBoundingClientRect().right > frame.getBoundingClientRect().right;
    }).map((text) => text.textContent)""")


def test_the_five_minute_task(visitor, tmp_path):
    minister = visitor(eager=True).open()
    page = minister.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    # Set up my country.
    page.get_by_label("Disease", exact=True).select_option(label="COVID-19")
    minister.settle().page.get_by_label("Country", exact=True).fill("Germany")
    page.keyboard.press("Enter")
    minister.settle().type("population", "9 000 000").type("i_hc", "600")
    # Should we hold infections under capacity, if a vaccine is a year away?
    minister.type("vaccine_days", "1 year")
    country = minister.document
    assert country["i_hc"] == pytest.approx(600 / 9e6 * 6.5 / (country["bed_share"] * 10))
    assert country["vaccine_time"] == pytest.approx(365 / 6.5)
    best = through_hospital(country).solved(country.parameters, "government")
    _, course, *_ = answer(country, {"government": best})
    expect(page.locator("#headline")).to_have_text(headline(country, best))
    expect(page.locator("#answer")).to_contain_text(course)

    # What would doubling intensive care change?
    minister.view("compare")
    for name, beds in (("Today", "600"), ("Double", "1200")):
        minister.type("i_hc", beds)
        page.get_by_label("Name of the new pin").fill(name)
        minister.press("Pin it")
    minister.press("Open Today")
    roomy = country.edit(free_beds=1200)
    doubled = through_hospital(roomy).solved(roomy.parameters, "government")
    deaths = [
        country.stakes.deaths_text(country.stakes.deaths(result)) for result in (best, doubled)
    ]
    change = "from {} to {}".format(*deaths)
    expect(page.locator("#differences")).to_contain_text(change)
    lines = {t["name"]: t["y"] for t in minister.traces("comparison") if t["meta"]["series"] == "i"}
    assert np.nanmax(lines["Double"]) == pytest.approx(country.stakes.peak_beds(doubled), rel=3e-3)

    # Send my colleague the link and a briefing.
    minister.press("Copy link")
    expect(page.locator("#message")).to_contain_text("Link copied")
    link = page.evaluate("navigator.clipboard.readText()")
    colleague = visitor().open(link)
    assert colleague.document == minister.document
    expect(colleague.page.locator("#differences")).to_contain_text(change)

    minister.view("plan").press("4. Briefing").type("name", "Intensive care options")
    briefing = opened_briefing(minister, tmp_path, pages=3)
    text = briefing.inner_text("body")
    for wanted in ("Intensive care options", "Go to level", change, "not a forecast"):
        assert wanted in text
    assert briefing.locator("svg[role=img]").count() == 3
    linked = from_link(briefing.get_by_role("link").get_attribute("href"))
    assert (linked.scenario, linked.pins) == (country.scenario, minister.document.pins)


def test_pins_are_named_set_against_a_base_and_survive_a_reload(dashboard, page):
    dashboard.open("?view=compare&compared=baseline").press("Try twice the beds")
    page.get_by_label("Rename Twice the beds").fill(MARKUP)
    page.keyboard.press("Enter")
    dashboard.settle().type("population", "20 000 000")
    page.get_by_label("Against", exact=True).select_option("On screen")
    dashboard.settle()
    row = page.get_by_role("row").filter(has_text="Total infected")
    expect(row.get_by_role("cell")).to_have_text(["19.6 million"] + [re.compile("−50%")] * 2)
    expect(page.get_by_role("columnheader").nth(3)).to_have_text(MARKUP)
    rows = table_of(dashboard.download("CSV of Differences from the base")[1])
    (beds,) = (row for row in rows if row["Measure"] == "Free intensive care beds")
    assert (beds["Beds as they are"], beds[f"'{MARKUP}"]) == ("2,000", "4,000")

    image = dashboard.download("SVG: Scenarios compared (Baseline: nobody distances)")[1].decode()
    words = page.evaluate(
        "(svg) => new DOMParser().parseFromString(svg, 'image/svg+xml').firstChild.textContent",
        image,
    )
    assert all(text in words for text in ("Scenarios compared", "Schnyder", "Population: "))
    assert f"“{MARKUP}”is".replace(" ", "") in words.replace(" ", "")  # In the caption too.
    assert cut_off(page, image) == []
    assert (
        dashboard.download("PNG: Scenarios compared (Baseline: nobody distances)")[1][1:4] == b"PNG"
    )

    dashboard.press("Pin it").type("population", "30 000 000")
    for _ in range(2):
        page.go_back()
        dashboard.settle()
    assert dashboard.document["base"] == dashboard.document.pins[-1]["name"]
    dashboard.press(f"Remove {dashboard.document['base']}")

    dashboard.press("Remove Beds as they are").open("?view=files")
    assert [pin["name"] for pin in dashboard.document.pins] == [MARKUP]
    expect(page.locator("#plots .legend-added")).to_contain_text(MARKUP)
    save = page.get_by_role("button", name="Save scenario")
    expect(save).to_be_visible()
    assert (dashboard.document["view"], dashboard.accessibility_faults()) == ("overview", [])
    expect(page.get_by_role("button", name="Observed CSV")).to_be_hidden()
    save.press("Escape")
    expect(page.get_by_role("button", name="Files")).to_be_focused()
    expect(save).to_be_hidden()


def test_a_saved_file_opens_again_and_runs_on_the_command_line(dashboard, tmp_path):
    document = OPENING.edit(i_hc="2.5%").pinned("Before").edit(alpha=800)
    dashboard.open(to_link(document))
    exported = table_of(dashboard.press("Files").download("Summary CSV")[1])
    assert [row["name"] for row in exported[5:]] == ["Before"]
    assert {row["i_hc"] for row in exported} == {"0.025"}
    series = table_of(dashboard.press("Files").download("Time series CSV")[1])
    peak = max(
        float(row["Infected at once (people)"]) for row in series if row["scenario"] == "nash"
    )
    assert peak == pytest.approx(np.nanmax(dashboard.line("Nash", "i")[1]), rel=3e-3)

    name, saved = dashboard.press("Files").download("Save scenario")
    (tmp_path / name).write_bytes(saved)
    command = [sys.executable, "-m", "solver", "run", tmp_path / name, "--json"]
    run = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    peaks = [float(row["peak"]) for row in exported if row["scenario"] != "no_intervention"]
    assert [row["peak"] for row in (*run[:4], run[-1])] == pytest.approx(peaks, rel=1e-3)

    assert dashboard.press("Reset to the preset").document != document
    upload(dashboard.press("Files"), "Open a file", name, saved.decode())
    expect(dashboard.page.locator("#message")).to_contain_text("with 1 pin")
    assert dashboard.document == document
    for content, cause in (
        (saved.decode().replace("0.025", "7"), "i_hc (Hospital capacity) must be"),
        ("[" * 9000, "nested"),
        (" " * 6_000_000, "5 MB"),
    ):
        upload(dashboard.press("Files"), "Open a file", "bad.json", content)
        expect(dashboard.page.locator("#error")).to_contain_text(cause)
        assert dashboard.document == document


def test_a_crowded_scenario_fits_a_phone_and_loses_nothing_on_paper(visitor, tmp_path):
    presets = ("fig2", "fig3", "fig4", "fig5", "covid19-uk", "flu2009-uk")
    pins = [preset_scenario(name).edit(name=f"{name} {MARKUP}") for name in presets]
    observed = {"observed": [(40, 200), (50, 90_000)], "observed_label": MARKUP}
    document = preset_scenario("covid19-germany").edit(
        name=MARKUP, phases=[(4, 20, -1)], **observed
    )
    link = to_link(document.with_pins(pins).edit(view="compare"))
    phone = visitor(width=390, height=844).open(link)
    for view in ("compare", "plan"):
        phone.view(view)
        assert (phone.overflow(), phone.accessibility_faults()) == (0, []), view
    phone.view("plan")
    for step in ("2. Options", "4. Briefing"):
        phone.press(step).settle(jobs=True)
        assert (phone.overflow(), phone.accessibility_faults()) == (0, []), step
    briefing = opened_briefing(phone, tmp_path)
    assert briefing.locator("svg[role=img]").count() == 3
    expect(briefing.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(briefing.get_by_role("columnheader").filter(has_text=MARKUP)).to_have_count(6)
    text = briefing.inner_text("body")
    for wanted in ("Observed occupancy was above", "Your own phases", "Scenarios compared"):
        assert wanted in text

    phone.page.frame_locator("#briefing").locator("body").evaluate(
        "() => { window.print = () => (top.printed = document.title); }"
    )
    phone.press("Print or save as PDF")
    assert phone.page.evaluate("printed") == f"{MARKUP}: briefing"
