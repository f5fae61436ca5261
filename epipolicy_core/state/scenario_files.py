"""Documents as scenario files: JSON for one scenario and its pins, or a table of several."""

import base64
import binascii
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from epipolicy_core.files.scenarios import FORMAT, VERSION, Scenario, read_scenarios
from epipolicy_core.files.values import with_values
from epipolicy_core.state import calendar
from epipolicy_core.state.document import MOST_PINS, MOST_PINS_KEPT, Document, stated
from epipolicy_core.state.migrations import FORMER
from epipolicy_core.state.schema import ALPHAS, SECTIONS
from epipolicy_core.state.units import plural
from epipolicy_core.state.value_types import shown
from epipolicy_core.state.wire import given
from solver import ParameterError, Parameters

# Beside the parameters, all that a scenario's figures rest on. Tables hold these, and read them.
TABLE_SETTINGS = (
    *("population", "infectious_days", "bed_share", "stay_days", "start_date", "fatality"),
    *("fatality_full", "currency", "output_per_head", "output_loss", "constant_cost"),
    *("admission_days", "priority_share", "priority_risk", "vaccine_date"),
    *("today_growth", "patients", "ill_early", "ill_late", "phases"),
)
_WORLD = [each.name for each in SECTIONS["world"] + SECTIONS["costs"]]
# What names a scenario and steers its later edits. These are read only from exported tables.
EXPORTED_SETTINGS = (
    *(name for name in _WORLD if name not in TABLE_SETTINGS),
    *("today_counted", "deaths_typed"),
)
_OWN_SECTIONS = {
    title: {setting.name for setting in settings}
    for title, settings in SECTIONS.items()
    if title != "parameters"
}
# What ties the scenario on screen to its own preset, dates and names, and so no row inherits.
_UNTIED = {"preset": "", "beds_typed": False, "disease_name": "", "country_name": ""}
_UNTIED |= calendar.NO_DATES


class Entry(NamedTuple):
    """One scenario of a file or a link."""

    name: str
    document: Document
    given: Parameters  # As stated, so that a cost that was left out goes on following another.
    behaviour: str | None = None  # Where a table's row asks for just one.

    @classmethod
    def of(cls, document: Document) -> "Entry":
        return cls(document["name"], document, document.stated_parameters)

    def changed(self, values: Mapping[str, Any]) -> "Entry":
        """Set parameters, or "alpha", from numbers or texts. No other setting follows them."""
        if not values:
            return self
        given = with_values(self.given, values)
        resolved, unresolved = given.to_dict(), given.to_dict(resolved=False)
        changes = {name: unresolved[name] for name in values if name != "alpha"}
        changes |= {name: resolved[name] for name in ALPHAS}
        return self._replace(document=self.document.restated(**changes), given=given)

    def edited(self, settings: Mapping[str, Any]) -> "Entry":
        """Change settings as the page's controls do."""
        document = self.document.edit(**settings)
        same = document.stated_parameters == self.document.stated_parameters
        given = self.given if same else document.stated_parameters
        return self._replace(document=document, given=given)


class Contents(NamedTuple):
    """What a file or a link holds. Unless it is a table, all but the first entry are its pins."""

    entries: list[Entry]
    is_table: bool = False
    notes: Sequence[str] = ()

    @property
    def document(self) -> Document:
        """The first scenario with its pins. Every row of a table is pinned."""
        first, *pins = (entry.document for entry in self.entries)
        return first.with_pins(_distinct([first, *pins]) if self.is_table else pins)


class Opened(NamedTuple):
    """The document after a file was opened, and what its user should be told."""

    document: Document
    notes: list[str]


def uploaded(payload: Any) -> bytes:
    """Return the content of the file that the browser sent."""
    encoded = given(payload, "base64", str).encode(errors="replace")
    try:
        return base64.b64decode(encoded, validate=True)
    except binascii.Error:
        raise ParameterError("The file did not arrive whole; choose it again.", "file") from None


