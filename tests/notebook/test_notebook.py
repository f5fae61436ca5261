"""`epipolicy.load` and `plot`, what a notebook shows, and the example notebook."""

import ast
import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import epipolicy
import solver
from epipolicy import load, plot
from epipolicy_core.analysis.exports import STAKES
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import from_link, to_link
from epipolicy_core.state.presets import EXAMPLE, preset_scenario
from solver import ParameterError, Parameters, SolverError
from tests.presets import PRESETS
from tests.servers import ROOT

FIG4 = load("fig4").replace(alpha=2260, population=5e6, currency="£")


@pytest.fixture(scope="module")
def policy():
    return FIG4.solve()


def lines(figure, series):
    return {trace.name: trace for trace in figure.data if trace.meta["series"] == series}


def test_every_preset_opens_by_name_and_by_title():
    for name, preset in PRESETS.items():
        expected = preset_scenario(name).parameters
        assert load(name).parameters == load(f" {preset.title.upper()}").parameters == expected
    assert load("covid19-example")["kappa_star"] == 2.4
    assert load("https://example.org/tools/") == load(EXAMPLE)


def test_a_link_or_a_file_brings_back_the_scenario_and_its_pins(tmp_path, monkeypatch):
    document = OPENING.edit(alpha=700).pinned("Mild").edit(alpha=900, population=3e6)
    opened = load(f"https://example.org/{to_link(document)}")
    assert from_link(opened.link()) == document
    assert (opened["alpha"], opened.pins["Mild"]["alpha"]) == (900, 700)
    monkeypatch.chdir(tmp_path)
    opened.save("plan.json")
    for again in (load("plan.json"), load(tmp_path / "plan.json")):
        assert (again.parameters, again["population"]) == (document.parameters, 3e6)
        assert list(again.pins) == ["Mild"]


def test_a_table_gives_its_first_row_and_pins_them_all(tmp_path):
    (tmp_path / "rows.csv").write_text("name,alpha1\nlow,300\nhigh,900\n")
    opened = load(tmp_path / "rows.csv")
    assert (opened.title, opened["alpha1"], opened.pins["high"]["alpha1"]) == ("low", 300, 900)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("covid19-mars", "no file or preset called “covid19-mars”.*covid19-uk"),
        ("covid-uk", "no file or preset"),
        ("", "no file or preset"),
        ("x" * 5000, "no file or preset"),
        ("?kappa_star=99", "kappa_star"),
        (ROOT / "docs/screenshot.png", "screenshot.png: "),
        (Parameters(), "Give a preset's name"),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_what_cannot_be_loaded_is_named(source, message):
    with pytest.raises(ParameterError, match=message):
        load(source)


def test_lives_and_money_follow_from_the_summary(policy):
    summary, p = policy.summary, policy.parameters
    fatal = FIG4["fatality"] * (summary.total_cases + 0.6 * summary.cases_in_overload)
    assert policy.deaths == pytest.approx(5e6 * fatal, rel=1e-3)
    unit = FIG4["output_loss"] * FIG4["output_per_head"] * 5 / 365.25 / p.kappa_star**2
    assert policy.output_lost == pytest.approx(5e6 * unit * summary.total_distancing, rel=2e-3)
    alone = policy.no_intervention
    price = (policy.output_lost - alone.output_lost) / (alone.deaths - policy.deaths)
    assert policy.cost_per_death_averted == pytest.approx(price)
    assert policy.alternatives[0].peak_beds > policy.peak_beds


def test_a_stored_result_keeps_its_hospital_and_its_country():
    germany = load("covid19-germany").replace(today_date="2020-11-01", today_growth=0.07)
    found = germany.replace(patients=2080).solve("nash")
    stored = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert found.burden.peak != pytest.approx(found.summary.peak, rel=0.01)
    assert solver.Result.from_dict(stored).burden == found.burden
    again = type(found).from_dict(stored)
    assert [getattr(again, name) for name in STAKES] == [getattr(found, name) for name in STAKES]
    with pytest.raises(ParameterError, match=r"use Result\.from_dict"):
        type(found).from_dict(solver.Result.from_dict(stored).to_dict())


def test_a_grid_in_real_units_agrees_with_single_solves_and_keeps_a_refused_row():
    solved, refused = FIG4.grid("nash", free_beds=np.array([2000, 1e8]), population=[2e6])
    alone = FIG4.replace(free_beds=2000, population=2e6).solve("nash")
    assert [solved[name] for name in STAKES] == [getattr(alone, name) for name in STAKES]
    assert (refused["free_beds"], refused["deaths"], solved["error"]) == (1e8, None, "")
    assert "free_beds" in refused["error"]
    assert list(refused) == list(solved)


