"""The first picture: patients so far and under a plan, against capacity, over the plan's levels."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from components.shared.charts import Figure, axis, layout, on_date_axis
from components.shared.landmarks import VACCINE
from components.shared.marks import UNREAD, Mark, band, dots, heading, label, line, rule
from components.shared.style import CAPACITY, INK, MUTED, STYLES
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state import levels, observations, reviews
from epipolicy_core.state.units import counted
from solver.rule import nearest_level

COLOUR = STYLES["government"].colour
_DAYS_BEFORE, _FEWEST_DAYS = 60, 56
_MOST_DAYS = 1100  # Of a plan with no date to end. More would hide the coming weeks.
_OUT_OF_SIGHT = 8  # Capacity this many times the highest patients would flatten them.
_PATIENTS, _LEVELS = [0.3, 1], [0, 0.2]
_WHOLE = {"hovertemplate": "%{y:,.0f}"}


class Frame:
    """What the pictures of all plans share, so that the axes hold still from one to the next."""

    def __init__(self, advice: Advice) -> None:
        self.advice, self.document = advice, advice.document
        self.since = advice.standing.since if advice.standing else 0
        seen = [each for each in self._seen() if len(each[1])]
        past = [beds for _, days, each, _ in seen for beds in each[days <= 0.5]]
        highest = max([1, *advice.leading.fan[-1], *past])
        ends = (_last_day(each) for each in (advice.leading, advice.options["best"]))
        self.end = 1.03 * max(*ends, _FEWEST_DAYS)
        self.start = min([-self.since, *(each[1].min() for each in seen)]) - 0.02 * self.end
        beds = 0 if self.document["constant_cost"] else self.document["free_beds"]
        self.capacity = beds if beds < _OUT_OF_SIGHT * highest else 0
        self.top = max(highest, self.capacity)
        self.traces = [*self._adopted_fan(), *self._past_levels()]
        for name, days, patients, (size, symbol) in seen:
            counts = np.round(patients).tolist()
            self.traces.append(dots(name, self._x(days), counts, INK, size, symbol=symbol) | _WHOLE)

    @property
    def caption(self) -> str:
        said = "The bands hold half, and nine in ten, of the futures."
        return said + " Grey is the plan as adopted." * bool(self._adopted_fan())

    def _x(self, days: Any) -> Any:
        days, units = np.asarray(days), self.document.units
        return (on_date_axis(units.date(0), days) if units.calendar else days).tolist()

    def _steps(self, days: Any, end: float) -> Any:
        """The x of a line whose values, each given twice, hold from these days."""
        return self._x([*np.repeat(days, 2)[1:], max(end, days[-1])])

    def _seen(self) -> Iterator[tuple[str, Any, Any, tuple[float, str]]]:
        """Yield each kind of count with its days, its patients, and its marker's size and shape."""
        document, now, units = self.document, self.advice.standing, self.document.units
        if (points := observations.observed_points(document)) and points.plot == "beds":
            days, beds = units.days(points.t), units.beds(points.share)
            name = (
                "Counted" if document["observed_kind"] == "occupancy" else "Implied by the series"
            )
            later, recent = days > 0.5, days > -max(_DAYS_BEFORE, self.since + 7)
            yield name, days[recent & ~later], beds[recent & ~later], (3.5, "circle")
            yield (
                "What followed, under the real measures",
                days[later],
                beds[later],
                (3.5, "circle-open"),
            )
        typed = [(0, document["patients"])] * (
            document["ill_late"] is None and document["patients"] is not None
        )
        if now:
            typed = [
                (c.day - now.since, c.patients) for c in now.counts if c.typed and not c.estimated
            ]
        days, beds = np.reshape(typed, (-1, 2)).T
        yield "Typed", days, beds, (7, "circle")

    def _adopted_fan(self) -> list[Mark]:
        if not (self.since and self.document["adopted_fan"]):
            return []
        days, low, _, median, _, high = np.transpose(self.document["adopted_fan"]).tolist()
        x, name = self._x(np.subtract(days, self.since)), "Adopted plan"
        return [
            *band(name, x, low, high, MUTED),
            line(name, x, median, MUTED, 1.3, "dash") | _WHOLE,
        ]

    def _past_levels(self) -> list[Mark]:
        values, today = self.document.values, self.document.units.date(0)
        if not (rows := levels.history(values, today)):
            return []
        x = self._steps([max((date - today).days, self.start) for date, _ in rows], 0)
        y = np.repeat([nearest_level(reviews.cuts(values), cut) for _, cut in rows], 2).tolist()
        return [line("Level in force", x, y, INK, 1.6) | UNREAD | {"yaxis": "y2"}]

    def own(self, option: Option) -> tuple[list[Mark], list[float], list[float]]:
        """Return a plan's own traces, and the ranges of time and of patients that they need."""
        end = max(self.end, min(_last_day(option), 3 * self.end))
        x, (low, lower, median, upper, high) = self._x(option.days), option.fan
        days, lowest, middle, highest = np.repeat(option.band, 2, axis=0).T.tolist()
        dates = self._steps(days[::2], end)
        traces = [
            *band("Patients, nine in ten", x, low, high, COLOUR),
            *band("Patients, half", x, lower, upper, COLOUR),
            line("Patients", x, median, COLOUR, 2.4) | {"hovertemplate": "%{y:,.3~r}"},
            *band("Level, nine in ten", dates, lowest, highest, COLOUR, yaxis="y2"),
            line("Level", dates, middle, COLOUR, 2.4) | UNREAD | {"yaxis": "y2"},
        ]
        return traces, self._x([self.start, end]), [0, 1.1 * max(self.top, *high)]

    def figure(self, option: Option | None = None) -> Figure:
        """With no plan, it is what `own` completes."""
        units, shapes = self.document.units, []
        traces, across, up = self.own(option) if option else ([], [0, 1], [0, 1])
        labels = [heading("Patients in intensive care"), heading("Level", _LEVELS[1])]
        if beds := self.capacity:
            shapes.append(rule(CAPACITY, xref="paper", x0=0, x1=1, y0=beds, y1=beds))
            text = counted(beds, "free bed")
            labels.append(label(text, 1, beds, CAPACITY, xref="paper", xanchor="right"))
        if 0 < (day := units.days(self.document.parameters.vaccine_time or 0)) < self.end:
            at, side = self._x(day), "right" if 2 * day > self.start + self.end else "left"
            shapes.append(rule(VACCINE, x0=at, x1=at, yref="paper", y0=_PATIENTS[0], y1=1))
            labels.append(label("Vaccine", at, _PATIENTS[0], VACCINE, yref="paper", xanchor=side))
        top = len(self.document["levels"]) - 1
        ticks = {"tickvals": [0, top // 2, top], "ticktext": ["0", str(top // 2), str(top)]}
        time = axis(type="date") if units.calendar else axis("Day")
        look = layout(
            xaxis=time | {"anchor": "y2", "range": across, "nticks": 6},
            yaxis=axis(domain=_PATIENTS, range=up, tickformat=",~r"),
            yaxis2=axis(domain=_LEVELS, range=[-0.4, top + 0.4]) | ticks,
            shapes=shapes,
            annotations=labels,
            showlegend=False,
            hovermode="x unified",
            margin={"l": 54, "r": 12, "t": 20, "b": 38},
        )
        return {"data": [*traces, *self.traces], "layout": look}


def _last_day(option: Option) -> float:
    """When the median course has lifted its measures, and the patients have all but gone."""
    high = np.array(option.fan[-2])
    last = max(option.schedule[-1][0], option.days[np.flatnonzero(high >= 0.05 * high.max())[-1]])
    return min(last, max(option.plan.last_day or 0, _MOST_DAYS))
