"""A class on one server, replaying Chromium's requests: `python -m benchmarks.classroom`.

The server is gunicorn with two workers and an empty cache. The class runs on the same machine.
This checkout must meet the targets. With `--against COMMIT`, each part runs on that commit first.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil

from benchmarks.release import add_against, checked_out
from benchmarks.replay import Person, Tally, record
from epipolicy_core.state.schema import MAIN_SLIDERS
from epipolicy_core.state.stops import slider_stops
from solver.result import SCENARIOS
from tests.servers import ROOT, App, Redis, wait_until

LINK = "?alpha1=2000&alpha_g1=2000&gamma_g=0.25"
STOPS = {name: slider_stops(name) for name in MAIN_SLIDERS}
DRAG_VALUES, DRAG_SECONDS = 4, 0.3


class Classroom:
    def __init__(self, app, recording, *, judged):
        self.app, self.recording, self.judged = app, recording, judged
        self.tally, self.missed = Tally(), []
        arbiter = psutil.Process(app.process.pid)
        wait_until(lambda: len(arbiter.children()) == 2, "both workers")
        self.workers = arbiter.children()

    def crowd(self, size, behave):
        """Return what `behave(person, number, rng)` gives for each of a crowd acting at once."""
        people = [Person(self.app.url, self.recording, self.tally) for _ in range(size)]

        def act(number):
            return behave(people[number], number, random.Random(f"{behave.__name__} {number}"))

        with ThreadPoolExecutor(size) as threads:
            results = list(threads.map(act, range(size)))
        for person in people:
            person.leave()
        return results

    def report(self, what, value, unit="", *, under=None, least=None, exactly=None):
        target, met = "", True
        if self.judged and under is not None:
            target, met = f"under {under:g} {unit}", value < under
        elif self.judged and least is not None:
            target, met = f"at least {least:g} {unit}", value >= least
        elif self.judged and exactly is not None:
            target, met = f"exactly {exactly}", value == exactly
        verdict = "" if not target else "met" if met else "MISSED"
        print(f"  {what:<52}{value:>8,.0f} {unit:<4}{target:<16}{verdict}".rstrip(), flush=True)
        if not met:
            self.missed.append(what)

    def report_waits(self, what, seconds, under_ms=None):
        median, p95 = 1000 * np.percentile(seconds, [50, 95])
        self.report(f"{what}, median", median, "ms")
        self.report(f"{what}, p95", p95, "ms", under=under_ms)

    def megabytes(self):
        """The resident memory of the largest worker."""
        return max(worker.memory_info().rss for worker in self.workers) / 1e6

    def wait_for_rest(self):
        """Requests that the crowd abandoned must not slow whatever is measured next."""
        wait_until(lambda: all(each.cpu_percent(0.2) < 10 for each in self.workers), "idle workers")

    def processor_seconds(self):
        """Used so far by each worker, then by the crowd."""
        return np.array([sum(each.cpu_times()[:2]) for each in [*self.workers, psutil.Process()]])


def somewhere(rng):
    return {name: rng.choice(stops) for name, stops in STOPS.items()}


def same_link(room):
    """200 people open one link within 10 s, with empty browser caches"""
    started = time.monotonic()

    def open_link(person, _number, rng):
        time.sleep(rng.uniform(0, 10))
        arrived = time.perf_counter()
        person.fetch_files()
        person.open()
        waited = time.perf_counter() - arrived
        person.start_jobs()
        while person.is_working() and time.monotonic() < started + 30:
            time.sleep(0.25)
        return waited

    room.report_waits("Every file and the time plots", room.crowd(200, open_link), 1000)
    room.report("Peak curves finished", len(room.tally.finished), exactly=200)
    room.report("The last of them, from the start", time.monotonic() - started, "s")
    times_solved = Counter(solve["key"] for solve in room.app.solves(cached="no"))
    plotted = {s["key"] for s in room.app.solves(priority="foreground") if s["name"] in SCENARIOS}
    room.report("Solves for the four scenarios", sum(times_solved[k] for k in plotted), exactly=4)
    room.report(
        "Solves repeated, curves included", times_solved.total() - len(times_solved), exactly=0
    )


def sliders(room, seconds=40):
    """30 people rest on a slider and drag it every 5 s, beside their peak curves and five maps"""
    started = time.monotonic()
    curve_waits = []
    solved_before = len(room.app.solves(cached="no", priority="background"))

    def draw_maps(person, rng):
        while time.monotonic() < started + seconds:
            if not person.is_working():
                person.edit(view="switch", **somewhere(rng))
                person.start_jobs()
            time.sleep(0.25)
        return []

    def explore(person, number, rng):
        if number >= 30:
            return draw_maps(person, rng)
        phase, position, waits = rng.uniform(0, 5), somewhere(rng), []
        time.sleep(phase)
        person.edit(**position)
        let_go = None
        for due in np.arange(phase + 5, seconds + 5, 5):
            name = rng.choice(MAIN_SLIDERS)
            person.start_jobs()
            if room.judged:  # An older commit may draw nothing ahead.
                person.rest_on(name, STOPS[name])
            time.sleep(max(0, started + due - time.monotonic()))
            # A curve that outlasts the drag, as it does alpha's, is not counted again.
            if let_go and person.coarse_curve_came() > let_go:
                curve_waits.append(person.coarse_curve_came() - let_go)
            if due >= seconds:
                break
            stops = STOPS[name]
            ends = stops.index(position[name]), rng.randrange(len(stops))
            values = [stops[round(at)] for at in np.linspace(*ends, DRAG_VALUES + 1)[1:]]
            let_go = time.perf_counter() + DRAG_SECONDS
            waits.append(person.drag(name, values, DRAG_SECONDS))
            position[name] = values[-1]
        return waits

    waits = np.concatenate(room.crowd(35, explore))
    room.report_waits("From letting go to the time plots", waits, 500)
    room.report("Plots refused as busy", len(room.tally.busy), exactly=0)
    in_time = np.array(curve_waits) < 5
    came = f"Coarse peak curves within 5 s, of {len(in_time)} new ones"
    room.report(came, 100 * in_time.mean(), "%", least=90)
    if in_time.any():
        room.report_waits("From letting go to those", np.array(curve_waits)[in_time])
    solved = len(room.app.solves(cached="no", priority="background")) - solved_before
    room.report("Solves for curves and maps meanwhile", solved)
    room.report("Pictures drawn ahead meanwhile", len(room.tally.pictures))
    room.report("Peak curves finished", room.tally.finished.count("peaks"))
    room.report("Policy maps finished", room.tally.finished.count("map"))


def overload(room, seconds=6):
    """150 people ask for a new scenario every half second"""
    started = time.monotonic()

    def press_on(person, _number, rng):
        while time.monotonic() < started + seconds:
            time.sleep(rng.uniform(0.25, 0.75))
            person.try_to_draw([{"edit": somewhere(rng)}])

    def come_after(person, _number, rng):
        arrived = time.perf_counter()
        person.edit(**somewhere(rng))
        return time.perf_counter() - arrived

    room.crowd(150, press_on)
    room.report("Plots refused as busy", len(room.tally.busy))
    if room.tally.busy:
        room.report_waits("Being told so", room.tally.busy, 2000)
    room.report("Plots straight afterwards", 1000 * room.crowd(1, come_after)[0], "ms", under=500)


def endurance(room, rounds=5, each=2000):
    """10,000 requests: files, redrawn plots, and one in ten a new scenario"""
    sizes = []

    def work(person, number, _rng):
        rng = random.Random(f"{len(sizes)} {number}")
        for n in range(each // 4):
            if n % 10 == 0:
                person.edit(**somewhere(rng))
            elif n % 10 < 4:
                person.edit(log_i=bool(n % 2))
            else:
                person.line.ask(rng.choice(room.recording.files))

    for _ in range(rounds):
        room.crowd(4, work)
        sizes.append(room.megabytes())
    room.report("Largest worker", max(sizes), "MB", under=250)
    room.report("Its growth after the first 2,000", sizes[-1] - sizes[0], "MB", under=10)


PARTS = {part.__name__: part for part in (same_link, sliders, overload, endurance)}


def open_room(stack, folder, tree, args):
    with App(folder / "recorded", cwd=tree) as app:
        recording = record(app.url, args.link)
    settings = {"MALLOC_ARENA_MAX": 2}  # As in the image.
    if args.redis:
        settings["REDIS_URL"] = stack.enter_context(Redis(folder / "redis")).url
    app = stack.enter_context(App(folder / "loaded", cwd=tree, **settings))
    return Classroom(app, recording, judged=tree == ROOT)


def run_part(room, part):
    room.tally, logged, used = Tally(), len(room.app.log), room.processor_seconds()
    started = time.monotonic()
    part(room)
    one, other, crowd = room.processor_seconds() - used
    took = time.monotonic() - started
    print(f"  Processor time in {took:.0f} s: workers {one:.1f} and {other:.1f}, crowd {crowd:.1f}")
    errors = room.tally.errors + [s for s in room.app.log[logged:].splitlines() if "ERROR" in s]
    room.report(f"Errors in {len(room.tally.requests):,} requests", len(errors), exactly=0)
    print(*(f"    {error}\n" for error in errors[:3]), sep="", end="")
    room.wait_for_rest()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="May be repeated.")
    parser.add_argument("--redis", action="store_true", help="Cache in Redis instead of on disk.")
    add_against(parser)
    parser.add_argument("--link", default=LINK, help="The scenario that the class starts from.")
    args = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        trees = stack.enter_context(checked_out(args.against))
        rooms = {name: open_room(stack, folder / name, tree, args) for name, tree in trees.items()}
        for part in map(PARTS.get, args.only or PARTS):
            for name, room in rooms.items():
                print(f"{name}: {part.__doc__}", flush=True)
                run_part(room, part)
    return bool(rooms["Now"].missed)


if __name__ == "__main__":
    sys.exit(main())
