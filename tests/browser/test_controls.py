"""Typing, presets, units, exports, the keyboard and a phone."""

import csv
import io

import numpy as np
import pytest
from playwright.sync_api import expect

from epipolicy_core.state.presets import preset_scenario


def test_typed_values_are_read_or_refused_at_the_box(dashboard, page):
    dashboard.open("?units=paper")
    assert dashboard.type("gamma_g", " 0,25 ").document["gamma_g"] == 0.25
    assert dashboard.type("i_hc", "2.5").document["i_hc"] == 0.025
    expect(dashboard.box("i_hc")).to_have_value("2.5%")
    good, drawn = dashboard.document, dashboard.line("Government", "k")
    problem = page.locator("[data-control=alpha] .problem")
    for text, reason in [("1,500", "1500 or 1.5"), ("", "empty"), ("-4", "from 0 to 20000")]:
        assert dashboard.type("alpha", text).document == good
        expect(problem).to_contain_text(reason)
        expect(dashboard.box("alpha")).to_have_value(text)
    np.testing.assert_array_equal(dashboard.line("Government", "k"), drawn)
    dashboard.box("alpha").press("Control+z")
    expect(dashboard.box("alpha")).to_have_value("3000")
    assert dashboard.type("alpha", "15000").document["alpha"] == 15_000
    expect(problem).to_be_empty()
    dashboard.box("alpha").press("Control+z")
    expect(dashboard.box("alpha")).to_have_value("3000")
    assert dashboard.settle().document == good


def test_who_weighs_hospitals_visibly_selects_the_model(dashboard, page):
    dashboard.open().unfold()
    page.get_by_label("People and government", exact=True).check()
    expect(page.get_by_label("Government model")).to_have_value("quadratic")
    page.get_by_label("Government model").select_option("exact")
    page.get_by_label("Constant cost").check()
    page.get_by_label("People and government count the same costs").uncheck()
    expect(dashboard.box("alpha_g1")).to_have_value("3000")
    assert dashboard.settle().document["government_model"] == "exact"
    assert set(dashboard.traces("cost-curve")[0]["y"]) == {3000}
    assert dashboard.accessibility_faults() == []


def test_a_preset_can_be_edited_reset_and_undone(dashboard, page):
    germany = preset_scenario("covid19-germany")
    example = dashboard.open("").document
    assert example == preset_scenario("example")
    page.select_option("#disease", "covid19")
    dashboard.settle()
    page.click("#country")
    page.get_by_role("option", name="Germany").click()
    expect(page.locator(".about")).to_contain_text("COVID-19 in Germany")
    dashboard.settle().type("vaccine_days", "8 Dec 2020")
    expect(page.locator(".sources")).to_contain_text("Report 9")
    page.get_by_label("Show calendar dates").check()
    expect(page.locator("#time-plots")).to_contain_text("15 Aug 2021")  # 250 days later.
    # A town's population waits in its box for beds that fit it.
    dashboard.type("i_hc", "5,000")
    assert dashboard.type("population", "65,000").document["population"] == 83_000_000
    assert dashboard.type("i_hc", "5").document["population"] == 65_000
    expect(page.locator("#country")).to_have_value("Your own country")
    dashboard.type("i_hc", "many")
    assert dashboard.press("Reset to the preset").document.scenario == germany.scenario
    expect(dashboard.box("i_hc")).to_have_value("5,644 beds")
    assert dashboard.press("Undo").document["population"] == 65_000
    for _ in range(5):
        dashboard.press("Undo")
    assert dashboard.document.scenario == example.scenario
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()

    # Japan's capacity lies below the slider's usual span, which grows to hold it.
    page.fill("#country", "Japan")
    page.press("#country", "Enter")
    before = dashboard.settle().document["i_hc"]
    page.locator("#i_hc [role=slider]").press("ArrowRight")
    assert 1 < dashboard.settle().document["i_hc"] / before < 1.06


def test_the_menus_search_by_name_and_keep_up_with_the_keyboard(dashboard, page):
    dashboard.open("")
    held = []
    page.route("**/api/draw", lambda route, _: held.append(route))  # The server is slow to answer.
    page.focus("#disease")
    for key in ("ArrowDown", "ArrowDown", "Tab", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#country")).to_have_value("Albania")
    held[0].continue_()
    page.unroute("**/api/draw")
    assert dashboard.settle().document["preset"] == "flu1918-albania"

    for typed, key in (("korea", "south-korea"), ("Cote", "cote-d-ivoire"), ("España", "spain")):
        page.keyboard.type(typed)  # Typing replaces the name that is shown.
        page.keyboard.press("Enter")
        assert dashboard.settle().document["preset"] == f"flu1918-{key}"
    page.keyboard.type("niger")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["Niger", "Nigeria"])
    assert dashboard.accessibility_faults() == []
    page.keyboard.type("xyz")
    expect(page.locator(".search-menu")).to_contain_text("Not listed")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.locator("#country")).to_have_value("Spain")
    page.keyboard.press("Control+z")
    expect(page.locator("#country")).to_have_value("Côte d’Ivoire")


def test_exports_straight_after_opening_a_link_hold_the_screen_and_the_inputs(dashboard, page):
    dashboard.open("?i_hc=2.5%25&units=paper")
    title = "The epidemic through time"
    _, content = dashboard.download(f"CSV: {title}")
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    column = header.index("Government: Activity k (contacts a period)")
    exported = [float(row[column]) for row in rows[: rows.index([])]]
    assert exported == pytest.approx(dashboard.line("Government", "k")[1])
    assert ["i_hc", "0.025"] in rows
    assert dashboard.download(f"PNG: {title}")[1].startswith(b"\x89PNG")
    image = dashboard.download(f"SVG: {title}")[1].decode()
    assert all(text in image for text in (title, "2.5%", "Schnyder", "Utilitarian"))
    dashboard.press(f"Table: {title}")
    expect(page.locator("dialog tbody tr")).to_have_count(len(exported))
    page.keyboard.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)


def test_the_keyboard_reaches_and_moves_every_slider(dashboard, page):
    dashboard.open()
    names = []
    while len(names) < 4:
        page.keyboard.press("Tab")
        focused = page.locator(":focus")
        assert not page.locator("#plots :focus").count(), "Tab went past the sliders."
        if focused.get_attribute("role") == "slider":
            names.append(focused.get_attribute("aria-label"))
            page.keyboard.press("Home")
    document = dashboard.settle().document
    assert [document[n] for n in ("alpha", "i_hc", "gamma_g", "beta_g")] == [100, 0.002, 0, 0.25]
    assert names[1] == "Hospital capacity"
    expect(page.locator("#i_hc [role=slider]")).to_have_attribute("aria-valuetext", "400 beds")


def test_it_is_usable_on_a_phone(visitor):
    phone = visitor(width=390, height=800).open()
    assert phone.page.locator("#answer").bounding_box()["y"] < 300
    assert phone.drag("alpha", 0.3).document["alpha"] < 500
    assert phone.unfold().overflow() == 0
    assert phone.page.locator("#time-plots").bounding_box()["width"] > 340
    assert phone.accessibility_faults() == []
