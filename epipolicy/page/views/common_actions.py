"""Actions that every view shares: opening links, presets, undo, pinning and exporting tables."""

import contextlib

from components.shared.inputs import assumptions
from epipolicy.page.features import Download, Effect, Feature, Payload, Scene
from epipolicy.service.environment import settings
from epipolicy_core.analysis.deciding import deciding_axis
from epipolicy_core.analysis.exports import spreadsheet_csv
from epipolicy_core.analysis.plan.adoption import recorded
from epipolicy_core.files.scenarios import VERSION
from epipolicy_core.lessons.lesson import at_step_of
from epipolicy_core.lessons.links import from_any_link
from epipolicy_core.state import presets, today
from epipolicy_core.state.boxes import explained
from epipolicy_core.state.document import MOST_PINS_KEPT, Document
from epipolicy_core.state.presets import is_edited, preset_scenario
from epipolicy_core.state.refusals import REFUSED
from epipolicy_core.state.sources import COUNTRIES, DISEASES, LIFE_YEARS, OFFICIAL_VALUES
from epipolicy_core.state.units import day_text
from epipolicy_core.state.value_types import Choice, Setting
from epipolicy_core.state.wire import given
from solver import ParameterError

_LONGEST_NAME = 60
_DISEASE = Setting("disease", "Disease", Choice((*DISEASES, *presets.PAPER)))
_COUNTRY = Setting("country", "Country", Choice((*COUNTRIES,)))
_LIFE = Setting("life", "Value of a life", Choice((presets.RULE, *OFFICIAL_VALUES)))


def open_link(scene: Scene, payload: Payload) -> Effect:
    linked = from_any_link(given(payload, "link", str), settings().lessons_dir)
    if given(payload, "revisit", bool, False):  # Its pins may since have been renamed or removed.
        linked = linked.with_pins([]).edit(base=scene.document["base"])
    return _dropping_refusals(linked.keeping_pins(scene.document.pins))


def recall_pins(scene: Scene, payload: Payload) -> Effect:
    """Add the pins that the browser has kept, or hold `only` those.

    One that is damaged does not cost the others.
    """
    stored = given(payload, "pins", list)
    if len(stored) > MOST_PINS_KEPT:
        raise ParameterError(f"pins: at most {MOST_PINS_KEPT} can be kept.", "pins")
    pins: list[Document] = []
    for pin in stored:
        with contextlib.suppress(ParameterError):
            version = 1 if _is_of_version_1(pin) else payload.get("version", VERSION)
            pins += Document.from_dict({"version": version, "pins": [pin]}).pins
    lost = len(stored) - len(pins)
    pins = [pin for number, pin in enumerate(pins) if pin not in pins[:number]]
    message = f"{lost} of the pins kept in this browser could not be read." if lost else ""
    if given(payload, "only", bool, False):
        return Effect(scene.document.with_pins(pins), message)
    return Effect(scene.document.keeping_pins(pins), message)


def _is_of_version_1(pin: object) -> bool:
    """Tell by its settings, since an old tab can store version 1 pins under a later number."""
    sections = pin.values() if isinstance(pin, dict) else ()
    return any(isinstance(each, dict) and "vaccine_dated" in each for each in sections)


def choose_preset(scene: Scene, payload: Payload) -> Effect:
    return _new_disease(scene.document.showing(preset_scenario(given(payload, "name", str))))


def choose_disease(scene: Scene, payload: Payload) -> Effect:
    name = _DISEASE.check(payload.get("name"))
    try:
        return _new_disease(presets.with_disease(recorded(scene.document), name))
    except ParameterError as error:
        reason = explained(scene.document, error)
        raise ParameterError(
            f"That disease does not fit your inputs. {reason} Change it, or press Reset.", "disease"
        ) from None


def choose_country(scene: Scene, payload: Payload) -> Effect:
    name = _COUNTRY.check(payload.get("name"))
    return _dropping_refusals(presets.with_country(recorded(scene.document), name))


