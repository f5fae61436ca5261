"""The numbers that a lesson may quote, by name: `nash.peak`, `herd_immunity`, `kappa_star`."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from epipolicy_core.analysis import design
from epipolicy_core.analysis.solvers import Solvers, through_hospital
from epipolicy_core.lessons import reviews
from epipolicy_core.state.boxes import text
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.stakes import Stakes, approximately
from epipolicy_core.state.stops import slider_stops
from epipolicy_core.state.units import UNSETTLED, count, percent, rounded, spell
from epipolicy_core.state.value_types import Number, Setting
from solver import Result, SolverError, find_switches
from solver.deviation import Conduct, best_response, personal
from solver.hospital import Hospital, unavoidable
from solver.phases import scored
from solver.result import SCENARIOS, Array

PATHS = (*SCENARIOS, "no_intervention", "runner_up", "design")
REVIEWED = ("deaths", "output_lost", "peak_beds")  # Of a learner's reviews, or the rule's.
# Settings that are gone, which lesson files of versions 1 and 2 may still state and quote.
RETIRED_FIGURES = {
    "notice_days": Setting("notice_days", "Time to notice a surprise", Number(0, 365), 14.0),
    "stress_delay": Setting("stress_delay", "Late start", Number(0, 120), 14.0),
}


class QuotedNumbers:
    """The figures of one document, with beds counted as on the page. Paths are solved on demand."""

    def __init__(
        self, document: Document, solvers: Solvers, retired: Mapping[str, float] | None = None
    ) -> None:
        self.document, self._solvers = document, through_hospital(document, solvers)
        self._results: dict[str, Result] = {}
        self.retired = retired or {}

    def value(self, name: str) -> Any:
        """In the model's own units, with shares as fractions."""
        path, _, measure = name.rpartition(".")
        if path:
            return MEASURES[measure].of(self, self.result(path))
        return GENERAL[name].of(self) if name in GENERAL else self.document[name]

    def text(self, name: str) -> str:
        """As a sentence would give it, in the document's units."""
        fact = described(name)
        if fact is None:  # A lesson names the unit itself: "{before.free_beds} free beds".
            return re.sub(r" (bed|day)s?$", "", text(self.document, name)) or "none"
        return fact.written(self.document.stakes, self.value(name))

    def result(self, path: str) -> Result:
        if path not in self._results:
            self._results[path] = self._solved(path)
        return self._results[path]

    def _solved(self, path: str) -> Result:
        if path in SCENARIOS:
            return self._solvers.solved(self.document.parameters, path)
        if path == "design":  # With no phases, that is not intervening.
            return design.response(self.document, self._solvers) or self.result("no_intervention")
        government = self.result("government")
        other = government.no_intervention
        if path == "runner_up":
            other = next(iter(government.alternatives), None)
        if other is None:
            raise SolverError(f"This scenario has no {path}.")
        return other

    def held(self, whose: str) -> reviews.Held:
        """What "your" reviews lead to, or those of the "rule" from the same first level."""
        levels = reviews.chosen_levels(self.document)[: 1 if whose == "rule" else None]
        return reviews.held(self.document, levels, self._solvers)

    def score(self, result: Result) -> float:
        """The share of the best known policy's benefit that a response captures."""
        if result.no_intervention is None:
            return 0.0
        share = scored(result, self._solvers.solved).share
        return math.nan if share is None else share

    def own_activity(self, crowd: Result) -> Array:
        """The activity of someone who distances `own_distancing` times as much as the crowd."""
        normal = crowd.parameters.kappa_star
        return np.maximum(normal + self.document["own_distancing"] * (crowd.k - normal), 0)

    def own_conduct(self, crowd: Result) -> Conduct:
        return personal(crowd, self.own_activity(crowd))

    @cached_property
    def switch(self) -> float:
        """The value of alpha, nearest to this one, at which the government's policy jumps."""
        low, *_, high = slider_stops("alpha")
        at, hospital = self.document.varying("alpha"), self.document.hospital
        found = self._solvers.remembered(
            "lesson-switches",
            [at(low).to_dict(), at(high).to_dict(), repr(hospital)],
            lambda: find_switches(at(low), at, low, high, hospital=hospital),
            background=False,
        )
        if not found:
            raise SolverError(f"The policy has no switch between α = {low:g} and {high:g}.")
        return float(min(found, key=lambda switch: abs(switch - self.document["alpha"])))


Writer = Callable[[Stakes, Any], str]


@dataclass(frozen=True)
class Quotable:
    label: str
    written: Writer
    of: Callable[..., Any]  # Of the QuotedNumbers, and for a path's measure, of its Result too.


def _share(_: Stakes, value: float) -> str:
    return percent(value, 2)


def _score(_: Stakes, share: float) -> str:
    return design.share_text(share) if math.isfinite(share) else "none"


def _of_normal(_: Stakes, value: float) -> str:
    return f"{100 * value:z.0f}% of normal activity"


def _moment(stakes: Stakes, t: float) -> str:
    return stakes.units.moment_text(t) if math.isfinite(t) else UNSETTLED


def _length(stakes: Stakes, t: float) -> str:
    return stakes.units.duration_text(t)


def _cost(stakes: Stakes, value: float) -> str:
    units = stakes.units
    return f"{rounded(units.strict_days(value))} days" if units.real else rounded(value)


def _beds(_: Stakes, beds: float) -> str:
    return count(beds)


def _at_stake(label: str, written: Writer, of: Callable[[Stakes, Result], float]) -> Quotable:
    return Quotable(label, written, lambda numbers, result: of(numbers.document.stakes, result))


