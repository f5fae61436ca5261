"""Typed values that could not be taken yet.

Inputs limit each other: a town's population does not fit a country's beds. So a refused text
waits in its box and is tried again after every change, alone and together with other waiting
texts. Any order of entry then works.
"""

import itertools
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from epipolicy_core.state import boxes, fitted
from epipolicy_core.state.document import Document
from epipolicy_core.state.schema import EDITABLE, SECTIONS, editable
from epipolicy_core.state.wire import given
from solver import ParameterError

REFUSED = "refused"  # Where the browser keeps them, among its local values.
_MOST_TOGETHER = 6  # Every subset of the newest texts is tried.
_LONGEST_TEXT = 200
_IN_VIEWS = [setting.name for setting in (*SECTIONS["questions"], *SECTIONS["view"])]

Waiting = dict[str, str]  # The text in each box, oldest first.


class Retried(NamedTuple):
    document: Document
    refused: dict[str, dict[str, str]]  # By box, its "text" and the "message" beside it.


def waiting_in(refused: Any) -> Waiting:
    """The texts of `Retried.refused`, as it comes back from the browser."""
    if not isinstance(refused, dict):
        return {}
    return {name: given(refused[name], "text", str) for name in refused if name in EDITABLE}


def with_typed(waiting: Waiting, typed: Mapping[str, Any]) -> Waiting:
    """Add what was just typed. None withdraws a box's text."""
    waiting = without(waiting, typed)
    for name, text in typed.items():
        editable(name)
        if text is not None:
            waiting[name] = given(typed, name, str)[:_LONGEST_TEXT]
    return waiting


def still_meant(waiting: Waiting, before: Document, after: Document, acted: bool) -> Waiting:
    """The texts that go on waiting after a step. New units or a new scenario drop them all."""
    replaced = acted and before.scenario != after.scenario
    if replaced or before.in_money != after.in_money:
        return {}
    # A view's own boxes leave the screen with it, so their texts must not apply later.
    return waiting if before["view"] == after["view"] else without(waiting, _IN_VIEWS)


def without(waiting: Waiting, names: Iterable[str]) -> Waiting:
    """Drop the texts for these quantities, which have been set in some other way."""
    settled = {same for name in names for same in boxes.same_quantity(name)}
    return {name: text for name, text in waiting.items() if name not in settled}


def retried(document: Document, waiting: Waiting) -> Retried:
    """Take as many of the texts as can be taken, and say why the rest cannot."""
    waiting = dict(waiting)
    while taken := _first_that_fits(document, waiting):
        document, names = fitted.keeping_deaths(taken[0]), taken[1]
        waiting = {name: text for name, text in waiting.items() if name not in names}
    refused = {
        name: {"text": text, "message": _reason(document, name, text)}
        for name, text in waiting.items()
    }
    return Retried(document, refused)


def _first_that_fits(document: Document, waiting: Waiting) -> tuple[Document, list[str]] | None:
    edits = {}
    for name, text in reversed(waiting.items()):
        with suppress(ParameterError):
            edits[name] = boxes.read(document, name, text)
    newest = list(edits)[:_MOST_TOGETHER]
    groups = [[name] for name in edits]
    for size in range(2, len(newest) + 1):
        groups += map(list, itertools.combinations(newest, size))
    for names in groups:
        with suppress(ParameterError):
            return document.edit(**{k: v for name in names for k, v in edits[name].items()}), names
    return None


def _reason(document: Document, name: str, text: str) -> str:
    try:
        document.edit(**boxes.read(document, name, text))
    except ParameterError as error:
        used = boxes.text(document, name)
        return boxes.explained(document, error, name) + (f" Still using {used}." if used else "")
    raise AssertionError("A text that fits has been taken already.")
