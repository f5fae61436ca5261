"""Results as tidy tables: real units beside the model's, and the inputs on every row."""

from collections.abc import Iterable, Iterator

import numpy as np

from epipolicy_core.analysis.comparison import Column, SolvedScenario
from epipolicy_core.files.tables import write_csv
from epipolicy_core.state.document import Document
from epipolicy_core.state.observations import as_observed, observed_series, points_of
from epipolicy_core.state.scenario_files import EXPORTED_SETTINGS, TABLE_SETTINGS
from epipolicy_core.state.value_types import written
from solver import Result
from solver.records import UNITS, Record, as_rows, inputs, series_records, summary_record
from solver.result import Outcome

STAKES = ("deaths", "output_lost", "peak_beds", "days_restricted", "total_cost")
_OBSERVED = ("observed_label", "observed_kind", "observed_scale", "observed_share")


def spreadsheet_csv(rows: Iterable[Iterable[object]]) -> str:
    """CSV with a byte-order mark, which tells spreadsheets that it is UTF-8."""
    return "\ufeff" + write_csv(rows)


def as_csv(records: Iterable[Record]) -> str:
    return spreadsheet_csv(as_rows(records))


def stakes_record(document: Document, outcome: Outcome) -> Record:
    """Lives, money, beds and days for programs to read; None where nothing was solved."""
    if not isinstance(outcome, Result):
        return dict.fromkeys(STAKES)
    return {name: getattr(document.stakes, name)(outcome) for name in STAKES}


def summary_rows(entries: Iterable[tuple[str, Column]]) -> Iterator[Record]:
    """A row for each behaviour. One that was not solved keeps its row, with the reason."""
    for behaviour, column in entries:
        name, document, outcome, _ = column.scenario
        real = Column(SolvedScenario(name, document.edit(units="real"), outcome), column.day)
        yield (
            {"name": name, "scenario": behaviour, "Counted from": column.counted_from}
            | {figure.heading: figure.value for figure in real.figures.values()}
            | summary_record(document.stated_parameters, behaviour, outcome)
            | ({"units": f"{UNITS}; these count from start_date"} if column.is_partial else {})
            | world_record(document)
        )


def series_rows(entries: Iterable[tuple[str, SolvedScenario]]) -> Iterator[Record]:
    """A row for each moment of each behaviour's path, if it was solved."""
    for behaviour, (name, document, result, _) in entries:
        if not isinstance(result, Result):
            continue
        units, world = document.edit(units="real").units, world_record(document)
        measures = {series: units.measure(series) for series in ("t", "i", "beds", "s", "k", "eps")}
        records, beds = series_records(result), result.occupancy
        needed = np.interp([record["t"] for record in records], beds.t, beds.b).tolist()
        for record, b in zip(records, needed, strict=True):
            values = {**record, "beds": b}
            shown = {m.heading: values[series] * m.scale for series, m in measures.items()}
            lead = {"name": name, "scenario": behaviour, "Date": str(units.date(record["t"]))}
            yield lead | shown | record | {"scenario": behaviour} | world


def observed_rows(document: Document, results: dict[str, Result]) -> Iterator[Record]:
    """A row for each observation, with what each scenario would have shown in the same unit."""
    if (series := observed_series(document)) is None:
        return
    units, points = document.units, points_of(document, series)
    modelled = {name: as_observed(document, result, points.t) for name, result in results.items()}
    columns = {
        "Time (days)": units.days(points.t),
        "Observed": points.values,
        **{f"Model: {name}": values for name, values in modelled.items()},
        "Observed, as beds needed": units.beds(points.share),
        "t": points.t,
        "i": points.share,
    }
    shared = {name: document[name] for name in _OBSERVED} | {"units": UNITS}
    shared |= inputs(document.parameters) | world_record(document)
    for row, day in enumerate(points.dates):
        yield {"Date": str(day)} | {name: values[row] for name, values in columns.items()} | shared


def world_record(document: Document) -> Record:
    """The settings beside the parameters, as a scenario table reads them back."""
    stored = {name: document.values[name] for name in (*TABLE_SETTINGS, *EXPORTED_SETTINGS)}
    values = {"free_beds": document["free_beds"]} | stored
    unset = {name: "none" for name, value in values.items() if value is None}
    return values | unset | {"phases": written(document["phases"])}
