"""Dates as people write them. A column of them is read in one consistent way."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.text import file_error
from solver.errors import ParameterError

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
MOST_DATES = 20_000

_CLOCK = re.compile(r"[ T,]+\d{1,2}:\d\d.{0,24}$")
_TIME = f"(?:{_CLOCK.pattern})?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?{_TIME}")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_NEEDS_ORDER = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d?){_TIME}")
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {"mrz": 3} | {
    name[:letters]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for letters in range(3, len(name) + 1)
    if name[:letters] != "jui"  # June or July.
}
_ASIDES = re.compile(
    r"t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]\.?m\b)? ?(?:z|utc|gmt|[a-z]{1,2}[sde]t\b)?"
    r" ?(?:[+-]\d\d:?\d\d)?|(?<=\d)(?:st|nd|rd|th|er)\b"
    r"|\b(?:(?:mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|nes|ur)?(?:day)?|of|de|at)\b"
)
_WORD_OR_DIGITS = re.compile(r"[^\W\d_]+|[0-9]+")
_SPREADSHEET_DAY = re.compile(r"([2-5]\d{4})(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_LONGEST = 64


def is_date(text: str, *, bare: bool = False) -> bool:
    """Whether `text` has the form of a full date; `bare` admits 20200131 and 43861 too."""
    if not 5 <= len(text) <= _LONGEST:
        return False
    if bare and (_COMPACT.fullmatch(text) or _SPREADSHEET_DAY.fullmatch(text)):
        return True
    return bool(_YEAR_FIRST.fullmatch(text) or _NEEDS_ORDER.fullmatch(text) or _in_words(text))


def parse_date(text: object, field_name: str) -> date:
    """Return the one date that typed `text` can mean, or raise ParameterError."""
    cell = " ".join(str(text).split())
    readings = {_self_evident(cell)} if is_date(cell) or _COMPACT.fullmatch(cell) else set()
    if match := _NEEDS_ORDER.fullmatch(cell):
        # Nobody writes the month first with dots.
        orders = ("dmy",) if "." in cell[:3] else ("dmy", "mdy")
        readings = {_ordered(match, order) for order in orders}
    days = sorted(day for day in readings if day)
    if len(days) == 1:
        return days[0]
    problem = f"could be {days[0]} or {days[1]}" if days else "is not a full date"
    message = f"{field_name}: {quoted(cell)} {problem}; write it like 2020-03-31."
    raise ParameterError(message, field_name)


def read_dates(cells: Iterable[str], order: str | None = None) -> dict[str, date | None]:
    """Return each distinct cell's date, or None where it holds none.

    Dates like 01/02/2020 take `order`, or else the only order that fits the whole column.
    """
    bare = {cell: _without_clock(cell) for cell in cells}
    distinct = list(dict.fromkeys(bare.values()))
    check_number_of_dates(len(distinct))
    unordered = {cell: match for cell in distinct if (match := _NEEDS_ORDER.fullmatch(cell))}
    order = order or _only_order(list(unordered.values()))
    days = {
        cell: _ordered(unordered[cell], order) if cell in unordered else _self_evident(cell)
        for cell in distinct
    }
    return {cell: days[day] for cell, day in bare.items()}


def check_number_of_dates(number: int) -> None:
    """Refuse a file with more different dates than any series has."""
    if number > MOST_DATES:
        raise file_error(f"The file has over {MOST_DATES:,} dates; keep the years that matter.")


def month_named(word: str) -> int | None:
    """Return the number of the month that `word` names, or abbreviates to three letters or more."""
    return _MONTHS.get(word.casefold())


def full_year(digits: str) -> int:
    """Return the year that two or four digits state. Two mean 1950 to 2049."""
    year = int(digits)
    return year + (2000 if year < 50 else 1900) if len(digits) == 2 else year


def valid_date(year: int, month: int, day: int) -> date | None:
    """Return that date, if there is one in the centuries for which records exist."""
    try:
        return date(year, month, day) if 1500 <= year <= 2200 else None
    except ValueError:
        return None


def _without_clock(cell: str) -> str:
    # A year may follow the time, as in "Thu Mar 12 00:00:00 2020".
    return _CLOCK.sub("", cell) if ":" in cell[:_LONGEST] and cell[0].isdigit() else cell


def _only_order(matches: list[re.Match[str]]) -> str:
    readings = {o: [day for m in matches if (day := _ordered(m, o))] for o in DATE_ORDERS}
    most = max(map(len, readings.values()))
    if not most:
        return "dmy"  # No order fits, so each cell will be reported where it stands.
    fitting = {order: days for order, days in readings.items() if len(days) == most}
    if all("." in match[0][:3] for match in matches) and "dmy" in fitting:
        fitting.pop("mdy", None)  # Nobody writes the month first with dots.
    # 20/03/21 nearly always fits year-first too. That is a rival only if it is as compact.
    spans = {order: max(days) - min(days) for order, days in fitting.items()}
    if spans.get("ymd", timedelta(0)) > min(spans.values()):
        del fitting["ymd"]
    if len({tuple(days) for days in fitting.values()}) == 1:
        return next(iter(fitting))
    example = next(m for m in matches if len({_ordered(m, order) for order in fitting}) > 1)
    options = " or ".join(f"{_ordered(example, o)} ({DATE_ORDERS[o]})" for o in fitting)
    message = f"The date {quoted(example[0])} could be {options}. Say which order the file uses."
    raise ParameterError(message, "date_order")


def _ordered(match: re.Match[str], order: str) -> date | None:
    parts = dict(zip(order, match.groups(), strict=True))
    if len(parts["y"]) == 1:
        return None
    return valid_date(full_year(parts["y"]), int(parts["m"]), int(parts["d"]))


def _self_evident(text: str) -> date | None:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return valid_date(*map(int, match.groups()))
    if match := _SPREADSHEET_DAY.fullmatch(text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(match[1]))
    return _in_words(text)


def _in_words(text: str) -> date | None:
    """Read 12 March 2020, Thursday, March 12th, 2020, 12-Mar-20, 12MAR2020 or 2020-Mar-12."""
    if len(text) > _LONGEST or not any(map(month_named, _WORD_OR_DIGITS.findall(text))):
        return None
    parts = _WORD_OR_DIGITS.findall(_ASIDES.sub(" ", text.casefold()))
    numbers = [part for part in parts if part.isdecimal()]
    months = [month for part in parts if (month := month_named(part))]
    if (len(parts), len(numbers), len(months)) != (3, 2, 1):
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 or int(numbers[0]) > 31 else numbers
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    return valid_date(full_year(year), months[0], int(day))
