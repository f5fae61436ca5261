"""Time the solver beside other methods, and against its targets.

python -m benchmarks.speed [--only drag] [--against COMMIT]

Times are CPU time on one thread. Each peer runs at every setting in a range, and is credited with
its quickest run that gets the peak, total cases, duration and lowest activity right to 0.1%.
"""

import argparse
import itertools
import json
import math
import os
import random
import subprocess
import sys
import time
import warnings
from contextlib import ExitStack

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import psutil
import requests
from scipy.interpolate import CubicSpline

from benchmarks import peers, transcription
from benchmarks.release import add_against, checked_out, serving
from benchmarks.sampling import OPENING, core_scenario, midway_scenario, slider_scenario
from epipolicy_core.state.presets import preset_scenario
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import slider_stops
from solver import Parameters, SolverError, solve, sweep
from solver.bvp.newton import converge
from solver.parameters import FIELDS, moved
from solver.result import SCENARIOS
from solver.search.problems import problem_of
from solver.solving import MODELS

FIG_2 = Parameters(alpha0=400)
LIMITED = Parameters(alpha1=1000)


def timed(work, *arguments, repeats=1, **options):
    """Return the least CPU time in milliseconds, and what the work returned."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        answer = work(*arguments, **options)
        times.append(1000 * (time.process_time() - began))
    return min(times), answer


def agrees(result, t, s, i, k):
    fine = np.linspace(t[0], t[-1], 200_000)
    x = CubicSpline(t, np.log(i))(fine)
    duration = np.mean(x > math.log(1e-4)) * (t[-1] - t[0])
    ours = result.summary
    theirs = (math.exp(x.max()), 1 - s[-1], duration, k.min() + 1)
    return np.allclose(
        theirs, (ours.peak, ours.total_cases, ours.duration, ours.k_min + 1), 1e-3, 0
    )


def ratio_row(work, ours, peer, target=None):
    ratio = peer / ours
    measured = f"{ours:.1f} ms against {peer:.1f} ms: {ratio:.{1 if ratio > 2 else 2}f}×"
    verdict = f"{target}×: {'met' if ratio >= target else 'missed'}" if target else ""
    print(f"| {work} | {measured} | {verdict} |")


def time_row(work, measured, targets):
    met = all(measured[name] <= limit for name, limit in targets.items())
    wanted, got = (
        ", ".join(f"{name} {value:,.0f} ms" for name, value in each.items())
        for each in (targets, measured)
    )
    print(f"| {work} | {got} | {wanted}: {'met' if met else 'missed'} |")


def against_sweep():
    ours, result = timed(solve, FIG_2, "nash", repeats=100)
    times = {}
    for damping, tolerance, points in itertools.product(
        (0.1, 0.2, 0.3, 0.4), (1e-2, 3e-3, 1e-3, 3e-4), (200, 400, 800)
    ):
        t = np.linspace(0, 60, points)
        with warnings.catch_warnings(action="ignore"):  # Some settings diverge.
            ms, found = timed(peers.forward_backward_sweep, FIG_2, t, damping, tolerance)
        ours = min(ours, timed(solve, FIG_2, "nash", repeats=3)[0])  # A machine's speed drifts.
        if found and agrees(result, *found):
            times[damping] = min(ms, times.get(damping, math.inf))
    work = "Fig 2 Nash, cold, against the forward-backward sweep"
    ratio_row(f"{work} at damping 0.1", ours, times[0.1], 50)
    ratio_row(f"{work} at its best damping", ours, min(times.values()), 50)


def ipopt_time(p, result):
    """Return IPOPT's quickest accurate solve of one branch, on a mesh fitted to the answer."""
    horizon = result.t[result.i > 1e-6][-1]
    cap = 1 if result.branch == "high-peak" else 0.8 * p.i_hc
    times = []
    for intervals, tolerance, share in itertools.product(
        (30, 45, 70, 100, 150, 250, 400, 700, 1200), (1e-4, 1e-6, 1e-8), (1, 0.5)
    ):
        if len(times) >= 6:  # Finer meshes are only slower.
            break
        nodes = transcription.mesh_for(p, transcription.course_of(result), intervals, horizon)
        start = transcription.capped(p, min(cap, share * 0.4), horizon)
        found = transcription.optimise(p, "utilitarian", start, nodes, tolerance)
        if found and agrees(result, *vars(found.course).values()):
            times.append(1000 * found.seconds)
    return min(times)


