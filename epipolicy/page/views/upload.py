"""Choosing a series from an uploaded file. The file is read and answered, never kept."""

import datetime
from typing import Any

import numpy as np

from components.today.chart import SCALE_NAMES
from epipolicy.page.features import Feature, Progress, Scene
from epipolicy_core.files.choosing import chosen
from epipolicy_core.files.dates import DATE_ORDERS
from epipolicy_core.files.kinds import KINDS, Observed
from epipolicy_core.files.observed import ObservedFile, Unsure
from epipolicy_core.files.periods import WEEKS
from epipolicy_core.files.regions import WHOLE_FILE
from epipolicy_core.files.sheets import SEPARATORS, Sheets
from epipolicy_core.state import today, uploads
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import WHOLE_SERIES, observed_series
from epipolicy_core.state.observed_settings import MOST_OBSERVED
from epipolicy_core.state.presets import country_name
from epipolicy_core.state.scenario_files import uploaded
from epipolicy_core.state.units import day_text
from epipolicy_core.state.uploads import OtherSeries
from epipolicy_core.state.wire import given
from solver import ParameterError

_LONGEST_LEAD = datetime.timedelta(365)  # From day 0 to a new series, before day 0 is moved.
_MOST_PREVIEWS = 10
_PREVIEW_POINTS = 200

_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
}
# What the reader may need to be told, under the field that its error names.
_QUESTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "date_order": ("Order of dates", {key: text.capitalize() for key, text in DATE_ORDERS.items()}),
    "weeks": ("Weeks", WEEKS),
    "decimal": ("Decimal mark", {".": "Point: 1,500.25", ",": "Comma: 1.500,25"}),
    "encoding": ("Encoding", _ENCODINGS),
    "separator": ("Between cells", {name: name.capitalize() for name in SEPARATORS}),
    "kind": ("What does it count?", KINDS),
    "scale": ("What is its unit?", SCALE_NAMES),
}
_PLACE = ("sheet", "column", "region")
_FORMS = ("date_order", "decimal", "encoding", "separator")

Choices = dict[str, Any]


def read_upload(scene: Scene, request: Any) -> Progress:
    """Return an edit that loads a series from the file, or the next question about it.

    The browser holds the file, and sends it again with each choice.
    """
    document, reply = scene.document, Choices()
    names = ("name", "subject", *_PLACE, *_QUESTIONS)
    told: Choices = {key: given(request, key, str, "") or None for key in names}
    try:
        data, filename = uploaded(request), told["name"] or ""
        forms = Choices({k: told[k] and chosen(k, told[k], _QUESTIONS[k][1]) for k in _FORMS})
        reply |= forms | {"sheets": Sheets(data, filename).names}
        if reply["sheets"] == [""]:
            reply["forms"] = [_question("encoding"), _question("separator")]
        newer, other = _newer(document, data, told, forms)
        if other and other.field == "sheet":
            raise ParameterError(f"{other} Which is to be used?", "sheet")
        forms |= {"weeks": told["weeks"], "sheet": told["sheet"], "start": document.units.date(0)}
        source = ObservedFile(data, filename, **forms)
        reply |= {"columns": source.columns, "regions": source.regions}
        reply |= {"sheet": source.sheet, "weeks": source.weeks}
        _choose(document, source, told, other, reply)
        series = newer or _series(source, told, reply)
        edit = uploads.update_edit(series) if newer else uploads.series_edit(series)
        edit |= _placing(series, document)
        edit |= {} if newer or given(request, "again", bool, False) else WHOLE_SERIES
        document.edit(**edit)
    except ParameterError as error:
        return Progress(None, reply | {"error": str(error), "question": _question(error.field)})
    notes = list(series.notes)
    if newer:
        notes.insert(0, f"Read like the last file, now up to {day_text(series.dates[-1])}.")
    if len(series.dates) > MOST_OBSERVED:
        first = day_text(series.dates[-MOST_OBSERVED])
        notes.append(f"Only the last {MOST_OBSERVED:,} values, from {first}, are used.")
    reply |= {"notes": notes, "loaded": edit["observed_label"].strip()}
    return Progress(None, reply | {"question": source.weeks and _question("weeks")}, edit=edit)


