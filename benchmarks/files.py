"""Time and memory to read or refuse awkward files, each in a process of its own.

python -m benchmarks.files            # Every reader on files of up to 5 MB.
python -m benchmarks.files --large    # `observed` on 10 MB and 100 MB.
"""

import argparse
import contextlib
import io
import itertools
import subprocess
import sys
import tempfile
import time
import zipfile
from datetime import date, timedelta
from pathlib import Path

MOST_SECONDS, MOST_MEGABYTES = 3, 300
SIZE = 5_000_000
DAYS = [str(date(1970, 1, 1) + timedelta(day)) for day in range(19_000)]


def filled(header, rows, size=SIZE):
    """Return the header and as many rows as fit."""
    text = io.StringIO()
    text.write(header + "\n")
    for row in rows:
        if text.tell() + len(row) >= size:
            break
        text.write(row + "\n")
    return text.getvalue().encode()


def workbook(rows):
    """Return an .xlsx file with this sheet data."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    types = "http://schemas.openxmlformats.org/package/2006/content-types"
    links = '<Relationships><Relationship Id="a" Type="{}/{}" Target="{}"/></Relationships>'
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{types}"><Override PartName="/xl/workbook.xml" '
        'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/>'
        "</Types>",
        "_rels/.rels": links.format(office, "officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links.format(office, "worksheet", "worksheets/a.xml"),
        "xl/workbook.xml": f'<workbook {main} xmlns:r="{office}"><sheets>'
        '<sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>',
        "xl/worksheets/a.xml": f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>",
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def sheet_row(*cells):
    written = (
        f'<c t="inlineStr"><is><t>{cell}</t></is></c>'
        if isinstance(cell, str)
        else f"<c><v>{cell}</v></c>"
        for cell in cells
    )
    return f"<row>{''.join(written)}</row>"


def counties(size):
    rows = (
        f"{day},County {place},State {place % 50},{place},{n * 37 % 9973},{n % 13}"
        for n, (day, place) in enumerate(itertools.product(DAYS, range(3000)))
    )
    return filled("date,county,state,fips,new_cases,new_deaths", rows, size)


def _columns(number, cell):
    header = "date," + ",".join(f"cases {column}" for column in range(number))
    count = itertools.count()
    return filled(
        header, (f"{day},{','.join(cell(next(count)) for _ in range(number))}" for day in DAYS)
    )


def _wide(cell):
    count = itertools.count()
    rows = (f"P{n}," + ",".join(cell(next(count)) for _ in range(1000)) for n in itertools.count())
    return filled("province," + ",".join(DAYS[:1000]), rows)


def _endless(row):
    return map(row, itertools.count())


FILES = {
    "a long header over short rows": lambda: filled(
        "date,cases" + "," * 4990, (f"{d},1" for d in DAYS)
    ),
    "one short column": lambda: b"alpha\n" + b"1\n" * 2_400_000,
    "10,000 scenarios": lambda: filled(
        "name,alpha,i_hc", (f"S{n},{n + 1},1%" for n in range(10_000))
    ),
    "400 columns of scenarios": lambda: filled(
        "alpha," + ",".join(f"x{n}" for n in range(400)), _endless(lambda n: "1," * 400 + "1")
    ),
    "300 columns of digits": lambda: _columns(300, lambda n: str(n % 10)),
    "4,900 columns, all different": lambda: _columns(4900, str),
    "4,900 columns of words": lambda: _columns(4900, lambda n: f"mar{n}"),
    "dates as columns": lambda: _wide(lambda n: str(n % 10)),
    "dates as columns, all different": lambda: _wide(str),
    "dates as columns, decimal commas": lambda: _wide(lambda n: f'"{n},5"'),
    "counties": lambda: counties(SIZE),
    "12,000 regions": lambda: filled(
        "date,state,county,age,cases",
        _endless(
            lambda n: f"{DAYS[n // 12_000]},S{n % 12_000 // 4},C{n % 12_000 // 2},{n % 2},{n}"
        ),
    ),
    "a region a row": lambda: filled(
        "date,region,cases", _endless(lambda n: f"{DAYS[n % 999]},R{n},1")
    ),
    "one date": lambda: filled("date,cases", _endless(lambda n: "1/1/20,1")),
    "a time a row": lambda: filled(
        "date,cases", _endless(lambda n: f"{DAYS[n // 1440]} {n // 60 % 24}:{n % 60:02},1")
    ),
    "day numbers": lambda: filled("day,cases", _endless(lambda n: f"{n % 9},1")),
    "no dates after the first": lambda: filled(
        "date,cases\n2020-01-01,1", _endless(lambda n: ",1")
    ),
    "empty rows": lambda: b"date,cases\n" + b",\n" * 2_400_000,
    "remarks": lambda: b"date,cases\n2020-01-01,1\n" + b"a\n" * 2_400_000,
    "one line": lambda: b"," * SIZE,
    "quotation marks": lambda: b'"' * SIZE,
    "an unclosed quotation mark": lambda: b'date,cases\n2020-01-01,"' + b"a." * 50_000,
    "JSON lists": lambda: b'{"version":1,"pins":[' + b"[]," * 1_600_000 + b"[]]}",
    "JSON pins": lambda: (
        b'{"version":1,"parameters":{},"pins":['
        + b",".join([b'{"parameters":{"alpha0":5}}'] * 10_000)
        + b"]}"
    ),
    "a workbook": lambda: workbook(
        sheet_row("date", "county", "cases")
        + "".join(sheet_row(DAYS[n // 100], f"C{n % 100}", n) for n in range(80_000))
    ),
    "a workbook that unpacks to 150 MB": lambda: workbook(sheet_row(*[1] * 100) * 100_000),
    "a workbook with a far corner": lambda: workbook(
        sheet_row(1) + '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    ),
}


def read(reader, path):
    """Read as the page does, and print the processor time, the peak memory and the outcome."""
    from epipolicy_core.files.observed import ObservedFile
    from epipolicy_core.state.document import OPENING
    from epipolicy_core.state.scenario_files import from_file
    from solver import ParameterError

    data, before = Path(path).read_bytes(), time.process_time()
    name = "a.xlsx" if data.startswith(b"PK") else "a.txt"
    try:
        if reader == "scenarios":
            outcome = from_file(data, name, OPENING).notes[0]
        else:
            source = ObservedFile(data, name, start=date(2020, 1, 1), limit=max(len(data), SIZE))
            region, columns = source.likely_region()[0], source.ranked_columns
            for column in columns[:10]:
                with contextlib.suppress(ParameterError):
                    source.preview(column, region)
            outcome = (
                f"{len(source.series(columns[0], region, 'daily', scale='count').values)} values"
            )
    except ParameterError as error:
        outcome = str(error)
    # The high-water mark of getrusage would include the process that started this one.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    print(time.process_time() - before, peak / 1000, outcome[:60])


def measured(reader, content):
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        command = [sys.executable, "-m", "benchmarks.files", "--read", reader, file.name]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    seconds, megabytes, outcome = printed.strip().split(" ", 2)
    return float(seconds), float(megabytes), outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--only", default="", help="A part of the files' names.")
    parser.add_argument("--read", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.read:
        return read(*args.read)
    if args.large:
        for size in (10**7, 10**8):
            print(
                "{} MB: {:.1f} s, {:.0f} MB, {}".format(
                    size // 10**6, *measured("series", counties(size))
                )
            )
        return None
    missed = 0
    for name, make in FILES.items():
        content = make() if args.only in name else None
        for reader in ("series", "scenarios") if content else ():
            seconds, megabytes, outcome = measured(reader, content)
            over = seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES
            missed, outcome = missed + over, "OVER " * over + outcome
            print(f"{name:34} {reader:9} {seconds:4.1f} s {megabytes:4.0f} MB {outcome}")
    return missed


if __name__ == "__main__":
    sys.exit(main())
