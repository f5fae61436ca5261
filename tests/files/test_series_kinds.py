"""Kinds of file beyond the look-alikes: other names, calendars, totals and line lists."""

from datetime import date, timedelta

import pytest

from epipolicy_core.files.dates import read_dates
from epipolicy_core.files.observed import ObservedFile, Unsure
from solver import ParameterError

WAVE, TOTALS = [5, 20, 60, 40, 10], [5, 25, 85, 125, 135]


def opened(text, **options):
    return ObservedFile(text.encode(), **options)


def column(name, values, step=1):
    days = (date(2021, 1, 3) + timedelta(step * number) for number in range(len(values)))
    return f"date,{name}\n" + "".join(f"{d},{v}\n" for d, v in zip(days, values, strict=True))


LEVELLING = [round(900 * day**2 / (100 + day**2)) for day in range(1, 40)]
GROWING = [round(50 * 1.03**day) for day in range(60)]


@pytest.mark.parametrize(
    ("name", "values", "step", "kind"),
    [
        ("new_cases", WAVE, 1, "daily"),
        ("new_cases", GROWING, 1, "daily"),
        ("Cases per day", WAVE, 1, "daily"),
        ("nuovi_positivi", WAVE, 7, "weekly"),
        ("New deaths", WAVE, 30, "monthly-deaths"),
        ("total_cases", TOTALS, 1, "cumulative"),
        ("cumulative_deaths", LEVELLING, 7, "cumulative-deaths"),
        ("Daily ICU occupancy", WAVE, 7, "occupancy"),
        ("icu_patients", GROWING, 1, "occupancy"),
        ("deaths", WAVE, 1, "deaths"),
        ("Deaths within 28 days", WAVE, 7, "weekly-deaths"),
        ("in_bed", WAVE, 1, "prevalence"),
        ("Active cases", WAVE, 1, "prevalence"),
    ],
)
def test_a_plain_name_whose_shape_agrees_needs_no_question(name, values, step, kind):
    series = opened(column(name, values, step)).series()
    assert (series.kind, series.scale) == (kind, "count")


@pytest.mark.parametrize(
    ("name", "values", "step"),
    [
        ("total_cases", WAVE, 1),
        ("new_cases", LEVELLING, 1),
        ("icu_patients", LEVELLING, 1),
        ("icu_patients", [300] * 6 + [320] * 6, 1),
        ("daily_cases", WAVE, 7),
        ("weekly_cases", WAVE, 1),
        ("new_cases", WAVE, 14),
        ("cumulative_icu_patients", TOTALS, 1),
        ("icu beds", WAVE, 1),
        ("icu_patients_non_covid", WAVE, 1),
        ("new_icu_patients", WAVE, 1),
        ("cases", TOTALS, 1),
        ("cases", WAVE, 1),
        ("new_cases_7day_avg", WAVE, 7),
        ("new_tests", WAVE, 1),
        ("zgony", WAVE, 7),
        ("totale_positivi", GROWING[:10], 1),
        ("Total ICU patients", GROWING[:10], 1),
        ("Total deaths", GROWING[:10], 7),
        ("deaths", GROWING[:10], 1),
        ("cases", WAVE, 7),
        ("newDeaths28DaysByDeathDate", WAVE, 1),
    ],
)
def test_any_other_series_is_asked_about(name, values, step):
    source = opened(column(name, values, step))
    with pytest.raises(Unsure) as caught:
        source.series()
    assert [*caught.value.doubts] == ["kind"]
    assert source.series(kind="weekly").values == tuple(values)


@pytest.mark.parametrize(
    ("name", "fits"),
    [
        ("new_cases_14_days", False),
        ("Deaths in the last 28 days", False),
        ("Viruslast", False),
        ("SARS-CoV-2 RNA (copies/L)", False),
        ("newDeaths28DaysByDeathDate", True),
        ("Admissions within 14 days of a positive test", True),
    ],
)
def test_no_kind_fits_a_window_or_wastewater_but_one_fits_a_definition(name, fits):
    with pytest.raises(Unsure) as caught:
        opened(column(name, WAVE)).series()
    assert ("no kind of series fits" not in str(caught.value)) == fits


