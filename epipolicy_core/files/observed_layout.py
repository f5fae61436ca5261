"""Where a file of observations keeps its dates, its labels and its numbers."""

import re
from calendar import MONDAY, SUNDAY
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from epipolicy_core.files import periods
from epipolicy_core.files.dates import MOST_DATES, check_number_of_dates, is_date
from epipolicy_core.files.naming import names_a_quantity
from epipolicy_core.files.numbers import is_number, quoted
from epipolicy_core.files.periods import Timing, period_of, read_times
from epipolicy_core.files.regions import Groups, grouped, is_identifier
from epipolicy_core.files.sheets import Form, Row, Sheet
from epipolicy_core.files.tables import Indices, Table, numbered, table_under, write_csv
from epipolicy_core.files.text import NoTable, file_error

WIDE_COLUMN = "Values"

_DATE_NAME = re.compile(
    r"(?i)dat(e|um|[ao]$)|\b(day|tag)\b|week.?(end|start|comm)|fecha|jour|日付|年月日"
)
_CALENDAR_PART = re.compile(
    r"(\w+[-_ ]|melde|epi|iso)?(year|jahr|month|monat|kw|weekday)|day|tag|day.of.*|y+mmdd"
    r"|(epi|iso|mmwr|melde|kalender|year)?[-_ ]?(week|woche)",
    re.IGNORECASE,
)
_WEEK_START = re.compile(r"(?i)start|begin|commenc|\bw/c\b|week.of|montag|monday|^from|^von\b")
_WEEK_END = re.compile(r"end(e|ing)?\b|end_|\bw/e\b|\bbis\b|\bfin\b", re.IGNORECASE)
_BIRTH = re.compile(r"birth|\bdob\b|geburt|naissance|nacimiento", re.IGNORECASE)
_PERSON = re.compile(r"(case|patient|person).?(id|no\.?|nr)", re.IGNORECASE)
_LEADING_COLUMNS = 300  # Among which a row must show its date.
_SAMPLE = 25
_MOST_DATE_COLUMNS = 12  # Of a line list.
_SHORTEST_ROW = 9  # Characters, on average.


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


def find_layout(sheet: Sheet, form: Form) -> Layout:
    """Work out the form of a table of observations."""
    head, others = [_Glance.of(row) for row in sheet.head], []
    for position, glance in enumerate(head):
        timed, below = glance.timed, head[position + 1 :]
        # Under dates as column names stand numbers, and under a line list's dates, more dates.
        numbers = sum(len(timed & each.numbers) - len(timed & each.timed) for each in below)
        if len(timed) > max(len(glance.numbers), 2) and below and numbers >= 0:
            return _wide(_table(glance.row, sheet), form)
        for header in _headers_over(glance, head[:position])[:2]:
            if timing := _timing(header, glance):
                if timing.unit == "date" and glance.numbers - {*timing.columns}:
                    return _long(_table(header.row, sheet), timing, form)
                others.append((not glance.numbers, header.row, timing))
        if glance.dates and glance.numbers:
            raise NoTable(f"The data on line {glance.row.line} have no column names above them.")
    if others:  # Weeks, months or numbered days; or else a line list, which need hold no number.
        _, row, timing = min(others, key=lambda each: each[0])
        return _long(_table(row, sheet), timing, form)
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
    """Which of a row's leading cells are dates, any times, numbers, or names for dates."""

    row: Row
    dates: set[int]
    timed: set[int]
    numbers: set[int]
    date_names: set[int]

    @classmethod
    def of(cls, row: Row) -> "_Glance":
        cells = [(at, cell[:100]) for at, cell in enumerate(row.cells[:_LEADING_COLUMNS]) if cell]
        dates, times, numbers, names = (
            {index for index, cell in cells if test(cell)}
            for test in (is_date, period_of, is_number, _DATE_NAME.search)
        )
        return cls(row, dates, dates | times, numbers, names)


def _headers_over(glance: _Glance, above: list[_Glance]) -> list[_Glance]:
    """Return the rows that could name this row's cells, likeliest first."""
    filled, ranked = len(glance.row.filled), []
    for each in above:
        names = len(each.row.filled)
        dated = names > 1 and bool(each.date_names & (glance.dates or glance.numbers))
        if not each.timed and (dated or (len(each.row.cells) >= filled and not each.numbers)):
            ranked.append((dated and bool(glance.dates), names, each.row.line, each))
    return [each for *_, each in sorted(ranked, reverse=True)]


def _timing(header: _Glance, glance: _Glance) -> Timing | None:
    """Return where a row under this header says when it is."""
    # A bare number is a date only under a name that says so, and if nothing else is.
    cells, bare = glance.row.cells[:_LEADING_COLUMNS], not glance.dates
    named = [i for i in header.date_names if i < len(cells) and is_date(cells[i], bare=bare)]
    if named or (glance.dates and glance.numbers):
        return Timing("date", (min(named or glance.dates),))
    return periods.find_timing(header.row.cells, cells) if glance.numbers else None


