"""When a flight is active, and when it ends."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from flights.authority import OOOI
from flights.memory import seconds
from flights.reference import Reference
from flights.reports import FEED_KINDS, Kind, Report
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight, Origin, Phase
from flights.tracking import arrival, timetable
from flights.tracking.estimates import estimate
from swim.core.sources import FEED

FEED_SILENCE = timedelta(minutes=5)
PUSH_SILENCE = timedelta(hours=1)
NO_SHOW = timedelta(hours=3)


def heard(flight: Flight, report: Report, siblings: Sequence[Flight], now: datetime) -> None:
    """Note that a report reached the flight."""
    if report.kind in FEED_KINDS:
        _listed(flight, report, siblings, now)
    else:
        _pushed(flight, report, siblings, now)


def age(
    flight: Flight, snapshot_time: datetime | None, now: datetime, reference: Reference
) -> None:
    """Let time pass for an active flight: the feed's time if the feed has it, and else ours."""
    listed = flight.listed_utc
    if listed is not None:
        if snapshot_time is None or snapshot_time <= listed:
            return
        has_left, flight.is_connected = flight.is_connected, False
        if snapshot_time - listed <= FEED_SILENCE:
            if flight.phase == Phase.LANDED:
                arrival.park_if_due(flight, seconds(snapshot_time))
            _tick(flight, snapshot_time, reference, has_left=has_left)
            return
        if flight.memory.piloted or not (flight.has_started or timetable.stated_off_block(flight)):
            _retire(flight, listed, now)
            estimate(flight, reference)
            return
        flight.listed_utc = None  # Its prefile is gone, and it is a pushed flight again.
    if now > _deadline(flight):
        _retire(flight, flight.pushed_utc if flight.has_started and flight.pushed_utc else now, now)
        estimate(flight, reference)
    else:
        _tick(flight, now, reference)


def _tick(flight: Flight, time: datetime, reference: Reference, *, has_left: bool = False) -> None:
    """Estimates have a floor that moves by the minute, so between minutes there is no news."""
    parked = flight.phase == Phase.ARRIVED and flight.eta_utc != flight.in_utc
    if parked or has_left or time.replace(second=0) > flight.as_of_utc:
        flight.as_of_utc = max(time, flight.as_of_utc)
        estimate(flight, reference)


def _listed(flight: Flight, report: Report, siblings: Sequence[Flight], now: datetime) -> None:
    flight.listed_utc = max(report.time, flight.listed_utc or report.time)
    if flight.position_source in (None, FEED):
        flight.as_of_utc = flight.listed_utc
    else:
        flight.as_of_utc = max(flight.as_of_utc, flight.listed_utc)
    _resume(flight)
    if report.kind is Kind.PILOT and not flight.is_connected:
        flight.is_connected = flight.has_started = True
        flight.memory = replace(flight.memory, piloted=True)
        for other in siblings:
            if other is not flight and _is_replaced(other, flight):
                _close(other, now, for_good=other.cid == flight.cid)


def _is_replaced(other: Flight, flight: Flight) -> bool:
    """One callsign is one aircraft, but another member's prefile is still theirs to fly."""
    if other.memory.piloted:
        return other.cid == flight.cid or other.listed_utc != flight.listed_utc
    prefiled = other.is_active and other.listed_utc is not None and other.cid == flight.cid
    return prefiled and other.fp_dept_icao == flight.fp_dept_icao


def _pushed(flight: Flight, report: Report, siblings: Sequence[Flight], now: datetime) -> None:
    flight.pushed_utc = now
    under_way = report.fix is not None or any(field in report.values for field in OOOI)
    if flight.listed_utc is not None:
        flight.has_started |= under_way
        if report.fix is not None and flight.is_active and flight.position_source != FEED:
            flight.as_of_utc = now
        return

    flight.has_started |= under_way or report.kind is Kind.FLIGHT
    if flight.provenance.get("is_active") == Origin(report.source, report.time):
        said = report.values.get("is_active", not flight.memory.cancelled)
        flight.memory = replace(flight.memory, cancelled=not said)
    if flight.retired_utc is None:
        flight.as_of_utc = now
    if flight.memory.cancelled or flight.in_utc or flight.is_closed:
        _retire(flight, now, now)
    elif flight.retired_utc is not None:
        revives = report.kind is Kind.FLIGHT or under_way or not flight.has_started
        if revives and now <= _deadline(flight):
            flight.as_of_utc = now
            _resume(flight)
    if flight.is_active and flight.phase in AIRBORNE:
        for other in siblings:
            earlier = other.flight_uid < flight.flight_uid and other.phase not in BEFORE_TAKEOFF
            if earlier and other.is_active and other.listed_utc is None:
                _close(other, now, for_good=True)


def _deadline(flight: Flight) -> datetime:
    """When a flight that only pushes keep alive lapses."""
    heard_at = flight.pushed_utc or flight.first_seen_utc
    due = timetable.stated_off_block(flight)
    if not flight.has_started:
        return (due or heard_at) + NO_SHOW
    quiet = heard_at + PUSH_SILENCE
    if flight.phase in BEFORE_TAKEOFF:
        return max(quiet, due + NO_SHOW) if due else quiet
    if flight.phase in AIRBORNE and flight.position_source in (None, "acars", "hoppie"):
        # A datalink may say nothing between take-off and landing.
        planned = timetable.time_en_route(flight)
        if planned:
            return max(quiet, (flight.off_utc or heard_at) + planned[0] + PUSH_SILENCE)
    return quiet


def _resume(flight: Flight) -> None:
    flight.is_active, flight.completed_utc, flight.retired_utc = True, None, None


def _retire(flight: Flight, completed: datetime, now: datetime) -> None:
    flight.is_active = flight.is_connected = False
    if flight.retired_utc is None:
        arrival.park(flight)
        if flight.in_utc and flight.phase == Phase.ARRIVED:
            flight.eta_utc = flight.in_utc
        flight.completed_utc, flight.retired_utc = completed, now


def _close(flight: Flight, now: datetime, *, for_good: bool) -> None:
    _retire(flight, flight.listed_utc or now, now)
    flight.is_closed |= for_good
