"""`grid`: one scenario at every combination of several parameters' values."""

import argparse
from typing import Any

from epipolicy.commands import Subcommands, add_command, options
from epipolicy.commands.output import progress_bar
from epipolicy.commands.solve import report_summaries, summary_row
from epipolicy_core.files.numbers import parse_number, quoted
from epipolicy_core.files.values import NAMES, parameter_named, read_value
from epipolicy_core.state.document import Document
from epipolicy_core.state.scenario_files import Entry
from solver import grids
from solver.errors import ParameterError
from solver.parameters import AXES
from solver.records import Record
from solver.result import SCENARIOS

ORDER = 21


def register(subcommands: Subcommands) -> None:
    about = "Solve one scenario at every combination of several parameters' values."
    parser = add_command(subcommands, "grid", about, _grid)
    options.add_scenario(parser, SCENARIOS)
    parser.add_argument(
        "--vary",
        action="append",
        nargs="+",
        required=True,
        metavar=("NAME", "VALUE"),
        help="A parameter and its values, separated by spaces. LOW:HIGH:COUNT stands for a range, "
        "spaced as a sweep's is. Repeat the flag for each parameter.",
    )
    parser.add_argument(
        "--workers", type=int, metavar="N", help="How many cores to use. Default: all."
    )
    options.add_outputs(parser, "every summary")
    options.add_parameters(parser)


def _grid(args: argparse.Namespace) -> int:
    axes: dict[str, Any] = {}
    for typed, *texts in args.vary:
        if (name := parameter_named(typed)) is None:
            raise ParameterError(
                f"--vary: {quoted(typed)} is not one of {', '.join(NAMES)}. Write a name and then "
                "its values, such as --vary alpha 500 1000.",
                "vary",
            )
        if name in axes:
            raise ParameterError(f"--vary names {name} twice; give all its values at once.", name)
        axes[name] = [value for text in texts for value in _values(name, text)]
    entry, points = options.entry_from(args), grids.combinations(axes, grids.checked)
    documents = [_at(entry, point) for point in points]
    cases = [each.parameters if isinstance(each, Document) else each for each in documents]
    with progress_bar("Solving") as progress:
        outcomes = grids.solve_each(cases, args.scenario, args.workers, progress)
        records = []
        for point, each, outcome in zip(points, documents, outcomes, strict=True):
            document = each if isinstance(each, Document) else entry.document
            stated = {name: "none" if value is None else value for name, value in point.items()}
            records.append(stated | summary_row(document, args.scenario, outcome) | stated)
    return report_summaries(args, records, tuple(axes))


def _at(entry: Entry, point: Record) -> Document | ParameterError:
    try:
        return entry.changed(point).document
    except ParameterError as error:
        return error


def _values(name: str, text: str) -> list[Any]:
    if ":" not in text or name not in AXES:
        return [read_value(name, text)]
    *ends, count = text.split(":")
    if len(ends) != 2 or not count.isdecimal() or not 2 <= float(count) <= grids.MOST_ROWS:
        raise ParameterError(
            f"{name}: a range is LOW:HIGH:COUNT, with a COUNT from 2 to {grids.MOST_ROWS:,}; "
            f"got {quoted(text)}.",
            name,
        )
    low, high = (parse_number(end, name) for end in ends)
    return options.spaced(name, low, high, int(count))
