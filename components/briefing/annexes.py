"""The page that follows a briefing if scenarios are pinned. Nothing is cut to fit."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from components.compare.chart import comparison_figure
from components.compare.comparison import (
    BEHAVIOURS,
    differing_lines,
    figure_lines,
    remarks,
    role_of,
    style_of,
)
from components.prose.notices import notice_texts
from components.shared.svg import chart_svg
from epipolicy_core.analysis.comparison import SolvedScenario, base_of, columns_of, in_words
from epipolicy_core.state.document import Document
from solver import Result

_CHART_HEIGHT = 190
_IDEAL = "These assume perfect control and no surprises, so they differ from the options of page 1."


def comparison(document: Document, scenarios: Sequence[SolvedScenario]) -> dict[str, Any] | None:
    """The pins, and the scenario of page 1 unless it is one of them."""
    if len(scenarios) < 2:
        return None
    place = scenarios.index(base_of(document, scenarios))
    scenarios = [each._replace(name="Page 1") if each.pin is None else each for each in scenarios]
    base = scenarios[place]
    columns = columns_of(scenarios, base)
    figure, caption = comparison_figure(scenarios, base, ("i",))
    notes = [_IDEAL, *remarks(columns), caption]
    for name, own, outcome, _ in scenarios:
        said = [f"Not solved. {outcome}"]
        if isinstance(outcome, Result):
            said = notice_texts(own, outcome)
        notes += [f"“{name}”: {each}" for each in said]
    return {
        "behaviour": BEHAVIOURS[document["compared"]],
        "sentences": [in_words(each) for each in columns if each.base],
        "styles": [style_of(each) for each in scenarios],
        "heads": [(each.scenario.name, role_of(each, columns)) for each in columns],
        "lines": [*figure_lines(columns), *differing_lines(columns)],
        "notes": notes,
        "chart": Markup(chart_svg(figure, _CHART_HEIGHT, "Infections in each scenario")),
    }
