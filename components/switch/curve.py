"""One figure of the government's policies against one control: winners bold, losers faint."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from components.prose.notices import dearer
from components.shared.charts import axis, chart, gaps_caption, layout, plain
from components.shared.control_axis import ControlAxis, control_axis
from components.shared.landmarks import count_ticks
from components.shared.marks import UNREAD, Mark, label, line
from components.shared.style import CAPACITY, STYLES
from components.shared.widgets import Children
from components.switch import regions
from components.switch.measures import figure_of, measure_of, measure_titles
from components.switch.regions import region_name
from epipolicy_core.analysis.curves import Curve, Optimum, OptimumIndex, by_name
from epipolicy_core.analysis.switches import Switch, switches
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import Measure
from solver import Result

BEST, LOSING = "Best policy", "Losing policy"
MAIN, LESSER = "Main switch", "Lesser switch"
_BLUE = STYLES["government"].colour
FAINT = "#7fb8d8"
_LETTER_WIDTH = 0.021  # Of the axis: a name is left out of a stretch too narrow for it.

Runs = list[list[OptimumIndex]]


def switch_chart(
    document: Document, curve: Curve, values: Sequence[float], searched_to: float
) -> Children:
    """Points beyond `searched_to` are not joined, as a jump may lie between any two of them."""
    name, measure = document["sweep_axis"], _measure(document)
    along, known = control_axis(document, name), curve.up_to(searched_to)
    winning, losing = _runs(known)
    winning += [[(x, 0)] for x, found in curve.points.items() if x > searched_to and found]
    traces = [_trace(document, curve, losing, LOSING), _trace(document, curve, winning, BEST)]
    x_axis = along.axis(values[0], values[-1], document[name], gridcolor="#00000010")
    found = switches(document, known)
    tints, names = _regimes(known, along, x_axis["range"])
    lines, labels = regions.switch_marks(found, along, x_axis["range"])
    labels += _losing_label(document, curve, losing, along)
    if document["sweep_measure"] == "peak" and not document["constant_cost"]:
        traces.insert(0, _capacity(document, along, values))
    look = layout(
        xaxis=x_axis,
        yaxis=_y_axis(document, curve),
        shapes=tints + lines,
        annotations=names + labels,
        showlegend=False,
        hoverdistance=80,
        margin={"l": 54, "r": 22, "t": 24, "b": 38},
    )
    return chart(
        "switch-curve",
        f"{measure.title} of the government’s policies against: {along.title}",
        {"data": traces, "layout": look},
        height=None,
        rows=_rows(document, curve, found, along),
        click={along.setting: "x", "runner_up": "customdata"},
        caption=gaps_caption(curve.failures),
    )


def here(document: Document, best: Result | None) -> list[Mark]:
    """Markers for the scenario on screen: its best policy, and the losing ones."""
    value = document[document["sweep_axis"]]
    if best is None or value is None or (value == 0 and document["sweep_axis"] != "gamma_g"):
        return []
    found = [Optimum.of(each) for each in (*best.alternatives, best)]
    colours = [FAINT] * len(best.alternatives) + [_BLUE]
    x = [value * control_axis(document, document["sweep_axis"]).scale] * len(found)
    y = [_height(document, each) for each in found]
    return [regions.scenario_dots("This scenario", x, y, colours)]


def _measure(document: Document) -> Measure:
    return measure_of(document, document["sweep_measure"])


def _height(document: Document, optimum: Optimum) -> float:
    return figure_of(document, optimum, document["sweep_measure"])


def _runs(curve: Curve) -> tuple[Runs, Runs]:
    """Cut the strands into the parts where they win, and those where they lose."""
    runs = [
        list(run)
        for strand in curve.strands()
        for _, run in groupby(strand, key=lambda place: place[1] == 0)
    ]
    return [run for run in runs if run[0][1] == 0], [run for run in runs if run[0][1] > 0]


def _trace(document: Document, curve: Curve, runs: Runs, name: str) -> Mark:
    along, measure = control_axis(document, document["sweep_axis"]), _measure(document)
    x: list[float | None] = []
    y: list[float | None] = []
    text, sizes = [], []
    for run in runs:
        found = [curve.points[value][rank] for value, rank in run]
        x += [*(value * along.scale for value, _ in run), None]
        y += [*(_height(document, optimum) for optimum in found), None]
        text += [*(_described(curve, place) for place in run), ""]
        sizes += [4 if len(run) == 1 else 0] * (len(run) + 1)
    colour, width = (_BLUE, 3) if name == BEST else (FAINT, 2)
    number = ".3~p" if measure.unit == "share" else ",.4~r"
    return line(name, x, y, colour, width) | {
        "text": text,
        "customdata": [name == LOSING or document["runner_up"]] * len(x),
        "mode": "lines+markers",
        "marker": {"color": colour, "size": sizes, "line": {"width": 0}},
        "hovertemplate": f"%{{text}}<br>{plain(along.title)}: %{{x:{along.hover_format}}}<br>"
        f"{plain(measure.heading)}: %{{y:{number}}}<br><i>Click to load</i><extra></extra>",
    }


def _described(curve: Curve, place: OptimumIndex) -> str:
    value, rank = place
    best, own = curve.points[value][0], curve.points[value][rank]
    margin = f": {dearer(own.cost, best.cost)}" if rank else ""
    return f"<b>{region_name(own.branch)}</b>{margin}"


def _losing_label(document: Document, curve: Curve, runs: Runs, along: ControlAxis) -> list[Mark]:
    """Say what the faint lines are, beside the longest."""
    run = max(runs, key=len, default=[])
    if len(run) < 4:
        return []
    leftward = not curve.jumps or run[0][0] < curve.jumps[0]
    value, rank = run[len(run) // 3 if leftward else -len(run) // 3]
    y, best = (_height(document, curve.points[value][each]) for each in (rank, 0))
    if not y > 0:
        return []
    place = along.position(value), math.log10(y) if _is_logarithmic(document) else y
    side = {"xanchor": "right" if leftward else "left", "yanchor": "bottom" if y > best else "top"}
    font = {"color": "#2f6f94", "size": 10.5, "style": "italic"}
    return [label("runner-up", *place, font=font, **side)]


def _is_logarithmic(document: Document) -> bool:
    return bool(document["sweep_measure"] == "peak" and document["log_i"])


def _capacity(document: Document, along: ControlAxis, values: Sequence[float]) -> Mark:
    varies = document["sweep_axis"] == "i_hc"
    labelled = values[len(values) // 2 if varies else 1]
    x = [value * along.scale for value in values]
    y = [(value if varies else document["i_hc"]) * _measure(document).scale for value in values]
    words = {
        "text": ["Capacity" if value == labelled else "" for value in values],
        "textposition": "top left" if varies else "top right",
        "textfont": {"color": CAPACITY, "size": 10.5},
        "mode": "lines+text",
    }
    return line("Capacity", x, y, CAPACITY, 1) | words | UNREAD


def _regimes(
    curve: Curve, along: ControlAxis, span: Sequence[float]
) -> tuple[list[Mark], list[Mark]]:
    """Tint and name the range that each policy wins."""
    shapes, labels = [], []
    tall = {"type": "rect", "layer": "below", **regions.FULL_HEIGHT}
    top = {"yref": "paper", "y": 1, "yanchor": "top"}
    for low, high, branch, _ in by_name(curve.stretches()):
        tint = {"fillcolor": regions.policy_tint(branch, 0.14), "line": {"width": 0}}
        shapes.append({"x0": low * along.scale, "x1": high * along.scale, **tall, **tint})
        start, end = along.position(low), along.position(high)
        room = (end - start) / (span[1] - span[0]) / _LETTER_WIDTH
        name = region_name(branch)
        shortened = name, name.split(" for ")[0], name.split(", ")[-1].capitalize()
        if fitting := [text for text in shortened if len(text) < room]:
            labels.append(regions.policy_label(branch, fitting[0], x=(start + end) / 2, **top))
    return shapes, labels


def _y_axis(document: Document, curve: Curve) -> Mark:
    """Fit every optimum, with room above for the policies' names."""
    name, measure = document["sweep_measure"], _measure(document)
    heights = [_height(document, each) for found in curve.points.values() for each in found]
    capacity = document["i_hc"] * measure.scale
    if name == "peak" and not document["constant_cost"]:
        heights.append(capacity)
    heights = [height for height in heights if math.isfinite(height)] or [1.0]
    low, high = min(heights), max(heights)
    look: Mark = {"gridcolor": "#00000010", "exponentformat": "B"}
    if name in ("peak", "total_cases"):
        least = low if _is_logarithmic(document) else high / 10
        look["tickformat"] = count_ticks(measure, least / measure.scale)
    if _is_logarithmic(document):
        # An early vaccine leaves peaks so small that they would squash all the rest.
        floor = min(capacity, high) / 20 if document["sweep_axis"] == "vaccine_time" else 1e-30
        low, high = (math.log10(max(end, floor)) for end in (low, high))
        look |= {"type": "log", "dtick": "D2" if high - low < 2.2 else 1}
    else:
        low = low if name == "total_cases" else min(low, 0)
        look["nticks"] = 6
    room = max(high - low, 0.05 * abs(high)) or 1
    span = [low - 0.05 * room * (low != 0), high + 0.15 * room]
    return axis(plain(measure.heading), range=span, **look)


def _rows(
    document: Document, curve: Curve, jumps: Sequence[Switch], along: ControlAxis
) -> list[list[Any]]:
    measures = {name: measure_of(document, name) for name in measure_titles(document)}
    remarks = {value: region_name(None) for value, found in curve.points.items() if not found}
    remarks |= {each.at: LESSER if rank else MAIN for rank, each in enumerate(jumps)}
    rows: list[list[Any]] = [
        [value * along.scale, None, remark, *[math.nan] * len(measures)]
        for value, remark in remarks.items()
    ]
    for value, found in curve.points.items():
        for rank, optimum in enumerate(found, 1):
            figures = (figure_of(document, optimum, name) for name in measures)
            rows.append([value * along.scale, rank, region_name(optimum.branch), *figures])
    header = [along.title, "Rank", "Policy", *(each.heading for each in measures.values())]
    return [header, *sorted(rows, key=lambda row: row[0])]
