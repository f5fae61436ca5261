"""Infections, susceptibles, activity and the incentive, on one time axis."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from components.shared.charts import Figure, axis, layout, on_date_axis, packed, plain
from components.shared.landmarks import count_ticks, landmarks, origin_text
from components.shared.marks import Mark, label, rule
from components.shared.overlays import Level, Overlay, Path, Period, Series, series_of
from components.shared.sampling import end_of_interest, sampled, shared_times
from components.shared.style import MUTED, NO_INTERVENTION, STYLES, faded
from epipolicy_core.analysis.outcomes import infections_measure, people_differ
from epipolicy_core.state.document import Document
from solver.result import EPIDEMIC_LEVEL, Array, Result

# Each series' height, from the top down, and the room between them.
PANELS = {"i": 30, "k": 21, "eps": 17, "s": 17}
_GAP = 5
_REWARDS = "↓ rewards distancing"
_ON_PAPER = {"xref": "paper", "yref": "paper"}
_HIGHEST_LEVEL = 0.72  # Of a panel's height: two lines of labels take the rest.


def time_figure(
    document: Document,
    results: Mapping[str, Result],
    overlays: Sequence[Overlay] = (),
    panels: Sequence[str] = tuple(PANELS),
    marks: Sequence[Overlay] | None = None,
) -> Figure:
    """Draw the scenarios that the document shows, under whatever the views add.

    `marks` replaces the document's own `landmarks`.
    """
    shown = {name: result for name, result in results.items() if document[f"show_{name}"]}
    paths = [Path(STYLES[name], series_of(result)) for name, result in shown.items()]
    if _coincide(shown.get("utilitarian"), shown.get("government")):
        # Wide and pale, so that the utilitarian's dashes show through.
        paths[-1] = replace(paths[-1], style=replace(paths[-1].style, width=5), opacity=0.5)
    marks = landmarks(document) if marks is None else marks
    layers = [*marks, *no_intervention_line(document, results), *paths, *overlays]
    lines = [layer.series for layer in layers if isinstance(layer, Path) and not layer.points]
    seen = [layer.series["t"] for layer in layers if isinstance(layer, Path) and layer.points]
    moments = [layer.end for layer in layers if isinstance(layer, Period)]
    end = _end(document, lines, moments + [t.max() for t in seen])
    start = min([0.0, *(t.min() for t in seen)])
    times = shared_times(lines, end)
    canvas = _Canvas(document, max(start, -end), end, panels)
    for layer in layers:
        match layer:
            case Path():
                canvas.add_path(layer, times)
            case Period():
                canvas.add_period(layer)
            case Level():
                canvas.add_level(layer)
    return canvas.figure()


def no_intervention_line(document: Document, results: Mapping[str, Result]) -> list[Path]:
    """The line for no intervention, where it differs from Nash's and so needs drawing."""
    best = results.get("government")
    wanted = document["show_government"] and not document.units.shares  # Lessons pick their own.
    if not (wanted and best and best.no_intervention and people_differ(document)):
        return []
    return [Path(NO_INTERVENTION, series_of(best.no_intervention))]


def _coincide(a: Result | None, b: Result | None) -> bool:
    if a is None or b is None:
        return False
    return math.isclose(a.summary.individual_cost, b.summary.individual_cost, rel_tol=1e-4)


def _end(document: Document, lines: Sequence[Series], moments: Sequence[float]) -> float:
    """The last time shown: the end of the longest epidemic; for Early, twice the shortest."""
    ends = [end_of_interest(path) for path in lines if "i" in path] or [20.0]
    if document["span"] == "early":
        return min(1.04 * max(ends), 2 * min(ends))
    return 1.04 * max(ends + [t for t in moments if t < 3 * max(ends)])


