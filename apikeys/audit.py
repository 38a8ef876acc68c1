"""The audit log. Requests only queue their entry; a thread writes them in batches."""

import atexit
import logging
import threading
from collections import deque
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote_plus

from django.db import Error
from django.http import HttpRequest, HttpResponseBase

from apikeys.models import ApiKey, AuditEntry
from apikeys.redaction import redact
from swim.core import bulk
from swim.core.errors import ErrorResponse
from swim.core.formats import plain_text
from swim.core.locks import write_lock
from swim.core.periodic import every

logger = logging.getLogger(__name__)

FLUSH_SECONDS = 2
MAX_TEXT = 500
# While the database is away the newest entries wait here, and older ones are dropped.
MAX_WAITING = 50_000


class _Entry(NamedTuple):
    key: int | None
    time: datetime
    status: int
    duration_ms: int
    address: str
    method: str
    path: str
    query: str
    user_agent: str
    error: str


_waiting: deque[_Entry] = deque(maxlen=MAX_WAITING)
_flushing = threading.Lock()


def note(
    request: HttpRequest,
    response: HttpResponseBase,
    key: ApiKey | None,
    address: str,
    seconds: float,
) -> None:
    error = response.error if isinstance(response, ErrorResponse) else None
    entry = _Entry(
        key.pk if key else None,
        datetime.now(UTC),
        response.status_code,
        round(seconds * 1000),
        address,
        (request.method or "")[:16],
        request.path_info[:MAX_TEXT],
        request.META.get("QUERY_STRING", "")[:MAX_TEXT],
        request.META.get("HTTP_USER_AGENT", "")[:MAX_TEXT],
        f"{error.code}: {error.message}"[:MAX_TEXT] if error else "",
    )
    _waiting.append(entry)


def flush() -> None:
    with _flushing:
        entries = [_waiting.popleft() for _ in range(len(_waiting))]
        if not entries:
            return
        try:
            with write_lock():
                bulk.insert(AuditEntry, _Entry._fields, [_storable(entry) for entry in entries])
                used = ApiKey.objects.filter(pk__in={entry.key for entry in entries})
                used.update(last_used_at=entries[-1].time)
        except Error as error:
            room = MAX_WAITING - len(_waiting)
            _waiting.extendleft(entries[::-1][:room])
            logger.warning("The audit log waits for the database: %s", error)


def _storable(entry: _Entry) -> tuple[object, ...]:
    texts = entry.method, entry.path, unquote_plus(entry.query), entry.user_agent, entry.error
    return *entry[: -len(texts)], *(redact(plain_text(text)) for text in texts)


@cache
def start_writer() -> None:
    every(FLUSH_SECONDS, flush, "audit")
    atexit.register(flush)
