"""The Options step: the plans follow as a job, above the settings that they rest on."""

import hashlib
import json
from functools import partial
from typing import Any

from dash import html

from components.design import phases
from components.plan.levels import levels_editor
from components.plan.options import boxes, fold, hint_line, options_panel
from components.shared.widgets import Children, card, field, job, note
from epipolicy import service
from epipolicy.page.features import Effect, Payload, Progress, Scene
from epipolicy.page.views import design
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.analysis.plan.advice import Advice, advise, best_phases
from epipolicy_core.state.plan_settings import RANGES
from epipolicy_core.state.reviews import NOT_ADOPTED
from epipolicy_core.state.wire import given

_RANGES = (
    "Nine futures in ten lie within this factor of the assumed value, either way: 2 is from half "
    "to double, and 1 is certain."
)


def advice_for(scene: Scene) -> Advice:
    return advise(scene.document, service, service.give_way)


def digest(*inputs: Any) -> str:
    """A short key for a job, which must not carry an observed series about."""
    return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()[:16]


def draw(scene: Scene) -> Children:
    document = current(scene.document)
    key = digest(document.scenario, document["calendar"])
    own = _in_levels(scene, key)
    if not document.units.real:  # They are then incentives, scored in the ideal world.
        own = [design.editor(scene), design.finder(scene), design.scoring(scene)]
    doubts = boxes(*(field(setting.name) for setting in RANGES)), hint_line(_RANGES)
    return card(
        None,
        job("options", key, "Trying the futures", height=560),
        fold("Your own phases", html.Div(own, className="design"), opened=bool(document["phases"])),
        levels_editor(document),
        fold("How the best is chosen, and how unsure we are", boxes(field("cost_margin")), *doubts),
        kind="plan-options",
    )


def _in_levels(scene: Scene, key: str) -> list[Children]:
    hand_over = field("own_aim") if scene.document["phases"] else None
    return [phases.editor(scene.document, None), hand_over, design.finder(scene, "own-phases", key)]


def work_out(scene: Scene, _: Any) -> Progress:
    return Progress(options_panel(advice_for(scene)))


def find_phases(scene: Scene, _: Any) -> Progress:
    document = current(scene.document)
    count = document["search_phases"]
    search = partial(best_phases, document, count, service.give_way)
    if found := service.remembered("own-phases", [document.scenario, count], search):
        return Progress("", edit={"phases": found, "own_aim": None})
    other = "yours" if document.phases else "not intervening"
    return Progress(note(f"No phases were found that cost less than {other}."))


def adopt(scene: Scene, payload: Payload) -> Effect:
    """Adopt the plan with this key, or with none drop the adopted plan."""
    if not (key := given(payload, "option", str)):
        return Effect(scene.document.edit(**NOT_ADOPTED, plan_pick=""))
    adopted = advice_for(scene).adopting(key).edit(units=scene.document["units"])
    return Effect(
        adopted, "Adopted. Save the scenario, and record each change of level under Today."
    )
