"""Count what solves, and check what is returned.

python -m benchmarks.dependability [--count 2000] [PART ...]
"""

import argparse
import itertools
import random

import numpy as np

from benchmarks import checks, sampling
from solver import Parameters, SolverError, respond, solve
from solver.notices import own_cost
from solver.parameters import FIELDS, moved

SOLVED = ("nash", "utilitarian", "government")
_DOUBTS = ("incomplete-search", "dearer-than-no-intervention")


def tally(title, work, cases):
    failed, unfinished, count = [], 0, 0
    for count, case in enumerate(cases, 1):
        try:
            unfinished += any(note.code == "incomplete-search" for note in work(case).warnings)
        except SolverError:
            failed.append(count - 1)
    share = 1 - len(failed) / count
    print(
        f"{title}: {share:.2%} of {count} solve, {unfinished} with an unfinished search; {failed=}"
    )


def each_scenario(title, cases):
    for scenario in SOLVED:
        tally(f"{title}, {scenario}", lambda p, scenario=scenario: solve(p, scenario), cases)


def core(count):
    each_scenario("Core ranges", list(map(sampling.core_scenario, range(count))))


def vaccine(count):
    each_scenario("With a vaccine", list(map(sampling.vaccine_scenario, range(count // 2))))


def midway(count):
    cases = list(map(sampling.midway_scenario, range(count)))
    each_scenario("From mid-epidemic, with roll-outs and real costs", cases)


def real(count):
    cases = list(map(sampling.real_scenario, range(count // 2)))
    each_scenario("Real diseases", cases)
    few_beds = np.geomspace(3e-8, 3e-5, len(cases)).tolist()
    each_scenario(
        "With very few beds",
        [p.replace(i_hc=i_hc) for p, i_hc in zip(cases, few_beds, strict=True)],
    )


def accepted(count):
    cases = list(map(sampling.accepted_midway_scenario, range(count // 4)))
    each_scenario("All accepted values", cases)


def sliders(_):
    def stops(name, count):
        return (np.geomspace if FIELDS[name].logarithmic else np.linspace)(
            *FIELDS[name].slider, count
        )

    grid = itertools.product(
        stops("alpha1", 13), stops("i_hc", 7), stops("gamma_g", 5), stops("beta_g", 5)
    )
    cases = [
        moved(sampling.OPENING, "alpha", alpha).replace(i_hc=i_hc, gamma_g=gamma, beta_g=beta)
        for alpha, i_hc, gamma, beta in grid
    ]
    each_scenario("Slider grid", cases)


def policies(count):
    draws = (sampling.vaccine_scenario, sampling.midway_scenario, *[sampling.core_scenario] * 2)

    def response(seed):
        p = draws[seed % len(draws)](seed)
        return respond(p, *sampling.random_policy(seed, p.kappa_star))

    tally("Random policies", response, range(count // 2))


def accuracy(count):
    errors, gaps = {}, {}
    for seed, scenario in itertools.product(range(count // 10), SOLVED):
        result = solve(sampling.core_scenario(seed), scenario)
        midway = solve(sampling.midway_scenario(seed), scenario)
        errors[seed, scenario, "midway"] = checks.discretisation_error(midway)
        errors[seed, scenario] = checks.discretisation_error(result)
        if scenario == "government" and result.parameters.government_model == "published":
            gaps[seed] = checks.incentive_error(result)
    for title, values in (("Finer mesh, doubled horizon", errors), ("ε from the equations", gaps)):
        worst = sorted(values, key=values.get)[-3:]
        print(f"{title}: of {len(values)}, the worst", {key: f"{values[key]:.3%}" for key in worst})


def equilibria(count):
    """Several equilibria are rare, so draw from about where they occur."""
    several, wrong = 0, []
    for seed in range(count // 10):
        rng = random.Random(f"equilibria {seed}")
        kappa = rng.uniform(4, 7)
        p = Parameters(kappa_star=kappa, alpha0=400 * 2.1 ** (kappa - 5) * rng.uniform(0.8, 1.2))
        result, expected = solve(p, "nash"), checks.constant_cost_equilibria(p)
        found = sorted(each.summary.total_cases for each in (result, *result.alternatives))
        several += len(expected) > 1
        if len(found) != len(expected) or not np.allclose(found, expected, rtol=1e-3):
            wrong.append((seed, found, expected))
    print(f"Equilibria against a scan: {count // 10} cases, {several} with several; {wrong=}")


def inequalities(count):
    """Over everything that is accepted, no optimum may cost more than a choice that it had."""
    kept, warned, silent = 0, [], []
    for seed in range(count // 4):
        for name, result, bound in checks.upper_bounds(sampling.accepted_midway_scenario(seed)):
            if own_cost(result) <= bound + 1e-3 * abs(bound):
                kept += 1
            else:
                flagged = any(note.code in _DOUBTS for note in result.warnings)
                (warned if flagged else silent).append((seed, name))
    print(f"Inequalities: {kept} hold; broken and {warned=}; broken and {silent=}")


DRAWS = (core, sliders, vaccine, midway, real, policies, accepted)
PARTS = (*DRAWS, accuracy, equilibria, inequalities)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(part.__name__ for part in PARTS))
    parser.add_argument("--count", type=int, default=2000)
    args = parser.parse_args()
    for part in PARTS:
        if part.__name__ in args.parts or not args.parts:
            part(args.count)
