"""Whether every plan is made and keeps its word, and how soon: `python -m benchmarks.plan`.

`scenarios` times the options, and tries each safer plan again on futures that it was not chosen
on. `search` sets the cheapest plan against a far longer search. `page` times Germany
on 1 November 2020 through a real server, where every edit is new to the cache. `crowd` has
thirty people plan at once, while another asks for time plots.
"""

import argparse
import math
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import requests

from epipolicy_core.analysis.plan import candidates
from epipolicy_core.analysis.plan.advice import advise
from epipolicy_core.analysis.plan.assumptions import Assumptions
from epipolicy_core.analysis.plan.search import FUTURES, STATED, Trials, Tried
from epipolicy_core.state.presets import preset_scenario
from solver import ParameterError, SolverError
from solver.rule import Plan
from tests.servers import App
from tests.service.client import everything_in

EDITED = ("life_value", "i_hc", "vaccine_days", "gamma_g", "patients")
QUESTIONS = {"what if": {"plan_step": "what_if"}, "briefing": {"plan_step": "briefing"}}
MEDIAN, P95, BEATEN = 0.3, 0.6, 0.02
GERMANY = preset_scenario("covid19-germany").edit(today_date="2020-11-01", immune0=0.026)
GERMANY = GERMANY.edit(patients=2080, today_growth=math.log(2) / 9.9, vaccine_days=56)
GERMANY = GERMANY.edit(view="plan", plan_step="options")


def realistic(random):
    """A real disease and country, with other beds, values and dates. Most start from today."""
    disease = random.choice(["covid19", "flu1918", "flu2009"], p=[0.6, 0.3, 0.1])
    document = preset_scenario(f"{disease}-{random.choice(['uk', 'germany', 'us', 'japan'])}")
    document = document.edit(
        life_years=10 ** random.uniform(1, 2),
        i_hc=np.clip(document["i_hc"] * 10 ** random.uniform(-0.3, 0.7), 0.0002, 0.5).item(),
        vaccine_days=int(random.integers(0, 450)),
        gamma_g=random.uniform(0, 0.5),
    )
    if random.random() < 0.25:
        return document
    while True:
        with suppress(ParameterError):  # Such as a fall that is too quick for the beds.
            return document.edit(
                immune0=random.uniform(0, 0.25),
                patients=document["free_beds"] * 10 ** random.uniform(-1.5, 0.2),
                today_growth=random.uniform(-0.04, 0.08),
            )


def drawn(count):
    """Every fourth has no vaccine."""
    random = np.random.default_rng(0)
    for number in range(count):
        document = realistic(random)
        yield number, document.edit(vaccine_days=None) if number % 4 == 3 else document


def trials(document, size, seed=0):
    return Trials(Assumptions.of(document), size, lambda: None, seed)


def scenarios(count):
    seconds, fresh, faults = {True: [], False: []}, [], 0
    advise(GERMANY)
    for number, document in drawn(count):
        started = time.process_time()
        try:
            advice = advise(document)
            options, failures = advice.options, advice.failures
        except SolverError as error:
            options, failures = {}, [str(error)]
        seconds[document["vaccine_time"] is not None].append(time.process_time() - started)
        if failures:
            faults += 1
            print(f"Scenario {number}, {document['preset']}: {failures}")
        if (safer := options.get("safer")) and safer.chance_over_capacity <= 0.1:
            fresh += [
                each.over_capacity for each in trials(document, 2 * FUTURES, 1).run([safer.plan])
            ]
    every = [*seconds[True], *seconds[False]]
    print(f"Every option was made in {count - faults} of {count} scenarios.")
    print(
        f"CPU time {spread(every)}; with a vaccine {spread(seconds[True])}; "
        f"without {spread(seconds[False])}"
    )
    broken = sum(chance > 0.1 for chance in fresh)
    print(
        f"Of {len(fresh)} plans said to keep within one in ten, {broken} did not on 2,000 fresh "
        f"futures. The highest chance was {max(fresh):.1%}."
    )
    return faults + broken + any(np.percentile(every, [50, 95]) > [MEDIAN, P95])


