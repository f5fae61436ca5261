"""The best policy of one, two or three phases, found a short step at a time.

Each round adds a phase. It runs L-BFGS from the cheapest of each family of starts, then refines the
best results. The last round's winner remains a candidate, so more phases never cost more. The
steps are fixed, not timed, so the answer is the same on any machine.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from solver.bvp.problem import Array, NoConvergenceError, OutOfTimeError
from solver.errors import ParameterError, SolverError
from solver.hospital import Hospital
from solver.model.transmission import Population
from solver.parameters import Parameters, shown
from solver.phases import LATEST, STRONGEST, Phase, Phases, cheaper, checked, schedule
from solver.result import Result
from solver.reuse import with_hospital
from solver.search.phase_cost import Trial
from solver.search.phase_starts import Family, families
from solver.solving import check_request, respond, solve

MOST_SOUGHT = 3

Pause = Callable[[], None]
Attempt = Callable[[Phases, float], Trial | None]

_ROUGH, _FINE = 22, 50  # Trials in a first descent, and in a later one.
_REFINED = (2, 1, 0, 0)  # The ranks that the later descents go on from, in turn.
_PARENTS = 2
_KEPT = 6
_UNIT = 0.1  # The descent's first step, as a relative change in a length or a strength.
_SHORTEST = 0.05
_WAIT = np.array([1, 0])  # Added to a wait and a length before their logarithms are taken.
_FAILURES = (NoConvergenceError, OutOfTimeError, ParameterError, ArithmeticError)
_DISTINCT = 0.004  # Policies whose costs are relatively closer than this are taken to be one.


class Entry(NamedTuple):
    """A policy, with the government's cost as `respond` gives it."""

    cost: float
    phases: Phases


@dataclass(frozen=True)
class PhaseSearch:
    """A search under way. `advanced` takes a step, and `to_dict` lets another process go on."""

    rounds: int = 0  # Finished ones, so the most phases that `winners` have.
    step: int = 0
    steps: int = 1  # In this round; known once it has begun.
    winners: tuple[Entry, ...] = ()  # Of the finished rounds, cheapest first.
    found: tuple[Entry, ...] = ()  # In this round, cheapest first.

    def done(self, count: int) -> float:
        """Return the share of the way to the best `count` phases."""
        return min((self.rounds + self.step / self.steps) / count, 1.0)

    def advanced(
        self, parameters: Parameters, pause: Pause = lambda: None, hospital: Hospital | None = None
    ) -> "PhaseSearch":
        """Take a step of some fifty trials, calling `pause` before each.

        Descents leave out the `hospital`, and what they reach is ranked through it.
        """
        priced = partial(_entry, parameters, hospital)
        winners = self.winners or (priced(()),)
        parents = [(each.phases, respond(parameters, *schedule(each.phases))) for each in winners]
        starts = families(self.rounds + 1, _smooth_optima(parameters), parents)
        steps = len(starts) + len(_REFINED)
        attempt = partial(_trial, parameters, pause)
        if self.step < len(starts):
            reached = _descended(attempt, priced, starts[self.step], parents[0][1], _ROUGH)
        elif self.found and self.step < steps:
            rank = min(_REFINED[self.step - len(starts)], len(self.found) - 1)
            phases = self.found[rank].phases
            similar = respond(parameters, *schedule(phases))
            reached = _descended(attempt, priced, [phases], similar, _FINE)
        else:
            reached = []
        found = _shortlist([*self.found, *reached], _KEPT)
        if self.step + 1 < steps:
            return replace(self, step=self.step + 1, steps=steps, winners=winners, found=found)
        # A further phase is kept only if it saves more than the solver's error.
        if found and not cheaper(found[0].cost, winners[0].cost):
            found = (winners[0], *(each for each in found if each.cost > winners[0].cost))
        return PhaseSearch(self.rounds + 1, winners=_shortlist(found or winners, _PARENTS))

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_dict(cls, data: Any) -> "PhaseSearch":
        """Rebuild `to_dict`'s output after a trip through JSON, or raise ParameterError."""
        try:
            rounds, step, steps = (int(data[name]) for name in ("rounds", "step", "steps"))
            winners, found = (
                tuple(Entry(float(cost), checked(phases)) for cost, phases in data[name][:most])
                for name, most in (("winners", _PARENTS), ("found", _KEPT))
            )
            if 0 <= rounds <= MOST_SOUGHT and 0 <= step < steps:
                return cls(rounds, step, steps, winners, found)
        except (TypeError, ValueError, KeyError, OverflowError):
            pass
        raise ParameterError("The search's state could not be read; start it again.", "state")


def best_phases(
    parameters: Parameters,
    count: int,
    *,
    progress: Callable[[int, int], None] | None = None,
    hospital: Hospital | None = None,
) -> Phases:
    """Return the cheapest policy found of at most `count` phases, one after another.

    It is empty if no policy was found that beats not intervening. `progress` is told (done, 100).
    """
    check_request(parameters, "government")
    if type(count) is not int or not 1 <= count <= MOST_SOUGHT:
        raise ParameterError(f"count must be 1 to {MOST_SOUGHT}; got {shown(count)}.", "count")
    search = PhaseSearch()
    while search.rounds < count:
        search = search.advanced(parameters, hospital=hospital)
        if progress:
            progress(int(100 * search.done(count)), 100)
    return search.winners[0].phases


