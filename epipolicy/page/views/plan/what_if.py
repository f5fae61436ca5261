"""What if we are wrong: the plan on show, met by one surprise at a time."""

from datetime import date
from typing import Any

from dash import html

from components.plan import options
from components.plan.what_if import what_if_panel
from components.shared.widgets import Children, card, field, job, text_box
from epipolicy import service
from epipolicy.page.features import Effect, Payload, Progress, Scene
from epipolicy.page.views.plan.options import advice_for, digest
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.analysis.plan.surprises import ENDS, what_if
from epipolicy_core.state import boxes
from epipolicy_core.state.value_types import Choice, Setting
from epipolicy_core.state.wire import given
from solver import ParameterError

_VACCINE_END = Setting("end", "End of the vaccine’s range", Choice(ENDS))
_RANGES = dict.fromkeys(("life_low", "life_high", "stress_r0")) | {
    "fatality_range": "Fatality, a factor",
    "intervening_range": "Cost of intervening, a factor",
}
_USUAL = (
    "Until you type them, the vaccine’s dates are half and one and a half times the wait. The "
    "value of a life, fatality and the cost of intervening change prices, not behaviour."
)


def draw(scene: Scene) -> Children:
    document, ranges = current(scene.document).edit(units="real"), list[Children]()
    for label, name in zip(("Earliest vaccine", "Latest vaccine"), ENDS, strict=True):
        text = boxes.text(document, name)
        if text and not document.units.calendar:
            text = f"{(date.fromisoformat(document[name]) - document.units.date(0)).days} days"
        box = text_box(label, text, "vaccine-end", end=name)
        ranges.append(html.Div([html.Label(label), box], className="field"))
    ranges += [field(name) for name in ("regret_low", "regret_high") if document[name] is not None]
    ranges += [field(name, label) for name, label in _RANGES.items()]
    key = digest(document.scenario, document["calendar"], document["plan_pick"])
    return card(
        None,
        job("what-if", key, "Trying surprises", height=560),
        options.boxes(field("extra_beds", "More beds to value")),
        options.fold("The ranges", options.boxes(*ranges), options.hint_line(_USUAL)),
        kind="what-if",
    )


def work_out(scene: Scene, _: Any) -> Progress:
    advice = advice_for(scene)
    return Progress(what_if_panel(advice, what_if(advice, service, service.give_way)))


def set_vaccine_end(scene: Scene, payload: Payload) -> Effect:
    """Read a date or a wait as the vaccine's own box would. A date outlasts a new day 0."""
    document, name = current(scene.document), _VACCINE_END.check(payload.get("end"))
    text = given(payload, "text", str).strip()
    try:
        edit = boxes.read(document, "vaccine_days", text) if text else {"vaccine_time": None}
        end = document.edit(**edit)["vaccine_date"]
    except ParameterError as error:
        raise ParameterError(boxes.explained(document, error, "vaccine_days"), name) from None
    return Effect(document.edit(**{name: end}))
