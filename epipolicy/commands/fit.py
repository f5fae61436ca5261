"""`fit`: where an epidemic stands on a date, from a series of what happened."""

import argparse
import math
from dataclasses import replace
from datetime import timedelta
from typing import Any

from epipolicy.commands import Subcommands, options, series
from epipolicy.commands.output import aligned, figure, note, report
from epipolicy.commands.world import stated_world
from epipolicy_core.files.dates import parse_date
from epipolicy_core.files.kinds import DAYS_COUNTED, of_cases
from epipolicy_core.files.numbers import parse_number
from epipolicy_core.fit import CONFIDENCE, Fit, back_test, fit, score
from epipolicy_core.state import fitted
from epipolicy_core.state.observations import as_settings
from epipolicy_core.state.units import rounded
from solver import ParameterError

ORDER = 61
_ESTIMATES = {
    "i0": "share infected (i0)",
    "immune0": "share immune (immune0)",
    "growth": "growth a day",
}
_FLAGS = {
    "--until": ("DATE", "Today: later values are not used. Default: the last date."),
    "--from": ("DATE", "Fit from this date. Default: the first."),
    "--step": ("DATE", "The series' definition changed then: scale earlier values to match."),
    "--delay-days": ("N", "The whole mean lag from infection. Default: as the disease implies."),
    "--immune-before": ("SHARE", "Immune before the series began. Default: 0."),
}


def register(subcommands: Subcommands) -> None:
    about = "Estimate today's infections, immunity and doubling time from a file of observations."
    parser = subcommands.add_parser("fit", help=about, description=about)
    for flag, (value, text) in _FLAGS.items():
        parser.add_argument(flag, metavar=value, help=text)
    parser.add_argument("--as-reported", action="store_true", help="Mend no glitches.")
    parser.add_argument("--no-measures", action="store_true", help="None were in force: give R0.")
    series.add_flags(parser)
    options.add_outputs(parser, "the series and the fit, date by date,")
    options.add_source(parser)
    parser.set_defaults(run=_fit)


def _fit(args: argparse.Namespace) -> None:
    from components.today.series import assumptions, glitches, records  # Dash is slow to import.

    document = options.document_from(args)
    dated = args.file or args.start_date
    observed = series.read_series(args, document.units.date(0) if dated else None)
    if observed is None:
        return
    used = stated_world(args, document, observed.kind)
    immune = parse_number(args.immune_before or document["observed_immune"], "immune_before")
    texts = {name: getattr(args, name) for name in ("from", "until", "step")}
    if observed.label == document["observed_label"]:
        texts["step"] = args.step or document["observed_step"]
    since, until, step = (text and parse_date(text, name) for name, text in texts.items())
    mend = document["observed_mend"] and not args.as_reported
    if args.step and not (mend and observed.dates[0] < step <= observed.dates[-1]):
        raise ParameterError("--step needs a date within a series that is being mended.", "step")
    observed = replace(observed, step=step)
    delay = args.delay_days or document["observed_delay"]
    document = document.restated(**as_settings(observed), observed_delay=delay)
    world = fitted.world_on(document, until or observed.dates[-1])
    found = fit(observed, world, since=since, until=until, immune_before=immune, mend=mend)
    cautions = [*found.cautions, *glitches(found), assumptions(document, found)]
    for text in cautions:
        note(text)
    cautions[:0] = observed.notes
    tests = back_test(observed, world, found.state.date, fitted.WEEKS_TESTED, mend)
    scores = [
        {"days": days, "weeks": len(each)} | score(each)._asdict()
        for days, each in tests.items()
        if each
    ]
    inputs = {"kind": observed.kind, "scale": observed.scale, "delay_days": found.delay_days}
    inputs |= used | {"admission_days": world.admission_days}
    values = dict(zip(observed.dates, observed.values, strict=True))
    odd, k = dict(found.reports.glitches), fitted.activities(document, found)
    unit = DAYS_COUNTED.get(of_cases(observed.kind), 1) / world.people(observed)
    rows = [
        {"date": str(day), "observed": values[day], "glitch": odd.get(day, "")}
        | {"fitted": found.fitted[row] * unit, "fitted_i": found.i[row], "k": k[row]}
        | inputs
        | {"cautions": " ".join(cautions)}
        for row, day in enumerate(found.dates)
        if day in values
    ]
    data = _data(found) | {"k": k[-1], "back_test": scores, "cautions": cautions} | inputs
    title = (
        f"{figure(observed.label)}, from {found.dates[0]} to {found.dates[-1]}, read as "
        f"{observed.kind} ({observed.scale}), {found.delay_days:g} days after infection."
    )
    text = "\n".join([title, "", _text(data, args.no_measures), "", *records(tests)])
    report(args, text, rows, data)


def _data(found: Fit) -> dict[str, Any]:
    state = found.state
    return {
        "date": str(state.date),
        "i0": state.i0,
        "immune0": state.immune0,
        "doubling_days": math.log(2) / state.growth if state.growth else None,
        "error": found.error,
        "growth": state.growth,
        "confidence": CONFIDENCE,
        "ranges": {key: getattr(state, f"{key}_range") for key in _ESTIMATES},
        "ahead": [
            {"date": str(state.date + timedelta(days)), "low": low, "median": median, "high": high}
            for days, (low, median, high) in enumerate(found.ahead.T.tolist(), 1)
        ],
        "glitches": [{"date": str(day), "kind": kind} for day, kind in found.reports.glitches],
    }


def _text(data: dict[str, Any], no_measures: bool) -> str:
    rows: list[list[object]] = [[f"on {data['date']}", "estimate", f"{CONFIDENCE:.0%} range"]]
    for key, name in _ESTIMATES.items():
        best, low, high = (f"{100 * share:.3g}%" for share in (data[key], *data["ranges"][key]))
        rows.append([name, best, f"{low} to {high}"])
    if days := data["doubling_days"]:
        rows.append([f"{'doubling' if days > 0 else 'halving'} time", f"{abs(days):.1f} days", ""])
    if no_measures:
        rows.append(["R0, as no measures were in force", f"{data['k']:.3g}", ""])
    for day in data["ahead"][6::7]:
        low, median, high = (rounded(day[name]) for name in ("low", "median", "high"))
        rows.append([f"the series on {day['date']}", median, f"{low} to {high}"])
    return aligned(rows)
