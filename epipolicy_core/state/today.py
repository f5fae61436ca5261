"""Starting from today, typed or fitted. Today is day 0, so the parameters need nothing more."""

import datetime

import numpy as np

from epipolicy_core.state import calendar, day_zero, updating
from epipolicy_core.state.document import Document
from solver.hospital import crowded

BOXES = ("today_date", "patients", "first_infected", "today_growth", "immune0")  # Of a typed start.


def is_set(document: Document) -> bool:
    return document["today_growth"] is not None


def is_dated(document: Document) -> bool:
    return calendar.is_dated(document.values)


def growth(document: Document) -> float:
    """The growth of infections a day. A typed trend is the patients', which lags new measures."""
    if document["ill_late"] is not None:
        return float(document["today_growth"])
    return day_zero.behind_beds(document.values).growth


def implied_activity(document: Document) -> float | None:
    """The activity k that today's growth implies, even if below zero or above normal."""
    if not is_set(document):
        return None
    return (1 + growth(document) * document["infectious_days"]) / document.parameters.s0


def on_date(document: Document, today: datetime.date) -> Document:
    """Carry a scenario on to `today`. Dates stay, and vaccination goes on at its pace."""
    days = (today - document.units.date(0)).days
    since = updating.carried(document.values, days * (is_set(document) and is_dated(document)))
    return document.edit(today_date=today.isoformat(), **since)


def beds(document: Document) -> float:
    """The beds in use on day 0, on the scale of i."""
    hospital = document.hospital
    return hospital.start[2] if hospital and hospital.stay else float(document["i0"])


def weekly_deaths(document: Document) -> float:
    """The deaths in the week up to day 0 that today's beds imply, had their trend been steady."""
    hospital, p, period = document.hospital, document.parameters, document["infectious_days"]
    b, rate = beds(document), (document["today_growth"] or 0) * period
    if hospital and hospital.stay and b and document["ill_late"] is not None:  # It was fitted.
        rate = (hospital.start[1] / b - 1) / hospital.stay
    week = b * np.exp(-rate * np.arange(0.5, 7) / period)
    return document.stakes.deaths_among(week.sum() / period, crowded(week, p).sum() / period)
