"""A document's phases as people type them: in days or dates, and as a share of activity."""

import datetime
import re
import unicodedata

import numpy as np

from epipolicy_core.files.numbers import is_number, parse_number, quoted
from epipolicy_core.state import today
from epipolicy_core.state.boxes import refuse_bare_year
from epipolicy_core.state.document import Document
from epipolicy_core.state.level_editing import level_number
from epipolicy_core.state.units import day_text, percent, rounded, significant
from epipolicy_core.state.value_types import Date, Setting
from solver import ParameterError, Result
from solver.phases import LATEST, MOST_PHASES, STRONGEST, Phase, schedule
from solver.rule import cut_of, incentive


def in_levels(document: Document) -> bool:
    """Whether a phase's strength is shown as a level, as in Plan, or as the incentive."""
    return document.units.real and document["view"] == "plan"


def strengths(document: Document) -> list[float]:
    """The incentive of each level."""
    kappa = document["kappa_star"]
    return [significant(incentive(cut, kappa), 10) for _, cut in document["levels"]]


def cell_text(document: Document, phase: Phase, column: str) -> str:
    value = getattr(phase, column)
    if document.units.calendar and column != "strength":
        return day_text(document.units.date(value))
    shown = value * _scale(document, column)
    return f"{shown:.0f}" if abs(shown) >= 1000 else f"{shown + 0.0:.4g}"


def with_cell(document: Document, index: int, column: str, text: str) -> Document:
    """Change one value. A start moved past the end takes the end with it."""
    phases = [Phase(*row) for row in document["phases"]]
    phase = phases[index]
    if column == "level":
        column, value = "strength", strengths(document)[level_number(document, text)]
    else:
        value = _read(document, f"Phase {index + 1}’s {column}", column, text)
    if column == "start" and value >= phase.end:
        phase = phase._replace(end=min(value + phase.end - phase.start, LATEST))
    phases[index] = phase._replace(**{column: value})
    if phases[index].end <= phases[index].start:
        start = cell_text(document, phases[index], "start")
        raise ParameterError(f"Phase {index + 1} must end after its start, {start}.", "phases")
    edited = document.edit(phases=phases)
    if _deepest_cut(edited) > max(_deepest_cut(document), 1) + 1e-9:
        total = percent(_deepest_cut(edited))
        raise ParameterError(
            f"Contacts cannot be cut by over 100%, and this would be {total}.", "phases"
        )
    return edited


def _deepest_cut(document: Document) -> float:
    return float(cut_of(schedule(document.phases)[1], document["kappa_star"]).max(initial=0))


def with_new_phase(document: Document, unsteered: Result) -> Document:
    """Add a moderate phase: over the wave that `unsteered` people cause, or after the last."""
    phases = [Phase(*row) for row in document["phases"]]
    if len(phases) >= MOST_PHASES:
        raise ParameterError(f"A policy can have at most {MOST_PHASES} phases.", "phases")
    time, push = _scale(document, "start"), _scale(document, "strength")
    if phases:
        last = max(phases, key=lambda phase: phase.end)
        start, length, strength = max(last.end, 0), last.end - last.start, 0.6 * last.strength
    else:
        rising = unsteered.t[np.argmax(unsteered.i > unsteered.summary.peak / 30)]
        start = 0 if today.is_set(document) else round(rising * time) / time
        length, strength = 2 * max(unsteered.summary.duration, 5), 1 - document["kappa_star"]
        if (vaccine := document["vaccine_time"]) is not None:  # Until half the doses are given.
            length = max(min(length, vaccine + document["rollout_time"] / 2 - start), 2)
    if start >= LATEST:
        raise ParameterError("There is no time left after the last phase.", "phases")
    end = min(np.ceil((start + length) * time) / time, LATEST)
    strength = significant(strength * push, 2) / push
    if in_levels(document):
        strength = min(strengths(document)[1:], key=lambda each: abs(each - strength))
    added = Phase(*(significant(value, 10) for value in (start, end, strength)))
    return document.edit(phases=[*phases, added._replace(start=start) if phases else added])


def _scale(document: Document, column: str) -> float:
    return document.units.measure("eps" if column == "strength" else "t").scale


def _read(document: Document, label: str, column: str, text: str) -> float:
    units, scale = document.units, _scale(document, column)
    is_share = "%" in unicodedata.normalize("NFKC", text)
    if is_share and column != "strength":
        raise ParameterError(f"{label} is a time, not a percentage; got {quoted(text)}.", "phases")
    if is_share:  # Of normal activity, in either units.
        shown = parse_number(text, label) * 2 * document["kappa_star"] * scale
    elif units.calendar and column != "strength" and not is_number(text):
        date = datetime.date.fromisoformat(Setting(label, "a date", Date()).read(text))
        shown = (date - units.date(0)).days
    else:
        if units.calendar and column != "strength":
            refuse_bare_year(text, label)
        days = re.fullmatch(r"(.*\d) *days?", text.strip()) if units.real else None
        shown = parse_number(days[1] if days and column != "strength" else text, label)
    got = f"got {quoted(text.strip())}."
    if column == "strength" and abs(shown / scale) > STRONGEST:
        most = rounded(STRONGEST * scale) + "%" * units.real
        raise ParameterError(f"{label} must be from −{most} to {most}; {got}", "phases")
    if column != "strength" and not 0 <= shown / scale <= LATEST:
        limit = f"before {units.moment_text(0)}" if shown < 0 else "so far ahead"
        raise ParameterError(f"{label} cannot be {limit}; {got}", "phases")
    return significant(shown / scale, 10)
