"""The cache that workers share. If it fails, requests are slower but still answered."""

import logging
import math
import threading
import time
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from epipolicy.service.cache.disk_backend import DiskCache
from epipolicy.service.cache.memory import MemoryCache
from epipolicy.service.cache.redis_backend import RedisBytes
from epipolicy.service.environment import Settings

log = logging.getLogger(__name__)

BACKOFF_SECONDS = 3  # A failing cache is left alone, so that a hung one delays few requests.
CLAIM_SECONDS = 2  # How long a claim outlives a killed worker.
FALLBACK_BYTES = 16 * 2**20
SWEEP_SECONDS = 1


def shared_backend(settings: Settings) -> DiskCache | RedisBytes:
    if settings.redis_url:
        return RedisBytes(settings.redis_url)
    return DiskCache(settings.cache_dir, settings.cache_bytes, settings.workers)


class Store:
    """Checksummed bytes by key, and claims that tell other workers what is being computed."""

    def __init__(self, backend: DiskCache | RedisBytes | MemoryCache) -> None:
        self._backend = backend
        self._fallback = MemoryCache(FALLBACK_BYTES)  # What the backend would not take.
        self._backoff_until: dict[str, float] = {}
        self._claims: set[str] = set()  # Those that this process holds.
        self._claims_lock = threading.Lock()
        _repeat(self._renew_claims, CLAIM_SECONDS / 4)
        _repeat(self._delete_expired, SWEEP_SECONDS)

    def get(self, key: str) -> bytes | None:
        entry = self._fallback.get(key) or self._attempt("read", lambda: self._backend.get(key))
        if entry is None:
            return None
        if entry[:4] != _checksum(key, entry[4:]):
            log.warning("Ignored a corrupt cache entry: %s", key)
            return None
        return entry[4:]

    def put(self, key: str, value: bytes, seconds: int) -> None:
        entry = _checksum(key, value) + value
        if not self._attempt("write", lambda: self._backend.set(key, entry, seconds)):
            self._fallback.set(key, entry, seconds)

    def is_claimed(self, key: str) -> bool:
        return self._attempt("read", lambda: self._backend.get(f"claim:{key}")) is not None

    @contextmanager
    def claim(self, key: str) -> Iterator[bool]:
        """Yield False if another worker is computing `key`; otherwise keep others from starting."""
        name = f"claim:{key}"
        won = self._attempt("write", lambda: self._backend.add(name, b"1", CLAIM_SECONDS))
        if not won:
            yield won is None  # With no cache to agree through, each worker computes for itself.
            return
        with self._claims_lock:
            self._claims.add(name)
        try:
            yield True
        finally:
            with self._claims_lock:
                self._claims.discard(name)
            # A full cache still allows deleting.
            self._attempt("read", lambda: self._backend.delete(name))

    def _renew_claims(self) -> None:
        with self._claims_lock:
            for name in self._claims:
                self._attempt("write", partial(self._backend.set, name, b"1", CLAIM_SECONDS))

    def _delete_expired(self) -> None:
        self._fallback.delete_expired()
        self._attempt("sweep", self._backend.delete_expired)

    def _attempt(self, access: str, operation: Callable[[], Any]) -> Any:
        """Return the operation's result, or None while this kind of access is failing.

        Reads and writes back off separately, as a full or read-only cache is still worth reading.
        """
        if time.monotonic() < self._backoff_until.get(access, -math.inf):
            return None
        try:
            return operation()
        except Exception as error:  # noqa: BLE001 - a bad option fails in redis-py in any way.
            log.warning("Cannot %s the cache, carrying on without it: %s", access, error)
            until = time.monotonic() + BACKOFF_SECONDS
            self._backoff_until |= {access: until, "write": until}
            return None


def _repeat(method: Callable[[], None], seconds: float) -> None:
    """Call a method again and again, for as long as its object is in use."""
    weak = weakref.WeakMethod(method)

    def run() -> None:
        while alive := weak():
            alive()
            del alive
            time.sleep(seconds)

    threading.Thread(target=run, daemon=True).start()


def _checksum(key: str, value: bytes) -> bytes:
    """Covers the key too, so that a sound entry in the wrong place is caught."""
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(4)
