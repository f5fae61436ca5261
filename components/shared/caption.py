"""The words under an exported image."""

from components.prose.answer import STANDING_LINE
from components.shared.inputs import assumptions
from epipolicy_core.state import boxes
from epipolicy_core.state.calendar import days_to_vaccine
from epipolicy_core.state.citation import AUTHORS
from epipolicy_core.state.document import MOST_PINS, Document
from epipolicy_core.state.presets import subject
from epipolicy_core.state.units import counted, percent, rounded

SOURCE = f"{STANDING_LINE} Epipolicy, after {AUTHORS}."


def all_inputs(document: Document) -> str:
    """Enough to reproduce the figure: every input, and where pins differ from it."""
    pins = _pins_drawn(document)
    stated = assumptions([document, *pins]).items()
    listed = "; ".join(f"{label}: {texts[0]}" for label, texts in stated)
    said = [f"The scenario on screen is {subject(document)}. {listed}."]
    for place, pin in enumerate(pins, 1):
        own = [f"{label}: {texts[place]}" for label, texts in stated if texts[place] != texts[0]]
        differences = f", with {'; '.join(own)}" if own else ""
        said.append(f"“{pin['name']}” is {subject(pin)}{differences}.")
    return " ".join(said)


def _pins_drawn(document: Document) -> list[Document]:
    view = document["view"]
    drawn = view == "compare" or (view == "overview" and document["show_pins"])
    return [document.with_scenario(pin) for pin in document.pins[:MOST_PINS] if drawn]


def in_brief(document: Document) -> str:
    """What an audience needs to know, in sentences that can be read aloud."""
    p, pins = document.parameters, _pins_drawn(document)
    others = [pin for pin in pins if not document.shows(pin)]
    sentences = [
        f"The scenario{' on screen' * bool(pins)} is {subject(document)}.",
        f"Without distancing or immunity, each case infects {rounded(p.kappa_star)} others.",
        *([f"{percent(p.immune0, 2)} of people are immune at the start."] if p.immune0 else []),
        _capacity(document),
        _cost(document),
        _vaccine(document),
        *(f"“{pin['name']}” is {subject(pin)}, with inputs of its own." for pin in others),
    ]
    return " ".join(sentences)


def _capacity(document: Document) -> str:
    if document["constant_cost"]:
        return "Hospitals never fill."
    if document.in_money:
        return f"Intensive care has {counted(document['free_beds'], 'bed')} free."
    return f"Hospitals are full when {percent(document['i_hc'])} of people are infected at once."


def _cost(document: Document) -> str:
    if document.in_money:
        life, infection = boxes.text(document, "life_value"), document["alpha_g1"]
        when = "" if document["constant_cost"] else " when hospitals are full"
        money = boxes.text(document, "alpha", infection)
        return f"A life is valued at {life}, and an infection at {money}{when}."
    free, full = (rounded(document[name], 4) for name in ("alpha_g0", "alpha_g1"))
    more = "" if free == full else f", or {full} when they are full"
    return f"The government puts the cost of an infection at {free}{more}."


def _vaccine(document: Document) -> str:
    days, units = days_to_vaccine(document.values), document.units
    if days is None:
        return "No vaccine is expected."
    if document.values["vaccinated"]:
        return f"{percent(document['vaccinated'])} of people are vaccinated so far."
    if days < 0:
        return f"Vaccination began on {boxes.text(document, 'vaccine_days')}."
    start = units.moment_text(document["vaccine_time"])
    return f"Vaccination starts {'on' if units.real else 'at'} {start}."
