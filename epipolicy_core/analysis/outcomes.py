"""A result's figures: lives, money, beds and days in real units, or else the paper's figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from epipolicy_core.state.document import Document
from epipolicy_core.state.stakes import approximately
from epipolicy_core.state.units import UNSETTLED, Measure, count, percent, rounded
from solver import Result

COST_PARTS = ("infections", "distancing", "intervention")
ACCURACY = 1e-3  # The solver's own, so a smaller relative difference is not reported.

_MANYFOLD = 2  # A rise by this much of the base reads better as "3 times" than as "+200%".
_IN_REAL_UNITS = ("deaths", "output", "beds", "restricted", "cost", "per_death")
_IN_PAPERS_UNITS = ("peak", "above", "total", "duration", "activity", "cost")
_IN_FULL = (
    *("deaths", "output", "output_share", "beds", "load", "restricted", "cost", *COST_PARTS),
    *("per_death", "peak", "above", "total", "duration", "activity"),
)
_OF_CAPACITY = ("load", "above")


@dataclass(frozen=True)
class Quantity:
    """One figure of one path. `value` has every digit, and `text` as many as the model supports."""

    label: str
    unit: str
    value: float
    is_part: bool = False  # Of the figure above it.
    write: Callable[[float], str] | None = None  # If given, its text needs no unit beside it.
    aside: str = ""  # What puts it in proportion: "3.4 times capacity".
    instead: str = ""  # Words to show in place of the number: "never".

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})"

    @property
    def unit_shown(self) -> str:
        return "" if self.write or self.is_part else self.unit

    def written(self, value: float) -> str:
        if self.write:
            return self.write(value)
        if self.unit.startswith("%") and math.isfinite(value):
            return f"{rounded(value)}%"
        if self.unit == "people":
            return count(value)
        return rounded(value, 4 if value >= 1000 else 3)

    @property
    def text(self) -> str:
        return self.instead or self.written(self.value)

    def change_from(self, base: "Quantity", *, brief: bool = False) -> str:
        """Write the difference, such as "+83,300 (+100%)"; empty if the two do not compare."""
        change = self.value - base.value
        if math.isnan(change) or self.instead or base.instead or self.unit != base.unit:
            return ""
        if abs(change) <= ACCURACY * max(abs(base.value), 1e-6):
            return "same"
        sign = "+" if change > 0 else "−"
        if self.unit.startswith("%"):
            points = rounded(abs(change), 2)
            return f"{sign}{points} point{'s' * (points != '1')}"
        absolute = f"{sign}{self.written(abs(change))}"
        if base.value <= 1e-6:
            return absolute
        relative = f"{sign}{percent(abs(change / base.value), 2)}"
        if change >= _MANYFOLD * base.value:
            relative = f"{rounded(self.value / base.value, 2)} times"
        return relative if brief else f"{absolute} ({relative})"


def outcomes(document: Document, result: Result) -> dict[str, Quantity]:
    """Return the six figures that every table leads with."""
    found = quantities(document, result)
    return {name: found[name] for name in leading(document)}


def leading(document: Document) -> tuple[str, ...]:
    return _IN_REAL_UNITS if document.units.real else _IN_PAPERS_UNITS


def quantities(
    document: Document, result: Result, against: Result | None = None
) -> dict[str, Quantity]:
    """Return all of a result's figures in the document's units.

    Deaths averted are counted `against` another path, or else the result's own `no_intervention`.
    """
    found = _course(document, result) | _costs(document, result)
    if document.units.real:
        found |= _stakes(document, result, against or result.no_intervention)
        found = {name: found[name] for name in _IN_FULL}
    if document["constant_cost"]:
        found |= {n: replace(found[n], value=math.nan, instead="no limit") for n in _OF_CAPACITY}
    return found


def people_differ(document: Document) -> bool:
    """Whether the people whom the government steers are not the people of the Nash line."""
    return bool(document["people_ignore_overload"] and document["alpha1"] > document["alpha0"])


def infections_measure(document: Document) -> Measure:
    """The top panel shows beds where they lag infections, or where capacity is stated in beds."""
    in_beds = document.in_money and not document["constant_cost"]
    return document.units.measure("beds" if in_beds or document.hospital else "i")


def load_text(result: Result) -> str:
    """The peak against capacity, to go before that word: "3.4 times" or "78% of"."""
    load = result.burden.peak / result.parameters.i_hc
    digits = 3 if 0.99 < load < 2 or load >= 100 else 2
    if load < 2:
        return f"{percent(load, digits)} of"
    return "twice" if load < 2.05 else f"{rounded(load, digits)} times"


def _stakes(document: Document, result: Result, against: Result | None) -> dict[str, Quantity]:
    stakes = document.stakes
    money, write = stakes.currency or "money", stakes.money_text
    deaths, output = stakes.deaths(result), stakes.output_lost(result)
    share, days = stakes.output_share(result), stakes.days_restricted(result)
    load = "" if document["constant_cost"] else f"{load_text(result)} capacity"
    infected = "" if math.isnan(share) else f"{percent(result.summary.total_cases, 2)} infected"
    price = stakes.cost_per_death_averted(result, against)
    unpriced = "–" if against is None or against is result else "none averted"
    if against and deaths < stakes.deaths(against):
        unpriced = "too few averted"
    elif against and stakes.cost_per_death_averted(against, result) is not None:
        unpriced = "adds deaths"
    if math.isnan(share):
        unpriced = UNSETTLED
    return {
        "deaths": Quantity("Deaths", "people", deaths, write=stakes.deaths_text, aside=infected),
        "output": Quantity("Output lost", money, output, write=write, aside=_of_a_year(share)),
        "output_share": Quantity("Share of output", "% of a year’s", 100 * share, write=_share),
        "beds": Quantity("Peak beds", "beds", stakes.peak_beds(result), write=count, aside=load),
        "restricted": Quantity("Days restricted", "days", days, write=_days),
        "per_death": Quantity(
            "Cost of a death averted",
            money,
            math.nan if price is None else price,
            write=write,
            instead=unpriced if price is None else "saves output too" if price < 0 else "",
        ),
    }


def _of_a_year(share: float) -> str:
    if not share > 0:
        return ""
    return f"{'under 0.01%' if share < 1e-4 else percent(share, 2)} of a year’s"


def _share(percentage: float) -> str:
    return _of_a_year(percentage / 100) or percent(percentage / 100)


def _days(days: float) -> str:
    return approximately(round(days, 0))


def _course(document: Document, result: Result) -> dict[str, Quantity]:
    units, summary, burden = document.units, result.summary, result.burden
    time, activity = units.measure("t"), units.measure("k")
    unit, people = ("people", units.population) if units.real else ("% of people", 100)
    above, duration = time.scale * burden.time_above_capacity, time.scale * summary.duration
    lasting = "Time with over 1 in 10,000 infected" if units.real else "Duration"
    too_few = "too few infected" * (summary.duration == 0 and not units.real)
    return {
        "peak": Quantity("Peak infected at once", unit, people * summary.peak),
        "load": Quantity("Peak against capacity", "times", burden.peak / document["i_hc"]),
        "above": Quantity("Time above capacity", time.unit, above),
        "total": Quantity("Total infected", unit, people * summary.total_cases),
        "duration": Quantity(lasting, time.unit, duration, instead=too_few),
        "activity": Quantity("Lowest activity", activity.unit, activity.scale * summary.k_min),
    }


def _costs(document: Document, result: Result) -> dict[str, Quantity]:
    stakes, real = document.stakes, document.units.real
    unit = (stakes.currency or "money") if real else document.units.measure("cost").unit
    scale, write = (stakes.in_money(1), stakes.money_text) if real else (1, None)
    labels = {"cost": "Total cost" if real else "Government’s cost"}
    labels |= {part: f"of which {part}" for part in COST_PARTS}
    costs = {name: scale * getattr(result.burden, f"government_{name}") for name in labels}
    return {n: Quantity(labels[n], unit, costs[n], n in COST_PARTS, write) for n in labels}
