"""Plan's first step, from a file."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from epipolicy_core.state.links import from_link

# Each bed of the first release's opening world stands for 50 of its 10 million people infected.
ICU = "Entity,Day,Daily ICU occupancy,Count\n" + "".join(
    f"{place},{date(2020, 2, 1) + timedelta(day)},{beds * 2 ** (day / 10):.0f},{day % 3}\n"
    for place, beds in (("Norland", 40), ("Sudland", 200))
    for day in range(41)
)


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    page.get_by_label("Upload a file").set_input_files(file)


def test_a_file_is_fitted_and_planned_from_but_never_kept(visitor, app_server):
    dashboard = visitor().open("?view=observed")
    page, findings = dashboard.page, dashboard.page.locator("#observations")
    upload(page, "icu.csv", ICU)
    page.get_by_label("Region").select_option("Norland")
    page.get_by_role("button", name="Daily ICU occupancy").click()
    expect(findings).to_contain_text("Norland")
    dashboard.settle().type("observed_until", "2 March 2020")
    page.get_by_label("Kind of series").select_option("prevalence")
    dashboard.settle()
    page.get_by_label("Region").select_option("Sudland")
    expect(findings).to_contain_text("Sudland (people infected at once)")
    page.get_by_label("Kind of series").select_option("occupancy")
    expect(findings).to_contain_text("Sudland (beds occupied)")
    expect(findings).to_contain_text("doubling every 10 days")
    expect(findings).not_to_contain_text("capacity")  # It is exceeded only after today.

    document = dashboard.press("Plan from this date").settle(jobs=True).document
    assert (document["start_date"], document["plan_step"]) == ("2020-03-02", "options")
    assert document["i0"] == pytest.approx(1600 * 50 / 1e7 * 1.693 * 1.243**2, rel=0.01)
    assert "3200" not in page.url.partition("#")[0]  # Browsers do not send what follows "#".
    assert from_link(page.url)["observed"][-1] == (40, 3200)
    kept = [path for path in app_server.log_path.parent.rglob("*") if path.is_file()]
    assert "key=private" in app_server.log_path.read_text("utf-8")
    assert not [path for path in kept if b"Sudland" in path.read_bytes()]


def test_what_a_file_leaves_open_is_asked_and_a_bad_one_loses_nothing(dashboard, page):
    dashboard.open("?view=observed")
    upload(page, "flu.csv", "Date;Boys\n01/02/1978;1.250\n02/02/1978;3\n")
    page.get_by_label("Order of dates").select_option("dmy")
    page.get_by_label("Decimal mark").select_option(",")
    page.get_by_label("What does it count?").select_option("prevalence")
    expect(page.locator("#observations")).to_contain_text("too little data")
    loaded = dashboard.settle().document
    assert (loaded["observed"], loaded["start_date"]) == (((0, 1250), (1, 3)), "1978-02-01")
    upload(page, "bad.csv", ICU.replace(",43,", ",#REF!,"))
    page.get_by_label("Region").select_option("Norland")
    page.get_by_role("button", name="Daily ICU occupancy").click()
    expect(page.locator(".source [role=alert]")).to_contain_text("Line 3, “Daily ICU occupancy”")
    assert dashboard.document == loaded
    assert not dashboard.press("Remove the series").document["observed"]
