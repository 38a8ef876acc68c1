"""The locks that keep writers apart, and the snapshot that keeps a reader consistent."""

import threading
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from django.conf import settings
from django.db import Error, OperationalError, connection, transaction

from swim.core.guards.budgets import limiting_queries, statement_timeout

WAIT_SECONDS = 20
# Live flights are a small part of tables that hold a month. PostgreSQL would scan those whole
# when its statistics are missing or old, and spend longer on planning a join than on running it.
BY_INDEX = (
    "SET LOCAL enable_seqscan = off; SET LOCAL enable_hashjoin = off;"
    "SET LOCAL enable_mergejoin = off; SET LOCAL join_collapse_limit = 1; SET LOCAL jit = off"
)

# SQLite's own waiting is a poll with growing sleeps, so this process's threads queue here.
_sqlite_writer = threading.Lock()
_jobs: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def write_lock() -> AbstractContextManager[None]:
    """A transaction that no other writer runs beside, in any process."""
    return own_lock("write")


@contextmanager
def own_lock(name: str) -> Iterator[None]:
    """A transaction that waits only for others of this name: for tables that no cycle writes.

    SQLite has one writer at a time, so there all names share a queue.
    """
    if connection.vendor == "postgresql":
        with transaction.atomic():
            _execute(
                f"{BY_INDEX}; SET LOCAL lock_timeout = '{WAIT_SECONDS}s';"
                f"SET LOCAL idle_in_transaction_session_timeout = {_stuck_ms()}"
            )
            _execute(f"SELECT pg_advisory_xact_lock({_lock_id(name)})")
            yield
    elif connection.in_atomic_block:  # The outer transaction holds SQLite's lock already.
        with transaction.atomic():
            yield
    else:
        if not _sqlite_writer.acquire(timeout=WAIT_SECONDS):
            raise OperationalError("database is locked")
        try:
            with transaction.atomic():
                yield
        finally:
            _sqlite_writer.release()


@contextmanager
def read_snapshot() -> Iterator[None]:
    """All queries inside see the same commit, block no writer, and are limited in time."""
    if connection.in_atomic_block:
        yield
        return
    # Not `atomic()`: on SQLite that would take the write lock.
    if connection.vendor == "postgresql":
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        _execute(f"{begin}; {BY_INDEX}; {statement_timeout()}")
    else:
        _execute("BEGIN DEFERRED")
    try:
        with limiting_queries():
            yield
    finally:
        with suppress(Error):  # A lost connection has ended the transaction itself.
            _execute("COMMIT")


@contextmanager
def alone(job: str) -> Iterator[bool]:
    """Yield whether no other run of this job is under way. A killed run holds nothing."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_lock(%s)", [_lock_id(job)])
            (held,) = cursor.fetchone()
        try:
            if held:
                _execute(f"SET idle_session_timeout = {_stuck_ms()}")
            yield held
        finally:
            if held:
                with suppress(Error):
                    _execute(f"SELECT pg_advisory_unlock({_lock_id(job)})")
                    _execute("RESET idle_session_timeout")
    else:
        held = _jobs[job].acquire(blocking=False)
        try:
            yield held
        finally:
            if held:
                _jobs[job].release()


def _stuck_ms() -> int:
    """PostgreSQL ends a session that holds a lock in silence for this long, which frees it."""
    return settings.SWIM_STUCK_SECONDS * 1000


def _lock_id(name: str) -> int:
    return zlib.crc32(f"vatswim:{name}".encode())


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)
