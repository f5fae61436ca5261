import csv
import io
import json

import pytest

from epipolicy_core.files.scenarios import Scenario, read_scenarios
from epipolicy_core.files.tables import write_csv
from solver import ParameterError, Parameters

TABLE = "name,alpha0,alpha1,i_hc,vaccine_time\nNorth,100.5,3000,0.025,73\nSouth,400,,0.01,none\n"
NORTH = Parameters(alpha0=100.5, alpha1=3000, i_hc=0.025, vaccine_time=73)
SOUTH = Parameters(alpha0=400)


def read(content, filename="a.txt"):
    data = content if isinstance(content, bytes) else content.encode()
    return read_scenarios(data, filename, ("population", "bed_share", "start_date", "currency"))


def saved(**changes):
    return json.dumps({"version": 1, "parameters": {"alpha0": 400}} | changes)


def test_a_saved_file_reads_back_and_unset_costs_still_follow():
    current = Scenario("Köln", SOUTH, sections={"world": {"population": 1000}})
    south, north = (each.to_dict(resolved=False) for each in (SOUTH, NORTH))
    pins = [{"name": "North", "parameters": north}]
    content = read(saved(version=3, name="Köln", parameters=south, pins=pins, **current.sections))
    assert content.scenarios == [current, Scenario("North", NORTH)]
    assert content.scenarios[0].parameters.replace(alpha0=50).alpha1 == 50


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.replace("North", "North\0") + "\n" * 50,
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace("0.025", " 2.5% "),
        TABLE.replace("i_hc", "I HC").replace("alpha", "Alpha_").replace("none", "None"),
        "Options for Monday\n\n" + TABLE.replace("\n", "\r\n,,,,\r\n"),
    ],
)
def test_a_table_as_people_save_it(content):
    assert read(content).scenarios == [Scenario("North", NORTH), Scenario("South", SOUTH)]


def test_settings_follow_the_tables_decimal_mark():
    content = read("alpha0;Population;Bed share;start_date\n0,5;83.000;1,5%;1.3.2020\n")
    columns = {"population": "83000", "bed_share": "1.5%", "start_date": "1.3.2020"}
    assert content.scenarios[0].sections == {"columns": columns}


@pytest.mark.parametrize("sign", "£¥€")
def test_a_lone_currency_sign_survives_windows_1252(sign):
    (row,) = read(f"alpha0,currency\n1,{sign}\n".encode("cp1252")).scenarios
    assert row.sections["columns"] == {"currency": sign}


@pytest.mark.parametrize(
    ("content", "filename", "cause"),
    [
        (saved(), "a.csv", "must end in .json"),
        (TABLE, "a.json", "not valid JSON"),
        (TABLE, "a.xlsx", "not an .xlsx workbook"),
        (TABLE, "a.pdf", "ending in “.pdf” are not read"),
    ],
)
def test_a_wrong_suffix_is_named(content, filename, cause):
    with pytest.raises(ParameterError, match=cause):
        read(content, filename)


def test_a_column_of_remarks_is_passed_over_aloud():
    content = read("alpha0,asked by\n400,the minister\n")
    assert content.scenarios[0].parameters == SOUTH
    assert "“asked by”" in content.notes[0]


@pytest.mark.parametrize(
    ("content", "field", "cause"),
    [
        (TABLE.replace("0.025", "0.9"), "i_hc", r"Line 2: i_hc .* 1e-08 to 0\.5; got 0\.9"),
        (TABLE.replace("3000", "many"), "alpha1", "Line 2: alpha1 must be a number"),
        (TABLE.replace("alpha1", "alhpa1"), "alpha1", "Column 3.*If it is alpha1"),
        (TABLE.replace("i_hc", "i_hc (%)"), "i_hc", "% sign in the cells"),
        (TABLE.replace("i_hc", "Alpha 1"), "file", "Columns 3 and 4 both give alpha1"),
        ("name;alpha1\nA;3.000\n", "decimal", "thousands separator"),
        ("alpha0,400\ni_hc,0.01\n", "file", "each scenario a row"),
        ("alpha0,scenario\n1,nash\n2,nsah\n", "scenario", "Line 3: scenario must be one of"),
        (saved(version=99), "version", "newer Epipolicy"),
        ('{"parameters": {}}', "version", "version is missing"),
        (saved(parameters={"alpha0": float("nan")}), "alpha0", "got nan"),
        (saved(parameters={"beds": 3}), "beds", "not a parameter"),
        (saved(gamma_g=1), "gamma_g", "belongs under"),
        (saved(pins=[{"parameters": {"f": 2}}]), "f", "Pin 1: f "),
        (saved()[:-1], "file", "not valid JSON. Expecting .* line 1"),
        ('{"version": 1, "version": 1}', "file", "twice"),
        ('{"a":' + "[" * 100_000, "file", "nested more than 20"),
        ('{"a":' + "[" * 20 + "]" * 20 + "}", "file", "nested more than 20"),
        ("alpha0,populaton\n1,5000\n", "population", "Column 2.*If it is population"),
        ("alpha0,Bed share (%)\n1,5\n", "bed_share", "% sign in the cells"),
        ("alpha0;population\n1;83.000\n", "decimal", "Line 2: population.*thousands"),
        (b" " * 5_000_001, "file", "over 5 MB"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_file_names_the_place_and_the_field(content, field, cause):
    with pytest.raises(ParameterError, match=cause) as caught:
        read(content)
    assert caught.value.field == field


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2", "@SUM(A1)", "a;=1+1"])
def test_a_name_is_never_a_formula_and_still_reads_back(name):
    content = write_csv([["name", "alpha0", "change"], [name, 400.0, -1.5]])
    _, (written, _, change) = csv.reader(io.StringIO(content))
    assert not any(part[0] in "=+-@" for part in written.split(";"))
    assert change == "-1.5"
    assert read(content).scenarios[0].name == name
