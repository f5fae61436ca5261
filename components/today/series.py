"""An observed series on the Today card: how it is read, mended and tested."""

import math

from dash import html

from components.shared.widgets import Children, button, choice, field, note, toggle
from components.today.chart import SCALE_NAMES
from epipolicy_core.files.kinds import KINDS, LEVELS, counts_deaths, is_severe
from epipolicy_core.fit import CONFIDENCE, Fit, score
from epipolicy_core.fit.fitting import Forecast
from epipolicy_core.fit.reporting import GLITCHES, RECENT_DAYS
from epipolicy_core.fit.world import ADMISSION_DAYS
from epipolicy_core.state import fitted
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import day_text, percent, plural, spell

_LISTED_DATES = 2


def fold(title: str, *children: Children) -> Children:
    return html.Details([html.Summary(title), html.Div([*children], className="stack")])


def choices(document: Document) -> list[Children]:
    kind, share = document["observed_kind"], "observed_share"
    if is_severe(kind):
        share = "bed_share" if kind == "occupancy" else "fatality"
    return [
        choice("observed_kind", KINDS, "Kind of series", look="menu"),
        field("observed_until"),
        field(share, explained=False),
        fold(
            "More about the series",
            choice("observed_scale", SCALE_NAMES, "Unit", look="menu"),
            *map(field, ("observed_from", "observed_delay", "observed_immune", "observed_step")),
            toggle("observed_mend"),
            choice("log_i", {True: "Log", False: "Linear"}, "Scale of this chart"),
        ),
    ]


def mending(document: Document, found: Fit) -> list[Children]:
    if not document["observed_mend"]:
        again = button("Mend glitches", look="quiet", edit={"observed_mend": True})
        return [note(["Every value is used as it was reported. ", again])]
    if not (said := glitches(found)):
        return []
    edits: dict[str, dict[str, object]] = {
        f"The definition changed on {day_text(day)}": {"observed_step": day.isoformat()}
        for day, kind in found.reports.glitches
        if kind == "jump"
    }
    if len(edits) < len(found.reports.glitches):
        edits["Use as reported"] = {"observed_mend": False}
    buttons = (button(label, look="quiet", edit=edit) for label, edit in edits.items())
    return [note([" ".join(said) + " ", *buttons])]


def back_test(document: Document, found: Fit) -> Children:
    return fold(
        "Would it have forecast this series well?",
        html.P(
            "Each recent week was fitted again, with only what was known then. The forecast lets "
            "growth fade, as it usually has; it does not know what will be decided."
        ),
        *map(html.P, records(fitted.back_tests(document, found))),
    )


def method(document: Document, found: Fit) -> str:
    return (
        f"The fit follows {document['observed_label'] or 'the series'} "
        f"({KINDS[document['observed_kind']].lower()}) from {day_text(found.dates[0])} to "
        f"{day_text(found.dates[-1])}."
    )


def assumptions(document: Document, found: Fit) -> str:
    """The delay, and the share of infections that the series shows."""
    kind, share = document["observed_kind"], document["observed_share"]
    admission, stay = document["admission_days"], spell(document["stay_days"])
    said = f"The series is taken to follow infections by {spell(found.delay_days)}."
    if not found.delay_days:
        said = "The series is taken to follow infections at once."
    if admission is None and document["observed_delay"] != 0:
        said += (
            f" This disease states no time from infection to a bed, so {spell(ADMISSION_DAYS)} "
            "are assumed, here and in the plan."
        )
    elif kind == "occupancy" and document["observed_delay"] is None:
        said = f"Patients are taken to reach a bed {spell(admission)} after infection, for {stay}."
    if is_severe(kind):
        return said
    if share == 1:
        return f"{said} Every infection is taken to be reported, which is seldom true."
    return f"{said} {percent(share)} of infections are taken to be reported."


def glitches(found: Fit) -> list[str]:
    """A sentence for each kind of glitch in the last weeks; earlier ones hardly matter."""
    said, since = [], found.dates[-RECENT_DAYS:][0]
    for kind, done in GLITCHES.items():
        days = [day for day, why in found.reports.glitches if why == kind and day >= since]
        if len(days) > _LISTED_DATES:
            said.append(f"{len(days)} values, the last on {day_text(days[-1])}, were {done}.")
        elif days:
            values, were = ("values", "were") if len(days) > 1 else ("value", "was")
            said.append(f"The {values} of {' and '.join(map(day_text, days))} {were} {done}.")
    return said


def level_unit(document: Document) -> str:
    kind = document["observed_kind"]
    if kind in LEVELS:
        return "patients" if kind == "occupancy" else "people reported infected"
    return "deaths a day" if counts_deaths(kind) else "cases a day"


def tested(document: Document, found: Fit) -> str:
    return records(fitted.back_tests(document, found))[0]


def records(tests: dict[int, list[Forecast]]) -> list[str]:
    """A sentence for each reach of a back-test, the shortest first."""
    scores = [(days, len(each), *score(each)) for days, each in tests.items() if each]
    return [
        f"Tried on {plural(weeks, 'earlier week')} of this series, its forecast for {days} days on "
        f"was typically {math.expm1(miss):.0%} out, and “no change” {math.expm1(no_change):.0%}. "
        f"Its {CONFIDENCE:.0%} range held in {round(held * weeks)} of them."
        for days, weeks, miss, no_change, held in scores
    ] or ["Two weeks earlier there was too little data, so the fit is untested as a forecast."]
