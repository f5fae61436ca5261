"""What the Files menu does: saving and opening scenarios, and exporting tables."""

import re
from dataclasses import replace

from components.files.menu import TABLES
from epipolicy.page.features import Download, Effect, Feature, Payload, Place, Scene
from epipolicy.page.views.compare import compared_scenarios, outcome_of
from epipolicy_core.analysis.comparison import (
    Column,
    SolvedScenario,
    base_of,
    behaviour_of,
    columns_of,
    whole_course,
)
from epipolicy_core.analysis.exports import as_csv, observed_rows, series_rows, summary_rows
from epipolicy_core.files.scenarios import UNSTEERED
from epipolicy_core.state import presets
from epipolicy_core.state.document import Document, free_name
from epipolicy_core.state.scenario_files import from_file, to_file, uploaded
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given
from solver import ParameterError, Result


def filename(document: Document, ending: str) -> str:
    stem = re.sub(r"[\W_]+", "-", document["name"].lower()).strip("-")
    return f"{stem or 'epipolicy'}-{ending}"


def save(scene: Scene, _: Payload) -> Effect:
    name = filename(scene.document, "scenario.json")
    return Effect(download=Download(name, to_file(scene.document), "application/json"))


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
    document, own = scene.document, _on_screen(scene)
    scenarios = compared_scenarios(document)
    if table == "observed":
        solved = {key: each.outcome for key, each in own if isinstance(each.outcome, Result)}
        records = list(observed_rows(document, solved))
    elif table == "series":
        pins = [(behaviour_of(each.document), each) for each in scenarios if each.pin is not None]
        records = list(series_rows(own + pins))
    else:
        entries = [(key, whole_course(each)) for key, each in own]
        for column in columns_of(scenarios, base_of(document, scenarios)):
            scenario = column.scenario
            if scenario.pin is None:
                scenario = scenario._replace(name=_own_name(document))
            if scenario.pin is not None or column.is_partial:
                entries.append((behaviour_of(scenario.document), Column(scenario, column.day)))
        records = list(summary_rows(entries))
    if not records:
        raise ParameterError("There is nothing in that table yet.", "table")
    return Effect(download=Download(filename(scene.document, f"{table}.csv"), as_csv(records)))


def _on_screen(scene: Scene) -> list[tuple[str, SolvedScenario]]:
    """Each line of the time plots, with deaths averted counted as Overview's table counts them."""
    document, outcomes = scene.document, dict(scene.outcomes)
    if isinstance(best := outcomes["government"], Result) and (without := best.no_intervention):
        outcomes |= {
            key: replace(each, no_intervention=without) for key, each in scene.results.items()
        }
        outcomes[UNSTEERED] = without
    if document.phases or document["compared"] == "response":
        outcomes["response"] = outcome_of(document, "response")
    return [
        (key, SolvedScenario(_own_name(document), document, each)) for key, each in outcomes.items()
    ]


def _own_name(document: Document) -> str:
    others = {pin["name"] for pin in document.pins if not document.shows(pin)}
    return free_name(document["name"] or presets.title(document), others)


FEATURE = Feature(
    earlier_views={"files": Place("overview", local={"files": True})},
    actions={"save": save, "open-file": open_file, "export": export},
)
