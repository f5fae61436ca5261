"""What a solve returns, and its plain-data form."""

import math
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.bvp.problem import Array, Path
from solver.display import Card, Shown, result_card
from solver.errors import SolverError
from solver.hospital import Hospital, Occupancy, occupancy
from solver.model.costs import overload
from solver.model.transmission import Population, Rollout
from solver.parameters import Parameters

SCENARIOS = ("baseline", "nash", "utilitarian", "government")
SERIES = ("t", "s", "i", "k", "eps")
EPIDEMIC_LEVEL = 1e-4  # An epidemic lasts while more than this share is infected.


@dataclass(frozen=True)
class Summary:
    """A path's headline figures. Times are in infectious periods, shares are of the population.

    On the "suppressed-indefinitely" branch, figures with no settled value are NaN.
    """

    peak: float
    peak_time: float
    total_cases: float  # Those infected at the start or later.
    duration: float
    end_time: float  # When infections last fall below EPIDEMIC_LEVEL; 0 if they never reach it.
    time_above_capacity: float
    k_min: float
    eps_min: float
    eps_max: float
    individual_cost: float
    individual_infections: float
    individual_distancing: float
    individual_intervention: float  # Always 0: transfers are handed back.
    government_cost: float
    government_infections: float
    government_distancing: float
    government_intervention: float
    cases_in_overload: float = math.nan  # The part of total_cases that falls in full hospitals.
    total_distancing: float = math.nan  # ∫ d² dt. Like the cases, it is not discounted.


@dataclass(frozen=True)
class Notice:
    """Something that the reader of a result should know: a stable code and a plain sentence."""

    code: str
    message: str

    def __str__(self) -> str:
        return self.message


class Exposure(NamedTuple):
    """Discounted totals along a path. Every cost is a weighted sum of them."""

    infections: float  # ∫ i
    overload: float  # ∫ i (tanh(σ (i − i_hc)) + 1) / 2
    distancing: float  # ∫ d²
    intervention: float  # ∫ C / γ_g


class WarmStart(NamedTuple):
    """A search's guesses, by name, and its solved paths, for a nearby one to start from."""

    sought: tuple[str, ...]
    paths: tuple[Path, ...]
    rollout: Rollout | None = None  # The one that the paths were solved for.


COLD_START = WarmStart((), ())


