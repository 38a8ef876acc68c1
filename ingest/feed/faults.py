"""What can be wrong with a readable snapshot, and telling the operator once.

A fault is text that follows "the feed". Its part before any colon is its kind.
"""

import logging
from datetime import datetime, timedelta

from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot
from swim.core.times import format_time

logger = logging.getLogger(__name__)

# A healthy feed repeats a snapshot now and then. At this age it has stalled.
STALLED_AFTER = timedelta(seconds=60)
NEWCOMERS_HINT = " To try the hub without it, run `make demo` (or `vatswim serve --demo`)."


def kind_of(fault: str) -> str:
    return fault.partition(":")[0]


def fault_of(snapshot: Snapshot, stored: datetime | None, now: datetime) -> str:
    sent = format_time(snapshot.time)
    if stored is not None and snapshot.time < stored:
        return f"sent an older snapshot than the last: {sent}, after {format_time(stored)}"
    if snapshot.time == stored and now - stored > STALLED_AFTER:
        return f"has stalled: it repeats the snapshot of {sent}"
    return "" if snapshot.pilots else "is empty: it lists no pilots"


class FaultLog:
    """Logs a fault when it begins or changes kind, or when this process starts during one."""

    def __init__(self) -> None:
        self._is_first_poll = True
        self._has_warned = False

    def note(self, feed: FeedState, earlier_fault: str) -> None:
        is_new = kind_of(feed.fault) != kind_of(earlier_fault)
        if feed.fault and (is_new or self._is_first_poll):
            hint = "" if self._has_warned else NEWCOMERS_HINT
            fault = feed.fault.rstrip(".")
            logger.warning("The feed %s. The hub keeps its flights and retries.%s", fault, hint)
            self._has_warned = True
        elif not feed.fault and (is_new or self._is_first_poll):
            logger.info("Following the feed: %d pilots, %d prefiles.", feed.pilots, feed.prefiles)
        self._is_first_poll = False
