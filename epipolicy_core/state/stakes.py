"""A scenario's costs as lives and money.

Cutting activity by a share x loses a share g x² of output, so one unit of the model's cost is
m = g Y p / κ*² a head, with output Y a head a year and an infectious period of p years. A life
worth L then makes an infection with fatality φ cost α = φ L / m.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from epipolicy_core.state.units import DAYS_A_YEAR, UNSETTLED, Units, rounded, significant
from solver import Result

OVERLOAD_FATALITY = 1.6  # Times that with beds free, unless it is stated.
RESTRICTED = 0.05  # A day is restricted when activity is cut by more than this share.
_SIZES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def approximately(number: float, digits: int = 2) -> str:
    """Write a large or uncertain number: 0.4, 83,000, 7.5 million."""
    if not math.isfinite(number):
        return UNSETTLED
    short = significant(number, digits)
    for size, word in _SIZES:
        if abs(short) >= size:
            return f"{rounded(short / size, digits)} {word}"
    return rounded(short, digits)


def with_currency(figure: str, currency: str) -> str:
    """Put a symbol or a code before a written number: £40, CHF 40."""
    return f"{currency} {figure}" if currency[-1:].isalpha() else f"{currency}{figure}"


@dataclass(frozen=True)
class Stakes:
    """Figures are for the whole population and undiscounted, and NaN where they never settle."""

    units: Units
    fatality: float  # φ0
    fatality_full: float  # φ1, which is φ0 at a constant cost.
    output_per_head: float  # Y
    output_loss: float  # g
    currency: str
    alpha0: float  # The government's: it is the one that values lives.
    alpha1: float

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Stakes":
        fatality = values["fatality"]
        full = values["fatality_full"] or min(OVERLOAD_FATALITY * fatality, 1)
        return cls(
            Units.of(values),
            fatality,
            fatality if values["constant_cost"] else full,
            values["output_per_head"],
            values["output_loss"],
            values["currency"],
            values["alpha_g0"],
            values["alpha_g1"],
        )

    @property
    def unit_cost(self) -> float:
        """m: one unit of the model's cost, in money a head."""
        period = self.units.infectious_days / DAYS_A_YEAR
        return self.output_loss * self.output_per_head * period / self.units.kappa_star**2

    @property
    def life_value(self) -> float:
        """L, in money: the most that both α₀ and α₁ count in full for a death."""
        return min(self.alpha0 / self.fatality, self.alpha1 / self.fatality_full) * self.unit_cost

    @property
    def life_years(self) -> float:
        """L, in years of output a head."""
        return self.life_value / self.output_per_head

    @property
    def other_harm(self) -> float:
        """What an infection costs with hospitals full beyond its risk of death, in money."""
        excess = self.alpha1 - self.alpha0 * self.fatality_full / self.fatality
        return 0.0 if excess <= 1e-7 * self.alpha1 else excess * self.unit_cost

    def deaths(self, result: Result) -> float:
        return self.deaths_among(result.burden.total_cases, result.burden.cases_in_overload)

    def deaths_among(self, cases: float, in_overload: float) -> float:
        share = self.fatality * (cases - in_overload) + self.fatality_full * in_overload
        return self.units.people(share)

    def output_lost(self, result: Result) -> float:
        return self.in_money(result.summary.total_distancing)

    def output_share(self, result: Result) -> float:
        """Output lost, as a share of one year's."""
        return self.output_lost(result) / self.units.people(self.output_per_head)

    def peak_beds(self, result: Result) -> float:
        return self.units.beds(result.burden.peak)

    def days_restricted(self, result: Result) -> float:
        """Days with activity noticeably below normal, whether by order or by choice."""
        if math.isnan(result.summary.total_cases):
            return math.nan
        cut = 1 - result.k / result.parameters.kappa_star - RESTRICTED
        high, low = np.maximum(cut[:-1], cut[1:]), np.minimum(cut[:-1], cut[1:])
        shares = np.clip(high / np.maximum(high - low, 1e-300), 0, 1)
        return self.units.days(float(shares @ np.diff(result.t)))

    def total_cost(self, result: Result) -> float:
        """All that the government counts, discounted as it does: lives, distancing and waste."""
        return self.in_money(result.burden.government_cost)

    def cost_per_death_averted(self, result: Result, against: Result | None) -> float | None:
        """The extra output lost for each death averted; None unless deaths clearly fall."""
        if against is None:
            return None
        figures = (f(each) for each in (result, against) for f in (self.deaths, self.output_lost))
        return self.per_death_averted(*figures)

    @staticmethod
    def per_death_averted(
        deaths: float, output: float, deaths_without: float, output_without: float
    ) -> float | None:
        averted = deaths_without - deaths
        # Totals are good to 0.2%, so a smaller fall could be the mesh's.
        if not averted >= max(1, 0.002 * deaths_without):
            return None
        return (output - output_without) / averted

    def in_money(self, cost: float) -> float:
        """A cost a head in the model's units, for everyone."""
        return self.units.people(cost * self.unit_cost)

    def money_text(self, amount: float, digits: int = 2) -> str:
        """Two digits are as many as a stylised model supports: "£1.3 billion"."""
        if not math.isfinite(amount):
            return UNSETTLED
        figure = approximately(round(abs(amount), 2), digits)
        sign = "−" if amount < 0 and figure != "0" else ""
        return sign + with_currency(figure, self.currency)

    def cost_a_head_text(self, cost: float) -> str:
        """One person's cost in the model's units, such as α, written as money."""
        return self.money_text(cost * self.unit_cost, 3)

    @staticmethod
    def deaths_text(deaths: float) -> str:
        return "under 1" if 0 < deaths < 0.95 else approximately(round(deaths, 0))
