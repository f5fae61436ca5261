"""The four steps of a plan, as a row of buttons."""

from typing import Any

from dash import html

from components.shared.widgets import Children, sends
from epipolicy_core.state.document import Document

STEPS = {"today": "Today", "options": "Options", "what_if": "What if", "briefing": "Briefing"}


def step_row(document: Document) -> Children:
    entries = []
    for number, (name, title) in enumerate(STEPS.items(), 1):
        here: dict[str, Any] = {"aria-current": "step"} if name == document["plan_step"] else {}
        attributes = here | sends(edit={"plan_step": name})
        entries.append(html.Button(f"{number}. {title}", type="button", **attributes))
    label: dict[str, Any] = {"aria-label": "Steps of the plan"}
    return html.Nav(entries, className="plan-steps", **label)
