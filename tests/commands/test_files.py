import csv
import errno
import io
import json
import os
import subprocess
import sys

import pytest

import solver
from epipolicy.commands import build_parser, main, output
from epipolicy.commands.series import LARGEST_FILE
from epipolicy_core.files.text import check_size
from solver import Parameters, SolverError
from solver.parameters import FIELDS
from tests.servers import ROOT

FIG2 = ("--alpha0", "400", "--alpha1", "400")
FIG4 = ("--alpha", "3000", "--people-ignore-overload")


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status
        return capsys.readouterr()

    return run


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_solve_prints_a_summary_without_importing_the_web():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "solver", "solve", "nash", *FIG2],
        capture_output=True,
        text=True,
        cwd=ROOT,
        check=True,
    )
    summary = solver.solve(Parameters(alpha0=400), "nash").summary
    assert f"{100 * summary.peak:.4g}%" in done.stdout
    assert f"{summary.individual_cost:.4g}" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"dash", "flask", "plotly"}


def test_json_and_csv_hold_the_result_and_its_inputs(run, tmp_path):
    expected = solver.solve(Parameters(alpha0=400, i_hc=0.025, gamma_g=0.5), "government")
    flags = ("--alpha0", " 400", "--i-hc", "2.5%", "--gamma_g", "0,5")
    data = json.loads(run("solve", "Government", *flags, "--json", "--csv", tmp_path / "a").out)
    assert data["summary"]["peak"] == expected.summary.peak
    series = rows((tmp_path / "a").read_text())
    assert [float(row["eps"]) for row in series] == data["eps"] == expected.eps.tolist()
    assert (series[0]["i_hc"], series[0]["gamma_g"]) == ("0.025", "0.5")
    assert "infectious periods" in series[0]["units"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve nash --i-hc 2", "i_hc (Hospital capacity) must be a number from 1e-08 to 0.5"),
        ("solve nash --alpha0 nan", "alpha0 must be a number"),
        ("solve nash --alpha0 1,500", "could mean 1500 or 1.5"),
        ("solve nash --alpha0 400 --alpha1 100", "from alpha0 = 400"),
        ("solve nash --file absent.json", "no file or preset called “absent.json”"),
        ("solve nash --csv absent/out.csv", "existing folder"),
        ("sweep nash alpha 500 100", "LOW must be below HIGH"),
        ("sweep nash gamma_g 0 5", "gamma_g (Cost of intervening) must be"),
        ("sweep nash gamma_g 0 1 --spacing log", "above zero"),
    ],
)
def test_bad_input_is_named_and_exits_with_2(run, arguments, cause):
    printed = run(*arguments.split(), status=2)
    assert cause in printed.err
    assert not printed.out


def test_help_explains_every_command_and_flag():
    (subcommands,) = (action for action in build_parser()._actions if action.dest == "command")
    for parser in subcommands.choices.values():
        assert all(action.help for action in parser._actions)
        assert parser.description.split()[0] in parser.format_help()
    text = subcommands.choices["solve"].format_help()
    assert all(f"--{name}" in text for name in FIELDS)


def test_a_sweep_equals_single_solves(run):
    table = rows(run("sweep", "nash", "alpha", 100, 1600, "--points", 3, "--csv", "-").out)
    assert [row["alpha"] for row in table] == ["100.0", "400.0", "1600.0"]
    for row in table:
        expected = solver.solve(Parameters(alpha1=float(row["alpha"])), "nash").summary
        assert float(row["peak"]) == pytest.approx(expected.peak, rel=1e-3)


def test_switches_finds_the_tie_of_fig_4(run):
    (row,) = rows(run("switches", "government", "alpha", 900, 1500, *FIG4, "--csv", "-").out)
    assert float(row["alpha"]) == pytest.approx(1172.8, rel=2e-3)
    assert (row["below"], row["above"]) == ("high-peak", "hold-the-line")


def test_no_switch_is_said_in_words_and_leaves_a_header(run, tmp_path):
    out = run("switches", "utilitarian", "beta_g", 1, 2, "--csv", tmp_path / "a").out
    assert "does not change" in out
    assert (tmp_path / "a").read_text().strip() == "beta_g,below,above"


