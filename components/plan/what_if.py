"""One ranked chart of surprises, and what help is worth."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from components.plan.fan import COLOUR
from components.prose import what_if as words
from components.prose.measures import outline
from components.shared.charts import Figure, axis, chart, layout, plain
from components.shared.marks import UNREAD, Mark, heading, label
from components.shared.style import INK, MUTED, STYLES
from components.shared.widgets import Children
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.surprises import WhatIf

_ROW = 40  # Pixels.
_WORSE = STYLES["nash"].colour
_ROOM = 0.9  # Of the bars' span, to their right, for their figures.
_BELOW = 0.2  # Of a row: the bars lie under their surprise's name.
_HIDDEN = {"showticklabels": False, "fixedrange": True}


def what_if_panel(advice: Advice, found: WhatIf) -> Children:
    document, option, stakes = advice.document, advice.picked, advice.document.stakes
    kept = (
        f"The bars show what happens if the plan ({outline(document, option.plan)}) is kept, "
        f"against its {stakes.deaths_text(option.deaths.median)} deaths and total cost of "
        f"{stakes.money_text(option.total_cost, 3)}."
    )
    rows: list[list[Any]] = [["If", "Deaths", f"Total cost ({stakes.currency})", "Best first step"]]
    for each in found.surprises:
        step = words.step_text(document, each.first_step)
        rows.append([words.surprise_text(document, each), each.deaths, each.total_cost, step])
    figure, height = _figure(advice, found, rows[1:]), _ROW * len(rows)
    return [
        html.H2(words.summary(advice, found), id="finding"),
        html.P(kept, className="muted"),
        chart("surprises", "Surprises, ranked by their cost", figure, height=height, rows=rows),
        html.H3("What it is worth, with the same plan"),
        html.Ul([html.Li(words.worth_text(advice, each)) for each in found.worths], id="worths"),
    ]


def _bars(values: Any, usual: float, written: Callable[[float], str]) -> tuple[list[Mark], Mark]:
    """Return the bars from the usual figure to each value with their figures, and their axis."""
    gaps = [0 if value is None else value - usual for value in values]
    texts = ("no end" if value is None else written(value) for value in values)
    low, high = min(0, *gaps), max(0, *gaps)
    rows = {"y": [n + _BELOW for n in range(len(gaps))]} | UNREAD
    bars = {"type": "bar", "orientation": "h", "width": 0.34, "x": gaps}
    bars |= {"marker": {"color": [_WORSE if gap > 0 else COLOUR for gap in gaps]}}
    figures = {
        "type": "scatter",
        "mode": "text",
        "textposition": "middle right",
        "cliponaxis": False,
    }
    said = [f"\u2009{plain(text)}" * (text != written(usual)) for text in texts]
    marks = [bars | rows, figures | rows | {"x": [max(gap, 0) for gap in gaps], "text": said}]
    return marks, axis(range=[low, high + _ROOM * ((high - low) or 1)], showgrid=False) | _HIDDEN


def _figure(advice: Advice, found: WhatIf, rows: list[list[Any]]) -> Figure:
    option, stakes = advice.picked, advice.document.stakes
    names, deaths, costs, steps = zip(*rows, strict=True)
    lives, left = _bars(deaths, option.deaths.median, stakes.deaths_text)
    money, right = _bars(costs, option.total_cost, partial(stakes.money_text, digits=3))
    labels = [heading("Deaths", xref="x"), heading("Total cost", xref="x2")]
    labels.append(heading("First step", x=1, xanchor="right"))
    for n, (name, step, each) in enumerate(zip(names, steps, found.surprises, strict=True)):
        text, colour = (
            (f"<b>{plain(step)}</b>", INK) if words.changes_step(found, each) else ("same", MUTED)
        )
        labels.append(label(plain(f"If {name}"), 0, n, xref="paper"))
        labels.append(
            label(text, 1, n + _BELOW, colour, xref="paper", xanchor="right", yanchor="middle")
        )
    edges = [n - 0.5 for n in range(len(rows) + 1)]
    look = layout(
        xaxis=left | {"domain": [0, 0.4]},
        xaxis2=right | {"domain": [0.43, 0.83]},
        yaxis=axis(range=[edges[-1], edges[0]], tickvals=edges) | _HIDDEN,
        annotations=labels,
        showlegend=False,
        margin={"l": 2, "r": 2, "t": 22, "b": 4},
    )
    return {"data": [*lives, *(each | {"xaxis": "x2"} for each in money)], "layout": look}
