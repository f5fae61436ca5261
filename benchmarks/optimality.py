"""Ask IPOPT, from several starts, for anything cheaper than what `solve` returns.

python -m benchmarks.optimality [--count 200] [--draw core|vaccine|midway|real]
"""

import argparse

from benchmarks import sampling
from benchmarks.transcription import capped, course_of, halts, optimise_finely
from solver import Parameters, SolverError, solve
from solver.notices import own_cost

MARGIN = 1e-3


def cheapest_found(p: Parameters, scenario: str) -> tuple[float, list[float]]:
    """Return our cost, and the costs that IPOPT converged to from each start."""
    result = solve(p, scenario)
    cost, ours = own_cost(result), (result, *result.alternatives)
    horizon = p.vaccine_time if halts(p) else 1.3 * max(each.t[-1] for each in ours)
    caps = [1, 0.1, 0.8 * p.i_hc, *([] if p.vaccine_time is None else [1e-5])]
    starts = [course_of(result), *(capped(p, cap, horizon) for cap in caps)]
    beat = cost - MARGIN * abs(cost)
    found = [optimise_finely(p, scenario, start, horizon, beat) for start in starts]
    return cost, [optimum.cost for optimum in found if optimum]


def problems(p: Parameters) -> list[tuple[str, Parameters, str]]:
    """The true optimisations that a scenario poses; `exact` stands in for `published`."""
    if p.government_model == "published":
        p = p.replace(government_model="exact")
    return [("utilitarian", p, "utilitarian"), (p.government_model, p, "government")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--draw", choices=("core", "vaccine", "midway", "real"), default="core")
    args = parser.parse_args()
    draw = getattr(sampling, f"{args.draw}_scenario")
    savings: dict[str, list[float]] = {}
    for seed in range(args.first, args.first + args.count):
        for name, p, scenario in problems(draw(seed)):
            try:
                cost, found = cheapest_found(p, scenario)
            except SolverError as error:
                print(f"seed {seed}, {name}: {error}", flush=True)
                continue
            if not found:
                print(f"seed {seed}, {name}: IPOPT converged from no start", flush=True)
                continue
            saving = (cost - min(found)) / abs(cost)
            savings.setdefault(name, []).append(saving)
            if abs(saving) > MARGIN:
                print(f"seed {seed}, {name}: ours {cost:.6g}, IPOPT {found}", flush=True)
    for name, values in savings.items():
        beaten = sum(saving > MARGIN for saving in values)
        matched = sum(abs(saving) <= MARGIN for saving in values)
        print(
            f"{name}: {len(values)} compared, {matched} matched to 0.1%, {beaten} beaten; "
            f"IPOPT's largest saving {max(values):.3%}"
        )


if __name__ == "__main__":
    main()
