"""The environment variables that configure a server. docs/deployment.md describes each one."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NoReturn
from urllib.parse import parse_qsl, urlencode

from redis import RedisError

from epipolicy.service.cache.redis_backend import connection_pool

# A site as a content security policy names it. Nothing else may reach that header.
_SITE = re.compile(r"\*|(https?://)?(\*\.)?[a-z0-9-]+(\.[a-z0-9-]+)*(:([0-9]{1,5}|\*))?")
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    workers: int
    prefix: str  # Starts and ends with a slash.
    redis_url: str | None
    cache_dir: Path
    cache_bytes: int
    body_bytes: int
    solve_seconds: int
    warm_up: bool
    log_level: str
    lessons_dir: Path | None
    frame_ancestors: tuple[str, ...]  # Other sites that may show the page in a frame.


@cache
def settings() -> Settings:
    """This process's settings."""
    return read_settings(os.environ)


def read_settings(environment: Mapping[str, str]) -> Settings:
    """Read the settings, or exit with a message that names the bad one. Empty means unset."""

    def text(name: str) -> str:
        return environment.get(name, "").strip()

    def whole(name: str, default: int, low: int, high: int) -> int:
        value = text(name) or str(default)
        if not (re.fullmatch("[0-9]{1,9}", value) and low <= int(value) <= high):
            _refuse(name, f"a whole number from {low} to {high}", value)
        return int(value)

    log_level = text("EPIPOLICY_LOG_LEVEL").upper() or "INFO"
    if log_level not in LOG_LEVELS:
        _refuse("EPIPOLICY_LOG_LEVEL", "one of " + ", ".join(LOG_LEVELS), log_level)
    caches = text("XDG_CACHE_HOME") or text("LOCALAPPDATA") or "~/.cache"
    cache_dir = text("EPIPOLICY_CACHE_DIR") or f"{caches}/epipolicy"
    return Settings(
        host=text("EPIPOLICY_HOST") or "127.0.0.1",
        port=whole("PORT", 8050, 0, 65535),
        workers=whole("WEB_CONCURRENCY", min(_cores(), 4), 1, 256),
        prefix=_prefix(text("EPIPOLICY_PREFIX")),
        redis_url=_redis_url(text("REDIS_URL")),
        # Unlike Path.expanduser, this does not raise for a user who has no home.
        cache_dir=Path(os.path.expanduser(cache_dir)),  # noqa: PTH111
        cache_bytes=whole("EPIPOLICY_CACHE_MB", 256, 1, 100_000) * 2**20,
        body_bytes=whole("EPIPOLICY_BODY_MB", 8, 1, 100) * 2**20,
        solve_seconds=whole("EPIPOLICY_SOLVE_SECONDS", 8, 1, 10),
        warm_up=bool(whole("EPIPOLICY_WARM_UP", 1, 0, 1)),
        log_level=log_level,
        lessons_dir=_folder("EPIPOLICY_LESSONS_DIR", text("EPIPOLICY_LESSONS_DIR")),
        frame_ancestors=_sites("EPIPOLICY_FRAME_ANCESTORS", text("EPIPOLICY_FRAME_ANCESTORS")),
    )


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _prefix(value: str) -> str:
    parts = [part for part in value.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        _refuse("EPIPOLICY_PREFIX", "a path such as /tools/epipolicy/", value)
    return "/".join(["", *parts, ""])


def _folder(name: str, value: str) -> Path | None:
    if not value:
        return None
    folder = Path(os.path.expanduser(value))  # noqa: PTH111
    if not os.access(folder, os.R_OK) or not folder.is_dir():
        _refuse(name, "a folder that can be read", value)
    return folder.resolve()


def _sites(name: str, value: str) -> tuple[str, ...]:
    words = value.lower().replace(",", " ").split()
    sites = tuple(word.removesuffix("/") for word in words if word.strip("'") != "self")
    if not all(map(_SITE.fullmatch, sites)):
        _refuse(name, "sites with no path, such as https://moodle.example.edu", value)
    return sites


def _redis_url(value: str) -> str | None:
    """Messages leave the address out, as it may hold a password."""
    if not value:
        return None
    address, _, query = value.partition("?")
    if not _is_usable(address):
        raise SystemExit("REDIS_URL must look like redis://host:6379/0, or rediss://… for TLS.")
    if not _is_usable(value):
        options = parse_qsl(query)
        bad = [each[0] for each in options if not _is_usable(f"{address}?{urlencode([each])}")]
        names = " or ".join(repr(name) for name in bad or dict(options))
        advice = " For TLS, start it with rediss:// and leave out ssl." if "ssl" in names else ""
        raise SystemExit(f"REDIS_URL cannot have the option {names} as it is given.{advice}")
    return value


def _is_usable(url: str) -> bool:
    """redis-py checks options only when it makes a connection, which needs no server yet."""
    try:
        connection_pool(url).make_connection()
    except (AttributeError, LookupError, RedisError, TypeError, ValueError):
        return False
    return True


def _refuse(name: str, accepted: str, value: str) -> NoReturn:
    raise SystemExit(f"{name} must be {accepted}; got {value!r}.")