@pytest.mark.parametrize(
    ("name", "values"),
    [("new_cases", [1.5, 4.25, 2.5]), ("case rate", WAVE), ("cases per 10000", WAVE), ("%", WAVE)],
)
def test_a_unit_that_is_not_stated_is_asked_about(name, values):
    with pytest.raises(Unsure) as caught:
        opened(column(name, values)).series(kind="daily")
    assert [*caught.value.doubts] == ["scale"]


def test_the_name_of_a_file_or_a_place_settles_nothing():
    with pytest.raises(Unsure):
        opened(column("value", WAVE), filename="new_deaths.csv").series()
    rows = (f"2021-01-0{day},{place},{9 - day}\n" for day in (1, 2) for place in ("New", "Total"))
    with pytest.raises(Unsure):
        opened("date,prname,cases\n" + "".join(rows)).series(None, "New")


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


def provinces(**series):
    rows = (
        f"2021-01-0{day},{name},{value}\n"
        for name, values in series.items()
        for day, value in enumerate(values, 1)
        if value is not None
    )
    return "date,province,new_cases\n" + "".join(rows)


@pytest.mark.parametrize("whole", ["Total", "Norland"])
def test_a_total_is_never_added_to_its_parts(whole):
    source = opened(provinces(A=[10, 40], B=[5, 9], C=[1, 1], **{whole: [16, 51]}))
    assert source.regions == ["A", "B", "C", whole]
    assert source.likely_region() == (whole, True)
    assert source.series(None, "all").values == (16, 51)


def test_a_sum_takes_an_absent_row_as_no_cases_but_never_as_no_patients():
    table = provinces(A=[10, 40, 20, 9], B=[None, 9, None, 3])
    assert opened(table).series(None, "all").values == (10, 49, 20, 12)
    assert opened(table.replace("new_cases", "icu_patients")).series(None, "all").values == (
        10,
        49,
        12,
    )
    for name, scale in (("cases per 100k", None), ("weekly_rate", "count"), ("x", "percent")):
        with pytest.raises(ParameterError, match="is a rate"):
            opened(table.replace("new_cases", name)).series(None, "all", "daily", scale=scale)


def test_an_unnamed_code_tells_series_apart():
    rows = (f"2021-01-0{day},{code},{code + day}\n" for day in (1, 2, 3) for code in (11, 24))
    source = opened("date,zone,cases\n" + "".join(rows))
    assert (source.columns, source.series(None, "24", "daily").values) == (["cases"], (25, 26, 27))


def test_cases_and_deaths_are_not_added_and_cases_come_first():
    rows = (
        f"2021-01-0{day},{place},{what},{9 - day}\n"
        for day in (1, 2)
        for place in "AB"
        for what in ("new deaths", "new cases")
    )
    source = opened("date,province,indicator,value\n" + "".join(rows))
    series = source.series(None, source.likely_region()[0])
    assert (series.values, series.kind) == ((16, 14), "daily")
    assert source.series(None, "B · new deaths").kind == "deaths"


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


AGES, SEXES = ("0-39", "40-69", "70+"), ("Female", "Male")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("group", [*AGES, *SEXES]),
        ("age_sex", [*AGES, *SEXES]),
        ("category", ["Under 40", "40 to 69", "70 and over", "F", "M"]),
        ("stratum,value", [*(f"Age group,{n}" for n in AGES), *(f"Gender,{n}" for n in SEXES)]),
        ("age,sex", [*(f"{n},All" for n in AGES), *(f"All,{n}" for n in SEXES)]),
        ("age,sex", [*(f"{n}," for n in AGES), *(f",{n}" for n in SEXES)]),
        ("variable", AGES),
    ],
)
def test_people_split_in_two_ways_are_counted_once(header, names):
    rows = (
        f"2021-01-0{day},{name},{day * count}\n"
        for day in (1, 2, 3)
        for name, count in zip(names, (10, 20, 30, 25, 35), strict=False)
    )
    source = opened(f"date,{header},new_cases\n" + "".join(rows))
    for region in ("all", source.likely_region()[0]):
        assert source.series(None, region).values == (60, 120, 180)


def test_one_of_several_unknown_indicators_is_never_taken_unasked():
    rows = (f"2021-01-0{day},{name},{day}\n" for day in (1, 2) for name in ("Urban", "Rural"))
    assert opened("date,variable,new_cases\n" + "".join(rows)).likely_region() == ("", False)


