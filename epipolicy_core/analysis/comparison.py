"""Scenarios side by side: their figures, their assumptions, and how they differ from a base."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from epipolicy_core.analysis.branch_names import policy_name
from epipolicy_core.analysis.outcomes import COST_PARTS, Quantity, quantities
from epipolicy_core.state import calendar, today
from epipolicy_core.state.document import MOST_PINS, Document
from epipolicy_core.state.units import day_text, percent
from solver import Result
from solver.remainder import counted_from
from solver.result import Outcome

ON_SCREEN = "On screen"
MORE_BEDS = (
    "More beds can mean more deaths: with room to spare, an infection looks less dangerous, so "
    "people and the government distance less, and let infections run higher."
)
_ONE_EPIDEMIC = 730  # Days. Scenarios that start further apart are not lined up.

_FACTS = (
    *("kappa_star", "i0", "immune0", "i_hc", "vaccine_time", "rollout_time", "vaccine_share"),
    *("population", "infectious_days", "fatality", "fatality_full"),
    *("currency", "output_per_head", "output_loss", "admission_days", "patients", "priority_risk"),
)
_REAL_SUBJECTS = {
    "deaths": "deaths",
    "output": "lost output",
    "beds": "the peak",
    "restricted": "days restricted",
    "cost": "the total cost",
}
_PAPERS_SUBJECTS = {
    "above": "the time above capacity",
    "peak": "the peak",
    "total": "the number infected",
    "duration": "the duration",
    "cost": "the cost",
}


class SolvedScenario(NamedTuple):
    """A named scenario, in the units being viewed, and one behaviour's outcome in it."""

    name: str
    document: Document
    outcome: Outcome
    pin: int | None = None  # Its place among the pins.


@dataclass(frozen=True, eq=False)
class Column:
    """A scenario's figures from one date on. Words, tables and exports all read these."""

    scenario: SolvedScenario
    day: datetime.date
    base: "Column | None" = None  # What it is set against. A base has none.

    @property
    def is_partial(self) -> bool:
        """Whether it leaves out the scenario's first days."""
        return self.day > self.scenario.document.units.date(0)

    @property
    def counted_from(self) -> str:
        return day_text(self.day) if _is_dated(self.scenario.document) else "day 0"

    @cached_property
    def figures(self) -> dict[str, Quantity]:
        """Empty if it was not solved."""
        _, document, outcome, _ = self.scenario
        if not isinstance(outcome, Result):
            return {}
        whole = quantities(document, outcome)
        if not self.is_partial:
            return whole
        start = (self.day - document.units.date(0)).days / document.units.infectious_days
        rest = quantities(document, counted_from(outcome, start))
        # By then no intervention would have led somewhere else, so only whole courses give a price.
        return rest | {name: whole[name] for name in whole.keys() & {"per_death"}}

    @cached_property
    def comparable(self) -> dict[str, tuple[Quantity, Quantity]]:
        """Its figures beside the base's, but for those in other currencies or on other values."""
        if not (self.base and self.base.figures):
            return {}
        theirs = self.base.figures
        unlike = () if self.shares_yardstick else ("cost", *COST_PARTS)
        return {
            name: (ours, theirs[name])
            for name, ours in self.figures.items()
            if name not in unlike and ours.unit == theirs[name].unit
        }

    @property
    def shares_yardstick(self) -> bool:
        """Whether the government values things as it does in the base, so that costs compare."""
        base = self.base or self
        return _yardstick(self.scenario.document) == _yardstick(base.scenario.document)


def whole_course(scenario: SolvedScenario) -> Column:
    return Column(scenario, scenario.document.units.date(0))


def columns_of(scenarios: Sequence[SolvedScenario], base: SolvedScenario) -> list[Column]:
    """Set each scenario against the base, by a rule that looks at those two alone.

    Two views of one epidemic count from the later date, so that neither is charged with days gone
    by. The base therefore has a column for each such date, ahead of those that are set against it.
    """
    groups: dict[datetime.date, list[Column]] = {}
    for scenario in (each for each in scenarios if each is not base):
        common = common_day(scenario.document, base.document)
        day = common or base.document.units.date(0)
        group = groups.setdefault(day, [Column(base, day)])
        group.append(Column(scenario, common or scenario.document.units.date(0), group[0]))
    return [column for day in sorted(groups) for column in groups[day]] or [whole_course(base)]


def common_day(a: Document, b: Document) -> datetime.date | None:
    """The later day 0, where these are views of one epidemic from different dates."""
    first, last = sorted((a, b), key=lambda each: each["start_date"])
    apart = (last.units.date(0) - first.units.date(0)).days
    lined_up = 0 < apart <= _ONE_EPIDEMIC and _is_dated(first) and today.is_set(last)
    return last.units.date(0) if lined_up else None


def _is_dated(document: Document) -> bool:
    """A pin does not hold the switch for calendar dates, so only its own values can date it."""
    return calendar.is_dated({**document.values, "calendar": today.is_set(document)})


