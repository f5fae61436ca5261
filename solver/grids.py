"""Every combination of several parameters' values, as the rows of a table."""

import itertools
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import ParameterError, SolverError
from solver.parameters import FIELDS, NAMES, Parameters, changed, shown
from solver.records import Record, summary_record
from solver.result import COLD_START, Outcome
from solver.solving import check_request
from solver.sweeps import Progress, solve_in_turn

MOST_ROWS = 100_000
# Solves come in runs of this length, each warm-started from the one before. The runs are the same
# for any number of workers, so every digit of the answer is too.
_RUN = 8


def grid(
    parameters: Parameters,
    scenario: str,
    *,
    workers: int | None = 1,
    progress: Progress | bool | None = None,
    **axes: Any,
) -> list[Record]:
    """Solve each combination of the axes' values, the last axis moving fastest.

    A row holds the inputs, `branch` and the summary. One that fails, or whose values do not go
    together, has its reason under "error". `workers=None` uses every core, and `progress` is True
    for a bar, or is told (done, total).
    """
    check_request(parameters, scenario)
    points = combinations(axes, checked)
    cases = [_case(parameters, point) for point in points]
    outcomes = solve_each(cases, scenario, workers, progress)
    return [
        row(point, case if isinstance(case, Parameters) else parameters, scenario, outcome)
        for point, case, outcome in zip(points, cases, outcomes, strict=True)
    ]


def combinations(axes: Mapping[str, Any], check: Callable[[str, Any], Any]) -> list[Record]:
    """Check the grid's size and every value before any work. A lone value is an axis of one."""
    values = {}
    for name, given in axes.items():
        listed = given.tolist() if isinstance(given, np.ndarray) else given
        if isinstance(listed, str) or not isinstance(listed, Iterable):
            listed = [listed]
        values[name] = list(itertools.islice(listed, MOST_ROWS + 1))
        if not values[name]:
            raise ParameterError(f"{name} has no values; give it at least one.", name)
        if len(values[name]) > MOST_ROWS:
            raise ParameterError(f"{name} has over {MOST_ROWS:,} values, which is the most.", name)
    if (rows := math.prod(map(len, values.values()))) > MOST_ROWS:
        raise ParameterError(f"That is {rows:,} combinations; the most is {MOST_ROWS:,}.")
    accepted = [[check(name, value) for value in listed] for name, listed in values.items()]
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*accepted)]


def row(point: Record, parameters: Parameters, scenario: str, outcome: Outcome) -> Record:
    """A grid's row, axes first. Unset inputs are None, so that their columns stay numeric."""
    record = summary_record(parameters, scenario, outcome) | parameters.to_dict()
    del record["units"]
    return point | record | point


def solve_each(
    cases: Sequence[Parameters | ParameterError],
    scenario: str,
    workers: int | None,
    progress: Progress | bool | None,
) -> Iterator[Outcome]:
    """Yield an outcome for each case, in order. A case that was refused becomes a failure."""
    runs = [cases[start : start + _RUN] for start in range(0, len(cases), _RUN)]
    workers = min(_worker_count(workers), len(runs))
    with ExitStack() as stack:
        solved: Iterable[Iterable[Outcome]] = (solve_in_turn(run, scenario) for run in runs)
        if workers > 1:
            pool = ProcessPoolExecutor(workers)
            stack.callback(pool.shutdown, cancel_futures=True)  # Ctrl+C must not wait for the rest.
            solved = pool.map(_whole_run, runs, itertools.repeat(scenario))
        if progress is True:
            from tqdm import tqdm  # Slow to import, and seldom needed.

            bar = stack.enter_context(tqdm(total=len(cases), unit="solve"))
        for done, outcome in enumerate(itertools.chain.from_iterable(solved), 1):
            if progress is True:
                bar.update()
            elif progress:
                progress(done, len(cases))
            yield outcome


def checked(name: str, value: Any) -> Any:
    if name not in NAMES:
        raise ParameterError(f"{shown(name)} cannot be varied; try {', '.join(NAMES)}.", name)
    field = replace(FIELDS["alpha1"], name=name, unset=None) if name == "alpha" else FIELDS[name]
    return field.check(value)


def _case(parameters: Parameters, point: Record) -> Parameters | ParameterError:
    try:
        return changed(parameters, point)
    except ParameterError as error:
        return error


def _worker_count(workers: int | None) -> int:
    if workers is None:
        cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return len(cores) or os.cpu_count() or 1
    if isinstance(workers, bool) or not isinstance(workers, int) or workers < 1:
        message = f"workers must be a whole number from 1, or None for all; got {shown(workers)}."
        raise ParameterError(message, "workers")
    return workers


def _whole_run(run: Iterable[Parameters | ParameterError], scenario: str) -> list[Outcome]:
    """Warm starts are left out, being too large to send between processes."""
    return [
        each if isinstance(each, SolverError) else replace(each, _warm_start=COLD_START)
        for each in solve_in_turn(run, scenario)
    ]
