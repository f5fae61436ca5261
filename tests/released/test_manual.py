"""Every example in the manual runs: today's, and those that releases showed."""

import csv
import json
import re
import shlex
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest

from epipolicy import load
from epipolicy.commands import main
from solver import Result, solve
from tests.servers import ROOT

HERE = Path(__file__).parent
MANUALS = [json.loads(path.read_text("utf-8")) for path in sorted(HERE.glob("manual-*.json"))]
RELEASED = {kind: [each for old in MANUALS for each in old[kind]] for kind in MANUALS[0]}
# A part of each example, and what it must print: a figure that is known by construction or from
# the reference cases, or else the one that release 2.0 printed.
PRINTS = {
    "best-phases 2": r"--phase 6\.2\d*:16\.8\d*:-4\.9.*Total cases +80\.[01]",
    "fit icu.csv": r"growth a day +4\.9\d%.*doubling time +14\.0 days",
    "grid nash": r"1000 +0\.02 +equilibrium +0\.0216\d +0\.825",
    "hold-out": r"t = 46\.6",
    "--list": r"--column +Daily ICU occupancy\n--region +Germany\n--region +Italy",
    "observed icu.csv --region": r"55 values from 2020-09-15 to 2020-11-08.* 0\.51\d* +2020-11-08",
    "school.csv": r"observed +0\.367 .*1978-01-15\nbaseline +0\.37\d+ .*1978-01-16",
    "plan covid19-uk": r"^Go to level \d now.*No intervention +5\d0,000",
    "regret --alpha": r"hold-the-line +2500 +431\.",
    "respond --alpha0": r"Peak infected +17\.0\d%",
    "run epipolicy-scenario": r"baseline .*uncontrolled +0\.2186 +0\.8786",
    "run options.csv": r"Low .*high-peak +0\.134 .*High .*hold-the-line +0\.00875",
    "solve government --alpha": r"hold-the-line.*Peak infected +0\.67\d+%",
    "solve government --file": r"hold-out, for COVID-19 in Germany.*Peak beds +3,\d{3}",
    "solve nash": r"Peak infected +7\.67\d%.*Total cases +82\.1",
    "solve utilitarian": r"Peak infected +35\.0\d%.*Total cases +94\.[78]",
    "sweep nash": r"1000 +equilibrium +0\.0191\d +0\.804",
    "switches government": r"alpha = 224[45]: high-peak below, hold-the-line above",
    "best_phases(p, 2)": r"^0\.65\d+\nhold-the-line 2500\.0 431\.",
    "find_switches(": r"hold-the-line 0\.0077.*\[2244\..*2776\.\d+ 2871\.",
    "grid(Parameters()": r"\(300\.0, 0\.02, 'high-peak'\), \(3000\.0, 0\.01, 'hold-the-line'\)",
    ".plan()": r"^Go to level [5-8] now, and aim for about [2-5],\d00 .*\s[23]\d{4}\.0\n$",
    'uk.solve("government")': r"^84\d\d\.\d+ 32\d{10}\.\d+ 53\d{4}\.",
}
_SLOW = ("serve", "figures", "lessons")  # Each has tests of its own.


def blocks(language):
    pages = [path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    return re.findall(rf"```{language}\n(.*?)```", "\n".join(pages), re.DOTALL)


def commands():
    lines = [*"".join(blocks("sh")).replace("\\\n", "").splitlines(), *RELEASED["commands"]]
    found = (re.fullmatch(r"(?:python -m solver|epipolicy) (.*)", line) for line in lines)
    typed = {shlex.join(shlex.split(match[1], comments=True)) for match in found if match}
    return sorted(command for command in typed if not command.startswith(_SLOW))


def programs():
    ours = [code for code in blocks("python") if code.startswith(("from solver", "import epi"))]
    return sorted({*ours, *RELEASED["programs"]})


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The files that the examples take their reader to have."""
    monkeypatch.chdir(tmp_path)
    for name in ("epipolicy-scenario.json", "plan.json"):
        load("covid19-germany").save(name)
    Path("options.csv").write_text("name,alpha\nLow,300\nHigh,3000\n")
    rows = [
        f"{place},{date(2020, 9, 15) + timedelta(day)},{beds * 2 ** (day / 14):.0f}\n"
        for place, beds in (("Germany", 200), ("Italy", 250))
        for day in range(55)
    ]
    Path("icu.csv").write_text("Entity,Day,Daily ICU occupancy\n" + "".join(rows))
    ill = enumerate([2, 9, 30, 80, 210, 280, 250, 180, 110, 60, 25, 10], 10)
    rows = [f"1978-01-{day},{number},{day}\n" for day, number in ill]
    Path("school.csv").write_text("date,in_bed,convalescent\n" + "".join(rows))
    return tmp_path


def assert_prints(example, printed):
    (pattern,) = (pattern for part, pattern in PRINTS.items() if part in example)
    assert re.search(pattern, printed, re.DOTALL), printed


@pytest.mark.parametrize("command", commands())
def test_a_command_runs(command, readers_folder, capsys):
    words = shlex.split(command)
    assert main(words) == 0
    assert_prints(command, capsys.readouterr().out)
    if "--csv" in words:
        header, *rows = csv.reader(
            Path(words[words.index("--csv") + 1]).read_text("utf-8-sig").splitlines()
        )
        assert {len(row) for row in rows} == {len(header)}


@pytest.mark.parametrize("program", programs(), ids=lambda code: code[:40])
def test_a_program_runs(program, readers_folder, capsys):
    exec(program, {})
    assert_prints(program, capsys.readouterr().out)


def test_python_m_solver_is_the_same_command():
    command = [sys.executable, "-m", "solver", "solve", "baseline", "--json"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    assert json.loads(printed)["branch"] == "uncontrolled"


def test_a_result_stored_by_the_first_release_opens():
    stored = Result.from_dict(json.loads((HERE / "result-1.json").read_text("utf-8")))
    fresh = solve(stored.parameters, stored.scenario)
    assert vars(stored.summary) == pytest.approx(vars(fresh.summary), rel=5e-3, abs=1e-4)
