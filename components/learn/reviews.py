"""The review that a learner is holding, and at the end their result beside the rule's."""

import numpy as np
from dash import html

from components.shared.outcome_table import small_table
from components.shared.style import OTHER_COLOURS, STYLES, Style, labelled
from components.shared.widgets import Children, button
from epipolicy_core.lessons.quotable import MEASURES, REVIEWED, QuotedNumbers
from epipolicy_core.lessons.reviews import chosen_levels
from epipolicy_core.state.units import percent
from solver.rule import FORTNIGHT, WEEK

YOURS = Style("Your reviews", OTHER_COLOURS[0], "solid", 2.6)
RULE = Style("The rule", STYLES["government"].colour, "dash", 2)
_MOVES = {-1: "Down one", 0: "Stay", 1: "Up one", 2: "Up two"}  # The rule has the same.


def review(now: QuotedNumbers, total: int) -> Children:
    """What can be counted at the next of `total` reviews, and a button for each move."""
    document, units, own = now.document, now.document.units, now.held("your")
    levels, ladder = chosen_levels(document), document["levels"][:10]
    day, level = FORTNIGHT * len(levels), levels[-1]
    patients, before = map(units.beds_text, np.interp([day, day - WEEK], own.days, own.beds))
    moves = [
        button(
            label,
            disabled=not 0 <= level + move < len(ladder),
            edit={"reviews": f"{document['reviews']}{level + move}"},
        )
        for move, label in _MOVES.items()
    ]
    name, cut = ladder[level]
    in_force = f"Level {level} cuts contacts by {percent(cut)}. It adds: {name}."
    when = units.moment_text(day / units.days(1))
    facts = [
        html.Small(f"Review {len(levels)} of {total}, {when}", className="muted"),
        html.P([html.B(f"{patients} patients"), f", and {before} a week ago."]),
        html.P(in_force, className="level"),
    ]
    return html.Div([html.Div(facts, role="status"), html.Div(moves, className="row")])


def results(now: QuotedNumbers) -> Children:
    rows = [[MEASURES[n].label, now.text(f"your_{n}"), now.text(f"rule_{n}")] for n in REVIEWED]
    return small_table([labelled(YOURS), labelled(RULE)], rows, "watched results")
