"""The value judgement that decides a scenario's answer, and the values of a life worth trying."""

import math

from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.units import significant
from solver.parameters import FIELDS

VARIED = {"alpha": "cost of an infection", "life_years": "value of a life"}
_A_DECADE = 24
_USUAL = (0, 60)  # In those steps: from one year of output a head to about 300.
_STRIDE = 12  # The span grows half a decade at a time, so that small edits keep the same curve.


def deciding_axis(document: Document) -> str:
    """The value of a life where a fatality has been stated; otherwise α, as in the paper."""
    stated = document["fatality"] != OPENING["fatality"]
    return "life_years" if document.units.real and stated else "alpha"


def life_values(document: Document) -> list[float]:
    """Years of output a head: the usual span and the scenario's own, as far as α can go."""
    stakes, (low, high) = document.stakes, _USUAL
    if stakes.life_years > 0:
        place = _A_DECADE * math.log10(stakes.life_years) / _STRIDE
        low, high = min(low, _STRIDE * math.floor(place)), max(high, _STRIDE * math.ceil(place))
    room = 0.99 * FIELDS["alpha1"].high * stakes.unit_cost - stakes.other_harm
    most = max(room / (stakes.fatality_full * stakes.output_per_head), 1e-9)
    high = min(high, math.floor(_A_DECADE * math.log10(most)))
    low = min(low, high - _A_DECADE)
    step = 1 + (high - low) // 100
    return [significant(10 ** (n / _A_DECADE), 3) for n in range(high, low - step, -step)][::-1]
