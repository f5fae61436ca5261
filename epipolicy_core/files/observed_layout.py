"""Where a file of observations keeps its dates, its labels and its numbers."""

import itertools
import re
from calendar import MONDAY
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from epipolicy_core.files.dates import MOST_DATES, check_number_of_dates, is_date, read_dates
from epipolicy_core.files.numbers import is_number, quoted
from epipolicy_core.files.periods import (
    Timing,
    find_timing,
    is_period,
    plain_integer,
    read_periods,
    unit_named,
)
from epipolicy_core.files.regions import Groups, grouped, is_identifier
from epipolicy_core.files.sheets import Row, Sheet
from epipolicy_core.files.tables import Indices, Table, numbered, table_under, write_csv
from epipolicy_core.files.text import NoTable, file_error

WIDE_COLUMN = "Values"

_DATE_NAME = re.compile(r"date|datum|\bday\b|\btag\b|fecha|jour|日付|年月日", re.IGNORECASE)
_CALENDAR_PART = re.compile(
    r"(\w+[-_ ]|melde|epi|iso)?(year|jahr|month|monat|kw|weekday)|day|tag|day.of.*|y+mmdd"
    r"|(epi|iso|mmwr|melde|kalender|year)?[-_ ]?(week|woche)",
    re.IGNORECASE,
)
_WEEK_START = re.compile(r"start|begin|commenc|\bw/c\b|week.of|montag|monday", re.IGNORECASE)
_WEEK_END = re.compile(r"end(e|ing)?\b|end_|\bw/e\b|\bbis\b|\bfin\b", re.IGNORECASE)
_BIRTH = re.compile(r"birth|\bdob\b|geburt|naissance|nacimiento", re.IGNORECASE)
_PERSON = re.compile(r"(case|patient|person).?(id|no\.?|nr)", re.IGNORECASE)
_LEADING_COLUMNS = 300  # Among which a row must show its date.
_SAMPLE = 25
_MOST_DATE_COLUMNS = 12  # Of a line list.
_SHORTEST_ROW = 9  # Characters, on average.


class Calendar(NamedTuple):
    """What a reader may have to be told about a file's dates."""

    date_order: str | None = None
    weeks: str | None = None
    start: date | None = None  # Of day 0, in a file that numbers its days.


@dataclass(frozen=True)
class Layout:
    """A table of observations. In the wide form each date has a column; in the long, a row."""

    table: Table
    columns: dict[str, list[int]]  # The table's columns behind each choice of quantity.
    groups: Groups
    days: Indices  # Ordinals. Shape (rows, 1) in the long form, and (1, dates) in the wide.
    notes: tuple[str, ...] = ()
    weeks: str | None = None  # The numbering of weeks that was used.
    unit: str = "date"  # How the file gives times, as in `Timing`.


def find_layout(sheet: Sheet, calendar: Calendar) -> Layout:
    """Work out the form of a table of observations."""
    head = [_Glance.of(row) for row in sheet.head]
    for position, glance in enumerate(head):
        timed, below = {*glance.dates, *glance.periods}, head[position + 1 :]
        # Under dates as column names stand numbers, and under a line list's dates, more dates.
        numbers = sum(len(timed & each.numbers) - len(timed & {*each.dates}) for each in below)
        if len(timed) > max(len(glance.numbers), 2) and below and numbers >= 0:
            return _wide(_table(glance.row, sheet), calendar)
        if found := _first_dated(glance, head[:position]):
            return _long(_table(found[0], sheet), Timing("date", (found[1],)), calendar)
    for position, glance in enumerate(head):
        for header in _headers_over(glance, head[:position])[:2] if glance.numbers else ():
            if timing := find_timing(header.cells[:_LEADING_COLUMNS], glance.row.cells):
                table = _table(header, sheet)
                return _long(table, _dated_further_down(table) or timing, calendar)
    for above, glance in itertools.pairwise(head):  # A line list need hold no number.
        if glance.dates and above.date_names and glance.dates[0] in above.date_names:
            return _long(_table(above.row, sheet), Timing("date", (glance.dates[0],)), calendar)
    if len(head) == 1:
        raise NoTable("The file has one row only; it needs column names and rows of data.")
    raise NoTable(
        "No dates with numbers were found. Beside its numbers, the file needs a column of dates "
        "(2020-03-31), weeks (2020-W14), months or numbered days, or else dates as column names."
    )


def _table(header: Row, sheet: Sheet) -> Table:
    most = len(sheet.text) // _SHORTEST_ROW + 2 * MOST_DATES
    table = table_under(header, sheet, most)
    if len(table) > most:
        raise file_error(f"The file has over {most:,} rows, most too short for a date and a value.")
    return table


