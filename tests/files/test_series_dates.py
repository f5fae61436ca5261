"""How a series is dated: weeks, months, several columns of time, and line lists."""

from datetime import date

import pytest

from epipolicy_core.files.dates import read_dates
from solver import ParameterError
from tests.files.opening import opened


@pytest.mark.parametrize(
    ("table", "first", "kind"),
    [
        ("week,cases\n2020-W53,9\n2021-W01,2", "2021-01-03", "weekly"),
        ("yearweek,cases\n202010,9\n202011,2", "2020-03-08", "weekly"),
        ("Jahr;KW;Fälle\n2020;10;9\n2020;11;2", "2020-03-08", "weekly"),
        ("MMWR-YEAR,MMWR-WEEK,cases\n2020,10,9\n2020,11,2", "2020-03-07", "weekly"),
        ("iso_year,iso_week,ILI cases\n2026,1,9\n2026,2,2", "2026-01-04", "weekly"),
        ("iso_code,MMWR year,MMWR week,n\nUSA,2026,1,9\nUSA,2026,2,2", "2026-01-10", "weekly"),
        ("ISO,Year of report,week,n\nUSA,2014,53,9\nUSA,2015,1,2", "2015-01-03", "weekly"),
        ("Current week,MMWR week,Current MMWR Year\n9,1,2026\n2,2,2026", "2026-01-10", "weekly"),
        ("weekly_cases,year,week\n9,2026,1\n2,2026,2", "2026-01-04", "weekly"),
        ("year,week,ECDC cases\n2026,1,9\n2026,2,2", "2026-01-04", "weekly"),
        ("YEAR,WEEK,cases\n2014,53,9\n2015,1,2", "2015-01-03", "weekly"),  # Only CDC's has it.
        ("region,2020-W10,2020-W11,2020-W12\nA,9,2,1", "2020-03-08", "weekly"),
        ("year,week,cases\n2020.0,10.0,9\n2020.0,11.0,2", "2020-03-08", "weekly"),
        ("month,cases\n2020-02,9\n2020-03,2", "2020-02-29", "monthly"),
        ("when,deaths\nFeb 2020,9\nMar 2020,2", "2020-02-29", "monthly-deaths"),
        ("year,month,cases\n2020,February,9\n2020,March,2", "2020-02-29", "monthly"),
        ("day,month,year,cases\n29,2,2020,9\n1,3,2020,2", "2020-02-29", "daily"),
    ],
)
def test_a_period_is_dated_by_its_last_day(table, first, kind):
    series = opened(table).series(kind=kind)
    assert (str(series.dates[0]), series.values[0]) == (first, 9)


def test_weeks_can_be_stated_and_day_numbers_need_a_start():
    weeks = opened("year,week,cases\n2015,1,9\n2015,2,2", weeks="cdc")
    assert weeks.series(kind="weekly").dates[0] == date(2015, 1, 10)
    with pytest.raises(ParameterError, match="--start-date"):
        opened("day,cases\n0,1\n1,2")


def test_two_digit_years_have_one_century_however_they_are_written():
    assert {*read_dates(["22/01/68", "22-Jan-68"]).values()} == {date(1968, 1, 22)}


@pytest.mark.parametrize(
    ("header", "row"),
    [("onset date", "{}"), ("date,sex,age", "{},f,{}"), ("case_id,date,weight", "{1},{0},7{1}")],
)
def test_a_line_list_is_counted_by_date(header, row):
    rows = (row.format(f"2021-01-0{day}", n) for n, day in enumerate((1, 4, 2, 2, 4, 4)))
    series = opened("\n".join([header, *rows])).series(kind="daily")
    assert series.values == (1, 2, 0, 3)
    assert "line list" in series.notes[0]


@pytest.mark.parametrize(
    ("heading", "first", "last", "note"),
    [
        ("Week commencing", 3, 9, "first day"),
        ("Week ending", 3, 3, None),
        ("Woche", 4, 10, "first day"),
        ("Week ending", 4, 4, "ends on its date, a Monday"),
        ("date", 4, 4, "ends on its date, a Monday"),
    ],
)
def test_a_week_is_dated_by_its_last_day(heading, first, last, note):
    rows = (f"2021-01-{first + 7 * week:02},{9 - week}\n" for week in range(3))
    series = opened(f"{heading},new_cases\n" + "".join(rows)).series()
    assert series.dates[0] == date(2021, 1, last)
    assert note in series.notes[0] if note else not series.notes


def test_a_line_list_offers_each_of_its_dates_but_that_of_birth():
    rows = ["1,1931-05-01,,2021-01-02", *["2,2001-05-01,2021-01-01,2021-01-03"] * 2]
    rows += ["4,1950-01-01,2021-01-02,2021-01-03"]
    source = opened("\n".join(["case_id,date of birth,onset date,report date", *rows]))
    with pytest.raises(ParameterError, match="Choose a column"):
        source.series()
    assert [source.series(name).values for name in ("onset", "report")] == [(2, 1), (1, 3)]


def test_korean_dates():
    assert {*read_dates(["2020. 3. 31.", "2020년 3월 31일"]).values()} == {date(2020, 3, 31)}


@pytest.mark.parametrize(
    ("header", "row", "first"),
    [
        ("Date_of_report,Date_of_statistics", "2023-09-27 10:00:00,{0}", "2021-01-04"),
        ("From,To", "{0},{1}", "2021-01-10"),
        ("MMWR_YEAR,MMWR_WEEK,ISO_YEAR,ISO_WEEK", "2021,{2},2021,{2}", "2021-01-09"),
        ("ISO_YEAR,ISO_WEEK,MMWR_YEAR,MMWR_WEEK", "2021,{2},2021,{2}", "2021-01-10"),
        ("ano,semana_epidemiologica", "2021,{2}", "2021-01-09"),
    ],
)
def test_rows_are_dated_rightly_among_several_columns_of_time(header, row, first):
    times = (row.format(date(2021, 1, 7 * n - 3), date(2021, 1, 7 * n + 3), n) for n in (1, 2, 3))
    series = opened(f"{header},new_cases\n" + "".join(f"{time},9\n" for time in times)).series()
    assert str(series.dates[0]) == first


@pytest.mark.parametrize("header", ["ID,Fecha,Edad", "No,公表_年月日,年齢"])
def test_serial_numbers_and_ages_do_not_hide_a_line_list(header):
    rows = (f"{n},2021-01-0{day},{30 + n}" for n, day in enumerate((1, 4, 2, 2, 4, 4)))
    assert opened("\n".join([header, *rows])).series(kind="daily").values == (1, 2, 0, 3)


def test_brazils_weeks_and_weeks_dated_by_sundays_say_how_they_were_read():
    brazil = opened("ano,SE,new_cases\n2021,20,5\n2021,21,9\n2021,22,7\n").series()
    assert str(brazil.dates[0]) == "2021-05-22"
    sundays = opened("week,new_cases\n2021-01-03,5\n2021-01-10,9\n2021-01-17,7\n").series()
    assert "holds Sundays" in " ".join(sundays.notes)
