"""How quickly the page follows a drag, and first appears: `python -m benchmarks.paint`.

It runs in Chromium with no GPU, in turn with any `--against COMMIT`, and the figures are
medians. A sweep crosses most of a slider over a slow link: after the pointer has rested on it, at
once, or by touch. Each starts on a new server: gunicorn with two workers, or with `--one-process`
what `python app.py` starts. Its cache holds only the first screen, or for the opening page what
warming up leaves. This checkout must meet the targets.
"""

import argparse
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, CDPSession, Page, sync_playwright

from benchmarks.release import add_against, checked_out, serving
from epipolicy_core.state.schema import MAIN_SLIDERS
from tests.browser.dashboard import Dashboard
from tests.servers import ROOT, App, chromium_options, wait_until

SWEEP_SECONDS, REST_SECONDS = 1.5, 5
SWEPT = 0.05, 0.95  # Of the track.
LEAST_PICTURES = 30  # A second, after a rest.
LEAST_RATIO = 0.85  # Against another commit, with no rest: a picture more or less is noise.
PARTS = "rest", "no-rest", "touch", "load"
SCENARIOS = {"opening": "", "covid19-uk": "?preset=covid19-uk"}
SLOW_LINK = {"latency": 100, "downloadThroughput": 20e6 / 8, "uploadThroughput": 20e6 / 8}
LINK = {"latency": 40, "downloadThroughput": 10e6 / 8, "uploadThroughput": 10e6 / 8}
# Notes the moment at which each solution is first painted, whether by Plotly or on the canvas.
_NOTE_PICTURES = """() => {
    const plot = document.getElementById("time-plots");
    const shown = () => epipolicy.state.parts.plots.digest;
    window.pictures = new Map([[shown(), 0]]);
    const painted = () => pictures.has(shown()) || pictures.set(shown(), Date.now() / 1000);
    plot.on("plotly_afterplot", painted);
    const pens = CanvasRenderingContext2D.prototype, clear = pens.clearRect;
    pens.clearRect = function (...box) {
        queueMicrotask(() => plot.contains(this.canvas) && painted());
        clear.apply(this, box);
    };
}"""
# The times from navigation to the end of the frames in which the time plots first appear, by any
# means, and in which Plotly has drawn them.
_TIME_FIRST_PLOT = """window.firstPlot = Promise.all([".js-line, .sketch", ".js-line"].map(
    (lines) => new Promise((resolve) => {
        const observer = new MutationObserver(() => {
            if (!document.querySelector(`#time-plots :is(${lines})`)) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
        });
        observer.observe(document, { childList: true, subtree: true });
    })))"""


def over(link: dict[str, float], page: Page) -> CDPSession:
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.send("Network.emulateNetworkConditions", {"offline": False, **link})
    return session


def pictures_a_second(browser: Browser, url: str, slider: str, manner: str) -> float:
    """Press near the start of the track, and sweep at an even pace."""
    dashboard = Dashboard(browser, url, has_touch=manner == "touch").open(url)
    page = dashboard.page
    session = over(SLOW_LINK, page)
    track = page.locator(f"[data-control={slider}] .dash-slider-track").first.bounding_box()
    assert track

    def point(event: str, share: float) -> None:
        x, y = track["x"] + share * track["width"], track["y"] + track["height"] / 2
        if manner == "touch":
            session.send(
                "Input.dispatchTouchEvent", {"type": event, "touchPoints": [{"x": x, "y": y}]}
            )
            return
        page.mouse.move(x, y)
        if event == "touchStart":
            page.wait_for_timeout(1000 * REST_SECONDS * (manner == "rest"))
            page.mouse.down()

    page.evaluate(_NOTE_PICTURES)
    point("touchStart", SWEPT[0])
    started = time.time()
    while (done := (time.time() - started) / SWEEP_SECONDS) < 1:
        point("touchMove", SWEPT[0] + done * (SWEPT[1] - SWEPT[0]))
    moments = page.evaluate("[...pictures.values()]")
    page.context.close()
    return sum(0 < moment - started <= SWEEP_SECONDS for moment in moments) / SWEEP_SECONDS


