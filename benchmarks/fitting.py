"""The fit's forecasts on a file's series, or its state and ranges on simulated epidemics.

python -m benchmarks.fitting icu.csv --region Germany --region Italy
python -m benchmarks.fitting --epidemics 200
"""

import argparse
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from epipolicy_core.files.kinds import KINDS, Observed
from epipolicy_core.files.observed import ObservedFile
from epipolicy_core.fit import CONFIDENCE, World, back_test, fit, score

WORLD = World(5e7, infectious_days=5, bed_share=0.0125, reported_share=0.3, fatality=0.01)
FIRST_DAY = date(2020, 3, 1)
_STEPS_A_DAY = 10


def epidemic(random, days, quiet):
    """Return daily i, growth, the share recovered, and what each kind of series would show.

    Activity jumps every 20 to 50 days, but not in the last `quiet` of the first `days`. Beds,
    reports and deaths come after gamma-distributed delays, which the fit's stages only resemble.
    """
    log_i, s, change, rows = np.log(random.uniform(1e-4, 5e-4)), 1.0, 0, []
    period, step = WORLD.infectious_days, 1 / _STEPS_A_DAY
    top = np.log(min(0.3 / days, 3e-3))  # Keeps a long epidemic from running out of people.
    for day in range(days + 28):
        if day == change and not days - quiet <= day < days:
            growth = random.uniform(0.01, 0.07) * (1 if log_i < random.normal(top - 1, 0.5) else -1)
            k = (1 + growth * period) / s
        change += random.integers(20, 50) * (day == change)
        rows.append((np.exp(log_i), (k * s - 1) / period, k * s * np.exp(log_i) / period))
        for _ in range(_STEPS_A_DAY):
            s *= np.exp(-k * np.exp(log_i) * step / period)
            log_i += (k * s - 1) * step / period
    i, growth, new = np.array(rows).T
    ago = np.arange(100)
    new = WORLD.population * np.append(new[0] * np.exp(-growth[0] * ago[:0:-1]).clip(0, 1), new)

    def after(mean, shape):
        weights = ago ** (shape - 1) * np.exp(-ago * shape / mean)
        return weights / weights.sum()

    staying = np.exp(-ago / 10) * np.where(ago, 1, 0.5)
    delays = {
        "occupancy": WORLD.bed_share * np.convolve(after(12, 4), staying)[:100],
        "daily": WORLD.reported_share * after(7, 3),
        "deaths": WORLD.fatality * after(22, 4),
    }
    shown = {kind: np.convolve(new, delay, "valid") for kind, delay in delays.items()}
    return i, growth, np.cumsum(i) / period, shown


def simulated(seed, kind, scatter, days=147, quiet=0):
    """Return a series with chance, scatter and weekdays that runs 28 days past today; today; and
    the true (i0, growth, immune0)."""
    random = np.random.default_rng(seed)
    i, growth, recovered, shown = epidemic(random, days, quiet)
    swing, n = 0.02 if kind == "occupancy" else 0.35, days + 28
    weekdays = 1 + swing * np.sin(2 * np.pi * (np.arange(n) + random.integers(7)) / 7)
    noise = random.lognormal(-(scatter**2) / 2, scatter, n)
    values = random.poisson(shown.get(kind, shown["daily"]) * weekdays * noise)
    dates = [FIRST_DAY + timedelta(day) for day in range(n)]
    rows = [*zip(dates, values.tolist(), strict=True)]
    if kind == "weekly":
        rows = [(dates[j], int(values[j - 6 : j + 1].sum())) for j in range(6, n, 7)]
    series = Observed("Simulated", kind, "count", *map(tuple, zip(*rows, strict=True)))
    return series, dates[days - 1], (i[days - 1], growth[days - 1], recovered[days - 1])


def trial(seeds, kind, scatter, quiet=0):
    """Return the median errors of ln i0, growth, ln immune0 and ln of the value 14 days on, and
    how often each was in range."""
    errors, covered = [], []
    for seed in seeds:
        series, today, truth = simulated(seed, kind, scatter, quiet=quiet)
        found = fit(series, WORLD, until=today)
        state, (low, median, high) = found.state, found.ahead[:, 13]
        truth += (max(series.values[series.dates.index(today + timedelta(14))], 0.5),)
        best = np.array([state.i0, state.growth, state.immune0, median])
        errors.append(np.where([1, 0, 1, 1], np.log(np.abs(best / truth)), best - truth))
        ranges = (state.i0_range, state.growth_range, state.immune0_range, (low, high))
        covered.append([low <= x <= high for x, (low, high) in zip(truth, ranges, strict=True)])
    return np.median(np.abs(errors), axis=0), np.mean(covered, axis=0)


def on_simulations(epidemics):
    print(f"Median error, and share inside the {CONFIDENCE:.0%} range")
    print("series     scatter  quiet   infected       growth a day   immune         14 days on")
    for kind, scatter in [("occupancy", 0.03), ("daily", 0.15), ("weekly", 0.15), ("deaths", 0.15)]:
        for quiet in (0, 28):
            errors, held = trial(range(1000, 1000 + epidemics), kind, scatter, quiet)
            cells = (
                f"{error:6.3f} {share:5.0%}" for error, share in zip(errors, held, strict=True)
            )
            print(f"{kind:10} {scatter:7.0%} {quiet:6}  ", "   ".join(cells))
    for kind in ("occupancy", "deaths"):
        series, _, _ = simulated(0, kind, 0.05, days=972)
        started = time.process_time()
        fit(series, WORLD)
        print(f"1,000 values of {kind}: {time.process_time() - started:.2f} s")


def on_file(args):
    source = ObservedFile(args.file.read_bytes(), args.file.name, limit=105_000_000)
    world, every = World(args.population, args.infectious_days), {}
    for region in args.region or source.regions:
        series = source.series(args.column, region, args.kind, scale=args.scale)
        weeks = (series.dates[-1] - series.dates[0]).days // 7
        every[region] = back_test(
            series, world, series.dates[-1], weeks, not args.as_reported, args.fewest
        )
    every["All"] = {n: [f for each in every.values() for f in each[n]] for n in (14, 28)}
    print(f"{KINDS[series.kind]}: median miss of the logarithm, and share of ranges that held")
    print(f"{'':30} days  weeks    fit  no change  held")
    for region, tests in every.items():
        for days, forecasts in tests.items():
            if forecasts:
                miss, no_change, held = score(forecasts)
                figures = f"{len(forecasts):6} {miss:6.3f} {no_change:10.3f} {held:5.0%}"
                print(f"{region[:30]:30} {days:4} {figures}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="Beds, cases or deaths.")
    parser.add_argument("--region", action="append", help="Default: each in turn.")
    for flag in ("--column", "--kind", "--scale"):
        parser.add_argument(flag, help="As for `fit`.")
    parser.add_argument("--as-reported", action="store_true", help="As for `fit`.")
    parser.add_argument("--population", type=float, default=5e7, help="Matters only for rates.")
    parser.add_argument("--infectious-days", type=float, default=5.2)
    parser.add_argument("--fewest", type=float, default=100, help="Patients, or events a day.")
    parser.add_argument("--epidemics", type=int, default=200, help="For each row, with no file.")
    args = parser.parse_args()
    if args.file:
        on_file(args)
    else:
        on_simulations(args.epidemics)


if __name__ == "__main__":
    main()
