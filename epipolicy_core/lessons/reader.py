"""From a lesson's TOML file to a Lesson. Every refusal names the file, the step and the key."""

import datetime
import math
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from epipolicy_core.files.text import decode, read_bytes
from epipolicy_core.lessons.former_presets import FORMER_PRESETS, THIRD_PRESETS
from epipolicy_core.lessons.lesson import OPEN_ENDED, Lesson, Step
from epipolicy_core.lessons.quotable import RETIRED_FIGURES
from epipolicy_core.lessons.reviews import chosen_levels
from epipolicy_core.lessons.wording import Claim, Template, fact_name, one_of, read_claim
from epipolicy_core.state.document import Document
from epipolicy_core.state.document import stated as stated_document
from epipolicy_core.state.migrations import FORMER, without_surprises
from epipolicy_core.state.presets import preset_named, preset_scenario
from epipolicy_core.state.schema import DERIVED, EDITABLE
from epipolicy_core.state.units import significant
from epipolicy_core.state.value_types import Choice, Number, Rows, Setting, Switch, shown
from solver import ParameterError
from solver.result import SCENARIOS

T = TypeVar("T")

MOST_CHARACTERS = 50_000
MOST_STEPS = 30
MOST_OPTIONS = 6
MOST_LISTED = 20
_MOST_DOTS = 300  # On a line. tomllib's time and memory grow as the square of a dotted key's parts.
_STEP_HEADING = re.compile(r"(?im)^[ \t]*\[(\[ *step *\]| *step\.scenario *)\]")

LESSON_KEYS = ("version", "title", "summary", "scenario", "step")
STEP_KEYS = (
    *("title", "scenario", "text", "question", "options", "answer", "move", "to", "label"),
    *("task", "until", "watch", "crowd", "infections", "explanation", "claims"),
)
_VERSION = Setting("version", "the format of the file", Number(1, 4, whole=True))
_OURS = ("view", "lesson", "step", "prediction", "presenting", "lesson_look")
_SETTABLE = [name for name in EDITABLE if name not in _OURS]
_MOVABLE = [name for name in _SETTABLE if isinstance(EDITABLE[name].kind, Number | Switch | Choice)]


def lesson_name(path: Path) -> str:
    """The file's name as links give it."""
    return re.sub(r"\W+", "-", path.stem.lower())[:60]


def read_lesson(path: Path) -> Lesson:
    with _inside(path.name):
        try:
            source = decode(read_bytes(path))
        except OSError as error:
            raise ParameterError(f"{error.strerror}.") from None
        if len(source) > MOST_CHARACTERS:
            raise ParameterError(f"A lesson may have at most {MOST_CHARACTERS:,} characters.")
        table = _Table(_parsed(source), LESSON_KEYS)
        version = _VERSION.read(table.values.get("version", 1))
        title, summary = table.get("title", _text), table.get("summary", _text, "")
        shared: dict[str, Any] = table.get("scenario", _scenario, {})
        steps = table.get("step", _step_tables)
    name, read = lesson_name(path), []
    for number, step in enumerate(steps, 1):
        with _inside(place := f"{path.name}, step {number}"):
            position = {"view": "learn", "lesson": name, "step": number}
            read.append(_step(_Table(step, STEP_KEYS), place, shared, position, version))
    return Lesson(name, title, summary, tuple(read), source)


def _parsed(source: str) -> dict[str, Any]:
    # Web pages supply non-breaking spaces, and TOML would keep [[Step]] apart from [[step]].
    source = _STEP_HEADING.sub(lambda found: found[0].lower(), source.replace("\u00a0", " "))
    with suppress(RecursionError):
        if all(line.count(".") <= _MOST_DOTS for line in source.split("\n")):
            try:
                return tomllib.loads(source)
            except ValueError as error:
                raise ParameterError(f"This is not valid TOML. {error}.") from None
    raise ParameterError("The file is nested too deeply.")


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as error:
        raise ParameterError(f"{place}: {error}", "lesson") from None


class _Table:
    """Named values from the file, with keys in any letter case."""

    def __init__(self, data: Any, keys: Collection[str]) -> None:
        if not isinstance(data, dict):
            raise ParameterError(f"Expected named values; got {shown(data)}.")
        self.values: dict[str, Any] = {}
        for written, value in data.items():
            key = one_of(written.strip().lower(), keys, "known here")
            if key in self.values:
                raise ParameterError(f"{key} is given twice.")
            self.values[key] = value

    def get(self, key: str, read: Callable[[Any], T], *default: T) -> T:
        if key not in self.values:
            if default:
                return default[0]
            raise ParameterError(f"{key} is missing.")
        with _inside(key):
            return read(self.values[key])


