"""What a series counts, and in which unit: taken from a plain name, or else asked."""

from datetime import date, timedelta

import pytest

from epipolicy_core.files.observed import Unsure
from tests.files.opening import opened

WAVE, TOTALS = [5, 20, 60, 40, 10], [5, 25, 85, 125, 135]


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


@pytest.mark.parametrize("name", ["new_cases", "icu_patients"])
def test_values_that_are_withheld_are_unknown(name):
    series = opened(column(name, ["<5", "1-4", "[c]", "*", 12, -999, 20, -999999])).series()
    assert series.values == (12, 20)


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
