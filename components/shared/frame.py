"""The page around the views: navigation, controls, and the places that replies fill."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.files.menu import files_menu
from components.prose.answer import CITATION, STANDING_LINE
from components.shared.widgets import Widget, button, choice
from components.sidebar.controls import controls

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="assets/icon.svg">
{%css%}
</head>
<body>
<noscript>Epipolicy needs JavaScript to draw its plots.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def frame(tabs: Sequence[dict[str, Any]]) -> Component:
    tools = [
        choice("units", {"real": "Real units", "paper": "Paper’s"}),
        button("Pin", action="pin", name="Pin this scenario"),
        Widget("CopyLink"),
        Widget("CopyEmbedCode"),
    ]
    masthead = [
        html.A("Skip to the results", href="#view", className="skip"),
        html.H1([html.Img(src="assets/icon.svg", alt=""), "Epipolicy"]),
        html.P(Widget("Reading", name="about"), className="about"),
        Widget("Navigation", tabs=tabs),
        files_menu(),
        html.Div(tools, className="header-tools"),
        Widget("OpenWhole"),
    ]
    label: dict[str, Any] = {"aria-label": "Scenario"}
    parts = [
        html.Section(controls(), id="controls", **label),
        html.Div(Widget("Part", name="plots"), id="plots", className="card", tabIndex=-1),
        html.Div(Widget("Part", name="view"), id="view", tabIndex=-1),
        html.Div(Widget("Part", name="below"), id="below"),
    ]
    header = html.Header(masthead, className="masthead")
    footer = html.Footer(f"{STANDING_LINE} After {CITATION}.")
    return html.Div([header, Widget("Status"), html.Main(parts), footer], className="page")