def test_a_result_shows_its_figures_and_warnings_as_text_and_as_html(policy):
    plain = solver.solve(Parameters(alpha0=400), "nash")
    warned = replace(plain, warnings=(solver.result.Notice("near-tie", "a < b"),))
    assert f"Peak infected        {100 * plain.summary.peak:.4g}% at t = " in str(plain)
    assert "(near-tie): a &lt; b" in warned._repr_html_()
    deaths = re.search(r"Deaths +([\d,]+) \(.*?\) +([\d,]+)", str(policy)).groups()
    exact = [policy.deaths, policy.no_intervention.deaths]
    assert [float(each.replace(",", "")) for each in deaths] == pytest.approx(exact, rel=0.05)
    assert re.search(r"Output lost</th><td[^>]*>£", policy._repr_html_())


def test_a_name_from_a_link_stays_text_in_a_notebook():
    shown = load("?name=<img src=x> $1 or $2")._repr_html_()
    assert "&lt;img src=x&gt; <span>$</span>1 or <span>$</span>2" in shown


def test_the_plot_has_the_solvers_lines_each_once_in_the_legend(policy):
    figure = plot(FIG4, units="paper", show_baseline=False)
    assert isinstance(figure, go.Figure)
    drawn = lines(figure, "i")
    assert np.nanmax(drawn["Government"].y) == pytest.approx(policy.summary.peak, rel=5e-3)
    assert {"Nash", "Utilitarian"} < drawn.keys() - {"Baseline"} == drawn.keys()
    assert [trace.name for trace in figure.data if trace.showlegend] == list(drawn)


def test_results_are_drawn_alone_with_dates_that_no_time_zone_moves(policy):
    figure = plot([policy, *policy.alternatives], calendar=True, start_date="2031-03-01")
    drawn = lines(figure, "k")
    assert "Nash" not in drawn
    assert drawn["Government, high-peak"].x[0] == "2031-03-01T00:00:00"
    assert figure.layout.xaxis.range[0] == "2031-03-01T00:00:00"
    assert json.loads(figure.to_json())["data"][0]["x"][0] == "2031-03-01T00:00:00"


def test_results_that_one_plot_would_misdescribe_are_refused(policy):
    for subject, settings in [
        ([policy, solver.solve(Parameters(), "nash")], {}),
        (policy, {"i_hc": 0.1}),
        ([], {}),
    ]:
        with pytest.raises(ParameterError, match="results"):
            plot(subject, **settings)


def test_a_behaviour_that_fails_is_left_out_with_a_warning(monkeypatch):
    def patchy(parameters, scenario, solve=solver.solve):
        if scenario == "government":
            raise SolverError("No luck.")
        return solve(parameters, scenario)

    monkeypatch.setattr(solver, "solve", patchy)
    with pytest.warns(UserWarning, match="Government is not drawn. No luck."):
        assert list(lines(plot(Parameters()), "i")) == ["Baseline", "Nash", "Utilitarian"]


def test_the_command_line_does_not_wait_for_dash_or_plotly():
    code = "import sys, epipolicy; sys.exit(bool({'dash', 'plotly'} & set(sys.modules)))"
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT) == 0


def test_the_manual_names_every_public_part():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    own = [*vars(epipolicy.Scenario), *vars(epipolicy.ScenarioResult), *epipolicy.__all__]
    assert [n for n in own if n[0] != "_" and not re.search(rf"[`.]{n}\b", page)] == []
    (example,) = re.findall(r"```python\n(import epipolicy.*?)```", page, re.DOTALL)
    exec(example, {})


def test_the_example_notebook_runs():
    notebook = json.loads((ROOT / "examples/lives_and_money.ipynb").read_text("utf-8"))
    names, shown = {}, []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), cell["id"], "exec"), names)
            shown.append(eval(compile(ast.Expression(last.value), cell["id"], "eval"), names))
    inputs, policy, plots, _, trade_off, link = shown
    assert "Value of a life" in inputs._repr_html_()
    assert "Deaths" in policy._repr_html_()
    assert "Government" in lines(plots, "i")
    for points in trade_off.data:  # A dearer life never buys more deaths.
        assert len(points.y) == 5
        assert list(points.y) == sorted(points.y, reverse=True)
    assert load(link)["life_years"] == pytest.approx(10)
