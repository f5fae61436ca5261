"""`observed`: set a series of what happened beside a scenario."""

import argparse

import numpy as np

from epipolicy.commands import Subcommands, options, series
from epipolicy.commands.output import aligned, figure, report
from epipolicy.commands.world import stated_world
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.state.observations import as_observed, points_of
from solver.records import UNITS, inputs
from solver.result import SCENARIOS

ORDER = 60


def register(subcommands: Subcommands) -> None:
    about = "Compare a file of observed beds, cases or deaths with a scenario."
    parser = subcommands.add_parser("observed", help=about, description=about)
    series.add_flags(parser)
    parser.add_argument(
        "--scenario",
        type=str.lower,
        choices=SCENARIOS,
        default="government",
        help="What to compare it with. Default: government.",
    )
    options.add_outputs(parser, "both series, date by date,")
    options.add_parameters(parser)
    parser.set_defaults(run=_compare)


def _compare(args: argparse.Namespace) -> None:
    document = options.document_from(args)
    start = document.units.date(0) if args.file or args.start_date else None
    observed = series.read_series(args, start)
    if observed is None:
        return
    used = stated_world(args, document, observed.kind)
    start = start or observed.dates[0]
    document = document.restated(
        start_date=str(start), observed_kind=observed.kind, observed_scale=observed.scale
    )
    points, parameters = points_of(document, observed), document.parameters
    result = through_hospital(document).solved(parameters, args.scenario)
    path = result.occupancy
    columns = {
        "t": points.t,
        "observed": points.values,
        "model": as_observed(document, result, points.t),
        "observed_i": points.share,
        "model_i": np.interp(points.t, path.t, path.b, left=np.nan, right=np.nan),
    }
    shared = {"kind": observed.kind, "scale": observed.scale, "scenario": args.scenario}
    tail = shared | {"units": UNITS, **used, "start_date": str(start)} | inputs(parameters)
    records = [
        {"date": str(day)} | {name: values[row] for name, values in columns.items()} | tail
        for row, day in enumerate(observed.dates)
    ]
    shares, peak = np.nan_to_num(points.share), result.burden.peak
    top, lags = int(shares.argmax()), document["admission_days"] is not None
    heading = "peak beds, as a share infected" if lags else "peak share infected"
    rows: list[list[object]] = [
        ["", heading, "times capacity", "on"],
        ["observed", shares[top], shares[top] / parameters.i_hc, observed.dates[top]],
        [args.scenario, peak, peak / parameters.i_hc, document.units.date(result.burden.peak_time)],
    ]
    text = (
        f"{figure(observed.label)}: {len(shares)} values from {observed.dates[0]} to "
        f"{observed.dates[-1]}, read as {observed.kind} ({observed.scale}). t = 0 is {start}.\n\n"
        + aligned(rows)
    )
    if observed.kind == "occupancy" and (over := int((shares > parameters.i_hc).sum())):
        text += f"\n\nObserved occupancy is above this scenario's capacity on {over} dates."
    report(args, text, records)
