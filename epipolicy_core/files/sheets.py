"""The rows of a CSV file or of a workbook's sheet, before anything is known of their meaning."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from epipolicy_core.files.choosing import chosen
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.text import MAX_BYTES, NoTable, decoded, file_error, format_of
from solver.errors import ParameterError

HEADER_SEARCH_ROWS = 60
MOST_COLUMNS = 5000
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}

_SAMPLE = 2000  # Characters. The sniffer's time can grow with the cube of this.
_MOST_SHEETS_TRIED = 8
# Undoes the guard that `tables.write_csv` puts before text that looks like a formula.
_GUARDED_FORMULA = re.compile(r"(^|[;\t\r\n])'(?=[\s\"]*[=+\-@＝＋－＠])")

T = TypeVar("T")


class Form(NamedTuple):
    """What a reader may be told about a file. It works out what is left as None, or asks."""

    limit: int = MAX_BYTES
    encoding: str | None = None
    separator: str | None = None  # A key of `SEPARATORS`.
    sheet: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    weeks: str | None = None
    start: date | None = None  # The date of day 0, in a file that numbers its days.


class Row(NamedTuple):
    """A row's trimmed cells, and the line of the file on which it ends."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return list(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    """Delimited text. Its rows are read when they are asked for."""

    text: str
    delimiter: str

    @classmethod
    def of(cls, text: str, delimiter: str | None = None) -> "Sheet":
        """Find the delimiter, unless it is given, or the text states it as Excel does."""
        if declared := re.match(r'(\s*+)"?sep=(.)"?(?=\n)', text, re.IGNORECASE):
            text, delimiter = declared[1] + text[declared.end() :], delimiter or declared[2]
        if delimiter:
            return cls(text, delimiter)
        import clevercsv  # Slow to import.

        lines = [*filter(str.strip, text.lstrip()[:100_000].split("\n"))][:HEADER_SEARCH_ROWS]
        edge = len(lines) // 4  # Titles and closing remarks mislead.
        sample = "\n".join(lines[edge : len(lines) - edge])[:_SAMPLE]
        dialect = clevercsv.Sniffer().detect(sample, SEPARATORS.values(), method="consistency")
        return cls(text, (dialect and dialect.delimiter) or ",")

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, among which the header must be."""
        rows = (Row(line, [*map(trimmed, cells)]) for line, cells in self.raw_rows())
        return list(itertools.islice(rows, HEADER_SEARCH_ROWS))

    def raw_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the line and the untrimmed cells of each row but blank ones and # comments."""
        # StringIO would take four bytes for each character.
        lines = io.TextIOWrapper(io.BytesIO(self.text.encode(errors="replace")), "utf-8")
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        line = 0
        try:
            for cells in reader:
                opening, line = line + 1, reader.line_num
                if not any(cells):
                    continue
                if cells[-1].endswith("\n") and self.delimiter in cells[-1]:
                    raise file_error(f"Line {opening} opens a quotation mark that is not closed.")
                if len(cells) > MOST_COLUMNS:
                    raise file_error(f"Line {line} has over {MOST_COLUMNS:,} columns.")
                first = cells[0].strip()
                if (first and first[0] != "#") or "".join(cells[1:]).strip():
                    yield line, cells
        except csv.Error as error:
            raise file_error(f"Line {line + 1} cannot be read as CSV: {error}.") from None


class Sheets:
    """A workbook's visible sheets, or a text file as one sheet with no name."""

    def __init__(self, data: bytes, filename: str, **told: Any) -> None:
        self._data, self._book, self.names, self.how_read = data, None, [""], ""
        self.form = form = Form(**told)
        if filename.lower().endswith((".tsv", ".tab")):
            self.form = form._replace(separator=form.separator or "tab")
        elif format_of(filename) == "workbook":
            from epipolicy_core.files.workbook import Workbook  # openpyxl is slow to import.

            self._book = Workbook(data, form.limit)
            self.names = [*self._book.parts]

    def first(self, read: Callable[[Sheet], T]) -> tuple[str, T]:
        """Read the sheet asked for, or else the first that can be read: some hold only notes."""
        errors, wanted = [], self.form.sheet and [chosen("sheet", self.form.sheet, self.names)]
        for name in wanted or self.names[:_MOST_SHEETS_TRIED]:
            try:
                sheet = Sheet(self._book.text(name), ",") if self._book else self._text()
                if sheet.text:
                    return name, read(sheet)
            except NoTable as error:
                errors.append(error)
            except ParameterError as error:  # Passing over a damaged table would read other data.
                where = f"Sheet {quoted(name)}: " * (len(self.names) > 1)
                raise ParameterError(f"{where}{error}", error.field) from None
        raise errors[0] if errors else file_error("The sheet is empty.")

    def _text(self) -> Sheet:
        text, encoding = decoded(self._data, self.form.limit, self.form.encoding)
        sheet = Sheet.of(text, SEPARATORS.get(self.form.separator or ""))
        between = "tabs" if sheet.delimiter == "\t" else quoted(sheet.delimiter)
        self.how_read = f"It was read as {encoding} text, with {between} between cells."
        return sheet


def trimmed(cell: str) -> str:
    """Return a cell's text without stray spaces, or the apostrophe that guards a formula."""
    return (_GUARDED_FORMULA.sub(r"\1", cell) if "'" in cell else cell).strip()
