"""One flow for an analyst: today's state, the options, what if we are wrong, and a briefing."""

from dataclasses import replace

from components.plan.levels import today_editors
from components.plan.steps import step_row
from components.shared.widgets import Children
from epipolicy.page.features import Feature, Place, Scene, View
from epipolicy.page.views.plan import briefing, levels, options, what_if
from epipolicy.page.views.today import today_step
from epipolicy_core.analysis.plan.adoption import current, recorded


def _today(scene: Scene) -> Children:
    document = recorded(scene.document)  # So that its fit is the one that the options take.
    return today_step(replace(scene, document=document), today_editors(current(document)))


_STEPS = {
    "today": _today,
    "options": options.draw,
    "what_if": what_if.draw,
    "briefing": briefing.draw,
}


def draw(scene: Scene) -> Children:
    return [step_row(scene.document), _STEPS[scene.document["plan_step"]](scene)]


FEATURE = Feature(
    views=[View("plan", "Plan", 200, draw, layout="wide")],
    jobs={
        "options": options.work_out,
        "own-phases": options.find_phases,
        "what-if": what_if.work_out,
        "findings": briefing.work_out,
        "briefing": briefing.deliver,
    },
    actions={"adopt": options.adopt, "vaccine-end": what_if.set_vaccine_end, **levels.ACTIONS},
    earlier_views={
        "observed": Place("plan", {"plan_step": "today"}),
        "design": Place("plan", {"plan_step": "options"}),
        "wrong": Place("plan", {"plan_step": "what_if"}),
    },
)
