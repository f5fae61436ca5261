"""What the commands that read an observed series share: their flags, and the reading."""

import argparse
from datetime import date
from typing import Any

from epipolicy.commands.output import aligned, note, report
from epipolicy_core.files.dates import DATE_ORDERS
from epipolicy_core.files.kinds import KINDS, SCALES, Observed, is_severe
from epipolicy_core.files.observed import ObservedFile, Unsure
from epipolicy_core.files.periods import WEEKS
from epipolicy_core.files.sheets import SEPARATORS
from epipolicy_core.files.text import read_bytes
from solver import ParameterError

LARGEST_FILE = 105_000_000  # 100 MB, however a system counts a megabyte.


def add_flags(parser: argparse.ArgumentParser) -> None:
    """Add the file, and the choice of a series in it."""
    parser.add_argument("data", metavar="DATA", help="The CSV file or workbook of observations.")
    parser.add_argument("--list", action="store_true", help="List its columns and regions.")
    parser.add_argument("--column", help="The column to read, or a part of its name.")
    parser.add_argument("--region", help="The region to read, or a part of its name.")
    parser.add_argument("--kind", choices=KINDS, help="What it counts, unless its name is plain.")
    parser.add_argument("--scale", choices=SCALES, help="Its unit. Needed for an unnamed rate.")
    parser.add_argument("--weeks", choices=WEEKS, help="Whose numbering of weeks it uses.")
    parser.add_argument("--sheet", help="The workbook's sheet. Default: its first with a series.")
    add_forms(parser)


def add_forms(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how a file is written, which `forms` returns."""
    parser.add_argument("--date-order", choices=DATE_ORDERS, help="How to read 01/02/2020.")
    parser.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ','.")
    parser.add_argument("--encoding", help="Of its text, such as cp1250. Default: detected.")
    parser.add_argument("--separator", choices=SEPARATORS, help="Of its cells. Default: detected.")


def forms(args: argparse.Namespace) -> dict[str, Any]:
    return {key: getattr(args, key) for key in ("date_order", "decimal", "encoding", "separator")}


def read_series(args: argparse.Namespace, start: date | None) -> Observed | None:
    """Return the chosen series; or with `--list`, print the choices and return None."""
    data = read_bytes(args.data, LARGEST_FILE)
    told = {"limit": LARGEST_FILE, "weeks": args.weeks, "start": start, "sheet": args.sheet}
    source = ObservedFile(data, str(args.data), **told, **forms(args))
    if args.list:
        offered = [{"flag": "--column", "value": name} for name in source.columns]
        offered += [{"flag": "--region", "value": name} for name in source.regions]
        offered += [{"flag": "--sheet", "value": name} for name in source.sheets if name]
        report(args, aligned([list(row.values()) for row in offered]), offered)
        return None
    try:
        series = source.series(args.column, args.region, args.kind, scale=args.scale)
    except Unsure as error:
        options = {"kind": ", ".join(KINDS), "scale": ", ".join(SCALES)}
        asked = (f"{why} --{key} takes: {options[key]}." for key, why in error.doubts.items())
        raise ParameterError(" ".join(asked), error.field) from None
    if args.observed_share and is_severe(series.kind):
        flag = "--bed-share" if series.kind == "occupancy" else "--fatality"
        advice = f"Give the share of infections that this series shows as {flag}."
        raise ParameterError(f"--observed-share is for cases. {advice}", "observed_share")
    for text in series.notes:
        note(text)
    return series
