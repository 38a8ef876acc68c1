"""The most that one read may cost: time for each query, and bytes for its reply."""

import io
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError, connection

from swim.core.errors import ApiError

MAX_QUERY_SECONDS = 15
MAX_REPLY_BYTES = 128 * 2**20
SQLITE_STEPS = 500_000  # Between looks at the clock, each of which needs the interpreter.
QUERY_CANCELED = "57014"


class ReplyBuffer(io.BytesIO):
    """Write a long reply here a record at a time, so that it takes no more than its own size."""

    def write(self, content: Any, /) -> int:
        if self.tell() + len(content) > MAX_REPLY_BYTES:
            limit = f"{MAX_REPLY_BYTES // 2**20} MB"
            raise ApiError(400, "REPLY_TOO_LARGE", f"The reply would be over {limit}. Add filters.")
        return super().write(content)


def statement_timeout() -> str:
    """PostgreSQL's half of `limiting_queries`, to send with the start of the transaction."""
    return f"SET LOCAL statement_timeout = {round(MAX_QUERY_SECONDS * 1000)}"


@contextmanager
def limiting_queries() -> Iterator[None]:
    deadline = 0.0

    def start_clock(execute: Callable[..., Any], *query: Any) -> Any:
        nonlocal deadline
        deadline = time.monotonic() + MAX_QUERY_SECONDS
        return execute(*query)

    sqlite = connection.connection if connection.vendor == "sqlite" else None
    if sqlite:
        sqlite.set_progress_handler(lambda: time.monotonic() > deadline, SQLITE_STEPS)
    try:
        with connection.execute_wrapper(start_clock):
            yield
    except OperationalError as error:
        cause = getattr(error.__cause__, "sqlstate", None)
        if cause != QUERY_CANCELED and str(error) != "interrupted":
            raise
        message = f"The search took over {MAX_QUERY_SECONDS:g} s. Ask for less, or add filters."
        raise ApiError(400, "QUERY_TOO_SLOW", message) from None
    finally:
        if sqlite:
            sqlite.set_progress_handler(None, 0)
