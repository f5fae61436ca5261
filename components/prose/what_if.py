"""Each surprise, and what help is worth, in plain words."""

from components.prose.advice import deaths_phrase
from components.prose.measures import when
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.surprises import Step, Surprise, WhatIf, Worth
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import counted, percent, spell

_MOST_TOLD = 3


def surprise_text(document: Document, surprise: Surprise) -> str:
    """A clause that can follow "If"."""
    value, stakes = surprise.value, document.stakes
    side = "more" if value > 1 else "less"
    if surprise.name == "vaccine":
        wait, date = document["vaccine_days"], when(document, value)
        if wait is None:
            return f"a vaccine comes on {date}"
        return f"the vaccine is {'early' if value < wait else 'late'}, on {date}"
    return {
        "rollout": f"vaccination takes {percent(value - 1)} longer",
        "variant": f"a variant {percent(value)} faster comes in three months",
        "advantage": f"the variant is {percent(value)} faster",
        "measures": f"measures work {percent(1 - value)} less well",
        "spread": f"it spreads {percent(value)} faster than it seems",
        "life": f"a life is worth {stakes.money_text(value * stakes.life_value)}",
        "fatality": f"{percent(value * stakes.fatality, 2)} of infections are fatal",
        "intervening": f"running measures costs {percent(abs(value - 1), 2)} {side}",
    }[surprise.name]


def step_text(document: Document, step: Step | None) -> str:
    if step is None:
        return "not known"
    if not step.any_measures:
        return "no measures"
    if not step.level:
        return "no measures for now"
    return f"level {step.level}" + f" on {when(document, step.day)}" * bool(step.day)


def changes_step(found: WhatIf, surprise: Surprise) -> bool:
    return surprise.first_step is None or surprise.first_step.differs(found.first_step)


def summary(advice: Advice, found: WhatIf) -> str:
    moved = sum(changes_step(found, each) for each in found.surprises)
    verb = f"changes in {moved} of the" if moved else "holds in all"
    step = step_text(advice.document, found.first_step)
    return f"The best first step, {step}, {verb} {len(found.surprises)} surprises."


def most_telling(advice: Advice, found: WhatIf) -> list[str]:
    """The three assumptions that would most change the first step, and then the total cost."""
    document, usual = advice.document, found.first_step

    def distance(each: Surprise) -> int:
        step = each.first_step or usual
        return abs(step.level - usual.level) + step.differs(usual)

    ranked = sorted(found.surprises, key=distance, reverse=True)
    firsts = {each.name: each for each in reversed(ranked)}
    said = []
    for each in [each for each in ranked if firsts[each.name] is each][:_MOST_TOLD]:
        step = step_text(document, each.first_step)
        step = f"be {step}" if changes_step(found, each) else "be the same"
        kept = ""
        if each.deaths is not None and each.name not in ("life", "intervening"):
            kept = f"; this plan would mean {deaths_phrase(each.deaths)}"
        said.append(f"If {surprise_text(document, each)}, the best first step would {step}{kept}.")
    return said


def worth_text(advice: Advice, worth: Worth) -> str:
    stakes = advice.document.stakes
    eases = advice.picked.level < advice.in_force.level
    subject = {
        "beds": f"Having {counted(worth.value, 'more bed')}",
        "sooner": f"Starting vaccination {spell(worth.value)} sooner",
        "quicker": f"Finishing vaccination {spell(worth.value)} sooner",
        "waiting": "Keeping today’s measures two more weeks" if eases else "Waiting two weeks",
    }[worth.name]
    deaths = "next to no change in deaths"
    if abs(worth.deaths) >= 0.5:
        number, noun = deaths_phrase(abs(round(worth.deaths))).rsplit(" ", 1)
        deaths = f"{number} {'fewer' if worth.deaths > 0 else 'more'} {noun}"
    money = ""
    if abs(worth.money) > 1e-4 * advice.picked.total_cost:
        side = "less" if worth.money > 0 else "more"
        money = f", and measures and distancing cost {stakes.money_text(abs(worth.money))} {side}"
    total = "is worth " if worth.total_cost >= 0 else "costs "
    total += stakes.money_text(abs(worth.total_cost))
    return f"{subject} means {deaths}{money}. Counting lives, it {total}."
