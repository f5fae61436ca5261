"""Tables that give a week, a month or a day's number in place of a date."""

import calendar
import re
from datetime import date, timedelta
from typing import NamedTuple

from epipolicy_core.files.choosing import chosen
from epipolicy_core.files.dates import full_year, month_named, read_dates, valid_date
from epipolicy_core.files.numbers import is_number, parse_number
from epipolicy_core.files.sheets import Form
from solver.errors import ParameterError

WEEKS = {"iso": "ISO weeks, ending on Sunday", "cdc": "CDC weeks, ending on Saturday"}

_YEAR = r"(?P<year>(?:18|19|20|21)\d\d)"
_NUMBER = r"(?P<number>\d\d?)"


def _either_way(marker: str) -> list[re.Pattern[str]]:
    forms = (rf"{_YEAR}[-/._ ]*{marker}{_NUMBER}", rf"{marker}{_NUMBER}[-/._, ]+{_YEAR}")
    return [re.compile(form, re.IGNORECASE) for form in forms]


_WEEK = _either_way(r"(?:w|wk|week|kw|cw|ew|s|v)[-. ]?")
_UNMARKED = _either_way("")
_UNMARKED_UNITS = {"week": "week", "month": "month", "date": "month"}  # By the column's name.
_MONTH = [
    re.compile(rf"{_YEAR}[-/ ]?[M年]{_NUMBER}月?"),
    re.compile(r"(?P<number>[^\W\d_]{3,10})[-/., ]*(?P<year>\d{4}|\d\d)"),
    re.compile(rf"{_YEAR}[-/. ]*(?P<number>[^\W\d_]{{3,10}})"),
]
_NAMES = {
    "week": r"(?<!current.)week(?!ly)|woche|semaine|semana|settimana|vecka|(\b|_)(kw|wk|ew)\b|^se$",
    "month": r"month|monat|\bmois\b|\bmes\b",
    "year": r"year|jahr|ann[eé]e|año|anno|(\b|_)(år|ano|yr)(\b|_)",
    "day": r"^(days?|tag|jour|d[ií]a|t|time)([-_ ]?(no\.?|number|index|since.*|of.*|\(days\)))?$",
    "date": r"date|datum|period|time|zeit",
}
# In column names. "iso" alone, as in "iso3", is a country's code.
_ISO, _CDC = r"iso.{0,6}(week|year)|(week|year).{0,2}iso", r"mmwr|(?<![a-z])cdc|semana.?epi|^se$"
_NUMBERING = re.compile(f"(?P<iso>{_ISO})|{_CDC}", re.MULTILINE)
_PARTS = {"parts": "year month day", "week": "year week", "month": "year month", "day": "day"}


class Timing(NamedTuple):
    """Which columns say when a row was observed, and in what unit."""

    unit: str  # "date", "week", "month", "day" (a number), or "parts" (year, month and day).
    columns: tuple[int, ...]


def period_of(cell: str) -> str | None:
    """Return "week" or "month" if a cell states one, whatever its column is called."""
    forms = {"week": _WEEK, "month": _MONTH} if 5 <= len(cell) <= 20 else {}
    return next((unit for unit, each in forms.items() if _read(cell, each)), None)


def plain_integer(cell: str) -> str:
    """Write 12.0, as a data frame saves a week's or a day's number, as 12. Leave other text."""
    if not is_number(cell) or _read(cell, _UNMARKED):
        return cell
    number = parse_number(cell, "", decimal=".")
    return f"{number:.0f}" if number.is_integer() else cell


def unit_named(name: str) -> str | None:
    """Return the unit of time that a column's name speaks of."""
    return next((unit for unit, form in _NAMES.items() if re.search(form, name[:60].lower())), None)


def find_timing(header: list[str], row: list[str]) -> Timing | None:
    """Return how a row with no date says when it is, if it does."""
    numbered: dict[str | None, int] = {}
    for index, (name, cell) in enumerate(zip(header, row, strict=False)):
        if not 0 < len(cell) <= 20:
            continue
        unit = unit_named(name)
        named = _read(cell, _UNMARKED) and _UNMARKED_UNITS.get(unit or "")
        if period := period_of(cell) or named:
            return Timing(period, (index,))
        form = _YEAR if unit == "year" else r"-?\d+"
        if re.fullmatch(form, plain_integer(cell)) or (unit == "month" and month_named(cell)):
            numbered.setdefault(unit, index)
    for unit, needed in _PARTS.items():
        if all(name in numbered for name in needed.split()):
            return Timing(unit, tuple(numbered[name] for name in needed.split()))
    return None


def read_times(
    unit: str, cells: list[str], header: list[str], form: Form
) -> tuple[list[date | None], str | None]:
    """Return each date, or each period's last day, and which of `WEEKS` was used, if any.

    A cell joins the columns of its `Timing` with "-". The first name in `header` to state a
    numbering of weeks decides it.
    """
    weeks, start = form.weeks, form.start
    if unit == "date":
        return [*map(read_dates(cells, form.date_order).get, cells)], None
    if unit == "parts":
        return [_from_parts(cell) for cell in cells], None
    if unit == "day":
        if start is None:
            message = "The file numbers its days. Give the date of day 0 with --start-date."
            raise ParameterError(message, "start_date")
        numbers = (re.fullmatch(r"-?[0-9]{1,4}", cell) for cell in cells)
        return [match and start + timedelta(int(match[0])) for match in numbers], None
    pairs = [_read(cell, [*(_WEEK if unit == "week" else _MONTH), *_UNMARKED]) for cell in cells]
    # 2020-13 and 2020-14 are no months. One such cell alone is a slip.
    if unit == "month" and len({pair for pair in pairs if pair and pair[1] > 12}) < 2:
        return [pair and _month_end(*pair) for pair in pairs], None
    if not weeks and (stated := re.search(_NUMBERING, "\n".join(header).lower())):
        weeks = "iso" if stated["iso"] else "cdc"
    numberings = [chosen("weeks", weeks, WEEKS)] if weeks else WEEKS
    readings = {name: [pair and _week_end(name, *pair) for pair in pairs] for name in numberings}
    # The two have a 53rd week in different years.
    weeks = min(readings, key=lambda name: readings[name].count(None))
    return readings[weeks], weeks


def _read(cell: str, forms: list[re.Pattern[str]]) -> tuple[int, int] | None:
    """Return the year, and the number of the week or month."""
    for match in filter(None, (form.fullmatch(cell) for form in forms)):
        if number := _number(match["number"]):
            return full_year(match["year"]), number
    return None


def _number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= 4 else month_named(text)


def _from_parts(cell: str) -> date | None:
    year, month, day, *more = (_number(part) or 0 for part in cell.split("-"))
    return None if more else valid_date(year, month, day)


def _month_end(year: int, month: int) -> date | None:
    first = valid_date(year, month, 1)
    return first and first.replace(day=calendar.monthrange(year, month)[1])


def _week_end(numbering: str, year: int, week: int) -> date | None:
    """A week belongs to the year of its middle day: Thursday for ISO, Wednesday for the CDC."""
    new_year, weekday = date(year, 1, 1), calendar.THURSDAY - (numbering == "cdc")
    middle = new_year + timedelta((weekday - new_year.weekday()) % 7 + 7 * (week - 1))
    return middle + timedelta(3) if middle.year == year else None
