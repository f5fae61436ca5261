"""A Flask-Caching backend that keeps bytes in Redis, for replicas to share."""

import sys
from typing import Any

from cachelib.serializers import RedisSerializer
from flask_caching.backends.rediscache import RedisCache
from redis import ConnectionPool, Redis
from redis.connection import parse_url

TIMEOUT_SECONDS = 0.25


def connection_pool(url: str) -> ConnectionPool:
    """Connects to nothing yet. The address may change any option but the two that we rely on."""
    usual = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
    # Each thread needs at most one connection, and the guards bound the threads. A pool that ran
    # out in a burst would look like a Redis that is down.
    needed = {"max_connections": sys.maxsize, "decode_responses": False}
    return ConnectionPool(**(usual | parse_url(url) | needed))


class _Verbatim(RedisSerializer):
    """Takes pickle's place: entries are bytes already, and reading one must never run code."""

    def dumps(self, value: Any, *_: Any, **__: Any) -> Any:
        return value

    def loads(self, value: Any) -> Any:
        return value


class RedisBytes(RedisCache):
    serializer = _Verbatim()

    def __init__(self, url: str) -> None:
        super().__init__(Redis(connection_pool=connection_pool(url)), key_prefix="epipolicy:")

    def add(self, key: str, value: bytes, timeout: Any = None) -> bool:
        """The stock method sets the expiry afterwards, so a crash could leave a claim for ever."""
        name = f"{self._get_prefix()}{key}"
        return bool(self._write_client.set(name, value, nx=True, ex=timeout))

    def delete_expired(self) -> None:
        """Redis does this itself."""
