"""The flags that commands share."""

import argparse
from collections.abc import Sequence
from typing import Any

import numpy as np

from epipolicy.commands.output import note
from epipolicy_core.files.numbers import quoted
from epipolicy_core.files.values import NAMES, parameter_named, with_values
from epipolicy_core.opening import open_source
from epipolicy_core.state.calendar import check_day_zero
from epipolicy_core.state.document import OPENING, Document
from epipolicy_core.state.scenario_files import Contents, Entry
from epipolicy_core.state.schema import EDITABLE
from epipolicy_core.state.units import significant
from solver.errors import ParameterError
from solver.parameters import AXES, FIELDS, Field, Parameters

# Settings in real units that have a flag. Any other can be given in a link.
REAL_WORLD = (
    *("population", "infectious_days", "bed_share", "admission_days", "stay_days", "fatality"),
    *("free_beds", "life_value", "start_date", "patients", "today_growth", "vaccine_date"),
    *("priority_share", "priority_risk", "observed_share", "vaccinated", "vaccine_pace"),
)
_HELP = {
    "today_growth": "Growth of ln i a day on day 0: ln 2 over the doubling time.",
    "life_value": "The value of a life, in money.",
}


def add_source(parser: argparse.ArgumentParser, *, from_file: bool = True) -> None:
    """Add `--file` to start from a scenario, and flags for its country and disease."""
    if from_file:
        parser.add_argument("--file", help="Start from this scenario file, link or preset.")
        parser.add_argument("--name", help="Which of its scenarios or pins. Default: the first.")
    group = parser.add_argument_group(
        "the real world", "These act as the page's boxes do. A bare share is a fraction."
    )
    for name in REAL_WORLD:
        setting = EDITABLE[name]
        text = _HELP.get(name, f"{setting.label}{', in days' * (setting.unit == 'days')}.")
        kind = "DATE" if name.endswith("_date") else "NUMBER"
        group.add_argument(*_spellings(name), metavar=kind, help=text)


def add_parameters(parser: argparse.ArgumentParser, *, from_file: bool = True) -> None:
    """Add `add_source`'s flags, and one for each of the model's parameters."""
    add_source(parser, from_file=from_file)
    group = parser.add_argument_group(
        "parameters", "Numbers may be written like 0.5, 0,5, 1% or 3e-8. 'none' unsets a value."
    )
    group.add_argument(
        "--alpha",
        metavar="NUMBER",
        help="The dashboard's slider: sets alpha1 and alpha_g1, and lowers alpha0 and alpha_g0 "
        "if they would be higher.",
    )
    for field in FIELDS.values():
        takes: dict[str, Any] = {"metavar": field.kind.upper()}
        if field.kind == "switch":
            takes = {"nargs": "?", "const": "true", "metavar": "true|false"}
        group.add_argument(*_spellings(field.name), help=_help(field), **takes)


def add_outputs(parser: argparse.ArgumentParser, csv_holds: str) -> None:
    """Add `--json` and `--csv FILE`, which `output.report` obeys."""
    parser.add_argument("--json", action="store_true", help="Print the data as JSON.")
    parser.add_argument(
        "--csv", metavar="FILE", help=f"Write {csv_holds} to FILE, or with '-' print it."
    )


def add_scenario(parser: argparse.ArgumentParser, choices: Sequence[str]) -> None:
    """Add the positional choice of whose behaviour to solve for."""
    parser.add_argument(
        "scenario", type=str.lower, choices=choices, help="Who decides how much to distance."
    )


def add_axis(parser: argparse.ArgumentParser) -> None:
    """Add the positional name of the parameter to vary."""
    parser.add_argument(
        "axis",
        type=lambda text: parameter_named(text) or text,
        choices=AXES,
        metavar="AXIS",
        help=f"The parameter to vary: {', '.join(AXES)}.",
    )


def load(source: str) -> Contents:
    """Open a file, a link or a preset, and pass on what its reader has to say."""
    contents = open_source(source)
    for text in contents.notes:
        note(text)
    return contents


def entry_from(args: argparse.Namespace) -> Entry:
    """Return the scenario that `--file` and `--name` pick, changed by the other flags."""
    if args.file is None:
        if args.name is not None:
            raise ParameterError("--name picks a scenario from a file; give --file too.", "name")
        return _from_flags_alone(args)
    entries = load(args.file).entries
    for entry in entries:
        if args.name is None or entry.name.casefold() == args.name.strip().casefold():
            return with_flags(entry, args)
    names = ", ".join(quoted(entry.name) for entry in entries[:12])
    raise ParameterError(f"{args.file} has no {quoted(args.name)}; it has {names}.", "name")


def document_from(args: argparse.Namespace) -> Document:
    return entry_from(args).document


def with_flags(entry: Entry, args: argparse.Namespace) -> Entry:
    return entry.edited(_given(args, REAL_WORLD)).changed(_given(args, NAMES))


def _from_flags_alone(args: argparse.Namespace) -> Entry:
    """What is left out takes the solver's default. Without a real world there are no real units."""
    world, given = _given(args, REAL_WORLD), with_values(Parameters(), _given(args, NAMES))
    start = Entry("", OPENING.restated(preset=""), given).changed(given.to_dict(resolved=False))
    world |= _given(args, ["i0"]) if world else {}  # It outranks what `patients` would imply.
    document = start.document.restated(**world, units="real" if world else "paper")
    if "vaccine_date" in world:
        check_day_zero(document.values, document["vaccine_date"], "vaccine_date")
    if document.stated_parameters == given:
        return start._replace(document=document)
    return Entry.of(document)


def _given(args: argparse.Namespace, names: Sequence[str]) -> dict[str, str]:
    return {name: text for name in names if (text := getattr(args, name, None)) is not None}


def _spellings(name: str) -> list[str]:
    return [*dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])]


def _help(field: Field) -> str:
    default = Parameters().to_dict(resolved=False)[field.name]
    shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
    text = f"{field.label}. {field.help} Takes {field.accepted}"
    if field.unset and default is not None:
        text += f", or none for {field.unset}"
    return f"{text}. Default: {field.unset if default is None else shown}.".replace("%", "%%")


def spaced(
    axis: str, low: float, high: float, count: int, spacing: str | None = None
) -> list[float]:
    """Return values along an axis: by its own scale, unless `spacing` is "log" or "linear"."""
    is_scale = axis == "alpha" or FIELDS[axis].logarithmic
    logarithmic = spacing == "log" if spacing else is_scale and min(low, high) > 0
    values = (np.geomspace if logarithmic else np.linspace)(low, high, count)
    return [significant(value, 12) for value in values]