def _smooth_optima(parameters: Parameters) -> list[Result]:
    """Return the optima that phases approximate. For `published`'s cost, `exact` finds them."""
    model = parameters.government_model.replace("published", "exact")
    try:
        best = solve(parameters.replace(government_model=model), "government")
    except SolverError:  # The other families of starts do not need them.
        return []
    return [best, *best.alternatives[:2]]


def _entry(parameters: Parameters, hospital: Hospital | None, phases: Phases) -> Entry:
    response = with_hospital(respond(parameters, *schedule(phases)), hospital)
    return Entry(response.burden.government_cost, phases)


def _shortlist(entries: Iterable[Entry], most: int) -> tuple[Entry, ...]:
    kept: list[Entry] = []
    for entry in sorted(entries):
        if not kept or entry.cost - kept[-1].cost > _DISTINCT * abs(entry.cost):
            kept.append(entry)
    return tuple(kept[:most])


def _trial(parameters: Parameters, pause: Pause, phases: Phases, survivors: float) -> Trial | None:
    pause()
    # A start may be out of range, or lead nowhere; there are others.
    with suppress(*_FAILURES), np.errstate(all="ignore"):
        trial = Trial(parameters, phases, survivors)
        return trial if math.isfinite(trial.cost) else None
    return None


def _descended(
    attempt: Attempt, priced: Callable[[Phases], Entry], family: Family, similar: Result, most: int
) -> list[Entry]:
    """Optimise locally from a family's cheapest start. The list is empty if that fails."""
    parameters, population = similar.parameters, Population(similar.parameters)
    survivors = population.n0 * math.exp(population.log_n(similar.t, similar.s)[-1])
    trials = filter(None, (attempt(phases, survivors) for phases in family))
    start = min(trials, key=lambda trial: trial.cost, default=None)
    if start is None or not start.phases:
        return []
    with suppress(SolverError):
        if phases := _tidied(parameters, _descend(attempt, start, most)):
            return [priced(phases)]
    return []


def _descend(attempt: Attempt, start: Trial, most: int) -> Phases:
    """Minimise over ln(1 + wait), ln(length) and strength, so that phases stay in order."""
    best, scale = start, abs(start.cost) / 30 + 1e-9
    per_strength = start.parameters.kappa_star - 1

    def cost_and_slope(u: Array) -> tuple[float, Array]:
        nonlocal best
        wait, length, strength = _UNIT * u.reshape(-1, 3).T
        spans = np.column_stack([np.expm1(wait), np.exp(length)])
        edges = spans.cumsum().reshape(-1, 2).tolist()
        rows = zip(edges, (per_strength * strength).tolist(), strict=True)
        trial = attempt(tuple(Phase(a, b, eps) for (a, b), eps in rows), best.survivors)
        try:
            slopes = trial.slopes() if trial else None
        except NoConvergenceError:
            slopes = None
        if trial is None or slopes is None:  # A high cost makes the line search back off.
            return start.cost / scale + 30, np.zeros_like(u)
        best = min(best, trial, key=lambda each: each.cost)
        # A longer wait or phase moves every later edge.
        per_span = slopes[:, :2].ravel()[::-1].cumsum()[::-1].reshape(-1, 2) * (spans + _WAIT)
        slope = np.column_stack([per_span, per_strength * slopes[:, 2]]).ravel()
        return trial.cost / scale, _UNIT * slope / scale

    spans = np.maximum(np.diff(np.array(start.phases)[:, :2].ravel(), prepend=0), 0).reshape(-1, 2)
    strengths = np.array(start.phases)[:, 2] / per_strength
    u = np.column_stack([np.log(spans + _WAIT), strengths]).ravel() / _UNIT
    longest, strongest = math.log(LATEST / 2 / MOST_SOUGHT), STRONGEST / per_strength
    limits = [(0, longest), (math.log(_SHORTEST), longest), (-strongest, strongest)]
    minimize(
        cost_and_slope,
        u,
        jac=True,
        method="L-BFGS-B",
        bounds=np.array(limits * len(strengths)) / _UNIT,
        options={"maxfun": most, "maxcor": 20, "maxls": 8, "ftol": 2e-6},
    )
    return best.phases


def _tidied(parameters: Parameters, phases: Sequence[Phase]) -> Phases:
    """Round the phases, close tiny gaps between them, and end them when transmission ends."""
    last = Population(parameters).halts_at or LATEST
    tidy: list[Phase] = []
    for start, end, strength in phases:
        joined = tidy and start - tidy[-1].end < _SHORTEST
        begins, ends = tidy[-1].end if joined else round(start, 2), min(round(end, 2), last)
        if begins < ends:
            tidy.append(Phase(begins, ends, float(f"{strength:.4g}")))
    return tuple(tidy)
