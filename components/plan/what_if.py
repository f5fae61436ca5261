"""One ranked chart of surprises, and what help is worth."""

from typing import Any

from dash import html

from components.plan.fan import COLOUR, label
from components.prose import what_if as words
from components.prose.measures import outline
from components.shared.charts import Figure, axis, chart, layout, plain
from components.shared.style import INK, MUTED, STYLES
from components.shared.widgets import Children
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.surprises import WhatIf

_ROW = 40  # Pixels.
_WORSE = STYLES["nash"].colour
_ROOM = 0.5  # Of a panel's width, beside the bars, for their figures.


def what_if_panel(advice: Advice, found: WhatIf) -> Children:
    document, option, stakes = advice.document, advice.picked, advice.document.stakes
    kept = (
        f"The bars show what happens if the plan ({outline(document, option.plan)}) is kept, "
        f"against its {stakes.deaths_text(option.deaths.median)} deaths and total cost of "
        f"{stakes.money_text(option.total_cost, 3)}."
    )
    rows: list[list[Any]] = [["If", "Deaths", f"Total cost ({stakes.currency})", "Best first step"]]
    rows += [
        [
            words.surprise_text(document, each),
            each.deaths,
            each.total_cost,
            words.step_text(document, each.first_step),
        ]
        for each in found.surprises
    ]
    height = 30 + _ROW * len(found.surprises)
    return [
        html.H2(words.summary(advice, found), id="finding"),
        html.P(kept, className="muted"),
        chart(
            "surprises",
            "Surprises, ranked by their cost",
            _figure(advice, found),
            height=height,
            rows=rows,
        ),
        html.H3("What it is worth, with the same plan"),
        html.Ul([html.Li(words.worth_text(advice, each)) for each in found.worths], id="worths"),
    ]


def _figure(advice: Advice, found: WhatIf) -> Figure:
    document, option, stakes = advice.document, advice.picked, advice.document.stakes
    panels = (
        ("", "Deaths", [0, 0.4], option.deaths.median, "deaths", stakes.deaths_text),
        (
            "2",
            "Total cost",
            [0.43, 0.83],
            option.total_cost,
            "total_cost",
            lambda cost: stakes.money_text(cost, 3),
        ),
    )
    data, axes = [], {}
    labels = [
        label("<b>First step</b>", INK, xref="paper", x=1, yref="paper", y=1, xanchor="right")
    ]
    for number, name, domain, usual, figure, written in panels:
        values = [getattr(each, figure) for each in found.surprises]
        gaps = [0 if value is None else value - usual for value in values]
        low, high = min(0, *gaps), max(0, *gaps)
        room = _ROOM * ((high - low) or 1)
        axes[f"xaxis{number}"] = axis(
            domain=domain,
            range=[low - room * bool(low), high + room],
            showticklabels=False,
            showgrid=False,
            fixedrange=True,
        )
        labels.append(label(f"<b>{name}</b>", INK, xref=f"x{number}", x=0, yref="paper", y=1))
        texts = [
            "no end" if v is None else "" if written(v) == written(usual) else plain(written(v))
            for v in values
        ]
        data.append(
            {"type": "bar", "orientation": "h", "name": name, "xaxis": f"x{number}", "width": 0.34}
            | {
                "x": gaps,
                "y": [n + 0.2 for n in range(len(gaps))],
                "text": texts,
                "hoverinfo": "skip",
            }
            | {"textposition": "outside", "constraintext": "none", "cliponaxis": False}
            | {"marker": {"color": [_WORSE if gap > 0 else COLOUR for gap in gaps]}}
        )
    for n, each in enumerate(found.surprises):
        changed = words.changes_step(found, each)
        step = (
            f"<b>{plain(words.step_text(document, each.first_step).replace(' on ', ', '))}</b>"
            if changed
            else "same"
        )
        labels.append(
            label(
                plain(f"If {words.surprise_text(document, each)}"),
                INK,
                xref="paper",
                x=0,
                y=n + 0.02,
            )
        )
        place = {"xref": "paper", "x": 1, "y": n + 0.2, "xanchor": "right", "yanchor": "middle"}
        labels.append(label(step, INK if changed else MUTED, **place))
    rows = len(found.surprises)
    lines = axis(
        range=[rows - 0.5, -0.5],
        tickvals=[n + 0.5 for n in range(-1, rows)],
        showticklabels=False,
        fixedrange=True,
    )
    margin = {"l": 2, "r": 2, "t": 22, "b": 4}
    return {
        "data": data,
        "layout": layout(**axes, yaxis=lines, annotations=labels, showlegend=False, margin=margin),
    }
