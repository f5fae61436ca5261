"""What the Files menu does: saving and opening scenarios, and exporting tables."""

import re
from collections.abc import Iterator
from dataclasses import replace

from components.files.menu import TABLES
from epipolicy.page.features import Download, Effect, Feature, Payload, Place, Scene
from epipolicy.page.views.compare import compared_scenarios, outcome_of
from epipolicy_core.analysis.comparison import (
    SolvedScenario,
    base_of,
    behaviour_of,
    columns_of,
    whole_course,
)
from epipolicy_core.analysis.exports import as_csv, observed_rows, series_rows, summary_rows
from epipolicy_core.analysis.plan.adoption import recorded
from epipolicy_core.files.scenarios import UNSTEERED
from epipolicy_core.state import presets
from epipolicy_core.state.document import Document, free_name
from epipolicy_core.state.scenario_files import from_file, to_file, uploaded
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given
from solver import ParameterError, Result
from solver.records import Record
from solver.result import Outcome


def filename(document: Document, ending: str) -> str:
    stem = re.sub(r"[\W_]+", "-", document["name"].lower()).strip("-")
    return f"{stem or 'epipolicy'}-{ending}"


def save(scene: Scene, _: Payload) -> Effect:
    name = filename(scene.document, "scenario.json")
    return Effect(download=Download(name, to_file(recorded(scene.document)), "application/json"))


def open_file(scene: Scene, payload: Payload) -> Effect:
    name = given(payload, "filename", str, "file")
    try:
        document, notes = from_file(uploaded(payload), name, scene.document)
    except ParameterError as error:
        raise ParameterError(f"{shown(name)} was not opened. {error}", error.field) from None
    return Effect(document, " ".join(notes))


def export(scene: Scene, payload: Payload) -> Effect:
    table = given(payload, "table", str)
    if table not in TABLES:
        raise ParameterError(f"table must be one of {', '.join(TABLES)}.", "table")
    records = list(_records(scene, table))
    if not records:
        raise ParameterError("There is nothing in that table yet.", "table")
    return Effect(download=Download(filename(scene.document, f"{table}.csv"), as_csv(records)))


def _records(scene: Scene, table: str) -> Iterator[Record]:
    """Rows for the lines of the time plots, and then for the pins as Compare shows them."""
    document, outcomes = scene.document, _outcomes(scene)
    if table == "observed":
        return observed_rows(document, {k: v for k, v in outcomes.items() if isinstance(v, Result)})
    taken = {pin["name"] for pin in document.pins if not document.shows(pin)}
    name = free_name(document["name"] or presets.title(document), taken)
    own = [(key, SolvedScenario(name, document, outcome)) for key, outcome in outcomes.items()]
    scenarios = compared_scenarios(document)
    if table == "series":
        pins = [(behaviour_of(each.document), each) for each in scenarios if each.pin is not None]
        return series_rows(own + pins)
    entries = [(key, whole_course(scenario)) for key, scenario in own]
    for column in columns_of(scenarios, base_of(document, scenarios)):
        scenario, key = column.scenario, behaviour_of(column.scenario.document)
        if scenario.pin is not None:
            entries.append((key, column))
        elif column.is_partial:
            entries.append((key, replace(column, scenario=scenario._replace(name=name))))
    return summary_rows(entries)


def _outcomes(scene: Scene) -> dict[str, Outcome]:
    """As on Overview, every behaviour's deaths averted count against the one no intervention."""
    document, found = scene.document, dict(scene.outcomes)
    if isinstance(best := found["government"], Result) and (none := best.no_intervention):
        found |= {key: replace(each, no_intervention=none) for key, each in scene.results.items()}
        found[UNSTEERED] = none
    if document.phases or document["compared"] == "response":
        found["response"] = outcome_of(document, "response")
    return found


FEATURE = Feature(
    earlier_views={"files": Place("overview", local={"files": True})},
    actions={"save": save, "open-file": open_file, "export": export},
)
