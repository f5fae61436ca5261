"""Putting a file's series into a document, and finding the same series in a newer file."""

import re
from calendar import SATURDAY, SUNDAY
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from epipolicy_core.files.kinds import Observed
from epipolicy_core.files.numbers import printable, quoted
from epipolicy_core.files.observed import ObservedFile, label_of
from epipolicy_core.files.observed_layout import WIDE_COLUMN
from epipolicy_core.files.regions import WHOLE_FILE
from epipolicy_core.files.sheets import Sheets
from epipolicy_core.files.text import MAX_BYTES
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import as_settings, observed_series
from solver import ParameterError

_LONGEST_NAME = 120  # As stored.
_LARGEST_REVISION = 1.5  # The factor by which most past values may differ in a newer file.


class OtherSeries(ParameterError):
    """A file lacks the document's series. `field` is what the user must choose anew."""


def series_edit(series: Observed) -> dict[str, Any]:
    """Return the edit that loads a series, and records where in its file it was."""
    place = {"sheet": series.sheet, "column": series.column, "region": series.region}
    return as_settings(series) | {f"observed_{key}": _stored(name) for key, name in place.items()}


def update_edit(series: Observed) -> dict[str, Any]:
    """Return the edit that loads a newer series, whose last date becomes today."""
    return series_edit(series) | {"observed_until": None}


def newer_series(
    document: Document, data: bytes, filename: str, limit: int = MAX_BYTES, **forms: Any
) -> Observed:
    """Return the document's series from a newer file, with its place, kind and unit unchanged.

    `forms` are what `ObservedFile` may be told of how the file is written, such as its `encoding`.
    """
    old = observed_series(document)
    if old is None:
        message = "The scenario has no series to update. Upload a file under Plan, and save it."
        raise ParameterError(message, "observed")
    read = partial(ObservedFile, data, filename, limit=limit, weeks=weeks_of(old), **forms)
    sheet = document["observed_sheet"]
    if sheet and (names := Sheets(data, filename, limit=limit).names) != [""]:
        if not (found := _same(sheet, names)):
            raise OtherSeries(f"Unlike the last file, this has no sheet {quoted(sheet)}.", "sheet")
        read = partial(read, sheet=found)
    source = read(start=old.dates[0])
    column, region = kept_place(document, source)
    if column is None or region is None:
        place = {"column": column, "region": region}
        lacking = [key for key, found in place.items() if found is None]
        names = [f"{key} {quoted(n)}" for key in lacking if (n := document[f"observed_{key}"])]
        what = " and no ".join(names) or f"series {quoted(old.label)}"
        raise OtherSeries(f"Unlike the last file, this has no {what}.", lacking[-1])
    new = source.series(column, region, old.kind, scale=old.scale)
    if source.numbers_days:  # Planning moves the document's day 0, so the first values are aligned.
        source = read(start=old.dates[0] - (new.dates[0] - old.dates[0]))
        new = source.series(column, region, old.kind, scale=old.scale)
    _check_same_past(old, new)
    return replace(new, step=old.step)


def kept_place(document: Document, source: ObservedFile) -> tuple[str | None, str | None]:
    """Return the column and the region of the document's series, each if the file has it."""
    column, region = document["observed_column"], document["observed_region"]
    if not column:  # Version 1 has only the label, which is "column, region" or one of the two.
        label = document["observed_label"]
        starts = (each for each in source.columns if f"{label}, ".startswith(f"{each}, "))
        column = max(starts, key=len, default=WIDE_COLUMN)
        region = f"{label}, ".removeprefix(f"{column}, ").removesuffix(", ")
        region = WHOLE_FILE if label == label_of(column, WHOLE_FILE) else region
    return _same(column, source.columns), _same(region or WHOLE_FILE, source.regions)


def weeks_of(series: Observed) -> str | None:
    """Return the numbering of weeks that would end them on the series' dates."""
    weekdays = {day.weekday() for day in series.dates}
    return {SATURDAY: "cdc", SUNDAY: "iso"}.get(weekdays.pop()) if len(weekdays) == 1 else None


def _same(stored: str, names: Iterable[str]) -> str | None:
    """Return the one name that matches, whatever its letter case or the number of rows summed."""

    def key(name: str) -> str:
        return _stored(re.sub(r"\(sum of \d+ rows\)$", "(sum)", name)).casefold()

    wanted = key(stored)
    matches = [name for name in names if key(name) == wanted]
    return matches[0] if len(matches) == 1 else stored if stored in matches else None


def _stored(name: str) -> str:
    return printable(name)[:_LONGEST_NAME].strip()


def _check_same_past(old: Observed, new: Observed) -> None:
    """Refuse another series under the same names, such as an agency's deaths for its cases."""
    before = dict(zip(old.dates, old.values, strict=True))
    pairs = zip(new.dates, new.values, strict=True)
    ratios = [value / before[day] for day, value in pairs if before.get(day, 0) > 0]
    if ratios and not 1 / _LARGEST_REVISION <= np.median(ratios) <= _LARGEST_REVISION:
        raise OtherSeries(
            f"In this file {quoted(new.label)} is about {np.median(ratios):.2g} times what the "
            "last gave for the same dates, so it may be another series.",
            "column",
        )
