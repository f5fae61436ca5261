"""Tables as spreadsheets save and open them."""

import csv
import io
import itertools
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from epipolicy_core.files.numbers import is_number, needs_decimal_mark, parse_number, quoted
from epipolicy_core.files.sheets import Row, Sheet, trimmed
from epipolicy_core.files.text import NoTable, file_error
from solver.errors import ParameterError

Indices = NDArray[np.integer]

# A spreadsheet may also start a new cell after a semicolon, a tab or a line break.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")
_UNITS = re.compile(r"\(.*\)|\[.*\]|-+|%|units?|", re.IGNORECASE)
_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "–", "—", ".", "..", ":"}
_MISSING |= {"-999", "-9999", "-99999", "-999999"}  # Codes for a value that is withheld.
_UNMISTAKABLE = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{1,2})?")  # Under either decimal mark.
_MOST_REMARKS = 1000
_SPARE_CELLS = 1_000_000


@dataclass(frozen=True)
class Table:
    """A header and rows of the same width.

    Each distinct text is kept once, and a cell is its index in `texts`. So a large file takes
    little memory, and no text needs reading twice.
    """

    header: list[str]
    texts: list[str]  # The first is the empty text.
    cells: Indices  # Shape (rows, columns).
    lines: Indices  # Where in the file each row ends.
    delimiter: str
    title: str  # The words above the header.

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> Row:
        """Return one row's cells."""
        return Row(int(self.lines[index]), self.read(self.cells[index]))

    def read(self, cells: Indices) -> list[str]:
        """Return the texts of a run of cells."""
        return [self.texts[cell] for cell in cells.tolist()]

    def sample(self, column: int, size: int) -> list[str]:
        """Return some of a column's different texts, leaving out those for a missing value."""
        cells = np.unique(self.cells[:, column])
        return self.read(cells[~self.missing[cells]][:size])

    @cached_property
    def missing(self) -> NDArray[np.bool_]:
        """For each text, whether it says that there is no value."""
        return np.array([len(text) < 8 and text.casefold() in _MISSING for text in self.texts])

    def keeping(self, rows: NDArray[np.bool_]) -> "Table":
        """Return the table with only these rows."""
        return self if rows.all() else replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def number(self, cell: str, place: str, decimal: str | None) -> float:
        """Read a cell, asking for the decimal mark where the number depends on it."""
        if len(cell) < 16 and cell.isdecimal():  # Most cells; spares a pattern.
            return float(cell)
        if _UNMISTAKABLE.fullmatch(cell):
            return float(cell.replace(",", "."))
        if decimal is None and (self.delimiter != "," or "," in cell) and needs_decimal_mark(cell):
            raise ParameterError(
                f"{place}: {quoted(cell)} could have a decimal mark or a thousands separator. "
                "Save the file without thousands separators, or say which decimal mark it uses.",
                "decimal",
            )
        return parse_number(cell, place, decimal=decimal)

    def distinct(self, columns: list[int]) -> list[str]:
        """Return the different texts in these columns."""
        return self.read(self.used(self.cells[:, columns]))

    def used(self, cells: Indices) -> Indices:
        """Return the different cells among these, in the order of their first use in the file."""
        return np.flatnonzero(np.bincount(cells.ravel()))


def table_under(header: Row, sheet: Sheet, most_rows: int) -> Table:
    """Return the rows below `header`, less repeats of it, a row of units and closing remarks.

    Reading stops a little past `most_rows`, which is enough for the caller to refuse the file.
    """
    known: dict[str, int] = defaultdict(itertools.count(1).__next__, {"": 0})
    flat, lengths, lines = array("i"), array("i"), array("i")
    names, first = header.filled, header.cells.index(header.filled[0])
    width = max(index for index, name in enumerate(header.cells, 1) if name)
    above = sum(row.line <= header.line for row in sheet.head)
    stop = above + most_rows + 2 * _MOST_REMARKS
    for line, row in itertools.islice(sheet.raw_rows(), above, stop):
        length = len(row)
        if length != width:
            if "".join(row[len(header.cells) :]).strip():
                raise _ragged(header, line, length, sheet.delimiter)
            if len(flat) > len(sheet.text) + _SPARE_CELLS:
                raise file_error("Most rows are far shorter than the header; cut unused columns.")
        cells = row if length == width else (row + [""] * (width - length))[:width]
        if not (names[0] in cells[first] and [*filter(None, map(trimmed, cells))] == names):
            flat.extend(map(known.__getitem__, cells))
            lengths.append(length)
            lines.append(line)
    texts, codes = [*map(trimmed, known)], np.asarray(flat).reshape(-1, width)
    codes *= np.fromiter(map(bool, texts), dtype=bool)[codes]  # A cell of spaces is empty.
    headings = [" ".join(name.split()) for name in header.cells[:width]]
    title = " ".join(cell for row in sheet.head[: above - 1] for cell in row.filled[:9])
    table = Table(headings, texts, codes, np.asarray(lines), sheet.delimiter, title)

    start, end = int(bool(lines) and _are_units(table.row(0).filled)), len(lines)
    while len(names) > 1 and end > max(start, len(lines) - _MOST_REMARKS):
        if not _is_remark(table.row(end - 1).filled):
            break
        end -= 1
    if start == end:
        raise NoTable(f"The file has column names on line {header.line}, but no rows of data.")
    # Some programs leave out empty cells at the end of a row. Otherwise a short row is damage.
    sizes, filled = np.asarray(lengths)[start:end], codes[start:end] > 0
    used = (width - filled[:, ::-1].argmax(axis=1))[sizes >= len(header.cells)]
    if len(used) and sizes.min() < used.min():
        raise _ragged(header, lines[start + sizes.argmin()], sizes.min(), sheet.delimiter)
    return replace(table, cells=codes[start:end], lines=table.lines[start:end])


def numbered(*columns: Indices) -> tuple[Indices, Indices]:
    """Return the first row of each combination of values, and which combination each row has."""
    which = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        joined = which * (int(column.max()) + 1) + column
        _, first_rows, which = np.unique(joined, return_index=True, return_inverse=True)
    return first_rows, which


def write_csv(rows: Iterable[Iterable[object]]) -> str:
    """Return `rows` as CSV. Numbers keep every digit; None and NaN become empty cells.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    output = io.StringIO()
    csv.writer(output).writerows([_written(value) for value in row] for row in rows)
    return output.getvalue()


def _written(value: object) -> object:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    return value


def _ragged(header: Row, line: int, length: int, delimiter: str) -> ParameterError:
    return file_error(
        f"Line {line} has {length} cells, but the header has {len(header.cells)}. "
        f"Look for a missing cell, or for a {quoted(delimiter)} in a value without quotes."
    )


def _are_units(cells: list[str]) -> bool:
    return all(_UNITS.fullmatch(cell) and not is_number(cell) for cell in cells)


def _is_remark(cells: list[str]) -> bool:
    return len(cells) < 2 and not "".join(cells)[:1].isdigit()
