"""Cache entries that are made once, however many workers want them at the same time."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import solver
from epipolicy.service.cache.allowance import Allowance, is_private
from epipolicy.service.cache.memory import MemoryCache
from epipolicy.service.cache.store import Store, shared_backend
from epipolicy.service.environment import settings

PRIVATE_BYTES = 64 * 2**20
PRIVATE_SECONDS = 15 * 60

Maker = Callable[[], tuple[bytes, int]]  # Returns an entry, and how many seconds to keep it.


def fetch(
    key: str, make: Maker, allowance: Allowance, *, background: bool, queue: bool = True
) -> tuple[bytes, str]:
    """Return the entry, and whether it was cached: "yes", "no", or "merged" with one under way.

    With `queue`, `make` waits for a turn.
    """
    source = "yes"
    while (entry := store().get(key)) is None:
        source = "merged"
        if not store().is_claimed(key):
            # The turn comes before the claim, so that nobody waits on work that is still queueing.
            if queue:
                allowance.take_turn(background)
            with store().claim(key) as ours:
                if ours:
                    if (entry := store().get(key)) is not None:
                        break
                    entry, seconds = make()
                    seconds = min(seconds, PRIVATE_SECONDS) if is_private() else seconds
                    if seconds:
                        store().put(key, entry, seconds)
                    return entry, "no"
        allowance.wait_for_other(background)
    return entry, source


def digest(name: str, key: Any) -> str:
    text = json.dumps([_code_version(), name, key], sort_keys=True, default=plain)
    return hashlib.sha256(text.encode()).hexdigest()


def plain(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot be cached; use plain data.")


def store() -> Store:
    """Where the current request's entries belong."""
    return private_store() if is_private() else _shared_store()


@cache
def private_store() -> Store:
    return Store(MemoryCache(PRIVATE_BYTES))


@cache
def _shared_store() -> Store:
    return Store(shared_backend(settings()))


@cache
def _code_version() -> str:
    """Differs between any two versions of the code that solves and draws."""
    source, root = hashlib.sha256(), Path(solver.__file__).parents[1]
    for package in ("solver", "epipolicy_core", "components", "epipolicy"):
        for path in sorted((root / package).rglob("*.py")):
            source.update(path.read_bytes())
    return source.hexdigest()
