"""A Plotly figure as SVG, for briefings and files. Plotly itself needs a browser for that.

Drawn are lines, markers, bands (`fill` of "tonexty" or "toself"), shapes and annotations, on one
x axis and any stacked y axes. Each axis must state its `range`.
"""

import datetime
import math
import re
from collections.abc import Iterator, Mapping
from html import escape, unescape
from itertools import pairwise
from typing import Any

import numpy as np

from components.shared.charts import EPOCH, MILLISECONDS_A_DAY, Figure, on_date_axis, unpacked
from components.shared.style import DASH_ARRAYS, GRID, MUTED
from epipolicy_core.state.stakes import approximately
from solver.result import Array

Part = Mapping[str, Any]  # An axis, trace, shape or annotation, in Plotly's schema.

_MOST_TICKS = 8
_SHARES = {"range": (0, 1)}  # Plotly's "paper" coordinates.


class _Axis:
    """Maps values to pixels, from `start` at the low end of the range to `end` at the high end."""

    def __init__(self, stated: Part, start: float, end: float) -> None:
        self.stated, self.kind = stated, stated.get("type", "linear")
        self.low, self.high = _numbers(stated["range"])
        self.start, self.end = start, end

    def place(self, values: Any) -> Array:
        values = _numbers(values)
        return self.along(np.log10(np.maximum(values, 1e-30)) if self.kind == "log" else values)

    def along(self, position: Any) -> Array:
        """Like `place`, in the range's terms: on a logarithmic axis, powers of ten."""
        share = (_numbers(position) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def ticks(self, most: int) -> dict[float, str]:
        most = self.stated.get("nticks", most)
        if "ticktext" in self.stated:
            labels = map(unescape, self.stated["ticktext"])
            return dict(zip(self.stated["tickvals"], labels, strict=True))
        if self.kind == "date":
            return _date_ticks(self.low, self.high, most)
        if self.kind == "log":
            powers = range(math.ceil(self.low), math.floor(self.high) + 1)
            return {10.0**n: approximately(10.0**n) for n in powers[:: 1 + len(powers) // 8]}
        size = 10.0 ** math.floor(math.log10((self.high - self.low) / most))
        step = next(n * size for n in (1, 2, 2.5, 5, 10) if n * size * most >= self.high - self.low)
        steps = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return {n * step: approximately(n * step, 3) for n in steps}


def plot(
    figure: Figure, left: float, top: float, right: float, bottom: float, tick_prefix: str = ""
) -> str:
    """The figure's SVG elements, within these edges. Tick labels go outside them."""
    look = figure["layout"]
    data: list[Part] = figure["data"]
    x = _Axis(look["xaxis"], left, right)
    across = {"x": x, "paper": _Axis(_SHARES, left, right)}
    up = {"paper": _Axis(_SHARES, bottom, top)}
    parts: list[str] = []
    for name in (name for name in look if name.startswith("yaxis")):
        reference = name.replace("axis", "")
        y = up[reference] = _Axis(look[name], *up["paper"].place(look[name].get("domain", (0, 1))))
        parts += _grid(x, y)
        traces = [each for each in data if each.get("yaxis", "y") == reference]
        parts += [_trace(trace, previous, x, y) for previous, trace in pairwise([{}, *traces])]
    parts += [_shape(shape, across, up) for shape in look.get("shapes", ())]
    parts += [_annotation(label, across, up) for label in look.get("annotations", ())]
    prefix = "" if x.kind == "date" else tick_prefix
    for value, label in x.ticks(_MOST_TICKS).items():
        parts.append(text(prefix + label, x.place(value), bottom + 14, "middle", MUTED))
    return "".join(parts)


def marks(trace: Part, xs: Array, ys: Array) -> str:
    """A trace's line or markers, through these pixels. NaN breaks a line."""
    if "markers" not in trace.get("mode", ""):
        return f'<path d="{_through(xs, ys)}" fill="none" {_pen(trace["line"])}/>'
    colour, radius = trace["marker"]["color"], 0.4 * trace["marker"]["size"]
    is_open = trace["marker"].get("symbol", "").endswith("open")
    paint = f'fill="none" stroke="{colour}" stroke-width="1.5"' if is_open else f'fill="{colour}"'
    points = [(x, y) for x, y in zip(xs, ys, strict=True) if np.isfinite(y)]
    circles = [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}"/>' for x, y in points]
    noted = zip(trace.get("text", ()), xs, ys, strict=False)
    notes = [text(unescape(note), x, y - 9, "middle", MUTED) for note, x, y in noted]
    return f"<g {paint}>{''.join(circles)}</g>{''.join(notes)}"


def text(
    words: str, x: Any, y: Any, anchor: str = "start", colour: str = "", more: str = ""
) -> str:
    fill = f'fill="{colour}"' if colour else ""
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f"<text {place} {fill} {more}>{escape(words)}</text>"


def _grid(x: _Axis, y: _Axis) -> Iterator[str]:
    for value in x.ticks(_MOST_TICKS):
        yield f'<path d="M{x.place(value):.1f} {y.start:.1f}V{y.end:.1f}" stroke="{GRID}"/>'
    for value, label in y.ticks(5).items():
        yield f'<path d="M{x.start:.1f} {y.place(value):.1f}H{x.end:.1f}" stroke="{GRID}"/>'
        yield text(label, x.start - 5, y.place(value) + 3, "end", MUTED)


def _trace(trace: Part, previous: Part, x: _Axis, y: _Axis) -> str:
    xs, ys = x.place(trace["x"]), y.place(trace["y"])
    drawn = "" if trace.get("mode") == "none" else marks(trace, xs, ys)
    if trace.get("fill") == "tonexty":
        xs = np.append(xs, x.place(previous["x"])[::-1])
        ys = np.append(ys, y.place(previous["y"])[::-1])
    if "fill" in trace:
        known = np.isfinite(ys)
        drawn = f'<path d="{_through(xs[known], ys[known])}Z" fill="{trace["fillcolor"]}"/>{drawn}'
    drawn = f"<title>{escape(unescape(trace.get('name', '')))}</title>{drawn}"
    if not trace.get("cliponaxis", True):
        return f"<g>{drawn}</g>"
    # A nested <svg> clips what leaves it. The margin of 2 keeps a line along an edge whole.
    frame = (x.start - 2, y.end - 2, x.end - x.start + 4, y.start - y.end + 4)
    place = 'x="{0:g}" y="{1:g}" width="{2:g}" height="{3:g}" viewBox="{0:g} {1:g} {2:g} {3:g}"'
    return f'<svg {place.format(*frame)} role="none">{drawn}</svg>'


def _through(xs: Array, ys: Array) -> str:
    known = np.isfinite(ys)
    points = zip(np.r_[False, known[:-1]][known], xs[known], ys[known], strict=True)
    return "".join(f"{'L' if joined else 'M'}{x:.1f} {y:.1f}" for joined, x, y in points)


def _shape(shape: Part, across: Mapping[str, _Axis], up: Mapping[str, _Axis]) -> str:
    x0, x1 = across[shape.get("xref", "x")].place([shape["x0"], shape["x1"]])
    y0, y1 = up[shape.get("yref", "y")].place([shape["y0"], shape["y1"]])
    if fill := shape.get("fillcolor"):
        return f'<path d="M{x0:.1f} {y0:.1f}H{x1:.1f}V{y1:.1f}H{x0:.1f}" fill="{fill}"/>'
    return f'<path d="M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" {_pen(shape["line"])}/>'


def _annotation(label: Part, across: Mapping[str, _Axis], up: Mapping[str, _Axis]) -> str:
    x = across[label.get("xref", "x")].along(label["x"])
    y = up[label.get("yref", "y")].along(label["y"]) + (10 if label["yanchor"] == "top" else -4)
    sides = {"left": ("start", 3), "right": ("end", -3)}
    anchor, shift = sides.get(label["xanchor"], ("middle", 0))
    words = re.sub("</b> *", ", ", label["text"]).replace("<b>", "").removesuffix(", ")
    weight = 'font-weight="600"' if "<b>" in label["text"] else ""
    return text(unescape(words), x + shift, y, anchor, label["font"]["color"], weight)


def _pen(line: Part) -> str:
    width = 0.85 * line["width"]  # Paper is read from closer than a screen.
    dashes = DASH_ARRAYS[line.get("dash", "solid")]
    stroke = f'stroke="{line.get("color", "none")}" stroke-width="{width:g}"'
    return f'{stroke} stroke-dasharray="{dashes}" stroke-linejoin="round"'


def _numbers(values: Any) -> Array:
    """Plain or packed numbers, or ISO dates as milliseconds since 1970."""
    values = unpacked(values)
    return (values.astype("datetime64[ms]") if values.dtype.kind == "U" else values).astype(float)


def _date_ticks(low: float, high: float, most: int) -> dict[float, str]:
    latest = (datetime.date.max - EPOCH).days
    ends = (min(each // MILLISECONDS_A_DAY, latest) for each in (low, high))
    first, last = (EPOCH + datetime.timedelta(each) for each in ends)
    months = range(12 * first.year + first.month, 12 * last.year + last.month)
    if len(months) < 3:
        days = range(1, (last - first).days + 1, 1 + (last - first).days // most)
        labels = {(day := first + datetime.timedelta(n)): f"{day.day} {day:%b}" for n in days}
    else:
        steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12_000)
        step = next((n for n in steps if n * most >= len(months)), steps[-1])
        starts = (datetime.date(n // 12, n % 12 + 1, 1) for n in months if n % step == 0)
        labels = {day: f"{day:%b %Y}" if step < 12 else str(day.year) for day in starts}
    return {on_date_axis(day, 0): text for day, text in labels.items()}
