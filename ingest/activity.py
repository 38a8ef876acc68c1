"""When each source last reported."""

from datetime import datetime

from ingest.models import FeedState, SourceActivity
from swim.core.sources import FEED


def note_report(source: str, now: datetime) -> None:
    """Call it under the write lock. It is one statement, in the push's own transaction."""
    if not SourceActivity.objects.filter(pk=source).update(reported_at=now):
        SourceActivity.objects.create(source=source, reported_at=now)


def last_reports() -> dict[str, datetime]:
    """By source, newest first. The feed's time is that of its newest snapshot."""
    times = dict(SourceActivity.objects.values_list("source", "reported_at"))
    if snapshot_time := FeedState.read().snapshot_time:
        times[FEED] = snapshot_time
    return dict(sorted(times.items(), key=lambda entry: entry[1], reverse=True))