def search(count):
    """Try 300 random sets of phases, refine the three cheapest, and put off every rule."""
    gaps = []
    for number, document in drawn(count):
        options, random = advise(document).options, np.random.default_rng(number)
        cheapest, few = options.get("cheapest", options["best"]), trials(document, 200, 1)
        cuts, phases = few.assumed.epidemic.cuts, []
        for size in random.integers(1, 4, 300):
            days = np.cumsum(
                [random.choice([0, 0, 7, 28, 70]), *10 ** random.uniform(1, 2.4, size)]
            )
            phases.append(Plan.dated(zip(days, [*random.choice(cuts, size), 0], strict=True)))
        ruled = [plan for plan in candidates.first_round(few.assumed) if plan.aim]
        late = filter(None, (candidates.waiting(few.assumed, plan) for plan in ruled))
        starts = sorted(few.run([Plan(), *phases], STATED), key=Tried.cost)[:3]
        rivals = [few.refined(each, STATED, math.inf) for each in starts]
        rivals += sorted(few.run(late, STATED), key=Tried.cost)[:2]
        best = min(trials(document, FUTURES).run(each.plan for each in rivals), key=Tried.cost)
        gaps.append(1 - document.stakes.in_money(best.cost()) / cheapest.total_cost)
        if gaps[-1] > BEATEN:
            print(f"Scenario {number}: {best.plan} beats {cheapest.plan} by {gaps[-1]:.1%}")
    beaten = sum(gap > BEATEN for gap in gaps)
    print(
        f"Waiting or plain phases beat the cheapest plan by over 2% in {beaten} of {count} "
        f"scenarios, and by {max(gaps):.1%} at most."
    )
    return beaten


def post(url, route, document, **body):
    """Return the reply. A busy server is asked again, as the page does."""
    body["document"] = document.to_dict()
    while (reply := requests.post(f"{url}/api/{route}", json=body, timeout=120)).status_code == 503:
        time.sleep(1)
    reply.raise_for_status()
    if any(
        sign in reply.text.lower() for sign in ("not solved", "not be worked out", "note error")
    ):
        raise SystemExit(f"Something in api/{route} was not solved, so its time would mislead.")
    return reply.json()


def answered(url, document):
    """The seconds until the view is drawn, and until its job is done."""
    started = time.perf_counter()
    while "parts" not in (reply := post(url, "draw", document)):
        time.sleep(1)
    framed, parts = time.perf_counter() - started, everything_in(reply["parts"])
    jobs = [each["props"] for each in parts if each.get("type") == "Job"]
    for job in (each["name"] for each in jobs if not each["start"]):
        step = {"done": 0, "state": None}
        while step["done"] < 1:
            step = post(url, "job", document, job=job, state=step["state"])
    if document["plan_step"] == "briefing":
        post(url, "job", document, job="briefing")
    return framed, time.perf_counter() - started


def edited(document, random, name):
    change = 1 + random.choice([-1, 1]) * random.uniform(0.03, 0.15)
    return document.edit(**{name: document[name] * change})


def spread(seconds):
    median, slow = 1000 * np.percentile(seconds, [50, 95])
    return f"{median:5.0f} ms, p95 {slow:.0f} ms"


def page(url, count):
    random = np.random.default_rng(0)
    answered(url, GERMANY)
    documents = [edited(GERMANY, random, EDITED[n % len(EDITED)]) for n in range(count)]
    framed, done = zip(*(answered(url, each) for each in documents), strict=True)
    print(f"{'the step’s frame':22}{spread(framed)}\n{'options':22}{spread(done)}")
    for name, place in QUESTIONS.items():  # No question helps the next.
        seconds = answered(url, edited(GERMANY, random, "life_value").edit(**place))[1]
        print(f"{name:22}{seconds:5.1f} s")


def crowd(url, people):
    random, plots = np.random.default_rng(1), []
    overview = GERMANY.edit(view="overview")
    post(url, "draw", overview)
    with ThreadPoolExecutor(people) as pool:
        documents = [edited(GERMANY, random, "life_value") for _ in range(2 * people)]
        planning = [pool.submit(answered, url, each) for each in documents]
        while not all(each.done() for each in planning):
            document, started = edited(overview, random, "life_value"), time.perf_counter()
            while "parts" not in post(url, "draw", document):
                time.sleep(0.1)
            plots.append(time.perf_counter() - started)
            time.sleep(0.2)
    print(f"With {people} planning, time plots take {spread(plots)}")
    print(f"and their options {spread([each.result()[1] for each in planning])}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("scenarios", "search", "page", "crowd"))
    parser.add_argument(
        "--count", type=int, help="Scenarios (300, or 100 searched), edits (30) or people (30)."
    )
    args = parser.parse_args()
    faults = scenarios(args.count or 300) if args.part in (None, "scenarios") else 0
    faults += search(args.count or 100) if args.part in (None, "search") else 0
    for name, run in (("page", page), ("crowd", crowd)):
        if args.part in (None, name):
            with tempfile.TemporaryDirectory() as folder, App(Path(folder)) as app:
                run(app.url, args.count or 30)
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
