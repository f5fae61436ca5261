"""The editor for a policy's phases, and its score."""

from itertools import pairwise

import numpy as np
from dash import html

from components.plan.levels import level_menu
from components.prose import design as words
from components.prose.measures import level_text
from components.shared.overlays import Path, series_of
from components.shared.style import OTHER_COLOURS, STYLES, Style
from components.shared.widgets import Children, Widget, button, note, text_box
from epipolicy_core.analysis.design import share_text
from epipolicy_core.state.document import Document
from epipolicy_core.state.phase_editing import cell_text, in_levels, strengths
from solver import Result
from solver.phases import LATEST, MOST_PHASES, STRONGEST, Phase, Score
from solver.rule import cut_of

DESIGNED = Style("Your policy", OTHER_COLOURS[0], "solid", 2.8)
BEST_KNOWN = Style("Best known (exact model)", OTHER_COLOURS[3], "longdash", 1.8)

_GUIDE_POINTS = 160


def paths(marked: Score) -> list[Path]:
    """The response, and the yardstick too where the government's line is not it."""
    lines = [Path(DESIGNED, series_of(marked.response))]
    if marked.published and marked.best is not marked.published:
        lines.insert(0, Path(BEST_KNOWN, series_of(marked.best)))
    return lines


def editor(document: Document, best: Result | None) -> Children:
    """A timeline to drag and a row of boxes for each phase. `best` is traced behind them."""
    phases = [Phase(*row) for row in document["phases"]]
    tools = [
        button(
            "Add a phase",
            action="add-phase",
            look="" if phases else "primary",
            disabled=len(phases) >= MOST_PHASES,
        ),
        button("Clear", edit={"phases": []}, look="quiet") if phases else None,
    ]
    rows = [_timeline(document, phases, best), _rows(document, phases)] if phases else []
    return html.Div([*rows, html.Div(tools, className="row")], className="phase-editor")


def _timeline(document: Document, phases: list[Phase], best: Result | None) -> Children:
    time, push = document.units.measure("t"), document.units.measure("eps")
    lasts = min(best.summary.end_time, best.t[-1]) if best else 0.0
    horizon = 1.12 * max(*(phase.end for phase in phases), lasts, 1)
    guide = []
    if best:
        picked = np.unique(np.linspace(0, len(best.t) - 1, _GUIDE_POINTS).astype(int))
        guide = np.column_stack([best.t[picked], best.eps[picked]]).round(4).tolist()
    drawn = [phase.strength for phase in phases] + [eps for _, eps in guide]
    standstill = 2 * document["kappa_star"]  # The incentive that would stop all activity.
    return Widget(
        "PhaseTimeline",
        phases=phases,
        guide=guide,
        colours=[DESIGNED.colour, STYLES["government"].colour],
        frame={
            "horizon": min(horizon, LATEST),
            "lowest": max(1.1 * min(-standstill, *drawn), -STRONGEST),
            "highest": min(
                1.1 * max(standstill / 4 * (not in_levels(document)), *drawn), STRONGEST
            ),
            "timeScale": time.scale,
            "pushScale": push.scale,
            "levels": strengths(document) if in_levels(document) else None,
            "standstill": -standstill,
        },
        timeUnit=time.unit,
        pushUnit="%" if document.units.real else "",
    )


def _rows(document: Document, phases: list[Phase]) -> Children:
    units = document.units
    when = "date" if units.calendar else "day" if units.real else "period"
    headings = {
        "start": f"From {when}",
        "end": f"To {when}",
        "strength": "Incentive, %" if units.real else "Incentive ε",
    }
    meaning = "Below zero rewards distancing; above zero encourages activity."
    if in_levels(document):
        headings |= {"end": f"Lifted on {when}", "strength": "Level"}
        meaning = "Drag a bar or its edges, or type. Your phases join the options."
    elif units.real:
        meaning = (
            "−60 buys a 60% cut in activity, on top of people’s own caution; above zero "
            "encourages activity."
        )
    cells: list[Children] = [html.Span(), *map(html.Small, headings.values()), html.Span()]
    for index, phase in enumerate(phases):
        name = f"Phase {index + 1}"
        cells.append(html.B(index + 1))
        cells += [
            text_box(
                f"{name} {column}",
                cell_text(document, phase, column),
                "edit-phase",
                index=index,
                column=column,
            )
            for column in headings
        ]
        if in_levels(document):
            text = level_text(document, cut_of(phase.strength, document["kappa_star"]))
            level = int(text.split()[1]) if text.startswith("level") else text.capitalize()
            cells[-1] = level_menu(document, f"{name} level", level, "edit-phase", index)
        label, which = f"Remove {name.lower()}", {"index": index}
        cells.append(button("×", look="quiet", name=label, action="remove-phase", payload=which))
    ordered = sorted(phases)
    overlap = any(a.end > b.start for a, b in pairwise(ordered))
    return [
        html.Div(cells, className="phase-rows"),
        html.Small(
            meaning + " Where phases overlap, they add up." * overlap,
            className="help",
        ),
    ]


def score_panel(marked: Score) -> Children:
    """The share of the benefit captured, and what to know about it. The table has the costs."""
    share = marked.share
    figure = html.Strong("–" if share is None else share_text(share), id="score")
    caption = words.shortfall(marked) or "of the best known policy’s benefit is captured"
    return html.Div(
        [
            html.Div([figure, html.P(caption, id="verdict")], className="score"),
            note(" ".join(said)) if (said := words.comparisons(marked)) else None,
        ],
        className="score-panel",
        role="status",
    )
