"""The briefing step: work everything out, then show the pages."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from components.briefing.pages import Contents, briefing
from components.shared.widgets import Children, Widget, card, field, job
from epipolicy import service
from epipolicy.page.features import Progress, Scene
from epipolicy.page.views.compare import compared_scenarios
from epipolicy.page.views.files import filename
from epipolicy.page.views.plan.options import advice_for, digest
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.surprises import what_if


def draw(scene: Scene) -> Children:
    return card(
        "Take it to a meeting",
        html.P(
            "Page 1 is for whoever decides: it has the plan that Options shows. Page 2 has the "
            "levels, assumptions and limits. Any pins follow.",
            className="muted",
        ),
        html.Div(field("name", "Title"), className="briefing-tools"),
        job(
            "findings",
            digest(scene.document.scenario, scene.document["plan_pick"]),
            "Writing",
            height=80,
        ),
        kind="briefing",
    )


def work_out(scene: Scene, _: Any) -> Progress:
    what_if(advice_for(scene), service, service.give_way)
    return Progress(Widget("Briefing", edition=digest(scene.link)))


def deliver(scene: Scene, _: Any) -> Progress:
    """The pages travel as the step's state, which is never stored: they may hold an upload."""
    name = filename(scene.document, "briefing.html")
    return Progress(None, {"html": written(scene, scene.today, service.give_way), "filename": name})


def written(scene: Scene, date: datetime.date, pause: Callable[[], None] = lambda: None) -> str:
    advice = advise(scene.document, service, pause)
    document = advice.document.edit(view="plan", plan_step="options")
    pins = compared_scenarios(document) if document.pins else []
    found = what_if(advice, service, pause)
    return briefing(Contents(advice, found, pins, replace(scene, document=document).link, date))
