"""A workbook is read as the same table would be as CSV."""

import io
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from benchmarks.files import sheet_row, workbook
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.files.scenarios import read_scenarios
from solver import ParameterError

FILES = Path(__file__).with_name("agency_files")
BEDS = [["date", "icu_patients"], [date(2020, 3, 1), 20], [date(2020, 3, 2), 30]]


def opened(name):
    return ObservedFile((FILES / name).read_bytes(), name)


def scenarios(name):
    return read_scenarios((FILES / name).read_bytes(), name).scenarios


def saved(merged=None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if merged:
        sheet.merge_cells(merged)
    book.save(content)
    return content.getvalue()


def test_a_percent_cell_is_the_percentage_shown():
    series = opened("percent_cells.xlsx").series()
    assert (series.kind, series.scale, series.values[:2]) == (
        "prevalence",
        "share",
        (0.005, 0.0055),
    )


@pytest.mark.parametrize("decimal", [None, ".", ","])
@pytest.mark.parametrize("last", [116.667, -116.667, 1.125, 1250])
def test_a_number_cell_is_that_number_whatever_the_decimal_mark(last, decimal):
    rows = [[date(2020, 3, day), value] for day, value in enumerate((100, 104, last), 1)]
    source = ObservedFile(saved(A=[["date", "new_cases"], *rows]), "a.xlsx", decimal=decimal)
    assert source.series().values == (100, 104, last)


def test_a_sheet_that_declares_entities_is_refused():
    content, swollen = zipfile.ZipFile(io.BytesIO(workbook(sheet_row("&a;")))), io.BytesIO()
    with zipfile.ZipFile(swollen, "w") as archive:
        for name in content.namelist():
            entity = b'<!DOCTYPE x [<!ENTITY a "date">]>' * ("worksheets" in name)
            archive.writestr(name, entity + content.read(name))
    with pytest.raises(ParameterError, match="damaged"):
        ObservedFile(swollen.getvalue(), "a.xlsx")


def test_a_month_is_dated_by_its_last_day():
    series = opened("month_cells.xlsx").series(kind="monthly-deaths")
    assert series.dates[:2] == (date(2020, 1, 31), date(2020, 2, 29))


def test_a_hidden_sheet_is_not_read():
    assert opened("hidden_sheet.xlsx").series(kind="occupancy").values[:2] == (10, 11)
    assert [row.name for row in scenarios("scenarios_hidden_sheet.xlsx")] == ["now"]


def test_a_merged_cell_holds_for_all_its_rows_but_a_title_is_no_header():
    series = opened("merged_dates.xlsx").series(None, "all", "occupancy")
    assert (len(series.values), series.values[0]) == (30, 160)
    assert [row.parameters.alpha1 for row in scenarios("scenarios_merged.xlsx")] == [3000, 3000]
    titled = saved("A1:D1", Beds=[["Beds by date"], *BEDS])
    assert ObservedFile(titled, "a.xlsx").series().values == (20, 30)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("scenarios_error_cells.xlsx", "#REF!"), ("scenarios_uncomputed.xlsx", "not calculated")],
)
def test_a_broken_cell_never_becomes_the_default(name, cause):
    with pytest.raises(ParameterError, match=f"Line 3: .*{cause}"):
        scenarios(name)


@pytest.mark.parametrize(("cell", "cause"), [("#DIV/0!", "#DIV/0!"), ("=B3", "not calculated")])
def test_a_broken_cell_in_a_series_is_named_by_its_row(cell, cause):
    content = saved(Beds=[*BEDS, [], [date(2020, 3, 3), cell]])
    with pytest.raises(ParameterError, match=f"Line 5, .*{cause}"):
        ObservedFile(content, "a.xlsx").series()


def test_notes_and_a_large_sheet_do_not_block_the_others():
    content = saved(Notes=[["Read me"]], Raw=[[1] * 50] * 100, Beds=BEDS)
    assert ObservedFile(content, "a.xlsx", limit=30_000).sheet == "Beds"
    with pytest.raises(ParameterError, match="“Raw” is too large"):
        ObservedFile(content, "a.xlsx", limit=30_000, sheet="Raw")


def test_a_damaged_table_is_not_passed_over_for_another():
    content = saved(Now=[*BEDS, ["2020-03-33", 5]], Old=BEDS)
    with pytest.raises(ParameterError, match="Sheet “Now”: Line 4"):
        ObservedFile(content, "a.xlsx")


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused():
    swollen = workbook(sheet_row("x" * 30_000) * 200)
    assert len(swollen) < 20_000
    with pytest.raises(ParameterError, match="too large"):
        ObservedFile(swollen, "a.xlsx")
