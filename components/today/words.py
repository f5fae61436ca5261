"""Today's state, and what it rests on, in sentences."""

import math
import re
from datetime import date

from components.today.series import assumptions, glitches, method, tested
from epipolicy_core.files.choosing import simplified
from epipolicy_core.files.countries import country_named, spellings
from epipolicy_core.files.naming import is_plain
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.regions import WHOLE_FILE
from epipolicy_core.files.sums import is_total_name
from epipolicy_core.fit import CONFIDENCE
from epipolicy_core.state import fitted, presets, reviews, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import observed_points
from epipolicy_core.state.stakes import approximately
from epipolicy_core.state.units import count, counted, day_text, percent, significant, spell
from solver import ParameterError

PLAN = "Plan from this date"
_STEADY = math.log(2) / 365  # Slower than doubling in a year.


def trend_text(growth: float) -> str:
    if abs(growth) < _STEADY:
        return "steady"
    days = math.log(2) / abs(growth)
    return f"{'doubling' if growth > 0 else 'halving'} every {spell(days)}"


def trend_range(low: float, high: float) -> str:
    if low * high <= 0 or min(abs(low), abs(high)) < _STEADY:
        return " to ".join(dict.fromkeys(map(trend_text, (low, high))))
    quick, slow = sorted(math.log(2) / abs(growth) for growth in (low, high))
    return f"{spell(quick).removesuffix(' days')} to {spell(slow)}"


def situation(document: Document) -> str:
    """Where the epidemic stands on day 0."""
    units, people = document.units, document.units.people(document["i0"])
    day, infected = day_text(units.date(0)), counted(people, "person", "people")
    if not today.is_set(document):
        opening = f"On {day} the" if units.calendar else "The"
        return f"{opening} epidemic starts with {infected} infected."
    if reviews.awaits_count(document.values):
        return f"The patients on {day} have yet to be typed."
    if document["today_counted"] != "people" and people >= 10:
        infected = f"about {approximately(people)} people"
    beds = units.beds(today.beds(document))
    patients = counted(significant(beds, 2), "patient")
    if document["patients"] is not None and document["ill_late"] is None:  # They were typed.
        patients = counted(document["patients"], "patient")
    elif (seen := _counted_today(document)) is not None:
        patients = counted(seen, "patient")
    elif beds >= 10:
        patients = f"about {patients}"
    when = f"On {day}" if today.is_dated(document) else "Today"
    typed, now = trend_text(document["today_growth"]), trend_text(today.growth(document))
    trend = f"Infections are {now}"
    if typed != now:
        trend = f"Patients are {typed}, but under the latest measures infections are probably {now}"
    return (
        f"{when} {_are(infected)} infected, and {_are(patients)} in intensive care. {trend}, with "
        f"{_immune(document)}."
    )


def _are(who: str) -> str:
    return f"{who} {'are' if who.endswith(('s', 'people')) else 'is'}"


def _counted_today(document: Document) -> float | None:
    """The patients in the fitted series on day 0, unless that value was a glitch."""
    found, seen = fitted.fit_in_use(document), observed_points(document)
    if not (found and seen) or document["observed_kind"] != "occupancy" or document["today_typed"]:
        return None
    day = found.state.date
    if day not in seen.dates or day in dict(found.reports.glitches):
        return None
    return float(document.units.beds(seen.share[seen.dates.index(day)]))


def _immune(document: Document) -> str:
    share = document.parameters.immune0
    counting = ", counting the vaccinated" * (share > document["immune0"])
    return f"{percent(share, 2)} of people immune{counting}"


def mismatches(document: Document) -> list[str]:
    """Where today's figures do not go with the series, the country or the disease."""
    return [*filter(None, (unused_series(document), elsewhere(document))), *doubts(document)]


def doubts(document: Document) -> list[str]:
    """What the user should type or check before trusting a plan from today."""
    said = []
    if reviews.awaits_count(document.values):
        said.append(
            "Today’s patients are missing. Until they are typed, the plan starts from the last "
            "figures, and no review that is due can be held."
        )
    if due := document["vaccine_due"]:
        said.append(
            f"Vaccination was expected from {day_text(date.fromisoformat(due))}, but no dose is "
            "counted until you type the share vaccinated so far."
        )
    if document["patients"] == 0 and document["today_counted"] == "beds":
        said.append(
            "With no patients, the people infected are a guess: the most that would leave the beds "
            "empty. Type their number if you know it."
        )
    if missed := deaths_missed(document):
        said.append(missed)
    if (today.implied_activity(document) or 0) < 0:
        said.append("Infections fall faster than people recover: check the infectious period.")
    return said


