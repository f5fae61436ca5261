"""`epipolicy briefing`: the page's briefing from a saved file, for a weekly update."""

import argparse
import datetime
import re

from epipolicy.commands import Subcommands, plan
from epipolicy.commands.output import check_output, note
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.saving import save
from solver import ParameterError

ORDER = 5


def register(subcommands: Subcommands) -> None:
    about = "Write the briefing of a saved scenario, as one HTML file that prints to PDF."
    parser = subcommands.add_parser("briefing", help=about, description=about)
    plan.add_source(parser)
    parser.add_argument(
        "--output", default="briefing.html", help="The file to write. Default: briefing.html."
    )
    parser.add_argument(
        "--address",
        default="http://127.0.0.1:8050/",
        help="The dashboard that its link opens. Default: %(default)s",
    )
    parser.set_defaults(run=_write)


def _write(args: argparse.Namespace) -> int:
    from epipolicy.page.features import Scene
    from epipolicy.page.views.plan.briefing import written

    check_output(args, "output")
    if not re.fullmatch(r"https?://[^\s?#]+", args.address):
        message = f"--address must be like https://example.org/; got {quoted(args.address)}."
        raise ParameterError(message, "address")
    scene = Scene(plan.document_from(args), address=args.address)
    save(args.output, written(scene, datetime.date.today()).encode())
    note(f"Wrote {args.output}.")
    return 0
