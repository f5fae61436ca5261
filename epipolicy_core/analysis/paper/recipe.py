"""What a figure needs solved, and the work of solving it a little at a time."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from epipolicy_core.analysis.curves import Curve, Sweep, Track, reading_state, work_clock
from epipolicy_core.state.stops import stops
from solver import Parameters, Result, SolverError
from solver.phases import Solve

Panels = TypeVar("Panels")  # However the figure is described for drawing.

# The costs at which Fig 3 and Fig 5 show whole epidemics are among those that are swept.
FIG3_COSTS = {"B": 175.0, "D": 400.0}
FIG5_COSTS = (200.0, 400.0, 1000.0, 2000.0, 5000.0)
COSTS = sorted({*stops(100, 10_000, logarithmic=True)[::3], *FIG3_COSTS.values(), *FIG5_COSTS})


@dataclass(frozen=True)
class Found:
    """What has been solved so far, by the names that the recipe gave."""

    results: Mapping[str, Result]
    curves: Mapping[str, Curve]


@dataclass(frozen=True)
class Recipe(Generic[Panels]):
    title: str
    about: str
    panels: Callable[[Found], Panels]
    findings: Callable[[Found], list[str]]  # Asked only when everything has been solved.
    cases: Mapping[str, tuple[Parameters, str]] = field(default_factory=dict)
    tracks: Mapping[str, Track] = field(default_factory=dict)  # Each is swept over COSTS.


class Reproduction(Generic[Panels]):
    """One figure's solves, resumed from a `state` and extended until they are done."""

    def __init__(self, recipe: Recipe[Panels], state: Any = None) -> None:
        self.recipe, self._cases_taken, swept = recipe, 0, None
        self._results: dict[str, Result] = {}
        if state is not None:
            with reading_state():
                self._cases_taken = range(len(recipe.cases) + 1).index(state["cases"])
                swept = state["sweep"]
        self._sweep = Sweep(COSTS, recipe.tracks, swept)

    @property
    def state(self) -> dict[str, Any]:
        return {"cases": self._cases_taken, "sweep": self._sweep.state}

    @property
    def size(self) -> int:
        """How many solves the figure takes, not counting the search for jumps."""
        return len(self.recipe.cases) + len(self.recipe.tracks) * len(COSTS)

    @property
    def done(self) -> float:
        swept = self._sweep.done * (self.size - len(self.recipe.cases))
        return (self._cases_taken + swept) / self.size

    @property
    def found(self) -> Found:
        """Curves stop where the search for jumps has got to, so none is drawn across one."""
        limit = self._sweep.searched_to
        return Found(self._results, {n: c.up_to(limit) for n, c in self._sweep.curves.items()})

    @property
    def cautions(self) -> list[str]:
        unsolved = self._cases_taken - len(self._results)
        unsolved += sum(curve.failures for curve in self._sweep.curves.values())
        caution = f"Left out: {unsolved} of its cases, which could not be solved."
        return [caution] if unsolved else []

    @property
    def findings(self) -> list[str]:
        return self.recipe.findings(self.found) if self.done == 1 and not self.cautions else []

    def extend(self, solve: Solve, seconds: float) -> None:
        """Do at least one more solve. A state holds no paths, so its cases are asked for again."""
        deadline = work_clock() + seconds
        for number, (name, case) in enumerate(self.recipe.cases.items(), 1):
            if name not in self._results:
                with contextlib.suppress(SolverError):
                    self._results[name] = solve(*case)
            if number > self._cases_taken:
                self._cases_taken = number
                if work_clock() > deadline:
                    return
        self._sweep.extend(solve, deadline - work_clock())
