"""The rows of a CSV file or of a workbook's sheet, before anything is known of their meaning."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from epipolicy_core.files.choosing import chosen
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.text import ENCODINGS, MAX_BYTES, NoTable, decode, file_error, format_of
from solver.errors import ParameterError

HEADER_SEARCH_ROWS = 60
MOST_COLUMNS = 5000

_SAMPLE = 100_000  # Characters from which the delimiter is found.
_MOST_SHEETS_TRIED = 8
_PIECE = 1 << 19  # Characters. StringIO takes four bytes for each, so it gets a piece at a time.
# Undoes the guard that `tables.write_csv` puts before text that looks like a formula.
_GUARDED_FORMULA = re.compile(r"(^|[;\t\r\n])'(?=[\s\"]*[=+\-@＝＋－＠])")

T = TypeVar("T")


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
    def of(cls, text: str) -> "Sheet":
        """Find the delimiter, unless the text states it as Excel does."""
        if declared := re.match(r'(\s*+)"?sep=(.)"?(?=\n)', text, re.IGNORECASE):
            return cls(declared[1] + text[declared.end() :], declared[2])
        import clevercsv  # Slow to import. csv.Sniffer is misled by titles and closing remarks.

        lines = filter(str.strip, text.lstrip()[:_SAMPLE].splitlines(keepends=True))
        sample = "".join(itertools.islice(lines, HEADER_SEARCH_ROWS))
        dialect = clevercsv.Sniffer().sniff(sample, delimiters=[*",;\t|"])
        return cls(text, (dialect and dialect.delimiter) or ",")

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, among which the header must be."""
        rows = (Row(line, [*map(trimmed, cells)]) for line, cells in self.raw_rows())
        return list(itertools.islice(rows, HEADER_SEARCH_ROWS))

    def raw_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the line and the untrimmed cells of each row but blank ones and # comments."""
        lines = itertools.chain.from_iterable(self._pieces())
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        line = 0
        try:
            for cells in reader:
                opening, line = line + 1, reader.line_num
                if not any(cells):
                    continue
                if line > opening and cells[-1].endswith("\n") and self.delimiter in cells[-1]:
                    raise file_error(f"Line {opening} opens a quotation mark that is not closed.")
                if len(cells) > MOST_COLUMNS:
                    raise file_error(f"Line {line} has over {MOST_COLUMNS:,} columns.")
                first = cells[0].strip()
                if (first and first[0] != "#") or "".join(cells[1:]).strip():
                    yield line, cells
        except csv.Error as error:
            raise file_error(f"Line {line + 1} cannot be read as CSV: {error}.") from None

    def _pieces(self) -> Iterator[io.StringIO]:
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _PIECE) + 1 or len(self.text)
            yield io.StringIO(self.text[start:end])
            start = end


class Sheets:
    """A workbook's visible sheets, or a text file as one sheet with no name."""

    def __init__(
        self,
        data: bytes,
        filename: str,
        limit: int = MAX_BYTES,
        encodings: tuple[str, ...] = ENCODINGS,
    ) -> None:
        self._text: Callable[[str], str] = lambda _: decode(data, limit, encodings)
        self.names = [""]
        if format_of(filename) == "workbook":
            from epipolicy_core.files.workbook import Workbook  # openpyxl is slow to import.

            workbook = Workbook(data, limit)
            self._text, self.names = workbook.text, [*workbook.parts]

    def first(self, read: Callable[[Sheet], T], wanted: str | None = None) -> tuple[str, T]:
        """Read the sheet `wanted`, or else the first that can be read: some hold only notes."""
        errors = []
        for name in (
            [chosen("sheet", wanted, self.names)] if wanted else self.names[:_MOST_SHEETS_TRIED]
        ):
            try:
                if text := self._text(name):
                    return name, read(Sheet(text, ",") if name else Sheet.of(text))
            except NoTable as error:
                errors.append(error)
            except ParameterError as error:  # Passing over a damaged table would read other data.
                where = f"Sheet {quoted(name)}: " * (len(self.names) > 1)
                raise ParameterError(f"{where}{error}", error.field) from None
        raise errors[0] if errors else file_error("The sheet is empty.")


def trimmed(cell: str) -> str:
    """Return a cell's text without stray spaces, or the apostrophe that guards a formula."""
    return (_GUARDED_FORMULA.sub(r"\1", cell) if "'" in cell else cell).strip()
