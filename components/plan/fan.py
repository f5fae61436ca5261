"""The first picture: patients so far and under a plan, against capacity, over the plan's levels."""

from typing import Any

import numpy as np

from components.shared.charts import Figure, axis, layout, on_date_axis
from components.shared.landmarks import VACCINE
from components.shared.style import CAPACITY, INK, MUTED, STYLES, faded
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state import levels, observations, reviews
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import counted
from solver.rule import nearest_level

COLOUR = STYLES["government"].colour
_DAYS_BEFORE, _FEWEST_DAYS = 60, 56
_OUT_OF_SIGHT = 8  # Capacity this many times the highest patients would flatten them.
_PATIENTS, _LEVELS = [0.3, 1], [0, 0.2]

Trace = dict[str, Any]


def caption(advice: Advice) -> str:
    said = "The bands hold half, and nine in ten, of the futures."
    return said + " Grey is what the adopted plan expected." * bool(_adopted_fan(advice))


def _x(document: Document, days: Any) -> Any:
    if not document.units.calendar:
        return np.asarray(days).tolist()
    return on_date_axis(document.units.date(0), np.asarray(days)).tolist()


def label(text: str, colour: str, **place: Any) -> dict[str, Any]:
    corner = {"xanchor": "left", "yanchor": "bottom"}
    return {
        "text": text,
        "font": {"color": colour, "size": 11.5},
        "showarrow": False,
        **corner,
        **place,
    }


def rule_line(colour: str, **place: Any) -> dict[str, Any]:
    return {"type": "line", "line": {"color": colour, "width": 1}, **place}


def _band(name: str, x: Any, low: Any, high: Any, colour: str, **more: Any) -> list[Trace]:
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", **more}
    fill = {"fill": "tonexty", "fillcolor": faded(colour, 0.16)}
    return [
        edge | {"name": f"{name}, low", "y": low},
        edge | fill | {"name": f"{name}, high", "y": high},
    ]


def _steps(days: Any, values: Any, end: float) -> tuple[Any, list[float]]:
    return np.append(np.repeat(days, 2)[1:], max(end, days[-1])), np.repeat(values, 2).tolist()


def _seen(advice: Advice) -> list[tuple[str, str, Any, Any]]:
    """Each kind of count, with its marker, days and patients."""
    document, now, units = advice.document, advice.standing, advice.document.units
    points, found = observations.observed_points(document), []
    if points and points.plot == "beds":
        days, beds = units.days(points.t), units.beds(points.share)
        exact = document["observed_kind"] == "occupancy"
        past = (days <= 0.5) & (days > -max(_DAYS_BEFORE, now.since + 7 if now else 0))
        found.append(
            ("Counted" if exact else "Implied by the series", "circle", days[past], beds[past])
        )
        found.append(
            (
                "What followed, under the real measures",
                "circle-open",
                days[days > 0.5],
                beds[days > 0.5],
            )
        )
    typed = (
        [(c.day - now.since, c.patients) for c in now.counts if c.typed and not c.estimated]
        if now
        else []
    )
    if not now and document["patients"] is not None and document["ill_late"] is None:
        typed = [(0, document["patients"])]
    days, beds = np.reshape(typed, (-1, 2)).T
    found.append(("Typed", "circle", days, beds))
    return [each for each in found if len(each[2])]


def _adopted_fan(advice: Advice) -> list[Trace]:
    if not (advice.standing and advice.standing.since and advice.document["adopted_fan"]):
        return []
    days, low, _, median, _, high = np.transpose(advice.document["adopted_fan"]).tolist()
    x = _x(advice.document, np.array(days) - advice.standing.since)
    line = {
        "name": "Adopted plan",
        "x": x,
        "y": median,
        "mode": "lines",
        "hovertemplate": "%{y:,.0f}",
    }
    line["line"] = {"color": MUTED, "width": 1.3, "dash": "dash"}
    return [*_band("Adopted plan", x, low, high, MUTED), line]


