import csv
import io
import math

import numpy as np
import pytest

from components.compare.chart import comparison_figure, paths
from components.compare.comparison import differing_lines, exact_rows, figure_lines, remarks
from components.shared.caption import all_inputs, in_brief
from components.shared.charts import unpacked
from epipolicy.page.features import Scene
from epipolicy.page.views import common_actions, compare, files
from epipolicy_core.analysis.comparison import (
    MORE_BEDS,
    SolvedScenario,
    base_of,
    candidates,
    columns_of,
    in_words,
    whole_course,
)
from epipolicy_core.analysis.exports import as_csv, series_rows, summary_rows
from epipolicy_core.analysis.outcomes import Quantity
from epipolicy_core.files.scenarios import read_scenarios
from epipolicy_core.state.document import OPENING
from epipolicy_core.state.links import to_link
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.scenario_files import TABLE_SETTINGS
from solver import ParameterError, SolverError, respond, solve
from solver.replanning import parameters_at


def option(name, behaviour="baseline", pin=0, **changes):
    document = OPENING.edit(**changes)
    return SolvedScenario(name, document, solve(document.parameters, behaviour), pin)


def beside(base, *others):
    return columns_of([base, *others], base)


def said(scenario, base):
    return in_words(beside(base, scenario)[1])


def exported(document, table="summary"):
    content = files.export(Scene(document), {"table": table}).download.content
    return list(csv.DictReader(io.StringIO(content[1:])))


@pytest.mark.parametrize(
    ("unit", "before", "after", "text"),
    [
        ("people", 80_000, 160_000, "+80,000 (+100%)"),
        ("days", 200, 150, "−50 (−25%)"),
        ("days", 0, 12, "+12"),
        ("% of normal", 40, 42.5, "+2.5 points"),
        ("days", 200, 200.1, "same"),
        ("days", 200, math.nan, ""),
    ],
)
def test_a_difference_is_written_with_its_sign_and_size(unit, before, after, text):
    assert Quantity("", unit, after).change_from(Quantity("", unit, before)) == text


def test_each_option_is_counted_in_its_own_people_and_days():
    small, large = option("Small"), option("Large", population=2e7, infectious_days=10)
    rows = {row[0]: row[1:] for row in exact_rows(beside(small, large))}
    peak = 1e7 * (1 - (1 + math.log(4)) / 4)  # The closed form of an uncontrolled epidemic.
    assert rows["Peak infected at once (people)"] == pytest.approx([peak, 2 * peak, peak], 1e-3)
    days = 5 * small.outcome.summary.duration
    assert rows["Time with over 1 in 10,000 infected (days)"] == pytest.approx(
        [days, 2 * days, days], 1e-3
    )
    assert [line.label for line in differing_lines(beside(small, large))] == [
        "Population",
        "Infected at the start",
        "Infectious period",
    ]


def test_an_overlay_keeps_its_own_real_units_dates_and_population():
    other = option("B", population=2e7, infectious_days=10, kappa_star=2, start_date="2020-01-11")
    own = other.outcome

    def drawn(axes, scenario=other):
        return paths([scenario], axes)[0]

    path = drawn(OPENING)
    for name, factor in {"t": 2, "i": 1, "s": 2, "k": 2}.items():
        assert path.series[name] == pytest.approx(factor * getattr(own, name))
    assert path.everyone == {"s": 2e7, "i": pytest.approx(2e5)}
    assert drawn(OPENING.edit(constant_cost=True)).series["i"] == pytest.approx(
        2 * own.i
    )  # People.
    assert drawn(OPENING.edit(calendar=True)).series["t"] == pytest.approx(2 * own.t + 2)
    in_paper = other._replace(document=other.document.edit(units="paper"))
    assert drawn(OPENING.edit(units="paper"), in_paper).series["t"] == pytest.approx(own.t)