def choose_life(scene: Scene, payload: Payload) -> Effect:
    document, name = scene.document, _LIFE.check(payload.get("name"))
    if name == presets.RULE:
        return _dropping_refusals(document.edit(life_years=LIFE_YEARS))
    return _dropping_refusals(document.edit(life_value=presets.life_value(document, name)))


def reset(scene: Scene, _: Payload) -> Effect:
    return _new_disease(scene.document.showing(presets.unedited(scene.document)))


def restore(scene: Scene, payload: Payload) -> Effect:
    """Undo: go back to an earlier "document", which the step being undone turned into "after".

    The view stays, but for a lesson's step, and so does a title that was typed since.
    """
    now, earlier = scene.document, Document.from_dict(payload.get("document"))
    after = earlier if payload.get("after") is None else Document.from_dict(payload["after"])
    then, since = ({pin["name"] for pin in each.pins} for each in (earlier, now))
    undone = now["base"] in since - then or earlier["base"] in then - since
    base = (earlier if undone else now)["base"]
    retitled = earlier["name"] != after["name"] == now["name"]
    title = (earlier if retitled else now)["name"]
    restored = at_step_of(earlier, now).with_scenario(earlier).with_pins(earlier.pins)
    return _dropping_refusals(restored.edit(base=base, name=title, set_aside=earlier["set_aside"]))


def _dropping_refusals(document: Document) -> Effect:
    """An effect that also clears refused texts, even if the scenario is unchanged."""
    return Effect(document, local={REFUSED: None})


def _new_disease(document: Document) -> Effect:
    """After a change of disease, make Policy switch vary the value that decides its answer."""
    if document["sweep_axis"] in ("alpha", "life_years"):
        document = document.edit(sweep_axis=deciding_axis(document))
    return _dropping_refusals(document)


def pin(scene: Scene, payload: Payload) -> Effect:
    name = given(payload, "name", str, "").strip() or _default_pin_name(scene.document)
    document = scene.document.pinned(name)
    return Effect(document, f"Pinned as “{document.pins[-1]['name']}”. See it under Compare.")


def _default_pin_name(document: Document) -> str:
    """A pin's name: the one thing that sets it apart from an earlier pin, or else its preset."""
    for earlier in document.pins:
        stated = assumptions([document, document.showing(earlier)]).items()
        changed = [f"{label}: {ours}" for label, (ours, theirs) in stated if ours != theirs]
        if len(changed) == 1 and len(changed[0]) <= _LONGEST_NAME:
            return changed[0]
    preset = presets.preset_of(document)
    if preset is None or (preset.disease in (None, presets.EXAMPLE) and is_edited(document)):
        return ""  # Once edited, it is no longer the example or the paper's figure.
    title = presets.title(document)
    if today.is_set(document):  # The date says more than "edited".
        return f"{title.removesuffix(', edited')}, {day_text(document.units.date(0))}"
    return title


def export_table(scene: Scene, payload: Payload) -> Effect:
    """Write a table that is on screen as CSV, with the scenario's inputs after it."""
    rows = given(payload, "rows", list)
    if not all(isinstance(row, list) for row in rows):
        raise ParameterError("rows must be a list of lists.", "rows")
    inputs = [
        [name, "none" if value is None else value]
        for name, value in scene.document.scenario.items()
        if not isinstance(value, tuple)
    ]
    if own := given(payload, "inputs", str, ""):
        inputs = [["inputs", own]]
    footer = [[], ["Input", "Value"], *inputs, ["link", scene.link]]
    text = spreadsheet_csv([*rows, *footer])
    return Effect(download=Download(f"{given(payload, 'name', str)}.csv", text))


FEATURE = Feature(
    actions={
        "open-link": open_link,
        "recall-pins": recall_pins,
        "preset": choose_preset,
        "disease": choose_disease,
        "country": choose_country,
        "life": choose_life,
        "reset": reset,
        "restore": restore,
        "pin": pin,
        "export-table": export_table,
    }
)
