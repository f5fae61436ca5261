"""What if we are wrong: the plan on show, met by one surprise at a time."""

from typing import Any

from dash import html

from components.plan.options import fold
from components.plan.what_if import what_if_panel
from components.prose.measures import when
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
_USUAL = (
    "Until you type them, the vaccine’s dates are half and one and a half times the wait. The "
    "value of a life, fatality and the cost of intervening change prices, not behaviour."
)


def draw(scene: Scene) -> Children:
    document = current(scene.document).edit(units="real")
    ends = []
    for label, name in zip(("Earliest vaccine", "Latest vaccine"), ENDS, strict=True):
        date, text = document[name], ""
        if date:
            days = (document.edit(start_date=date).units.date(0) - document.units.date(0)).days
            text = when(document, days) if document.units.calendar else f"{days} days"
        box = text_box(label, text, "vaccine-end", end=name)
        ends.append(html.Div([html.Label(label), box], className="field"))
    costs = (
        ("regret_low", "regret_high") if document["regret_low"] or document["regret_high"] else ()
    )
    ranges = ("life_low", "life_high", *costs)
    factors = [
        field("fatality_range", "Fatality, a factor"),
        field("intervening_range", "Cost of intervening, a factor"),
    ]
    return card(
        None,
        job(
            "what-if",
            digest(document.scenario, document["calendar"], document["plan_pick"]),
            "Trying surprises",
            height=560,
        ),
        html.Div(field("extra_beds", "More beds to value"), className="plan-fields"),
        fold(
            "The ranges",
            html.Div(
                [*ends, *map(field, ranges), *factors, field("stress_r0", "Faster spread")],
                className="plan-fields",
            ),
            html.Small(_USUAL, className="help"),
        ),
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
        date = document.edit(**edit)["vaccine_date"]
    except ParameterError as error:
        raise ParameterError(boxes.explained(document, error, "vaccine_days"), name) from None
    return Effect(document.edit(**{name: date}))
