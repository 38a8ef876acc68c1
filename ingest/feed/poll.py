"""Ask the feed for its snapshot."""

from datetime import timedelta

from flights.merge import FUTURE_LIMIT
from flights.reference import Reference
from ingest.parsers.vatsim import Snapshot, SnapshotError, parse_snapshot
from swim.core.fetch import FetchError, fetch
from swim.core.times import format_time, utc_now

MAX_SECONDS = 10
MAX_BYTES = 64_000_000  # The busiest real snapshots are a few megabytes.
# The feed often repeats a snapshot once or twice. At this age it has stalled.
STALE_AFTER = timedelta(seconds=60)


class FeedError(Exception):
    """The message follows "the feed", and names the kind of fault before any colon."""


def poll(url: str, reference: Reference, seconds: float = MAX_SECONDS) -> tuple[Snapshot, bytes]:
    try:
        content = fetch(url, seconds=seconds, max_bytes=MAX_BYTES)
        snapshot = parse_snapshot(content, reference)
    except (FetchError, SnapshotError) as error:
        raise FeedError(str(error)) from None
    # Once stored, it would make every true snapshot look old.
    if snapshot.time > utc_now() + FUTURE_LIMIT:
        raise FeedError(
            f"is dated in the future: {format_time(snapshot.time)}; check this machine's clock"
        )
    return snapshot, content
