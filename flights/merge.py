"""Merge one report's values into its flight, by the rules of `flights.authority`."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from operator import attrgetter
from typing import Any

from flights.authority import METERING, POSITION, RULES, Behaviour, Rule
from flights.reports import Fix, Kind, Refusal, Report
from flights.state import Flight, Origin
from swim.core.sources import FEED, OTHER_POSITION_RANK

POSITION_HOLD = timedelta(seconds=30)
CLOCK_TOLERANCE = timedelta(seconds=5)
FUTURE_LIMIT = timedelta(minutes=5)

_getter = lru_cache(attrgetter)


def merge_values(flight: Flight, report: Report) -> tuple[set[str], list[Refusal]]:
    """Write what the report may write. Return the fields that changed, and those refused."""
    if report.kind is Kind.SCHEDULE and (due := report.values.get("lgtd_utc")):
        # A leg stands or falls whole, or an old schedule would still change its airports.
        reason = _objection(RULES["lgtd_utc"], flight, report, "lgtd_utc", due)
        if reason:
            return set(), [Refusal(field, reason) for field in report.values]
    from_feed = report.source == FEED
    if from_feed and _says_nothing_new(flight, report.values):
        return set(), []
    changed: set[str] = set()
    refusals: list[Refusal] = []
    written: list[str] = []
    for field, value in report.values.items():
        same = getattr(flight, field) == value
        if same and from_feed:
            continue
        rule = RULES[field]
        if reason := _objection(rule, flight, report, field, value):
            # Repeating the feed's own plan is how a push names its flight: no fault.
            if not (same and rule.feed_owns):
                refusals.append(Refusal(field, reason))
            continue
        if not same:
            setattr(flight, field, value)
            changed.add(field)
        written.append(field)
    if written:
        origin = Origin(report.source, report.time)
        flight.provenance = flight.provenance | dict.fromkeys(written, origin)
    if not changed.isdisjoint(METERING):
        flight.metering_source = report.source
        flight.metering_updated_time = report.time
    return changed, refusals


def _says_nothing_new(flight: Flight, values: Mapping[str, Any]) -> bool:
    return len(values) > 1 and _getter(*values)(flight) == tuple(values.values())


def _objection(rule: Rule, flight: Flight, report: Report, field: str, value: Any) -> str | None:
    source = report.source
    if rule.ranks is not None and source not in rule.ranks:
        return f"{source} may not write this; it takes {', '.join(rule.ranks)}"
    if rule.feed_owns and source != FEED and flight.listed_utc is not None:
        return "the VATSIM feed has this flight, and owns its identity and plan"
    held = flight.provenance.get(field)
    if held is None or rule.behaviour in (Behaviour.LATEST, Behaviour.IMMUTABLE):
        return None
    if rule.ranks is not None and rule.ranks[source] != rule.ranks[held.source]:
        outranked = rule.ranks[source] > rule.ranks[held.source]
        return f"outranked by {held.source}" if outranked else None
    stored = getattr(flight, field)
    # Two times from equals in the same second: the later stands, in whichever order they came.
    loses_tie = report.time == held.time and isinstance(stored, datetime) and value < stored
    if report.time < held.time or (loses_tie and report.is_dated):
        return f"older than the report from {held.source}"
    return None


def position_objection(flight: Flight, source: str, fix: Fix) -> str | None:
    """Why this fix may not replace the flight's position, if it may not."""
    stored, holder = flight.last_seen_utc, flight.position_source
    if stored is None or holder is None:
        return None
    if fix.time < stored - CLOCK_TOLERANCE:
        return "older than the stored position"
    if source != holder and fix.time <= stored + POSITION_HOLD and _rank(source) > _rank(holder):
        return f"outranked by {holder}"
    return None


def is_repeat(flight: Flight, source: str, fix: Fix) -> bool:
    """Whether this is the stored fix again. A push with no time of its own is dated by us."""
    return (
        (fix.lat, fix.lon, source) == (flight.lat, flight.lon, flight.position_source)
        and fix.altitude_ft in (None, flight.altitude_ft)
        and fix.groundspeed_kts in (None, flight.groundspeed_kts)
        and fix.heading_deg in (None, flight.heading_deg)
        and fix.vertical_rate_fpm in (None, flight.vertical_rate_fpm)
        and flight.last_seen_utc is not None
        and fix.time <= flight.last_seen_utc + CLOCK_TOLERANCE
    )


def _rank(source: str) -> int:
    return (RULES[POSITION].ranks or {}).get(source, OTHER_POSITION_RANK)