def test_intensive_care_comes_before_other_beds():
    names = {"Daily hospital occupancy": 90, "Daily ICU occupancy": 9}
    rows = (f"2021-01-0{day},{name},{n}\n" for day in (1, 2) for name, n in names.items())
    source = opened("date,indicator,value\n" + "".join(rows))
    assert source.likely_region() == ("Daily ICU occupancy", True)


def test_a_line_list_offers_each_of_its_dates_but_that_of_birth():
    rows = ["1,1931-05-01,,2021-01-02", *["2,2001-05-01,2021-01-01,2021-01-03"] * 2]
    rows += ["4,1950-01-01,2021-01-02,2021-01-03"]
    source = opened("\n".join(["case_id,date of birth,onset date,report date", *rows]))
    with pytest.raises(ParameterError, match="Choose a column"):
        source.series()
    assert [source.series(name).values for name in ("onset", "report")] == [(2, 1), (1, 3)]


def test_korean_dates():
    assert {*read_dates(["2020. 3. 31.", "2020년 3월 31일"]).values()} == {date(2020, 3, 31)}


def split(header, groups):
    rows = (f"2021-01-0{day},{name},{day * n}\n" for day in (1, 2, 3) for name, n in groups.items())
    return opened(f"date,{header},new_cases\n" + "".join(rows))


@pytest.mark.parametrize(
    ("once", "again"),
    [
        ({"00_59": 53, "60+": 27, "unassigned": 1}, {"00_04": 3, "05_59": 50, "60_79": 20}),
        ({"< 18": 8, ">= 18": 90}, {"0-4 yr": 3, "5-17 yr": 5, "18-64 yr": 50, "65+ yr": 40}),
        ({"0-17": 10, "18-64": 50, "65+": 30}, {"12-17": 4, "50-69": 25}),
        ({"Under 1 year": 1, "1 to 64": 30, "65 years and over": 50}, {"85 years and over": 22}),
        ({"A00-A59": 21, "A60+": 15, "unbekannt": 1}, {"A60-A79": 10, "A80+": 5}),
        ({"Y_LT20": 21, "Y20-79": 40, "Y_GE80": 5}, {"Y_LT5": 1, "Y5-19": 20}),
        ({"0-17": 10, "18-64": 50, "65+": 20}, {"Children": 10, "Adults": 70}),
        ({"0-39": 30, "40-69": 40, "70+": 20}, {"Maschi": 40, "Femmine": 50}),
        ({"≤17": 10, "18+": 70}, {"12-17": 4, "17": 1}),
        ({"0-20": 40, "20-60": 30, "60+": 10}, {}),
        ({"0-5 months": 9, "6-11 months": 5, "1-4 years": 7, "5+": 30}, {}),
        ({"<1": 1, "1": 2, "2": 4, "3+": 30}, {}),
        ({"<20": 5, "20s": 9, "30s": 8, "40s": 7, "50s": 6, "60+": 11}, {}),
        ({"Infants": 3, "1-14": 9, "15+": 30}, {}),
        ({"Male 0-64": 3, "Female 0-64": 9, "Male 65+": 30, "Female 65+": 21}, {}),
    ],
)
def test_a_sum_of_ages_counts_each_person_once(once, again):
    series = split("age", again | once).series(None, "all")
    assert series.values[0] == sum(once.values())
    assert any("same people" in note for note in series.notes) == bool(again)


def test_a_band_for_all_ages_is_the_total():
    series = split("age", {"0-59": 50, "60-89": 20, "90+": 10, "0-99": 80}).series(None, "all")
    assert (series.region, series.values[0]) == ("0-99", 80)


def test_ages_that_overlap_in_part_are_not_added():
    source = split("age", {"0-17": 10, "15-64": 50, "65+": 30})
    with pytest.raises(ParameterError, match="“0-17” and “15-64” overlap"):
        source.series(None, "all")
    assert source.series(None, "65+").values[0] == 30


@pytest.mark.parametrize("later", [{"0-4": 3, "5-17": 7, "18+": 50}, {"0-19": 12, "20+": 48}])
def test_age_bands_may_change_from_one_date_on(later):
    earlier = {"0-17": 10, "18+": 50}

    def total(*days):
        rows = (f"2021-01-0{d},{k},{n}\n" for d, row in enumerate(days, 1) for k, n in row.items())
        return opened("date,age,new_cases\n" + "".join(rows)).series(None, "all").values

    assert total(earlier, earlier, later, later) == (60, 60, 60, 60)
    with pytest.raises(ParameterError, match="overlap"):
        total(earlier, earlier | later, later, later)


