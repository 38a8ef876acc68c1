"""Apply a long run of rows in chunks, so that the feed and other pushes get their turn."""

import time
from collections.abc import Iterable
from itertools import islice

from django.db import connection

from apikeys.models import ApiKey
from ingest.parsers.rows import BadRow, Row
from ingest.pushes import Tally, push

CHUNK_ROWS = 1000
# Another process that waits for SQLite's lock looks only this often.
SQLITE_TURN_SECONDS = 0.1


def import_rows(rows: Iterable[Row | BadRow], key: ApiKey | None = None) -> Tally:
    """Each chunk commits by itself, and is parsed while the lock is free."""
    tally, remaining = Tally(), iter(rows)
    while chunk := list(islice(remaining, CHUNK_ROWS)):
        processed = tally.statuses.total()
        push(chunk, key, tally)
        has_written = tally.statuses.total() > processed
        if has_written and len(chunk) == CHUNK_ROWS and connection.vendor == "sqlite":
            time.sleep(SQLITE_TURN_SECONDS)
    return tally
