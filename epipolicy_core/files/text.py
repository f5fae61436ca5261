"""From a file's bytes to its text or JSON, with the limits that every reader shares."""

import io
import json
import unicodedata
from pathlib import Path, PurePath
from typing import Any

import chardet

from epipolicy_core.files.numbers import quoted
from solver.errors import ParameterError

MAX_BYTES = 5_000_000
MAX_DEPTH = 20

# Windows-1250 must be stated, since a lone ñ or û would be taken for one of its letters.
_DETECTED = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1251", "cp1254", "cp932", "gb18030", "cp949"),
)
_BLANKED = bytes.maketrans(b"0123456789\x1a\x1b", b" " * 12)  # Digits, end marks and escapes.
_FORMATS = {
    ".json": "json",
    **dict.fromkeys((".csv", ".tsv", ".tab"), "table"),
    **dict.fromkeys((".xlsx", ".xlsm"), "workbook"),
    **dict.fromkeys((".txt", ".dat", ""), "text"),  # A table or JSON. A pipe has no suffix.
}


class NoTable(ParameterError):
    """A sheet holds no table of the kind wanted, or is too large to tell."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "file")


def file_error(message: str) -> ParameterError:
    """Return the error for a fault in a file as a whole."""
    return ParameterError(message, "file")


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """Return a file's content, reading no more than it takes to know that it is too large."""
    with Path(path).open("rb") as file:
        return file.read(limit + 1)


def check_size(data: bytes, limit: int) -> None:
    """Refuse a file of more than `limit` bytes."""
    if len(data) > limit:
        raise file_error(f"The file is over {limit / 2**20:.0f} MB, the most that can be read.")


def format_of(filename: str) -> str:
    """Return "json", "table", "workbook" or "text", by the file's suffix."""
    suffix = PurePath(filename).suffix.lower()
    if suffix not in _FORMATS:
        raise file_error(
            f"Files ending in {quoted(suffix)} are not read. Save a table as .csv or .xlsx; "
            "a saved scenario ends in .json."
        )
    return _FORMATS[suffix]


def decode(data: bytes) -> str:
    """Return a file's text with plain line ends, whichever program saved it."""
    return decoded(data, MAX_BYTES, None)[0]


def decoded(data: bytes, limit: int, encoding: str | None) -> tuple[str, str]:
    """Return the same text, and its encoding: the one given, or else the one detected."""
    check_size(data, limit)
    if not encoding:
        # Among thousands of digits and repeated names, a few accents would count for nothing.
        words = b"".join(dict.fromkeys(io.BytesIO(data.rstrip(b"\0").translate(_BLANKED))))
        found = chardet.detect(
            words, max_bytes=limit, include_encodings=_DETECTED, no_match_encoding=None
        )
        if not (encoding := found["encoding"]):
            advice = "Save it as UTF-8, or as a workbook named .xlsx."
            raise file_error(f"The file is not text. {advice}")
    try:
        text = data.decode(encoding, errors="replace")  # A file may be cut off within a character.
    except (LookupError, UnicodeError):
        raise file_error(f"{quoted(encoding)} is no known encoding of text.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")  # Marks and padding.
    if not text or text.isspace():
        raise file_error("The file is empty.")
    return unicodedata.normalize("NFC", text), encoding


def parse_json(text: str) -> Any:
    """Return the JSON value in `text`, refusing deep nesting and repeated keys."""
    too_deep = file_error(f"The file is nested more than {MAX_DEPTH} levels deep.")
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise file_error(f"The file is not valid JSON. {error}.") from None
    except RecursionError:
        raise too_deep from None
    level = [content] if isinstance(content, dict | list) else []
    for _ in range(MAX_DEPTH):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [value for each in inner for value in each if isinstance(value, dict | list)]
    if level:
        raise too_deep
    return content


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 19 else float(digits)  # int() refuses very long ones.


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise file_error(f"The file gives {quoted(key)} twice; keep one.")
        values[key] = value
    return values