class Frame:
    """What the pictures of all plans share, so that the axes hold still from one to the next."""

    def __init__(self, advice: Advice) -> None:
        document, seen = advice.document, _seen(advice)
        self.advice, self.document = advice, document
        ends = [_last_day(each) for each in (advice.leading, advice.options["best"])]
        self.end = 1.03 * max(*ends, _FEWEST_DAYS)
        since = advice.standing.since if advice.standing else 0
        self.start = min([-since, *(days.min() for _, _, days, _ in seen)]) - 0.02 * self.end
        highest = max(
            [
                *advice.leading.fan[-1],
                1,
                *(max(beds[days <= 0.5], default=0) for _, _, days, beds in seen),
            ]
        )
        capacity = 0 if document["constant_cost"] else document["free_beds"]
        self.capacity = capacity if capacity < _OUT_OF_SIGHT * highest else 0
        self.top = max(highest, self.capacity)
        self.traces = [*_adopted_fan(advice), *self._past_levels()]
        self.traces += [
            {"name": name, "x": _x(document, days), "y": np.round(beds).tolist(), "mode": "markers"}
            | {"marker": {"color": INK, "size": 7 if name == "Typed" else 3.5, "symbol": symbol}}
            | {"hovertemplate": "%{y:,.0f}"}
            for name, symbol, days, beds in seen
        ]

    def _past_levels(self) -> list[Trace]:
        document, today = self.document, self.document.units.date(0)
        rows = levels.history(document.values, today)
        if not rows:
            return []
        days = [max((date - today).days, self.start) for date, _ in rows]
        x, y = _steps(
            days, [nearest_level(reviews.cuts(document.values), cut) for _, cut in rows], 0
        )
        look = {"mode": "lines", "line": {"color": INK, "width": 1.6}, "hoverinfo": "skip"}
        return [{"name": "Level in force", "x": _x(document, x), "y": y, "yaxis": "y2", **look}]

    def own(self, option: Option) -> tuple[list[Trace], list[float], list[float]]:
        """Return a plan's own traces, and the ranges of time and of patients that they need."""
        end = max(self.end, min(_last_day(option), 3 * self.end))
        x, (low, lower, median, upper, high) = _x(self.document, option.days), option.fan
        line = {"mode": "lines", "line": {"color": COLOUR, "width": 2.4}}
        days, *band = np.transpose(option.band)
        steps = [_steps(days, each, end) for each in band]
        dates, (lowest, middle, highest) = _x(self.document, steps[0][0]), (y for _, y in steps)
        traces = [
            *_band("Patients, nine in ten", x, low, high, COLOUR),
            *_band("Patients, half", x, lower, upper, COLOUR),
            line | {"name": "Patients", "x": x, "y": median, "hovertemplate": "%{y:,.3~r}"},
            *_band("Level, nine in ten", dates, lowest, highest, COLOUR, yaxis="y2"),
            line | {"name": "Level", "x": dates, "y": middle, "yaxis": "y2", "hoverinfo": "skip"},
        ]
        return traces, _x(self.document, [self.start, end]), [0, 1.1 * max(self.top, *high)]

    def figure(self, option: Option | None = None) -> Figure:
        """With no plan, it is what `own` completes."""
        document, shapes = self.document, []
        traces, across, up = self.own(option) if option else ([], [0, 1], [0, 1])
        labels = [
            label(f"<b>{text}</b>", INK, xref="paper", x=0, yref="paper", y=domain[1])
            for text, domain in (("Patients in intensive care", _PATIENTS), ("Level", _LEVELS))
        ]
        if beds := self.capacity:
            shapes.append(rule_line(CAPACITY, xref="paper", x0=0, x1=1, y0=beds, y1=beds))
            labels.append(
                label(
                    counted(beds, "free bed"), CAPACITY, xref="paper", x=1, y=beds, xanchor="right"
                )
            )
        if 0 < (vaccine := document.units.days(document.parameters.vaccine_time or 0)) < self.end:
            at, side = (
                _x(document, vaccine),
                "right" if 2 * vaccine > self.start + self.end else "left",
            )
            shapes.append(rule_line(VACCINE, x0=at, x1=at, yref="paper", y0=_PATIENTS[0], y1=1))
            labels.append(
                label("Vaccine", VACCINE, x=at, yref="paper", y=1, xanchor=side, yanchor="top")
            )
        dated, top = document.units.calendar, len(document["levels"]) - 1
        ticks = sorted({0, top // 2, top})
        return {
            "data": [*traces, *self.traces],
            "layout": layout(
                xaxis=axis(
                    "" if dated else "Day",
                    anchor="y2",
                    range=across,
                    nticks=6,
                    type="date" if dated else "linear",
                ),
                yaxis=axis(domain=_PATIENTS, range=up, tickformat=",~r"),
                yaxis2=axis(
                    domain=_LEVELS,
                    range=[-0.4, top + 0.4],
                    tickvals=ticks,
                    ticktext=[*map(str, ticks)],
                ),
                shapes=shapes,
                annotations=labels,
                showlegend=False,
                hovermode="x unified",
                margin={"l": 54, "r": 12, "t": 20, "b": 38},
            ),
        }


def _last_day(option: Option) -> float:
    """When the median course has lifted its measures, and the patients have all but gone."""
    high = np.array(option.fan[-1])
    return max(option.schedule[-1][0], option.days[np.flatnonzero(high >= 0.05 * high.max())[-1]])
