"""Ask the feed for its snapshot."""

import re
from datetime import datetime

from flights.merge import FUTURE_LIMIT
from flights.reference import Reference
from ingest.parsers.vatsim import Snapshot, SnapshotError, parse_snapshot
from swim.core.fetch import FetchError, fetch
from swim.core.reading import values
from swim.core.times import format_time, steady_now, utc_now

MAX_SECONDS = 10
MAX_BYTES = 64_000_000  # A real snapshot is a few megabytes.
HEAD_BYTES = 1024
STAMP = re.compile(rb'"update_timestamp"\s*:\s*"([ -!#-~]+)"')


class FeedError(Exception):
    """The message follows "the feed", and names the kind of fault before any colon."""


def poll(url: str, reference: Reference) -> tuple[Snapshot, bytes]:
    content = download(url)
    return read_download(content, reference), content


def download(url: str) -> bytes:
    try:
        return fetch(url, seconds=MAX_SECONDS, max_bytes=MAX_BYTES)
    except FetchError as error:
        raise FeedError(str(error)) from None


def read_download(content: bytes, reference: Reference) -> Snapshot:
    try:
        return read_snapshot(content, reference)
    except SnapshotError as error:
        raise FeedError(str(error)) from None


def time_at_head(content: bytes) -> datetime | None:
    """The feed puts its time first, so a snapshot can be dated without being read."""
    stamp = STAMP.search(content[:HEAD_BYTES])
    return values.or_none(values.time, stamp[1].decode()) if stamp else None


def read_snapshot(content: bytes, reference: Reference) -> Snapshot:
    snapshot = parse_snapshot(content, reference)
    # Once stored, it would make every true snapshot look old. Our own clock may have been set back.
    if snapshot.time > max(utc_now(), steady_now()) + FUTURE_LIMIT:
        raise SnapshotError(
            f"is dated in the future: {format_time(snapshot.time)}; check this machine's clock"
        )
    return snapshot
