"""`solver.grid` and its command."""

import csv
import json
from dataclasses import asdict

import numpy as np
import pytest

from epipolicy.commands import main
from solver import ParameterError, Parameters, SolverError, grid, grids, solve

BASE = Parameters(alpha0=400)


def test_each_row_is_flat_and_holds_its_inputs_and_what_solve_gives():
    rows = grid(BASE, "nash", alpha=np.array([200, 900]), i_hc=(x for x in (0.01, 0.1)), f=1)
    assert [tuple(row.values())[:2] for row in rows] == [
        (200, 0.01), (200, 0.1), (900, 0.01), (900, 0.1)
    ]  # fmt: skip
    for row in rows:
        stated = {"alpha0": min(400, row["alpha"]), "alpha1": row["alpha"], "i_hc": row["i_hc"]}
        result = solve(Parameters(**stated), "nash")
        assert (result.parameters.to_dict() | {"branch": result.branch}).items() <= row.items()
        expected = asdict(result.summary)
        assert {name: row[name] for name in expected} == pytest.approx(expected, rel=2e-3)
        assert {type(value) for value in row.values()} <= {str, float, bool, type(None)}


def test_words_switches_and_unset_values_can_be_varied():
    axes = {
        "government_model": "exact",
        "people_ignore_overload": [True],
        "vaccine_time": [None, 9],
    }
    rows = grid(BASE, "utilitarian", **axes)
    assert [(row["vaccine_time"], row["branch"]) for row in rows] == [
        (None, "high-peak"),
        (9, "hold-out"),
    ]


def test_a_failure_or_a_clash_keeps_its_row_and_every_column(monkeypatch):
    def patchy(parameters, scenario, near):
        if parameters.alpha1 == 500:
            raise SolverError("No luck.")
        return solve(parameters, scenario, near=near)

    monkeypatch.setattr("solver.sweeps.solve", patchy)
    clash, failed, solved = grid(BASE, "nash", alpha1=[300, 500, 700])
    assert "from alpha0 = 400" in clash["error"]
    assert (failed["error"], failed["peak"], solved["error"]) == ("No luck.", None, "")
    assert [row["alpha1"] for row in (clash, failed, solved)] == [300, 500, 700]
    assert list(clash) == list(failed) == list(solved)


def test_several_cores_give_the_same_digits_and_report_each_solve(capsys):
    axes, told = {"alpha1": [300, 500, 700], "kappa_star": [2, 3, 4, 5]}, []
    together = grid(BASE, "nash", workers=2, progress=lambda *each: told.append(each), **axes)
    assert together == grid(BASE, "nash", progress=True, **axes)
    assert told == [(done, 12) for done in range(1, 13)]
    assert "12/12" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alhpa": [1]}, "'alhpa' cannot be varied"),
        ({"alpha": [100, -1]}, r"^alpha \(.*got -1"),
        ({"alpha": [None]}, r"^alpha \(.*got None"),
        ({"i_hc": [[0.1]]}, "i_hc"),
        ({"i_hc": []}, "i_hc has no values"),
        ({"alpha": [100], "workers": 0}, "workers must be"),
    ],
)
def test_bad_input_is_refused_before_any_solve(arguments, message, monkeypatch):
    monkeypatch.setattr("solver.sweeps.solve", pytest.fail)
    with pytest.raises(ParameterError, match=message):
        grid(BASE, "nash", **arguments)


def test_the_command_writes_a_table_that_run_solves_again(tmp_path, capsys):
    path = str(tmp_path / "grid.csv")
    varied = ["--vary", "alpha", "100:10000:3", "--vary", "I-HC", "1%", "0,02"]
    assert main(["grid", "nash", *varied, "--csv", path]) == 0
    rows = list(csv.DictReader((tmp_path / "grid.csv").read_text("utf-8-sig").splitlines()))
    assert [(float(row["alpha"]), float(row["i_hc"])) for row in rows] == [
        (alpha, i_hc) for alpha in (100, 1000, 10_000) for i_hc in (0.01, 0.02)
    ]
    capsys.readouterr()
    assert main(["run", path, "--json"]) == 0
    again = [row["peak"] for row in json.loads(capsys.readouterr().out)]
    assert again == pytest.approx([float(row["peak"]) for row in rows], rel=2e-3)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--vary alpha=1,2", 2, "such as --vary alpha 500 1000"),
        ("--vary alpha", 2, "alpha has no values"),
        ("--vary alpha 1:2", 2, "LOW:HIGH:COUNT"),
        ("--vary alpha 1 --vary alpha 2", 2, "twice"),
        ("--vary alpha 1:9:1000 --vary r0 2:3:1000", 2, "1,000,000 combinations"),
        ("--vary alpha1 50 200", 1, "Not solved (50)"),
    ],
)
def test_the_command_says_what_is_wrong(flags, status, message, capsys):
    assert main(["grid", "nash", *flags.split()]) == status
    assert message in capsys.readouterr().err


def test_too_many_points_are_refused_before_any_is_made():
    axes = dict.fromkeys(("alpha0", "kappa_star", "beta_g", "rollout_time"), np.linspace(2, 3, 100))
    with pytest.raises(ParameterError, match="100,000,000 combinations; the most is 100,000"):
        grid(Parameters(), "nash", **axes)
    with pytest.raises(ParameterError, match="alpha0 has over 100,000 values"):
        grid(Parameters(), "nash", alpha0=range(10**15))
    most = {"a": range(grids.MOST_ROWS // 2), "b": (0, 1)}
    assert len(grids.combinations(most, lambda _, value: value)) == grids.MOST_ROWS
