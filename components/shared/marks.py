"""Traces, labels and shapes, in Plotly's schema."""

from typing import Any

from components.shared.style import INK, faded

Mark = dict[str, Any]

UNREAD = {"hoverinfo": "skip"}


def line(name: str, x: Any, y: Any, colour: str, width: float, dash: str = "solid") -> Mark:
    pen = {"color": colour, "width": width, "dash": dash}
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": pen}


def dots(name: str, x: Any, y: Any, colour: str, size: float, **look: Any) -> Mark:
    marker = {"color": colour, "size": size, **look}
    return {"name": name, "x": x, "y": y, "mode": "markers", "marker": marker}


def band(name: str, x: Any, low: Any, high: Any, colour: str, **more: Any) -> list[Mark]:
    fill = {"fill": "tonexty", "fillcolor": faded(colour, 0.16)}
    edges = ((f"{name}, low", low, UNREAD), (f"{name}, high", high, UNREAD | fill))
    return [line(edge, x, y, colour, 0) | look | more for edge, y, look in edges]


def label(text: str, x: Any, y: Any, colour: str = INK, **place: Any) -> Mark:
    """`text` is Plotly's markup. Unless `place` says otherwise, it lies above and to the right."""
    look = {"font": {"color": colour, "size": 11.5}, "showarrow": False}
    return {"text": text, "x": x, "y": y, "xanchor": "left", "yanchor": "bottom"} | look | place


def heading(text: str, y: float = 1, **place: Any) -> Mark:
    """A plot's name, over its top left corner."""
    return label(f"<b>{text}</b>", 0, y, xref="paper", yref="paper") | place


def rule(colour: str, **place: Any) -> Mark:
    return {"type": "line", "line": {"color": colour, "width": 1}, **place}
