"""A control as a chart's axis, in the unit that its box shows."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from components.shared.charts import axis, plain
from epipolicy_core.state.document import Document
from epipolicy_core.state.stakes import Stakes, with_currency
from epipolicy_core.state.units import DAYS_A_YEAR, Units, counted, percent, rounded, significant

_ROUND_DAYS = {"1 week": 7, "1 month": DAYS_A_YEAR / 12, "1 year": DAYS_A_YEAR}
_ROUND_DAYS["5 years"] = 5 * DAYS_A_YEAR
_ROUND_NUMBERS = [float(f"{lead}e{power}") for power in range(-8, 18) for lead in (1, 3)]
_SUFFIXES = ((1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


@dataclass(frozen=True)
class ControlAxis:
    """One control as a chart's axis. Plotted values are the control's times `scale`."""

    title: str
    setting: str  # What a plotted value is written to when clicked.
    ticks: Mapping[float, str]
    hover_format: str
    text: Callable[[float], str]  # Writes one of the control's values.
    phrase: str = "{}"  # Names that text in a sentence.
    logarithmic: bool = True
    scale: float = 1

    def named(self, value: float) -> str:
        return self.phrase.format(self.text(value))

    def position(self, value: float) -> float:
        """Where Plotly wants ranges and labels: in decades on a logarithmic axis."""
        return math.log10(value * self.scale) if self.logarithmic else value * self.scale

    def axis(
        self, low: float, high: float, current: float | None, most: int = 6, **options: Any
    ) -> dict[str, Any]:
        """Span `low` to `high`, widened to hold a value that was typed."""
        if current is not None and (current > 0 or not self.logarithmic):
            low, high = min(low, current), max(high, current)
        ticks = {at: text for at, text in self.ticks.items() if low <= at / self.scale <= high}
        if len(ticks) > most:  # Keep the powers of ten, or else every other tick.
            whole = {tick: text for tick, text in ticks.items() if f"{tick:e}"[0] == "1"}
            ticks = whole if len(whole) > 1 and self.logarithmic else dict([*ticks.items()][::-2])
        return axis(
            plain(self.title),
            type="log" if self.logarithmic else "linear",
            range=[self.position(low), self.position(high)],
            tickvals=list(ticks),
            ticktext=list(ticks.values()),
            tickangle=0,
            hoverformat=self.hover_format,
            **options,
        )


def control_axis(document: Document, name: str) -> ControlAxis:
    stakes, real = document.stakes, document.units.real
    if name == "life_years":
        title, phrase = "Value of a life", "{} a life"
        return _money_axis(stakes, title, "life_value", stakes.output_per_head, phrase)
    if name == "alpha" and real:
        full = "" if document["constant_cost"] else " with hospitals full"
        title, phrase = f"Cost of an infection{full}", f"{{}} an infection{full}"
        return _money_axis(stakes, title, "alpha_money", stakes.unit_cost, phrase)
    if name == "vaccine_time":
        return _vaccine_axis(document.units)
    if name == "i_hc":
        return _capacity_axis(document.units)
    title, symbol, marks = {
        "alpha": ("Cost of an infection", "α", _ROUND_NUMBERS),
        "gamma_g": ("Cost of intervening", "γ", (0, 0.25, 0.5, 0.75, 1, 1.5, 2)),
        "beta_g": ("Government’s cost of distancing", "β", (0.1, 0.25, 0.5, 1, 2, 4, 10)),
    }[name]
    ticks = {mark: rounded(mark) for mark in marks}
    text = partial(rounded, digits=4 if name == "alpha" else 3)
    title, phrase = f"{title}, {symbol}", f"{symbol} = {{}}"
    return ControlAxis(title, name, ticks, ",.4~r", text, phrase, logarithmic=name != "gamma_g")


def _abridged(number: float) -> str:
    """A round number for a tick: 300, 30k, 3M."""
    size, suffix = next((each for each in _SUFFIXES if abs(number) >= each[0]), (1, ""))
    return rounded(number / size) + suffix


def _money_axis(stakes: Stakes, title: str, setting: str, scale: float, phrase: str) -> ControlAxis:
    def text(value: float) -> str:
        return stakes.money_text(value * scale, 3)

    ticks = {at: plain(with_currency(_abridged(at), stakes.currency)) for at in _ROUND_NUMBERS}
    title += f" ({stakes.currency or 'money'})"
    return ControlAxis(title, setting, ticks, ",.3~r", text, phrase, scale=scale)


def _capacity_axis(units: Units) -> ControlAxis:
    def beds(share: float) -> str:
        return counted(significant(units.beds(share), 3), "bed")

    title, phrase = "Hospital capacity", "a capacity of {}"
    if not units.real:
        ticks = {share: percent(share) for share in _ROUND_NUMBERS}
        return ControlAxis(title, "i_hc", ticks, ".3~p", percent, phrase)
    ticks, scale = {count: _abridged(count) for count in _ROUND_NUMBERS}, units.beds(1.0)
    return ControlAxis(f"{title} (beds)", "free_beds", ticks, ",.3~r", beds, phrase, scale=scale)


def _vaccine_axis(units: Units) -> ControlAxis:
    time = units.measure("t")
    ticks: dict[float, str] = {t: str(t) for t in (1, 3, 10, 30, 100, 300)}
    if units.real:
        ticks = {days: label for label, days in _ROUND_DAYS.items()}
    setting = "vaccine_days" if units.real else "vaccine_time"
    title = f"Wait for a vaccine ({time.unit})"
    return ControlAxis(title, setting, ticks, ",.4~r", units.moment_text, scale=time.scale)
