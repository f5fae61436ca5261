"""`sweep`, `switches` and `hold-out`: how the answer changes with one parameter."""

import argparse
from collections.abc import Callable

import solver
from epipolicy.commands import Subcommands, add_command, options
from epipolicy.commands.output import figure, progress_bar, report
from epipolicy.commands.solve import report_summaries, summary_row
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.files.numbers import parse_number
from epipolicy_core.state.document import Document
from solver.errors import ParameterError
from solver.parameters import FIELDS
from solver.records import UNITS, Record, inputs
from solver.result import SCENARIOS
from solver.sweeps import Vary

ORDER = 20

_PLANNERS = ("government", "utilitarian")
_MOST_POINTS = 10_000
_BESIDE = 0.003  # Switches are located to 0.1%, so this far away is safely on one side.


def register(subcommands: Subcommands) -> None:
    about = "Solve one scenario across a range of one parameter."
    parser = add_command(subcommands, "sweep", about, _sweep)
    options.add_scenario(parser, SCENARIOS)
    _add_range(parser)
    parser.add_argument("--points", type=int, default=21, help="How many values. Default: 21.")
    parser.add_argument(
        "--spacing",
        choices=("linear", "log"),
        help="Default: log for costs, capacity and other scales, if LOW is above zero.",
    )
    options.add_outputs(parser, "every summary")
    options.add_parameters(parser)

    about = "List the values of one parameter at which the best policy changes."
    parser = add_command(subcommands, "switches", about, _switches)
    options.add_scenario(parser, _PLANNERS)
    _add_range(parser)
    options.add_outputs(parser, "the switches")
    options.add_parameters(parser)

    about = "Find the latest vaccine date for which holding out until it comes is best."
    parser = add_command(subcommands, "hold-out", about, _hold_out)
    options.add_scenario(parser, _PLANNERS)
    options.add_outputs(parser, "the date")
    options.add_parameters(parser)


def _add_range(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument("low", metavar="LOW", help="The lowest value.")
    parser.add_argument("high", metavar="HIGH", help="The highest value.")


def _range(args: argparse.Namespace) -> tuple[Callable[[float], Document], Vary, float, float]:
    """Return the scenario and its parameters at any value of the axis, and the axis's ends."""
    entry = options.entry_from(args)
    low, high = parse_number(args.low, "LOW"), parse_number(args.high, "HIGH")
    if low >= high:
        raise ParameterError(f"LOW must be below HIGH; got {low:g} and {high:g}.", "low")

    def at(value: float) -> Document:
        return entry.changed({args.axis: value}).document

    at(low), at(high)  # Refuses an end that is out of range before any work is done.
    return at, lambda value: at(value).parameters, low, high


def _sweep(args: argparse.Namespace) -> int:
    at, vary, low, high = _range(args)
    if not 2 <= args.points <= _MOST_POINTS:
        raise ParameterError(f"--points must be 2 to {_MOST_POINTS}; got {args.points}.", "points")
    if args.spacing == "log" and low <= 0:
        raise ParameterError("LOW must be above zero for log spacing.", "low")
    values = options.spaced(args.axis, low, high, args.points, args.spacing)
    with progress_bar("Sweeping") as progress:
        outcomes = solver.sweep(vary(low), vary, values, args.scenario, progress=progress)
    records = [
        {args.axis: value} | summary_row(at(value), args.scenario, outcome)
        for value, outcome in zip(values, outcomes, strict=True)
    ]
    return report_summaries(args, records, (args.axis,))


def _switches(args: argparse.Namespace) -> None:
    at, vary, low, high = _range(args)
    with progress_bar("Searching") as progress:
        values = solver.find_switches(
            vary(low), vary, low, high, args.scenario, progress=progress, hospital=at(high).hospital
        )
    records: list[Record] = []
    lines = []
    for value in values:
        sides = at(max(value * (1 - _BESIDE), low)), at(min(value * (1 + _BESIDE), high))
        below, above = (
            through_hospital(side).solved(side.parameters, args.scenario).branch for side in sides
        )
        found = {args.axis: value, "below": below, "above": above, "scenario": args.scenario}
        records.append(found | {"units": UNITS} | inputs(at(value).parameters))
        lines.append(f"{args.axis} = {figure(value)}: {below} below, {above} above")
    nothing = f"The best policy does not change for {args.axis} from {low:g} to {high:g}."
    report(args, "\n".join(lines) or nothing, records, header=(args.axis, "below", "above"))


def _hold_out(args: argparse.Namespace) -> None:
    document = options.document_from(args).restated(vaccine_time=None)
    parameters = document.parameters
    latest = solver.sweeps.latest_hold_out(parameters, args.scenario, hospital=document.hospital)
    if latest is None:
        text = "Holding out is not the best policy for any vaccine date."
    elif latest >= FIELDS["vaccine_time"].high:
        text = f"Holding out is best for every vaccine date up to t = {latest:g}, the last tried."
    else:
        date = f"t = {figure(latest)} infectious periods"
        text = f"Holding out is best if the vaccine comes by {date}."
    record = {"latest_hold_out": latest, "scenario": args.scenario, "units": UNITS}
    report(args, text, [record | inputs(parameters)], record | {"parameters": parameters.to_dict()})
