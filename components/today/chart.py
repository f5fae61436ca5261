"""An observed series in its own units, with the fit through it and the fan after it."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np

from components.shared.charts import Figure, axis, layout
from components.shared.overlays import Path
from components.shared.style import CAPACITY, INK, STYLES, Style, faded
from epipolicy_core.files.kinds import DAYS_COUNTED, KINDS, counts_deaths, of_cases
from epipolicy_core.fit import CONFIDENCE, Fit
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import Points, mended, observed_series, world_of
from solver.result import Array

Trace = dict[str, Any]

SCALE_NAMES = {
    "count": "Number of people",
    "share": "Share of people",
    "percent": "% of people",
    "per-100k": "Per 100,000 people",
    "per-million": "Per million people",
}
_FIT_COLOUR = STYLES["government"].colour
_UNLISTED: Trace = {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
_DAYS_SHOWN = 84  # Before today, once today has been chosen.


def observed_path(document: Document, points: Points) -> Path:
    """The series as markers for the time plots."""
    implied = points.plot == "beds" and document["observed_kind"] != "occupancy"
    name = f"{'Implied by' if implied else 'Observed:'} {document['observed_label'] or 'series'}"
    return Path(Style(name, INK, "dot", 3), {"t": points.t, "i": points.share}, points=True)


def fit_figure(document: Document, found: Fit | None) -> Figure:
    """A running total is drawn as its daily rise, since any fit would look good on the total."""
    series = observed_series(document)
    assert series is not None
    kind, scale, people = series.kind, series.scale, world_of(document).people(series)
    if of_cases(kind) == "cumulative":
        kind = "deaths" if counts_deaths(kind) else "daily"
    span = DAYS_COUNTED.get(of_cases(kind), 1)
    unit, days = span / people, series.days
    values = mended(series, people, document["observed_mend"]).reported[days - days[0]] * unit
    first, today = ((found or series).dates[at] for at in (0, -1))
    earliest = first.toordinal() - 3 * (of_cases(kind) == "daily")  # A level is a week's mean.
    used = (days >= earliest) & (days <= today.toordinal())
    marked = {glitch.date for glitch in found.reports.glitches} if found else set()
    odd = used & np.array([day in marked for day in series.dates])

    start, end = days[0], max(days[-1], today.toordinal() + 28 * bool(found))
    if found and document["observed_until"]:
        start, end = max(start, today.toordinal() - _DAYS_SHOWN), today.toordinal() + 28
    shown = values[(days >= start) & (days <= end) & (values > 0)]
    traces: list[Trace] = []
    if found:  # A week's count is dated by its last day, and its level by its middle.
        shift = int(span // 2)
        traces += _fan(today.toordinal() + shift, found.fan * unit)
        line = {"name": "Fit", "mode": "lines", "line": {"color": _FIT_COLOUR, "width": 2}}
        fit_days = first.toordinal() + shift + np.arange(len(found.fitted))
        traces.append(line | _at(fit_days, found.fitted * unit) | _UNLISTED | {"showlegend": True})
        shown = np.append(shown, found.fan * unit)
    reach: dict[str, Any] = {"range": [0, 1.05 * shown.max()]} if len(shown) else {}
    floor = 0.0
    if logarithmic := document["log_i"] and len(shown) > 0:
        floor = max(shown.min(), shown.max() / 1e5) / 1.3
        ends = np.log10([floor / 1.15, shown.max() * 1.3])
        reach = {"type": "log", "range": ends, "dtick": "D2" if np.ptp(ends) < 3 else 1}
    for name, rows, marker in [
        ("Not fitted", ~used, {"color": "#9aa6b2", "size": 4}),
        ("Observed", used & ~odd, {"color": INK, "size": 4}),
        ("Glitch", odd, {"color": CAPACITY, "size": 7, "symbol": "x"}),
    ]:
        if rows.any():
            trace = {"name": name, "mode": "markers", "marker": marker}
            traces.append(trace | _at(days[rows], values[rows], clickable=True))
    if (sunk := odd & (values < floor)).any():  # Zeros and corrections lie off the axis.
        place = _at(days[sunk], np.full(sunk.sum(), floor))
        traces.append(traces[-1] | place | _UNLISTED | {"meta": {"table": False}})

    heading = KINDS[kind] + ("" if scale == "count" else f" ({SCALE_NAMES[scale].lower()})")
    window = _at(np.array([start - 1, end + 1 + span // 2]), values)["x"]
    look = layout(
        xaxis=axis(type="date", hoverformat="%-d %b %Y", range=window),
        yaxis=axis(heading, tickformat=",~r", **reach),
        hovermode="closest",
        uirevision=f"{logarithmic} {series.label} {kind} {scale} {window}",
    )
    common = {"hovertemplate": "%{x}: %{y:,.4~r}<extra></extra>", "meta": {"x": "Date"}}
    return {"data": [common | trace for trace in traces], "layout": look}


def _at(days: Iterable[int], values: Array, clickable: bool = False) -> Trace:
    written = [datetime.date.fromordinal(int(day)).isoformat() for day in days]
    return {"x": written, "y": values} | ({"customdata": written} if clickable else {})


def _fan(first: int, fan: Array) -> list[Trace]:
    name, colour = "Next four weeks", _FIT_COLOUR
    low, median, high = (_at(first + np.arange(len(row)), row) | {"mode": "lines"} for row in fan)
    edge = _UNLISTED | {"line": {"width": 0}, "legendgroup": name}
    filled = {"fill": "tonexty", "fillcolor": faded(colour, 0.15)}
    dotted = {"line": {"color": colour, "width": 2, "dash": "dot"}, "legendgroup": name}
    return [
        low | edge | {"name": f"{name}: low end of {CONFIDENCE:.0%}"},
        high | edge | filled | {"name": f"{name}: high end"},
        median | dotted | {"name": name} | _UNLISTED | {"showlegend": True},
    ]