def to_file(document: Document) -> str:
    """Return the JSON file that holds the scenario, the view and the pins."""
    content = document.to_dict()
    heading = {"format": FORMAT, "version": VERSION, "name": content["view"].pop("name")}
    return json.dumps(heading | content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def contents_of(
    data: bytes, filename: str, current: Document, *, as_pins: bool = False
) -> Contents:
    """Read a file. What a table's row leaves out of its country and disease is as in `current`."""
    most_pins = MOST_PINS_KEPT if as_pins else None
    content = read_scenarios(data, filename, TABLE_SETTINGS, EXPORTED_SETTINGS, most_pins)
    entries: list[Entry] = []
    world = current.to_dict()["world"] | _UNTIED
    for number, each in enumerate(content.scenarios):
        place = f"Pin {number}: " if number else ""
        try:
            if content.is_table:
                place, settings = f"{shown(each.name)}: ", world | each.sections.get("columns", {})
            else:
                settings = _settings(each, content.version)
            document = _document(each, settings, content.version, content.is_table)
        except ParameterError as error:
            raise ParameterError(f"{place}{error}", error.field) from None
        if entries and not content.is_table:
            document = entries[0].document.with_scenario(document)
        entries.append(Entry(each.name, document, each.parameters, each.behaviour))
    return Contents(entries, content.is_table, content.notes)


def from_file(data: bytes, filename: str, current: Document) -> Opened:
    """Open a saved scenario, or pin each row of a table. The pins of `current` are kept."""
    content = contents_of(data, filename, current, as_pins=True)
    if not content.is_table:
        document = content.document
        name = shown(document["name"]) if document["name"] else "the scenario"
        pins = f", with {plural(len(document.pins), 'pin')}" if document.pins else ""
        opened = document.keeping_pins(current.pins).edit(view=current["view"])
        return Opened(opened, [f"Opened {name}{pins}."])
    rows = _distinct([entry.document for entry in content.entries])
    new = [row for row in rows if not any(_same(row, own) for own in current.pins)]
    notes = []
    if new and len(current.pins) + len(new) > MOST_PINS:  # A summary leads with what was on screen.
        first, *new = new
        current, notes = current.with_scenario(first), [f"Opened {shown(first['name'])}."]
    if new:
        notes.append(f"Added {plural(len(new), 'pin')}: see Compare.")
    notes = notes or ["Its scenarios are pinned already."]
    return Opened(current.with_pins([*current.pins, *new]), [*notes, *content.notes])


def _distinct(rows: Sequence[Document]) -> list[Document]:
    """A summary has a row for each behaviour, and a pin has them all."""
    found = list({repr(row.values): row for row in rows}.values())
    if len(found) > MOST_PINS + 1:
        raise ParameterError(
            f"The file has {len(found):,} scenarios, and the most that can be opened together is "
            f"{MOST_PINS + 1}. The command “epipolicy run” solves every row.",
            "file",
        )
    return found


def _same(pin: Document, other: Document) -> bool:
    return pin.parameters.to_dict() == other.parameters.to_dict() and all(
        pin.values[name] == other.values[name] for name in ("name", *TABLE_SETTINGS)
    )


def _document(
    scenario: Scenario, settings: Mapping[str, Any], version: int, is_table: bool
) -> Document:
    """Every parameter is stated, so that what a file leaves out takes the solver's default."""
    p = scenario.parameters
    values = p.to_dict(resolved=False) | {name: getattr(p, name) for name in ALPHAS}
    if is_table and "linked" in settings:  # Our tables spell out values that follow others.
        for name in ("sigma", "f_g", "government_model"):
            if p.replace(**{name: None}).to_dict() == p.to_dict():
                values[name] = None
    if settings.get("patients") not in (None, "none") and p.i0 == Parameters().i0:
        del values["i0"]  # It was left out, so it follows from the patients.
    name = scenario.name[:60] if is_table else scenario.name
    return stated({"preset": "", **settings, **values, "name": name}, version)


def _settings(scenario: Scenario, version: int) -> dict[str, Any]:
    former = FORMER if version < VERSION else ()
    values = {}
    for title, section in scenario.sections.items():
        if title not in _OWN_SECTIONS or not isinstance(section, dict):
            raise ParameterError(
                f"{shown(title)} must be a set of named values under one of {', '.join(SECTIONS)}.",
                title,
            )
        for key, value in section.items():
            name = key.strip().lower()
            if not (name in _OWN_SECTIONS[title] or name in former) or name in values:
                raise ParameterError(f"{shown(key)} is not a setting under {shown(title)}.", key)
            values[name] = value
    return values
