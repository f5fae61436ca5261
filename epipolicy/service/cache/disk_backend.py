"""A Flask-Caching backend that keeps bytes in files, within a total size.

The stock FileSystemCache bounds only the number of entries, reads every file on each write once
it is full, and retries unreadable files for many seconds. Here entries are spread over shards of
a few megabytes. A write scans only its own shard, and only when the room that the last scan
freed is used up.
"""

import hashlib
import math
import os
import shutil
import struct
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask_caching.backends.base import BaseCache

SHARD_BYTES = 4 * 2**20
BLOCK_BYTES = 4096  # Files take up whole blocks.
SPARE_SHARE = 1 / 16  # Of each shard: kept free, and divided among the processes that write.
_EXPIRY = struct.Struct("<dd")  # The time and its negative, so that damage cannot prolong an entry.


class DiskCache(BaseCache):
    """Drops the oldest entries first. Raises OSError when the folder cannot be used."""

    def __init__(self, folder: Path, size: int, writers: int = 1) -> None:
        super().__init__()
        count = max(1, size // SHARD_BYTES)
        self._shards = [folder / f"epipolicy-shard-{n}" for n in range(count)]
        self._shard_bytes = size // count
        self._writers = writers
        self._room = dict.fromkeys(self._shards, 0)  # What this process may write before a scan.
        self._first_expiry = dict.fromkeys(self._shards, 0.0)  # As far as this process knows.
        with suppress(OSError):
            for left_by_larger_cache in set(folder.glob("epipolicy-shard-*")) - set(self._shards):
                shutil.rmtree(left_by_larger_cache)

    def get(self, key: str) -> bytes | None:
        try:
            data = self._path(key).read_bytes()
        except FileNotFoundError:
            return None
        return data[_EXPIRY.size :] if time.time() < _expiry(data) else None

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        path, data = self._path(key), self._stamped(value, timeout)
        shard, needed = path.parent, _footprint(len(data))
        if needed > self._shard_bytes:
            return False
        if needed > self._room[shard]:
            self._make_room(shard, needed)
        self._room[shard] -= needed
        draft = shard / uuid.uuid4().hex
        try:
            _create(draft, data)
            draft.replace(path)
        except OSError:
            draft.unlink(missing_ok=True)
            raise
        self._first_expiry[shard] = min(self._first_expiry[shard], _expiry(data))
        return True

    def add(self, key: str, value: bytes, timeout: Any = None) -> bool:
        """Store `value` unless the key was written in the last `timeout` seconds. Atomic."""
        path = self._path(key)
        with suppress(FileNotFoundError):
            if abs(time.time() - path.stat().st_mtime) > self._normalize_timeout(timeout):
                path.unlink()
        try:
            _create(path, self._stamped(value, timeout))
        except FileExistsError:
            return False
        except OSError:
            path.unlink(missing_ok=True)
            raise
        return True

    def delete(self, key: str) -> bool:
        self._path(key).unlink(missing_ok=True)
        return True

    def delete_expired(self) -> None:
        """Look through every shard at first, and afterwards only those in which an entry is due."""
        for shard in [each for each in self._shards if self._first_expiry[each] <= time.time()]:
            self._first_expiry[shard] = math.inf
            for path in shard.glob("*"):
                with suppress(OSError):
                    with path.open("rb") as file:
                        # A file with no expiry is damaged, unless it is still being written.
                        expiry = _expiry(file.read(_EXPIRY.size)) or path.stat().st_mtime + 1
                    if expiry <= time.time():
                        path.unlink()
                    else:
                        self._first_expiry[shard] = min(self._first_expiry[shard], expiry)

    def _path(self, key: str) -> Path:
        name = hashlib.sha256(key.encode()).hexdigest()
        return self._shards[int(name, 16) % len(self._shards)] / name

    def _stamped(self, value: bytes, timeout: Any) -> bytes:
        expiry = time.time() + self._normalize_timeout(timeout)
        return _EXPIRY.pack(expiry, -expiry) + value

    def _make_room(self, shard: Path, needed: int) -> None:
        shard.mkdir(mode=0o700, parents=True, exist_ok=True)
        files = []
        for entry in os.scandir(shard):
            with suppress(FileNotFoundError):  # Other workers are clearing out too.
                status = entry.stat()
                files.append((status.st_mtime_ns, _footprint(status.st_size), entry.name))
        each = int(SPARE_SHARE * self._shard_bytes / self._writers)
        ours, theirs = max(needed, each), each * (self._writers - 1)
        excess = ours + theirs + sum(size for _, size, _ in files) - self._shard_bytes
        for _, size, name in sorted(files):
            if excess <= 0:
                break
            (shard / name).unlink(missing_ok=True)
            excess -= size
        self._room[shard] = ours


def _expiry(data: bytes) -> float:
    """When an entry expires, or 0 if that cannot be read."""
    expiry, negative = _EXPIRY.unpack_from(data) if len(data) >= _EXPIRY.size else (0, 0)
    return expiry if expiry == -negative else 0


def _create(path: Path, data: bytes) -> None:
    """Write a file that does not exist yet."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(data)


def _footprint(size: int) -> int:
    return (size // BLOCK_BYTES + 1) * BLOCK_BYTES
