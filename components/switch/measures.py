"""What the switch view can plot of each policy."""

from epipolicy_core.analysis.curves import Optimum
from epipolicy_core.analysis.outcomes import infections_measure
from epipolicy_core.analysis.switches import deaths
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import Measure

_IN_REAL_UNITS = {"deaths": "Deaths", "output": "Output lost"}
_TITLES = {"peak": "Peak", "total_cases": "Total cases", "duration": "Duration", "cost": "Cost"}


def measure_titles(document: Document) -> dict[str, str]:
    wanted = document.units.real or document["sweep_measure"] in _IN_REAL_UNITS
    return (_IN_REAL_UNITS if wanted else {}) | _TITLES


def measure_of(document: Document, name: str) -> Measure:
    units, stakes = document.units, document.stakes
    money = Measure("", stakes.currency or "money", stakes.in_money(1))
    shown = {
        "deaths": Measure("", "people", 1),
        "output": money,
        "peak": infections_measure(document),
        "total_cases": units.measure("i"),
        "duration": units.measure("t"),
        "cost": money if units.real else units.measure("cost"),
    }[name]
    return Measure((_IN_REAL_UNITS | _TITLES)[name], shown.unit, shown.scale)


def figure_of(document: Document, optimum: Optimum, name: str) -> float:
    """One measure of one policy, in the unit of `measure_of`."""
    if name == "deaths":
        return deaths(document, optimum)
    figure: float = getattr(optimum, "total_distancing" if name == "output" else name)
    return figure * measure_of(document, name).scale
