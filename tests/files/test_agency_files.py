"""Small look-alikes of what agencies publish, each with its right reading in expected.json."""

import base64
import json
import re
from pathlib import Path

import pytest

from epipolicy.commands import main
from epipolicy.page.features import Scene
from epipolicy.page.views.upload import read_upload
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.state.observations import observed_series
from epipolicy_core.state.presets import preset_scenario

GERMANY = preset_scenario("covid19-germany")
FILES = Path(__file__).with_name("agency_files")
CASES = json.loads((FILES / "expected.json").read_text("utf-8"))
WORLD = ["--population", "5e6", "--infectious-days", "5", "--bed-share", "1%", "--stay-days", "10"]


# The series whose own names leave no doubt. For any other, a question is right.
PLAIN = {
    *("zero_days_omitted.csv", "who_weekly.csv", "ecdc_year_week.csv", "day_numbers.csv"),
    *("ecdc_mixed_daily_weekly.csv", "se_workbook.xlsx", "line_list.csv", "ch_current_hosp.csv"),
    *("remark_in_cells.xlsx", "indicator_rows.csv", "week_is_monday.csv", "three_decimals.xlsx"),
    *("tabs_and_commas.tsv", "mmwr_beside_iso3.csv", "week_53_beside_iso3.csv"),
    "deaths_within_28_days.csv",
}


def observed(capsys, name, *flags):
    command = ["observed", str(FILES / name), *flags, *WORLD, "--scenario", "baseline", "--json"]
    status, printed = main([*command, "--fatality", "1%"]), capsys.readouterr()
    assert status == (0 if printed.out else 2)
    return json.loads(printed.out or "[]"), printed.err


def check(case, values, kind, scale):
    top = max(values, key=values.get)
    found = {"values": len(values), "peak": values[top], "peak_date": top}
    found |= {"kind": kind, "scale": scale}
    assert found == {key: case[key] for key in found}


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["flags"] is not None], ids=lambda case: case["file"]
)
def test_a_command_reads_a_file_as_its_agency_meant_or_asks(case, capsys):
    rows, message = observed(capsys, case["file"], *case["flags"])
    if case["kind"] is None:
        assert not rows
        assert "and no kind of series fits that" in message
        return
    if not rows:
        assert case["file"] not in PLAIN
        asked = re.findall(r"--(kind|scale) takes", message)
        answers = [f"--{field}={case[field]}" for field in asked]
        rows, _ = observed(capsys, case["file"], *case["flags"], *answers)
    check(case, {row["date"]: row["observed"] for row in rows}, rows[0]["kind"], rows[0]["scale"])


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["flags"] is None], ids=lambda case: case["file"]
)
def test_the_page_offers_the_series_meant_and_loads_no_other_unasked(case):
    content = base64.b64encode((FILES / case["file"]).read_bytes()).decode()
    request, scene = {"name": case["file"], "base64": content}, Scene(GERMANY)
    while (step := read_upload(scene, request)).edit is None:
        reply, field = step.state, step.state["question"]["name"]
        assert field not in request
        if field == "column":
            peak = f"Highest {case['peak']:,.0f},"
            request[field] = next(p["column"] for p in reply["previews"] if peak in p["caption"])
        elif field == "region" and "Niger" in reply["regions"]:  # No one country is the likely one.
            request[field] = "Niger"
        else:
            request[field] = case.get(field) or reply["likely"]
    series = observed_series(GERMANY.edit(**step.edit))
    check(
        case,
        dict(zip(map(str, series.dates), series.values, strict=True)),
        series.kind,
        series.scale,
    )


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ("zero_days_omitted.csv", "35 days have no row"),
        ("na_date_row.csv --kind daily", "no date were left out: 1, from line 7"),
        ("line_list_three_dates.csv", "Choose a column"),
        ("line_list_sparse_date.csv --column admitted --kind daily", "a date in 24 of 142 rows"),
        ("remark_in_cells.xlsx --observed-share 25%", "as --bed-share"),
        ("indicator_rows.csv --region deaths --observed-share 25%", "as --fatality"),
        ("ecdc_year_week.csv --column weekly --region cases", "ISO weeks"),
    ],
)
def test_what_was_assumed_or_is_likely_is_said(capsys, arguments, note):
    assert note in observed(capsys, *arguments.split())[1]


def test_codes_and_parts_of_the_date_are_not_offered_as_counts():
    french, european = (
        ObservedFile((FILES / name).read_bytes())
        for name in ("fr_dep_sexe.csv", "ecdc_day_column.csv")
    )
    assert french.columns == ["hosp", "rea", "rad", "dc"]
    assert "day" not in european.columns
    # Each department's total once, and never its men and women as well.
    assert french.series("rea", "all", "occupancy").values[0] == 10 + 20 + 60
