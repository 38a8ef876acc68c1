"""A server that hangs keeps its sockets open, and no timeout of libpq's ends a wait for it.

A limit on each query would end slow ones too, such as a migration. So a query that has waited
a while tries a new connection, and gives up only if that gets no answer either.
"""

import selectors
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg.errors import ConnectionTimeout

SUSPECT_SECONDS = 3
RETRY_SECONDS = 2
SILENT = "the server does not answer"

Steps = Generator[Any, Any, Any]


class Breaker:
    """While the server is silent, one thread at a time waits for it, and the rest fail at once."""

    def __init__(self) -> None:
        self._retry_at = 0.0

    def connect(self, connect: Callable[[], Any], timeout: float) -> Any:
        if time.monotonic() < self._retry_at:
            raise ConnectionTimeout(SILENT)
        if self._retry_at:
            self._retry_at = time.monotonic() + timeout
        try:
            connection = connect()
        except ConnectionTimeout:
            self._retry_at = time.monotonic() + RETRY_SECONDS
            raise ConnectionTimeout(SILENT) from None
        self._retry_at = 0.0
        return connection


_breaker = Breaker()


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        timeout = float(conn_params.get("connect_timeout", 0))
        connect = partial(super().get_new_connection, conn_params)
        connection = _breaker.connect(connect, timeout)
        wait = connection.wait

        def check_server() -> None:
            with suppress(psycopg.OperationalError):  # A refusal is an answer too.
                try:
                    _breaker.connect(partial(psycopg.connect, **conn_params), timeout).close()
                except ConnectionTimeout:
                    connection.pgconn.finish()
            if connection.closed:
                raise ConnectionTimeout(SILENT)

        # psycopg waits for every reply through this one method.
        connection.wait = lambda steps, *more, **options: wait(
            _watched(steps, check_server), *more, **options
        )
        return connection

    def is_usable(self) -> bool:
        """Asked before each request's first query. An idle connection is silent until it ends."""
        if self.connection is None or self.connection.closed:
            return False
        with selectors.DefaultSelector() as selector:
            selector.register(self.connection.fileno(), selectors.EVENT_READ)
            is_silent = not selector.select(0)
        return is_silent or super().is_usable()


def _watched(steps: Steps, check_server: Callable[[], None]) -> Steps:
    """psycopg resumes `steps` ten times a second, with a false value if nothing has arrived."""
    check_at = time.monotonic() + SUSPECT_SECONDS
    try:
        wanted = next(steps)
        while True:
            ready = yield wanted
            if not ready and time.monotonic() > check_at:
                check_server()
                check_at = time.monotonic() + SUSPECT_SECONDS
            wanted = steps.send(ready)
    except StopIteration as end:
        return end.value