def deaths_missed(document: Document) -> str:
    """Say if typed deaths no longer match, as after a drag of the beds, which is a what-if."""
    typed = document["deaths_typed"]
    if not typed or math.isclose(deaths := today.weekly_deaths(document), typed, rel_tol=0.01):
        return ""
    return (
        f"These inputs imply {counted(significant(deaths, 3), 'death')} last week, where you typed "
        f"{typed:,.0f}. To match that again, press “{PLAN}” under Today."
    )


def unused_series(document: Document) -> str:
    """Say why the document's series plays no part in its plan, if it does not."""
    if not document["observed"] or fitted.fit_in_use(document):
        return ""
    if document["today_typed"]:
        return "Today’s figures are as typed or saved, and the series plays no part in them."
    try:
        fitted.from_fit(document)
    except ParameterError as error:
        start = "the figures last typed or fitted" if today.is_set(document) else "the first cases"
        return f"The series cannot be fitted, so the plan starts from {start}. {error}"
    return ""


def _region(document: Document) -> list[str]:
    """The name of the series' region, and then each part of it."""
    region = document["observed_region"]
    if not document["observed_column"]:  # Version 1 has only the label, "column, region".
        region = document["observed_label"].partition(", ")[2]
    whole = re.sub(r"\(sum.*", "", region)
    return [region, *(part.strip() for mark in ("·", "[·,/]") for part in re.split(mark, whole))]


def series_country(document: Document) -> str | None:
    """The country that the series names. Two letters could be a state's, such as CA."""
    names = (part for part in _region(document) if len(part.encode()) > 2)
    return next(filter(None, map(country_named, names)), None)


def elsewhere(document: Document) -> str:
    """Say if the series names a place, and the population and beds are another's."""
    region, *parts = _region(document)
    unplaced = region == WHOLE_FILE or all(is_total_name(part) or is_plain(part) for part in parts)
    if unplaced or not document["observed"]:
        return ""
    country = presets.country_name(document)
    if country is None and presets.country_is_edited(document):
        return ""
    if {*map(simplified, [region, *parts])} & spellings(country or ""):
        return ""
    whose = f"those {presets.place(document)}" if country else "made up"
    return (
        f"The series is for {quoted(region)}, but the population of {count(document['population'])}"
        f" and the {counted(document['free_beds'], 'free bed')} are {whose}. Choose its country, "
        "or type its own figures and name."
    )


def outlook(document: Document) -> str:
    """The situation, what a plan counts on, and what its figures count."""
    units, vaccine = document.units, document["vaccine_time"]
    said = [situation(document)]
    if document.values["vaccinated"] and document.parameters.vaccine_time is not None:
        said.append(
            f"{percent(document['vaccinated'])} of people are vaccinated, and "
            f"{percent(document['vaccine_pace'])} more are assumed each week."
        )
    elif document.values["vaccinated"]:
        said.append(f"{percent(document['vaccinated'])} of people are vaccinated.")
    elif vaccine is not None and document.parameters.immune0 > document["immune0"]:
        began = day_text(date.fromisoformat(document["vaccine_date"]))
        said.append(f"Vaccination is assumed to have begun on {began}.")
    elif vaccine is not None:
        on = "on" if units.real or units.calendar else "at"
        when = f"{on} {units.moment_text(vaccine)}" if vaccine else "at once"
        said.append(f"Vaccination is assumed to start {when}.")
    if today.is_set(document):
        said.append("Deaths and costs are counted from today.")
    return " ".join(said)


def basis(document: Document) -> list[str]:
    """How today's state was found, for a reader who must judge it."""
    if not today.is_set(document):
        return []
    found = fitted.fit_in_use(document)
    if found is None:
        return ["Today's figures were stated, not fitted to a series.", *mismatches(document)]
    state, people = found.state, document.units.people
    low, high = (approximately(people(share)) for share in state.i0_range)
    ranges = (
        f"The {CONFIDENCE:.0%} ranges are {low} to {high} people infected, and for the trend "
        f"{trend_range(*state.growth_range)}."
    )
    sentences = [method(document, found), assumptions(document, found)]
    sentences += [*glitches(found), ranges, tested(document, found)]
    return [text for text in (*sentences, *found.cautions, *mismatches(document)) if text]
