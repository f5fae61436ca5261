"""The peak against the value judgement that decides the policy."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from components.shared.charts import axis, chart, gaps_caption, layout
from components.shared.control_axis import ControlAxis, control_axis
from components.shared.landmarks import count_ticks
from components.shared.marks import Mark, rule
from components.shared.style import CAPACITY, STYLES
from components.shared.widgets import Children
from components.switch.regions import scenario_dots, switch_marks
from epipolicy_core.analysis.curves import Curve
from epipolicy_core.analysis.deciding import VARIED, deciding_axis
from epipolicy_core.analysis.outcomes import infections_measure
from epipolicy_core.analysis.switches import switches
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import Measure
from solver import Result

HEIGHT = 190
_JOINED = 1.2  # The largest ratio between neighbouring values of a finished curve, with room.


def peak_chart(
    document: Document, curves: Mapping[str, Curve], values: Sequence[float] = (100, 10_000)
) -> Children:
    name = deciding_axis(document)
    along, measure = control_axis(document, name), infections_measure(document)
    low, high = values[0] / 1.08, values[-1] * 1.08
    traces = [_trace(each, curves[each], along, measure) for each in STYLES if each in curves]
    x_axis = along.axis(low, high, document[name], most=5)
    shapes, labels = switch_marks(switches(document, curves["government"]), along, x_axis["range"])
    if not document["constant_cost"]:
        full = document["i_hc"] * measure.scale
        shapes.append(rule(CAPACITY, xref="paper", x0=0, x1=1, y0=full, y1=full))
    logarithmic = document["log_i"]
    peaks = [peak for curve in curves.values() for peak in curve.best("peak")[1] if peak > 0] or [1]
    ticks: Mark = {"nticks": 5}
    if logarithmic and max(peaks) < 160 * min(peaks):
        ticks = {"dtick": "D2"}  # At 1, 2 and 5 in each decade.
    ticks["tickformat"] = count_ticks(measure, min(peaks))
    look = layout(
        xaxis=x_axis,
        yaxis=axis(type="log" if logarithmic else "linear", rangemode="tozero", **ticks),
        shapes=shapes,
        annotations=labels,
        showlegend=False,
        hovermode="x unified",
        margin={"l": 40, "r": 20, "t": 20, "b": 38},
        uirevision=f"{along.title} {measure.unit} {logarithmic}",
    )
    return chart(
        "peak-curve",
        f"{peak_title(document)} against the {VARIED[name]}",
        {"data": traces, "layout": look},
        height=HEIGHT,
        click={along.setting: "x"},
        caption=gaps_caption(sum(curve.failures for curve in curves.values())),
    )


def peak_title(document: Document) -> str:
    return "Peak beds" if "Beds" in infections_measure(document).title else "Peak infected"


def here(document: Document, results: Mapping[str, Result]) -> list[Mark]:
    """Markers for the scenario on screen."""
    shown = [behaviour for behaviour in results if behaviour != "baseline"]
    scale, name = infections_measure(document).scale, deciding_axis(document)
    colours = [STYLES[behaviour].colour for behaviour in shown]
    x = [document[name] * control_axis(document, name).scale] * len(shown)
    y = [results[behaviour].burden.peak * scale for behaviour in shown]
    return [scenario_dots("This scenario", x, y, colours, size=9) | {"cliponaxis": True}]


def _trace(behaviour: str, curve: Curve, along: ControlAxis, measure: Measure) -> Mark:
    points = list(zip(*curve.best("peak"), strict=True))
    # An outline is drawn faintly, with its points, and broken wherever it hints at a jump.
    sparse = [(a, b) for (a, _), (b, _) in pairwise(points) if b > _JOINED * a]
    gaps = [((a + b) / 2, math.nan) for a, b in sparse if not curve.looks_unbroken(a, b)]
    points = sorted([*points, *gaps])
    return {
        "name": STYLES[behaviour].name,
        "x": [value * along.scale for value, _ in points],
        "y": [peak * measure.scale if peak > 0 else None for _, peak in points],
        "mode": "lines+markers" if sparse else "lines",
        "opacity": 0.6 if sparse else 1,
        "marker": {"size": 4},
        "line": STYLES[behaviour].line,
        "hovertemplate": "%{y:.3~p}" if measure.unit == "share" else "%{y:,.3~r}",
        "meta": {"y": f"Peak {measure.heading.lower()}"},
    }