def sweep(
    browser: Browser, serve: Callable[[Path], App], cache: Path | None, link: str, *how: str
) -> float:
    with TemporaryDirectory() as folder:
        if cache:
            shutil.copytree(cache, Path(folder, "cache"))
        with serve(Path(folder)) as app:
            return pictures_a_second(browser, f"{app.url}/{link}", *how)


def warmed_cache(folder: Path) -> Path:
    with App(folder, [sys.executable, "app.py"], EPIPOLICY_WARM_UP=1) as app:
        wait_until(lambda: "Warmed up" in app.log, "the server to warm up", 600)
    return app.cache_dir


def first_plot_seconds(browser: Browser, url: str) -> list[float]:
    """With an empty browser cache, over LINK."""
    page = Dashboard(browser, url).page
    page.wait_for_timeout(2000)  # A new window keeps both cores busy with its own start.
    over(LINK, page)
    page.add_init_script(_TIME_FIRST_PLOT)
    page.goto(url, wait_until="commit")
    milliseconds = page.evaluate("firstPlot")
    page.context.close()
    return [each / 1000 for each in milliseconds]


def report(name: str, rounds: list[list[float]], digits: int) -> list[float]:
    medians = [statistics.median(each) for each in zip(*rounds, strict=True)]
    ratio = f" {medians[1] / medians[0]:.2f} |" if len(medians) == 2 else ""
    print(
        f"| {name} |", *(f"{each:.{digits}f} |" for each in medians), end=f"{ratio}\n", flush=True
    )
    return medians


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--sliders", nargs="*", choices=MAIN_SLIDERS, default=MAIN_SLIDERS)
    parser.add_argument("--scenarios", nargs="*", choices=SCENARIOS, default=[*SCENARIOS])
    parser.add_argument("--only", nargs="+", choices=PARTS, default=["rest", "load"])
    parser.add_argument("--cold", action="store_true", help="Do not warm up the opening page.")
    parser.add_argument("--one-process", action="store_true")
    add_against(parser)
    args = parser.parse_args()
    manners, rounds, missed = [each for each in args.only if each != "load"], range(args.rounds), []
    with checked_out(args.against) as named, sync_playwright() as playwright, ExitStack() as stack:
        browser, trees = playwright.chromium.launch(**chromium_options()), named.values()
        columns = ["Measure", *named, *(["Ratio"] if args.against else [])]
        print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
        caches, command = {}, [sys.executable, "app.py"] * args.one_process
        servers = {tree: partial(App, command=command, cwd=tree) for tree in trees}
        if manners and "opening" in args.scenarios and not args.cold:
            caches[ROOT, "opening"] = warmed_cache(Path(stack.enter_context(TemporaryDirectory())))
        for manner, scenario, slider in product(manners, args.scenarios, args.sliders):
            name, how = f"{scenario}, `{slider}`, {manner}", (SCENARIOS[scenario], slider, manner)
            rates = [
                [
                    sweep(browser, servers[tree], caches.get((tree, scenario)), *how)
                    for tree in trees
                ]
                for _ in rounds
            ]
            medians = report(f"Pictures a second: {name}", rates, 1)
            if medians[-1] < (LEAST_PICTURES if manner == "rest" else LEAST_RATIO * medians[0]):
                missed.append(name)
        if "load" in args.only:
            apps = [stack.enter_context(serving(tree)) for tree in trees]
            visits = [
                [first_plot_seconds(browser, app.url) for app in apps]
                for _ in range(1 + args.rounds)
            ]
            for at, moment in enumerate(("the first plot", "Plotly's own picture")):
                times = [[each[at] for each in turn] for turn in visits[1:]]  # The first warms up.
                report(f"Seconds to {moment}", times, 2)
    print(*(f"MISSED: {name}\n" for name in missed), sep="", end="")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
