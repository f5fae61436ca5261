"""Reference marks and labels for a scenario's charts: capacity, the vaccine and day 0."""

from components.shared.overlays import Level, Mark, Period
from components.shared.style import CAPACITY
from epipolicy_core.analysis.outcomes import infections_measure
from epipolicy_core.state import today
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import Measure, counted, percent, rounded
from solver.result import EPIDEMIC_LEVEL

VACCINE = "#6f4bb8"


def count_ticks(measure: Measure, least: float) -> str:
    """The tick format for shares of the population from `least` up. "100m" must not mean 0.1."""
    if measure.unit == "share":
        return "~%"
    return "~s" if measure.unit in ("people", "beds") and least * measure.scale >= 1 else ",~r"


def landmarks(document: Document) -> list[Mark]:
    p, units = document.parameters, document.units
    normal = "Normal" if units.real else f"R₀ = {rounded(p.kappa_star)}"
    marks: list[Mark] = [
        Level(normal, "k", p.kappa_star),
        Level("Herd immunity", "s", 1 / p.kappa_star),
    ]
    if not document["constant_cost"]:
        in_beds = infections_measure(document).unit == "beds"
        capacity = counted(document["free_beds"], "bed") if in_beds else percent(p.i_hc)
        marks.append(Level(f"Capacity: {capacity}", "i", p.i_hc, CAPACITY))
    if p.vaccine_time is not None:
        end = p.vaccine_time + p.rollout_time
        marks.append(Period(_vaccine_text(document), p.vaccine_time, end, VACCINE))
    return marks


def _vaccine_text(document: Document) -> str:
    p, moment = document.parameters, document.units.moment_text
    start, share = p.vaccine_time or 0, percent(document["vaccine_share"])
    if p.rollout_time:
        return f"Roll-out: {share} protected by {moment(start + p.rollout_time)}"
    return f"Vaccine: {moment(start)}" + (f", {share} protected" if p.vaccine_share < 1 else "")


def origin_text(document: Document) -> str:
    """A sentence for the time axis that says how the epidemic stands at t = 0."""
    p, moment = document.parameters, document.units.moment_text(0)
    if p.i0 < EPIDEMIC_LEVEL and not (p.immune0 or today.is_set(document)):
        return f"{moment.replace('day', 'Day')} is when the first infections are present"
    immune = f" and {percent(p.immune0, 2)} immune" if p.immune0 else ""
    start = "On" if document.units.real else "At"
    return f"{start} {moment}, {percent(p.i0, 2)} are infected{immune}"
