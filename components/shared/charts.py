"""Figures are plain dicts in Plotly's schema: building its objects costs more than solving."""

import base64
import datetime
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from components.shared.style import GRID, INK, MUTED
from components.shared.widgets import Widget
from solver.result import Array

Figure = dict[str, Any]

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
# For words that are written over lines or colours.
HALOED = {"color": INK, "shadow": "0 0 3px #fff, 0 0 3px #fff, 0 0 3px #fff"}
EPOCH, MILLISECONDS_A_DAY = datetime.date(1970, 1, 1), 86_400_000


def packed(values: Array | Sequence[float]) -> dict[str, str]:
    """A long series in Plotly's binary form, a quarter of the size of a list."""
    return {"dtype": "f4", "bdata": base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()}


def unpacked(values: Any) -> np.ndarray:
    """A trace's values as an array, whether or not they were packed."""
    if isinstance(values, Mapping):
        return np.frombuffer(base64.b64decode(values["bdata"]), "<f4").astype(float)
    return np.asarray(values)


def on_date_axis(start: datetime.date, days: Any) -> Any:
    """Days from `start` as a date axis counts them: in milliseconds since 1970."""
    return np.round(((start - EPOCH).days + days) * MILLISECONDS_A_DAY)


def gaps_caption(failures: int) -> str:
    return f"Gaps mark {failures} points that could not be solved." if failures else ""


def plain(text: str) -> str:
    """Keep a user's text from being read as Plotly's markup, templates or mathematics."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"color": MUTED, "size": 11.5}, "standoff": 6},
        "gridcolor": GRID,
        "linecolor": "#c5cdd5",
        "tickfont": {"color": MUTED},
        "zeroline": False,
        **options,
    }


def layout(**options: Any) -> dict[str, Any]:
    """The look that all charts share."""
    return {
        "font": {"family": FONT, "size": 11.5, "color": INK},
        "margin": {"l": 56, "r": 14, "t": 12, "b": 42},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": "#c5cdd5", "font": {"color": INK}},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        **options,
    }


def chart(
    name: str,
    title: str,
    figure: Figure,
    *,
    height: int | None = 320,
    rows: Sequence[Sequence[Any]] | None = None,
    click: Mapping[str, Any] | None = None,
    caption: str = "",
    inputs: str | None = None,
) -> Widget:
    """A figure with an accessible name, a table, and CSV, PNG and SVG export.

    `name` is its element's id and its files' name. Its axes hold still during a drag.
    The table is read from the named traces (`meta={"x": heading, "y": heading}` overrides the
    axis titles, `meta={"table": False}` leaves one out), unless `rows` gives it, header first.
    `click` maps settings to "x", "y" or "customdata" of the point clicked, and edits them.
    Exports state the scenario on screen, or `inputs` for a figure that does not depend on it.
    """
    drawn = {"title": title, "figure": figure, "height": height, "caption": caption}
    return Widget("Chart", name=name, **drawn, rows=rows, click=click, inputs=inputs)
