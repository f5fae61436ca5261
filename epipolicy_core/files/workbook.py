"""The sheets of an .xlsx workbook, each as the CSV text that a spreadsheet would save."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, iterparse

import defusedxml.ElementTree
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from epipolicy_core.files.numbers import needs_decimal_mark, quoted
from epipolicy_core.files.text import NoTable, check_size, file_error
from solver.errors import ParameterError

_XML_PER_BYTE = 2  # How far a sheet may unpack, for each byte of the limit on a file's size.
_UNREAD = re.compile(r"sheets/|media/|drawings/|embeddings/|pivot|calcChain")  # On opening.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')  # In a number format.
# Excel's East Asian and Thai dates, whose formats a file gives only by number.
_LOCAL_DATES = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 77, 81], "yyyy-mm-dd")
_STRING, _ROW, _MERGE, _VALUE, _FORMULA, _TEXT, _RUN = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "row", "mergeCell", "v", "f", "t", "r")
)

warnings.filterwarnings("ignore", module="openpyxl")  # It warns of features that it cannot write.


class Workbook:
    """The visible sheets of a workbook. Each is unpacked only when it is asked for.

    openpyxl's public readers are slow, and unpack every sheet or lose merged cells.
    """

    def __init__(self, data: bytes, limit: int) -> None:
        check_size(data, limit)
        self._limit = limit
        with _reading():
            self._reader = reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            # zipfile unpacks no more than a part's stated size.
            self._sizes = {part.filename: part.file_size for part in reader.archive.infolist()}
            shared = (n for name, n in self._sizes.items() if not _UNREAD.search(name))
            self._check(sum(shared) / _XML_PER_BYTE, "The workbook's text")
            reader.read_manifest()
            part = reader.package.find(SHARED_STRINGS)
            elements = self._elements(part.PartName[1:]) if part else ()
            self._strings = [_text(each) for each in elements if each.tag == _STRING]
            reader.read_workbook()
            apply_stylesheet(reader.archive, reader.wb)
            self.parts: dict[str, str] = {
                sheet.name: link.target
                for sheet, link in reader.parser.find_sheets()
                if sheet.state == "visible" and "chartsheet" not in link.Type
            }
            own = dict(enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE))
            codes = BUILTIN_FORMATS | _LOCAL_DATES | own
            formats = (codes.get(style.numFmtId, "") for style in reader.wb._cell_styles)
            self._shows = [*map(_shown, formats)]

    def text(self, name: str) -> str:
        """Return one sheet as CSV, with each row on the line that has its number."""
        what, text, line = f"The sheet {quoted(name)}", io.StringIO(), 0
        writer = csv.writer(text, lineterminator="\n")
        with _reading():
            self._check(self._sizes[self.parts[name]] / _XML_PER_BYTE, what)
            rows = self._rows(name, what)
            width = max(map(max, rows.values()), default=0)
            size = sum(sum(map(len, cells.values())) for cells in rows.values())
            self._check(size + width * len(rows) + max(rows, default=0), what)
            for number, cells in sorted(rows.items()):
                text.write("\n" * (number - line - 1))
                writer.writerow(map(cells.get, range(1, width + 1)))
                line = number
        return unicodedata.normalize("NFC", text.getvalue())

    def _rows(self, name: str, what: str) -> dict[int, dict[int, str]]:
        rows, merges, number = dict[int, dict[int, str]](), [], 0
        for element in self._elements(self.parts[name]):
            if element.tag == _MERGE:
                merges.append(range_boundaries(element.get("ref")))
            elif element.tag == _ROW:
                number, column = int(float(element.get("r", number + 1))), 0
                for cell in element:
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) if letters else column + 1
                    if text := self._written(cell):
                        rows.setdefault(number, {})[column] = text
                element.clear()
        area = 0
        for left, top, right, bottom in merges:
            if value := rows.get(top, {}).get(left):
                # Text across several columns is a title, and repeated it would pass for a header.
                last = right if re.fullmatch(r"[-+.e\d]+%?", value) else left
                area += (bottom - top + 1) * (last - left + 1)
                self._check(10 * area, what)
                for number in range(top, bottom + 1):
                    rows.setdefault(number, {}).update(dict.fromkeys(range(left, last + 1), value))
        return rows

    def _elements(self, part: str) -> Iterator[Element]:
        # defusedxml is slow, but entities that expand without bound precede the first element.
        next(defusedxml.ElementTree.iterparse(self._reader.archive.open(part), ["start"]))
        return (element for _, element in iterparse(self._reader.archive.open(part)))

    def _written(self, cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr":
            return "".join(map(_text, cell))
        if not value:
            return "#formula not calculated" * (kind != "str" and cell.find(_FORMULA) is not None)
        if kind == "s":
            return self._strings[int(value)]
        if kind != "n":
            return str(value == "1") if kind == "b" else value
        number, shown = float(value), self._shows[int(cell.get("s") or 0)]
        if len(shown) > 1 and 1 <= number < 1e6:
            return format(from_excel(number, self._reader.wb.epoch), shown)
        text = f"{100 * number if shown == '%' else number:.15g}"  # A spreadsheet keeps 15 digits.
        # With a fourth decimal, 116.667 cannot be read as thousands.
        return text + "0" * ("." in text and needs_decimal_mark(text)) + "%" * (shown == "%")

    def _check(self, size: float, what: str) -> None:
        if size > self._limit:
            advice = "Save the rows and columns that matter as CSV."
            raise NoTable(f"{what} is too large to read. {advice}")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except ParameterError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file.
        raise file_error(
            "The file is not an .xlsx workbook, or it is damaged or has a password. "
            "Save its table as .csv."
        ) from error


def _text(string: Element) -> str:
    """Return a string's runs of text, without the guides to pronouncing them."""
    if len(string) == 1 and string[0].tag == _TEXT:
        return string[0].text or ""
    return "".join(each.findtext(_TEXT) or "" for each in (string, *string.findall(_RUN)))


def _shown(number_format: str) -> str:
    """Return how to write a number in this format: as a date or a month, "%", or "" if plainly."""
    code = _LITERALS.sub("", number_format).lower()
    if not is_date_format(number_format):
        return "%" * ("%" in code)
    return "%b %Y" if "m" in code and {*"ye"} & {*code} and "d" not in code else "%Y-%m-%d"