def test_the_latest_hold_out_date_divides_the_policies(run):
    latest = json.loads(run("hold-out", "utilitarian", *FIG2, "--json").out)["latest_hold_out"]
    before, after = (
        solver.solve(Parameters(alpha0=400, vaccine_time=latest * factor), "utilitarian").branch
        for factor in (0.99, 1.01)
    )
    assert before == "hold-out" != after


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(monkeypatch):
    import termios

    reader, writer = os.openpty()
    termios.tcsetwinsize(writer, (24, 80))
    with os.fdopen(writer, "w") as terminal, os.fdopen(reader, "rb", buffering=0) as screen:
        monkeypatch.setattr(sys, "stderr", terminal)
        with output.progress_bar("Sweeping") as progress:
            progress(1, 4)
            terminal.write("end\n")
            terminal.flush()
            drawn = b""
            while b"end" not in drawn:
                drawn += screen.read(4096)
    assert b"Sweeping:  25%" in drawn


def test_run_solves_each_row_and_its_output_runs_again(run, tmp_path):
    source, results = tmp_path / "many.csv", tmp_path / "results.csv"
    source.write_text("Options\nName;Alpha0;Scenario\n=Köln;400,5;nash\nFree;0;\n", "utf-8-sig")
    assert "=Köln" in run("run", source, "--csv", results).out
    table = rows(results.read_text("utf-8-sig"))
    assert [row["name"] for row in table] == ["'=Köln", *["Free"] * 4]
    assert float(table[0]["peak"]) == solver.solve(Parameters(alpha0=400.5), "nash").summary.peak
    assert rows(run("run", results, "--csv", "-").out) == table
    assert "is the input" in run("run", source, "--csv", source, status=2).err


def test_a_row_that_cannot_be_solved_keeps_its_place(run, tmp_path, monkeypatch):
    solve = solver.solve

    def failing(parameters, scenario):
        if parameters.alpha0 == 2:
            raise SolverError("It did not converge.")
        return solve(parameters, scenario)

    monkeypatch.setattr(solver, "solve", failing)
    (tmp_path / "a.csv").write_text("alpha0\n1\n2\n3\n")
    printed = run("run", tmp_path / "a.csv", "--scenario", "baseline", "--csv", "-", status=1)
    assert [bool(row["peak"]) for row in rows(printed.out)] == [True, False, True]
    assert "Not solved (Line 3, baseline): It did not converge." in printed.err


def test_flags_change_the_named_scenario_of_a_file(run):
    sample = ROOT / "tests/state/samples/version1.json"
    flags = ("--file", sample, "--name", "more BEDS", "--beta-g", 2, "--json")
    parameters = json.loads(run("solve", "baseline", *flags).out)["parameters"]
    assert (parameters["i_hc"], parameters["beta_g"], parameters["alpha1"]) == (0.02, 2, 2000)


def test_observed_sets_a_series_beside_the_model(run, tmp_path):
    (tmp_path / "icu.csv").write_text("date,icu_patients\n2020-03-01,100\n2020-03-11,300\n")
    command = ("observed", tmp_path / "icu.csv", "--scenario", "baseline")
    assert "--population" in run(*command, status=2).err
    world = ("--population", "1e6", "--infectious-days", 5, "--bed-share", "1%", "--stay-days", 10)
    command += (*world, "--start-date", "2020-02-10")
    assert "above this scenario's capacity on 1 " in run(*command).out
    first, second = json.loads(run(*command, "--json").out)
    assert (first["t"], second["t"]) == (4, 6)
    assert (first["observed_i"], second["observed_i"]) == pytest.approx((0.005, 0.015))
    assert first["model_i"] == pytest.approx(3e-8 * 2.718281828 ** (3 * 4), rel=0.03)


def test_deaths_need_a_fatality(run, tmp_path):
    (tmp_path / "d.csv").write_text("date,new_deaths\n2020-03-01,4\n2020-03-02,3\n")
    command = ("observed", tmp_path / "d.csv", "--scenario", "baseline", "--json")
    command += ("--population", "1e6", "--infectious-days", 5)
    assert "--fatality" in run(*command, status=2).err
    both = run(*command, "--fatality", "2%")
    assert json.loads(both.out)[0]["observed_i"] == pytest.approx(4 * 5 / 0.02 / 1e6)


