"""Where the search for the best phases starts: families of similar policies.

The cost has many local minima, as a policy may hold one wave, cut it short, or bring on a second.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from solver.model.transmission import FEWEST_SUSCEPTIBLE, activity_for
from solver.phases import LATEST, Phase, Phases
from solver.result import Array, Result

Family = list[Phases]

# A new phase starts once this share of the cases in a free stretch of time have happened.
_TIMINGS = (0.0, 0.002, 0.05, 0.45)
_STRENGTHS = (0.3, 0.65, 0.88, 1.0, 1.25)  # Of the incentive that just stops growth.
_LENGTHS = 4
_CUTS = (0.1, 0.35, 0.65)
_TILTS = ((1.0, 0.9), (1.05, 0.9), (1.05, 0.7), (0.9, 1.05), (0.5, 1.05))
_DRAWS, _FITS = 300, 6


def families(
    count: int, optima: Sequence[Result], parents: Sequence[tuple[Phases, Result]]
) -> list[Family]:
    """Return starts of `count` phases: fits to smooth policies, and `parents` with one more."""
    found = [list(_fits(optimum, count)) for optimum in optima]
    longest = max([30, *(each.summary.end_time for each in optima if each.summary.end_time > 0)])
    for phases, response in parents:
        found += [list(_splits(phases, index)) for index in range(len(phases))]
        found += _insertions(phases, response, longest)
    return [family for family in found if family]


def _fits(optimum: Result, count: int) -> Iterator[Phases]:
    """Yield staircases close to a smooth ε, each step at its mean over that time."""
    t, eps = optimum.t, optimum.eps
    area, effort = _running_total(t, eps), _running_total(t, np.abs(eps))
    if effort[-1] < 1e-6:
        return
    # Edges are spread by both ∫ |ε| and cases, so that a short, sharp lockdown can be found too.
    cases = _running_total(t, np.abs(eps) * optimum.i)
    progress = (effort / effort[-1] + cases / cases[-1]) / 2
    shares = np.sort(np.random.default_rng(count).beta(0.5, 0.5, (_DRAWS, count + 1)))
    edges = np.interp(0.002 + 0.996 * shares, progress, t)
    lengths = np.maximum(np.diff(edges), 1e-9)
    means = np.diff(np.interp(edges, t, area)) / lengths
    explained = (means * means * lengths).sum(axis=1)
    for row, factor in product(np.argsort(-explained)[:_FITS], (0.93, 0.98, 1.03)):
        steps = zip(pairwise(edges[row].tolist()), (factor * means[row]).tolist(), strict=True)
        yield tuple(Phase(start, end, strength) for (start, end), strength in steps)


def _running_total(t: Array, values: Array) -> Array:
    return np.append(0, np.cumsum(np.diff(t) * (values[1:] + values[:-1]) / 2))


def _splits(phases: Phases, index: int) -> Iterator[Phases]:
    start, end, strength = phases[index]
    for cut, (first, second) in product(_CUTS, _TILTS):
        middle = start + cut * (end - start)
        halves = Phase(start, middle, first * strength), Phase(middle, end, second * strength)
        yield (*phases[:index], *halves, *phases[index + 1 :])


def _insertions(phases: Phases, response: Result, longest: float) -> Iterator[Family]:
    """Yield a family for each moment at which a phase could be added."""
    t, cases = response.t, response.cases
    edges = [0.0, *(time for phase in phases for time in phase[:2]), float(t[-1])]
    for index, (opens, closes) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        if closes - opens < 0.3:
            continue
        before, after = np.interp([opens, closes], t, cases)
        moments = np.interp([before + (after - before) * share for share in _TIMINGS], cases, t)
        moments[0] = opens
        starts = [list(_added(phases, index, m, response, longest)) for m in moments.tolist()]
        # With phases in place already, neighbouring moments are near enough to share a family.
        yield from ([starts[0] + starts[1], starts[2] + starts[3]] if phases else starts)
        if not phases or index == 0:
            yield list(_encouragements(phases, index, response, closes))


def _added(
    phases: Phases, index: int, start: float, response: Result, longest: float
) -> Iterator[Phases]:
    s, k = (float(np.interp(start + 1e-6, response.t, row)) for row in (response.s, response.k))
    holding = min(2 * (activity_for(0.0, max(s, FEWEST_SUSCEPTIBLE)) - k), -0.3 * k)
    lengths = np.geomspace(2, longest, _LENGTHS if phases else _LENGTHS + 2).tolist()
    for length, factor in product(lengths, _STRENGTHS[1::2] if phases else _STRENGTHS):
        yield _with(phases, index, Phase(start, start + length, factor * holding))


def _encouragements(
    phases: Phases, index: int, response: Result, closes: float
) -> Iterator[Phases]:
    """Yield phases that reward activity, to shorten a wave or tax those who distance."""
    fear = 2 * (response.parameters.kappa_star - response.summary.k_min)
    middle = min(response.summary.peak_time, closes)
    for early, late, share in product((0.3, 0.8), (1.0, 1.4), (0.15, 0.5)):
        end = min(late * middle, closes)
        yield _with(phases, index, Phase(early * middle, end, share * fear + 0.1))


def _with(phases: Phases, index: int, added: Phase) -> Phases:
    """Put a phase in its place, and move the later ones back as far as it needs."""
    later = phases[index:]
    shift = max(added.end - later[0].start, 0) if later else 0.0
    moved = (Phase(start + shift, min(end + shift, LATEST), eps) for start, end, eps in later)
    return (*phases[:index], added, *moved)
