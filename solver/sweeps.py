"""Many solves along one axis, and the values at which the best policy jumps."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from solver.errors import ParameterError, SolverError
from solver.hospital import Hospital
from solver.notices import own_cost
from solver.parameters import FIELDS, Parameters, moved
from solver.result import Outcome, Result
from solver.reuse import with_hospital
from solver.solving import check_request, solve

Vary = Callable[[float], Parameters]
Progress = Callable[[int, int], None]  # Told (done, total).
SolveAt = Callable[[float], Result]
Point = tuple[float, Result]

_SCAN_POINTS = 25
_PRECISION = 2e-4
_JUMP = 0.05  # Paths further apart than this, however close their parameters, are two policies.


def sweep(
    parameters: Parameters,
    axis: str | Vary,
    values: Iterable[float],
    scenario: str,
    *,
    progress: Progress | None = None,
) -> list[Outcome]:
    """Return what `solve` gives at each value of `axis`; a failed point's place holds its error.

    An axis is a numeric parameter's name, "alpha", or a function from a value to parameters.
    """
    check_request(parameters, scenario)
    points = list(map(_varying(parameters, axis), values))
    outcomes = []
    for outcome in solve_in_turn(points, scenario):
        outcomes.append(outcome)
        if progress:
            progress(len(outcomes), len(points))
    return outcomes


def solve_in_turn(cases: Iterable[Parameters | ParameterError], scenario: str) -> Iterator[Outcome]:
    """Start each solve from the last solution. A case that was refused becomes a failure."""
    last = None
    for case in cases:
        if isinstance(case, ParameterError):
            yield SolverError(str(case))
            continue
        try:
            last = solve(case, scenario, near=last)
            yield last
        except SolverError as error:
            yield error


def find_switches(
    parameters: Parameters,
    axis: str | Vary,
    low: float,
    high: float,
    scenario: str = "government",
    *,
    progress: Progress | None = None,
    hospital: Hospital | None = None,
) -> list[float]:
    """List the values from `low` to `high` at which the best solution jumps to another branch.

    Raises SolverError if a point on the way cannot be solved, as a switch could hide there.
    """
    check_request(parameters, scenario)
    vary = _varying(parameters, axis)
    vary(low), vary(high)  # Refuses an end that is out of range before any work is done.
    if not low < high:
        raise ParameterError(f"low ({low:g}) must be below high ({high:g}).", "low")
    values = (np.geomspace if low > 0 else np.linspace)(low, high, _SCAN_POINTS).tolist()
    solve_at = _warm_started(vary, scenario, hospital)
    switches: list[float] = []
    before = (values[0], solve_at(values[0]))
    for done, value in enumerate(values[1:], 2):
        after = (value, solve_at(value))
        switches += [sum(ends) / 2 for ends in jumps_between(before, after, solve_at)]
        before = after
        if progress:
            progress(done, len(values))
    return switches


def latest_hold_out(
    parameters: Parameters, scenario: str = "government", *, hospital: Hospital | None = None
) -> float | None:
    """Return the latest vaccine time for which holding out is best, or None if it never is.

    The latest time accepted means that it is best even then.
    """
    check_request(parameters, scenario)
    solve_at = _warm_started(lambda t: parameters.replace(vaccine_time=t), scenario, hospital)
    field = FIELDS["vaccine_time"]
    late = field.high
    for early in (*np.geomspace(field.high, 1, 13).tolist(), field.low):
        if solve_at(early).branch == "hold-out":
            break
        late = early
    else:
        return None
    while late - early > 2 * _PRECISION * max(early, 1):
        middle = (early + late) / 2
        early, late = (middle, late) if solve_at(middle).branch == "hold-out" else (early, middle)
    return float(early)


def _may_jump(a: Result, b: Result) -> bool:
    if a.branch != b.branch or _gap(a, b) > 10 * _JUMP:
        return _gap(a, b) > _JUMP
    crossed = [(other, b) for other in a.alternatives] + [(a, other) for other in b.alternatives]
    return any(_gap(*pair) < _gap(a, b) for pair in crossed)


def _gap(a: Result, b: Result) -> float:
    """Return roughly the relative difference in peak, total cases or time taken."""
    gaps = (
        math.log(a.summary.peak / b.summary.peak),
        math.log(a.cases[-1] / b.cases[-1]),
        _log_time(a) - _log_time(b),
    )
    return max(map(abs, gaps))


def _log_time(result: Result) -> float:
    """Average ln(1 + t) over infections. Unlike their median time, it is continuous in the path."""
    cases = result.cases
    return float(np.trapezoid(np.log1p(result.t), cases) / (cases[-1] - cases[0] + 1e-300))


def jumps_between(
    left: Point, right: Point, solve_at: SolveAt, depth: int = 0, smooth_gap: float = math.inf
) -> list[tuple[float, float]]:
    """Return the two solved values, a hair apart, either side of each jump between two points."""
    (low, a), (high, b) = left, right
    # A smooth change is shared out as an interval is cut, but a jump stays whole in one part.
    if not (_may_jump(a, b) or _gap(a, b) > max(_JUMP, 1.4 * smooth_gap)):
        return []
    if high - low < _PRECISION * abs(high) or depth > 40:
        return [(low, high)] if _gap(a, b) > _JUMP else []
    # Aim just past the estimated tie, on its wider side, so that both ends close in.
    share = _tie(a, b) if depth < 8 else 0.5
    nudge = 0.3 * _PRECISION * abs(high) / (high - low)
    value = low + (high - low) * (share + math.copysign(nudge, 0.5 - share))
    value = float(f"{value:.6g}")  # It may end up in a link.
    middle = (value, solve_at(value))
    return [
        *jumps_between(left, middle, solve_at, depth + 1, share * _gap(a, b)),
        *jumps_between(middle, right, solve_at, depth + 1, (1 - share) * _gap(a, b)),
    ]


def _tie(a: Result, b: Result) -> float:
    """Estimate how far from a to b their costs cross, if each has the other as its runner-up."""
    if not (a.alternatives and b.alternatives) or a.scenario == "nash":
        return 0.5
    lead_a, lead_b = (own_cost(r.alternatives[0]) - own_cost(r) + 1e-12 for r in (a, b))
    return lead_a / (lead_a + lead_b)


def _varying(parameters: Parameters, axis: str | Vary) -> Vary:
    return axis if callable(axis) else lambda value: moved(parameters, axis, value)


def _warm_started(vary: Vary, scenario: str, hospital: Hospital | None) -> SolveAt:
    """Return a function that warm-starts each solve from the previous solution."""
    last: Result | None = None

    def solve_at(value: float) -> Result:
        nonlocal last
        last = solve(vary(value), scenario, near=last)
        return with_hospital(last, hospital)

    return solve_at
