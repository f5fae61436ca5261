"""The page's way to the solver: cached, merged across workers, and in order of priority."""

import json
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import solver
from epipolicy.service.cache import entries
from epipolicy.service.cache.allowance import request_allowance
from epipolicy.service.cache.neighbours import Neighbours
from epipolicy.service.cache.packing import pack, unpack
from epipolicy.service.environment import settings
from solver import Parameters, Result, SolverError
from solver.result import Array
from solver.reuse import dependencies, reprice, unsteered_key

log = logging.getLogger(__name__)

ANSWER_SECONDS = 7 * 24 * 3600
# Long enough to spare a class repeating one slow failure; short, as load may have been its cause.
FAILURE_SECONDS = 30

_FAILED = b"!"  # Starts the entry of a failure. All others start with JSON.

_neighbours = Neighbours()

Series = Sequence[float] | Array


def solved(parameters: Parameters, scenario: str, *, background: bool = False) -> Result:
    """`solver.solve`, shared with everyone who asks the same. May also raise Busy."""
    key, compute = dependencies(parameters, scenario), partial(solver.solve, parameters, scenario)
    result = reprice(_result(parameters, scenario, key, compute, background), parameters)
    # Equal parameters may differ in which of their values follow others.
    return replace(result, parameters=parameters)


def responded(
    parameters: Parameters, t: Series, eps: Series, *, background: bool = False
) -> Result:
    """`solver.respond`, shared in the same way."""
    key, compute = [parameters.to_dict(), t, eps], partial(solver.respond, parameters, t, eps)
    return _result(parameters, "response", key, compute, background)


def remembered(name: str, key: Any, compute: Callable[[], Any], *, background: bool = True) -> Any:
    """Share any other solver work. `key` holds all that it depends on.

    The value comes back as JSON gives it back (tuples as lists), whether cached or not.
    """

    def as_json() -> bytes:
        return json.dumps(compute(), default=entries.plain).encode()

    return json.loads(_shared(name, key, as_json, background))


def give_way(*_progress: object) -> None:
    """Let time plots go first, from inside long remembered work. Fits `progress=`. May be Busy."""
    with request_allowance() as allowance:
        allowance.give_way()


def _result(
    parameters: Parameters,
    scenario: str,
    key: Any,
    compute: Callable[..., Result],
    background: bool,
) -> Result:
    fresh: Result | None = None

    def compute_from_nearest() -> bytes:
        nonlocal fresh
        near = _neighbours.nearest(parameters, scenario)
        if near and scenario == "government":
            near = _with_known_equilibrium(near, parameters)
        fresh = compute(near=near, time_limit=settings().solve_seconds)
        _neighbours.add(fresh)
        return pack(fresh)

    entry = _shared(scenario, key, compute_from_nearest, background)
    return fresh or unpack(entry)


def _with_known_equilibrium(near: Result, parameters: Parameters) -> Result:
    """With no intervention, people are usually in the Nash equilibrium that was just solved."""
    nash = _neighbours.nearest(parameters, "nash")
    if not nash or dependencies(nash.parameters, "nash") != unsteered_key(parameters):
        return near
    return replace(near, no_intervention=replace(reprice(nash, parameters), scenario="response"))


def _shared(name: str, key: Any, compute: Callable[[], bytes], background: bool) -> bytes:
    """What `compute` returns or the SolverError that it raises, here or in any other worker."""

    def make() -> tuple[bytes, int]:
        try:
            return compute(), ANSWER_SECONDS
        except SolverError as error:
            return _FAILED + str(error).encode(), FAILURE_SECONDS

    with request_allowance() as allowance:
        allowance.begin_solve(background)
        started, digest = time.perf_counter(), entries.digest(name, key)
        entry, source = entries.fetch(digest, make, allowance, background=background)
    failed = entry.startswith(_FAILED)
    log.info(
        "solve %s ms=%.1f cached=%s priority=%s outcome=%s key=%s",
        name,
        1000 * (time.perf_counter() - started),
        source,
        "spare" if allowance.spare else "background" if background else "foreground",
        "failed" if failed else "ok",
        "private" if allowance.private else digest[:12],
    )
    if failed:
        raise SolverError(entry.removeprefix(_FAILED).decode())
    return entry
