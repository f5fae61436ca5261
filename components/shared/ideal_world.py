"""The line under every view of the paper's ideal world, which leads to Plan."""

from dash import html

from components.shared.widgets import Children, button
from epipolicy_core.state import today
from epipolicy_core.state.document import Document

LEFT_OUT = "Not advice: this ideal world leaves out uncertainty and imperfect control."


def ideal_world(document: Document) -> Children:
    edit = {"view": "plan", "plan_step": "options" if today.is_set(document) else "today"}
    link = button("Make a plan", look="link", edit=edit)
    return html.Small([LEFT_OUT, " ", link], className="ideal-world muted")
