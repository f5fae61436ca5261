"""Solutions along one axis, found a few points at a time, with every jump located."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise
from typing import Any, NamedTuple

from epipolicy_core.state.units import significant
from solver import ParameterError, Result, SolverError
from solver.notices import own_cost
from solver.phases import Solve
from solver.sweeps import Vary, jumps_between

_OUTLINE_GAPS = 6  # A few points come first, to give the whole curve's shape early.
_STEEPEST = 2  # A peak that changes faster than this power of the axis may have jumped.
_SAME_BRANCH = 0.7  # Neighbouring optima further apart than this are not joined.


class Optimum(NamedTuple):
    """What a curve keeps of one solution. Its `peak` is of beds, and its `cost` ranks it."""

    branch: str
    peak: float
    total_cases: float
    duration: float
    cost: float
    cases_in_overload: float = math.nan
    total_distancing: float = math.nan
    cases_treated: float = math.nan  # With `cases_in_overload`, as `Result.burden` counts them.

    @classmethod
    def of(cls, result: Result) -> "Optimum":
        summary, burden = result.summary, result.burden
        figures = (
            *(burden.peak, summary.total_cases, summary.duration, own_cost(result)),
            *(burden.cases_in_overload, summary.total_distancing, burden.total_cases),
        )
        return cls(result.branch, *(significant(figure, 7) for figure in figures))

    def distance(self, other: "Optimum") -> float:
        """Roughly the largest relative difference in the course of the two epidemics."""
        pairs = (
            (self.peak, other.peak),
            (self.total_cases, other.total_cases),
            (1 + self.duration, 1 + other.duration),
        )
        return max((abs(math.log(a / b)) for a, b in pairs if a > 0 and b > 0), default=math.inf)


class Stretch(NamedTuple):
    """A range in which one branch is best. The branch is None where nothing could be solved."""

    low: float
    high: float
    branch: str | None
    ends_in_jump: bool


def by_name(stretches: list[Stretch]) -> list[Stretch]:
    """Merge neighbouring stretches of one name, across the jumps between them."""
    runs = [list(run) for _, run in groupby(stretches, key=lambda stretch: stretch.branch)]
    return [run[-1]._replace(low=run[0].low) for run in runs]


OptimumIndex = tuple[float, int]  # A value on the axis, and a rank among the optima there.


@dataclass
class Curve:
    """Each value's optima, cheapest first (none if unsolved), and where the cheapest jumps."""

    points: dict[float, list[Optimum]] = field(default_factory=dict)
    jumps: list[float] = field(default_factory=list)

    @property
    def failures(self) -> int:
        return sum(not optima for optima in self.points.values())

    def best(self, measure: str) -> tuple[list[float], list[float]]:
        """The cheapest solution's x and y, broken by NaN at every jump and failure."""
        x = sorted([*self.points, *self.jumps])
        found = (self.points.get(value) for value in x)
        return x, [getattr(optima[0], measure) if optima else math.nan for optima in found]

    def looks_unbroken(self, low: float, high: float) -> bool:
        """Whether two points of the outline show no sign of a jump between them."""
        left, right = self.points.get(low), self.points.get(high)
        if not (left and right and left[0].branch == right[0].branch and low > 0):
            return False
        (a, *rivals_of_a), (b, *rivals_of_b) = left, right
        crossed = [*map(b.distance, rivals_of_a), *map(a.distance, rivals_of_b)]
        leap = max(a.peak, b.peak) > min(a.peak, b.peak) * (high / low) ** _STEEPEST
        return not leap and all(distance > a.distance(b) for distance in crossed)

    def up_to(self, limit: float) -> "Curve":
        return Curve({x: found for x, found in self.points.items() if x <= limit}, self.jumps)

    def stretches(self) -> list[Stretch]:
        """Divide the axis wherever the best solution jumps or changes its name."""
        named = sorted((x, found[0].branch if found else None) for x, found in self.points.items())
        if not named:
            return []
        stretches, start = [], named[0][0]
        for (low, before), (high, after) in pairwise(named):
            jump = self.jump_between(low, high)
            if jump is not None or before != after:
                end = (low + high) / 2 if jump is None else jump
                stretches.append(Stretch(start, end, before, jump is not None))
                start = end
        return [*stretches, Stretch(start, *named[-1], False)]

    def strands(self) -> list[list[OptimumIndex]]:
        """Follow each optimum from point to point, whether it wins or loses.

        Names cannot do this: two optima may share one, and one optimum's may change.
        """
        strands: list[list[OptimumIndex]] = []
        growing: dict[int, list[OptimumIndex]] = {}
        values = sorted(self.points)
        for low, high in zip([None, *values], values, strict=False):
            earlier = {} if low is None else self._matches(low, high)
            growing = {
                rank: growing[earlier[rank]] if rank in earlier else []
                for rank in range(len(self.points[high]))
            }
            strands += [strand for strand in growing.values() if not strand]
            for rank, strand in growing.items():
                strand.append((high, rank))
        return strands

    def _matches(self, low: float, high: float) -> dict[int, int]:
        """Give each rank at `high` the rank at `low` that it continues, nearest pairs first."""
        left, right = self.points[low], self.points[high]
        unbroken = left and right and self.jump_between(low, high) is None
        matches = {0: 0} if unbroken else {}
        pairs = sorted(
            (a.distance(b), after, before)
            for before, a in enumerate(left)
            for after, b in enumerate(right)
            if before or after
        )
        for distance, after, before in pairs:
            if distance < _SAME_BRANCH and after not in matches and before not in matches.values():
                matches[after] = before
        return matches

    def jump_between(self, low: float, high: float) -> float | None:
        return next((jump for jump in self.jumps if low < jump < high), None)