def test_a_mark_that_is_not_everyones_is_named_and_the_others_have_their_own():
    early, late = (option(name, vaccine_days=days) for name, days in (("A", 20), ("B", 30)))

    def drawn(*scenarios):
        layout = comparison_figure(scenarios, scenarios[0], ["i"])[0]["layout"]
        days = [shape["x0"] for shape in layout["shapes"] if shape["yref"] == "paper"]
        return [label["text"] for label in layout["annotations"] if label["text"]][:2], days

    assert drawn(early, late) == (["Capacity: 2,000 beds", "A: Vaccine: day 20"], [20, 30])
    roomy = option("C", vaccine_days=20, free_beds=3000)
    assert drawn(early, roomy) == (["A: Capacity: 2,000 beds", "Vaccine: day 20"], [20])


def test_an_epidemic_that_is_held_low_is_not_said_to_last_no_time():
    japan = preset_scenario("flu1918-japan")
    best = compare.outcome_of(japan, "government")
    real, paper = (
        whole_course(SolvedScenario("", japan.edit(units=units), best)).figures["duration"]
        for units in ("real", "paper")
    )
    assert (real.label, real.text) == ("Time with over 1 in 10,000 infected", "0")
    assert paper.text == "too few infected"


def test_the_base_outlasts_pinning_it_opening_a_pin_back_and_undo():
    def base(document):
        return base_of(document, compare.compared_scenarios(document)).name

    before = OPENING.edit(compared="baseline").pinned("A").edit(kappa_star=3).pinned("B")
    chosen = before.edit(kappa_star=2, base="On screen")
    pinned = chosen.pinned("C")
    assert base(pinned.edit(kappa_star=2.5)) == "C"
    assert base(chosen.showing(chosen.pins[1])) == "B"
    back = {"link": to_link(before), "revisit": True}
    assert base(common_actions.open_link(Scene(pinned), back).document) == "C"
    for now in (pinned, chosen.edit(kappa_star=2.5)):
        undone = common_actions.restore(Scene(now), {"document": chosen.to_dict()}).document
        assert base(undone) == "On screen"


def test_both_tables_hold_no_intervention_and_price_deaths_against_it():
    rows = {row["scenario"]: row for row in exported(OPENING)}
    without = Scene(OPENING).results["government"].no_intervention
    assert float(rows["no_intervention"]["Deaths (people)"]) == OPENING.stakes.deaths(without)
    price = OPENING.stakes.cost_per_death_averted(Scene(OPENING).results["utilitarian"], without)
    assert float(rows["utilitarian"]["Cost of a death averted ($)"]) == price
    series = [row for row in exported(OPENING, "series") if row["scenario"] == "no_intervention"]
    peak = max(float(row["Beds needed (beds)"]) for row in series)
    assert peak == pytest.approx(OPENING.stakes.peak_beds(without), rel=3e-3)


def test_costs_on_different_yardsticks_are_not_set_against_each_other():
    base, beds, values = option("A"), option("B", i_hc=0.02), option("C", alpha=500)
    assert "the total cost" in said(beds, base)
    assert "cost" not in said(values, base)
    columns = beside(base, beds, values)
    (cost,) = (line for line in figure_lines(columns) if line.label == "Total cost")
    assert [bool(change) for change in cost.changes] == [False, True, False]
    assert "Total costs are not compared" in remarks(columns)[0]


def test_an_option_that_was_not_solved_keeps_its_place_and_is_not_drawn():
    failed = SolvedScenario("Hard", OPENING, SolverError("It did not converge."), 1)
    options = [failed, option("Easy")]
    outcome, peak, *_ = figure_lines(beside(*options))
    assert (outcome.texts, peak.texts[0]) == (["Not solved", "Uncontrolled"], "–")
    assert peak.changes == ["", ""]
    assert [path.style.name for path in paths(options, OPENING)] == ["Easy"]
    first, _ = summary_rows([("baseline", whole_course(each)) for each in options])
    assert first["error"] == "It did not converge."


def test_the_scenario_on_screen_is_listed_once():
    pinned = OPENING.pinned("Now")
    assert [name for name, *_ in candidates(pinned)] == ["Now"]
    assert [name for name, *_ in candidates(pinned.edit(alpha=500))] == ["Now", "On screen"]


