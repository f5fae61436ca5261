import csv
import io
import json

import pytest

from epipolicy import service
from epipolicy.commands import main
from epipolicy_core.analysis import design
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.scenario_files import to_file
from solver import Parameters
from solver.phases import score
from solver.robustness import regret

FIG2 = ("--alpha0", "400", "--gamma-g", "0.5")
SAVED = OPENING.restated(
    phases=[(6, 20, -3.7)],
    regret_low=2000,
    infectious_days=4,
)


@pytest.fixture
def printed(capsys):
    def printed(*arguments):
        assert main(arguments) == 0
        return capsys.readouterr().out

    return printed


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "saved.json").write_text(to_file(SAVED), encoding="utf-8")
    return "--file", str(tmp_path / "saved.json")


def test_respond_scores_phases_and_says_when_published_is_beaten(printed):
    text = printed("respond", *FIG2, "--phase", "5:8,35:6.5")
    share = score(Parameters(alpha0=400, gamma_g=0.5), [(5, 8.35, 6.5)]).share
    assert f"captured: {share:.1%}" in text
    assert "beat the published policy, which costs 360.4" in text


def test_a_saved_file_gives_what_the_page_shows(printed, saved):
    data = json.loads(printed("respond", *saved, "--json"))
    assert data["phases"] == [[6, 20, -3.7]]
    assert data["share_captured"] == pytest.approx(design.score(SAVED, service).share, abs=1e-3)

    rows = list(csv.DictReader(io.StringIO(printed("regret", *saved, "--csv", "-"))))
    hedge = [row for row in rows if row["least_worst"].lower() == "true"]
    expected = regret(SAVED.parameters, 2000, phases=SAVED.phases)
    assert [float(row["true_cost"]) for row in hedge] == expected.values.tolist()
    assert [float(row["regret"]) for row in hedge] == pytest.approx(expected.minimax.regrets, abs=1)
    assert (expected.values[0], expected.values[-1]) == (2000, 9000)
    assert "phases" in {row["policy"] for row in rows}


def test_regret_takes_a_saved_range_for_the_value_of_a_life(printed, tmp_path):
    document = OPENING.edit(kappa_star=2, gamma_g=0).edit(alpha=200)
    life = document["life_value"]
    document = document.edit(life_low=life / 2, life_high=life * 1.5)
    (tmp_path / "saved.json").write_text(to_file(document), encoding="utf-8")
    text = printed("regret", "--file", str(tmp_path / "saved.json"), "--csv", "-")
    hedge = [
        row for row in csv.DictReader(io.StringIO(text)) if row["least_worst"].lower() == "true"
    ]
    expected = regret(document.parameters, 100, 300, proportional=True)
    assert [float(row["true_cost"]) for row in hedge] == pytest.approx(expected.values.tolist())
    assert [float(row["government_cost"]) for row in hedge] == pytest.approx(
        expected.minimax.costs, rel=1e-3
    )


def test_flags_outrank_the_file(printed, saved):
    data = json.loads(printed("respond", *saved, "--phase", "5:18:-3", "--json"))
    assert data["phases"] == [[5, 18, -3]]


def test_best_phases_prints_flags_that_respond_takes(printed):
    scenario = ("--kappa-star", "2", "--alpha0", "50")
    found = printed("best-phases", "1", *scenario)
    assert printed("respond", *scenario, *found.splitlines()[0].split()) == found


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["respond"], "There are no phases"),
        (["respond", "--phase", "1:2"], "START:END:EPS"),
        (["respond", "--phase", "1:soon:-2"], "must be a number"),
        (["respond", "--phase", "5:2:-2"], "must end after it starts"),
        (["regret", "--low", "900", "--high", "100"], "must be below"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause, capsys):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err