def test_fit_gives_todays_state_from_the_values_up_to_a_date(run, tmp_path):
    days = [f"2020-03-{day:02},{1000 * 2 ** (-day / 20):.0f}" for day in range(1, 32)]
    (tmp_path / "icu.csv").write_text("\n".join(["date,icu_patients", *days, "2020-04-01,9000"]))
    world = ("--population", "1e7", "--infectious-days", 5, "--bed-share", "1%", "--stay-days", 10)
    command = ("fit", tmp_path / "icu.csv", *world, "--until")
    found = json.loads(run(*command, "2020-03-30", "--delay-days", 10, "--json").out)
    assert found["doubling_days"] == pytest.approx(-20, rel=0.15)
    assert found["i0"] == pytest.approx(250 / 200_000, rel=0.05)
    assert found["immune0"] == pytest.approx(716 * 20 / 0.693 / 5 / 200_000, rel=0.02)
    assert found["error"] < 0.02
    first, *_, last = found["ahead"]
    assert (first["date"], last["date"]) == ("2020-03-31", "2020-04-27")
    assert first["low"] < 1000 * 2 ** (-31 / 20) < first["high"] < 1.3 * first["median"]
    said = run(*command, "30 March 2020")
    assert "halving time" in said.out
    assert "17 days after infection." in said.out
    assert "12 days are assumed" in said.err
    assert ("R0" in said.out, "R0" in run(*command, "2020-03-30", "--no-measures").out) == (0, 1)
    mended, raw = (run(*command, "2020-04-01", *flag).err for flag in ((), ["--as-reported"]))
    assert ("far out of line" in mended, "far out" in raw) == (True, False)
    assert len(rows(run(*command, "2020-03-30", "--csv", "-").out)) == 30
    assert "too little data" in run(*command, "2020-03-05", status=2).err


def test_fit_exports_every_caution_and_rescales_only_a_confirmed_step(run, tmp_path):
    text = (ROOT / "tests/fit/glitches/definition_step.csv").read_text()
    (tmp_path / "a.csv").write_text(
        text.replace("date,hospital_patients", "date,icu_patients") + "NA,5\n"
    )
    command = ("fit", tmp_path / "a.csv", "--file", "covid19-germany")
    printed = run(*command, "--json", "--csv", tmp_path / "out.csv")
    found, said = json.loads(printed.out), printed.err.splitlines()
    assert "with no date" in said[0]
    assert "jumps on 2022-01-07" in said[1]
    assert found["cautions"] == said
    assert rows((tmp_path / "out.csv").read_text("utf-8-sig"))[-1]["cautions"] == " ".join(said)
    confirmed = json.loads(run(*command, "--step", "7 Jan 2022", "--json").out)
    assert found["growth"] < 0 < confirmed["growth"]
    assert "within a series" in run(*command, "--step", "2030-01-01", status=2).err


def test_the_limit_on_a_series_is_named_as_the_manual_names_it():
    with pytest.raises(solver.ParameterError, match="over 100 MB"):
        check_size(bytes(LARGEST_FILE + 1), LARGEST_FILE)


def test_printed_csv_is_utf_8_whatever_the_console_uses(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("name,alpha0\n東京 Köln,400\n", "utf-8")
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["run", str(tmp_path / "a.csv"), "--scenario", "baseline", "--csv", "-"]) == 0
    assert rows(console.buffer.getvalue().decode())[0]["name"] == "東京 Köln"


def test_an_output_that_cannot_be_made_is_found_before_solving(run, tmp_path, monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_: pytest.fail("It solved first."))
    (tmp_path / "a.csv").write_text("alpha0\n1\n")
    for target in (tmp_path, tmp_path / ("x" * 300), tmp_path / "a.csv" / "b.csv"):
        assert "--csv" in run("run", tmp_path / "a.csv", "--csv", target, status=2).err


def test_a_failed_write_leaves_the_old_file(run, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    (tmp_path / "out.csv").write_text("last week")
    printed = run("solve", "baseline", "--csv", tmp_path / "out.csv", status=2)
    assert "out.csv: No space left" in printed.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["last week"]


def test_an_update_takes_as_large_a_series_as_fit_does(tmp_path, capsys):
    text = "date,icu_patients\n2021-01-01,5\n2021-01-02,6\n"
    link = "?observed=0:5,1:6&observed_date=2021-01-01&observed_column=icu_patients"
    (tmp_path / "new.csv").write_text(text + f"{' ' * 999}\n" * 5100)
    assert main(["plan", link, "--data", str(tmp_path / "new.csv")]) == 2
    assert "too little data to fit" in capsys.readouterr().err