def _step(
    table: _Table, place: str, shared: dict[str, Any], position: dict[str, Any], version: int
) -> Step:
    own: dict[str, Any] = table.get("scenario", _scenario, {})
    stated = shared | own
    control = table.get("move", _word((*OPEN_ENDED, *_MOVABLE, *FORMER), "a control"))
    before = {name: stated.pop(name, each.opening) for name, each in RETIRED_FIGURES.items()}
    moved = {control: table.get("to", RETIRED_FIGURES[control].read)} if control in before else {}
    if control in (*FORMER, "plan_step"):
        # These never changed what a lesson shows, so a switch with no effect stands in.
        label, control = control.replace("_", " ").capitalize(), "best_plan"
        table.values = {"label": label} | table.values | {"to": not stated.get(control)}
    with _inside("scenario"):
        start = _start(stated | position, control, version)
    options = table.get("options", _list_of(_template, 2, MOST_OPTIONS))
    answer = Setting("answer", "the right option", Number(1, len(options), whole=True))
    return Step(
        place=place,
        title=table.get("title", _text),
        text=table.get("text", _template),
        question=table.get("question", _template),
        options=options,
        answer=answer.read(table.get("answer", lambda value: value)),
        control=control,
        label=table.get("label", _text, EDITABLE[control].label),
        task=table.get("task", _template, None),
        target=table.get("to", lambda value: _target(start, control, value)),
        until=table.get("until", _claim, None),
        watch=table.get("watch", _list_of(_watched, 0, 4), ()),
        crowd=table.get("crowd", _word(SCENARIOS, "a scenario"), None),
        infections=table.get("infections", _word(SCENARIOS, "a scenario"), None),
        explanation=table.get("explanation", _template),
        claims=table.get("claims", _list_of(_claim), ()),
        start=start,
        stated=stated,
        retired=(before, before | moved),
    )


def _scenario(data: Any) -> dict[str, Any]:
    table = _Table(data, ("show", *_SETTABLE, *FORMER))
    values = {
        name: EDITABLE[name].read(value.isoformat() if isinstance(value, datetime.date) else value)
        for name, value in without_surprises(table.values).items()
        if name != "show" and name not in FORMER
    }
    for name in RETIRED_FIGURES.keys() & table.values:
        values[name] = RETIRED_FIGURES[name].read(table.values[name])
    if "preset" in values:
        values["preset"] = table.get("preset", _preset_name)
    if "show" in table.values:
        lines = table.get("show", _list_of(_word(SCENARIOS, "a scenario")))
        values = {f"show_{name}": name in lines for name in SCENARIOS} | values
    return values


def _preset_name(value: Any) -> str:
    name = _text(value).lower()
    return name if name in FORMER_PRESETS else str(preset_scenario(name)["preset"])


def _preset(name: str, version: int) -> Document:
    """Older files keep the numbers that their words were written for."""
    former = FORMER_PRESETS | (THIRD_PRESETS if version >= 3 else {})
    if preset_named(name) and (version == 4 or name not in former):
        return preset_scenario(name)
    model = {"government_model": "published"} if version < 3 else {}
    return stated_document({"preset": name} | model | former.get(name, {}))


def _start(stated: dict[str, Any], control: str, version: int) -> Document:
    base = _preset(stated.get("preset", ""), version)
    if version < 3 and "output_per_head" in (control, *stated):  # A life kept its value in money.
        base = base.restated(life_typed=base["life_value"], life_currency=base["currency"])
    if control == "observed_delay":  # It is unset at first, and a control needs a number.
        base = base.edit(observed_delay=0)
    date = stated.get("vaccine_date") if version < 4 else None
    start = base.edit(**{"show_pins": False} | stated | ({"vaccine_date": None} if date else {}))
    if version < 4 and (date := date or start["vaccine_due"]):  # It held, whatever day 0 was.
        start = start.edit(vaccine_date=date, calendar=True).edit(calendar=start["calendar"])
    for name, value in stated.items():
        kept = start[name]
        if kept != value and not (isinstance(value, float) and math.isclose(kept or 0, value)):
            raise ParameterError(f"{name} = {shown(value)} conflicts with another value here.")
    if start["constant_cost"] and start["alpha0"] != start["alpha1"]:
        raise ParameterError("With constant_cost = true, give alpha alone.")
    return start


def _target(start: Document, control: str, value: Any) -> Any:
    moved = start.edit(**{control: value})
    target = moved[control]
    if control == "reviews" and len(chosen_levels(moved)) <= len(chosen_levels(start)):
        raise ParameterError("Give the first level, and then one more digit for each review.")
    if target == start[control]:
        raise ParameterError(f"{control} starts at this value already, so nothing would move.")
    kind = EDITABLE[control].kind
    if not isinstance(kind, Rows) and None in (target, start[control]):
        raise ParameterError(f"{control} needs a number both here and in the step's scenario.")
    return significant(target, 9) if control in DERIVED else target  # As `Step.value` gives it.


def _step_tables(value: Any) -> list[Any]:
    if not isinstance(value, list) or not 1 <= len(value) <= MOST_STEPS:
        raise ParameterError(f"Give 1 to {MOST_STEPS} steps, each under a line [[step]].")
    return value


def _text(value: Any) -> str:
    """Lines are joined, as a file wraps them wherever it likes."""
    if type(value) not in (str, int, float) or not str(value).strip():
        raise ParameterError(f"Expected some text in quotes; got {shown(value)}.")
    return " ".join(str(value).split())


def _template(value: Any) -> Template:
    return Template.read(_text(value))


def _claim(value: Any) -> Claim:
    return read_claim(_text(value))


def _watched(value: Any) -> str:
    name = fact_name(_text(value))
    if name == "switch":
        raise ParameterError("switch is too slow to follow a slider; quote it in the explanation.")
    return name


def _word(known: Collection[str], what: str) -> Callable[[Any], str]:
    return lambda value: one_of(_text(value).lower(), known, what)


def _list_of(
    read: Callable[[Any], T], least: int = 0, most: int = MOST_LISTED
) -> Callable[[Any], tuple[T, ...]]:
    def read_all(value: Any) -> tuple[T, ...]:
        items = value if isinstance(value, list) else [value]
        if not least <= len(items) <= most:
            raise ParameterError(f'Give {least} to {most}, like ["a", "b"]; got {len(items)}.')
        return tuple(map(read, items))

    return read_all
