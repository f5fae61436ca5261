"""What ties a series to infections: how many of them it shows, and how much later."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike

from epipolicy_core.files.kinds import LEVELS, SCALES, Observed, counts_deaths
from solver.filtering import Model
from solver.result import Array

# Assumed where the disease does not say. They are COVID-19's.
ADMISSION_DAYS, STAY_DAYS, REPORTING_DAYS = 12.0, 10.0, 7.0


@dataclass(frozen=True)
class World:
    """The country and the disease, as far as a fit needs them."""

    population: float
    infectious_days: float
    bed_share: float = 1.0
    stay_days: float = STAY_DAYS
    admission_days: float = ADMISSION_DAYS
    reported_share: float = 1.0
    fatality: float = 1.0
    delay_days: float | None = None  # The series' whole mean lag, if the user states it.
    severities: tuple[tuple[float, float], ...] = ((0, 1.0),)  # v, on some ordinal dates.
    changes: tuple[tuple[int, float], ...] = ()  # Of measures: an ordinal date, and R's factor.

    def people(self, series: Observed) -> float:
        """How many people one unit of the series is."""
        return self.population / (SCALES[series.scale] or self.population)

    def size(self, kind: str) -> float:
        """How many people this kind shows, at once or a day, for each unit of i."""
        if kind == "occupancy":
            return self.population * self.bed_share * self.stay_days / self.infectious_days
        share = self.fatality if counts_deaths(kind) else self.reported_share
        return self.population * share / (1 if kind in LEVELS else self.infectious_days)

    def severity(self, days: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(days), *np.transpose(self.severities)))

    def effects(self, days: Iterable[int]) -> Array:
        """The factor by which a change of measures multiplies R on each of these dates."""
        changes = dict(self.changes)
        return np.array([changes.get(day, 1.0) for day in days])

    def lag(self, kind: str) -> float:
        """The mean days by which a census follows those infected, or events new infections."""
        if self.delay_days is not None:
            return self.delay_days
        if kind in LEVELS:
            return self._wait + self.stay_days if kind == "occupancy" else 0.0
        if counts_deaths(kind):
            return self.infectious_days + self._wait + self.stay_days
        return REPORTING_DAYS

    def model(self, kind: str) -> Model:
        lag, period = self.lag(kind), self.infectious_days
        if kind == "occupancy":
            return Model(self._stages(lag), period)
        hospital = self._stages(self._wait + self.stay_days)
        lag -= 0 if kind in LEVELS else period  # i itself follows new infections by a period.
        own = self._stages(max(lag, 0)) if counts_deaths(kind) else (max(lag, 0),)
        return Model(hospital, period, own, lead=max(-lag, 0), severe=counts_deaths(kind))

    def still_infected(self, level: Array) -> Array:
        """Return i, if each day's events are infections that recover as the model's do.

        `level` is the i that would give them steadily. It is NaN where unknown, and so is i.
        """
        known, left = np.flatnonzero(~np.isnan(level)), np.exp(-1 / self.infectious_days)
        i = np.full(len(level), np.nan)
        if len(known):  # A value stands for the days since the one before.
            filled = np.repeat(level[known], np.diff(known, prepend=-1))
            i[: len(filled)] = [*accumulate(filled, lambda was, new: new + left * (was - new))]
            i[1:][np.isnan(level[1:])] = np.nan
        return i

    def beds_after(self, kind: str, i: Array) -> Array:
        """Return b on each day of a series of cases, given as i. What is NaN stays so."""
        known, own = np.flatnonzero(~np.isnan(i)), self.model(kind)
        if not len(known):
            return i
        late = sum(own.own) - own.lead + 0.5 * (kind not in LEVELS)  # A day's count is its noon's.
        rest = max(sum(own.hospital) - late, 0)
        weights = Model(self._stages(rest), self.infectious_days).weights
        filled = np.interp(np.arange(len(i)), known, i[known])
        stages = [np.full(3, filled[0])]
        for pair in pairwise(filled):
            stages.append(weights @ [*pair, *stages[-1]])
        return np.where(np.isnan(i), np.nan, np.array(stages)[:, 2])

    @property
    def _wait(self) -> float:
        return max(self.admission_days - self.infectious_days, 0)

    def _stages(self, lag: float) -> tuple[float, float, float]:
        """The two waits and the stay, in their usual proportions, that add up to this lag."""
        stay = lag * self.stay_days / (self._wait + self.stay_days)
        wait = max(lag - stay, 0) / 2
        return wait, wait, stay
