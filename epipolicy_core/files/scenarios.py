"""Scenario files: the versioned JSON that the dashboard saves, and a CSV with a scenario a row."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from epipolicy_core.files.choosing import simplified
from epipolicy_core.files.dates import is_date
from epipolicy_core.files.numbers import decimal_mark, is_number, quoted
from epipolicy_core.files.sheets import Row, Sheet, Sheets
from epipolicy_core.files.tables import Table, table_under
from epipolicy_core.files.text import NoTable, decode, file_error, format_of, parse_json
from epipolicy_core.files.values import NAMES, parameter_named, with_values
from solver.errors import ParameterError
from solver.parameters import AXES, Parameters
from solver.result import SCENARIOS

FORMAT = "epipolicy"
VERSIONS = (1, 2, 3)  # Of links, pins and files alike. The last is the one that is written.
VERSION = VERSIONS[-1]
MOST_SCENARIOS = 10_000
UNSTEERED = "no_intervention"  # In a summary, beside the behaviours. The government's row gives it.

_MOST_ROWS_AS_PINS = 200  # A summary has several rows for each.
_NAME_COLUMNS = ("name", "label", "title", "scenarioname")
_MOST_COLUMNS = 500
_LEFT_OUT = "Responses to designed policies were left out; the respond command solves them."
_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt|合計", re.IGNORECASE)


@dataclass(frozen=True)
class Scenario:
    """One named set of parameters."""

    name: str
    parameters: Parameters
    behaviour: str | None = None  # One of SCENARIOS, where the file asks for just that one.
    # The dashboard's own sections. None of them may restate a parameter.
    sections: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ScenarioFile:
    """What a file holds. In JSON, the first scenario is the one on screen and the rest are pins."""

    scenarios: list[Scenario]
    is_table: bool = False
    notes: tuple[str, ...] = ()
    version: int = VERSION  # A table has none, so it is read as the newest.


def read_scenarios(
    data: bytes,
    filename: str,
    settings: Collection[str] = (),
    exported: Collection[str] = (),
    most_pins: int | None = None,
) -> ScenarioFile:
    """Read either kind of file, or raise ParameterError naming the place and the field.

    A table's columns that are named in `settings` are kept as text, in the section "columns", and
    so are the `exported` ones of a table that Epipolicy wrote. Give `most_pins` to open it as pins.
    """
    form = format_of(str(filename))
    if form != "workbook":
        text = decode(data)
        braced = text.lstrip().startswith("{")
        if braced and form == "table":
            raise file_error("The file holds JSON, so its name must end in .json.")
        if braced or form == "json":
            return _from_json(parse_json(text), most_pins or MOST_SCENARIOS)
    sheets = Sheets(data, str(filename))
    most = _MOST_ROWS_AS_PINS if most_pins else MOST_SCENARIOS
    return sheets.first(lambda sheet: _from_table(sheet, settings, exported, most))[1]


def checked_version(version: Any) -> int:
    if isinstance(version, bool) or version not in (*VERSIONS, *map(str, VERSIONS)):
        raise ParameterError(
            f"version must be from 1 to {VERSION}; got {quoted(version)}. "
            "If a newer Epipolicy made this, open it there.",
            "version",
        )
    return int(version)


def _from_json(content: Any, most_pins: int) -> ScenarioFile:
    if not isinstance(content, dict):
        raise file_error('A scenario file is one JSON object, with "version" and "parameters".')
    content = _lowered(content)
    if simplified(str(stated := content.pop("format", FORMAT))) != FORMAT:
        raise ParameterError(f"format must be {quoted(FORMAT)}; got {quoted(stated)}.", "format")
    if "version" not in content:
        raise ParameterError(f'version is missing; add "version": {VERSION}.', "version")
    version = checked_version(content.pop("version"))
    pins = content.pop("pins", [])
    if not isinstance(pins, list) or len(pins) > most_pins:
        raise ParameterError(f"pins must be a list of at most {most_pins:,}.", "pins")
    entries = [_entry(pin, f"Pin {number}: ") for number, pin in enumerate(pins, 1)]
    return ScenarioFile([_entry(content, ""), *entries], version=version)


def _lowered(content: dict[str, Any]) -> dict[str, Any]:
    lowered = {key.strip().lower(): value for key, value in content.items()}
    if len(lowered) < len(content):
        raise file_error("The file gives one key twice, in different letter case; keep one.")
    return lowered


def _entry(content: Any, place: str) -> Scenario:
    sections = _lowered(content) if isinstance(content, dict) else {}
    values, name = sections.pop("parameters", None), sections.pop("name", None) or ""
    if not isinstance(values, dict):
        raise ParameterError(
            f'{place}"parameters" must be given, as named values like {{"alpha0": 400}}.',
            "parameters",
        )
    if not isinstance(name, str) or re.search("[\ud800-\udfff]", name):
        raise ParameterError(f"{place}name must be text; got {quoted(name)}.", "name")
    for key, section in sections.items():
        for inner in [key, *(section if isinstance(section, dict) else ())]:
            if stray := parameter_named(inner):
                raise ParameterError(f'{place}{stray} belongs under "parameters".', stray)
    named = {parameter_named(key) or key: value for key, value in values.items()}
    if len(named) < len(values):
        raise file_error(f"{place}One parameter is given twice, in different spellings; keep one.")
    return Scenario(" ".join(name.split()), _parameters(named, place), sections=sections)


def _parameters(values: Mapping[str, Any], place: str) -> Parameters:
    try:
        Parameters.from_dict(dict.fromkeys(values.keys() - set(NAMES)))  # Refuses unknown names.
        return with_values(Parameters(), values)
    except ParameterError as error:
        raise ParameterError(f"{place}{error}", error.field) from None


def _from_table(
    sheet: Sheet, settings: Collection[str], exported: Collection[str], most: int
) -> ScenarioFile:
    header = max(sheet.head, key=lambda row: _known_names(row, settings), default=None)
    if header is None or not _known_names(header, settings):
        raise NoTable(
            "The file is not a scenario file, and no row of it names a parameter. A CSV needs "
            f"a header with some of: name, {', '.join(NAMES)}."
        )
    if any(map(is_number, header.cells)):
        raise file_error(
            f"Line {header.line} has a parameter's name beside a number. Give each parameter "
            "a column, and each scenario a row."
        )
    table = table_under(header, sheet, most)
    if len(table.header) > _MOST_COLUMNS:
        raise file_error(f"The table has over {_MOST_COLUMNS} columns; keep those of parameters.")
    if len(table) > most:
        advice = "split it" if most == MOST_SCENARIOS else "solve them with “epipolicy run”"
        raise file_error(f"The file has over {most:,} scenarios; {advice}.")
    if len(table) > 1 and any(map(_TOTAL.fullmatch, table.row(-1).cells)):
        raise file_error(f"Line {table.lines[-1]} looks like a total; remove or rename it.")
    is_ours = {"branch", "units"} <= {*table.header}
    columns, ignored = _columns(table, [*settings, *exported] if is_ours else settings)
    decimal = decimal_mark(table.distinct([columns[name] for name in columns if name != "name"]))
    notes = []
    if ignored and not is_ours:
        listed = ", ".join(ignored[:6]) + (", …" if len(ignored) > 6 else "")
        notes.append(f"These columns are not parameters and were not used: {listed}.")
    # An exported summary may hold responses to designed policies, which only phases define.
    rows = []
    for line, row in zip(table.lines, table.cells[:, [*columns.values()]], strict=True):
        cells = dict(zip(columns, table.read(row), strict=True))
        if cells.get("scenario") == "response" and cells.get("phases"):
            cells["scenario"] = ""
        if cells.get("scenario") != UNSTEERED:
            rows.append((line, cells))
    asked = [(line, cells) for line, cells in rows if cells.get("scenario") != "response"]
    if not asked:
        raise file_error("Every row is a response to a designed policy; use the respond command.")
    if len(asked) < len(rows):
        notes.append(_LEFT_OUT)
    scenarios = [_row(table, line, cells, decimal) for line, cells in asked]
    return ScenarioFile(scenarios, is_table=True, notes=tuple(notes))


def _known_names(row: Row, settings: Collection[str]) -> int:
    return sum(bool(_named(cell, settings)) for cell in row.filled[:_MOST_COLUMNS])


def _named(heading: str, settings: Collection[str]) -> str | None:
    """Return the parameter or setting that a heading names, in any letter case or spacing."""
    key = simplified(heading)
    matching = (name for name in settings if name.replace("_", "") == key)
    return parameter_named(heading) or next(matching, None)


def _columns(table: Table, settings: Collection[str]) -> tuple[dict[str, int], list[str]]:
    """Return where each parameter, setting, "name" and "scenario" is, and the other names."""
    columns: dict[str, int] = {}
    ignored = []
    absent = {*settings} - {_named(name, settings) for name in table.header if "%" not in name}
    for index, heading in enumerate(table.header):
        key = simplified(heading)
        name = "name" if key in _NAME_COLUMNS else _named(heading, settings)
        if key in ("scenario", "behaviour", "behavior"):
            cells = table.distinct([index])
            solvable = any(cell.lower() in (*SCENARIOS, "response", UNSTEERED) for cell in cells)
            name = "scenario" if solvable or "name" in columns else "name"
        if name in columns:
            raise file_error(f"Columns {columns[name] + 1} and {index + 1} both give {name}.")
        if name and "%" not in heading:
            columns[name] = index
        elif table.cells[:, index].any():
            _refuse_near_miss(heading, index, [*NAMES, *absent])
            ignored.append(quoted(heading))
    return columns, ignored


def _refuse_near_miss(heading: str, index: int, names: list[str]) -> None:
    """Refuse a heading that is close to one of `names`, as it is probably misspelt."""
    bare = re.sub(r"[(\[].*", "", heading[:80]).strip().lower()
    if close := difflib.get_close_matches(bare, names, n=1, cutoff=0.8):
        raise ParameterError(
            f"Column {index + 1}, {quoted(heading)}, is not a parameter. If it is {close[0]}, "
            "name it exactly so, and put any % sign in the cells.",
            close[0],
        )


def _row(table: Table, line: int, row: dict[str, str], decimal: str | None) -> Scenario:
    cells = {name: cell for name, cell in row.items() if cell}
    name = " ".join(cells.pop("name", "").split()) or f"Line {line}"
    behaviour = cells.pop("scenario", "").lower() or None
    if behaviour not in (None, *SCENARIOS):
        raise ParameterError(
            f"Line {line}: scenario must be one of {', '.join(SCENARIOS)}; "
            f"got {quoted(behaviour)}.",
            "scenario",
        )
    settings = {key: cells.pop(key) for key in list(cells) if key not in NAMES}
    for key, cell in settings.items():
        if is_number(cell) and not (cell.isdecimal() or is_date(cell)):
            # Settings stay text, so the table's decimal mark is applied here.
            number = table.number(cell, f"Line {line}: {key}", decimal)
            plain = repr(number).removesuffix(".0")
            settings[key] = f"{100 * number:.15g}%" if "%" in cell else plain
    values = {
        key: table.number(cell, f"Line {line}: {key}", decimal) if is_number(cell) else cell
        for key, cell in cells.items()
        if key in AXES
    }
    parameters = _parameters(cells | values, f"Line {line}: ")
    return Scenario(name, parameters, behaviour, {"columns": settings} if settings else {})
