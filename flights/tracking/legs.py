"""Identity: the leg that a report belongs to."""

from collections.abc import Sequence
from datetime import timedelta

from flights.reference import Reference
from flights.reports import Kind, Report
from flights.state import Flight
from flights.tracking import feed_legs, pushed_legs
from flights.tracking.pairs import same_pair

RECENT = timedelta(hours=24)  # How long after `retired_utc` a report can still reach a leg.


def find(report: Report, siblings: Sequence[Flight], reference: Reference) -> Flight | None:
    """Choose among the callsign's active and recent legs, which come oldest first."""
    match report.kind:
        case Kind.PILOT:
            return feed_legs.find_pilot(report, siblings, reference)
        case Kind.PREFILE:
            return feed_legs.find_prefile(report, siblings)
        case Kind.FLIGHT:
            return pushed_legs.find_flight(report, siblings)
        case Kind.SCHEDULE:
            return pushed_legs.find_scheduled(report, siblings)
    named = [leg for leg in siblings if report.gufi in (None, leg.gufi) and same_pair(report, leg)]
    if report.kind is Kind.LIVE:
        return pushed_legs.find_live(named)
    return pushed_legs.find_message(report, named)
