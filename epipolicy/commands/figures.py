"""`epipolicy figures`: the paper's figures, recomputed, as files."""

import argparse
from pathlib import Path

from epipolicy.commands import UNSOLVED, Subcommands, add_command
from epipolicy.commands.output import note, progress_bar
from solver import ParameterError, Parameters, Result, solve

ORDER = 10

_NUMBERS = ("2", "3", "4", "5")


def register(subcommands: Subcommands) -> None:
    about = "Recompute the paper's Figs 2 to 5, and write each as SVG with its data as CSV."
    parser = add_command(subcommands, "figures", about, _write_figures)
    parser.add_argument(
        "folder",
        nargs="?",
        default="figures",
        type=Path,
        help="Made if need be; its fig2.svg, fig2.csv and so on are replaced. Default: figures.",
    )
    only = "Write only this figure. May be repeated."
    parser.add_argument("--figure", action="append", choices=_NUMBERS, help=only)


def _write_figures(args: argparse.Namespace) -> int:
    from components.paper.figures import FIGURES
    from components.paper.files import figure_files
    from epipolicy_core.analysis.paper.recipe import Reproduction

    if args.folder.exists() and not args.folder.is_dir():
        raise ParameterError(f"{args.folder} is a file, not a folder.", "folder")
    args.folder.mkdir(parents=True, exist_ok=True)
    status = 0
    last: dict[tuple[object, ...], Result] = {}

    def following(p: Parameters, behaviour: str) -> Result:
        """Start each solve from the last one of the same curve, which is the quickest way."""
        curve = (behaviour, p.i_hc, p.gamma_g, p.alpha_g0 == p.alpha_g1, p.alpha0 == p.alpha1)
        last[curve] = solve(p, behaviour, near=last.get(curve))
        return last[curve]

    for number in sorted(set(args.figure or _NUMBERS)):
        work = Reproduction(FIGURES[number])
        last.clear()  # So that a figure's digits do not depend on which others are written.
        with progress_bar(f"Fig {number}") as progress:
            while work.done < 1:
                work.extend(following, seconds=0.3)
                progress(round(work.done * work.size), work.size)
        for name, content in figure_files(number, work).items():
            (args.folder / name).write_bytes(content.encode())
            print(args.folder / name)
        for caution in work.cautions:
            note(f"Fig {number}: {caution}")
            status = UNSOLVED
    return status
