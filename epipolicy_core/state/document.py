"""The page's whole state: one validated, versioned, immutable document."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from epipolicy_core.files.scenarios import VERSION, checked_version
from epipolicy_core.state import calendar, conversion, day_zero, levels, migrations, updating
from epipolicy_core.state.rules import RESTATED, consequences, reconciled
from epipolicy_core.state.schema import SCENARIO_NAMES, SECTIONS, SETTINGS, UPLOAD, editable
from epipolicy_core.state.stakes import Stakes
from epipolicy_core.state.units import Units, percent
from epipolicy_core.state.value_types import shown
from solver import ParameterError, Parameters
from solver.hospital import Hospital
from solver.parameters import FIELDS

MOST_PINS = 6
# Opening a link adds its pins to one's own, so a document can hold more than can be pinned.
MOST_PINS_KEPT = 36

_OPENING_VALUES = {name: setting.opening for name, setting in SETTINGS.items()}


@dataclass(frozen=True)
class Document:
    """A scenario, how it is being viewed, and the pins. A pin is a document with a name.

    Start from `OPENING`, `stated` or `from_dict`. Every method raises ParameterError on bad input.
    """

    values: Mapping[str, Any]
    pins: tuple["Document", ...] = ()

    def __getitem__(self, name: str) -> Any:
        """Return a stored or a derived setting."""
        if name == "alpha":
            return self["alpha1"]
        if name in ("life_value", "life_years"):
            return getattr(self.stakes, name)
        if name == "government_model":
            return self.parameters.government_model
        if name == "today_date":
            return self["start_date"] if calendar.is_dated(self.values) else None
        if name == "vaccine_date" and self.values[name] is None:
            time = self["vaccine_time"]
            return None if time is None else self.units.date(time).isoformat()
        if name in ("vaccinated", "vaccine_pace"):
            return getattr(calendar, name)(self.values)
        if name in RESTATED:
            parameter, scale = RESTATED[name]
            return None if self[parameter] is None else self[parameter] * scale(self.stakes)
        return self.values[name]

    @cached_property
    def stated_parameters(self) -> Parameters:
        """With the whole roll-out, even if it began before day 0, and immunity from infection."""
        return Parameters.from_dict({name: self.values[name] for name in FIELDS})

    @cached_property
    def parameters(self) -> Parameters:
        """What is solved: doses given before day 0 count as immunity, and the rest follow."""
        return day_zero.after_doses(self.stated_parameters, day_zero.rollout_done(self.values))

    @cached_property
    def hospital(self) -> Hospital | None:
        """What beds, deaths and costs pass through; None if beds follow infections at once."""
        return day_zero.hospital_of(self.values, self.parameters)

    @property
    def phases(self) -> tuple[tuple[float, float, float], ...]:
        """What is left of the phases from day 0 on."""
        return tuple((max(a, 0.0), b, strength) for a, b, strength in self["phases"] if b > 0)

    @cached_property
    def units(self) -> Units:
        return Units.of(self.values)

    @cached_property
    def stakes(self) -> Stakes:
        return Stakes.of(self.values)

    @property
    def in_money(self) -> bool:
        return self.units.in_money

    @property
    def scenario(self) -> dict[str, Any]:
        """The values that a pin keeps."""
        return {name: self.values[name] for name in SCENARIO_NAMES}

    def edit(self, /, **changes: Any) -> "Document":
        """Apply changes as a control makes them: text is read, and linked values follow."""
        changes = updating.following(self.values, _read(changes))
        changes = levels.following(self.values, changes)
        return _checked(consequences(self.values, changes), self.pins)

    def restated(self, /, **values: Any) -> "Document":
        """Set values as a link states them: α and the other parameters do not follow."""
        return _checked(reconciled(self.values, _read(values)), self.pins)

    def varying(self, axis: str) -> Callable[[float], Parameters]:
        """Return the parameters as a function of one control's value."""
        return lambda value: self.edit(**{axis: float(value)}).parameters

    def with_scenario(self, other: "Document") -> "Document":
        """Take another document's scenario and name, keeping this one's view and pins."""
        return _checked({**self.values, **other.scenario, "name": other["name"]}, self.pins)

    def showing(self, other: "Document") -> "Document":
        """Take a pin's or a preset's scenario. The title stays, and an upload unless it has one."""
        kept = () if other["observed"] else UPLOAD
        scenario = {name: value for name, value in other.scenario.items() if name not in kept}
        return _checked({**self.values, **scenario}, self.pins)

    def shows(self, other: "Document") -> bool:
        """Whether `showing(other)` would change nothing."""
        kept = () if other["observed"] else UPLOAD
        return all(self[name] == other[name] for name in SCENARIO_NAMES if name not in kept)

    def pinned(self, name: str = "") -> "Document":
        """Pin the current scenario."""
        if len(self.pins) >= MOST_PINS:
            raise ParameterError(
                f"At most {MOST_PINS} scenarios can be pinned: remove one.", "pins"
            )
        name = SETTINGS["name"].read(name) or f"Scenario {len(self.pins) + 1}"
        pinned = self.with_pins([*self.pins, replace(self, values={**self.values, "name": name})])
        if self["base"] in ("", *(pin["name"] for pin in self.pins)):
            return pinned
        return pinned.edit(base=pinned.pins[-1]["name"])  # The base was the scenario on screen.

    def with_pins(self, pins: Iterable["Document"]) -> "Document":
        """Replace the pins, numbering any whose name is taken."""
        kept: list[Document] = []
        for pin in pins:
            if len(kept) == MOST_PINS_KEPT:
                raise ParameterError(f"pins: at most {MOST_PINS_KEPT} can be kept.", "pins")
            name = free_name(pin["name"] or "Scenario", {other["name"] for other in kept})
            kept.append(Document(_OPENING_VALUES | pin.scenario | {"name": name}))
        return replace(self, pins=tuple(kept))

    def keeping_pins(self, own: Iterable["Document"]) -> "Document":
        """Add the user's `own` pins. Where a name is in both, theirs is the one that keeps it."""
        own, pins, base = list(own), [], self["base"]
        taken = {pin["name"] for pin in (*own, *self.pins)}
        for pin in self.pins:
            kept = next((each for each in own if _is_same_pin(pin, each)), pin)
            if kept is pin and any(each["name"] == pin["name"] for each in own):
                kept = Document({**pin.values, "name": free_name(pin["name"], taken)})
                taken.add(kept["name"])
            base = kept["name"] if self["base"] == pin["name"] else base
            pins += [] if kept in pins else [kept]
        pins += [pin for pin in own if pin not in pins]
        return Document({**self.values, "base": base}).with_pins(pins)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data, in which "parameters" is what `Parameters.from_dict` takes."""
        pins = [{"name": pin["name"], **pin._sections(SCENARIO_NAMES)} for pin in self.pins]
        return {"version": VERSION, **self._sections(SETTINGS), "pins": pins}

    def _sections(self, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        return {
            title: {setting.name: self.values[setting.name] for setting in settings}
            for title, settings in SECTIONS.items()
            if settings[0].name in names
        }

    @classmethod
    def from_dict(cls, data: Any) -> "Document":
        """Rebuild `to_dict`'s output; what is left out takes the opening value."""
        sections = dict(_mapping(data, "document"))
        version = checked_version(sections.pop("version", None))
        pins = sections.pop("pins", [])
        if not isinstance(pins, list):
            raise ParameterError(f"pins must be a list; got {shown(pins)}.", "pins")
        document = stated(_flattened(sections), version)
        return document.with_pins(_pin_from_dict(pin, version) for pin in pins)


