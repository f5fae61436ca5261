"""The options' names and figures in a minister's words, and every warning that goes with them."""

import re
from collections.abc import Callable

import numpy as np

from components.prose import update
from components.prose.measures import in_force_text
from components.today.words import mismatches, outlook
from epipolicy_core.analysis.outcomes import people_differ
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.assumptions import variant_today
from epipolicy_core.analysis.plan.option import Option, Range
from epipolicy_core.analysis.plan.search import FUTURES, SAFE
from epipolicy_core.state import fitted, observations, presets, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.stakes import Stakes, approximately
from epipolicy_core.state.units import percent
from solver.hospital import crowded, unavoidable

_TITLES = {
    "none": "No intervention",
    "today": "Today’s measures",
    "own": "Your own phases",
    "best": "Best",
    "cheapest": "Cheapest",
    "safer": "Safer",
    "adopted": "Adopted",
}


def title(advice: Advice, option: Option) -> str:
    """A plan that is several options at once goes by the most telling name."""
    names = [name for name in _TITLES if name in advice.names_of(option)]
    if not names:
        return "Your choice"
    also = ", ".join(name for name in names[1:] if name != "today")
    return _TITLES[names[0]] + f" ({also})" * bool(also)


def deaths_phrase(deaths: float) -> str:
    figure = Stakes.deaths_text(deaths)
    return f"{figure} death" if figure in ("1", "under 1") else f"{figure} deaths"


def chance_text(chance: float) -> str:
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"


def range_text(figures: Range, written: Callable[[float], str]) -> str:
    """ "23,000 to 69,000", or "£1.2 to 3 billion"."""
    low, high = written(figures.low), written(figures.high)
    size = high.rpartition(" ")[2]
    if size.isalpha() and low.endswith(size):
        low, high = low.removesuffix(f" {size}"), re.sub(r"^\D+", "", high)
    return f"{low} to {high}"


def why_best(advice: Advice) -> str:
    """How the best plan was chosen, and what its total cost counts."""
    document, stakes = advice.document, advice.document.stakes
    margin = percent(document["cost_margin"])
    why = f"Best is the cheapest: no plan within {margin} of its cost averts a tenth of its deaths."
    if "cheapest" in advice.options:
        why = f"Best has the fewest deaths within {margin} of the cheapest."
    if "safer" in advice.options and advice.options["safer"].chance_over_capacity > SAFE:
        why += " Safer only shortens the overload: no plan is likely enough to avoid it."
    if life := advice.safer_pays_at:
        why += f" Safer would cost less than Best if a life counted over {stakes.money_text(life)}."
    harm = ", and other harm from full hospitals" * (stakes.other_harm > 0)
    return (
        f"{why} Total cost counts output, running the measures, and "
        f"{stakes.money_text(stakes.life_value, 3)} a life{harm}. Ranges hold nine futures in ten."
    )


def situation(document: Document) -> str:
    said = outlook(document) + " No vaccine is assumed." * (document["vaccine_time"] is None)
    if variant := variant_today(document):
        share, faster = percent(variant.share, 2), percent(variant.advantage)
        said += f" A variant that spreads {faster} faster has {share} of new cases."
    return said


def starting_point(advice: Advice) -> str:
    """The situation, the level in force unless it is a guess, and what cannot be prevented."""
    level = in_force_text(advice) * bool(advice.in_force.since)
    return " ".join(filter(None, (situation(advice.document), level, already_due(advice.document))))


def already_due(document: Document) -> str:
    """What can no longer be prevented."""
    p, units, hospital = document.parameters, document.units, document.hospital
    if hospital is None or not today.is_set(document):
        return ""
    beds = unavoidable(hospital, p)
    cases, full = np.trapezoid([beds.b, crowded(beds.b, p)], beds.t)
    toll = deaths_phrase(document.stakes.deaths_among(cases + beds.untreated, full))
    toll = toll if toll.startswith("under") else f"about {toll}"
    toll += " would follow among those already infected."
    time, peak = beds.peak
    if peak < 1.02 * beds.b[0] or units.beds(peak) < 10:
        return f"Even if all transmission stopped today, {toll}"
    over = ", above capacity" if peak > p.i_hc and not document["constant_cost"] else ""
    return (
        f"Even if all transmission stopped today, patients would rise to about "
        f"{approximately(units.beds(peak))} on {units.moment_text(time)}{over}, and {toll}"
    )


def definitions(document: Document) -> str:
    ignoring = ", but they are taken to ignore full hospitals" * people_differ(document)
    return (
        f"Every plan meets the same {FUTURES:,} simulated futures. Deaths and output lost are the "
        "middle future’s, and total cost is the mean. People’s own caution comes on top of every "
        f"level{ignoring}."
    )


def warnings(advice: Advice) -> list[str]:
    """All that should make a reader doubt these figures, gravest first. Every output has them."""
    document = advice.document
    found = fitted.fit_in_use(document)
    said = [*advice.failures, *update.cautions(advice), *mismatches(document)]
    said += [*(found.cautions if found else ()), *observations.remarks(document)[1:]]
    if today.is_set(document) and not advice.in_force.since:
        said.append(in_force_text(advice))
    said += [presets.beds_doubt(document)] * (not document["constant_cost"])
    return [*dict.fromkeys(filter(None, said))]
