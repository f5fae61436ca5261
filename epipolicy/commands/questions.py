"""`respond`, `best-phases` and `regret`: policies that can be passed, and their risks."""

import argparse

from epipolicy.commands import UNSOLVED, Run, Subcommands, add_command, options
from epipolicy.commands.output import aligned, figure, note, progress_bar, report
from epipolicy.commands.solve import described
from epipolicy_core.analysis.plan.surprises import life_range
from epipolicy_core.analysis.solvers import through_hospital
from epipolicy_core.files.numbers import parse_number, quoted
from epipolicy_core.state.document import Document
from solver import robustness
from solver.errors import ParameterError
from solver.parameters import FIELDS
from solver.phase_search import MOST_SOUGHT, best_phases
from solver.phases import MOST_PHASES, Phases, checked, schedule, scored
from solver.records import UNITS, Record, inputs, series_records

ORDER = 30


def register(subcommands: Subcommands) -> None:
    def command(name: str, about: str, run: Run, csv_holds: str) -> argparse.ArgumentParser:
        parser = add_command(subcommands, name, about, run)
        options.add_outputs(parser, csv_holds)
        options.add_parameters(parser)
        return parser

    series = "the response's t, s, i, k and eps"
    about = "Show people's response to a policy of phases, and score it."
    _add_phases(command("respond", about, _respond, series))

    about = "Find the best policy of one, two or three phases."
    command("best-phases", about, _best_phases, series).add_argument(
        "count", type=int, choices=range(1, MOST_SOUGHT + 1), help="How many phases, at most."
    )

    about = "Find the policy of least worst regret over the government's cost of an infection."
    parser = command("regret", about, _regret, "each policy's regret at each cost")
    _add_range(parser)
    _add_phases(parser)


def _add_phases(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--phase",
        action="append",
        metavar="START:END:EPS",
        help="An incentive EPS from START to END infectious periods, such as 6:20:-3.7; below zero "
        f"it rewards distancing. Give up to {MOST_PHASES}. Default: the file's.",
    )


def _add_range(parser: argparse.ArgumentParser) -> None:
    for flag, default in (("low", "a third of"), ("high", "three times")):
        parser.add_argument(
            f"--{flag}",
            metavar="NUMBER",
            help=f"The {flag}est plausible alpha_g1. Default: the file's, or {default} alpha_g1.",
        )
    parser.add_argument(
        "--constant-cost",
        action="store_true",
        help="Vary alpha_g0 with alpha_g1, for a government that has no capacity limit.",
    )


def _document(args: argparse.Namespace) -> Document:
    """The scenario, with the phases that `--phase` gives in place of its own."""
    document, rows = options.document_from(args), []
    for text in args.phase or ():
        if text.count(":") != 2:
            message = f"A phase is START:END:EPS, such as 6:20:-3.7; got {quoted(text)}."
            raise ParameterError(message, "phases")
        rows.append([parse_number(cell, f"Phase {quoted(text)}") for cell in text.split(":")])
    return document.edit(phases=checked(rows)) if rows else document


def _written(phases: Phases) -> list[str]:
    return [":".join(f"{value:.10g}" for value in phase) for phase in phases]


def _respond(args: argparse.Namespace) -> None:
    document = _document(args)
    if not document.phases:
        message = "There are no phases: give --phase START:END:EPS, or a --file that has some."
        raise ParameterError(message, "phases")
    _report_score(args, document, checked(document.phases))


def _best_phases(args: argparse.Namespace) -> None:
    document = options.document_from(args)
    p, hospital = document.parameters, document.hospital
    with progress_bar("Searching") as progress:
        phases = best_phases(p, args.count, progress=progress, hospital=hospital)
    _report_score(args, document, phases)


def _report_score(args: argparse.Namespace, document: Document, phases: Phases) -> None:
    solvers = through_hospital(document)
    marked = scored(solvers.responded(document.parameters, *schedule(phases)), solvers.solved)
    model = marked.best.parameters.government_model
    lines = [f"Government cost of the best known policy ({model}): {figure(marked.best_cost)}"]
    if marked.share is None:
        lines.append("No known policy beats not intervening, so there is no score.")
    else:
        lines.append(f"Share of its benefit captured: {marked.share:.1%}")
    if marked.published and marked.beats_published:
        theirs = figure(marked.published.burden.government_cost)
        lines.append(f"These phases beat the published policy, which costs {theirs}.")
    listed = " ".join(f"--phase {text}" for text in _written(phases))
    blocks = [listed or "No phases.", described(document, marked.response), "\n".join(lines)]
    figures = {
        "cost": marked.cost,
        "no_intervention_cost": marked.no_intervention_cost,
        "best_cost": marked.best_cost,
        "best_model": model,
        "share_captured": marked.share,
        "beats_published": marked.beats_published,
    }
    shared = {"phases": ",".join(_written(phases)), **figures}
    records = [record | shared for record in series_records(marked.response)]
    data = {"phases": phases, **figures, "response": marked.response.to_dict()}
    report(args, "\n\n".join(blocks), records, data)


def _weighed(args: argparse.Namespace, document: Document) -> robustness.Regret:
    stated = {f"regret_{end}": getattr(args, end) for end in ("low", "high")}
    document = document.edit(**{name: text for name, text in stated.items() if text})
    p, ends = document.parameters, [document[name] for name in stated]
    of_a_life = document.units.real and p.alpha_g0 > 0 and ends == [None, None]
    if of_a_life:
        ends = [min(each * p.alpha_g1, FIELDS["alpha_g1"].high) for each in life_range(document)]
        note("The value of a life varies, as in the dashboard, so alpha_g0 moves with alpha_g1.")
    with progress_bar("Planning") as progress:
        found = robustness.regret(
            p,
            *ends,
            phases=document.phases,
            constant=args.constant_cost or document["constant_cost"],
            proportional=of_a_life,
            progress=progress,
            hospital=document.hospital,
        )
    for value in found.unsolved:
        note(f"Not solved at alpha_g1 = {value:g}: regret there may be understated.")
    return found


def _regret(args: argparse.Namespace) -> int:
    document = _document(args)
    found = _weighed(args, document)
    shared = {"units": UNITS, "phases": ",".join(_written(checked(document.phases)))}
    records: list[Record] = [
        {"policy": each.kind, "planned_for": each.planned_for, "true_cost": value}
        | {"government_cost": cost, "regret": regret, "worst_regret": each.worst}
        | {"least_worst": each is found.minimax, **shared}
        | inputs(document.parameters)
        for each in found.candidates
        for value, cost, regret in zip(
            found.values.tolist(), each.costs.tolist(), each.regrets.tolist(), strict=True
        )
    ]
    shown = [0, len(found.values) // 2, -1]
    header = ["policy", "planned for", "worst regret", *(f"at {v:g}" for v in found.values[shown])]
    rows = [
        [each.kind, each.planned_for, *(round(r, 2) for r in (each.worst, *each.regrets[shown]))]
        for each in found.shortlist
    ]
    hedge = found.minimax
    planned = "" if hedge.planned_for is None else f", planned for alpha_g1 = {hedge.planned_for:g}"
    text = f"{aligned([header, *rows])}\n\nLeast worst regret: {hedge.kind}{planned}."
    report(args, text, records)
    return UNSOLVED if found.unsolved else 0
