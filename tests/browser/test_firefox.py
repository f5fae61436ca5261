"""The page in the system's Firefox. Playwright drives only its own, so this uses WebDriver BiDi."""

import base64
import csv
import io
import json
import struct
import subprocess
import sys
from itertools import count
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from websockets.sync.client import connect

from epipolicy import load
from epipolicy_core.state.document import Document
from tests.servers import ROOT, Server, find_program, free_port, wait_until

FIREFOX = find_program("firefox-esr")
pytestmark = pytest.mark.skipif(not FIREFOX, reason="Debian's firefox-esr is not installed.")

SETTLED = """document.documentElement.dataset.settled === "true"
    && !document.querySelector("[aria-busy=true]")
    && !!document.getElementById("time-plots")?.data"""
PEAK = """Math.max(...epipolicy.numbers(document.getElementById("time-plots").data.find(
    ({name, meta}) => name === "Government" && meta.series === "i").y).filter(isFinite))"""
PAPER_CM = {"A4": (21.0, 29.7), "Letter": (21.59, 27.94)}


class Firefox:
    """One tab, and the folder that it downloads to."""

    def __init__(self, socket, downloads):
        self.socket, self.downloads, self.ids, self.faults = socket, downloads, count(), []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])
        self.tab = self.ask("browsingContext.create", type="tab")["context"]
        size = {"width": 1366, "height": 768}
        self.ask("browsingContext.setViewport", context=self.tab, viewport=size)

    def ask(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.ids), "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv(120)))["type"] == "event":
            if reply["params"]["level"] == "error":
                self.faults.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def value(self, expression):
        found = self.ask(
            "script.evaluate",
            expression=f"JSON.stringify({expression})",
            target={"context": self.tab},
            awaitPromise=False,
        )
        assert found["type"] == "success", found
        return json.loads(found["result"]["value"])

    def open(self, url):
        self.ask("browsingContext.navigate", context=self.tab, url=url, wait="complete")

    def mouse(self, *actions):
        pointer = {"type": "pointer", "id": "mouse", "actions": actions}
        self.ask("input.performActions", context=self.tab, actions=[pointer])

    def press(self, selector):
        """Put the mouse down on an element, and return where that is."""
        x, y = self.value(f"""((element) => {{
            element.scrollIntoView({{block: "nearest"}});
            const {{x, y, width, height}} = element.getBoundingClientRect();
            return [x + width / 2, y + height / 2].map(Math.round);
        }})(document.querySelector({json.dumps(selector)}))""")
        self.mouse({"type": "pointerMove", "x": x, "y": y}, {"type": "pointerDown", "button": 0})
        return x, y

    def release(self):
        self.mouse({"type": "pointerUp", "button": 0})

    def click(self, selector):
        self.press(selector)
        self.release()

    def download(self, selector, pattern):
        self.click(selector)

        def finished():
            files = [each for each in self.downloads.glob(pattern) if each.stat().st_size]
            return files if not any(self.downloads.glob("*.part")) else None

        return wait_until(finished, pattern)[0].read_bytes()


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    profile, downloads = (tmp_path_factory.mktemp(name) for name in ("profile", "downloads"))
    preferences = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
        "browser.download.viewableInternally.enabledTypes": "",
        # Firefox then reaches nothing but the server under test.
        "network.dns.disabled": True,
        "network.proxy.type": 0,
    }
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    port = free_port()
    command = [FIREFOX, "--headless", "--profile", profile, f"--remote-debugging-port={port}"]
    with Server(command, port, profile, {"HOME": profile}) as server:
        wait_until(lambda: "BiDi listening" in server.log, "Firefox to start")
        with connect(f"ws://127.0.0.1:{port}/session", proxy=None, max_size=None) as socket:
            yield Firefox(socket, downloads)


def test_a_drag_a_download_and_an_image(firefox, app_url):
    firefox.open(f"{app_url}/?preset=example")
    wait_until(lambda: firefox.value(SETTLED), "the first plots")
    opening = firefox.value("epipolicy.state.values.i_hc")

    x, y = firefox.press("[data-control=i_hc] [role=slider]")
    firefox.mouse(*({"type": "pointerMove", "x": x + step, "y": y} for step in (10, 20, 30)))
    wait_until(lambda: firefox.value("epipolicy.state.values.i_hc") > opening, "a step mid-drag")
    firefox.release()
    at_rest = f"{SETTLED} && !epipolicy.state.duringDrag"
    wait_until(lambda: firefox.value(at_rest), "the drag's last plots")
    document = Document.from_dict(firefox.value("epipolicy.state.document"))
    policy = load("example").replace(i_hc=document["i_hc"]).solve()
    assert firefox.value(PEAK) == pytest.approx(policy.peak_beds, rel=3e-3)

    firefox.click("#files > button")
    summary = firefox.download(".summary-table", "*summary.csv").decode("utf-8-sig")
    rows = {row["scenario"]: row for row in csv.DictReader(summary.splitlines())}
    assert float(rows["government"]["Deaths (people)"]) == pytest.approx(policy.deaths, rel=3e-3)

    png = firefox.download("#plots [aria-label^='PNG']", "*.png")
    assert (png[1:4], struct.unpack(">I", png[16:20])) == (b"PNG", (2200,))
    assert len(png) > 100_000  # It is not blank.
    svg = ElementTree.fromstring(firefox.download("#plots [aria-label^='SVG']", "*.svg"))
    assert f"Capacity: {document['free_beds']:,.0f} beds" in svg.itertext()
    assert firefox.faults == []


def test_the_briefing_prints_on_two_pages(firefox, tmp_path):
    today = {"today_date": "2020-11-01", "patients": 2080, "today_growth": 0.05}
    load("covid19-germany").replace(**today).save(tmp_path / "plan.json")
    briefing = tmp_path / "briefing.html"
    command = ["-m", "epipolicy", "briefing", tmp_path / "plan.json", "--output", briefing]
    subprocess.run([sys.executable, *command], cwd=ROOT, check=True)
    firefox.open(briefing.as_uri())
    for paper, (width, height) in PAPER_CM.items():
        page = {"width": width, "height": height}
        printed = firefox.ask("browsingContext.print", context=firefox.tab, page=page)["data"]
        assert len(PdfReader(io.BytesIO(base64.b64decode(printed))).pages) == 2, paper
