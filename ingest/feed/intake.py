"""Apply one snapshot's reports to the ADL."""

import logging
from collections.abc import Sequence

from django.db import Error as DatabaseError

from flights.adl import Adl
from flights.reports import Report
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot

logger = logging.getLogger(__name__)

MAX_FAILURES = 20  # With more, the fault is not in the records, and the cycle fails.


def take_in(adl: Adl, feed: FeedState, snapshot: Snapshot) -> None:
    failed: list[Report] = []
    _apply(adl, snapshot.reports, failed)
    feed.snapshot_time = snapshot.time
    feed.pilots = snapshot.pilots
    feed.prefiles = len(snapshot.reports) - feed.pilots
    feed.skipped = len(snapshot.skipped) + len(failed)


def _apply(adl: Adl, reports: Sequence[Report], failed: list[Report]) -> None:
    """A record that trips the tracker would otherwise stop every cycle until its pilot leaves.

    Applying a report twice changes nothing, so it can be found by halving.
    """
    try:
        adl.apply(reports)
    except DatabaseError:
        raise
    except Exception:
        if len(failed) >= MAX_FAILURES:
            raise
        if len(reports) == 1:
            logger.exception("The feed's record of %s could not be applied", reports[0].callsign)
            failed.append(reports[0])
            return
    else:
        return
    middle = len(reports) // 2
    _apply(adl, reports[:middle], failed)
    _apply(adl, reports[middle:], failed)
