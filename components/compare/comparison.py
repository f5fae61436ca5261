"""Scenarios side by side, as a table of differences from a base."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from dash import html

from components.design.phases import DESIGNED
from components.prose.notices import notice_texts
from components.shared.inputs import assumptions
from components.shared.style import OTHER_COLOURS, STYLES, Style, labelled
from components.shared.widgets import Children, table
from epipolicy_core.analysis.branch_names import policy_name
from epipolicy_core.analysis.comparison import Column, SolvedScenario, beds_paradox, behaviour_of
from epipolicy_core.analysis.outcomes import Quantity
from solver import Result

BEHAVIOURS = STYLES | {"response": replace(DESIGNED, meaning="the phases set under Plan")}
_UNLIKE_COSTS = (
    "Total costs are not compared where infections, distancing or intervening are valued "
    "differently: a lower one would not be a better outcome."
)
_LATER_DATE = (
    "Two views of one epidemic count from the later of their dates, so that neither is charged "
    "with days gone by."
)
_WHOLE_COURSE = " The cost of a death averted is still that of each one’s whole course."
_MOST_LEADING = 4  # Any more assumptions would push the results out of sight.
# The first pins keep clear of the colours of designed policies and observations.
_COLOURS = [OTHER_COLOURS[place] for place in (4, 1, 2, 5, 3, 0)]
_DASHES = ("solid", "longdashdot", "longdash", "dash", "dashdot", "dot")


@dataclass(frozen=True)
class Line:
    """One row of the table: a text for each column, and its change from the base."""

    label: str
    texts: list[str]
    unit: str = ""
    changes: list[str] = field(default_factory=list)
    kind: str = ""  # "part" of the figure above, an "assumption", or the named "outcome".


def style_of(scenario: SolvedScenario) -> Style:
    if scenario.pin is None:
        return Style(scenario.name, BEHAVIOURS[behaviour_of(scenario.document)].colour, width=2.6)
    return Style(scenario.name, _COLOURS[scenario.pin], _DASHES[scenario.pin])


def behaviour_in(scenarios: Sequence[SolvedScenario]) -> Style:
    """The behaviour that is compared, and what it means among these scenarios."""
    compared = scenarios[0].document["compared"]
    if all(behaviour_of(each.document) == compared for each in scenarios):
        return BEHAVIOURS[compared]
    return replace(BEHAVIOURS[compared], meaning="its own phases, or else the ideal policy")


def cautions(scenarios: Sequence[SolvedScenario]) -> Iterator[str]:
    for name, document, outcome, _ in scenarios:
        if isinstance(outcome, Result):
            yield from (f"“{name}”: {each}" for each in notice_texts(document, outcome))
        else:
            yield f"“{name}” is not drawn. {outcome}"


def figure_lines(columns: Sequence[Column]) -> list[Line]:
    """Return what happens in each scenario, and how that differs from the base."""
    lines = [Line("Outcome", [_outcome_name(each.scenario) for each in columns], kind="outcome")]
    measures, brief = _measures(columns), len(columns) > 2
    if "beds" in measures:  # That is the peak which matters.
        del measures["peak"]
    for name, first in measures.items():
        texts = [each.figures[name].text if each.figures else "–" for each in columns]
        pairs = [each.comparable.get(name) for each in columns]
        changes = [pair[0].change_from(pair[1], brief=brief) if pair else "" for pair in pairs]
        lines.append(Line(first.label, texts, first.unit_shown, changes, "part" * first.is_part))
    return lines


def _measures(columns: Sequence[Column]) -> dict[str, Quantity]:
    """The figures that say something here, as the first solved column has them."""
    solved = [each.figures for each in columns if each.figures]
    return {
        name: figure
        for name, figure in next(iter(solved), {}).items()
        if not all(each[name].text in ("–", "no limit") for each in solved)
    }


def remarks(columns: Sequence[Column]) -> list[str]:
    """What a reader needs in order to compare the figures rightly."""
    dates = _LATER_DATE + _WHOLE_COURSE * ("per_death" in _measures(columns))
    said = [
        beds_paradox([each.scenario for each in columns]),
        dates * any(each.is_partial for each in columns),
        _UNLIKE_COSTS * (not all(each.shares_yardstick for each in columns)),
    ]
    return [text for text in said if text]


def differing_lines(columns: Sequence[Column]) -> list[Line]:
    """Return the assumptions on which the scenarios differ."""
    stated = assumptions([each.scenario.document for each in columns]).items()
    return [Line(label, texts, kind="assumption") for label, texts in stated if len({*texts}) > 1]


def exact_rows(columns: Sequence[Column]) -> list[list[object]]:
    """Return the table for a spreadsheet, with every digit and each difference in a column."""
    others = [(each, each.base.scenario.name) for each in columns if each.base]
    differences = [f"{each.scenario.name} less {base}" for each, base in others]
    worded = [*differing_lines(columns), figure_lines(columns)[0]]
    rows: list[list[object]] = [
        ["Measure", *(each.scenario.name for each in columns), *differences],
        ["Counted from", *(each.counted_from for each in columns)],
    ]
    rows += [[line.label, *line.texts] for line in worded]
    for name, first in _measures(columns).items():
        alike = len({each.figures[name].unit for each in columns if each.figures}) == 1
        heading = first.heading if alike else f"{first.label} (each in its own currency)"
        values = [each.figures[name].value if each.figures else math.nan for each in columns]
        pairs = [each.comparable.get(name) for each, _ in others]
        rows.append([heading, *values, *(pair and pair[0].value - pair[1].value for pair in pairs)])
    return rows


def role_of(column: Column, columns: Sequence[Column]) -> str:
    """What goes under a column's name: "base, from 1 Nov 2020"."""
    dated = any(each.counted_from != "day 0" for each in columns)
    return ", ".join(["base"] * (not column.base) + [f"from {column.counted_from}"] * dated)


def differences_table(columns: Sequence[Column]) -> Children:
    header = [
        [labelled(style_of(each.scenario)), html.Small(role_of(each, columns))] for each in columns
    ]
    rows = []
    inputs, figures = differing_lines(columns), figure_lines(columns)
    for line in inputs + figures if len(inputs) <= _MOST_LEADING else figures + inputs:
        label = html.Span([line.label, " ", html.Small(line.unit)], className=line.kind)
        changes = line.changes or [""] * len(columns)
        pairs = zip(line.texts, changes, strict=True)
        rows.append([label, *([text, " ", html.Small(change)] for text, change in pairs)])
    return table("Differences from the base", ["Measure", *header], rows, data=exact_rows(columns))


def _outcome_name(scenario: SolvedScenario) -> str:
    if not isinstance(scenario.outcome, Result):
        return "Not solved"
    if scenario.outcome.scenario == "response":
        return "Its own phases" if scenario.document.phases else "No intervention"
    return policy_name(scenario.document, scenario.outcome)