def candidates(document: Document) -> list[tuple[str, Document, int | None]]:
    """Return the pins that are compared, then the scenario on screen unless it is one of them."""
    pins = document.pins[:MOST_PINS]
    found: list[tuple[str, Document, int | None]] = [
        (pin["name"], document.with_scenario(pin), number) for number, pin in enumerate(pins)
    ]
    if not any(document.shows(pin) for pin in pins):
        taken = ON_SCREEN in (pin["name"] for pin in pins)
        found.append((f"{ON_SCREEN} (not pinned)" if taken else ON_SCREEN, document, None))
    return found


def base_of(document: Document, scenarios: Sequence[SolvedScenario]) -> SolvedScenario:
    """Return the scenario that the others are measured from: the one chosen, or else the first."""
    chosen = [each for each in scenarios if each.name == document["base"]]
    if not chosen and document["base"].startswith(ON_SCREEN):  # It is one of the pins for now.
        chosen = [each for each in scenarios if each.pin is None or document.shows(each.document)]
    return (chosen or scenarios)[0]


def behaviour_of(document: Document) -> str:
    """What is compared in a scenario. A government that has set phases follows them."""
    compared = str(document["compared"])
    return "response" if compared == "government" and document.phases else compared


def in_words(column: Column) -> str:
    """Say what choosing a column's scenario over its base changes."""
    against = column.base or column
    scenario, base, pairs = column.scenario, against.scenario, column.comparable
    if not (isinstance(scenario.outcome, Result) and isinstance(base.outcome, Result)):
        return f"“{scenario.name}” cannot be set against “{base.name}”, as one was not solved."
    subjects = dict(_REAL_SUBJECTS if scenario.document.units.real else _PAPERS_SUBJECTS)
    if not any(figure.value > 0 for figure in pairs["above"]):
        subjects.pop("above", None)
    if not column.shares_yardstick:
        del subjects["cost"]
    ours, theirs = column.figures, against.figures
    since = f" from {column.counted_from} on" * (column.is_partial or against.is_partial)
    if all(ours[name].change_from(theirs[name]) == "same" for name in subjects):
        steered = scenario.outcome.scenario in ("government", "response")
        ignored = not steered and scenario.document["phases"] != base.document["phases"]
        reason = ": phases apply only where the government steers" if ignored else ""
        return f"“{scenario.name}” and “{base.name}” lead to the same epidemic{since}{reason}."
    changes = [_movement(subject, theirs[name], ours[name]) for name, subject in subjects.items()]
    before = policy_name(base.document, base.outcome).lower()
    after = policy_name(scenario.document, scenario.outcome).lower()
    if scenario.outcome.scenario == base.outcome.scenario and before != after:
        changes.insert(0, f"the outcome changes from “{before}” to “{after}”")
    said = f"With “{scenario.name}” instead of “{base.name}”{since and ', counting' + since}"
    return f"{said}, {', '.join(changes[:-1])} and {changes[-1]}."


def beds_paradox(scenarios: Sequence[SolvedScenario]) -> str:
    """`MORE_BEDS` if two scenarios differ only in beds, and more beds give more deaths."""
    by_beds = sorted(scenarios, key=lambda each: each.document["i_hc"])
    solved = [(each.document, each.outcome) for each in by_beds if isinstance(each.outcome, Result)]
    for (few, with_few), (many, with_many) in combinations(solved, 2):
        only_beds = (
            few["free_beds"] < many["free_beds"]
            and (few["phases"], few.hospital) == (many["phases"], many.hospital)
            and with_few.parameters.replace(i_hc=many["i_hc"]) == with_many.parameters
        )
        if only_beds and many.stakes.deaths(with_many) > 1.02 * few.stakes.deaths(with_few):
            return MORE_BEDS
    return ""


def same_epidemic(a: Document, b: Document) -> bool:
    """Whether two scenarios differ at most in their phases and in what they value."""
    return all(a[name] == b[name] for name in _FACTS)


def _yardstick(document: Document) -> tuple[object, ...]:
    p, stakes = document.parameters, document.stakes
    weights = p.beta_g, p.gamma_g, p.f if p.f_g is None else p.f_g, p.government_model
    if not document.units.real:
        return *weights, p.alpha_g0, p.alpha_g1
    prices = (f"{price:.5g}" for price in (stakes.life_value, stakes.other_harm))
    return *weights, stakes.currency, *prices


def _movement(subject: str, before: Quantity, after: Quantity) -> str:
    plural = subject.startswith(("deaths", "days"))
    change = after.change_from(before)
    if not change:
        return f"{subject} cannot be compared"
    relative = after.label.endswith("cost") and before.value > 0
    # Rounding can put two figures that are all but equal a whole step apart.
    alike = after.text == before.text or math.isclose(after.value, before.value, rel_tol=0.02)
    if change == "same" or (alike and not relative):
        nearly = "" if change == "same" else "about "
        return f"{subject} {'are' if plural else 'is'} {nearly}the same"
    verb = ("rise" if after.value > before.value else "fall") + "s" * (not plural)
    if relative:
        return f"{subject} {verb} by {percent(abs(after.value / before.value - 1), 2)}"
    unit = f" {after.unit}" if after.unit in ("beds", "infectious periods") else ""
    return f"{subject} {verb} from {before.text} to {after.text}{unit}"
