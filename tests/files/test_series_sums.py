"""Which rows make a series: regions, ages and indicators, with each person counted once."""

import pytest

from solver import ParameterError
from tests.files.opening import opened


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
