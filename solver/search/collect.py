"""Collect a problem's distinct solutions, each checked on a finer mesh."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from solver.bvp.mesh import halve
from solver.bvp.newton import converge, solve_on_mesh
from solver.bvp.problem import Array, Cubic, NoConvergenceError, Path
from solver.model.equations import Behaviour
from solver.model.transmission import FEWEST_CASES, LOG_N, X
from solver.parameters import Parameters
from solver.result import COLD_START, Summary, WarmStart
from solver.search.guesses import Guess
from solver.search.measure import Figures, measure, summarise
from solver.search.problems import BehaviourProblem

# Halving the mesh must move no figure by more than this. The finer solution is the one kept.
_MESH_TOLERANCE = 8e-4
_HALVINGS = 4
_LEVELS = np.linspace(0.04, 0.96, 24)
_SAME = 0.004  # Distance within which two solutions are one.
_SAME_BASIN = 0.04  # Distance within which an iterate will converge to a known solution.
_SAME_KIND = 0.3  # Distance within which a guess and a solution are of the same kind.
_PATIENCE = 5  # Heavily damped steps after which a guess has shown that no optimum is near it.
_NEAR_TIE = 0.04  # A guess this little dearer than the best is never given up.
_COMPETITIVE_EXCESS = 0.15  # A guess seldom costs this much more than its solution.


@dataclass(frozen=True)
class Solution:
    """A converged path: as Newton's method found it, and on the mesh that confirmed it."""

    problem: BehaviourProblem[Behaviour]
    coarse: Path
    fine: Path
    curve: Cubic
    figures: Figures
    error: float

    @property
    def holds_out(self) -> bool:
        """Whether, with a vaccine, new cases stay under half of those that herd immunity needs."""
        model = self.problem.model
        population = model.population
        # Counted from the start, as those ill already are nobody's choice.
        new_cases = self.figures.shape["total_cases"] - population.i0
        needed = population.n0 - 1 / model.kappa
        return population.vaccinated_by is not None and new_cases < needed / 2


def signature(path: Path) -> Array:
    """Return a vector to compare paths by: ln i at fixed shares of all cases, and ln of all cases.

    Cases are measured by the fall in n, so paths that differ only in timing are close.
    """
    cases = math.exp(path.y[X, 0]) - np.expm1(path.y[LOG_N])
    if cases[-1] < FEWEST_CASES:
        cases = np.cumsum(np.exp(path.y[X]) * np.gradient(path.t))
    return np.append(np.interp(_LEVELS * cases[-1], cases, path.y[X]), math.log(abs(cases[-1])))


def nearest(path: Path, signatures: Sequence[Array]) -> tuple[float, int]:
    """Return the distance to the closest outline, and its place; infinite if there are none.

    A distance is roughly a relative difference in infections.
    """
    if not signatures:
        return math.inf, -1
    gaps = np.abs(np.array(signatures) - signature(path))
    distances = np.maximum(gaps[:, :-1].mean(axis=1), gaps[:, -1])
    return float(distances.min()), int(distances.argmin())


