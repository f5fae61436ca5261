"""A scenario's assumptions as labelled texts, for tables and the briefing."""

from collections.abc import Sequence

from epipolicy_core.state.boxes import text
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import EDITABLE, GOVERNMENT_COSTS, PEOPLES_COSTS
from epipolicy_core.state.units import rounded
from solver.parameters import FIELDS

_WORLD = (
    *("life_value", "population", "free_beds", "vaccine_days", "rollout_days", "first_infected"),
    *("infectious_days", "bed_share", "admission_days", "stay_days", "fatality", "fatality_full"),
    *("output_per_head", "output_loss", "start_date"),
)
# In real units these are stated as beds, days, people and the value of a life.
_RESTATED = ("i_hc", "vaccine_time", "rollout_time", "i0", *GOVERNMENT_COSTS)
# A typed share vaccinated stands in place of a start and a length, which only follow from it.
_IN_DOSES = {
    **dict.fromkeys(("vaccine_days", "vaccine_time"), "vaccinated"),
    **dict.fromkeys(("rollout_days", "rollout_time"), "vaccine_pace"),
}
_UNSET = {"sigma": "3 ÷ capacity", "f_g": "the same as people’s"}


def assumptions(documents: Sequence[Document]) -> dict[str, list[str]]:
    """Return, under each assumption's label, its value in each document."""
    stated = {
        EDITABLE[name].label: [_text(each, name) for each in documents]
        for name in _names(documents)
    }
    if documents[0].units.real and any(each.stakes.other_harm for each in documents):
        harms = [each.stakes.money_text(each.stakes.other_harm, 3) for each in documents]
        stated["Other harm from overload, an infection"] = harms
    return stated


def _names(documents: Sequence[Document]) -> list[str]:
    names, real = [*FIELDS], documents[0].units.real
    if real:
        names = [*_WORLD, *(name for name in names if name not in _RESTATED)]
    if all(document["linked"] for document in documents):
        repeated = PEOPLES_COSTS if real else GOVERNMENT_COSTS
        names = [name for name in names if name not in repeated]
    if real and any(document["patients"] is not None for document in documents):
        names.append("patients")
    if real and any(document["priority_risk"] != 1 for document in documents):
        names += ["priority_share", "priority_risk"]
    if any(document["phases"] for document in documents):
        names.append("phases")
    if all(document.values["vaccinated"] for document in documents):
        return [_IN_DOSES.get(name, name) for name in names]
    if any(document.values["vaccinated"] for document in documents):
        names += ["vaccinated", "vaccine_pace"]
    return names


def _text(document: Document, name: str) -> str:
    value = document[name]
    if name == "phases":
        return "; ".join(_phase(document, *row) for row in value) or "none"
    if name in _IN_DOSES and document.values["vaccinated"]:
        return "not stated"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if name == "fatality_full":
        return text(document, name, document.stakes.fatality_full)
    if value is None:
        return _UNSET.get(name) or EDITABLE[name].unset or "none"
    if name == "vaccine_days" and not document.values["vaccine_date"]:
        return document.units.moment_text(document["vaccine_time"])
    if name in PEOPLES_COSTS and document.units.real:
        return document.stakes.cost_a_head_text(value)
    if name.startswith("alpha") or name == "sigma":
        return f"{value:,.6g}"
    return text(document, name).removesuffix(" beds")


def _phase(document: Document, start: float, end: float, strength: float) -> str:
    units = document.units
    size = rounded(strength * units.measure("eps").scale) + ("%" if units.real else "")
    return f"{size} from {units.moment_text(start)} to {units.moment_text(end)}"
