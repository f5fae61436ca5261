"""The answer, and the four scenarios' figures side by side."""

from collections.abc import Mapping, Sequence

from dash import html

from components.prose import answer as words
from components.prose.notices import notice_texts
from components.shared.ideal_world import ideal_world
from components.shared.outcome_table import Row, definitions, outcome_table, small_table
from components.shared.style import NO_INTERVENTION, STYLES
from components.shared.widgets import Children, card, note
from epipolicy_core.analysis.branch_names import policy_name
from epipolicy_core.analysis.outcomes import (
    COST_PARTS,
    Quantity,
    leading,
    people_differ,
    quantities,
)
from epipolicy_core.state.document import Document
from solver import Result
from solver.result import Outcome

_AT_A_GLANCE = ("deaths", "output", "beds", "restricted")
_IN_PAPERS_UNITS = ("peak", "above", "total", "cost")


def answer_card(
    document: Document, results: Mapping[str, Result], switches: Sequence[float] | None
) -> Children:
    best = results.get("government")
    first = words.warnings_first(document, best) if best else []
    cautions = [*words.cautions(document, best), *notice_texts(document, best)] if best else []
    policy, *rest = (html.P(line) for line in words.answer(document, results, switches))
    return card(
        None,
        html.Small(words.LEAD, className="muted"),
        html.H2(words.headline(document, best) if best else "No answer", id="headline"),
        html.Div(note(" ".join(first), "warning") if first else None, id="warnings-first"),
        html.Div([policy, _glance(document, best) if best else None, *rest], id="answer"),
        html.Div([note(caution, "warning") for caution in cautions], id="cautions"),
        ideal_world(document),
        kind="answer",
    )


def _glance(document: Document, best: Result) -> Children:
    """The main figures, with and without the policy."""
    paths = {"This policy": best, NO_INTERVENTION.name: best.no_intervention}
    columns = {name: quantities(document, path) for name, path in paths.items() if path}
    rows = []
    for name in _AT_A_GLANCE if document.units.real else _IN_PAPERS_UNITS:
        figures = [column[name] for column in columns.values()]
        rows.append([figures[0].label, *map(_cell, figures)])
    return small_table(columns, rows, "glance")


def _cell(figure: Quantity) -> Children:
    return [figure.text, html.Small(figure.aside or figure.unit_shown.removeprefix("% "))]


def summary_card(document: Document, outcomes: Mapping[str, Outcome]) -> Children:
    best = outcomes["government"]
    without = best.no_intervention if isinstance(best, Result) else None
    rows = [_row(document, behaviour, outcome) for behaviour, outcome in outcomes.items()]
    if without and people_differ(document):
        rows.append(Row(NO_INTERVENTION.name, without, NO_INTERVENTION, NO_INTERVENTION.meaning))
    elif without:  # They are the same path.
        rows[1] = rows[1]._replace(outcome=without, remark=rows[1].remark or "no intervention")
    warnings = [
        note([html.B(f"{STYLES[behaviour].name}: "), warning], "warning")
        for behaviour, outcome in outcomes.items()
        if isinstance(outcome, Result) and behaviour != "government"  # The answer has its own.
        for warning in notice_texts(document, outcome)
    ]
    further = ("above",) if document.units.real else COST_PARTS
    columns = (*leading(document), *further)
    return card(
        "The four scenarios, on the government’s yardstick",
        outcome_table(document, "The four scenarios", rows, against=without, columns=columns),
        html.Div(warnings, id="warnings"),
        html.Small(
            f"{definitions(document)} The incentive is shown as the change in activity that it "
            "buys, other things equal; below zero it rewards distancing.",
            className="help",
        ),
        kind="summary",
    )


def _row(document: Document, behaviour: str, outcome: Outcome) -> Row:
    remark = ""
    if isinstance(outcome, Result) and outcome.branch not in ("uncontrolled", "equilibrium"):
        remark = policy_name(document, outcome)
    return Row(STYLES[behaviour].name, outcome, STYLES[behaviour], remark)
