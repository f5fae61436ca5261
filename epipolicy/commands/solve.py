"""`solve` and `run`: one scenario in full, or a file of them in brief."""

import argparse
import math
from collections.abc import Sequence

import solver
from epipolicy.commands import UNSOLVED, Subcommands, add_command, options
from epipolicy.commands.output import aligned, figure, note, progress_bar, report, strict
from epipolicy_core.analysis.comparison import SolvedScenario
from epipolicy_core.analysis.exports import STAKES, series_rows, stakes_record, world_record
from epipolicy_core.analysis.outcomes import outcomes
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state import presets
from epipolicy_core.state.document import Document
from solver.errors import SolverError
from solver.records import Record, series_records, summary_record
from solver.result import SCENARIOS, Outcome, Result
from solver.reuse import with_hospital

ORDER = 10

_BRIEF = ("branch", "peak", "total_cases", "duration", "individual_cost", "government_cost")
_BRIEF_IN_REAL_UNITS = (*STAKES, *_BRIEF[:3])


def register(subcommands: Subcommands) -> None:
    about = "Solve one scenario and print its summary."
    parser = add_command(subcommands, "solve", about, _solve)
    options.add_scenario(parser, SCENARIOS)
    options.add_outputs(parser, "the series t, s, i, k and eps")
    options.add_parameters(parser)

    about = "Solve every scenario in a saved file, or in a CSV with one scenario a row."
    parser = add_command(subcommands, "run", about, _run)
    parser.add_argument(
        "file", help="A file from the dashboard, a table of scenarios, a link or a preset."
    )
    parser.add_argument(
        "--scenario",
        action="append",
        type=str.lower,
        choices=SCENARIOS,
        help="Solve only this; may be repeated. Default: the row's own scenario, or all four.",
    )
    options.add_outputs(parser, "every summary")
    options.add_parameters(parser, from_file=False)


def described(document: Document, result: Result) -> str:
    """Return a result's summary, alternatives and warnings for reading."""
    summary, periods = result.summary, "infectious periods"
    duration = figure(summary.duration) + ("" if math.isnan(summary.duration) else f" {periods}")
    normal = figure(result.parameters.kappa_star)
    figures = [
        ("Peak infected", f"{_percent(summary.peak)} at t = {figure(summary.peak_time)}"),
        ("Total cases", _percent(summary.total_cases)),
        ("Cases in overload", _percent(summary.cases_in_overload)),
        ("Duration", duration),
        ("Time above capacity", f"{figure(summary.time_above_capacity)} {periods}"),
        ("Lowest activity k", f"{figure(summary.k_min)} (normal is {normal})"),
        ("Incentive eps", f"{figure(summary.eps_min)} to {figure(summary.eps_max)}"),
    ]
    parts = ("cost", "infections", "distancing", "intervention")
    costs: list[list[object]] = [["Cost", "total", *parts[1:]]]
    costs += [
        [f"  {whose}", *(getattr(summary, f"{whose}_{part}") for part in parts)]
        for whose in ("individual", "government")
    ]
    remarks = [
        f"Alternative: {other.branch}, peak {_percent(other.summary.peak)}, individual cost "
        f"{figure(other.summary.individual_cost)}, government cost "
        f"{figure(other.summary.government_cost)}"
        for other in result.alternatives
    ]
    if result.no_intervention:
        cost = figure(result.no_intervention.summary.government_cost)
        remarks.insert(0, f"Government cost with the same people and no intervention: {cost}")
    remarks += [f"Warning ({warning.code}): {warning}" for warning in result.warnings]
    blocks = [f"{result.scenario}: {result.branch}", aligned(figures), aligned(costs)]
    if document.units.real:
        blocks[0] += f", for {figure(presets.subject(document))}"
        rows = [[each.label, each.text, each.aside] for each in outcomes(document, result).values()]
        blocks[1:1] = [aligned(rows), "In the model's units, where beds follow infections at once:"]
    return "\n\n".join(filter(None, [*blocks, "\n".join(remarks)]))


def summary_row(document: Document, scenario: str, outcome: Outcome) -> Record:
    """One solve's figures and inputs, as `run` reads them back. Real units lead, if it has them."""
    if isinstance(outcome, Result):
        outcome = with_hospital(outcome, document.hospital)
    record = summary_record(document.stated_parameters, scenario, outcome)
    if not document.units.real:
        return record
    stakes = stakes_record(document, outcome)
    return {"scenario": scenario} | stakes | record | world_record(document)


def report_summaries(args: argparse.Namespace, records: list[Record], keys: Sequence[str]) -> int:
    """Report a row for each solve, led by `keys`, and return the exit status."""
    figures = _BRIEF_IN_REAL_UNITS if all("deaths" in row for row in records) else _BRIEF
    columns = [*keys, *figures, *(["warnings"] if any(row["warnings"] for row in records) else [])]
    rows = [row | {"branch": "not solved"} if row["error"] else row for row in records]
    report(args, aligned([columns, *([row[name] for name in columns] for row in rows)]), records)
    failed = [row for row in records if row["error"]]
    for row in failed:
        note(f"Not solved ({', '.join(figure(row[key]) for key in keys)}): {row['error']}")
    return UNSOLVED if failed else 0


def _percent(share: float) -> str:
    return figure(share) if math.isnan(share) else f"{figure(100 * share)}%"


def _solve(args: argparse.Namespace) -> None:
    document = options.document_from(args)
    result = through_hospital(document).solved(document.parameters, args.scenario)
    records, data = series_records(result), result.to_dict()
    if document.units.real:
        solved = SolvedScenario(document["name"], document, result)
        records = list(series_rows([(args.scenario, solved)]))
        data = strict(stakes_record(document, result)) | data
    report(args, described(document, result), records, data)


def _run(args: argparse.Namespace) -> int:
    jobs = [
        (entry.name or "unnamed", options.with_flags(entry, args).document, scenario)
        for entry in options.load(args.file).entries
        for scenario in args.scenario or ([entry.behaviour] if entry.behaviour else SCENARIOS)
    ]
    records: list[Record] = []
    with progress_bar("Solving") as progress:
        for name, document, scenario in jobs:
            progress(len(records), len(jobs))
            outcome: Outcome
            try:
                outcome = solver.solve(document.parameters, scenario)
            except SolverError as error:
                outcome = error
            records.append({"name": name} | summary_row(document, scenario, outcome))
    return report_summaries(args, records, ("name", "scenario"))
