"""The `epipolicy` command. Each module here with a `register(subcommands)` adds its own commands.

All of them are imported for every command, so each imports Dash only when it runs.
"""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from typing import TypeAlias

from epipolicy.commands.output import check_outputs
from solver import __version__
from solver.errors import ParameterError, SolverError

Subcommands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Run = Callable[[argparse.Namespace], int | None]  # Returns the exit status, or None for success.

UNSOLVED = 1
BAD_INPUT = 2
_INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epipolicy",
        description="Rational social distancing policy when hospitals can fill up.",
        epilog="'epipolicy COMMAND --help' explains a command's flags.",
    )
    parser.add_argument("--version", action="version", version=f"epipolicy {__version__}")
    subcommands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    found = pkgutil.iter_modules(__path__)
    modules = [importlib.import_module(f"{__name__}.{module.name}") for module in found]
    for module in sorted(modules, key=lambda module: getattr(module, "ORDER", 100)):
        if hasattr(module, "register"):
            module.register(subcommands)
    for command in subcommands.choices.values():
        command.allow_abbrev = False  # An abbreviation would break when a flag is added.
    return parser


def add_command(commands: Subcommands, name: str, about: str, run: Run) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=about, description=about)
    parser.set_defaults(run=run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Some consoles have no Greek letters.
    args = build_parser().parse_args(argv)
    try:
        if hasattr(args, "csv") and hasattr(args, "json"):
            check_outputs(args)
        status = args.run(args) or 0
        sys.stdout.flush()
    except ParameterError as error:
        return _failed(str(error), BAD_INPUT)
    except SolverError as error:
        return _failed(str(error), UNSOLVED)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}." if error.filename else str(error)
        return _failed(cause, BAD_INPUT)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status


def _failed(message: str, status: int) -> int:
    print(f"epipolicy: error: {message}", file=sys.stderr)
    return status