def test_places_within_places_are_never_added_in_silence():
    levels = {"region,North": 60, "region,South": 30, "utla,Leeds": 55, "utla,Kent": 35}
    source = split("areaType,areaName", levels)
    assert source.series(None, source.likely_region()[0]).values[0] == 90
    nested = {"England": 60, "London": 25, "Wales": 30, "United Kingdom": 90}
    assert "“United Kingdom” was added" in split("region", nested).series(None, "all").notes[0]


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


@pytest.mark.parametrize("name", ["new_cases", "icu_patients"])
def test_values_that_are_withheld_are_unknown(name):
    series = opened(column(name, ["<5", "1-4", "[c]", "*", 12, -999, 20, -999999])).series()
    assert series.values == (12, 20)


@pytest.mark.parametrize("header", ["ID,Fecha,Edad", "No,公表_年月日,年齢"])
def test_serial_numbers_and_ages_do_not_hide_a_line_list(header):
    rows = (f"{n},2021-01-0{day},{30 + n}" for n, day in enumerate((1, 4, 2, 2, 4, 4)))
    assert opened("\n".join([header, *rows])).series(kind="daily").values == (1, 2, 0, 3)


def by_county(cell):
    """Twenty days of three counties. A cell of None has no row."""
    usual = {"Ash": 600, "Elm": 390, "Oak": 10}
    cells = ((day, name, cell(day, name, n)) for day in range(1, 21) for name, n in usual.items())
    rows = "".join(f"2021-01-{day:02},{name},{n}\n" for day, name, n in cells if n is not None)
    return opened("date,county,new_cases\n" + rows).series(None, "all", "daily")


def test_a_large_region_that_is_late_is_not_counted_as_zero():
    late = by_county(lambda day, name, n: None if name == "Elm" and day > 17 else n)
    assert late.values == (1000,) * 17
    assert "The sum needs a row from each of its parts" in late.notes[0]
    small = by_county(lambda day, name, n: None if name == "Oak" and day > 17 else n)
    assert small.values == (1000,) * 17 + (990,) * 3


def test_a_small_countys_withheld_count_does_not_cost_the_sum_its_date():
    found = by_county(lambda day, name, n: "<5" if name == "Oak" and day % 2 else n)
    assert found.values == (990, 1000) * 10
    assert "On 10 of the dates, small parts with no value were left out." in found.notes
    large = by_county(lambda day, name, n: "withheld" if name == "Elm" and day == 9 else n)
    assert large.values == (1000,) * 19


def test_a_unit_outside_the_series_name_is_used_or_asked_about():
    rows = "2021-01-01,{0}10\n2021-01-02,{0}12\n2021-01-03,{0}11\n"
    for header, cells, scale in (
        ("unit,new_cases", "per 100k,", "per-100k"),
        ("metric,unit,value", "new cases,rate per million,", "per-million"),
        ("unit,new_cases", "count,", "count"),
    ):
        assert opened(f"date,{header}\n{rows.format(cells)}").series().scale == scale
    titled = opened(f"Rates per 100 000 population\n\ndate,new cases\n{rows.format('')}")
    with pytest.raises(Unsure, match="could be a rate"):
        titled.series()


@pytest.mark.parametrize(
    ("header", "cells", "region"),
    [
        ("unit,icu_patients", "persons", "All rows"),
        ("unit,icu_patients", "count", "All rows"),
        ("metric,measure,value", "new cases,daily", "new cases"),
    ],
)
def test_a_unit_that_is_no_rate_keeps_the_name_that_scenarios_stored(header, cells, region):
    rows = "".join(f"2021-01-0{day},{cells},{n}\n" for day, n in enumerate(WAVE, 1))
    source = opened(f"date,{header}\n{rows}")
    assert (source.regions, source.series().values) == ([region], tuple(WAVE))


def test_brazils_weeks_and_weeks_dated_by_sundays_say_how_they_were_read():
    brazil = opened("ano,SE,new_cases\n2021,20,5\n2021,21,9\n2021,22,7\n").series()
    assert str(brazil.dates[0]) == "2021-05-22"
    sundays = opened("week,new_cases\n2021-01-03,5\n2021-01-10,9\n2021-01-17,7\n").series()
    assert "holds Sundays" in " ".join(sundays.notes)
