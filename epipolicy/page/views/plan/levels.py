"""Editing the levels, and the dates on which they were in force."""

import datetime

from epipolicy.page.features import Action, Effect, Payload, Scene
from epipolicy.page.views.design import row_index
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.analysis.plan.assumptions import in_force
from epipolicy_core.state import level_editing as editing
from epipolicy_core.state import levels, reviews, today
from epipolicy_core.state.wire import given
from solver.rule import nearest_level


def _cell(payload: Payload) -> tuple[str, str]:
    return given(payload, "column", str), given(payload, "text", str)


def _level(scene: Scene, payload: Payload) -> int:
    return row_index(scene.document["levels"], payload, first=1)


def _add_measures(scene: Scene, _: Payload) -> Effect:
    document, planned = scene.document, current(scene.document)
    if not today.is_dated(planned):  # Dates of measures mean nothing until today has one.
        document = planned = today.on_date(document, scene.today)
    date, ladder = planned.units.date(0), reviews.cuts(planned.values)
    earliest = date - datetime.timedelta(2 * levels.UNSEEN_DAYS)
    assumed = {
        max(day, earliest): nearest_level(ladder, cut)
        for day, cut in levels.history(planned.values, date)
    }
    return Effect(
        editing.with_new_measures(document, date, [*assumed.items()], in_force(planned).level)
    )


def _remove_measures(scene: Scene, payload: Payload) -> Effect:
    rows = [*scene.document["measures"]]
    del rows[row_index(rows, payload)]
    return Effect(scene.document.edit(measures=rows))


def _edit_measures(scene: Scene, payload: Payload) -> Effect:
    index = row_index(scene.document["measures"], payload)
    return Effect(editing.with_measures_cell(scene.document, index, *_cell(payload)))


ACTIONS: dict[str, Action] = {
    "add-measures": _add_measures,
    "edit-measures": _edit_measures,
    "remove-measures": _remove_measures,
    "add-level": lambda scene, _: Effect(editing.with_new_level(scene.document)),
    "edit-level": lambda scene, payload: Effect(
        editing.with_level_cell(scene.document, _level(scene, payload), *_cell(payload))
    ),
    "remove-level": lambda scene, payload: Effect(
        editing.without_level(scene.document, _level(scene, payload))
    ),
}
