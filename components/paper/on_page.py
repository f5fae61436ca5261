"""One of the paper's figures on the page."""

from dataclasses import replace

from dash import html

from components.paper.panels import Line, Panel, Rows, legend, panel_figure, records
from components.paper.setting import PARAMETERS_TEXT
from components.shared.charts import chart
from components.shared.style import labelled
from components.shared.widgets import Children, note
from epipolicy_core.analysis.paper.recipe import Reproduction


def paper_figure(number: str, work: Reproduction[Rows]) -> list[Children]:
    rows, inputs = work.recipe.panels(work.found), f"{work.recipe.about} {PARAMETERS_TEXT}"
    key = [_legend_entry(line) for line in legend(rows)]
    panels = [[_panel(number, panel, inputs) for panel in row] for row in rows]
    return [
        html.Ul([html.Li(finding) for finding in work.findings], className="findings"),
        html.Div([note(caution, "warning") for caution in work.cautions]),
        html.Div(key, className="paper-legend"),
        *(html.Div(row, className="panels") for row in panels),
    ]


def _legend_entry(line: Line) -> Children:
    style = replace(line.style, dash="0.1 8", width=4.5) if line.mark == "dots" else line.style
    meaning = html.Small(f" {style.meaning}", className="muted") if style.meaning else None
    return html.Span([labelled(style), meaning])


def _panel(number: str, panel: Panel, inputs: str) -> Children:
    drawn = chart(
        f"fig{number}-{panel.letter.lower().replace(' ', '-')}",
        f"Fig {number}{panel.letter}, recomputed: {panel.title}",
        panel_figure(panel, number),
        height=220,
        inputs=inputs,
        # Plotly has no such axis, so these traces hold positions and the table needs the values.
        rows=[*records([[panel]])] if panel.y.linear_up_to else None,
    )
    return html.Div([html.H3([html.B(panel.letter), panel.title]), drawn])