class _Glance(NamedTuple):
    """Which of a row's leading cells are dates, numbers, or names for a column of dates."""

    row: Row
    dates: list[int]
    numbers: set[int]
    date_names: list[int]
    periods: list[int]
    filled: int

    @classmethod
    def of(cls, row: Row) -> "_Glance":
        cells = [pair for pair in enumerate(row.cells[:_LEADING_COLUMNS]) if pair[1]]
        return cls(
            row,
            [index for index, cell in cells if is_date(cell)],
            {index for index, cell in cells if is_number(cell)},
            [index for index, cell in cells if _DATE_NAME.search(cell[:100])][:10],
            [index for index, cell in cells if is_period(cell)],
            len(row.filled),
        )


def _first_dated(glance: _Glance, above: list[_Glance]) -> tuple[Row, int] | None:
    """If this row starts the data of a long table, return the header and the date's column."""
    cells = glance.row.cells
    headers = [each for each in above if each.filled > 1 and not each.dates]
    for header in sorted(headers, key=lambda each: (-each.filled, -each.row.line)):
        for index in header.date_names:
            # A bare number is a date only under a name that says so, and if nothing else is.
            dated = index < len(cells) and is_date(cells[index], bare=not glance.dates)
            if dated and glance.numbers - {index}:
                return header.row, index
    if not (glance.dates and glance.numbers):
        return None
    if names := _headers_over(glance, above):
        return names[0], glance.dates[0]
    raise NoTable(f"The data on line {glance.row.line} have no row of column names above them.")


def _headers_over(glance: _Glance, above: list[_Glance]) -> list[Row]:
    """Return the rows that could name this row's cells, likeliest first."""
    named = [each for each in above if each.filled and len(each.row.cells) >= glance.filled]
    named = [each for each in named if not (each.numbers or each.dates or each.periods)]
    return [each.row for each in sorted(named, key=lambda each: (-each.filled, -each.row.line))]


def _dated_further_down(table: Table) -> Timing | None:
    """A column of dates is finer than one of weeks, even if its first rows are empty."""
    for index, name in enumerate(table.header[:_LEADING_COLUMNS]):
        if _DATE_NAME.search(name) and any(map(is_date, table.sample(index, 3))):
            return Timing("date", (index,))
    return None


def _long(table: Table, timing: Timing, calendar: Calendar) -> Layout:
    whole, (days, weeks, notes) = table, _row_days(table, timing, calendar)
    table, days = table.keeping(days > 0), days[days > 0]
    others = [index for index in range(len(table.header)) if index not in timing.columns]
    samples = {index: whole.sample(index, _SAMPLE) for index in others}
    dated = [index for index in others if any(map(is_date, samples[index][:3]))]
    first = table.row(0).cells
    others = [i for i in others if i not in dated and not _tells_time(table.header[i], first[i])]
    quantities = [
        i for i in others if _are_numbers(samples[i]) and not is_identifier(table.header[i])
    ]
    if timing.unit == "date":
        of_people = not quantities or any(map(_PERSON.fullmatch, table.header))
        if of_people and (listed := _counted(whole, sorted([*timing.columns, *dated]), calendar)):
            return listed
        if dated:
            notes.append(
                f"Dates were taken from the column {quoted(table.header[timing.columns[0]])}."
            )
    labels = sorted({*others} - {*quantities})
    groups = grouped(table, labels, quantities, days)
    quantities = [index for index in quantities if index not in groups.keys]
    if not quantities:
        raise NoTable("The file has dates, but no named column of numbers.")
    uses = Counter(table.header[index] for index in quantities)
    columns = {
        name if uses[name := table.header[index]] == 1 else f"{name} (column {index + 1})": [index]
        for index in quantities
    }
    notes += [
        f"Line {table.lines[(groups.of_row == group).argmax()]} is the only one for "
        f"{quoted(groups.name(group))}; check its spelling."
        for group in np.flatnonzero(np.bincount(groups.of_row) == 1)[:2].tolist()
    ]
    return Layout(table, columns, groups, days[:, None], (*notes,), weeks, timing.unit)


def _counted(table: Table, dated: list[int], calendar: Calendar) -> Layout | None:
    """Return the rows on each date, by each column of dates, if their number is not the same."""
    of_cases = any(re.match("(?i)case.?(id|n)", name) for name in table.header)
    counts, note = {}, "This was read as a line list, a person a row."
    dated = [index for index in dated if not _BIRTH.search(table.header[index])]
    for index in dated[:_MOST_DATE_COLUMNS]:
        days, heading = _row_days(table, Timing("date", (index,)), calendar)[0], table.header[index]
        name = (
            "New cases" if of_cases and not re.search("(?i)death|died", heading) else "Rows counted"
        )
        counts[name + f" by {heading}" * (len(dated) > 1)] = Counter(days[days > 0].tolist())
        if not days.all():
            note += f" {quoted(heading)} has a date in {(days > 0).sum():,} of {len(days):,} rows."
    if all(len({*each.values()}) == 1 for each in counts.values()):
        return None
    spans = [(each, min(each), max(each)) for each in counts.values()]
    every = range(min(first for _, first, _ in spans), max(last for *_, last in spans) + 1)
    check_number_of_dates(len(every))
    rows = (
        [
            date.fromordinal(day),
            *(each[day] if first <= day <= last else "" for each, first, last in spans),
        ]
        for day in every
    )
    text = write_csv([["date", *counts], *rows])
    return replace(find_layout(Sheet(text, ","), Calendar()), notes=(note,))