def _read(label: str, written: Writer, attribute: str) -> Quotable:
    return Quotable(label, written, lambda _, result: attrgetter(attribute)(result))


def _reviewed(whose: str, name: str) -> Quotable:
    return replace(MEASURES[name], of=lambda numbers: getattr(numbers.held(whose), name))


def _retired(setting: Setting) -> Quotable:
    return Quotable(setting.label, lambda _, days: f"{days:g}", lambda n: n.retired[setting.name])


def _unavoidable_beds(numbers: QuotedNumbers) -> float:
    document = numbers.document
    beds = unavoidable(document.hospital or Hospital(), document.parameters)
    return document.units.beds(beds.peak[1])


def _push(result: Result) -> Array:
    """The change in activity that the incentive buys, as a share of normal."""
    return result.eps / (2 * result.parameters.kappa_star)


def _time_of_maximum(t: Array, values: Array) -> float:
    """When the values are highest. The nearest sample would depend on the solver's mesh."""
    at = int(values.argmax())
    near = slice(at - 1, at + 2)
    if not 0 < at < len(t) - 1 or np.diff(t[near]).min() <= 0:
        return float(t[at])
    slopes = np.diff(values[near]) / np.diff(t[near])
    return float(np.interp(0, -slopes, (t[near][1:] + t[near][:-1]) / 2))


MEASURES = {
    "peak": _read("Peak infected", _share, "summary.peak"),
    "peak_time": _read("Time of the peak", _moment, "summary.peak_time"),
    "infected_by_peak": Quotable(
        "Infected by the peak", _share, lambda _, r: np.interp(r.summary.peak_time, r.t, r.cases)
    ),
    "total_cases": _read("Ever infected", _share, "summary.total_cases"),
    "duration": _read("Duration", _length, "summary.duration"),
    "time_above_capacity": _read("Time above capacity", _length, "burden.time_above_capacity"),
    "lowest_activity": Quotable(
        "Lowest activity",
        lambda _, value: f"{100 * value:z.0f}% of normal",
        lambda _, r: r.summary.k_min / r.parameters.kappa_star,
    ),
    "restraint": Quotable(
        "Strongest push to distance", _of_normal, lambda _, r: abs(_push(r).min())
    ),
    "restraint_time": Quotable(
        "Time of that push", _moment, lambda _, r: _time_of_maximum(r.t, -r.eps)
    ),
    "encouragement": Quotable("Strongest push to go out", _of_normal, lambda _, r: _push(r).max()),
    "encouragement_time": Quotable(
        "Time of that push", _moment, lambda _, r: _time_of_maximum(r.t, r.eps)
    ),
    "cost": _read("Cost a head", _cost, "burden.individual_cost"),
    "infection_cost": _read("Cost of infections", _cost, "burden.individual_infections"),
    "distancing_cost": _read("Cost of distancing", _cost, "burden.individual_distancing"),
    "government_cost": _read("Cost to the government", _cost, "burden.government_cost"),
    "deaths": _at_stake("Deaths", lambda _, deaths: Stakes.deaths_text(deaths), Stakes.deaths),
    "output_lost": _at_stake("Output lost", Stakes.money_text, Stakes.output_lost),
    "output_share": _at_stake("Share of a year’s output lost", _share, Stakes.output_share),
    "peak_beds": _at_stake("Peak beds", _beds, Stakes.peak_beds),
    "peak_beds_time": _read("Beds peak on", _moment, "burden.peak_time"),
    "days_restricted": _at_stake(
        "Days restricted", lambda _, days: approximately(round(days, 0)), Stakes.days_restricted
    ),
    "policy": _read("Policy", lambda _, name: name.replace("-", " "), "branch"),
    "your_cost": Quotable("Your cost", _cost, lambda numbers, r: numbers.own_conduct(r).cost),
    "your_risk": Quotable("Your chance of infection", _share, lambda f, r: f.own_conduct(r).risk),
    "best_cost": Quotable("Cost of your best plan", _cost, lambda _, r: best_response(r).cost),
    "best_risk": Quotable("Risk on your best plan", _share, lambda _, r: best_response(r).risk),
    "score": Quotable("Score", _score, QuotedNumbers.score),
}
GENERAL = {
    "herd_immunity": Quotable("Herd immunity", _share, lambda f: 1 - 1 / f.document["kappa_star"]),
    "unavoidable_beds": Quotable("Peak beds with no new infections", _beds, _unavoidable_beds),
    "alpha_days": Quotable(
        "One infection is as bad as",
        lambda _, days: f"{spell(days)} of strict distancing",
        lambda numbers: numbers.document["alpha_days"],
    ),
    "switch": Quotable("The switch", lambda _, alpha: f"{alpha:.0f}", attrgetter("switch")),
    **{f"{whose}_{n}": _reviewed(whose, n) for whose in ("your", "rule") for n in REVIEWED},
    **{name: _retired(setting) for name, setting in RETIRED_FIGURES.items()},
}
NAMES = (
    *(f"{path}.{measure}" for path in PATHS for measure in MEASURES if measure != "score"),
    "design.score",
    *GENERAL,
    *(name for name, setting in EDITABLE.items() if isinstance(setting.kind, Number)),
)


def described(name: str) -> Quotable | None:
    """Return how one of NAMES is labelled and written; None for a plain setting."""
    path, _, measure = name.rpartition(".")
    return MEASURES[measure] if path else GENERAL.get(name)
