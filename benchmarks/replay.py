"""Record what Chromium asks of the server, and ask the same for many people without a browser."""

import gzip
import json
import math
import random
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from flask_compress.compat import compression
from playwright.sync_api import sync_playwright

from tests.servers import chromium_options
from tests.service.client import everything_in

DECODERS = {b"gzip": gzip.decompress, b"zstd": compression.zstd.decompress}
WORDS_SECONDS = 0.5  # How often a drag asks for more than the time plots.
COARSE_POINTS = 7
AHEAD_LANES, AHEAD_STOPS, AHEAD_RETRY_SECONDS = 4, 2, 5


@dataclass
class Recording:
    files: list[str]  # What a first visit fetches, in order.
    headers: dict[str, str]
    opening: dict  # The body of the first request for plots.


def record(url, link):
    """Open `link` in a browser with an empty cache."""
    asked = []

    def note(request):
        asked.append(request)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**chromium_options())
        page = browser.new_page()
        page.on("request", note)
        page.goto(f"{url}/{link}")
        page.locator(".js-plotly-plot .main-svg").first.wait_for(timeout=120_000)
        first = next(request for request in asked if request.url.endswith("/api/draw"))
        files = [r.url.removeprefix(url) for r in asked if r.method == "GET" and url in r.url]
        recording = Recording(files, first.all_headers(), first.post_data_json)
        browser.close()
    del recording.headers["content-length"]
    return recording


@dataclass
class Tally:
    """What a crowd has met. Appending to a list is safe from many threads."""

    requests: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    busy: list[float] = field(default_factory=list)  # How long each refusal of plots took.
    pictures: list[float] = field(default_factory=list)  # The stops that were drawn ahead.
    finished: list[str] = field(default_factory=list)  # The names of curves and maps.


