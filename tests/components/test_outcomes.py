"""The figures that every table leads with."""

import math

import pytest

from components.shared.outcome_table import Row, outcome_table
from epipolicy_core.analysis.outcomes import outcomes, quantities
from epipolicy_core.state.document import OPENING
from solver import SolverError, solve


@pytest.fixture(scope="module")
def best():
    return solve(OPENING.parameters, "government")


def test_an_uncontrolled_epidemic_has_the_deaths_and_beds_of_the_closed_form():
    document = OPENING.edit(constant_cost=True)
    found = outcomes(document, solve(document.parameters, "baseline"))
    assert found["deaths"].value == pytest.approx(1e7 * 0.98017 * 0.001, rel=1e-3)
    assert found["beds"].value == pytest.approx(2e5 * (1 - (1 + math.log(4)) / 4), rel=1e-3)
    texts = [found[name].text for name in ("deaths", "output", "restricted", "per_death")]
    assert texts == ["9,800", "$0", "0", "–"]
    assert found["beds"].aside == ""  # There is no capacity to set it against.


def test_a_death_averted_is_priced_against_the_same_people_unsteered(best):
    ours, theirs = (outcomes(OPENING, each) for each in (best, best.no_intervention))
    extra, averted = (ours[name].value - theirs[name].value for name in ("output", "deaths"))
    assert ours["per_death"].value == pytest.approx(extra / -averted)
    assert ours["output"].aside == f"{ours['output'].value / (1e7 * 50_000):.0%} of a year’s"
    assert quantities(OPENING, best.no_intervention, best)["per_death"].text == "adds deaths"


@pytest.mark.parametrize(
    ("units", "first"), [("real", "Deaths"), ("paper", "Peak infected at once")]
)
def test_the_table_follows_the_units_and_keeps_a_row_that_was_not_solved(best, units, first):
    rows = [Row("Hard", SolverError("It did not converge.")), Row("Best", best)]
    drawn = outcome_table(OPENING.edit(units=units), "Options", rows).children
    assert drawn.header[1][0] == first
    assert drawn.rows[0] == drawn.data[1] == ["Hard", "Not solved. It did not converge."]
    assert len(drawn.rows[1]) == len(drawn.header) == 7
