"""Plan's futures against real epidemics: `python -m benchmarks.futures FILE`.

The file has the columns country, date, icu_patients and cut. Each week with at least 100 patients
is fitted from what was known then, and its futures follow the cuts that really came next.
"""

import argparse
import csv
import datetime
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.analysis.plan.search import FUTURES
from epipolicy_core.files.countries import country_named
from epipolicy_core.files.kinds import Observed
from epipolicy_core.state import fitted, observations
from epipolicy_core.state.plan_settings import MOST_LEVELS
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError, SolverError
from solver.futures import Futures
from solver.rule import Plan, distinct, nearest_level

AHEAD = (14, 28, 42, 56)
HELD = (0.82, 0.95)
FEWEST_PATIENTS = 100


def read(path):
    """Each country's patients and cuts, by date."""
    patients, cuts = defaultdict(dict), defaultdict(dict)
    for row in csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()):
        date = datetime.date.fromisoformat(row["date"])
        for column, kept in (("icu_patients", patients), ("cut", cuts)):
            if row[column].strip():
                kept[row["country"]][date] = float(row[column])
    return [(name, dict(sorted(patients[name].items())), cuts[name]) for name in patients]


def scenario(country, patients, cuts):
    """The country's preset with its whole series, and levels fine enough to hold its cuts."""
    ladder = np.linspace(0, min(max(*cuts.values(), 0.5), 0.95), MOST_LEVELS + 1).round(4).tolist()
    levels = distinct((date.toordinal(), nearest_level(ladder, cut)) for date, cut in cuts.items())
    series = Observed(country, "occupancy", "count", (*patients,), (*patients.values(),))
    document = preset_scenario(f"covid19-{country_named(country)}").edit(
        **observations.as_settings(series),
        levels=[(f"Level {n}", cut) for n, cut in enumerate(ladder)],
        measures=[(datetime.date.fromordinal(day), int(level)) for day, level in levels[1:]],
    )
    return document, ladder


def forecasts(country, patients, cuts, until):
    """Return rows of days ahead, the low, median and high forecast, today's count and the truth."""
    known = {date: count for date, count in patients.items() if date <= until}
    document, ladder = scenario(country, known, {d: c for d, c in cuts.items() if d <= until})
    rows, failed, last = [], 0, datetime.date.min
    for today, count in known.items():
        early = (today - next(iter(known))).days < 21 or (today - last).days < 7
        if early or count < FEWEST_PATIENTS or (until - today).days < AHEAD[-1]:
            continue
        last = today
        try:
            start = fitted.from_fit(document.edit(observed_until=today.isoformat()))
            epidemic = Assumptions.of(start).epidemic
        except (ParameterError, SolverError) as error:
            print(f"{country}, {today}: {error}")
            failed += 1
            continue
        later = [
            ((datetime.date.fromisoformat(date) - today).days, ladder[level])
            for date, level in start["measures"]
        ]
        steps = [(0, epidemic.cut_today), *(row for row in later if 0 < row[0] < AHEAD[-1])]
        (outcome,) = Futures(epidemic, FUTURES).run(
            [Plan.dated([*steps, (AHEAD[-1], 0)])], drawn=True
        )
        low, _, median, _, high = start.units.beds(np.transpose(outcome.course.fan))
        for days in AHEAD:
            if truth := known.get(today + datetime.timedelta(days)):
                fan = [np.interp(days, outcome.course.days, each) for each in (low, median, high)]
                rows.append((days, *fan, count, truth))
    return rows, failed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument(
        "--until",
        type=datetime.date.fromisoformat,
        default=datetime.date(2021, 3, 31),
        help="The last date forecast. Later, vaccines count, and the file has no doses.",
    )
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    countries = read(args.file)
    if unknown := [name for name, _, _ in countries if not country_named(name)]:
        print(f"Left out, for want of a population: {', '.join(unknown)}")
    countries = [each for each in countries if each[0] not in unknown and min(each[1]) < args.until]
    with ProcessPoolExecutor(args.workers) as pool:
        found = [*pool.map(forecasts, *zip(*countries, strict=True), [args.until] * len(countries))]
    rows, passed = np.array([row for each, _ in found for row in each]).reshape(-1, 6), True
    failures = sum(failed for _, failed in found)
    print(f"{len(countries)} countries; {failures} weeks could not be fitted.")
    print("Days ahead  Weeks  Median miss  “No change”  90% range held")
    for days in AHEAD:
        low, median, high, now, truth = rows[rows[:, 0] == days, 1:].T
        miss, plain = (np.median(np.abs(np.log(each / truth))) for each in (median, now))
        held = np.mean((low <= truth) & (truth <= high))
        print(f"{days:10} {len(truth):6} {miss:12.2f} {plain:12.2f} {held:15.1%}")
        passed &= HELD[0] <= held <= HELD[1] and (miss < plain or days > 42)
    raise SystemExit(not passed)


if __name__ == "__main__":
    main()
