"""Sweeps along the page's own controls, which share their solves with the sliders."""

from collections.abc import Iterable, Sequence
from typing import Any

from epipolicy_core.analysis.branch_names import with_policy_kinds
from epipolicy_core.analysis.curves import Sweep, Track, reading_state
from epipolicy_core.analysis.deciding import life_values
from epipolicy_core.state.document import Document
from epipolicy_core.state.presets import unedited
from epipolicy_core.state.stops import outer_stops, slider_stops, stops
from solver.parameters import FIELDS
from solver.phases import Solve

FIRST_STEP_SECONDS = 0.1
STEP_SECONDS = 0.3
OUTLINE_SECONDS = 0.6  # Most outlines take one step, and so one wait in a busy server's queue.
_LOW_ENDS = [float(f"{lead}e{power}") for power in range(-8, 2) for lead in (1, 3.16)]


def values_along(axis: str) -> list[float]:
    """Every other stop of a slider. The vaccine's wait has no slider, and spans its whole range."""
    if axis == "vaccine_time":
        return stops(1, FIELDS[axis].high, logarithmic=True)[::2]
    return slider_stops(axis)[::2]


def values_covering(document: Document, axis: str, span: Sequence[float] = ()) -> list[float]:
    """`values_along`, extended to hold the scenario, its preset and a `span` that was shown."""
    if axis == "life_years":
        return life_values(document)
    values = values_along(axis)
    if axis == "vaccine_time":
        return values
    own = [document[axis], unedited(document)[axis]]
    if axis == "alpha":  # A disease with cheap infections has its switch at a low cost too.
        own.append(2 * document.varying(axis)(values[-1]).alpha0)
    below, above = (side[::-1][::3] for side in outer_stops(axis))
    if below and min([*own, *span]) < values[0]:
        # In half decades, with room to spare, so that small edits keep the same curve.
        wanted = [*(value / 2 for value in own if value < values[0]), *span]
        bottom = max([below[0], *(end for end in _LOW_ENDS if end <= min(wanted))])
        values = [bottom, *(value for value in below if value > 1.05 * bottom), *values]
    return [*values, *above[::-1]] if max([*own, *span]) > values[-1] else values


def span_of(state: Any, key: str = "span") -> list[float]:
    """The ends of an axis in a job's state. A click on a chart must not shrink them."""
    with reading_state():
        return [] if state is None else [float(end) for end in state[key]]


def sweep_along(
    document: Document,
    axis: str,
    behaviours: Iterable[str],
    state: Any,
    solve: Solve,
    naming_precision: float | None = None,
) -> Sweep:
    """Take one more step of a job's sweep over `values_covering`."""
    span = span_of(state)
    values = values_covering(document, axis, span)
    state = state if span == [values[0], values[-1]] else None  # A wider axis starts afresh.
    tracks = {behaviour: Track(document.varying(axis), behaviour) for behaviour in behaviours}
    sweep = Sweep(values, tracks, state, naming_precision=naming_precision)
    seconds = OUTLINE_SECONDS if sweep.outlining else STEP_SECONDS
    sweep.extend(with_policy_kinds(document, solve), seconds, outline_only=sweep.outlining)
    return sweep


def step_seconds(state: Any) -> float:
    return FIRST_STEP_SECONDS if state is None else STEP_SECONDS


def sweep_inputs(document: Document, axis: str) -> list[Any]:
    """All that a sweep depends on. It does not change with the value on its own axis."""
    vary = document.varying(axis)
    values = life_values(document) if axis == "life_years" else values_along(axis)
    ends = [value for end in (values[0], values[-1]) for value in vary(end).to_dict().values()]
    return [*ends, repr(document.hospital), document.in_money]


def sweep_key(document: Document, axis: str) -> list[Any]:
    """A job's key for a sweep over `values_covering`.

    An axis that two views share has its span in the key, so that both search the same values.
    """
    values = values_covering(document, axis)
    span = [values[0], values[-1]] if axis in ("alpha", "life_years") else []
    return [axis, *span, *sweep_inputs(document, axis)]
