"""Today's state, and what it rests on, in sentences."""

import math
import re
from datetime import date

from components.today.series import assumptions, glitches, level_unit, method, tested
from epipolicy_core.files.choosing import simplified
from epipolicy_core.files.countries import country_named, spellings
from epipolicy_core.files.kinds import LEVELS
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.regions import WHOLE_FILE
from epipolicy_core.files.sums import is_total_name
from epipolicy_core.fit import CONFIDENCE
from epipolicy_core.state import fitted, presets, today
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
    if not (found and seen) or document["observed_kind"] != "occupancy":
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
    said = (stale(document), elsewhere(document), *unknowns(document), *impossible(document))
    return [*filter(None, said)]


def unknowns(document: Document) -> list[str]:
    """What a plan from today must assume until the user types more."""
    said = []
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
    return said


def stale(document: Document) -> str:
    """Say if day 0 is not what the document's series now gives."""
    if not (document["observed"] and today.is_set(document)) or fitted.fit_in_use(document):
        return ""
    people, start = document.units.people, document.units.date(0)
    used = (
        f"The options start from {approximately(people(document['i0']))} people infected on "
        f"{day_text(start)}, as typed or as fitted earlier."
    )
    try:
        state = fitted.fitted(document).state
    except ParameterError:
        return f"{used} The series that is shown cannot be fitted, and plays no part in them."
    return (
        f"{used} The series now gives {approximately(people(state.i0))} on {day_text(state.date)}, "
        f"{trend_text(state.growth)}. To use that, press “{PLAN}” under Today."
    )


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
    if not document["observed"] or region == WHOLE_FILE or all(map(is_total_name, parts)):
        return ""
    country = presets.country_name(document)
    if country is None and presets.country_is_edited(document):
        return ""
    if {*map(simplified, [region, *parts])} & spellings(country or ""):
        return ""
    whose = f"those set for {country}" if country else "made up"
    return (
        f"The series is for {quoted(region)}, but the population of {count(document['population'])}"
        f" and the {counted(document['free_beds'], 'free bed')} are {whose}. Choose its country, "
        "or type its own figures and name."
    )


def impossible(document: Document) -> list[str]:
    """Where today's growth is one that the disease cannot have."""
    k, normal = today.implied_activity(document), document["kappa_star"]
    if k is None or 0 <= k <= normal * 1.005:
        return []
    if k < 0:
        return ["Infections are falling faster than people recover: check the infectious period."]
    needed = f"With {_immune(document)}, growth this fast takes an R₀ of at least {k:.3g}"
    return [
        (
            f"{needed}, and the disease’s is {normal:g}. The options will understate it unless you "
            "raise R₀."
        )
    ]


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
    sentences = [since_last_fit(document), method(document, found), assumptions(document, found)]
    sentences += [*glitches(found), ranges, tested(document, found)]
    return [text for text in (*sentences, *found.cautions, *mismatches(document)) if text]


def since_last_fit(document: Document) -> str:
    """Whether things are better or worse than the last fit expected; "" if there was none."""
    if (last := fitted.last_fan(document)) is None or last.outcome is None:
        return ""
    day, actual = last.outcome
    low, median, high = last.fan[:, (day - last.made_on).days]
    side, end = ("worse", high) if actual > median else ("better", low)
    reach = math.log(actual / median) / (math.log(end / median) or 1e-9)
    verdict = f"{side} than expected"
    if reach <= 1:  # Half of all outcomes fall within 0.41 of a 90% range.
        verdict = "about as expected" if reach < 0.41 else f"somewhat {verdict}"
    seen = f"{actual:,.0f}" if actual >= 100 else count(actual)
    when = "on" if document["observed_kind"] in LEVELS else "in the week around"
    return (
        f"Things are {verdict}. The trend on {day_text(last.made_on)} pointed to about "
        f"{approximately(median, 3)} {level_unit(document)} {when} {day_text(day)} "
        f"({approximately(low, 3)} to {approximately(high, 3)}), and there were {seen}."
    )