def stated(values: Mapping[str, Any], version: int = VERSION) -> Document:
    """Return the document with exactly these values (or texts), and opening values for the rest."""
    if version == VERSION:
        return _checked(reconciled(_OPENING_VALUES, _read(values)), ())
    read = {
        name: (migrations.FORMER.get(name) or editable(name)).read(value)
        for name, value in migrations.without_surprises(values).items()
    }
    if version == 1:
        settled = reconciled(_OPENING_VALUES, migrations.with_first_defaults(read))
        settled = calendar.with_vaccine_time(migrations.with_first_facts(settled, read))
    else:
        settled = reconciled(_OPENING_VALUES, _read(read))
    return _checked(conversion.in_levels(settled, read.get("adopted_reviews", ())), ())


def _read(values: Mapping[str, Any]) -> dict[str, Any]:
    values = migrations.without_surprises(values)
    return {n: editable(n).read(value) for n, value in values.items() if n not in migrations.FORMER}


def _is_same_pin(pin: Document, own: Document) -> bool:
    """The same scenario under the same name, or under the one that it was given for a clash."""
    renamed = re.fullmatch(rf"{re.escape(pin['name'][:55])} \(\d+\)", own["name"])
    return bool(pin["name"] == own["name"] or renamed) and pin.scenario == own.scenario


def _checked(values: Mapping[str, Any], pins: tuple[Document, ...]) -> Document:
    document = Document(values, pins)
    levels.check(values)
    document.parameters  # noqa: B018 - building them checks one cost against another.
    for number, (start, end, _) in enumerate(document["phases"], 1):
        if end <= start:
            raise ParameterError(f"phases: phase {number} must end after it starts.", "phases")
    if (document["fatality_full"] or 1) < document["fatality"]:
        raise ParameterError(
            f"fatality_full ({percent(document['fatality_full'])}) cannot be below "
            f"fatality ({percent(document['fatality'])}).",
            "fatality_full",
        )
    low, high = document["regret_low"], document["regret_high"]
    if None not in (low, high) and low >= high:
        raise ParameterError(
            f"regret_low ({low:g}) must be below regret_high ({high:g}).", "regret_low"
        )
    return document


def _mapping(data: Any, name: str) -> Mapping[str, Any]:
    if not isinstance(data, dict):
        raise ParameterError(f"{name} must be a set of named values; got {shown(data)}.", name)
    return data


def _flattened(sections: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for title, section in sections.items():
        if title not in SECTIONS:
            raise ParameterError(f"{shown(title)} is not one of {', '.join(SECTIONS)}.", title)
        values |= _mapping(section, title)
    return values


def _pin_from_dict(data: Any, version: int) -> Document:
    sections = dict(_mapping(data, "pins"))
    name = sections.pop("name", "")
    return stated(_flattened(sections) | {"name": name}, version)


def free_name(name: str, taken: set[str]) -> str:
    candidates = (f"{name[:55]} ({number})" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *candidates) if each not in taken)


OPENING = stated({})  # What a link leaves out. The bare address opens a preset instead.
