"""The page that follows a briefing if scenarios are pinned. Nothing is cut to fit."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from components.compare import comparison as table
from components.compare.chart import comparison_figure
from components.shared.svg import plot
from epipolicy_core.analysis.comparison import SolvedScenario, base_of, columns_of, in_words
from epipolicy_core.state.document import Document

_CHART = Markup(
    '<svg class="chart" viewBox="0 0 700 190" font-size="10" role="img" '
    'aria-label="Infections in each scenario">{}</svg>'
)
_IDEAL = "These assume perfect control and no surprises, so they differ from the options of page 1."


def comparison(document: Document, scenarios: Sequence[SolvedScenario]) -> dict[str, Any] | None:
    """The pins, and the scenario of page 1 unless it is one of them."""
    if len(scenarios) < 2:
        return None
    pin = base_of(document, scenarios).pin
    scenarios = [each._replace(name="Page 1") if each.pin is None else each for each in scenarios]
    (base,) = (each for each in scenarios if each.pin == pin)
    columns = columns_of(scenarios, base)
    figure, caption = comparison_figure(scenarios, base, ("i",))
    return {
        "behaviour": table.behaviour_in(scenarios),
        "sentences": [in_words(each) for each in columns if each.base],
        "styles": [table.style_of(each) for each in scenarios],
        "heads": [(each.scenario.name, table.role_of(each, columns)) for each in columns],
        "lines": [*table.figure_lines(columns), *table.differing_lines(columns)],
        "notes": [_IDEAL, *table.remarks(columns), caption, *table.cautions(scenarios)],
        "chart": _CHART.format(Markup(plot(figure, 62, 16, 676, 172, tick_prefix="day "))),
    }
