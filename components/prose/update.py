"""The weekly update in words: today against the adopted plan, and what its reviews called for."""

from collections.abc import Iterator

import numpy as np

from components.prose.measures import level_text, outline, schedule_text, when
from epipolicy_core.analysis.plan.adoption import Standing, applies
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.state import presets, reviews, today
from epipolicy_core.state.boxes import text
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.reviews import Count, Review
from epipolicy_core.state.stakes import Stakes, approximately
from epipolicy_core.state.units import counted, day_text
from solver.rule import FAR, FEWEST, FORTNIGHT, heading, nearest_level

VERDICTS = (
    "far better than planned",
    "somewhat better than planned",
    "about as planned",
    "somewhat worse than planned",
    "far worse than planned",
)
UNRECORDED = (
    "No change of level is recorded since the plan was adopted, so the rule moves from level "
    "{level}. If the plan was followed, add its levels to the measures in force."
)
_MOVES = {2: "going up two, to", 1: "going up to", 0: "staying at", -1: "coming down to"}


def verdict(now: Standing) -> str | None:
    """Whether today's patients are in the middle half of the plan's futures, or in nine in ten."""
    if now.expected is None:
        return None
    lowest, low, _, high, highest = np.round(now.expected)
    patients = now.today.patients
    passed = (patients >= lowest, patients >= low, patients > high, patients > highest)
    return VERDICTS[sum(map(bool, passed))]


def _patients(count: Count) -> str:
    return "an estimated " * count.estimated + counted(count.patients, "patient")


def _review_text(document: Document, now: Standing, review: Review) -> str:
    count, before, far = review.counted, review.week_before, FAR * document["adopted_aim"]
    towards = float(heading(count.patients, review.pace))
    basis = f"heading for {f'over {far:,.0f}' if towards > far else approximately(round(towards))}"
    if min(count.patients, before.patients) < FEWEST:
        basis = "went by the doubling time since they are so few"
    top = ", since there is none stricter" * (review.wanted > 0 and review.called == review.was)
    return (
        f"The review of {when(document, count.day - now.since)} saw {_patients(count)} after "
        f"{'an estimated ' * before.estimated}{before.patients:,.0f}, {basis}, and called for "
        f"{_MOVES[review.called - review.was]} level {review.called}{top}."
    )


def against_plan(advice: Advice) -> list[str]:
    document, now = advice.document, advice.standing
    if not (now and now.since):
        return []
    said = []
    if now.expected:
        low, _, median, _, high = (approximately(round(each)) for each in now.expected)
        said.append(
            f"Things are {verdict(now)}: {_patients(now.today)}, where the plan of "
            f"{when(document, -now.since)} expected {median} ({low} to {high})."
        )
    if advice.in_force.by_plan and verdict(now) == VERDICTS[-1]:
        said.append("Was the plan followed? If not, say what is in force.")
    kept = advice.options.get("adopted")
    if document["adopted_aim"] and kept and not kept.plan.aim:
        said.append("Vaccination is done, so the rule has ended.")
    else:
        said += [_review_text(document, now, each) for each in now.reviews[-1:]]
    said.append(f"The patients imply {Stakes.deaths_text(now.deaths)} deaths since adoption")
    promised = document["adopted_deaths"]
    said[-1] += (
        "." if promised is None else f"; the plan expected {Stakes.deaths_text(promised)} in all."
    )
    if name := advice.replacement:
        new = outline(document, advice.options[name].plan)
        said.append(f"A new plan is now clearly better: {new}.")
    return said


def cautions(advice: Advice) -> Iterator[str]:
    """Say when an adopted plan is not applied, and how one from an earlier release is."""
    document = advice.document
    if not document["adopted_on"]:
        return
    values, plan = document.values, f"The plan adopted on {text(document, 'adopted_on')}"
    day = day_text(document.units.date(0))
    if reviews.is_elsewhere(values):
        yield f"{plan} was for {_adopted_for(document)}. It is kept, but not applied here."
    elif reviews.days_since(values) < 0:
        yield f"{plan} is kept, but not applied: today, {day}, is earlier."
    elif not (applies(document) or today.is_set(document)):
        yield f"{plan} is kept, but cannot be applied without today’s figures."
    elif any(count.day > reviews.days_since(values) for count in reviews.kept_counts(values)):
        yield f"{plan} has counts from after {day}: this is an older update."
    elif _unrecorded(advice):
        yield UNRECORDED.format(level=advice.in_force.level)
    if advice.standing and advice.standing.since and advice.standing.today.typed:
        yield _trend_doubt(document)
    kept = advice.options.get("adopted")
    if document["adopted_ends"] and kept and kept.plan.last_day is None:
        yield "Vaccination no longer looks enough to end the epidemic, so the reviews go on."
    if document["adopted_cuts"]:
        yield f"{plan} had a schedule and thresholds. {_converted(document)}"


def _trend_doubt(document: Document) -> str:
    """Say if no doubling time was typed for today, and the counts are a poor guide to it."""
    if document["adopted_own_trend"]:
        return ""
    if (base := reviews.trend_base(document.values)) is None:
        return "The doubling time is still that of the last update. Type today’s."
    if min(base.patients, document["patients"]) < FEWEST:
        return "The doubling time rests on very few patients. Type that of reported cases."
    if (days := reviews.days_since(document.values) - base.day) > FORTNIGHT:
        return f"The doubling time is the mean since {when(document, -days)}. Type last week’s."
    return ""


def _unrecorded(advice: Advice) -> bool:
    """Whether the plan has called for a change of level before today, and none is stated."""
    document, now, (level, since, _) = advice.document, advice.standing, advice.in_force
    if not (now and since and since.isoformat() < document["adopted_on"]):
        return False
    ladder, steps = reviews.cuts(document.values), document["adopted_steps"]
    called = {nearest_level(ladder, cut) for day, cut in steps if day < now.since}
    return bool(called.union(r.called for r in now.reviews if r.counted.day < now.since) - {level})


def _adopted_for(document: Document) -> str:
    people = approximately(document["adopted_people"] or document["population"], 3)
    preset = presets.preset_of(OPENING.restated(preset=document["adopted_for"]))
    region = f"“{document['adopted_region']}”, with " * bool(document["adopted_region"])
    return f"{preset.phrase if preset else 'another epidemic'} ({region}{people} people)"


def _converted(document: Document) -> str:
    plan, since = reviews.adopted_plan(document.values), reviews.days_since(document.values)
    rows = tuple((day - since, cut / 100) for day, cut in document["adopted_cuts"])
    kept = "Its schedule is kept as your own phases"
    if not document["adopted_as_phases"]:
        kept = (
            f"Your own phases are unchanged, and its schedule was {schedule_text(document, rows)}"
        )
    if not plan.aim:
        return f"{kept}; it had no reviews left, and follows those dates."
    return (
        f"{kept}. The cut then in force gave it {level_text(document, plan.steps[-1][1])}, and its "
        f"thresholds an aim of {counted(plan.aim, 'patient')}."
    )
