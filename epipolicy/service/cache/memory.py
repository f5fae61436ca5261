"""A cache backend in this process's memory, within a total size."""

import math
import threading
import time

OVERHEAD_BYTES = 512  # Of each entry: its key, and Python's own.


class MemoryCache:
    """Drops the oldest entries first."""

    def __init__(self, size: int) -> None:
        self._room = size
        self._entries: dict[str, tuple[float, bytes]] = {}  # Each with its expiry, oldest first.
        self._lock = threading.RLock()

    def get(self, key: str) -> bytes | None:
        expiry, value = self._entries.get(key, (-math.inf, b""))
        return value if time.monotonic() < expiry else None

    def set(self, key: str, value: bytes, seconds: float) -> bool:
        with self._lock:
            self.delete(key)
            self._entries[key] = time.monotonic() + seconds, value
            self._room -= len(value) + OVERHEAD_BYTES
            while self._room < 0:
                self.delete(next(iter(self._entries)))
        return True

    def add(self, key: str, value: bytes, seconds: float) -> bool:
        with self._lock:
            return self.get(key) is None and self.set(key, value, seconds)

    def delete(self, key: str) -> None:
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._room += len(entry[1]) + OVERHEAD_BYTES

    def delete_expired(self) -> None:
        with self._lock:
            for key in [key for key in self._entries if self.get(key) is None]:
                self.delete(key)