def against_ipopt():
    for name, p in (("Fig 2 utilitarian", FIG_2), ("Utilitarian with a capacity limit", LIMITED)):
        ours, result = timed(solve, p, "utilitarian", repeats=100)
        peer = sum(ipopt_time(p, branch) for branch in (result, *result.alternatives))
        ratio_row(f"{name}, cold, every branch, against IPOPT's solve time", ours, peer, 5)


def bvp_step_time(p, scenario, stepped, result):
    """Return `solve_bvp`'s quickest accurate step from its own solution at `p`."""
    known = solve(p, scenario)
    path = known._warm_start.paths[0]
    (log_n, x, a, b), t = path.y, path.t
    log_s = log_n + math.log(p.s0)
    s, i = np.exp(log_s), np.exp(x)
    y = np.array([log_s, x, *((a / s - b, -b) if scenario == "nash" else (-a * s, b / s - a * i))])
    times = []
    for thinning, tolerance in itertools.product((1, 2), (1e-1, 3e-2, 1e-2, 3e-3, 1e-3)):
        own = peers.scipy_bvp(p, scenario, t[::thinning], y[:, ::thinning], tolerance)
        ms, found = timed(peers.scipy_bvp, stepped, scenario, own.x, own.y, tolerance, repeats=5)
        fine = np.linspace(0, t[-1], 5000)
        dense = found.sol(fine)
        s, i = np.exp(dense[:2])
        if found.success and agrees(result, fine, s, i, peers.activity(p, scenario, s, i, dense)):
            times.append(ms)
    return min(times)


def against_solve_bvp():
    for name, scenario, p, axis in (
        ("Fig 2 Nash", "nash", FIG_2, "alpha0"),
        ("Fig 2 utilitarian", "utilitarian", FIG_2, "alpha0"),
        ("holding the line", "utilitarian", Parameters(alpha1=3000), "alpha1"),
    ):
        known, stepped = solve(p, scenario), moved(p, axis, 1.05 * getattr(p, axis))
        whole, result = timed(solve, stepped, scenario, near=known, repeats=100)
        problem = problem_of(MODELS[scenario](stepped))
        limits = {"deadline": math.inf, "iterations": 8, "max_radius": 1.5}
        newton, _ = timed(
            converge, problem, problem.transfer(known._warm_start.paths[0]), repeats=100, **limits
        )
        peer = bvp_step_time(p, scenario, stepped, result)
        ratio_row(f"A 5% step, {name}: the iteration, against `solve_bvp`", newton, peer)
        ratio_row("The same with the halved-mesh check, summary and samples", whole, peer)


def solve_all(p, near=None):
    results = {}
    for scenario in SCENARIOS:
        try:
            results[scenario] = solve(p, scenario, near=near and near.get(scenario))
        except SolverError as error:
            print(error)
    return results


def slider_step_time(p, seed):
    """Return the time for a 5% step of one slider, with the last step's results at hand."""
    rng = random.Random(seed)
    known, axis = solve_all(p), rng.choice(["alpha1", "i_hc", "gamma_g", "beta_g"])
    field = FIELDS[axis]
    value = getattr(p, axis) * math.exp(rng.choice([-0.05, 0.05]))
    stepped = moved(
        p, "alpha" if axis == "alpha1" else axis, min(max(value, field.low), field.high)
    )
    return timed(solve_all, stepped, known)[0]


def slider_steps(count=300):
    times = [slider_step_time(slider_scenario(seed), seed) for seed in range(count)]
    measured = {"median": np.median(times), "p95": np.percentile(times, 95)}
    time_row("A slider step, four scenarios, uncached", measured, {"median": 40, "p95": 250})


def rollout_steps(count=100):
    draws = [p for p in map(midway_scenario, range(count)) if p.vaccine_time and p.rollout_time]
    without = {
        "the paper's vaccine": {"rollout_time": 0, "vaccine_share": 1},
        "no vaccine": {"vaccine_time": None},
    }
    times = [
        [slider_step_time(p.replace(**changes), seed) for changes in ({}, *without.values())]
        for seed, p in enumerate(draws)
    ]
    ours, *others = np.median(times, axis=0)
    for name, other in zip(without, others, strict=True):
        measured = f"{ours:.0f} ms against {other:.0f} ms: {ours / other:.2f} times as long"
        verdict = "met" if ours <= 2 * other else "missed"
        print(f"| A slider step with a roll-out, against {name} | {measured} | 2×: {verdict} |")


