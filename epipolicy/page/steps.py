"""Applying one of the user's steps to the scene: its edit, then its action, then typed texts."""

import datetime
from dataclasses import replace
from typing import Any

from epipolicy.page.features import Effect, Features, Scene
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.state import refusals, today
from epipolicy_core.state.boxes import explained
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import day_text
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given
from solver import ParameterError

_PLAN_LEFT = "The adopted plan is not part of this scenario. Undo brings it back."


def take(features: Features, scene: Scene, step: Any) -> Effect:
    local, edit = given(step, "local", dict, {}), given(step, "edit", dict, {})
    before = scene.document
    scene = applied(scene, Effect(before.edit(**edit), local=local))
    effect = Effect()
    if name := given(step, "action", str, ""):
        if name not in features.actions:
            raise ParameterError(f"{shown(name)} is not an action.", "action")
        effect = features.actions[name](scene, given(step, "payload", dict, {}))
    scene = applied(scene, effect)
    asked = refusals.without(refusals.waiting_in(scene.local.get(refusals.REFUSED)), edit)
    waiting = refusals.still_meant(asked, before, scene.document, acted=bool(name))
    typed = given(step, "typed", dict, {})
    for box in typed.keys() & {"today_date", "start_date"}:
        if str(typed[box]).strip().lower() in ("", "today"):
            typed = typed | {box: day_text(scene.today)}
    document = scene.document
    if _asks_for_today(before) and not _asks_for_today(document):
        document = _with_today_settled(document, before, asked, scene.today)
    document, refused = refusals.retried(document, refusals.with_typed(waiting, typed))
    if document["view"] == "plan" and not _asks_for_today(document):
        document = current(document)  # The later steps start from the series' fit.
    dropped = before["adopted_on"] and not document["adopted_on"]
    if dropped and name not in ("adopt", "restore", "open-link") and not effect.message:
        effect = replace(effect, message=_PLAN_LEFT)
    local = {**local, **effect.local, refusals.REFUSED: refused or None}
    return replace(effect, document=document, local=local)


def _asks_for_today(document: Document) -> bool:
    return (document["view"], document["plan_step"]) == ("plan", "today")


def _with_today_settled(
    document: Document, before: Document, waiting: refusals.Waiting, date: datetime.date
) -> Document:
    """On leaving Plan's first step, date the plan. A refused figure bars the later steps."""
    if document.scenario != before.scenario:  # A fit, a link or Undo has brought its own.
        return document
    refused = refusals.retried(document, waiting).refused
    if document["view"] == "plan" and (name := next((n for n in today.BOXES if n in refused), "")):
        raise ParameterError(f"{refused[name]['message']} Correct that first.")
    counted = today.is_set(document) or document["patients"] is not None
    return today.on_date(document, date) if counted and not today.is_dated(document) else document


def error_text(document: Document, step: Any, error: Exception) -> str:
    """An error names settings by their labels, unless it is about a link or a file."""
    opens = isinstance(step, dict) and step.get("action") in ("open-link", "open-file")
    if opens or not isinstance(error, ParameterError):
        return str(error)
    return explained(document, error)


def applied(scene: Scene, effect: Effect) -> Scene:
    local = {**scene.local, **effect.local}
    kept = {name: value for name, value in local.items() if value is not None}
    return replace(scene, document=effect.document or scene.document, local=kept)


def with_known_view(features: Features, scene: Scene) -> Scene:
    """Follow a former view's name to its new place, and refuse a name that is unknown."""
    if place := features.earlier_views.get(scene.document["view"]):
        moved = scene.document.edit(view=place.view, **place.edit)
        scene = applied(scene, Effect(moved, local=place.local))
    if (view := scene.document["view"]) not in features.views:
        names = ", ".join(features.views)
        raise ParameterError(f"view must be one of {names}; got {shown(view)}.", "view")
    return scene
