"""What an observed series can count, and in which unit."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

KINDS = {
    "occupancy": "Beds occupied",
    "prevalence": "People infected at once",
    "daily": "New cases a day",
    "weekly": "New cases a week",
    "monthly": "New cases a month",
    "cumulative": "Total cases so far",
    "deaths": "Deaths a day",
    "weekly-deaths": "Deaths a week",
    "monthly-deaths": "Deaths a month",
    "cumulative-deaths": "Total deaths so far",
}
# What a value counts: people, or people in every so many.
SCALES = {"count": None, "share": 1, "percent": 100, "per-100k": 100_000, "per-million": 1_000_000}
LEVELS = ("occupancy", "prevalence")  # The other kinds count events.
SURELY_SOME = 7  # Where this many people are expected, chance gives none once in 1,000 times.
DAYS_COUNTED = {"daily": 1.0, "weekly": 7.0, "monthly": 365.25 / 12}


@dataclass(frozen=True)
class Observed:
    """One series, in the file's own units, in order of date."""

    label: str
    kind: str
    scale: str
    dates: tuple[date, ...]
    values: tuple[float, ...]
    notes: tuple[str, ...] = ()  # What a reader should know about how the file was read.
    # Where in its file it was.
    sheet: str = ""
    column: str = ""
    region: str = ""
    omits_zeros: bool = False  # Whether a day with no value had no events, or is unknown.
    step: date | None = None  # The first date under a new definition, if the user says so.
    turns_daily: bool = False  # Whether rows that were cut off came under a week apart.

    @property
    def days(self) -> NDArray[np.int64]:
        """The dates as ordinals."""
        return np.array([day.toordinal() for day in self.dates], dtype=np.int64)


def counts_deaths(kind: str) -> bool:
    """Whether the events of this kind are deaths."""
    return kind.endswith("deaths")


def of_cases(kind: str) -> str:
    """Return the kind that counts cases as `kind` counts its own events."""
    return "daily" if kind == "deaths" else kind.removesuffix("-deaths")


def is_severe(kind: str) -> bool:
    """Whether this kind counts only those who pass through hospital: beds or deaths."""
    return kind == "occupancy" or counts_deaths(kind)
