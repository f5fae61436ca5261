"""Levels, a plan's first step and its rule, in words that can be announced and followed."""

import math

import numpy as np

from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import Option
from epipolicy_core.state import reviews
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.units import counted, day_text, percent
from solver.rule import BAND, FAR, FEWEST, SURGE, WEEK, Plan, Steps, nearest_level, thresholds


def when(document: Document, day: float) -> str:
    return document.units.moment_text(day / document["infectious_days"])


def level_text(document: Document, cut: float) -> str:
    """ "level 5", or for a cut that is on no level, "a 50% cut"."""
    ladder = reviews.cuts(document.values)
    if math.isclose(ladder[level := nearest_level(ladder, cut)], cut, abs_tol=1e-4):
        return f"level {level}"
    size = percent(abs(cut), 2)
    article = "an" if size.startswith(("8", "11%", "18%")) else "a"
    return f"{article} {size} {'cut' if cut > 0 else 'rise in contacts'}"


def outline(document: Document, plan: Plan) -> str:
    """A plan in a few words: "level 7, aim 4,000"."""
    if plan == Plan():
        return "no measures"
    day, cut = plan.steps[-1] if plan.aim else next(row for row in plan.steps if row[1])
    start = level_text(document, cut)
    if day:
        start = f"{level_text(document, plan.steps[0][1])}, then {start} from {when(document, day)}"
    if plan.aim:
        return f"{start}, aim {plan.aim:,.0f}"
    stepped = ", then in steps" * (sum(cut != 0 for _, cut in plan.steps) > 1)
    return f"{start}{stepped or ','} until {when(document, plan.steps[-1][0])}"


def schedule_text(document: Document, steps: Steps) -> str:
    said = (f"{level_text(document, cut)} from {when(document, day)}" for day, cut in steps)
    return "; ".join(said)


def headline(advice: Advice, option: Option) -> str:
    """What to do now, and what to aim for or when it ends."""
    document, plan = advice.document, option.plan
    before, (_, cut), *later = reviews.cuts(document.values)[advice.in_force.level], *plan.steps
    level = level_text(document, cut)
    if math.isclose(cut, before, abs_tol=1e-4):
        said = f"Stay at {level}" if cut else "Take no measures" + " for now" * (plan != Plan())
    elif cut:
        said = f"{'Go to' if cut > before else 'Come down to'} {level} now"
    else:
        said = "Lift all measures now"
    if later and (plan.aim or len(later) > 1):
        day, then = later[0]
        said += f", go to {level_text(document, then)} on {when(document, day)}"
    if plan.aim:
        return f"{said}, and aim for about {counted(plan.aim, 'patient')}."
    if later:
        end = when(document, later[-1][0])
        return f"{said}, and lift {'all measures' if len(later) > 1 else 'it'} on {end}."
    return f"{said}."


def change(advice: Advice, option: Option) -> str:
    """The measures that the plan's first change adds or lifts."""
    usual, ladder = dict(SETTINGS["levels"].opening), reviews.cuts(advice.document.values)
    # A name of the user's own may start with a capital that matters.
    names = [name.lower() if name in usual else name for name, _ in advice.document["levels"]]
    now, steps = advice.in_force.level, option.plan.steps
    steps = steps if option.plan.aim else steps[:-1] or steps  # The last only lifts it all.
    levels = ((day, nearest_level(ladder, cut)) for day, cut in steps)
    day, level = next((each for each in levels if each[1] != now), (0, now))
    if level == now:
        return f"It keeps: {names[now]}{', and every level below' * (now > 1)}." if now else ""
    lower, upper = sorted((now, level))
    it = f"On {when(advice.document, day)} it" if day else "It"
    return f"{it} {'adds' if level > now else 'lifts'}: {'; '.join(names[lower + 1 : upper + 1])}."


def week_before(advice: Advice, option: Option) -> tuple[int, str]:
    """The patients a week before the next review: "counted", "estimated" or "expected"."""
    day, now = option.plan.review - WEEK, advice.standing
    if day <= 0 and now and (count := reviews.count_on(now.counts, now.since + day)):
        return round(count.patients), "estimated" if count.estimated else "counted"
    expected = np.interp(day, option.days, option.fan[2])
    return round(float(f"{expected:.3g}")), "expected"


def next_review(advice: Advice, option: Option) -> str:
    """The two counts at which the next review goes up or down."""
    document, plan = advice.document, option.plan
    if plan == Plan() and option is advice.options.get("cheapest", advice.options["best"]):
        life = document.stakes.money_text(document["life_value"], 3)
        return f"At {life} a life, the measures that were tried cost more than they save."
    if not plan.aim:
        steps = len(plan.steps) > 3
        return f"The dates: {schedule_text(document, plan.steps[1:])}." * steps
    if plan.ends is not None and plan.review >= plan.ends:
        return f"All measures end on {when(document, plan.ends)}, when vaccination is done."
    (before, source), ladder = week_before(advice, option), reviews.cuts(document.values)
    said = f"Review on {when(document, plan.review)}"
    if before < FEWEST:
        return f"{said}, by the doubling time of reported cases while patients are so few."
    (down, up), level = thresholds(before, plan.aim), nearest_level(ladder, plan.steps[-1][1])
    rise, fall = f"up a level above {up:,} patients", f"down a level below {down:,} patients"
    moves = f"{rise}, or down one below {down:,}" if level else rise
    moves = moves if level < len(ladder) - 1 else fall
    if source == "expected":
        return f"{said}: go {moves}, if there are the expected {before:,} a week before."
    basis = f"{'an estimated ' * (source == 'estimated')}{before:,}"
    return f"{said}: go {moves}, after {basis} a week before."


def rule_text(document: Document, plan: Plan) -> str:
    """The whole rule in two sentences, and what to do with few patients."""
    if not plan.aim:
        return ""
    until = "the epidemic is over"
    if plan.ends is not None:
        until = f"vaccination is done and all is lifted ({when(document, plan.ends)})"
    return (
        f"Every two weeks until {until}, see where patients would be in six weeks at last week’s "
        f"pace. Go up a level if they are rising and heading for over {BAND * plan.aim:,.0f} (two "
        f"if they rose over {SURGE - 1:.0%} and are heading for over {FAR * plan.aim:,.0f}), and "
        f"down one if they are falling and heading for under {math.ceil(plan.aim / BAND):,}. With "
        f"under {FEWEST} patients, take the pace from reported cases."
    )


def in_force_text(advice: Advice) -> str:
    level, since, by_plan = advice.in_force
    if since:
        return f"Level {level} has been in force since {day_text(since)}."
    basis = "as the plan called for" if by_plan else "which fits the trend"
    return f"The level in force is a guess: level {level}, {basis}."
