"""`epipolicy plan`: the options of a saved scenario, or what its rule calls for on newer data."""

import argparse
from typing import Any

from epipolicy.commands import UNSOLVED, Subcommands, options, series
from epipolicy.commands.output import check_output, note, report
from epipolicy_core.analysis.plan.adoption import current
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.files.saving import save
from epipolicy_core.files.text import read_bytes
from epipolicy_core.state import fitted, today
from epipolicy_core.state.document import Document
from epipolicy_core.state.scenario_files import to_file
from epipolicy_core.state.schema import SETTINGS
from epipolicy_core.state.units import day_text
from epipolicy_core.state.uploads import newer_series, update_edit
from solver import ParameterError

ORDER = 4


def register(subcommands: Subcommands) -> None:
    about = "Print the options: each a level of measures with an aim, and its chances."
    parser = subcommands.add_parser("plan", help=about, description=about)
    add_source(parser)
    options.add_outputs(parser, "the table of options")
    parser.add_argument(
        "--save",
        metavar="FILE",
        help="Write the updated scenario, with its reviews, for next week.",
    )
    parser.set_defaults(run=_plan)


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="A scenario saved from the page, a link or a preset.")
    parser.add_argument(
        "--data", metavar="FILE", help="A newer file of the scenario's series, for a weekly update."
    )
    parser.add_argument(
        "--measures",
        metavar="DATE:LEVEL,…",
        help="Changes of the level in force, to add to the scenario's, such as 2021-01-05:8.",
    )
    series.add_forms(parser)


def document_from(args: argparse.Namespace) -> Document:
    """An update follows the plan that was adopted, or else the best one of the saved day."""
    contents = options.load(args.file)
    if contents.is_table:
        message = (
            f"{args.file} is a table of scenarios. Open one on the page, and save it from there."
        )
        raise ParameterError(message, "file")
    saved = current(contents.document)
    added = dict(SETTINGS["measures"].read(args.measures or ""))
    edit: dict[str, Any] = (
        {"measures": [*(dict(saved["measures"]) | added).items()]} if added else {}
    )
    if args.data is None:
        return saved.edit(**edit)
    data, most = read_bytes(args.data, series.LARGEST_FILE), series.LARGEST_FILE
    edit |= update_edit(newer_series(saved, data, args.data, most, **series.forms(args)))
    later = fitted.fitted(saved.edit(**edit)).state.date > saved.units.date(0)
    if later and today.is_set(saved) and not saved["adopted_on"]:
        note(
            f"No plan was adopted, so this follows the best one of {day_text(saved.units.date(0))}."
        )
        saved = advise(saved).adopting("best")
    return current(saved.edit(**edit, plan_pick=""))


def _plan(args: argparse.Namespace) -> int:
    from components.plan.report import report_card, to_plain
    from components.plan.tables import records

    if args.save:
        check_output(args, "save")
    document = document_from(args)
    advice = advise(document)
    report(args, report_card(advice).text(), records(advice), to_plain(advice))
    for failure in advice.failures if args.json or args.csv == "-" else ():
        note(failure)
    if args.save:
        save(args.save, to_file(document).encode())
    return UNSOLVED if advice.failures else 0
