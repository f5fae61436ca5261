"""Paths side by side, with the same six figures wherever they are compared."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dash import html

from components.shared.style import Style, labelled
from components.shared.widgets import Children, table
from epipolicy_core.analysis.outcomes import Quantity, leading, quantities
from epipolicy_core.state.document import Document
from epipolicy_core.state.stakes import RESTRICTED
from epipolicy_core.state.units import percent
from solver import Result
from solver.result import Outcome


class Row(NamedTuple):
    name: str
    outcome: Outcome
    style: Style | None = None  # That of its line, if it is drawn.
    remark: str = ""  # In small print under the name.


def outcome_table(
    document: Document,
    caption: str,
    rows: Sequence[Row],
    *,
    against: Result | None = None,
    columns: Sequence[str] = (),
) -> Children:
    """A row for each path. Its CSV has all the `quantities`, unrounded; `columns` picks others.

    Deaths averted are counted `against` one path, or else each row's own `no_intervention`.
    """
    found = [
        quantities(document, row.outcome, against) if isinstance(row.outcome, Result) else {}
        for row in rows
    ]
    first = next(filter(None, found), {})
    shown = [name for name in columns or leading(document) if name in first]
    header = [[first[name].label, html.Small(first[name].unit_shown)] for name in shown]
    cells: list[list[Children]] = []
    data: list[list[object]] = [["Scenario", "Branch", *(each.heading for each in first.values())]]
    for row, figures in zip(rows, found, strict=True):
        name = labelled(row.style, row.name) if row.style else row.name
        head = [name, html.Small(row.remark)] if row.remark else name
        if isinstance(row.outcome, Result):
            cells.append([head, *(_cell(figures[column]) for column in shown)])
            data.append([row.name, row.outcome.branch, *(each.value for each in figures.values())])
        else:
            cells.append([head, f"Not solved. {row.outcome}"])
            data.append([row.name, f"Not solved. {row.outcome}"])
    names = [", ".join(filter(None, (first[name].label, first[name].unit_shown))) for name in shown]
    drawn = table(caption, ["Scenario", *header], cells, data=data, stacked=["", *names])
    return html.Div(drawn, className="outcomes")


def small_table(heads: Iterable[Children], rows: Iterable[list[Children]], kind: str) -> Children:
    """A few figures inside a card, with no export. Each row starts with its name."""
    head = html.Tr([html.Td(), *(html.Th(each, scope="col") for each in heads)])
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows]
    return html.Table([html.Thead(head), html.Tbody(body)], className=kind)


def definitions(document: Document) -> str:
    """What the table's figures mean, to go under it."""
    if not document.units.real:
        return (
            "Every cost is counted as the government counts it. Duration is the time with more "
            "than 1 in 10,000 infected."
        )
    stakes = document.stakes
    return (
        f"{_fatality(document)}"
        f"A day is restricted when activity is over {RESTRICTED:.0%} below normal, by order or by "
        f"choice. Total cost counts lives at {stakes.money_text(stakes.life_value, 3)} each, "
        f"{'other harm from overload, ' if stakes.other_harm > 0 else ''}distancing and the "
        "waste of intervening. The cost of a death averted is the extra output lost for each one, "
        "against no intervention. Lost output is not all that distancing costs."
    )


def _cell(figure: Quantity) -> Children:
    return [figure.text, html.Small(figure.aside)] if figure.aside else figure.text


def _fatality(document: Document) -> str:
    stakes, p = document.stakes, document.parameters
    if stakes.fatality_full == stakes.fatality:
        return ""
    # The step in fatality is 5% of the way up here.
    onset = max(1 - 1.5 / (p.steepness * p.i_hc), 0)
    begins = f"from about {percent(onset, 1)} full" if onset > 0.05 else "from the first patients"
    return (
        f"Fatality rises smoothly {begins}: from {percent(stakes.fatality)}, to "
        f"{percent((stakes.fatality + stakes.fatality_full) / 2)} at capacity and "
        f"{percent(stakes.fatality_full)} beyond. "
    )
