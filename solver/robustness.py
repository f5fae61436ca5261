"""Regret: what each policy risks if we are wrong about the cost of an infection."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.errors import ParameterError, SolverError
from solver.hospital import Hospital
from solver.parameters import FIELDS, Field, Parameters
from solver.phases import checked, schedule
from solver.result import Array, Result
from solver.reuse import reprice, with_hospital
from solver.solving import check_request, respond, solve
from solver.sweeps import Progress

_PLANS = 13
_SPREAD = 3
_COST_LIMIT = FIELDS["alpha_g1"].high
_LOW = Field("low", "the lowest cost of an infection", "", "", 0, _COST_LIMIT)
_HIGH = Field("high", "the highest cost of an infection", "", "", 0, _COST_LIMIT)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A policy that is fixed before the true cost of an infection is known."""

    kind: str  # A government's branch, "no-intervention" or "phases".
    planned_for: float | None  # The cost of an infection at which it is a local optimum.
    result: Result
    costs: Array  # The government's, at each of the `Regret.values`.
    regrets: Array  # What it costs over the cheapest candidate there.

    @property
    def worst(self) -> float:
        return float(self.regrets.max())


@dataclass(frozen=True, eq=False)
class Regret:
    """Every candidate across a range of the government's cost of an infection."""

    values: Array
    candidates: tuple[Candidate, ...]  # Least worst regret first.
    current: Candidate | None  # The best policy for the parameters as they were given.
    unsolved: tuple[float, ...]  # Values with no optimum found, where regret may be understated.

    @property
    def minimax(self) -> Candidate:
        """The candidate whose worst regret is least."""
        return self.candidates[0]

    @property
    def shortlist(self) -> list[Candidate]:
        """The least regretful of each kind, the current policy, and the best at each end."""
        chosen = {each.kind: each for each in reversed(self.candidates)}
        ends = [min(self.candidates, key=lambda each: each.regrets[end]) for end in (0, -1)]
        kept = [*chosen.values(), self.current, *ends]
        return [each for each in self.candidates if each in kept]


def regret(
    parameters: Parameters,
    low: float | None = None,
    high: float | None = None,
    *,
    phases: Iterable[Sequence[float]] = (),
    constant: bool = False,
    proportional: bool = False,
    progress: Progress | None = None,
    hospital: Hospital | None = None,
) -> Regret:
    """Weigh policies when the government's cost of an infection may be from `low` to `high`.

    That is `alpha_g1`; `alpha_g0` follows it down, or always if `constant`, or keeps its ratio to
    it if `proportional`, as when the value of a life varies. People's own costs stay as they are,
    so each policy has one path, and only the price put on it changes.
    """
    check_request(parameters, "government")
    low, high = cost_range(parameters, low, high)
    values = _plausible_costs(parameters, low, high)
    plans: list[tuple[str, float | None, Result]] = []
    for rows in dict.fromkeys([(), checked(phases)]):
        response = with_hospital(respond(parameters, *schedule(rows)), hospital)
        plans.append(("phases" if rows else "no-intervention", None, response))
    worlds = {value: _valuing(parameters, value, constant, proportional) for value in values}
    current, unsolved = None, []
    planned = worlds | {parameters.alpha_g1: parameters}
    for done, (value, world) in enumerate(planned.items(), 1):
        try:
            best = with_hospital(solve(world, "government"), hospital)
            plans += [(each.branch, value, each) for each in (best, *best.alternatives)]
            current = best if world is parameters else current
        except SolverError:
            unsolved.append(value)
        if progress:
            progress(done, len(planned))
    if set(values) <= set(unsolved):
        raise SolverError(
            f"No best policy was found for any cost of an infection from {low:g} to {high:g}, so "
            "there is nothing to measure regret against. Try the quadratic model."
        )
    costs = np.array([[_price(plan[2], world) for world in worlds.values()] for plan in plans])
    candidates = [
        Candidate(*plan, own, own - costs.min(axis=0))
        for plan, own in zip(plans, costs, strict=True)
    ]
    return Regret(
        np.array(values),
        tuple(sorted(candidates, key=lambda each: each.worst)),
        next((each for each in candidates if each.result is current), None),
        tuple(value for value in unsolved if value in worlds),
    )


def cost_range(
    parameters: Parameters, low: float | None, high: float | None
) -> tuple[float, float]:
    """Check a range. An end that is None is a third of, or three times, the government's cost."""
    low = None if low is None else _LOW.check(low)
    if high is None:
        high = min(float(f"{_SPREAD * max(parameters.alpha_g1, low or 0, 1):.3g}"), _COST_LIMIT)
    high = float(_HIGH.check(high))
    if low is None:
        low = float(f"{min(parameters.alpha_g1, high) / _SPREAD:.3g}")
    if not low < high:
        raise ParameterError(f"low ({low:g}) must be below high ({high:g}).", "low")
    return low, high


def _plausible_costs(parameters: Parameters, low: float, high: float) -> list[float]:
    """Return the costs of an infection at which policies are planned and priced.

    A policy's cost is linear in them, with a corner at `alpha_g0`, and the least cost is concave.
    So its regret is worst at an end or at that corner, all of which are here.
    """
    spaced = (np.geomspace if low > 0 else np.linspace)(low, high, _PLANS)
    inner = {*(float(f"{value:.3g}") for value in spaced[1:-1]), parameters.alpha_g0}
    inner.add(parameters.alpha_g1)
    return [low, *sorted(value for value in inner if low < value < high), high]


def _valuing(parameters: Parameters, cost: float, constant: bool, proportional: bool) -> Parameters:
    """Return `parameters` for a government that counts `cost` for an infection."""
    with_room = cost if constant else min(parameters.alpha_g0, cost)
    if proportional and parameters.alpha_g1:
        with_room = cost * (parameters.alpha_g0 / parameters.alpha_g1)
    return parameters.replace(alpha_g0=with_room, alpha_g1=cost)


def _price(result: Result, world: Parameters) -> float:
    return reprice(result, world).burden.government_cost