def test_renaming_and_removing_a_pin_keep_the_base_right():
    scene = Scene(OPENING.pinned("A").edit(alpha=500).pinned("B").edit(base="B"))
    renamed = compare.rename_pin(scene, {"name": "B", "text": " C "}).document
    assert ([pin["name"] for pin in renamed.pins], renamed["base"]) == (["A", "C"], "C")
    assert compare.remove_pin(scene, {"name": "B"}).document["base"] == ""
    for text, cause in (("A", "named “A” already"), (" ", "needs a name")):
        with pytest.raises(ParameterError, match=cause):
            compare.rename_pin(scene, {"name": "B", "text": text})


def test_twice_the_beds_pins_both_and_only_once():
    once = compare.double_beds(Scene(OPENING), {}).document
    assert [pin["free_beds"] for pin in once.pins] == pytest.approx([2000, 4000])
    assert once.scenario == OPENING.scenario
    assert compare.double_beds(Scene(once), {}).document == once


def test_exported_tables_hold_units_and_inputs_and_the_summary_runs_again():
    entry = option("=1+1", "nash", i_hc="2.5%", vaccine_days=40, units="paper")
    summary = as_csv(summary_rows([("nash", whole_course(entry))]))
    (again,) = read_scenarios(summary.encode(), "a.csv", TABLE_SETTINGS).scenarios
    assert (again.name, again.behaviour) == ("=1+1", "nash")
    assert again.parameters == entry.document.parameters
    series = list(csv.DictReader(io.StringIO(as_csv(series_rows([("nash", entry)]))[1:])))
    assert {(row["name"], row["i_hc"]) for row in series} == {("'=1+1", "0.025")}
    peak = max(float(row["Infected at once (people)"]) for row in series)
    assert peak == pytest.approx(1e7 * entry.outcome.summary.peak, rel=2e-3)
    assert float(series[-1]["Time (days)"]) > 40  # Infections die away after the vaccine.


def test_designed_policies_are_compared_and_exported():
    document = OPENING.pinned("Nothing").edit(phases=[(2, 20, -2)], compared="response")
    nothing, designed = compare.compared_scenarios(document)
    expected = respond(document.parameters, [2, 2, 20], [0, -2, -2]).summary
    assert designed.outcome.summary.peak == pytest.approx(expected.peak, rel=1e-3)
    assert not nothing.outcome.eps.any()
    (line,) = differing_lines(beside(nothing, designed))
    assert line.texts == ["none", "-25% from day 10 to day 100"]
    content = files.export(Scene(document), {"table": "summary"}).download.content
    rows = list(csv.DictReader(io.StringIO(content)))
    assert (rows[5]["scenario"], rows[5]["phases"]) == ("response", "2:20:-2")
    again = read_scenarios(content.encode(), "a.csv", TABLE_SETTINGS)
    assert [each.sections["columns"].get("phases") for each in again.scenarios] == ["2:20:-2"] * 5
    assert "were left out" in again.notes[-1]


def test_more_infections_with_more_beds_are_explained():
    few, many = (option(str(i), "government", i_hc=i, vaccine_days=200) for i in (0.0005, 0.001))
    assert many.outcome.summary.total_cases > 1.2 * few.outcome.summary.total_cases
    assert remarks(beside(many, few)) == [MORE_BEDS]
    assert remarks(beside(option("a", "government", i_hc=0.001), few)) == []


def test_capacity_goes_unmentioned_when_there_is_no_limit():
    mild, fast = (option(str(r), constant_cost=True, kappa_star=r) for r in (2, 4))
    labels = [line.label for line in figure_lines(beside(mild, fast))]
    assert "capacity" not in " ".join([*labels, said(fast, mild)])
    assert "same epidemic" in said(option("a", gamma_g=0), option("b"))


def test_pins_with_phases_are_compared_on_their_phases():
    mild = OPENING.edit(phases=[(2, 20, -1)]).pinned("Mild")
    document = mild.edit(phases=[(2, 60, -5)]).pinned("Hard").edit(phases=())
    mild, hard, ideal = compare.compared_scenarios(document)
    assert [each.outcome.eps.min() for each in (mild, hard)] == [-1, -5]
    assert figure_lines(beside(mild, ideal))[0].texts == ["Its own phases", "Hold the line"]
    assert "days restricted rise" in said(hard, mild)
    assert "more beds" not in said(mild, ideal) + said(ideal, mild) + said(hard, mild)
    mild, hard, _ = compare.compared_scenarios(document.edit(compared="nash"))
    assert "same epidemic: phases apply only where" in said(hard, mild)


