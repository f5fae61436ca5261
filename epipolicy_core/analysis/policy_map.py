"""Which policy wins over alpha and a second control, found one row at a time.

Each row is a short sweep of alpha, so every boundary point is solved for. Rows are added where
the two beside them disagree.
"""

import math
from itertools import pairwise, product
from typing import Any

import numpy as np

from epipolicy_core.analysis.branch_names import with_policy_kinds
from epipolicy_core.analysis.curves import Stretch, Sweep, Track, reading_state, within, work_clock
from epipolicy_core.analysis.sweeps import span_of, sweep_inputs, values_along, values_covering
from epipolicy_core.state.document import Document
from epipolicy_core.state.units import significant
from solver.phases import Solve

_A_DECADE = 3  # Values of alpha that every row starts from.
_FINEST = 64  # Rows lie on a grid of this many steps.
_COARSEST = 8  # Rows this many steps apart are solved even if their neighbours agree.
_SHIFT = 0.6  # Rows disagree if a boundary moves further than this, in ln alpha.
_NAMING_PRECISION = 0.03
_BRACKET = (0.95, 1.05)

Row = tuple[float, list[Stretch]]


class PolicyMap:
    """The rows so far, resumed from a `state` and extended until the map is done."""

    def __init__(self, document: Document, axis: str, state: Any = None) -> None:
        self.document, self.axis = document, axis
        spans = {key: span_of(state, key) for key in ("across", "up")}
        self.alphas = values_covering(document, "alpha", spans["across"])
        self.heights = values_covering(document, axis, spans["up"])
        low, *_, high = self.heights
        spaced = np.geomspace if low > 0 else np.linspace
        self._grid = [significant(y, 4) for y in spaced(low, high, _FINEST + 1)]
        self._rows: dict[int, list[Stretch]] = {}
        self._unfinished: Any = None  # The state of the sweep along the next row.
        if spans == self._spans:  # A wider map starts afresh.
            with reading_state():
                for step, row in state["rows"]:
                    self._rows[range(_FINEST + 1).index(step)] = _read(row, self.alphas)
                self._unfinished = state["unfinished"]

    @property
    def state(self) -> dict[str, Any]:
        return {"rows": [*self._rows.items()], "unfinished": self._unfinished, **self._spans}

    @property
    def _spans(self) -> dict[str, list[float]]:
        axes = {"across": self.alphas, "up": self.heights}
        return {key: [values[0], values[-1]] for key, values in axes.items()}

    @property
    def rows(self) -> list[Row]:
        """From the bottom up."""
        return [(self._grid[step], row) for step, row in sorted(self._rows.items())]

    @property
    def done(self) -> float:
        """The share of the possible bisections between rows that are made or not needed."""
        if len(self._rows) < 2:
            return 0.0
        left = sum((high - low) * math.log2(high - low) for low, high in self._gaps())
        return 1 - left / (_FINEST * math.log2(_FINEST))

    def extend(self, solve: Solve, seconds: float) -> None:
        """Solve at least one more point, and go on for this many seconds of `work_clock`."""
        deadline, solve = work_clock() + seconds, with_policy_kinds(self.document, solve)
        while (step := self._next_row()) is not None:
            vary = self.document.edit(**{self.axis: self._grid[step]}).varying("alpha")
            tracks = {"row": Track(vary, "government")}
            alphas = sorted({*self._outline(), *self._near_boundaries(step)})
            sweep = Sweep(alphas, tracks, self._unfinished, naming_precision=_NAMING_PRECISION)
            sweep.extend(solve, deadline - work_clock())
            self._unfinished = sweep.state if sweep.done < 1 else None
            if sweep.done == 1:
                self._rows[step] = sweep.curves["row"].stretches()
            if work_clock() > deadline:
                break

    def _next_row(self) -> int | None:
        for edge in (0, _FINEST):
            if edge not in self._rows:
                return edge
        widest = max(self._gaps(), key=lambda gap: gap[1] - gap[0], default=None)
        return None if widest is None else sum(widest) // 2

    def _outline(self) -> list[float]:
        low, *_, high = self.alphas
        count = 1 + round(_A_DECADE * math.log10(high / low))
        return [significant(alpha, 3) for alpha in np.geomspace(low, high, count)]

    def _near_boundaries(self, step: int) -> list[float]:
        """Bracket the boundaries that the rows on either side suggest, to shorten the search."""
        below = [row for other, row in sorted(self._rows.items()) if other < step][-1:]
        above = [row for other, row in sorted(self._rows.items()) if other > step][:1]
        if not (below and above and same_policies(*below, *above)):
            return []
        pairs = zip(below[0][:-1], above[0][:-1], strict=True)
        guesses = (math.sqrt(a.high * b.high) * side for a, b in pairs for side in _BRACKET)
        return [guess for guess in guesses if self.alphas[0] < guess < self.alphas[-1]]

    def _gaps(self) -> list[tuple[int, int]]:
        """The neighbouring rows that need another between them."""
        return [
            (low, high)
            for low, high in pairwise(sorted(self._rows))
            if high - low > (_COARSEST if _agree(self._rows[low], self._rows[high]) else 1)
        ]


def map_key(document: Document, axis: str) -> list[Any]:
    """All that the map depends on: it stays the same while either of its axes moves."""
    return [axis, *sweep_inputs(document.edit(**{axis: values_along(axis)[0]}), "alpha")]


def joined_switches(lower: list[Stretch], upper: list[Stretch]) -> list[tuple[float, float]]:
    """Pair the jumps of two rows that are one boundary, nearest first. One may have no partner."""
    below, above = ([each.high for each in row if each.ends_in_jump] for row in (lower, upper))
    joined: dict[float, float] = {}
    for a, b in sorted(product(below, above), key=lambda pair: _shift(*pair)):
        if _shift(a, b) < _SHIFT and a not in joined and b not in joined.values():
            joined[a] = b
    return [*joined.items()]


def _shift(a: float, b: float) -> float:
    return abs(math.log(a / b))


def same_policies(a: list[Stretch], b: list[Stretch]) -> bool:
    """Whether two rows meet the same policies in the same order, so that they can be joined."""
    return [stretch.branch for stretch in a] == [stretch.branch for stretch in b]


def _agree(a: list[Stretch], b: list[Stretch]) -> bool:
    return same_policies(a, b) and all(
        one.ends_in_jump == other.ends_in_jump and _shift(one.high, other.high) < _SHIFT
        for one, other in zip(a, b, strict=True)
    )


def _read(row: Any, alphas: list[float]) -> list[Stretch]:
    return [
        Stretch(within(low, alphas), within(high, alphas), str(name) if name else None, bool(jump))
        for low, high, name, jump in row
    ]