def _tells_time(name: str, cell: str) -> bool:
    """Whether a column only restates the date, as "day", "year" or "year_week" do."""
    return bool(_CALENDAR_PART.fullmatch(name[:60])) or is_date(cell) or is_period(cell)


def _row_days(
    table: Table, timing: Timing, calendar: Calendar
) -> tuple[Indices, str | None, list[str]]:
    """Return each row's day, or 0 if it states none; the numbering of weeks; and notes."""
    first_rows, which = numbered(*(table.cells[:, column] for column in timing.columns))
    if timing.unit != "date":
        check_number_of_dates(len(first_rows))
    parts = (table.read(table.cells[first_rows, column]) for column in timing.columns)
    tidy = str if timing.unit == "date" else plain_integer
    cells = ["-".join(map(tidy, each)) for each in zip(*parts, strict=True)]
    dates, weeks = _read(timing.unit, cells, table.header, calendar)
    days = np.array([day.toordinal() if day else 0 for day in dates], dtype=np.int32)
    heading = quoted(table.header[timing.columns[-1]])
    for index in sorted(np.flatnonzero(days == 0).tolist(), key=first_rows.__getitem__):
        cell, row = cells[index], table.row(first_rows[index])
        # "NA", "unknown" or "Total" state no date. Digits or "#REF!" are a date that is damaged.
        damaged = re.search(r"\d|^#(?!n/a)", cell, re.IGNORECASE)
        if damaged and (is_date(cell) or any(map(is_number, row.cells))):
            what = timing.unit if timing.unit in ("week", "month") else "date"
            raise file_error(
                f"Line {row.line}, {heading}: {quoted(cell)} is not a {what}, or is not written "
                "like the others."
            )
    if not days.any():
        raise file_error(f"The column {heading} holds no valid date.")
    undated, notes = table.lines[days[which] == 0], []
    if len(undated) == 1:
        notes.append(f"Line {undated[0]} has no date and was left out.")
    elif len(undated):
        notes.append(
            f"{len(undated):,} lines have no date and were left out, from {undated[0]} on."
        )
    weekdays, name = {day.weekday() for day in dates if day}, table.header[timing.columns[0]]
    weekly = timing.unit == "date" and len(weekdays) == 1 and not _WEEK_END.search(name)
    if weekly and (
        _WEEK_START.search(name) or (weekdays == {MONDAY} and unit_named(name) == "week")
    ):
        days[days > 0] += 6
        notes.append(f"{heading} gives each week's first day. Weeks were dated by their last.")
    if timing.unit == "day":
        notes.append(f"The file numbers its days. Day 0 was taken to be {calendar.start}.")
    return days[which], weeks, notes


def _read(
    unit: str, cells: list[str], header: list[str], calendar: Calendar
) -> tuple[list[date | None], str | None]:
    if unit != "date":
        return read_periods(unit, cells, header, calendar.weeks, calendar.start)
    days = read_dates(cells, calendar.date_order)
    return [days[cell] for cell in cells], None


def _wide(table: Table, calendar: Calendar) -> Layout:
    header, unit = table.header, "date"
    timed = [index for index, name in enumerate(header) if is_date(name)]
    if len(timed) < 3:
        timed = [index for index, name in enumerate(header) if is_period(name)]
        timing = find_timing([""], [header[timed[0]]]) if timed else None
        if timing is None:
            raise file_error("The file has dates as column names, but no values under them.")
        unit = timing.unit
    span = range(timed[0], timed[-1] + 1)
    dates, weeks = _read(unit, [header[index] for index in span], header, calendar)
    for index, day in zip(span, dates, strict=True):
        if day is None:
            raise file_error(
                f"The name of column {index + 1}, {quoted(header[index])}, is not a date."
            )
    labels = [i for i in range(len(header)) if i not in span]
    labels = [
        i for i in labels if is_identifier(header[i]) or not _are_numbers(table.sample(i, _SAMPLE))
    ]
    days = np.array([[day.toordinal() for day in dates if day]], dtype=np.int32)
    return Layout(table, {WIDE_COLUMN: [*span]}, grouped(table, labels, [], None), days, (), weeks)


def _are_numbers(cells: list[str]) -> bool:
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)
