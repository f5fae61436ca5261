"""Check that every country opens, solves and plans, with every disease and from hard starts.

python -m benchmarks.countries [--every N] [START ...]
"""

import argparse
import contextlib
import io
import math
import re
import time

import epipolicy
from epipolicy.commands import main as command
from epipolicy_core.files.countries import TABLE
from solver import ParameterError, SolverError

DISEASES = ("covid19", "flu1918", "flu2009")
_TODAY = {"today_date": "2027-03-01", "today_growth": 0.035, "immune0": 0.05}
_UNSOUND = re.compile(r"\b(nan|inf|no settled value|(?<![,.])1 (patients|beds|people|deaths))\b")


def wave(scenario):
    """A rising wave that has 1 person in 500 infected."""
    return scenario.replace(first_infected=scenario["population"] / 500, **_TODAY)


STARTS = {
    "preset": lambda scenario: scenario,
    "no-patients": lambda scenario: scenario.replace(patients=0, **_TODAY),
    "one-bed": lambda scenario: wave(scenario).replace(free_beds=1),
    "slow-vaccine": lambda scenario: wave(scenario).replace(vaccinated=0.02, vaccine_pace=0.001),
}


def fault(name, start):
    """Return what goes wrong with this preset from this start, or None."""
    try:
        scenario = STARTS[start](epipolicy.load(name))
        for behaviour in ("nash", "government", "utilitarian"):
            deaths = scenario.solve(behaviour).deaths
            if not (math.isfinite(deaths) and 0 < deaths < scenario["population"]):
                return f"{behaviour} has {deaths} deaths"
    except (ParameterError, SolverError) as error:
        return str(error)
    with contextlib.redirect_stdout(said := io.StringIO()), contextlib.redirect_stderr(said):
        status = command(["plan", scenario.link()])
    if status:
        return f"plan exits with {status}: {said.getvalue()[-200:]}"
    unsound = _UNSOUND.search(said.getvalue())
    return unsound and f"plan says “{unsound[0]}”"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("starts", nargs="*", metavar="START", help=", ".join(STARTS))
    parser.add_argument("--every", type=int, default=1, help="Take only every Nth preset.")
    args = parser.parse_args()
    names = [f"{disease}-{country}" for disease in DISEASES for country in TABLE]
    failed = 0
    for offset, start in enumerate(args.starts or STARTS):
        began, chosen = time.process_time(), names[offset % args.every :: args.every]
        faults = {name: found for name in chosen if (found := fault(name, start))}
        seconds = (time.process_time() - began) / len(chosen)
        print(f"{start}: {len(chosen) - len(faults)} of {len(chosen)} plan, {seconds:.1f} s each")
        for name, found in faults.items():
            print(f"    {name}: {found}", flush=True)
        failed += len(faults)
    return bool(failed)


if __name__ == "__main__":
    raise SystemExit(main())
