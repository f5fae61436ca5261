"""Small look-alikes of the files that people download, and the ways in which they get resaved."""

from datetime import date, timedelta

import clevercsv
import pytest

from epipolicy_core.files.dates import parse_date
from epipolicy_core.files.observed import ObservedFile
from solver import ParameterError

DAYS = (date(2020, 3, 12), date(2020, 3, 13), date(2020, 3, 14))
CLEAN = "date,icu patients\n2020-03-12,20\n2020-03-13,1250\n2020-03-14,30.5\n"

REGISTER = """\
datum,land_id,land_name,gruppe,gruppe_2,meldebereiche,faelle_covid_aktuell,erstaufnahmen
2020-03-12,00,Nordland,Erwachsene,ERWACHSENE,30,20,NA
2020-03-12,00,Nordland,Kinder,NICU,4,0,NA
2020-03-12,00,Nordland,Kinder,PICU,5,1,NA
2020-03-13,00,Nordland,Erwachsene,ERWACHSENE,31,35,NA
2020-03-13,00,Nordland,Kinder,NICU,4,NA,NA
2020-03-13,00,Nordland,Kinder,PICU,5,2,NA
2020-03-14,00,Nordland,Erwachsene,ERWACHSENE,33,31,NA
2020-03-14,00,Nordland,Kinder,NICU,4,3,NA
2020-03-14,00,Nordland,Kinder,PICU,5,2,NA
"""
LONG = """\
Entity,Code,Day,Daily ICU occupancy,123-annotations
Norland,NOR,2020-03-12,20,
Norland,NOR,2020-03-13,35,
Sudland,SUD,2020-03-12,7,
Sudland,SUD,2020-03-19,9,
"""
WIDE = """\
Province/State,Country/Region,Lat,Long,3/12/20,3/13/20,3/14/20
East,Isles,-35.4,149.0,1,2,4
West,Isles,-33.8,151.2,10,20,40
,"Norland, South",35.9,127.7,5,9,8
"""


def read(text, *choices, date_order=None, decimal=None, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return ObservedFile(data, date_order=date_order, decimal=decimal).series(*choices, **options)


def test_a_register_with_several_rows_a_day_is_split_by_group():
    source = ObservedFile(REGISTER.encode())
    assert source.columns == ["meldebereiche", "faelle_covid_aktuell"]
    assert source.ranked_columns[0] == "faelle_covid_aktuell"
    assert source.likely_region() == ("Nordland · Erwachsene", True)
    adults = source.series("covid", "erwachsene", "occupancy")
    assert (adults.kind, adults.dates, adults.values) == ("occupancy", DAYS, (20, 35, 31))
    with pytest.raises(ParameterError, match="does not name one region"):
        source.series("covid", "Nordland")
    newborn = source.series("covid", "nicu", "occupancy")
    assert newborn.values == (0, 3)
    assert "left out: 1" in newborn.notes[0]


def test_a_long_file_keeps_each_country_and_its_own_dates():
    assert ObservedFile(LONG.encode()).regions == ["Norland", "Sudland"]
    weekly = read(LONG, None, "Sudland")
    assert (weekly.dates, weekly.values) == ((DAYS[0], date(2020, 3, 19)), (7, 9))


def test_a_wide_file_offers_provinces_their_sum_and_a_name_with_a_comma():
    assert read(WIDE, None, "Isles (sum of 2 rows)", "cumulative").values == (11, 22, 44)
    falling = read(WIDE, None, "Norland, South", "daily")
    assert (falling.dates, falling.values) == (DAYS, (5, 9, 8))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN + "\x1a",
        CLEAN + "\0" * 20,
        "Week ending,icu\n43902,20\n43903,1250\n43904,30.5\n",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\n,\n\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.upper(),
        "Beds in use, March\n\n" + CLEAN + "Source: the ministry\n",
        CLEAN + "Total,1300.5\n",
        "sep=;\nDatum;icu\n12.03.2020;20\n13.03.2020;1.250\n14.03.2020;30,5\n",
        "Beds, May\nDatum;icu\n12.03.2020;20,0\n13.03.2020;1250,0\n14.03.2020;30,5\nBy A, B\n",
        'date,icu\n3/12/2020,20\n3/13/2020,"1,250"\n3/14/2020,30.5\n',
        "date,icu\n14 March 2020,30.5\n13 March 2020,1250\n12 March 2020,20\n",
        "date,icu\n43902,20\n43903,1250\n43904,30.5\n",
        "日付,icu 重症者数\n2020年3月12日,20\n2020年3月13日,1250\n2020年3月14日,30.5\n".encode(
            "cp932"
        ),
        "land,date,icu\nJapan.,2020-03-12,20\nＪａｐａｎ,2020-03-13,1250\nJAPAN,2020-03-14,30.5\n",
    ],
)
def test_a_resaved_file_gives_the_clean_series(content):
    series = read(content, kind="occupancy")
    assert (series.dates, series.values) == (DAYS, (20, 1250, 30.5))


