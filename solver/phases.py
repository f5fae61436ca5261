"""A policy of a few phases: people's response to it, and its score against the best known."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.errors import ParameterError, SolverError
from solver.parameters import Field, Parameters, shown
from solver.result import Array, Result
from solver.solving import respond, solve

MOST_PHASES = 6
LATEST = 100_000.0
STRONGEST = 1000.0
# Costs closer than this, relatively, cannot be told apart: it is the solver's accuracy.
_TIE = 1e-3

_COLUMNS = (
    Field("start", "in infectious periods", "", "", 0, LATEST),
    Field("end", "in infectious periods", "", "", 0, LATEST),
    Field("strength", "the incentive ε", "", "", -STRONGEST, STRONGEST),
)

Solve = Callable[[Parameters, str], Result]


class Phase(NamedTuple):
    """The incentive ε = `strength` from `start` to `end`. Below zero it rewards distancing."""

    start: float
    end: float
    strength: float


Phases = tuple[Phase, ...]


@dataclass(frozen=True)
class Score:
    """A response, set between no intervention and the best known policy on one objective."""

    response: Result
    best: Result
    published: Result | None = None  # The paper's policy, if that is the model chosen.

    @property
    def cost(self) -> float:
        return self.response.burden.government_cost

    @property
    def best_cost(self) -> float:
        return self.best.burden.government_cost

    @property
    def no_intervention_cost(self) -> float:
        assert self.response.no_intervention
        return self.response.no_intervention.burden.government_cost

    @property
    def share(self) -> float | None:
        """The saving over the best policy's saving; None if that policy saves nothing."""
        if not cheaper(self.best_cost, self.no_intervention_cost):
            return None
        benefit = self.no_intervention_cost - self.best_cost
        return (self.no_intervention_cost - self.cost) / benefit

    @property
    def beats_published(self) -> bool:
        published = self.published
        return published is not None and cheaper(self.cost, published.burden.government_cost)


def cheaper(cost: float, other: float) -> bool:
    """Tell whether `cost` is below `other` by more than the solver's error."""
    return cost < other - _TIE * abs(other) - 1e-9


def checked(phases: Iterable[Sequence[float]], most: float = MOST_PHASES) -> Phases:
    """Return rows of (start, end, strength) as phases, or raise ParameterError."""
    try:
        rows = [tuple(row) for row in phases]
    except TypeError:
        rows = [()]
    if any(len(row) != len(_COLUMNS) for row in rows):
        message = f"phases must be rows of start, end and strength; got {shown(phases)}."
        raise ParameterError(message, "phases")
    if len(rows) > most:
        raise ParameterError(f"phases: at most {most} are allowed; got {len(rows)}.", "phases")
    return tuple(_phase(number, row) for number, row in enumerate(rows, 1))


def _phase(number: int, row: Sequence[float]) -> Phase:
    try:
        phase = Phase(*(column.check(cell) for column, cell in zip(_COLUMNS, row, strict=True)))
    except ParameterError as error:
        raise ParameterError(f"phases: phase {number}'s {error}", "phases") from None
    if phase.end <= phase.start:
        raise ParameterError(f"phases: phase {number} must end after it starts.", "phases")
    return phase


def schedule(phases: Iterable[Sequence[float]]) -> tuple[Array, Array]:
    """Return the times and ε that `respond` takes. Where phases overlap, their strengths add."""
    rows = checked(phases, math.inf)  # A plan from an earlier release can bring more.
    edges = sorted({0.0, *(time for phase in rows for time in phase[:2])})
    spans = list(pairwise(edges))
    levels = [sum(p.strength for p in rows if p.start <= a and b <= p.end) for a, b in spans]
    return np.array(spans, dtype=float).ravel(), np.repeat(np.array(levels, dtype=float), 2)


def score(parameters: Parameters, phases: Iterable[Sequence[float]]) -> Score:
    """Return people's response to `phases`, and how much of the possible benefit it captures."""
    return scored(respond(parameters, *schedule(checked(phases))), solve)


def scored(response: Result, solve_with: Solve) -> Score:
    """Score any response. `published` is no optimum, so `exact` (the same objective) is tried."""
    p = response.parameters
    if p.government_model != "published" or not p.gamma_g:
        return Score(response, solve_with(p, "government"))
    known = {}
    for model in ("published", "exact"):
        with suppress(SolverError):
            known[model] = solve_with(p.replace(government_model=model), "government")
    if not known:
        raise SolverError(
            "Neither the published nor the exact model found a best policy to score against. "
            "Try the quadratic model."
        )
    published = best = known.get("published") or known["exact"]
    exact = known.get("exact", published)
    if cheaper(exact.burden.government_cost, published.burden.government_cost):
        best = exact
    return Score(response, best, known.get("published"))
