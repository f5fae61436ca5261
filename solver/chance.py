"""The luck that sets futures apart, as data: the same for every plan, and on every run.

Each draw is a shuffle of the normal distribution's own quantiles, so a few futures stand for many,
and a single one is the central future.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from solver.rule import WEEK

Array = NDArray[Any]  # Of any type: the futures keep single precision, levels and masks.

DRIFT, MEMORY_DAYS = 0.2, 60  # Real ln R, net of measures, has wandered by this much, this slowly.
CAUSES = 6  # Of error in today's state.

_EFFECT_SPREAD = 0.25  # Of ln θ.
_STAY_DAYS = 10  # Chance in who falls ill lasts as long as they are in a bed.
_WEEKS_DRAWN = 52


class Luck(NamedTuple):
    """What is drawn once. The last axis is the futures'."""

    start: Array  # Standard normal, a row for each of the CAUSES.
    effect: Array  # θ, against its median.
    reaction: Array  # m, from 0 to 2.
    prices: Array  # Standard normal. Rows: fatality, output lost and the cost of intervening.


class Week(NamedTuple):
    drift: Array  # z, less the path that it is expected to take. It starts at 0.
    patients: Array  # Standard normal, as are the rest: chance in who falls ill.
    error: Array  # The error in counting them.
    cases: Array  # Chance in the week's reported cases.


def _normal(size: int, seed: tuple[int, ...], *shape: int) -> Array:
    quantiles = ndtri((np.arange(size) + 0.5) / size).astype(np.float32)
    return np.random.default_rng(seed).permuted(np.tile(quantiles, (*shape, 1)), axis=-1)


@lru_cache(maxsize=8)
def luck(size: int, seed: int) -> Luck:
    draws = _normal(size, (size, seed), CAUSES + 5)
    effect, reaction, *prices = draws[CAUSES:]
    return Luck(
        draws[:CAUSES], np.exp(_EFFECT_SPREAD * effect), 2 * ndtr(reaction), np.array(prices)
    )


def weeks(size: int, seed: int) -> Iterator[Week]:
    for year in count():
        yield from _year(size, seed, year)[:-1]


@lru_cache(maxsize=64)
def _year(size: int, seed: int, year: int) -> list[Week]:
    """A year's weeks, and the next year's first."""

    def wandered(old: Array, days: float, new: Array) -> Array:
        kept = math.exp(-WEEK / days)
        return kept * old + math.sqrt(1 - kept**2) * new

    first, *draws = _normal(size, (size, seed, year + 1), _WEEKS_DRAWN + 1, 4)
    found = [_year(size, seed, year - 1)[-1] if year else Week(0 * first[0], *first[1:])]
    for z, patients, error, cases in draws:
        drift = wandered(found[-1].drift, MEMORY_DAYS, DRIFT * z)
        found.append(Week(drift, wandered(found[-1].patients, _STAY_DAYS, patients), error, cases))
    return found
