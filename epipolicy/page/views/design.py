"""A policy that could be passed: a few phases, people's response, and its score."""

import time
from collections.abc import Sized
from functools import partial
from typing import Any

from dash import html

from components.design import phases
from components.shared.overlays import Overlay
from components.shared.widgets import Children, choice, job, note
from epipolicy import service
from epipolicy.page.features import Effect, Feature, Payload, Progress, Scene
from epipolicy_core.analysis import design
from epipolicy_core.state.document import Document
from epipolicy_core.state.phase_editing import with_cell, with_new_phase
from epipolicy_core.state.value_types import Choice, Number, Setting
from epipolicy_core.state.wire import given
from solver import SolverError
from solver.phase_search import PhaseSearch
from solver.phases import Phase, Score, schedule

_VIEWS_WITH_RESPONSE = ("overview", "learn")
_COUNTS = {1: "1 phase", 2: "2 phases", 3: "3 phases"}
_CACHED_STEPS_SECONDS = 0.1  # Steps that someone has taken before are run through together.


def editor(scene: Scene) -> Children:
    marked = _score_or_none(scene)
    return phases.editor(scene.document, marked.best if marked else None)


def scoring(scene: Scene) -> Children:
    """The score, or why there is none. Nothing without phases."""
    try:
        marked = design.score(scene.document, scene.solvers)
    except SolverError as error:
        return note(f"This policy has no score. {error}", "error")
    return marked and phases.score_panel(marked)


def finder(scene: Scene, search: str = "best-phases", inputs: Any = None) -> Children:
    """The button that has this job replace the phases with the best that it can find."""
    key = [inputs or scene.document.parameters.to_dict(), scene.document["search_phases"]]
    tools = [choice("search_phases", _COUNTS), job(search, key, "Searching", start="Find the best")]
    return html.Div(tools, className="phase-search")


def response_lines(scene: Scene) -> list[Overlay]:
    if scene.document["view"] not in _VIEWS_WITH_RESPONSE:
        return []
    marked = _score_or_none(scene)
    return [*phases.paths(marked)] if marked else []


def _score_or_none(scene: Scene) -> Score | None:
    try:
        return design.score(scene.document, scene.solvers)
    except SolverError:  # `scoring` says why.
        return None


def search_on(scene: Scene, state: Any) -> Progress:
    document, count = scene.document, scene.document["search_phases"]
    p, hospital = document.parameters, document.hospital
    search = PhaseSearch() if state is None else PhaseSearch.from_dict(state)
    deadline = time.monotonic() + _CACHED_STEPS_SECONDS
    while search.rounds < count and time.monotonic() < deadline:
        key = [p.to_dict(), hospital and vars(hospital), search.to_dict()]
        step = service.remembered("phase-search", key, partial(_advanced, search, document))
        search = PhaseSearch.from_dict(step)
    if search.rounds < count or not search.winners:
        return Progress(None, search.to_dict(), search.done(count))
    found, own = [*search.winners[0].phases], _score_or_none(scene)
    if not found:
        return Progress(note("No phases were found that cost less than not intervening."))
    if own and own.cost <= scene.solvers.responded(p, *schedule(found)).burden.government_cost:
        return Progress(note("No phases were found that cost less than yours."))
    fewer = note("A further phase would save next to nothing, so there are fewer.")
    return Progress(fewer if len(found) < count else "", edit={"phases": found})


def _advanced(search: PhaseSearch, document: Document) -> dict[str, Any]:
    return search.advanced(document.parameters, service.give_way, document.hospital).to_dict()


def add_phase(scene: Scene, _: Payload) -> Effect:
    unsteered = service.responded(scene.document.parameters, *schedule([]))
    return Effect(with_new_phase(scene.document, unsteered))


def edit_phase(scene: Scene, payload: Payload) -> Effect:
    column = Setting("column", "Part of a phase", Choice((*Phase._fields, "level"))).check(
        payload.get("column")
    )
    text = given(payload, "text", str)
    return Effect(
        with_cell(scene.document, row_index(scene.document["phases"], payload), column, text)
    )


def remove_phase(scene: Scene, payload: Payload) -> Effect:
    kept = list(scene.document["phases"])
    del kept[row_index(kept, payload)]
    return Effect(scene.document.edit(phases=kept))


def row_index(rows: Sized, payload: Payload, first: int = 0) -> int:
    places = Number(first, len(rows) - 1, whole=True)
    return int(Setting("index", "Place of a row", places).check(payload.get("index")))


FEATURE = Feature(
    actions={"add-phase": add_phase, "edit-phase": edit_phase, "remove-phase": remove_phase},
    jobs={"best-phases": search_on},
    overlays=[response_lines],
)
