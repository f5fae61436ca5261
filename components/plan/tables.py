"""Plan's tables, described once for the page, the briefing and the command line."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from components.prose import advice as words
from components.prose.measures import outline, schedule_text, when
from epipolicy_core.analysis.plan.advice import Advice
from epipolicy_core.analysis.plan.option import PARTS, RANGED, Lifting, Option
from epipolicy_core.state.units import percent


class Cell(NamedTuple):
    text: str
    small: str = ""


def header(advice: Advice) -> list[str]:
    beds = ["Chance of exceeding the beds"] * (not advice.document["constant_cost"])
    return ["Option", "Deaths", "Output lost", *beds, "Total cost"]


def row(advice: Advice, option: Option) -> list[Cell]:
    document, stakes = advice.document, advice.document.stakes
    name = words.title(advice, option)
    ranged = ((option.deaths, stakes.deaths_text), (option.output_lost, stakes.money_text))
    return [
        Cell(name, "" if name.startswith("No ") else outline(document, option.plan)),
        *(Cell(written(each.median), words.range_text(each, written)) for each, written in ranged),
        *[Cell(words.chance_text(option.chance_over_capacity))] * (not document["constant_cost"]),
        Cell(stakes.money_text(option.total_cost, 3)),
    ]


def shown(advice: Advice) -> list[Option]:
    """The options, and then the plan that the user chose if it is none of them."""
    return [*dict.fromkeys([*advice.listed, advice.picked])]


def per_death_averted(advice: Advice, option: Option) -> float | None:
    if (none := advice.options.get("none")) is None:
        return None
    figures = (each.median for plan in (option, none) for each in (plan.deaths, plan.output_lost))
    return advice.document.stakes.per_death_averted(*figures)


def records(advice: Advice) -> Iterator[dict[str, Any]]:
    """Every figure of each option, for a CSV."""
    document, warnings = advice.document, " ".join(words.warnings(advice))
    money, averted = document["currency"] or "money", "a death averted, against no intervention"
    for each in shown(advice):
        record: dict[str, Any] = {"Option": words.title(advice, each), "Level": each.level}
        record |= {"Aim": each.plan.aim, "Schedule": schedule_text(document, each.schedule)}
        for name in RANGED:
            ends = (
                f"{name.replace('_', ' ').capitalize()}, {end}" for end in ("5%", "median", "95%")
            )
            record |= zip(ends, getattr(each, name), strict=True)
        costs = [
            *zip(PARTS, each.cost_parts, strict=True),
            (averted, per_death_averted(advice, each)),
        ]
        yield record | {
            "Chance over capacity": each.chance_over_capacity,
            "Mean days over capacity": each.days_over_capacity,
            "Chance of being cheapest": each.chance_cheapest,
            f"Total cost ({money})": each.total_cost,
            **{f"Cost of {part} ({money})": cost for part, cost in costs},
            "Counted from": when(document, 0),
            "Warnings": warnings,
        }


LEVELS_HEADER = ["Level", "Cut in contacts", "First lifted", "Chance that it returns"]


def level_rows(advice: Advice, option: Option, every: bool = False) -> list[list[Cell]]:
    """When each level can be lifted, highest first: those that the plan uses, or `every` one."""
    document, lifted = advice.document, {each.level: each for each in option.lifted}

    def dates(found: Lifting | None) -> list[Cell]:
        if found is None:
            return [Cell("not expected"), Cell("")]
        low, median, high = (when(document, day) if day else "now" for day in found.day)
        return [
            Cell(median, f"{low} to {high}" * (low != high)),
            Cell(words.chance_text(found.returns) * bool(option.plan.aim)),
        ]

    return [
        [Cell(f"{level}. {name}"), Cell(percent(cut, 2)), *dates(lifted.get(level))]
        for level, (name, cut) in reversed([*enumerate(document["levels"])])
        if level and (every or level in lifted)
    ]
