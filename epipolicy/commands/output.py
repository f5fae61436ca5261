"""What commands print and write. Data goes to standard output, and all else to standard error."""

import argparse
import io
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from epipolicy_core.files.numbers import printable
from epipolicy_core.files.saving import check_writable, save
from epipolicy_core.files.tables import write_csv
from solver.errors import ParameterError
from solver.records import as_rows


def note(message: str) -> None:
    """Tell the user something that is not part of the data."""
    print(message, file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a `progress(done, total)` that draws a bar if standard error is a terminal."""
    with tqdm(desc=description, unit="solve", leave=False, disable=None) as bar:

        def progress(done: int, total: int) -> None:
            bar.update(done - bar.n)
            if bar.total != total:
                bar.total = total
                bar.refresh()

        yield progress


def check_outputs(args: argparse.Namespace) -> None:
    """Refuse, before any long work, an output that cannot be written or would destroy an input."""
    if args.csv == "-" and args.json:
        raise ParameterError("--json and '--csv -' cannot both be printed; choose one.", "csv")
    if args.csv not in (None, "-"):
        check_output(args, "csv")


def check_output(args: argparse.Namespace, flag: str) -> None:
    path = getattr(args, flag)
    check_writable(path, f"--{flag}")
    sources = filter(None, (getattr(args, name, None) for name in ("file", "data")))
    if any(os.path.realpath(source) == os.path.realpath(path) for source in sources):
        raise ParameterError(f"--{flag}: {path} is the input; choose another name.", flag)


def report(
    args: argparse.Namespace,
    text: str,
    records: Iterable[Mapping[str, object]],
    data: object = None,
    *,
    header: Sequence[str] = (),
) -> None:
    """Print `text`, or what `--json` and `--csv` ask for.

    JSON holds `data`, or else `records`. `header` names the CSV's columns if there are no records.
    """
    records = list(records)
    content = write_csv(as_rows(records) if records else [header]) if args.csv else ""
    if args.csv == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # The system's own may not have every name.
        sys.stdout.write(content.replace("\r\n", "\n"))
        return
    if args.csv:
        # Excel needs the byte-order mark to read anything but ASCII.
        save(args.csv, content.encode("ascii" if content.isascii() else "utf-8-sig"))
    if args.json:
        text = json.dumps([*map(strict, records)] if data is None else data, allow_nan=False)
    print(text)


def figure(value: object) -> str:
    """Write a cell for reading: four digits of a number, or text without control characters."""
    if value is None:
        return "-"
    if isinstance(value, float):
        if math.isnan(value):
            return "unsettled"
        return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    return printable(str(value))


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """Return rows as columns of text."""
    cells = [[figure(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def strict(record: Mapping[str, object]) -> dict[str, object]:
    """JSON has no NaN, so a figure with no settled value becomes None."""
    return {
        name: None if isinstance(value, float) and math.isnan(value) else value
        for name, value in record.items()
    }