def _long(whole: Table, timing: Timing, form: Form) -> Layout:
    header = whole.header
    samples = [whole.sample(index, _SAMPLE) for index in range(len(header))]
    dated = {index for index, cells in enumerate(samples) if any(map(is_date, cells[:3]))}
    # Dates are finer than weeks, even if the first are empty. One that never varies is the file's.
    named = [i for i in dated if _DATE_NAME.search(header[i]) and len(samples[i]) > 1]
    if named and (timing.unit != "date" or len(samples[timing.columns[0]]) == 1):
        timing = Timing("date", (min(named),))
    days, weeks, notes = _row_days(whole, timing, form)
    table, days, dated = whole.keeping(days > 0), days[days > 0], dated | {*timing.columns}
    # Columns such as "day", "year" or "year_week" only restate the date.
    parts = {at for at, name in enumerate(header) if _CALENDAR_PART.fullmatch(name[:60])}
    parts |= {at for at, cell in enumerate(table.row(0).cells) if period_of(cell)}
    others = sorted({*range(len(header))} - dated - parts)
    quantities = [i for i in others if _is_quantity(header[i], samples[i])]
    of_people = not quantities or any(map(_PERSON.fullmatch, header))
    if timing.unit == "date" and of_people and (listed := _counted(whole, sorted(dated), form)):
        return listed
    if timing.unit == "date" and len(dated) > 1:
        notes.append(f"Dates were taken from the column {quoted(header[timing.columns[0]])}.")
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
    for group in np.flatnonzero(np.bincount(groups.of_row) == 1)[:2].tolist():
        line, name = table.lines[(groups.of_row == group).argmax()], quoted(groups.name(group))
        notes.append(f"Line {line} is the only one for {name}; check its spelling.")
    return Layout(table, columns, groups, days[:, None], (*notes,), weeks, timing.unit)


def _counted(table: Table, dated: list[int], form: Form) -> Layout | None:
    """Return the rows on each date, by each column of dates, if their number is not the same."""
    of_cases = any(re.match("(?i)case.?(id|n)", name) for name in table.header)
    counts, note, uneven = {}, "This was read as a line list, a person a row.", False
    dated = [index for index in dated if not _BIRTH.search(table.header[index])]
    for index in dated[:_MOST_DATE_COLUMNS]:
        days, heading = _row_days(table, Timing("date", (index,)), form)[0], table.header[index]
        rows, cases = Counter(days[days > 0].tolist()), not re.search("(?i)death|died", heading)
        name = "New cases" if of_cases and cases else "Rows counted"
        name += f" by {heading}" if len(dated) > 1 else ""
        counts[name] = {day: rows[day] for day in range(min(rows), max(rows) + 1)}
        uneven |= len({*rows.values()}) > 1
        if not days.all():
            note += f" {quoted(heading)} has a date in {rows.total():,} of {len(days):,} rows."
    if not uneven:
        return None
    every = sorted({day for each in counts.values() for day in each})
    lines = ([date.fromordinal(day), *(n.get(day) for n in counts.values())] for day in every)
    sheet = Sheet(write_csv([["date", *counts], *lines]), ",")
    return replace(find_layout(sheet, Form()), notes=(note,))


def _row_days(table: Table, timing: Timing, form: Form) -> tuple[Indices, str | None, list[str]]:
    """Return each row's day, or 0 if it states none; the numbering of weeks; and notes."""
    first_rows, which = numbered(*(table.cells[:, column] for column in timing.columns))
    if timing.unit != "date":
        check_number_of_dates(len(first_rows))
    parts = (table.read(table.cells[first_rows, column]) for column in timing.columns)
    tidy = str if timing.unit == "date" else periods.plain_integer
    cells = ["-".join(map(tidy, each)) for each in zip(*parts, strict=True)]
    name = table.header[timing.columns[0]]
    dates, weeks = read_times(timing.unit, cells, [name, *table.header], form)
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
    notes = []
    if len(undated := table.lines[days[which] == 0]):
        notes.append(f"Lines with no date were left out: {len(undated):,}, from line {undated[0]}.")
    weekdays = {day.weekday() for day in dates if day} if timing.unit == "date" else set()
    starts = _WEEK_START.search(name) or (MONDAY in weekdays and periods.unit_named(name) == "week")
    if len(weekdays) == 1 and starts and not _WEEK_END.search(name):
        days[days > 0] += 6
        notes.append(f"{heading} gives each week's first day. Weeks were dated by their last.")
    elif weekdays == {SUNDAY} and periods.unit_named(name) == "week" and not _WEEK_END.search(name):
        notes.append(f"{heading} holds Sundays. Each was taken to end its week, and not start it.")
    if timing.unit == "day":
        notes.append(f"The file numbers its days. Day 0 was taken to be {form.start}.")
    return days[which], weeks, notes


def _wide(table: Table, form: Form) -> Layout:
    header = table.header
    timed = [index for index, name in enumerate(header) if is_date(name)]
    if len(timed) <= 2:
        timed = [index for index, name in enumerate(header) if period_of(name)] or timed
    span, unit = range(timed[0], timed[-1] + 1), period_of(header[timed[0]]) or "date"
    dates, weeks = read_times(unit, [header[index] for index in span], header, form)
    if None in dates:
        index = span[dates.index(None)]
        raise file_error(f"The name of column {index + 1}, {quoted(header[index])}, is not a date.")
    labels = [i for i in range(len(header)) if i not in span]
    labels = [i for i in labels if not _is_quantity(header[i], table.sample(i, _SAMPLE))]
    days = np.array([[day.toordinal() for day in dates if day]], dtype=np.int32)
    return Layout(table, {WIDE_COLUMN: [*span]}, grouped(table, labels, [], None), days, (), weeks)


def _is_quantity(name: str, cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells))
    enough = 2 * numbers >= len(cells) or names_a_quantity(name)  # Most may be remarks, as "<5".
    return numbers > 0 and enough and not is_identifier(name)
