"""Ask the feed for its snapshot."""

from flights.merge import FUTURE_LIMIT
from flights.reference import Reference
from ingest.parsers.vatsim import Snapshot, SnapshotError, parse_snapshot
from swim.core.fetch import FetchError, fetch
from swim.core.times import format_time, utc_now

MAX_SECONDS = 10
MAX_BYTES = 64_000_000  # A real snapshot is a few megabytes.


class FeedError(Exception):
    """The message follows "the feed", and names the kind of fault before any colon."""


def poll(url: str, reference: Reference) -> tuple[Snapshot, bytes]:
    try:
        content = fetch(url, seconds=MAX_SECONDS, max_bytes=MAX_BYTES)
        return read_snapshot(content, reference), content
    except (FetchError, SnapshotError) as error:
        raise FeedError(str(error)) from None


def read_snapshot(content: bytes, reference: Reference) -> Snapshot:
    snapshot = parse_snapshot(content, reference)
    # Once stored, it would make every true snapshot look old.
    if snapshot.time > utc_now() + FUTURE_LIMIT:
        raise SnapshotError(
            f"is dated in the future: {format_time(snapshot.time)}; check this machine's clock"
        )
    return snapshot
