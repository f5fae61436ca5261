"""The time plots with their legend and switches."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dash import html

from components.prose.answer import UNLIKE_PEOPLE
from components.shared.charts import chart
from components.shared.overlays import Overlay, Path
from components.shared.style import NO_INTERVENTION, STYLES, labelled, swatch
from components.shared.time_plots import PANELS, no_intervention_line, time_figure
from components.shared.widgets import Children, choice, note, sends
from epipolicy_core.state.document import Document
from solver import Result, SolverError


def plot_panel(
    document: Document,
    results: Mapping[str, Result],
    failures: Mapping[str, SolverError],
    overlays: Sequence[Overlay],
    tools: Sequence[Children],
) -> Children:
    paths = [each for each in overlays if isinstance(each, Path)]
    steered = document["show_government"] or any(np.any(p.series.get("eps", 0)) for p in paths)
    panels = [name for name in PANELS if steered or name != "eps"]
    if not any(document[f"show_{name}"] for name in STYLES):  # Only what the overlays draw.
        panels = [name for name in panels if any(name in path.series for path in paths)] or panels
    figure = time_figure(document, results, overlays, panels)
    added = {path.style.name: labelled(path.style) for path in paths}
    unsteered = html.P([labelled(NO_INTERVENTION), f": {UNLIKE_PEOPLE}"], className="legend-note")
    missing = [f"{STYLES[name].name} is not drawn. {error}" for name, error in failures.items()]
    span_switch = choice("span", {"all": "All", "early": "Early"})
    return [
        html.Div([_legend_entry(document, name) for name in STYLES], className="legend"),
        html.Div(list(added.values()), className="legend-added"),
        unsteered if no_intervention_line(document, results) else None,
        html.Div([note(text, "error") for text in missing]),
        chart("time-plots", "The epidemic through time", figure, height=None),
        html.Div([scale_switch(), span_switch, *tools], className="plot-tools"),
    ]


def scale_switch() -> Children:
    return choice("log_i", {True: "Log", False: "Linear"}, "Scale of infections")


def _legend_entry(document: Document, behaviour: str) -> Children:
    style, shown = STYLES[behaviour], document[f"show_{behaviour}"]
    attributes: dict[str, Any] = {"aria-pressed": str(shown).lower()}
    return html.Button(
        [html.B([swatch(style), style.name]), html.Small(style.meaning)],
        type="button",
        title="Hide this line" if shown else "Show this line",
        **attributes | sends(edit={f"show_{behaviour}": not shown}),
    )
