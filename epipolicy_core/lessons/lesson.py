"""A lesson, and where a learner's document stands in one of its steps."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np

from epipolicy_core.analysis.solvers import Solvers
from epipolicy_core.lessons.quotable import QuotedNumbers
from epipolicy_core.lessons.wording import Claim, Moments, Template
from epipolicy_core.state.boxes import texts
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import DERIVED, EDITABLE
from epipolicy_core.state.units import significant
from epipolicy_core.state.value_types import Number, Rows
from solver import ParameterError, SolverError
from solver.result import SCENARIOS

OPEN_ENDED = ("phases", "reviews")  # Controls whose target is only one of many answers.
_UNITS = ("units", "calendar")
# All that a step's figures rest on: these settings, and these parts of a document.
_QUOTED = ("phases", "own_distancing", "own_aim", "levels", "measures", "variant_share")
_MODEL = ("parameters", "hospital", "stakes")
_OWN_CONDUCT = ("own_distancing", "best_plan", "reviews")
_NEARLY = 0.97  # A main slider's stops may just miss the value that a step asks for.
_STOPS = 21
# The settings of the view that a lesson takes over: its lines and scales, and the learner's place.
LESSON_LOOK = ("log_i", "span", "show_pins", *(f"show_{name}" for name in SCENARIOS))
LESSON_PLACE = ("lesson", "step", "prediction", "lesson_look", *_OWN_CONDUCT)


@dataclass(frozen=True)
class Step:
    place: str  # Its file and number, for messages.
    title: str
    text: Template
    question: Template
    options: tuple[Template, ...]
    answer: int  # Counted from 1.
    control: str
    label: str
    task: Template | None
    target: Any
    until: Claim | None  # What counts as done, if not reaching the target.
    watch: tuple[str, ...]
    crowd: str | None  # The scenario among whose people "you" live.
    infections: str | None  # The scenario whose infections are drawn beside the beds.
    explanation: Template
    claims: tuple[Claim, ...]
    start: Document
    stated: Mapping[str, Any]  # What the file says of `start`.
    retired: tuple[Mapping[str, float], Mapping[str, float]]  # Before the move, and after it.

    @property
    def position(self) -> dict[str, Any]:
        return {name: self.start[name] for name in ("lesson", "step")}

    @property
    def link(self) -> str:
        return f"?{urlencode(self.position)}"

    def begun(self, document: Document) -> Document:
        """Return the step's start, with this document's pins and its presenting mode.

        A lesson opens in its own units. Others chosen inside it last until a step states its own.
        """
        kept = ["presenting"]
        if document["lesson"] == self.start["lesson"]:
            here = document["step"] == self.start["step"]
            kept += [name for name in _UNITS if here or name not in self.stated]
        view = {name: document[name] for name in kept if name != self.control}
        return self.start.edit(**view).with_pins(document.pins)

    def finished(self, document: Document) -> Document:
        """Return the step's start with its control at the target, and any prediction kept."""
        moved = {self.control: self.target, "prediction": document["prediction"] or 0}
        return self.begun(document).edit(**moved)

    def moments(self, document: Document, solvers: Solvers) -> Moments:
        before, after = self.retired
        return {
            "before": QuotedNumbers(self.begun(document), solvers, before),
            "after": QuotedNumbers(self.finished(document), solvers, after),
            "now": QuotedNumbers(document, solvers, after if self.has_moved(document) else before),
        }

    def instruction(self, moments: Moments) -> str:
        """What to do with the control."""
        if self.task:
            return self.task.text(moments)
        if isinstance(self.target, bool):
            return f"Turn this {'on' if self.target else 'off'} and watch the plots."
        if self.control == "reviews":
            return "Choose the level for the next two weeks."
        if isinstance(self.target, str):
            return f"Choose {self.target} and watch the plots."
        if isinstance(self.target, tuple):
            return "Design a policy and watch the plots."
        start, target = (texts(moments[at].document)[self.control] for at in ("before", "after"))
        side = "right" if self.target > self.start[self.control] else "left"
        return f"Drag all the way {side}, from {start} to {target}."

    def value(self, document: Document) -> Any:
        """The control's value. A derived one is rounded, to hide errors of unit conversion."""
        value = document[self.control]
        return significant(value, 9) if self.control in DERIVED and value else value

    def has_moved(self, document: Document) -> bool:
        return bool(self.value(document) != self.value(self.start))

    def is_done(self, moments: Moments) -> bool:
        """Whether the learner has done what the step asks."""
        document = moments["now"].document
        if self.until:
            return self.has_moved(document) and not self._failure(self.until, moments)
        value, start = document[self.control], self.start[self.control]
        kind = EDITABLE[self.control].kind
        if self.control == "reviews":
            return len(value) >= len(self.target)
        if isinstance(kind, Rows):
            return self.has_moved(document)
        if not isinstance(kind, Number) or value is None:
            return bool(value == self.target)
        ends = [value, start, self.target]
        value, start, target = np.log(ends) if self._is_logarithmic and value > 0 else ends
        return bool((value - start) / (target - start) >= _NEARLY)

    def describes(self, moments: Moments) -> bool:
        """Whether the scenario on screen is this step's, with only its own control moved."""
        document = moments["now"].document
        control, open_ended = self.control, self.until or self.control in OPEN_ENDED
        value = self.target if not open_ended and self.is_done(moments) else self.value(document)
        try:
            expected = self.begun(document)
            if self.has_moved(document):
                expected = expected.edit(**{control: value})
        except ParameterError:
            return False
        same = all(expected[name] == document[name] for name in (control, *_QUOTED))
        return same and all(getattr(expected, part) == getattr(document, part) for part in _MODEL)

    def stops(self) -> list[float]:
        """The values of the step's own slider, whose ends are the start and the target."""
        low, high = sorted([self.value(self.start), self.target])
        between = (np.geomspace if self._is_logarithmic else np.linspace)(low, high, _STOPS)
        kind = EDITABLE[self.control].kind
        whole = isinstance(kind, Number) and kind.whole
        short = (round(value) if whole else significant(value, 3) for value in between[1:-1])
        return sorted({low, high, *(value for value in short if low < value < high)})

    @property
    def _is_logarithmic(self) -> bool:
        low, high = sorted([self.start[self.control], self.target])
        return bool(0 < 20 * low <= high)

    def false_claims(self, moments: Moments) -> list[str]:
        """Say which of the step's claims the solver does not bear out."""
        answered = {**moments, "now": moments["after"]}  # Not wherever the learner has strayed.
        claims = filter(None, (*self.claims, self.until))
        return [failure for claim in claims if (failure := self._failure(claim, answered))]

    def _failure(self, claim: Claim, moments: Moments) -> str | None:
        try:
            failure = claim.failure(moments)
        except SolverError as error:
            return f"{self.place}: “{claim.source}” cannot be checked. {error}"
        return failure and f"{self.place}: “{claim.source}” is false: {failure}."


@dataclass(frozen=True)
class Lesson:
    name: str  # Its file's, without the ending.
    title: str
    summary: str
    steps: tuple[Step, ...]
    source: str


def at_step_of(earlier: Document, now: Document) -> Document:
    """For Undo: if `now` is in a lesson, take it back to the step and review of `earlier`."""
    if not now["lesson"] or all(now[n] == earlier[n] for n in ("lesson", "step", "reviews")):
        return now
    names = LESSON_PLACE + (LESSON_LOOK if now["view"] == earlier["view"] else ())
    return now.restated(**{name: earlier[name] for name in names})
