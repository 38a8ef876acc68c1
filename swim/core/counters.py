"""Atomic counters: in Redis where there is one, so that every process shares them."""

import logging
import threading
import time
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 0.5
RETRY_SECONDS = 1
MAX_LOCAL_WINDOWS = 100_000
MARK = "swim:changed"
COUNT_IN_WINDOW = """
local count = redis.call('INCR', KEYS[1])
if count == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end
return {count, redis.call('PTTL', KEYS[1]), redis.call('GET', KEYS[2])}
"""


class Window(NamedTuple):
    hits: int
    seconds_left: float
    mark: object = None  # `last_mark()` as it was then, which saves a request a round trip.


class LocalCounters:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._windows: dict[str, tuple[int, float]] = {}

    def hit(self, name: str, seconds: int) -> Window:
        """Count one hit in a window that opens with its first."""
        now = time.monotonic()
        with self._lock:
            hits, end = self._windows.pop(name, (0, now))
            if end <= now:
                hits, end = 0, now + seconds
            if len(self._windows) >= MAX_LOCAL_WINDOWS:
                del self._windows[next(iter(self._windows))]
            self._windows[name] = (hits + 1, end)
        return Window(hits + 1, end - now)

    def mark(self) -> None:
        """Leave a new mark for other processes. Without Redis they have no way to see one."""

    def last_mark(self) -> object:
        return None


class RedisCounters(LocalCounters):
    """While Redis is away each process counts alone, so limits loosen and nothing stops."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self.client = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        self._retry_at = 0.0
        self._thread = threading.local()

    def hit(self, name: str, seconds: int) -> Window:
        match self._call("EVAL", COUNT_IN_WINDOW, 2, f"swim:{name}", MARK, seconds):
            case [int(hits), int(milliseconds), mark]:
                return Window(hits, milliseconds / 1000, mark)
            case _:
                return super().hit(name, seconds)

    def mark(self) -> None:
        self._call("SET", MARK, time.time_ns())

    def last_mark(self) -> object:
        return self._call("GET", MARK)

    def _call(self, *command: str | int) -> object:
        if time.monotonic() < self._retry_at:
            return None
        try:
            reply = self._ask(command)
        except redis.RedisError as error:
            if not self._retry_at:
                logger.warning("Redis does not answer, so this process counts alone: %s", error)
            self._retry_at = time.monotonic() + RETRY_SECONDS
            return None
        self._retry_at = 0.0
        return reply

    def _ask(self, command: tuple[str | int, ...]) -> object:
        """Every request asks, and the client's pool would triple the cost of that."""
        if not hasattr(self._thread, "connection"):
            pool = self.client.connection_pool
            self._thread.connection = pool.connection_class(**pool.connection_kwargs)
        connection = self._thread.connection
        with suppress(redis.ConnectionError):  # Redis may have closed it since it was last used.
            connection.send_command(*command)
            return connection.read_response()
        connection.send_command(*command)
        return connection.read_response()


@cache
def counters() -> LocalCounters:
    return RedisCounters(settings.REDIS_URL) if settings.REDIS_URL else LocalCounters()
