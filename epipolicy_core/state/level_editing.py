"""The levels, and the dates on which they were in force, as people type them."""

import datetime
from typing import Any

from epipolicy_core.files.numbers import quoted
from epipolicy_core.state.amounts import read_amount
from epipolicy_core.state.document import Document
from epipolicy_core.state.levels import UNSEEN_DAYS
from epipolicy_core.state.plan_settings import STRICTEST
from epipolicy_core.state.units import day_text, percent
from epipolicy_core.state.value_types import Date, Number, Setting, Text
from solver import ParameterError

_date = datetime.date.fromisoformat


def level_number(document: Document, text: str) -> int:
    levels = Number(0, len(document["levels"]) - 1, whole=True)
    return int(Setting("level", "Level", levels).read(text))


def with_level_cell(document: Document, index: int, column: str, text: str) -> Document:
    """Rename or re-rate a level. A new cut may move it up or down the ladder."""
    rows = [*document["levels"]]
    name, cut = rows.pop(index)
    if column == "name":
        name = Setting("name", "A level’s name", Text(80)).read(text)
        if not name or name in dict(rows):
            raise ParameterError("Each level needs a name of its own.", "levels")
    else:
        cut, unit = read_amount(text, "A level’s cut", "share", "")
        if unit != "share" or not 0 < cut <= STRICTEST:
            limit = f"over 0% and at most {percent(STRICTEST)}"
            raise ParameterError(f"A level’s cut must be {limit}; got {quoted(text)}.", "levels")
        if any(abs(cut - other) < 1e-6 for _, other in rows):
            raise ParameterError(
                f"Another level already cuts contacts by {percent(cut)}.", "levels"
            )
    return document.edit(levels=sorted([*rows, (name, round(cut, 6))], key=lambda row: row[1]))


def with_new_level(document: Document) -> Document:
    """Add a level halfway across the widest gap."""
    rows = document["levels"]
    cuts = [*(cut for _, cut in rows), STRICTEST]
    n = max(range(len(rows)), key=lambda n: cuts[n + 1] - cuts[n])
    name = next(f"New level {k}" for k in range(1, 99) if f"New level {k}" not in dict(rows))
    added = (name, round((cuts[n] + cuts[n + 1]) / 2, 2))
    return document.edit(levels=[*rows[: n + 1], added, *rows[n + 1 :]])


def without_level(document: Document, index: int) -> Document:
    if len(document["levels"]) <= 2:
        raise ParameterError("A plan needs at least one level of measures.", "levels")
    if date := next((date for date, level in document["measures"] if level == index), None):
        said = f"Level {index} was in force from {day_text(_date(date))}: change that first."
        raise ParameterError(said, "levels")
    return document.edit(levels=[row for n, row in enumerate(document["levels"]) if n != index])


def with_measures_cell(document: Document, index: int, column: str, text: str) -> Document:
    rows: list[Any] = [*document["measures"]]
    date, level = rows.pop(index)
    if column == "level":
        level = level_number(document, text)
    elif (date := Setting("date", "The date of a change", Date()).read(text)) in dict(rows):
        raise ParameterError(f"There is already a change on {day_text(_date(date))}.", "measures")
    return document.edit(measures=[*rows, (date, level)])


def with_new_measures(
    document: Document, today: datetime.date, assumed: list[tuple[datetime.date, int]], level: int
) -> Document:
    """Add today's row. The first rows are those that were `assumed`, or else today's `level`."""
    rows = [*document["measures"]]
    if not rows:
        earlier = today - datetime.timedelta(2 * UNSEEN_DAYS)
        return document.edit(measures=assumed or [(earlier, level)])
    date = max(today, _date(rows[-1][0]) + datetime.timedelta(1))
    return document.edit(measures=[*rows, (date, rows[-1][1])])
