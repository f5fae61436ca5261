"""The page in Chromium while its server fails: it says so, recovers, and loses nothing."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from playwright.sync_api import expect

from epipolicy_core.state.links import from_link
from solver import solve
from tests.servers import GatedApp, wait_until
from tests.service.client import draw


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    """Under a prefix, so that every request of the page is tried there too."""
    folder = tmp_path_factory.mktemp("recovery")
    with GatedApp(folder, WEB_CONCURRENCY=1, EPIPOLICY_PREFIX="/tools/epipolicy") as server:
        yield server


@pytest.fixture
def dashboard(visitor, app):
    """With a scenario of the user's own, and a pin."""
    dashboard = visitor(app.url)
    strays = []
    dashboard.page.on("request", lambda r: r.url.startswith(app.url) or strays.append(r.url))
    dashboard.page.on("response", lambda r: r.status == 404 and strays.append(r.url))
    dashboard.open("?units=paper&beta_g=2&alpha1=500")
    dashboard.page.evaluate("epipolicy.send({action: 'pin', payload: {name: 'Mine'}})")
    yield dashboard.settle()
    app.gate.unlink(missing_ok=True)
    assert not strays


def enter(dashboard, setting, text):
    dashboard.box(setting).fill(text)
    dashboard.box(setting).press("Enter")


def assert_recovers(dashboard, **values):
    dashboard.settle(jobs=True)
    expect(dashboard.page.locator("#waiting")).to_be_empty()
    expect(dashboard.page.locator("#error")).to_be_empty()
    document = dashboard.document
    assert {name: document[name] for name in [*values, "beta_g"]} == values | {"beta_g": 2}
    assert [pin["name"] for pin in document.pins] == ["Mine"]
    assert dashboard.page.url.startswith(f"{dashboard.url}/?v=")
    assert from_link(dashboard.page.url).parameters == document.parameters
    peak = solve(document.parameters, "government").summary.peak
    assert np.nanmax(dashboard.line("Government", "i")[1]) == pytest.approx(peak, rel=5e-3)


def test_edits_made_while_the_server_is_down_are_drawn_when_it_returns(app, dashboard):
    before = dashboard.line("Government", "i")
    app.kill()
    enter(dashboard, "alpha", "4000")
    expect(dashboard.page.locator("#waiting")).to_contain_text("Waiting for the server")
    enter(dashboard, "gamma_g", "0.25")
    np.testing.assert_array_equal(dashboard.line("Government", "i"), before)
    app.start()
    assert_recovers(dashboard, alpha=4000, gamma_g=0.25)


def test_a_worker_killed_in_the_middle_of_a_solve_loses_nothing(app, dashboard):
    dashboard.settle(jobs=True)
    held = len(app.held())
    app.gate.touch()
    enter(dashboard, "alpha", "9500")
    (worker,) = wait_until(lambda: app.held()[held:], "the solve to start")
    expect(dashboard.page.locator("#waiting")).to_contain_text("Solving")
    os.kill(worker, signal.SIGKILL)
    app.gate.unlink()
    assert_recovers(dashboard, alpha=9500)


def test_a_busy_server_is_named_and_asked_again(app, dashboard):
    dashboard.settle(jobs=True)
    held = len(app.held())
    app.gate.touch()
    with ThreadPoolExecutor(4) as others:
        try:
            for n in range(4):
                others.submit(draw, app.url, 9600 + n)
                wait_until(lambda n=n: app.held()[held + n :], "the server to fill")
            enter(dashboard, "alpha", "700")
            expect(dashboard.page.locator("#waiting")).to_contain_text("busy")
            assert from_link(dashboard.page.url)["alpha"] == 700
        finally:
            app.gate.unlink()
    assert_recovers(dashboard, alpha=700)