class Track(NamedTuple):
    """What one curve solves at each value."""

    vary: Vary
    behaviour: str


class Sweep:
    """Curves over the same values, resumed from a `state` and extended until they are done.

    An outline of each curve comes first. Then all are filled in and searched for jumps, from the
    left. With `naming_precision`, a best solution's gradual change of name is located as well.
    """

    def __init__(
        self,
        values: Sequence[float],
        tracks: Mapping[str, Track],
        state: Any = None,
        *,
        naming_precision: float | None = None,
    ) -> None:
        self.values, self.tracks, self.naming_precision = values, tracks, naming_precision
        last = len(values) - 1
        outline = {round(last * n / _OUTLINE_GAPS) for n in range(_OUTLINE_GAPS + 1)}
        # Downwards, as a flattened epidemic is a better guess for a sharper one than the reverse.
        self._tasks = [(name, n, False) for name in tracks for n in sorted(outline, reverse=True)]
        self._outline_size = len(self._tasks)
        self._tasks += [(name, n, True) for n in range(1, len(values)) for name in tracks]
        self._taken, self.curves = 0, {name: Curve() for name in tracks}
        if state is not None:
            with reading_state():
                self._taken = range(len(self._tasks) + 1).index(state["taken"])
                self.curves = {name: self._read(*state["curves"][name]) for name in tracks}
                taken = self._tasks[: self._taken]
                if any(values[n] not in self.curves[name].points for name, n, _ in taken):
                    raise ValueError("A point is missing.")

    @property
    def state(self) -> dict[str, Any]:
        curves = {name: [[*c.points.items()], c.jumps] for name, c in self.curves.items()}
        span = [self.values[0], self.values[-1]]
        return {"taken": self._taken, "curves": curves, "outlining": self.outlining, "span": span}

    @property
    def outlining(self) -> bool:
        return self._taken < self._outline_size

    @property
    def done(self) -> float:
        return self._taken / len(self._tasks) if self._tasks else 1.0

    @property
    def searched_to(self) -> float:
        """Every jump below this value has been found."""
        if self.done == 1:
            return self.values[-1]
        _, index, joined = self._tasks[self._taken]
        return self.values[index - 1 if joined else 0]

    def extend(self, solve: Solve, seconds: float, *, outline_only: bool = False) -> None:
        """Solve at least one more point, and go on for this many seconds of `work_clock`."""
        tasks = self._tasks[self._taken : self._outline_size if outline_only else None]
        deadline = work_clock() + seconds
        tracers = {name: _Tracer(self, name, solve) for name in self.tracks}
        for name, index, joined in tasks:
            tracers[name].add(self.values[index])
            if joined:
                tracers[name].join(self.values[index - 1], self.values[index])
            self._taken += 1
            if work_clock() > deadline:
                break
        for curve in self.curves.values():
            curve.points = dict(sorted(curve.points.items()))

    def _read(self, points: Any, jumps: Any) -> Curve:
        def optimum(branch: Any, *figures: Any) -> Optimum:
            return Optimum(str(branch), *(math.nan if x is None else float(x) for x in figures))

        return Curve(
            {within(x, self.values): [optimum(*each) for each in found] for x, found in points},
            [within(jump, self.values) for jump in jumps],
        )