def test_in_money_the_yardstick_is_the_value_of_a_life_and_the_currency():
    base, faster = option("A"), option("B", kappa_star=3)
    assert faster.document["alpha0"] != base.document["alpha0"]
    assert beside(base, faster)[1].shares_yardstick
    pounds = option("C", "nash", currency="£")
    assert "lost output cannot be compared" in said(pounds, option("D", "nash"))
    assert "cost" not in said(pounds, base)


def test_a_pin_of_another_disease_is_drawn_at_its_own_beds():
    uk, flu = preset_scenario("covid19-uk"), preset_scenario("flu2009-japan")
    pin = SolvedScenario("Flu", flu, solve(flu.parameters, "baseline"), 0)
    base = SolvedScenario("UK", uk, SolverError("Not needed."))
    figure, _ = comparison_figure([base, pin], base, ["i"])
    beds = unpacked(figure["data"][0]["y"])
    assert np.nanmax(beds) == pytest.approx(flu.stakes.peak_beds(pin.outcome), rel=3e-3)
    levels = [shape["y0"] for shape in figure["layout"]["shapes"] if shape["yref"] == "y"]
    assert levels == pytest.approx([938, 1260])


def test_scenarios_from_different_dates_are_lined_up_and_counted_from_the_later():
    early = preset_scenario("covid19-germany").edit(
        today_date="2020-11-01", patients=2080, today_growth=0.07, gamma_g=0
    )
    path = compare.outcome_of(early, "government")
    # A week on, exactly as planned: nothing is left to differ but the days gone by.
    t = 7 / 6.5
    state, beds = parameters_at(path, t), path.occupancy
    b = [early.units.beds(np.interp(t + h, beds.t, beds.b)) for h in (-0.2, 0, 0.2)]
    w2 = b[1] + 10 / 6.5 * (b[2] - b[0]) / 0.4
    w1 = (w2 + early.units.beds(state.i0)) / 2
    now = {"i0": state.i0, "immune0": state.immune0, "patients": b[1]}
    later = early.pinned("Last week").edit(today_date="2020-11-08")
    later = later.edit(**now, ill_early=w1, ill_late=w2, view="compare")
    options = compare.compared_scenarios(later)
    columns = beside(*options)
    before, after = (column.figures for column in columns)
    for name in ("deaths", "output", "cost", "restricted"):
        assert before[name].value == pytest.approx(after[name].value, rel=0.01)
    assert before["output"].value < 0.97 * early.stakes.output_lost(path)
    assert " from 8 Nov 2020 on" in in_words(columns[1])
    assert "count from the later of their dates" in remarks(columns)[0]
    assert before["per_death"].value == early.stakes.cost_per_death_averted(
        path, path.no_intervention
    )
    first, second = (
        np.array(trace["x"])[np.isfinite(unpacked(trace["y"]))][0]
        for trace in comparison_figure(options, options[0], ["i"])[0]["data"]
    )
    assert (second - first) / 86_400_000 == pytest.approx(7, abs=0.5)


def test_an_image_describes_every_scenario_that_it_shows():
    document = preset_scenario("flu1918-japan").pinned("Old").showing(preset_scenario("covid19-uk"))
    for describe in (all_inputs, in_brief):
        assert "“Old” is an influenza like 1918’s in Japan" in describe(
            document.edit(view="compare")
        )
        assert "Old" not in describe(document.edit(view="switch"))
    assert "Population: 126 million" in all_inputs(document.edit(view="compare"))


def test_two_different_runs_never_share_a_name_in_a_table():
    document = OPENING.edit(name="Ours").pinned("Ours").edit(alpha=700)
    names = {(row["name"], row["alpha1"]) for row in exported(document)}
    assert names == {("Ours", "3000.0"), ("Ours (2)", "700.0")}
