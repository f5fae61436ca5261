import re
import sys
from pathlib import Path

import pytest

from epipolicy.service.environment import read_settings
from tests.servers import ROOT, App


def test_by_default_only_this_machine_is_served_from_a_disk_cache():
    settings = read_settings({"PORT": "", "REDIS_URL": " "})
    assert (settings.host, settings.port, settings.prefix) == ("127.0.0.1", 8050, "/")
    assert settings.redis_url is None
    assert settings.cache_dir == Path.home() / ".cache/epipolicy"


@pytest.mark.parametrize("typed", ["tools/epi", "/tools/epi", "/tools/epi/", " //tools//epi "])
def test_a_prefix_may_be_typed_with_or_without_slashes(typed):
    assert read_settings({"EPIPOLICY_PREFIX": typed}).prefix == "/tools/epi/"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "eighty"),
        ("PORT", "70000"),
        ("WEB_CONCURRENCY", "0"),
        ("EPIPOLICY_CACHE_MB", "1.5"),
        ("EPIPOLICY_BODY_MB", "-1"),
        ("EPIPOLICY_SOLVE_SECONDS", "nan"),
        ("EPIPOLICY_PREFIX", "https://example.org/epi"),
        ("EPIPOLICY_PREFIX", "/a/../b"),
        ("EPIPOLICY_FRAME_ANCESTORS", "https://example.org/course/12"),
        ("EPIPOLICY_FRAME_ANCESTORS", "https://example.org; script-src *"),
        ("EPIPOLICY_LOG_LEVEL", "LOUD"),
        ("EPIPOLICY_LESSONS_DIR", "no-such-folder"),
    ],
)
def test_a_bad_setting_is_named_with_its_value(name, value):
    with pytest.raises(SystemExit, match=f"{name} must be .*; got '{re.escape(value)}'"):
        read_settings({name: value})


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn has no Windows version.")
def test_gunicorn_starts_with_an_empty_number_of_workers_and_names_a_bad_one(tmp_path):
    command = [sys.executable, "gunicorn.conf.py"]
    with App(tmp_path, command, WEB_CONCURRENCY="") as app:
        assert "Starting gunicorn" in app.log
    with pytest.raises(RuntimeError, match="WEB_CONCURRENCY must be a whole number"):
        App(tmp_path, command, WEB_CONCURRENCY="two").start()


def test_sites_that_may_frame_the_page_are_listed_with_commas_or_spaces():
    typed = "'self' https://Moodle.example.edu/, *.example.org http://127.0.0.1:8000"
    sites = read_settings({"EPIPOLICY_FRAME_ANCESTORS": typed}).frame_ancestors
    assert sites == ("https://moodle.example.edu", "*.example.org", "http://127.0.0.1:8000")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://:hunter2@127.0.0.1", "must look like"),
        ("redis://:hunter2@127.0.0.1:port", "must look like"),
        ("redis://:hunter2@127.0.0.1?ssl=true", "option 'ssl' .* rediss://"),
        ("redis://127.0.0.1?password=hunter2&tls=1", "option 'tls' as"),
        ("redis://:hunter2@127.0.0.1?socket_timeout=soon", "option 'socket_timeout'"),
        ("redis://:hunter2@127.0.0.1?protocol=9", "option 'protocol'"),
        ("rediss://:hunter2@127.0.0.1?ssl_cert_reqs=maybe", "option 'ssl_cert_reqs'"),
    ],
)
def test_a_bad_redis_address_is_refused_without_showing_its_password(url, cause):
    with pytest.raises(SystemExit, match=f"REDIS_URL .*{cause}") as refusal:
        read_settings({"REDIS_URL": url})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    "url", ["rediss://127.0.0.1:6380/1?ssl_cert_reqs=none", "unix:///run/redis.sock?db=2"]
)
def test_a_sound_redis_address_is_accepted_without_connecting(url):
    assert read_settings({"REDIS_URL": url}).redis_url == url


def test_the_manual_lists_exactly_the_settings_that_are_read():
    asked = set()

    class Watched(dict):
        def get(self, name, default=None):
            asked.add(name)
            return default

    read_settings(Watched())
    manual = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE))
    assert listed == asked - {"XDG_CACHE_HOME", "LOCALAPPDATA"}


def test_compose_passes_on_every_setting_that_the_containers_do_not_fix():
    manual, compose = (
        (ROOT / name).read_text(encoding="utf-8") for name in ("docs/deployment.md", "compose.yaml")
    )
    listed = set(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE))
    passed = dict(re.findall(r"^ +([A-Z_]+): \$\{\1:-(.*)\}$", compose, re.MULTILINE))
    addresses = {"EPIPOLICY_HOST", "PORT", "REDIS_URL"}
    on_disk = {"EPIPOLICY_CACHE_DIR", "EPIPOLICY_CACHE_MB", "EPIPOLICY_LESSONS_DIR"}
    assert set(passed) == listed - addresses - on_disk
    assert read_settings(passed) == read_settings({"WEB_CONCURRENCY": "1"})
