"""What is kept of each future as it runs: its totals, and the course of its beds and levels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.chance import Array
from solver.hospital import crowded
from solver.model.costs import INTERVENTIONS
from solver.parameters import Parameters

FAN = (0.05, 0.25, 0.5, 0.75, 0.95)


class Totals(NamedTuple):
    """Sums over time in the model's units, for each plan and future, which grow in place.

    The first two have four rows: ∫ b, the part of it in full hospitals, ∫ d², and the effort of
    intervening. Until they are `closed`, time counts in steps, and `discounted` is kept up only
    if there is a discount.
    """

    plain: Array
    discounted: Array
    peak: Array
    time_over: Array

    @classmethod
    def opened(cls, b: Array, p: Parameters) -> "Totals":
        sums = np.zeros((4, *b.shape), b.dtype)
        sums[:2] = b / 2, crowded(b, p) / 2  # The trapezoid's first half step.
        return cls(sums, sums.copy(), b.copy(), np.zeros(b.shape, np.int32))

    def add(self, p: Parameters, t: float, b: Array, k: Array, eps: Array) -> None:
        """Add the step around time t, at whose end the beds are b."""
        d = k - p.kappa_star
        flows = (b, crowded(b, p), d * d, INTERVENTIONS[p.government_model].cost(eps, d))
        for plain, flow in zip(self.plain, flows, strict=True):
            np.add(plain, flow, out=plain)
        if p.f_g != 1:
            self.discounted[...] += p.f_g**-t * np.array(flows)
        np.maximum(self.peak, b, out=self.peak)
        np.add(self.time_over, b > p.i_hc, out=self.time_over)

    def sharpen_peak(self, before: Array, b: Array, after: Array) -> None:
        """Where b is the highest so far and then falls, take the top of the parabola."""
        top = np.flatnonzero((b == self.peak) & (after < b) & (before < b))
        if not len(top):
            return
        before, b, after = (each.ravel()[top] for each in (before, b, after))
        self.peak.ravel()[top] += (
            (after - before) / (8 * (2 * b - before - after)) * (after - before)
        )

    def closed(
        self, rows: Array, left: Array, b: Array, p: Parameters, t: float, h: float
    ) -> "Totals":
        """These plans' totals at time t, with `left` still to be added to ∫ b."""
        plain, discounted, peak, time_over = (each[..., rows, :] for each in self)
        rest = np.zeros(plain.shape)
        rest[0] = left - h / 2 * b
        rest[1] = rest[0] * crowded(b + 1e-30, p) / (b + 1e-30)
        plain = h * plain + rest
        discounted = plain if p.f_g == 1 else h * discounted + p.f_g**-t * rest
        return Totals(plain, discounted, peak.astype(float), h * time_over)

    def of(self, row: int) -> "Totals":
        return Totals(*(each[..., row, :] for each in self))


@dataclass
class Course:
    days: list[float] = field(default_factory=list)
    fan: list[Array] = field(default_factory=list)  # The quantiles FAN of b, on those days.
    levels: list[Array] = field(default_factory=list)  # In each future, after each review.

    @staticmethod
    def note(
        courses: Sequence["Course"], day: float, b: Array, level: Array, reviewed: Array, step: int
    ) -> None:
        """Keep the levels of the plans that were just reviewed, and every second step's beds."""
        for row in reviewed:
            courses[row].levels.append(level[row].copy())
        if step % 2 == 0 or b.shape[1] == 1:
            ranks = (np.array(FAN) * b.shape[1]).astype(int)
            for course, fan in zip(courses, np.sort(b)[:, ranks], strict=True):
                course.days.append(day)
                course.fan.append(fan)


class Outcome(NamedTuple):
    """One plan in every future."""

    totals: Totals
    course: Course
    end: float  # The day by which its epidemic was over.
