"""`epipolicy serve`: the dashboard, from one process."""

import argparse
import re

from epipolicy.commands import Subcommands, add_command

ORDER = 0


def register(subcommands: Subcommands) -> None:
    about = "Serve the dashboard until Ctrl+C is pressed."
    parser = add_command(subcommands, "serve", about, _serve)
    parser.add_argument(
        "--port", type=_port, help="0 picks a free one. Default: PORT if it is set, or else 8050."
    )
    parser.add_argument(
        "--host",
        help="The address to listen on; 0.0.0.0 lets other machines in. "
        "Default: EPIPOLICY_HOST if it is set, or else 127.0.0.1.",
    )


def _port(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,5}", text) and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to 65535; got {text!r}")
    return int(text)


def _serve(args: argparse.Namespace) -> None:
    from epipolicy.page import create_app
    from epipolicy.service import serve

    serve(create_app().server, args.host, args.port)
