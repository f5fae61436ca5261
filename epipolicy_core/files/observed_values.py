"""The numbers of a table of observations, set out by group and date."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epipolicy_core.files.kinds import SURELY_SOME
from epipolicy_core.files.numbers import decimal_mark, is_number, mark_of_counts, quoted
from epipolicy_core.files.observed_layout import Layout
from epipolicy_core.files.tables import Indices
from epipolicy_core.files.text import file_error
from solver.errors import ParameterError
from solver.result import Array

_SPARE_CELLS = 1_000_000
_LARGEST = 1e12
_ROUGH_CELLS = 100_000
_NEGLIGIBLE = 0.05  # Of a sum.
_LATEST_DAYS = 35  # A group with no row for longer has ended.


class Grid(NamedTuple):
    """Values with a row for each group and a column for each date."""

    days: Indices
    values: Array  # NaN where there is none.
    stated: NDArray[np.bool_]  # Whether the file has a cell there, even an empty one.
    in_percent: bool
    notes: list[str]

    def summed(self) -> tuple[Array, NDArray[np.bool_]]:
        """Return each date's sum of the groups, and whether it is known."""
        unknown = self.stated & np.isnan(self.values)
        known = self.stated.any(axis=0) & ~unknown.any(axis=0)
        return np.nansum(self.values, axis=0), np.asarray(known)

    def all_in(self) -> NDArray[np.bool_]:
        """Return whether each date's sum of events lacks at most a negligible part.

        A date with no row had no events, or they come with the next; unless there is none yet.
        """
        filled = ~np.isnan(self.values)
        sizes = np.abs(np.nansum(self.values, axis=1)) / filled.sum(axis=1).clip(1)
        unknown = sizes @ (self.stated & ~filled) > _NEGLIGIBLE * sizes.sum()
        recent = self.days > self.days[-1] - _LATEST_DAYS
        waiting = ~np.logical_or.accumulate(self.stated[:, ::-1], axis=1)[:, ::-1]
        usual = np.nansum(self.values[:, recent], axis=1) / (~waiting[:, recent]).sum(1).clip(1)
        due = (usual * (usual >= SURELY_SOME)) @ waiting
        # Groups that have only just begun, such as new bands of age, replace those that ended.
        new = np.nansum(self.values[self.stated.argmax(axis=1) > recent.argmax()], axis=0)
        late = (due > _NEGLIGIBLE * abs(usual.sum())) & (due > 2 * new)
        return np.asarray(filled.any(axis=0) & ~unknown & ~late)


def rough_grid(layout: Layout, column: str) -> Array:
    """Return every group's values on some of the dates, with zero for what is not plain.

    This quick sample is enough to tell a total from its parts.
    """
    table, groups = layout.table, len(layout.groups.parts)
    days = np.unique(layout.days)
    days = days[:: -(len(days) * groups // _ROUGH_CELLS + 1)][::-1]
    cells = table.cells[:, layout.columns[column]]
    rows, columns = np.nonzero(np.broadcast_to(np.isin(layout.days, days), cells.shape))
    dated = np.searchsorted(days, np.broadcast_to(layout.days, cells.shape)[rows, columns])
    codes, which = np.unique(cells[rows, columns], return_inverse=True)
    values = np.zeros((groups, len(days)))
    numbers = np.array([_roughly(text) for text in table.read(codes)])
    values[layout.groups.of_row[rows], dated] = numbers[which]
    return values


def grid_of(layout: Layout, column: str, groups: list[int], decimal: str | None) -> Grid:
    """Read one column for these groups, or say where and why it cannot be read."""
    table, columns, of_row = layout.table, layout.columns[column], layout.groups.of_row
    position = np.full(len(layout.groups.parts), -1, dtype=np.int32)
    position[groups] = np.arange(len(groups))
    rows = np.flatnonzero(position[of_row] >= 0)
    cells = table.cells[rows[:, None], columns]
    dated = layout.days[rows] if len(columns) == 1 else layout.days
    days = np.unique(dated)
    if len(groups) * len(days) > table.cells.size + _SPARE_CELLS:
        raise file_error("These regions have too few dates in common to be added; choose one.")
    at = np.broadcast_arrays(position[of_row[rows], None], np.searchsorted(days, dated))

    def place(found: NDArray[np.bool_]) -> tuple[int, int]:
        row, index = np.unravel_index(found.argmax(), found.shape)
        return int(table.lines[rows[row]]), columns[index]

    codes, notes = table.used(cells), []
    codes = codes[~table.missing[codes]]
    numbers, evidence = np.full(len(table.texts), np.nan), table.distinct(columns)
    decimal = decimal or decimal_mark(evidence) or mark_of_counts(evidence)
    for code, text in zip(codes.tolist(), table.read(codes), strict=True):
        try:
            numbers[code] = table.number(text, "", decimal)
        except ParameterError:  # Finding the place is slow, so it waits until there is a fault.
            # An error such as #REF!, or rows inside a stray quotation mark, are no remark.
            if is_number(text) or re.search(r"^#|\n[^\d\n]*\d", text):
                line, index = place(cells == code)
                table.number(text, f"Line {line}, {quoted(table.header[index])}", decimal)
    if (remarks := (np.isnan(numbers) & ~table.missing)[cells]).any():
        codes, first = codes[~np.isnan(numbers[codes])], quoted(table.texts[cells[remarks][0]])
        notes.append(
            f"Cells with no plain number were taken as unknown: {remarks.sum():,}, such as {first} "
            f"on line {place(remarks)[0]}."
        )
    if (vast := np.abs(numbers) > _LARGEST).any():
        raise file_error(f"Line {place(vast[cells])[0]} has a number too large to count people.")

    read, values = numbers[cells], np.full((len(groups), len(days)), np.nan)
    stated, filled = np.zeros(values.shape, dtype=bool), ~np.isnan(read)
    stated[at[0], at[1]] = True
    values[at[0][filled], at[1][filled]] = read[filled]
    if (differs := filled & (values[at[0], at[1]] != read)).any():
        first = differs.argmax()
        day = at[1].flat[first]
        rivals = filled & (at[0] == at[0].flat[first]) & (at[1] == day)
        lines = sorted([place(differs)[0], place(rivals & ~differs)[0]])
        raise file_error(
            f"Lines {lines[0]} and {lines[1]} give different values for "
            f"{date.fromordinal(int(days[day]))}. Keep one value a date, or add a column that "
            "names the region."
        )
    signed = np.zeros(len(table.texts), dtype=bool)
    signed[codes] = [text[-1] in "%％" for text in table.read(codes)]
    if signed.any() and not signed[codes].all():
        raise file_error(
            f"Line {place(signed[cells])[0]} gives a percentage, but line "
            f"{place(filled & ~signed[cells])[0]} does not."
        )
    return Grid(days, values, stated, bool(signed.any()), notes)


def _roughly(text: str) -> float:
    try:
        number = float(text.replace(",", ""))
    except ValueError:
        return 0
    return number if abs(number) < _LARGEST else 0
