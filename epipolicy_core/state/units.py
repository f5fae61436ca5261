"""The model's quantities in days, people and beds, or in the paper's own units."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from solver.result import Array
from solver.rule import cut_of

Quantity = TypeVar("Quantity", float, Array)

DAYS_A_YEAR = 365.25
UNSETTLED = "no settled value"


def significant(value: float, digits: int) -> float:
    """Round to this many significant digits."""
    return float(f"{value:.{digits}g}")


def rounded(value: float, digits: int = 3) -> str:
    """Write a number to a few significant digits: 0.0123, 45.6, 7,890."""
    if not math.isfinite(value):
        return UNSETTLED
    short = significant(value, digits) + 0.0
    return f"{short:,.0f}" if abs(short) >= 10 ** (digits - 1) else f"{short:,.{digits}g}"


def percent(share: float, digits: int = 3) -> str:
    return f"{rounded(100 * share, digits)}%" if math.isfinite(share) else UNSETTLED


def count(number: float) -> str:
    """Write a number of people or beds: 0.15, 12, 83,300, 7.5 million."""
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if number >= size * 0.9995:
            return f"{rounded(number / size)} {word}"
    return rounded(round(number, 0)) if number >= 10 else rounded(round(number, 3), 2)


def plural(number: int, noun: str) -> str:
    """Write "1 pin" or "3 pins"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def counted(number: float, noun: str, nouns: str = "") -> str:
    """Write people or beds to the last one: "1 patient", "2,645 patients", "under 1 patient".

    `nouns` is the plural, where adding an s does not make it.
    """
    if 0 < number < 0.95:
        return f"under 1 {noun}"
    return f"{number:,.0f} {noun if round(number) == 1 else nouns or noun + 's'}"


def spell(days: float) -> str:
    """Write a length of time in days, or in years when it is long."""
    if not math.isfinite(days):
        return UNSETTLED
    if (years := days / DAYS_A_YEAR) >= 2:
        return f"{years:.1f} years" if years < 10 else f"{rounded(years, 2)} years"
    number = rounded(days, 2) if days < 10 else f"{days:.0f}"
    return f"{number} day" if number == "1" else f"{number} days"


def day_text(day: datetime.date) -> str:
    return f"{day.day} {day:%b %Y}"


@dataclass(frozen=True)
class Measure:
    """How one series is shown: multiply by `scale`, and label with `title` and `unit`."""

    title: str
    unit: str
    scale: float

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})"


@dataclass(frozen=True)
class Units:
    """Conversions for one real-world setting. The `*_text` methods follow the units switch."""

    real: bool
    calendar: bool
    shares: bool  # Lessons quote shares of people, so their plots do not count heads.
    kappa_star: float
    population: int
    infectious_days: float
    bed_share: float
    stay_days: float
    start_date: str

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Units":
        real = values["units"] == "real"
        setting = {field.name: values[field.name] for field in fields(cls)[3:]}
        in_lesson = values["view"] == "learn" and bool(values["lesson"])
        return cls(real, real and values["calendar"], real and in_lesson, **setting)

    @property
    def in_money(self) -> bool:
        """Whether controls show money and beds. The paper's units and lessons show α and shares."""
        return self.real and not self.shares

    def days(self, t: Quantity) -> Quantity:
        return t * self.infectious_days

    def people(self, share: Quantity) -> Quantity:
        return share * self.population

    def beds(self, i: Quantity) -> Quantity:
        """Beds needed while a share `i` is infected."""
        return i * self.population * self.bed_share * self.stay_days / self.infectious_days

    def strict_days(self, cost: float) -> float:
        """Days of distancing strict enough to stop growth (k = 1) that are as bad as `cost`."""
        return self.days(cost / (self.kappa_star - 1) ** 2)

    def date(self, t: float) -> datetime.date:
        start, days = datetime.date.fromisoformat(self.start_date), round(self.days(t))
        return start + datetime.timedelta(min(days, (datetime.date.max - start).days))

    def measure(self, series: str) -> Measure:
        """Describe "t", "s", "i", "k", "eps", "beds" or "cost" in the chosen units."""
        if self.real:
            heads = ("% of people", 100.0) if self.shares else ("people", self.people(1.0))
            cut = cut_of(-1, self.kappa_star)
            return {
                "t": Measure("Time", "days", self.days(1.0)),
                "s": Measure("Still susceptible", *heads),
                "i": Measure("Infected at once", *heads),
                "k": Measure("Activity", "% of normal", 100 / self.kappa_star),
                "eps": Measure("Incentive", "% of normal activity", 100 * cut),
                "beds": Measure("Beds needed", "beds", self.beds(1.0)),
                "cost": Measure("Cost", "days of strict distancing a head", self.strict_days(1)),
            }[series]
        return {
            "t": Measure("Time t", "infectious periods", 1),
            "s": Measure("Susceptible s", "share", 1),
            "i": Measure("Infected i", "share", 1),
            "k": Measure("Activity k", "contacts a period", 1),
            "eps": Measure("Incentive ε", "cost per unit of k", 1),
            "beds": Measure("Beds needed b, on the scale of i", "share", 1),
            "cost": Measure("Cost", "model units", 1),
        }[series]

    def moment_text(self, t: float) -> str:
        """A point in time: "day 40", "10 Feb 2020" or "t = 8"."""
        if self.calendar:
            return day_text(self.date(t))
        return f"day {self.days(t):,.0f}" if self.real else f"t = {rounded(t)}"

    def duration_text(self, t: float) -> str:
        return spell(self.days(t)) if self.real or math.isnan(t) else f"{rounded(t)} periods"

    def share_text(self, share: float) -> str:
        """A share of the population: "83,300", or "0.833%" if that is less than one person."""
        people = self.people(share)
        return count(people) if self.real and people >= 1 else percent(share)

    def beds_text(self, i: float) -> str:
        """The beds that a share `i` needs, to the bed: people type these, and look for them."""
        return counted(self.beds(i), "bed").rpartition(" ")[0]

    def activity_text(self, k: float) -> str:
        return f"{100 * k / self.kappa_star:.0f}% of normal" if self.real else f"k = {rounded(k)}"