class _Canvas:
    """Gathers traces and marks in the document's units, then fits the axes round them."""

    def __init__(self, document: Document, start: float, end: float, panels: Sequence[str]) -> None:
        self.document, self.units, self.end = document, document.units, end
        self.axes = {name: f"y{number}".removesuffix("1") for number, name in enumerate(panels, 1)}
        self.start = start  # Before day 0, if there are observations.
        self.measures = {name: self.units.measure(name) for name in ("t", *PANELS)}
        self.measures["i"] = infections_measure(document)
        self.time_heading = "Date" if self.units.calendar else self.measures["t"].heading
        self.traces: list[Mark] = []
        self.shapes: list[Mark] = []
        self.labels: list[Mark] = []
        self.extremes: dict[str, list[float]] = {name: [] for name in PANELS}
        self.low_points: list[float] = []  # Of i: the logarithmic axis reaches down to these.
        self.highest_level = 0.0  # Of i, as drawn.

    def add_path(self, path: Path, times: Array) -> None:
        style: dict[str, Any] = {"mode": "lines", "line": path.style.line}
        if path.points:
            times = path.series["t"]
            style = {"mode": "markers", "marker": {"color": path.style.colour, "size": 4}}
        for name in self.axes:
            if name in path.series:
                values = path.series[name] if path.points else sampled(path.series, name, times)
                self._add(path, name, times, values, opacity=path.opacity, **style)

    def add_period(self, period: Period) -> None:
        if period.start > self.end:
            return
        start, end = self._x(period.start), self._x(min(period.end, self.end))
        shape: dict[str, Any] = {"x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
        if start == end:
            shape |= {"type": "line", "line": {"color": period.colour, "width": 1.2}}
        else:
            shape |= {"fillcolor": faded(period.colour, 0.08), "line": {"width": 0}}
        self.shapes.append(shape | {"layer": "above" if start == end else "below"})
        x, side = (end, "right") if period.start + period.end > self.end else (start, "left")
        self._label(period.label, x, 1, period.colour, xanchor=side, yref="paper", yanchor="top")

    def add_level(self, level: Level) -> None:
        if level.series not in self.axes:
            return
        y, yref = level.value * self.measures[level.series].scale, self.axes[level.series]
        self.extremes[level.series].append(level.value)
        if level.series == "i":
            self.low_points.append(level.value / 10)
            self.highest_level = max(self.highest_level, y)
        layer = "below" if level.series == "k" else "above"
        across = {"xref": "paper", "x0": 0, "x1": 1, "yref": yref, "y0": y, "y1": y}
        self.shapes.append(rule(level.colour, **across, layer=layer, name=level.label))
        height = math.log10(y) if level.series == "i" and self.document["log_i"] else y
        x, side = (0.005, "left") if level.series == "s" else (1, "right")
        if level.series == "i" and self.document["vaccine_time"] is not None:
            x, side = 0.5, "center"  # Lines crowd the right.
        if level.series == "i" and -self.start > self.end / 3:
            x, side = 0.02, "left"  # After a long series, the lines start in the middle.
        below = level.series == "s" and level.value > 0.2  # Lines start above it, and fall.
        place = {"xanchor": side, "yanchor": "top" if below else "bottom"}
        self._label(level.label, x, height, level.colour, xref="paper", yref=yref, **place)

    def figure(self) -> Figure:
        axes = {"xaxis": self._time_axis()}
        readout = []  # The hover table's columns.
        top = whole = sum(PANELS[name] + _GAP for name in self.axes) - _GAP
        for name, reference in self.axes.items():
            domain = [(top - PANELS[name]) / whole, top / whole]
            top -= PANELS[name] + _GAP
            axes[reference.replace("y", "yaxis")] = axis(domain=domain, **self._scale(name))
            measure = self.measures[name]
            unit = "" if measure.unit == "beds" else measure.unit
            title = f"<b>{measure.title}</b>  {unit}"
            self.labels.append(label(title, 0, domain[1], borderpad=2, **_ON_PAPER))
            if name == "eps" and min(self.extremes[name], default=0) < 0:
                self._label(_REWARDS, 1, domain[1], MUTED, xanchor="right", **_ON_PAPER)
            readout.append({"series": name, "title": measure.title, "unit": measure.unit})
        zoom_lasts_while = [self.document[name] for name in ("units", "calendar", "log_i", "span")]
        hover = {"hovermode": "x", "hoversubplots": "axis", "meta": {"readout": readout}}
        marks = {"shapes": self.shapes, "annotations": self.labels, "showlegend": False}
        margin = {"l": 50, "r": 10, "t": 24, "b": 42}
        look = layout(**axes, **marks, **hover, margin=margin, uirevision=str(zoom_lasts_while))
        return {"data": self.traces, "layout": look}

    def _add(self, path: Path, name: str, times: Array, values: Array, **style: Any) -> None:
        measure = self.measures[name]
        if (finite := values[np.isfinite(values)]).size:
            self.extremes[name] += [finite.min(), finite.max()]
            if name == "i" and style["mode"] == "markers" and finite.max() > 0:
                self.low_points.append(float(np.percentile(finite[finite > 0], 10)) / 2)
            elif name == "i":
                self.low_points.append(finite.max() / 10)
                if times[np.nanargmax(values)] > (soon := 0.15 * self.end):  # A long, low start.
                    self.low_points.append(max(1e-7, float(np.interp(soon, times, values))))
        x = self._x(times)
        self.traces.append(
            {
                "name": plain(path.style.name),
                "x": x.tolist() if self.units.calendar else packed(x),
                "y": packed(values * measure.scale),
                "yaxis": self.axes[name],
                "meta": {"series": name, "x": self.time_heading, "y": measure.heading}
                | {"everyone": path.everyone.get(name, measure.scale)},
                "hoverinfo": "none",  # The page shows one small table for all the lines instead.
                **style,
            }
        )

    def _label(self, text: str, x: float, y: float, colour: str, **place: Any) -> None:
        look = {"font": {"color": colour, "size": 10.5}, "bgcolor": "rgba(255,255,255,0.6)"}
        self.labels.append(label(plain(text), x, y, colour, borderpad=0, **look, **place))

    def _x(self, t: Any) -> Any:
        if not self.units.calendar:
            return t * self.measures["t"].scale
        return on_date_axis(self.units.date(0), self.units.days(t))

    def _time_axis(self) -> dict[str, Any]:
        kind = {"type": "date"} if self.units.calendar else {"type": "linear", "tickformat": ",~g"}
        spike = {"showspikes": True, "spikemode": "across", "spikedash": "solid"}
        spike |= {"spikecolor": MUTED, "spikethickness": 1}
        title = f"{self.time_heading}. {origin_text(self.document)}"
        ends = [self._x(self.start), self._x(self.end)]
        return axis(title, anchor=[*self.axes.values()][-1], range=ends, **kind, **spike)

    def _scale(self, name: str) -> dict[str, Any]:
        scale = self.measures[name].scale
        low, high = min([0, *self.extremes[name]]), max([0, *self.extremes[name]])
        marks = count_ticks(self.measures[name], high / 10) if name in ("i", "s") else "~g"
        ticks = {"tickformat": marks, "nticks": 5}
        if name == "i" and self.document["log_i"]:
            floor = max(min([EPIDEMIC_LEVEL, *self.low_points]), 1e-10)
            bounds = [floor * scale, 1.6 * max(high, 10 * floor) * scale]
            ticks["tickformat"] = count_ticks(self.measures[name], 9 * floor)
            bottom, top = np.log10(bounds).tolist()
            level = math.log10(max(self.highest_level, bounds[0]))
            top = self._clear_of_labels(bottom, level, top)
            return ticks | {"type": "log", "range": [bottom, top], "dtick": 1}
        if high - low < 1e-9:
            low, high = -1, 1
        room = 0.04 * (high - low)
        bottom, top = (low - room) * scale, (high + room * (4 if name == "k" else 1.5)) * scale
        if name == "i":
            top = self._clear_of_labels(bottom, self.highest_level, top)
        return ticks | {"type": "linear", "range": [bottom, top]}

    def _clear_of_labels(self, bottom: float, level: float, top: float) -> float:
        """The top of the axis, raised until the vaccine's label fits above a level's."""
        if self.document["vaccine_time"] is None:
            return top
        return max(top, bottom + (level - bottom) / _HIGHEST_LEVEL)