def cold(count=500):
    times = [timed(solve_all, slider_scenario(seed))[0] for seed in range(count)]
    time_row(
        "Four scenarios, cold, over the sliders", {"median": np.median(times)}, {"median": 150}
    )
    times = [timed(solve_all, core_scenario(seed))[0] for seed in range(count)]
    measured = {"median": np.median(times), "p99": np.percentile(times, 99)}
    time_row("Four scenarios, cold, over the core ranges", measured, {"median": 200, "p99": 2000})


def peak_curve():
    def curves(values):
        return [sweep(OPENING, "alpha", values, scenario) for scenario in SCENARIOS[1:]]

    values = np.geomspace(100, 10_000, 60)
    measured = {"outline": timed(curves, np.geomspace(10_000, 100, 7))[0]}
    measured["all"] = timed(curves, values)[0]
    time_row(
        "A 60-point peak curve, three scenarios, cold", measured, {"outline": 300, "all": 2000}
    )


def drag_frames(app, slider):
    """Drag from end to end and back, and yield the server's milliseconds for each frame."""
    session, body, server = requests.Session(), {}, psutil.Process(app.process.pid)

    def draw(step, **options):
        began = sum(server.cpu_times()[:2])
        reply = session.post(f"{app.url}/api/draw", json=body | options | {"steps": [step]}).json()
        if "parts" not in reply or "error" in reply["outcomes"][0]:
            raise SystemExit(f"A frame was not drawn: {reply.get('outcomes', reply)}")
        body["document"] = reply["document"]
        return 1000 * (sum(server.cpu_times()[:2]) - began)

    draw({"action": "open-link", "payload": {"link": "?preset=covid19-uk"}})
    stops = slider_stops(slider)
    for frame, value in enumerate(stops[::4] + stops[-3::-4]):
        # Twice a second, the page asks for its words too.
        yield draw({"edit": {slider: value}}, dragging=True, plots_only=frame % 10 > 0)


def drag(commit):
    """The page's own requests, which each commit answers in turn, frame by frame."""
    with checked_out(commit) as trees, ExitStack() as stack:
        apps = [stack.enter_context(serving(tree)) for tree in trees.values()]
        for slider in MAIN_SLIDERS:
            frames = list(zip(*(drag_frames(app, slider) for app in apps), strict=True))
            work = f"A frame of a drag of `{slider}` on `covid19-uk`, mean"
            *theirs, ours = np.mean(frames, axis=0)
            if theirs:
                ratio_row(f"{work}, against {commit}", ours, theirs[0], 1)
            else:
                print(f"| {work} | {ours:.0f} ms | |")


# Solves each pair of parameters that it is sent, the first cold and the second from that.
STEPPER = """
import json, sys, time
from solver import Parameters, solve
for line in sys.stdin:
    result, times = None, []
    for values in json.loads(line):
        began = time.process_time()
        result = solve(Parameters(**values), "government", near=result, time_limit=60)
        times.append(1000 * (time.process_time() - began))
    print(json.dumps(times), flush=True)
"""


def preset_steps(commit):
    """The government at every eighth stop, which each commit solves in turn."""

    def step(worker, pair):
        print(json.dumps(pair), file=worker.stdin, flush=True)
        return json.loads(worker.stdout.readline())

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with checked_out(commit) as trees, ExitStack() as stack:
        workers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", STEPPER], cwd=t, **pipes))
            for t in trees.values()
        ]
        for preset in ("covid19-uk", "flu1918-uk", "example"):
            document, times = preset_scenario(preset), []
            for slider in MAIN_SLIDERS:
                for stops in list(itertools.pairwise(slider_stops(slider)))[::8]:
                    pair = [document.edit(**{slider: at}).parameters.to_dict() for at in stops]
                    times.append([step(worker, pair) for worker in workers])
            means = np.mean(times, axis=0).T
            for how, (*theirs, ours) in zip(("cold", "warm"), means, strict=True):
                work = f"The government on `{preset}`, {how}, mean over the sliders"
                if theirs:
                    ratio_row(f"{work}, against {commit}", ours, theirs[0])
                else:
                    print(f"| {work} | {ours:.0f} ms | |")


def main():
    add_against(parser := argparse.ArgumentParser(description=__doc__))
    parts = (against_sweep, against_ipopt, against_solve_bvp, slider_steps, rollout_steps, cold)
    named = {part.__name__: part for part in (*parts, peak_curve)}
    named["preset_steps"] = lambda: preset_steps(args.against)
    named["drag"] = lambda: drag(args.against)
    parser.add_argument("--only", nargs="+", choices=named, default=named, metavar="PART")
    args = parser.parse_args()
    print("| Work | Measured | Target |\n|---|---|---|")
    for name in args.only:
        named[name]()


if __name__ == "__main__":
    main()