@dataclass
class Search:
    """Runs Newton's method from many starts, and keeps the distinct solutions."""

    parameters: Parameters
    problem_for: Callable[[Parameters], BehaviourProblem[Behaviour]]
    deadline: float
    cost_of: Callable[[Summary], float]
    warm_start: WarmStart = COLD_START  # The solutions of a search with similar parameters.
    solutions: list[Solution] = field(default_factory=list)
    rivals: Sequence[Solution] = ()  # Another search's solutions, which these must beat.
    failure: str = ""  # Why a competitive guess did not converge, if one did not.
    lost_waves: list[float] = field(default_factory=list)  # Costs of guesses that led to no wave.
    _sought: tuple[str, ...] = ()
    _signatures: list[Array] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.problem = self.problem_for(self.parameters)

    def with_parameters(self, parameters: Parameters) -> "Search":
        """Begin the same kind of search for other parameters, by the same deadline."""
        return Search(parameters, self.problem_for, self.deadline, self.cost_of)

    def try_guesses(self, guesses: list[Guess]) -> list[Solution]:
        """Find the solution of each guess, the cheapest first, and return all so far.

        A warm start replaces a guess only if it resembles it, or if each is the only one of
        its search. So the same solutions are sought whatever was solved before.
        """
        self._sought = tuple(guess.aim for guess in guesses)
        sought, earlier, rollout = self.warm_start
        unknowns = len(self.problem.model.states)
        paths = [
            self.problem.transfer(path, rollout) for path in earlier if len(path.y) == unknowns
        ]
        alone = sought == self._sought and len(sought) == len(paths) == 1
        if alone and self.try_for_new(paths[0]):
            return self.solutions
        unconverged = []
        for guess, path, cost in self._cheapest_first(guesses):
            gap, place = nearest(path, [signature(each) for each in paths])
            reached = self.try_for_new(paths[place]) if gap < _SAME_KIND else None
            patience = self._patience(guess, cost)
            with suppress(NoConvergenceError):
                reached = reached or self.attempt(path, 40, 1.0, patience=patience)
            if not reached:
                unconverged.append((guess, path, cost))
            if guess.aim == "wave" and (not reached or reached.holds_out):
                self.lost_waves.append(cost)
        for guess, path, cost in unconverged:
            if self.is_competitive(cost) and self._patience(guess, cost) == math.inf:
                self.try_short_steps(path)
        return self.solutions

    def _cheapest_first(self, guesses: list[Guess]) -> Iterator[tuple[Guess, Path, float]]:
        """Yield each guess with its path and its cost, unless it is too dear by then."""
        made = [(guess, path := guess.make(), self.estimate(path)) for guess in guesses]
        for guess, path, summary in sorted(made, key=lambda each: self.cost_of(each[2])):
            cost = self.cost_of(summary)
            if guess.rough and cost - summary.government_intervention < self.least_cost():
                yield guess._replace(aim="wave"), path, cost  # Pursued to the end, even if lax.
            elif self.is_competitive(cost, guess.excess):
                yield guess, path, cost

    def _patience(self, guess: Guess, cost: float) -> float:
        """Only a dearer guess at a narrow kind of policy is given up, if little rests on it."""
        if guess.aim not in ("hold out", "lax") or self.is_competitive(cost, _NEAR_TIE):
            return math.inf
        has_one = any(each.holds_out == (guess.aim == "hold out") for each in self.solutions)
        return _PATIENCE if has_one or not self.is_competitive(cost, guess.excess / 2) else math.inf

    def as_warm_start(self) -> WarmStart:
        paths = tuple(solution.coarse for solution in self.solutions)
        return WarmStart(self._sought, paths, self.problem.rollout)

    def try_for_new(self, guess: Path, stable: bool = True) -> Solution | None:
        """Take a few steps from a close guess. Unless `stable`, accept a saddle too."""
        known = len(self.solutions)
        with suppress(NoConvergenceError):
            self.attempt(guess, *((8, 1.5) if stable else (25, 0.5)), stable)
        return self.solutions[-1] if len(self.solutions) > known else None

    def try_short_steps(self, guess: Path) -> None:
        """Iterate from a guess with a small trust radius and many iterations."""
        try:
            self.attempt(guess, 400, 0.3)
        except NoConvergenceError as error:
            self.failure = str(error)

    def cost(self, figures: Figures) -> float:
        return self.cost_of(summarise(self.parameters, figures))

    def least_cost(self) -> float:
        costs = (self.cost(solution.figures) for solution in (*self.solutions, *self.rivals))
        return min(costs, default=math.inf)

    def estimate(self, guess: Path) -> Summary:
        """Price a guess as it stands, before any iteration."""
        return summarise(self.parameters, measure(self.parameters, self.problem, guess, guess.at))

    def is_competitive(self, cost: float, excess: float = _COMPETITIVE_EXCESS) -> bool:
        """Tell whether a guess of this cost might lead to the cheapest solution."""
        best = self.least_cost()
        return not cost > best + excess * abs(best)

    def is_new(self, guess: Path) -> bool:
        """Tell whether a guess is unlike every solution so far."""
        return nearest(guess, self._signatures)[0] >= _SAME_KIND

    def attempt(
        self,
        guess: Path,
        iterations: int,
        max_radius: float,
        stable: bool = True,
        patience: float = math.inf,
    ) -> Solution:
        """Return the solution, new or known, that a guess leads to."""
        try:
            path = converge(
                self.problem,
                guess,
                deadline=self.deadline,
                iterations=iterations,
                max_radius=max_radius,
                stable=stable,
                patience=patience,
                is_known=lambda path: stable and nearest(path, self._signatures)[0] < _SAME_BASIN,
            )
            gap, place = nearest(path, self._signatures)
            if gap < (_SAME_BASIN if stable else _SAME):
                return self.solutions[place]
            solution = self._verify_on_finer_mesh(path)
        except (ArithmeticError, ValueError) as error:  # From `math` or LAPACK, on diverging.
            raise NoConvergenceError("the iteration overflowed") from error
        self.solutions.append(solution)
        self._signatures.append(signature(path))
        return solution

    def _verify_on_finer_mesh(self, coarse: Path) -> Solution:
        problem, path = self.problem, coarse
        curve = Cubic(problem, path)
        figures = measure(self.parameters, problem, path, curve)
        for _ in range(_HALVINGS):
            path = solve_on_mesh(problem, halve(path, curve), self.deadline)
            curve = Cubic(problem, path)
            before, figures = figures, measure(self.parameters, problem, path, curve)
            if (error := figures.change_from(before)) < _MESH_TOLERANCE:
                return Solution(problem, coarse, path, curve, figures, error)
        raise NoConvergenceError("the figures kept changing as the mesh was refined")