def test_a_date_that_reads_two_ways_is_asked_about():
    content = "date,new cases\n01/02/2020,1\n02/02/2020,2\n"
    with pytest.raises(ParameterError, match=r"2020-02-01 \(day first\) or 2020-01-02") as caught:
        read(content)
    assert caught.value.field == "date_order"
    assert read(content, date_order="dmy").dates[0] == date(2020, 2, 1)
    assert read(content, kind="daily", date_order="mdy").dates[0] == date(2020, 1, 2)


def test_a_number_that_reads_two_ways_is_asked_about():
    content = "date;new cases\n2020-03-12;1.250\n2020-03-13;2\n"
    with pytest.raises(ParameterError, match=r"Line 2.*thousands") as caught:
        read(content)
    assert caught.value.field == "decimal"
    assert read(content, decimal=",").values[0] == 1250
    assert read(content, decimal=".").values[0] == 1.25


def test_thousands_are_assumed_only_of_counts_that_pass_a_thousand():
    table = "date;new cases\n2020-03-12;{}\n2020-03-13;{}\n2020-03-14;{}\n"
    assert read(table.format(850, 990, "1.120")).values == (850, 990, 1120)
    assert read(table.format(112, "116.667", 121).replace(";", ",")).values == (112, 116.667, 121)
    with pytest.raises(ParameterError, match="decimal mark"):
        read(table.format(112, "116,667", 121))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04rest", "not text.*named .xlsx"),
        (b"x" * 5_000_001, "over 5 MB"),
        ("week,icu\n1,20\n2,30\n", "No dates"),
        (CLEAN.replace("1250", "#DIV/0!"), "Line 3, “icu patients” must be a number"),
        (CLEAN.replace("1250", "1e308"), "Line 3 has a number too large"),
        (CLEAN.replace("1250", "-1"), "is -1 on 2020-03-13"),
        (CLEAN.replace("1250", "1,250"), "Line 3 has 3 cells"),
        (CLEAN.replace("03-13", "03-33"), "Line 3.*is not a date"),
        (CLEAN.replace("03-13", "03-12"), "Lines 2 and 3 give different values"),
        ("date,icu\n2020-03-12,80%\n2020-03-13,90%\n", "could be of beds or tests"),
        ("date,icu" + "," * 5000 + "\n" + CLEAN, "over 5,000 columns"),
        (CLEAN + "".join(f"{day},1\n" for day in range(20_000)), "over 20,000 dates"),
        (CLEAN.replace("1250", '"1250'), "Line 3 opens a quotation mark"),
        (CLEAN.replace("1250", '"1250').strip(), "Line 4.*must be a number"),
        (LONG, "Choose a region.*Norland.*Sudland"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_trusted_names_the_cause(content, cause):
    with pytest.raises(ParameterError, match=cause):
        read(content, kind="occupancy")


def test_a_misspelt_region_is_pointed_out():
    series = read(LONG + "Norlnad,NOR,2020-03-14,31,\n", None, "Norland")
    assert "Line 6 is the only one for “Norlnad”" in series.notes[0]


def test_a_rate_is_recognised_from_its_name():
    assert read(CLEAN.replace("patients", "patients per million")).scale == "per-million"


def test_weekly_cases_are_not_taken_for_daily_ones():
    content = "date,new cases\n2020-03-01,700\n2020-03-08,700\n"
    assert read(content).kind == read(content.replace("new", "weekly")).kind == "weekly"
    assert "counts for a week?" in read(content, kind="daily").notes[-1]


def test_unknown_values_are_left_out_and_a_falling_total_is_kept():
    content = "date,total_cases\n2020-03-11,NA\n2020-03-12,9\n2020-03-13,7\n2020-03-15,\n"
    series = read(content, kind="cumulative")
    assert (series.dates, series.values) == (DAYS[:2], (9, 7))


@pytest.mark.parametrize(
    ("encoding", "header", "place"),
    [
        ("cp1251", "дата;регион;случаи", "Москва"),
        ("cp1252", "Datum;Stadt;Fälle", "Köln"),
        ("cp1254", "tarih;şehir;vaka sayısı", "Muğla"),
        ("gb18030", "日期;省份;新增确诊", "北京市"),
        ("cp949", "날짜;지역;확진자", "서울특별시"),
        ("cp932", "日付;都道府県;陽性者数", "東京都"),
    ],
)
def test_names_survive_a_regional_encoding(encoding, header, place):
    rows = "".join(f"{day};{name};5\n" for day in DAYS for name in (place, "X"))
    source = ObservedFile(f"{header}\n{rows}".encode(encoding))
    assert (source.columns, source.regions) == ([header.split(";")[-1]], [place, "X"])


@pytest.mark.parametrize(
    "word", ["año", "août", "décès", "Größe", "internações", "Genève", "døde", "nº", "£", "€"]
)
def test_one_western_word_among_many_digits_survives(word):
    rows = "".join(f"{DAYS[0] + timedelta(day)};{100 + day}\n" for day in range(40))
    assert ObservedFile(f"date;{word}\n{rows}".encode("cp1252")).columns == [word]


def test_the_encoding_and_the_separator_can_be_stated_and_are_named_in_a_refusal():
    polish = "data;zakażenia\n2020-03-12;5\n2020-03-13;6\n".encode("cp1250")
    assert ObservedFile(polish, encoding="cp1250").columns == ["zakażenia"]
    with pytest.raises(ParameterError, match=r"No dates.* as cp1250 text, with tabs between"):
        ObservedFile(polish, "A.TSV", encoding="cp1250")
    assert ObservedFile(polish, "a.tsv", separator="semicolon").series(kind="daily").values == (
        5,
        6,
    )
    for encoding in ("klingon", "zlib"):
        with pytest.raises(ParameterError, match="no known encoding"):
            ObservedFile(polish, encoding=encoding)


def test_the_sniffer_is_never_given_a_long_cell(monkeypatch):
    detect, sizes = clevercsv.Sniffer.detect, []

    def measured(self, sample, *others, **options):
        sizes.append(len(sample))
        return detect(self, sample, *others, **options)

    monkeypatch.setattr(clevercsv.Sniffer, "detect", measured)
    with pytest.raises(ParameterError, match="Line 2 opens a quotation mark"):
        read('date,icu\n2020-03-12,"' + "a,b " * 25_000 + "\n")
    assert max(sizes) <= 2000


@pytest.mark.parametrize("cell", ["<5", "1-4", "*", "not collected", "12 (provisional)"])
@pytest.mark.parametrize("times", [DAYS, ("2020-W10", "2020-W11", "2020-W12")])
def test_a_remark_in_place_of_a_number_is_unknown_with_a_note(cell, times):
    rows = (f"{time},{value}\n" for time, value in zip(times, (cell, 9, 7), strict=True))
    series = read("date,icu_patients\n" + "".join(rows))
    assert series.values == (9, 7)
    assert f"unknown: 1, such as “{cell}” on line 2." in series.notes[1]


def test_the_suffix_gives_the_format():
    for name in ("a.csv", "A.CSV", "a.txt", "stdin"):
        assert ObservedFile(CLEAN.encode(), name).series().dates == DAYS
    for name, cause in {
        "a.xls": "as .csv or .xlsx",
        "a.xlsx": "not an .xlsx",
        "a.json": "JSON",
    }.items():
        with pytest.raises(ParameterError, match=cause):
            ObservedFile(CLEAN.encode(), name)


def test_years_of_daily_rows_are_all_read():
    days = [DAYS[0] + timedelta(number) for number in range(1500)]
    series = read("date,icu patients\n" + "".join(f"{day:%d/%m/%y},{day.day}\n" for day in days))
    assert list(series.dates) == days


@pytest.mark.parametrize(
    "text", ["2020-03-12", " 2020/3/12 ", "12.03.2020", "12 Mar 2020", "March 12, 2020", "20200312"]
)
def test_a_date_as_people_type_it(text):
    assert parse_date(text, "start_date") == DAYS[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12/03/2020", "could be 2020-03-12 or 2020-12-03"),
        ("March 2020", "not a full date"),
        ("2020-02-30", "not a full date"),
        ("43902", "not a full date"),
    ],
)
def test_a_typed_date_is_never_guessed(text, cause):
    with pytest.raises(ParameterError, match=f"^start_date: .*{cause}"):
        parse_date(text, "start_date")
