"""One name, colour and dash for each scenario, everywhere. The colours are Okabe and Ito's."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.shared.widgets import element

INK = "#1b2733"
MUTED = "#566472"
GRID = "#e9edf1"
CAPACITY = "#a3243b"

DASH_ARRAYS = {
    "solid": "none",
    "dot": "2 3",
    "dash": "7 3",
    "dashdot": "7 3 2 3",
    "longdash": "12 3",
    "longdashdot": "12 3 2 3",
}


@dataclass(frozen=True)
class Style:
    name: str
    colour: str
    dash: str = "solid"
    width: float = 2
    meaning: str = ""

    @property
    def line(self) -> dict[str, Any]:
        """As a Plotly trace's `line`."""
        return {"color": self.colour, "dash": self.dash, "width": self.width}


STYLES = {
    "baseline": Style("Baseline", "#6b7480", "dot", 1.8, "nobody distances"),
    "nash": Style("Nash", "#d55e00", "dash", 2, "people protect themselves"),
    "utilitarian": Style("Utilitarian", "#009e73", "dashdot", 2, "everyone cooperates"),
    "government": Style("Government", "#0072b2", "solid", 2.6, "incentives steer people"),
}
NO_INTERVENTION = Style("No intervention", INK, "longdash", 1.3, "the same people, not steered")
# For anything else that is drawn beside them, such as pins.
OTHER_COLOURS = ("#b8549b", "#c98a00", "#3a9fd6", "#1b2733", "#6f4bb8", "#8a5a2b")


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def swatch(style: Style) -> Component:
    """A short sample of a line, for legends and tables."""
    dashes, width = DASH_ARRAYS.get(style.dash, style.dash), style.width + 0.4
    line = element(
        "path", d="M0 5H24", stroke=style.colour, strokeWidth=width, strokeDasharray=dashes
    )
    hidden: dict[str, Any] = {"aria-hidden": True}
    return element("svg", line, className="swatch", viewBox="0 0 24 10", **hidden)


def labelled(style: Style, name: str = "") -> Component:
    return html.Span([swatch(style), name or style.name], className="labelled")