class Line:
    """One of a browser's connections.

    It speaks HTTP itself, as a library client takes as much of the shared cores as the server does.
    """

    def __init__(self, url, headers, tally):
        self._address, self._tally = ("127.0.0.1", urlsplit(url).port), tally
        named = headers | {"host": urlsplit(url).netloc}
        self._headers = "".join(f"{name}: {value}\r\n" for name, value in named.items())
        self._socket = self._stream = None
        self.closed = False

    def ask(self, path, body=None):
        """Return a POST's JSON reply. Files are fetched and left compressed."""
        try:
            status, headers, data = self._exchange(path, body)
        except (OSError, ValueError) as error:
            self._socket = None
            return self._failed(f"{path}: {error!r}")
        self._tally.requests.append(path)
        if body is not None and (encoding := headers.get(b"content-encoding")):
            data = DECODERS[encoding](data)
        if status == 503:
            return {"busy": True}
        if status != 200 or (body is not None and b"error fault" in data):
            return self._failed(f"{path}: {status} {data[:200]}")
        return None if body is None else json.loads(data)

    def close(self):
        """Also abandons a request under way in another thread, as an aborted fetch does."""
        self.closed = True
        with suppress(OSError, AttributeError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _exchange(self, path, body):
        if self._socket is None:
            self._socket = socket.create_connection(self._address)
            self._stream = self._socket.makefile("rb", 2**16)
        method, text = ("GET", "") if body is None else ("POST", json.dumps(body))
        head = f"{method} {path} HTTP/1.1\r\n{self._headers}content-length: {len(text)}"
        self._socket.sendall(f"{head}\r\n\r\n{text}".encode())
        status, headers = int(self._stream.readline()[9:12]), {}
        while line := self._stream.readline().rstrip().lower():
            name, _, headers[name] = line.partition(b": ")
        length = int(headers[b"content-length"])
        if len(data := self._stream.read(length)) < length:
            raise ConnectionError("The reply was cut short.")
        return status, headers, data

    def _failed(self, why):
        if not self.closed:
            self._tally.errors.append(why)


def back_off(tries):
    time.sleep(min(0.25 * 2**tries, 2) * random.uniform(0.7, 1.3))


def is_coarse_curve(state):
    """Whether each of the peak curve's lines has enough solutions. The first ones span the axis."""
    solved = (sum(bool(optima) for _, optima in points) for points, _ in state["curves"].values())
    return min(solved) >= COARSE_POINTS


class Person:
    """Follows the page's rules: one request for plots at a time, and curves only when at rest."""

    def __init__(self, url, recording, tally):
        self._connect = lambda: Line(url, recording.headers, tally)
        self._recording, self._tally = recording, tally
        self.line = self._connect()
        self._body = {**recording.opening, "steps": []}
        self._parts = {}
        self._pace = 0  # The seconds that the server wants between the requests of a drag.
        self._words_due = 0
        self._progress = {}  # By job and identity: its last state.
        self._running, self._resting = [], []
        self._coarse = {}  # By the peak curve's identity: when it first spanned the axis.
        self._peaks = None  # That of the one on screen.

    def fetch_files(self):
        for path in self._recording.files:
            self.line.ask(path)

    def open(self):
        self.draw(self._recording.opening["steps"])

    def edit(self, dragging=False, **changes):
        self.draw([{"edit": changes}], dragging)

    def draw(self, steps, dragging=False):
        """Return once the plots have come, asking again while the server is busy."""
        for tries in range(20):
            if not self.try_to_draw(steps, dragging):
                return
            back_off(tries)
        self._tally.errors.append("The server stayed busy.")

    def try_to_draw(self, steps, dragging=False):
        """Return whether the server was busy."""
        started = time.perf_counter()
        have = {name: part["digest"] for name, part in self._parts.items()}
        body = self._body | {"steps": steps, "dragging": dragging, "have": have}
        body["plots_only"] = dragging and (self._pace > 0 or started < self._words_due)
        if not body["plots_only"]:
            self._words_due = started + WORDS_SECONDS
        reply = self.line.ask("/api/draw", body) or {}
        self._body |= {name: reply[name] for name in ("document", "local") if name in reply}
        self._parts |= reply.get("parts", {})
        self._pace = reply.get("pace_ms", 0) / 1000
        self._tally.errors += [o["error"] for o in reply.get("outcomes", ()) if "error" in o]
        if reply.get("busy"):
            self._tally.busy.append(time.perf_counter() - started)
        return bool(reply.get("busy"))

    def drag(self, slider, values, seconds):
        """Pass through `values` and let go at the last. Returns the wait from then to its plots."""
        self.stop_jobs()
        started, gap, last = time.perf_counter(), seconds / (len(values) - 1), len(values) - 1
        sent, allowed = -1, started
        while sent < last:
            due = min(max(started + (sent + 1) * gap, allowed), started + seconds)
            time.sleep(max(0, due - time.perf_counter()))
            asked = time.perf_counter()
            sent = min(max(sent + 1, int((asked - started) / gap)), last)
            self.edit(dragging=sent < last, **{slider: values[sent]})
            allowed = asked + self._pace
        return time.perf_counter() - started - seconds

    def start_jobs(self):
        """Start every curve and map that the last reply asked for."""
        for widget in everything_in([part["children"] for part in self._parts.values()]):
            if widget.get("type") == "Job" and not widget["props"]["start"]:
                line, job = self._connect(), (widget["props"]["name"], widget["props"]["identity"])
                self._peaks = job if job[0] == "peaks" else self._peaks
                thread = threading.Thread(target=self._follow, args=(line, job), daemon=True)
                self._running.append((line, thread))
                thread.start()

    def rest_on(self, slider, stops):
        """Fetch a slider's pictures ahead, until the next drag."""
        wanted = [stops[at : at + AHEAD_STOPS] for at in range(0, len(stops), AHEAD_STOPS)]
        body = {name: self._body[name] for name in ("document", "local")} | {"slider": slider}

        def fetch(line, batches):
            while batches and not line.closed:
                if isinstance(line.ask("/api/ahead", body | {"stops": batches[0]}), list):
                    self._tally.pictures += batches.pop(0)
                else:
                    time.sleep(AHEAD_RETRY_SECONDS)

        for lane in range(0 if self._pace else AHEAD_LANES):
            self._resting.append(line := self._connect())
            threading.Thread(
                target=fetch, args=(line, wanted[lane::AHEAD_LANES]), daemon=True
            ).start()

    def coarse_curve_came(self):
        """When the peak curve that is on screen was first whole, if coarse; or infinity."""
        return self._coarse.get(self._peaks, math.inf)

    def is_working(self):
        return any(thread.is_alive() for _, thread in self._running)

    def stop_jobs(self):
        for line in (*self._resting, *(line for line, _ in self._running)):
            line.close()
        self._running, self._resting = [], []

    def leave(self):
        self.stop_jobs()
        self.line.close()

    def _follow(self, line, job):
        tries = 0
        while not line.closed:
            scene = {name: self._body[name] for name in ("document", "local", "address")}
            step = line.ask("/api/job", scene | {"job": job[0], "state": self._progress.get(job)})
            if step is None:
                break
            if "state" not in step:  # Refused as busy.
                back_off(tries)
                tries += 1
                continue
            tries, self._progress[job] = 0, step["state"]
            if job[0] == "peaks" and is_coarse_curve(step["state"]):
                self._coarse.setdefault(job, time.perf_counter())
            if step["done"] >= 1:
                self._tally.finished.append(job[0])
                if step.get("local"):
                    line.ask("/api/draw", scene | {"steps": [{"local": step["local"]}]})
                break
        line.close()
