"""A figure of several panels, described once for the page, for SVG and for CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from components.shared.charts import Figure, axis, layout, packed
from components.shared.style import MUTED, Style
from solver.result import Array


@dataclass(frozen=True)
class Scale:
    """An axis from its first tick to its last, unless `span` says otherwise.

    With `linear_up_to`, it is linear from zero to there and logarithmic above; the linear part
    is as tall as a decade.
    """

    title: str
    ticks: tuple[float, ...]
    logarithmic: bool = False
    linear_up_to: float | None = None
    span: tuple[float, float] | None = None

    @property
    def ends(self) -> tuple[float, float]:
        return self.span or (self.ticks[0], self.ticks[-1])

    def position(self, values: Array | Sequence[float]) -> Array:
        """Positions along the axis: the values, their logarithms, or the mix of the two."""
        numbers = np.asarray(values, dtype=float)
        if self.linear_up_to:
            ratio = numbers / self.linear_up_to
            return np.minimum(ratio, 1) + np.log10(np.maximum(ratio, 1))
        return np.log10(np.maximum(numbers, 1e-300)) if self.logarithmic else numbers


@dataclass(frozen=True)
class Line:
    """NaN breaks a line. "dots" are data; "rings" point out cases that another panel shows."""

    style: Style
    x: Array
    y: Array
    mark: Literal["line", "dots", "rings"] = "line"
    notes: tuple[str, ...] = ()  # Written above the points.


@dataclass(frozen=True)
class Panel:
    letter: str
    title: str
    x: Scale
    y: Scale
    lines: Sequence[Line]


Rows = Sequence[Sequence[Panel]]  # The panels of a row share its width.


def legend(rows: Rows) -> list[Line]:
    """One line of each name."""
    lines = (line for row in rows for panel in row for line in panel.lines)
    return list({line.style.name: line for line in lines if line.mark != "rings"}.values())


def records(rows: Rows) -> Iterator[Sequence[object]]:
    """Every plotted point, header first. An empty value is a jump, or a point left unsolved."""
    yield "panel", "series", "x_name", "x", "y_name", "y"
    for panel in (panel for row in rows for panel in row):
        for line in panel.lines:
            name = f"{line.style.name} (ringed)" if line.mark == "rings" else line.style.name
            for x, y in zip(line.x.tolist(), line.y.tolist(), strict=True):
                yield panel.letter, name, panel.x.title, x, panel.y.title, y


def panel_figure(panel: Panel, number: str = "") -> Figure:
    look = layout(
        xaxis=_axis(panel.x),
        yaxis=_axis(panel.y),
        showlegend=False,
        margin={"l": 54, "r": 22, "t": 8, "b": 40},
        uirevision=number,
    )
    return {"data": [_trace(panel, line) for line in panel.lines], "layout": look}


def _axis(scale: Scale) -> dict[str, Any]:
    return axis(
        scale.title,
        type="log" if scale.logarithmic else "linear",
        range=scale.position(scale.ends),
        tickvals=scale.position(scale.ticks) if scale.linear_up_to else scale.ticks,
        ticktext=[f"{tick:,g}".replace("-", "−") for tick in scale.ticks],
        tickangle=0,
        showline=True,
    )


def _trace(panel: Panel, line: Line) -> dict[str, Any]:
    colour, placed = line.style.colour, panel.y.linear_up_to
    looks: dict[str, dict[str, Any]] = {
        "line": {"mode": "lines", "line": line.style.line | {"simplify": False}},
        "dots": {"mode": "markers", "marker": {"color": colour, "size": 5}},
        "rings": {
            "mode": "markers+text",
            "marker": {"color": colour, "size": 9, "symbol": "circle-open", "line": {"width": 1.5}},
            "text": line.notes,
            "textposition": "top center",
            "textfont": {"color": MUTED},
            "cliponaxis": False,
            "showlegend": False,
            "meta": {"table": False},
        },
    }
    return {
        "name": line.style.name,
        "x": packed(line.x),
        "y": packed(panel.y.position(line.y) if placed else line.y),
        **({"customdata": packed(line.y)} if placed else {}),
        "hovertemplate": f"<b>{line.style.name}</b><br>{panel.x.title}: %{{x:,.4~r}}<br>"
        f"{panel.y.title}: %{{{'customdata' if placed else 'y'}:.4~g}}<extra></extra>",
        **looks[line.mark],
    }