def work_clock() -> float:
    """This thread's CPU time, so that waiting in a queue does not use up a step's budget."""
    return time.thread_time()


def within(value: Any, values: Sequence[float]) -> float:
    """Check a number from a job's state against the values of its axis."""
    if not values[0] <= value <= values[-1]:
        raise ValueError(f"{value} is off the axis")
    return float(value)


@contextmanager
def reading_state() -> Iterator[None]:
    """Refuse a malformed job state: it comes back from the browser, so it is untrusted."""
    try:
        yield
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        raise ParameterError("state is not one that this job gave.", "state") from None


class _Tracer:
    """Adds points to one curve."""

    def __init__(self, sweep: Sweep, name: str, solve: Solve) -> None:
        self.curve, self.naming_precision = sweep.curves[name], sweep.naming_precision
        self.vary, behaviour = sweep.tracks[name]
        self.solve = lambda parameters: solve(parameters, behaviour)
        self.results: dict[float, Result | None] = {}

    def add(self, value: float) -> None:
        if value not in self.curve.points:
            best = self._at(value)
            found = (best, *best.alternatives) if best else ()
            self.curve.points[value] = [Optimum.of(each) for each in found]

    def join(self, low: float, high: float) -> None:
        """Look between two neighbours for jumps, and add the points on both sides of each."""
        try:
            left, right = ((end, self._solved(end)) for end in (low, high))
            jumps = jumps_between(left, right, self._solved)
        except SolverError:  # Whether they join is unknown, so leave a gap.
            if self._at(low) and self._at(high):
                self.curve.points[(low + high) / 2] = []
            return
        self.curve.jumps += [sum(sides) / 2 for sides in jumps]
        # The search's own two sides: solved afresh, both could fall on one policy.
        ends = [low, *chain(*jumps), high]
        for end in ends:
            self.add(end)
        if self.naming_precision:
            for start, end in zip(ends[::2], ends[1::2], strict=True):
                self._locate_renaming(start, end, self.naming_precision * high)

    def _locate_renaming(self, low: float, high: float, precision: float) -> None:
        left, right = self._at(low), self._at(high)
        if high - low > precision and left and right and left.branch != right.branch:
            middle = (low + high) / 2
            self._locate_renaming(low, middle, precision)
            self._locate_renaming(middle, high, precision)
        elif not (left and right and left.branch == right.branch):
            self.add(low)
            self.add(high)

    def _at(self, value: float) -> Result | None:
        if value not in self.results:
            self.results[value] = None
            with suppress(SolverError):
                self.results[value] = self.solve(self.vary(value))
        return self.results[value]

    def _solved(self, value: float) -> Result:
        if found := self._at(value):
            return found
        raise SolverError(f"Nothing was found at {value}.")