def _newer(
    document: Document, data: bytes, told: Choices, forms: Choices
) -> tuple[Observed | None, OtherSeries | None]:
    """Return the document's series from a file just uploaded, or why the file does not have it."""
    if any(told[key] for key in _PLACE) or observed_series(document) is None:
        return None, None
    try:
        series = uploads.newer_series(document, data, told["name"] or "", **forms)
    except OtherSeries as error:
        return None, error
    except ParameterError:  # A fault in the file, which reading it afresh reports with its choices.
        return None, None
    told |= {key: getattr(series, key) for key in _PLACE} | {"weeks": uploads.weeks_of(series)}
    return series, None


def _choose(
    document: Document, source: ObservedFile, told: Choices, other: Exception | None, reply: Choices
) -> None:
    """Put the region and the column in `reply`, or raise the question that comes first."""
    column, region = uploads.kept_place(document, source) if document["observed"] else (None, None)
    country, why = country_name(document) or "", f"{other} " if other else ""
    if not (region := told["region"] or region):
        region, sure = source.likely_region(country)
        if not sure or (other and region != WHOLE_FILE):
            reply["likely"] = region
            if country and region and not why:
                why = f"This file does not name {country}, which is on screen. "
            raise ParameterError(f"{why}Which region is to be used?", "region")
    reply["region"] = region
    column = told["column"] or column or (source.columns[0] if len(source.columns) == 1 else None)
    if other or not column:
        shown = source.ranked_columns[:_MOST_PREVIEWS]
        reply["previews"] = [_preview(source, each, region) for each in shown]
        raise ParameterError(f"{why}Which column is to be used?", "column")
    reply |= {"column": column, "subject": source.subject(column, region)}


def _series(source: ObservedFile, told: Choices, reply: Choices) -> Observed:
    column, region = reply["column"], reply["region"]
    # A kind or unit that was stated holds for other regions, but not for another quantity.
    same = told["subject"] in (None, reply["subject"])
    reply |= {key: told[key] if same else None for key in ("kind", "scale")}
    try:
        return source.series(column, region, reply["kind"], scale=reply["scale"])
    except Unsure:
        reply["plot"] = _preview(source, column, region)
        raise


def _preview(source: ObservedFile, column: str, region: str) -> Choices:
    """Return a series as the points of a line in a square of side 100, with words for its axes."""
    try:
        days, values = source.preview(column, region)
    except ParameterError:  # The cause is given if this column is chosen.
        return {"column": column, "caption": "Choose it to see why it cannot be drawn"}
    if len(days) < 2:
        return {"column": column, "caption": "Under two values"}
    first, last = (day_text(datetime.date.fromordinal(day)) for day in days[[0, -1]].tolist())
    low, high = min(values.min(), 0), values.max()
    x, y = (days - days[0]) / np.ptp(days), (high - values) / (high - low or 1)
    # Each stretch of a long series keeps its extremes, so that a weekly rhythm still shows.
    stretches = np.array_split(np.arange(len(x)), min(len(x), _PREVIEW_POINTS))
    kept = sorted({at[pick(y[at])] for at in stretches for pick in (np.argmin, np.argmax)})
    points = " ".join(f"{100 * x[at]:.1f},{100 * y[at]:.1f}" for at in kept)
    caption = f"Highest {high:,.10g}, latest {values[-1]:,.10g}"
    return {"column": column, "points": points, "caption": caption, "span": [first, last]}


def _question(field: str) -> Choices | None:
    if field not in _QUESTIONS:
        return {"name": field} if field in _PLACE else None
    label, options = _QUESTIONS[field]
    return {"name": field, "label": label, "options": [*options.items()]}


def _placing(series: Observed, document: Document) -> dict[str, Any]:
    """Show dates, and bring a new epidemic's day 0 to a series that would be off the plots."""
    first, last = series.dates[-MOST_OBSERVED:][0], series.dates[-1]
    if today.is_set(document) or first - _LONGEST_LEAD <= document.units.date(0) < last:
        return {"calendar": True}
    return {"calendar": True, "start_date": first.isoformat()}


FEATURE = Feature(jobs={"read-observed": read_upload})
