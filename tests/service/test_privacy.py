"""Nothing that comes from an upload reaches a shared cache, and nothing outlives its expiry."""

import base64
import datetime
import json

import pytest
import redis
import requests

from epipolicy.page.views import discover
from epipolicy.service.cache import store
from epipolicy.service.cache.disk_backend import SHARD_BYTES, DiskCache
from epipolicy.service.cache.memory import MemoryCache
from epipolicy_core.state.document import Document
from epipolicy_core.state.fitted import from_fit
from epipolicy_core.state.observations import NO_OBSERVATIONS
from epipolicy_core.state.presets import preset_scenario
from tests.servers import App, wait_until

DAYS = [datetime.date(2020, 10, 1) + datetime.timedelta(day) for day in range(35)]
FILE = "date,Zanzibar beds\n" + "".join(
    f"{day},{300 * 1.03**n:.0f}\n" for n, day in enumerate(DAYS)
)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.fixture(params=["disk", "redis"])
def served(request, tmp_path):
    """A server, and a function that says whether it has ever written to its cache, or claimed."""
    if request.param == "disk":
        with App(tmp_path, WEB_CONCURRENCY=1) as app:
            yield app, app.cache_dir.exists
        return
    url = request.getfixturevalue("redis_server").url
    with App(tmp_path, WEB_CONCURRENCY=1, REDIS_URL=url) as app, redis.from_url(url) as client:
        yield app, lambda: {"cmdstat_get", "cmdstat_set"} & client.info("commandstats").keys()


def test_nothing_from_an_upload_reaches_the_cache_or_the_log(served):
    app, cache_was_used = served

    def ask(route, document, **body):
        reply = requests.post(
            f"{app.url}/api/{route}", json={"document": document.to_dict(), **body}
        )
        assert reply.status_code < 500
        return reply.json()

    public = preset_scenario("covid19-uk")
    state = {"base64": base64.b64encode(FILE.encode()).decode(), "kind": "occupancy"}
    uploaded = public.edit(**ask("job", public, job="read-observed", state=state)["edit"])
    fitted = from_fit(uploaded)
    features = discover()
    for view in features.views:
        assert ask("draw", fitted.edit(view=view))["parts"]
    for job in features.jobs:
        ask("job", fitted, job=job)
    assert ask("ahead", fitted, slider="gamma_g", stops=[0.26])[0]["parts"]
    assert "Zanzibar" in json.dumps(ask("draw", uploaded)["parts"])
    assert ask("draw", fitted.edit(**NO_OBSERVATIONS))["parts"]
    assert ask("draw", public.with_pins([fitted]).edit(view="compare"))["parts"]
    restoring = {"action": "restore", "payload": {"document": fitted.to_dict()}}
    assert Document.from_dict(ask("draw", public, steps=[restoring])["document"])["observed"]

    assert not cache_was_used()
    assert {solve["key"] for solve in app.solves()} == {"private"}
    assert "Zanzibar" not in app.log
    assert [solve["cached"] for solve in app.solves()[-4:]] == ["yes"] * 4
    ask("draw", public.edit(gamma_g=0.5))
    assert cache_was_used()


def test_an_expired_entry_leaves_the_disk_unasked_even_after_a_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "SWEEP_SECONDS", 0.2)
    earlier = DiskCache(tmp_path, 2 * SHARD_BYTES)
    earlier.set("left by another worker", b"value", 1)
    earlier.set("lasting", b"value", 600)
    running = store.Store(DiskCache(tmp_path, 2 * SHARD_BYTES))
    wait_until(lambda: len(files_in(tmp_path)) == 1, "the old entry to go")
    running.put("brief", b"value", 1)
    wait_until(lambda: len(files_in(tmp_path)) == 1, "the new entry to go")
    assert earlier.get("lasting") == b"value"


def test_an_expired_entry_leaves_memory_unasked():
    memory = MemoryCache(2**20)
    running = store.Store(memory)
    running.put("brief", b"value", 1)
    running.put("lasting", b"value", 600)
    wait_until(lambda: [*memory._entries] == ["lasting"], "the entry to go")