@dataclass(frozen=True, eq=False)
class Result(Shown):
    """One converged path. The arrays end when the epidemic does, or at the paper's vaccine."""

    parameters: Parameters
    scenario: str
    branch: str
    t: Array = field(repr=False)
    s: Array = field(repr=False)
    i: Array = field(repr=False)
    k: Array = field(repr=False)
    eps: Array = field(repr=False)
    summary: Summary
    error_estimate: float  # Largest relative change in the summary when the mesh was halved.
    _exposures: tuple[Exposure, Exposure] = field(repr=False)  # People's, then the government's.
    alternatives: tuple["Result", ...] = field(default=(), repr=False)
    warnings: tuple[Notice, ...] = ()
    # For a government's policy or a response: the same people with ε = 0, if that could be solved.
    no_intervention: "Result | None" = field(default=None, repr=False)
    _warm_start: WarmStart = field(default=COLD_START, repr=False)
    hospital: Hospital | None = field(default=None, repr=False)  # See `reuse.with_hospital`.

    @cached_property
    def occupancy(self) -> Occupancy:
        """The beds needed over time. With no hospital they follow infections at once."""
        if self.hospital is None:
            series = self.with_aftermath()
            return Occupancy(series["t"], series["i"], series["i"], 0.0)
        return occupancy(self.hospital, self.parameters, self.t, self.s, self.i, self.k)

    @cached_property
    def burden(self) -> Summary:
        """The summary with beds b in place of infections i; with no hospital, the summary itself.

        That changes the peak and its time, the time above capacity and the costs of infections.
        The two totals of cases are weighted by severity and include those already ill, so that
        deaths follow from them.
        """
        return self.summary if self.hospital is None else _burden(self)

    @cached_property
    def cases(self) -> Array:
        """The share infected at the start or since, at each of the times `t`."""
        population = Population(self.parameters)
        return population.cases(self.t, population.log_n(self.t, self.s))

    def _card(self) -> Card:
        return result_card(self)

    def with_aftermath(self) -> dict[str, Array]:
        """Return the series by name, continued past the paper's vaccine until infections are gone.

        The vaccine's time then appears twice, as activity steps back to normal. With a roll-out,
        or a vaccine that protects only some, the series run to the epidemic's end already.
        """
        series = {name: getattr(self, name) for name in SERIES}
        if self.t[-1] != Population(self.parameters).halts_at:
            return series
        fade = max(math.log(max(self.i[-1], 1e-300) / EPIDEMIC_LEVEL), 0) + 3
        tau = fade * np.linspace(0, 1, 60) ** 2
        after = {
            "t": self.t[-1] + tau,
            "s": np.full_like(tau, self.s[-1]),
            "i": self.i[-1] * np.exp(-tau),
            "k": np.full_like(tau, self.parameters.kappa_star),
            "eps": np.zeros_like(tau),
        }
        return {name: np.concatenate([series[name], after[name]]) for name in SERIES}

    def to_dict(self) -> dict[str, Any]:
        """Return plain data that strict JSON can hold; NaN figures become None."""
        hospital = self.hospital
        return {
            "scenario": self.scenario,
            "branch": self.branch,
            "parameters": self.parameters.to_dict(),
            "summary": {k: None if math.isnan(v) else v for k, v in asdict(self.summary).items()},
            "error_estimate": self.error_estimate,
            "warnings": [asdict(warning) for warning in self.warnings],
            **{name: getattr(self, name).tolist() for name in SERIES},
            "exposures": [list(exposure) for exposure in self._exposures],
            "alternatives": [other.to_dict() for other in self.alternatives],
            "no_intervention": self.no_intervention and self.no_intervention.to_dict(),
            "hospital": hospital and asdict(hospital) | {"start": list(hospital.start)},
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Result":
        """Rebuild a result from `to_dict`'s output."""
        series: dict[str, Any] = {name: np.array(data[name], dtype=float) for name in SERIES}
        figures = {name: math.nan if v is None else v for name, v in data["summary"].items()}
        people, government = (Exposure(*values) for values in data["exposures"])
        hospital = data.get("hospital")
        result = cls(
            parameters=Parameters.from_computed(data["parameters"]),
            scenario=data["scenario"],
            branch=data["branch"],
            **series,
            summary=Summary(**figures),
            error_estimate=data["error_estimate"],
            _exposures=(people, government),
            alternatives=tuple(map(cls.from_dict, data["alternatives"])),
            warnings=tuple(Notice(**warning) for warning in data["warnings"]),
            no_intervention=data["no_intervention"] and cls.from_dict(data["no_intervention"]),
            hospital=hospital and Hospital(**hospital | {"start": tuple(hospital["start"])}),
        )
        return result if "cases_in_overload" in data["summary"] else _with_totals(result)


def _burden(result: Result) -> Summary:
    p, summary, beds = result.parameters, result.summary, result.occupancy
    excess = {f: beds.excess(p, math.log(f)) for f in {1.0, p.f, p.f_g}}
    peak_time, peak = beds.peak
    figures = {
        "peak": peak,
        "peak_time": math.nan if math.isnan(summary.peak_time) else peak_time,
        "time_above_capacity": beds.time_above(p.i_hc),
        "total_cases": summary.total_cases + excess[1.0][0],
        "cases_in_overload": max(summary.cases_in_overload + excess[1.0][1], 0.0),
    }
    parties = {
        "individual": (p.alpha0, p.alpha1, *excess[p.f]),
        "government": (p.alpha_g0, p.alpha_g1, *excess[p.f_g]),
    }
    for party, (low, high, cases, crowded) in parties.items():
        for name in (f"{party}_cost", f"{party}_infections"):
            figures[name] = getattr(summary, name) + low * cases + (high - low) * crowded
    return replace(summary, **figures)


def _with_totals(result: Result) -> Result:
    """Fill in the undiscounted totals, which version 1 did not store."""
    p, people = result.parameters, result._exposures[0]
    crowded, distancing = people.overload, people.distancing
    if math.isnan(result.summary.total_cases):
        return result
    if p.f != 1:
        t, _, i, k, _ = result.with_aftermath().values()
        crowded = float(np.trapezoid(i * overload(i, p.i_hc, p.steepness), t))
        distancing = float(np.trapezoid((k - p.kappa_star) ** 2, t))
    summary = replace(result.summary, cases_in_overload=crowded, total_distancing=distancing)
    return replace(result, summary=summary)


Outcome = Result | SolverError  # Where a solve that fails keeps its place among others.
