"""Which flights a program concerns, and when each would reach its airport, airspace or fix."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from flights.cdm.targets import is_cancelled
from flights.reference import Reference
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF, Flight, Phase
from flights.tracking.estimates import earliest_takeoff
from flights.tracking.takeoff import is_absent
from tmi.models.programs import Program, ProgramType
from tmi.programs.controls import pushed_control
from tmi.programs.elements import to_airspace, to_fix
from tmi.slots.allocation import TOLERANCE, Claim, Exemption, Presence
from tmi.slots.capacity import MINUTE, minute_up
from tmi.slots.ready import ready_time

# Sending an aircraft on the taxiway to the back of the queue helps no one.
TAXIING_GRACE = timedelta(minutes=15)


def claims_on(
    program: Program, flights: Iterable[Flight], reference: Reference, now: datetime
) -> list[Claim]:
    bound = [
        flight
        for flight in flights
        if program.covers_destination(flight.fp_dest_icao)
        and (is_under_way(flight) or may_come_back(flight))
        and program.concerns(flight.flight_uid)
        and not is_cancelled(flight)
    ]
    shares: Iterable[tuple[Flight, float | None]]
    if program.type == ProgramType.MDI:
        shares = ((flight, 0.0) for flight in bound if is_in_scope(program, flight))
    elif program.fir or program.polygon:
        shares = to_airspace(program, bound, reference)
    elif program.fix:
        shares = to_fix(program, bound, reference)
    else:
        shares = ((flight, 1.0) for flight in bound)
    claims = (_claim(program, flight, share, now) for flight, share in shares if share is not None)
    return [claim for claim in claims if claim]


def is_under_way(flight: Flight) -> bool:
    return flight.is_active and flight.phase not in AFTER_LANDING


def may_come_back(flight: Flight) -> bool:
    """Whether the feed lost it before it took off."""
    is_lost = not flight.is_active and flight.listed_utc is not None and not flight.is_closed
    return is_lost and flight.phase in BEFORE_TAKEOFF


def is_in_scope(program: Program, flight: Flight) -> bool:
    return program.covers_origin(flight.fp_dept_icao, flight.fp_dept_artcc)


def has_passed(program: Program, flight: Flight) -> bool:
    """Whether a flight that claims its slot no longer has used it."""
    if flight.diverted_icao or not program.covers_destination(flight.fp_dest_icao):
        return False
    flies_on = flight.is_active and flight.phase in AIRBORNE and not program.limits_arrivals
    return flies_on or flight.phase in AFTER_LANDING


def _claim(program: Program, flight: Flight, share: float, now: datetime) -> Claim | None:
    """`share` is how much of the flying that it has left lies before the element."""
    if flight.phase in AIRBORNE:
        return _airborne_claim(flight, share)
    exemption = _exemption(program, flight)
    start, end = flight.uncontrolled_off_utc, flight.uncontrolled_on_utc
    if exemption is Exemption.CONTROLLED_ELSEWHERE:
        start, end = flight.etd_runway_utc, flight.eta_runway_utc
    if start is None or (end is None and share):
        return None
    en_route = (end or start) - start
    transit = MINUTE * round(en_route * share / MINUTE)  # So that EDCTs are spaced as slots are.
    is_taxiing = flight.phase == Phase.DEPARTING and flight.is_active
    # The flight's own clock stops when the feed does, and no EDCT may lie in the past.
    floor, ready = now.replace(second=0) + MINUTE, ready_time(flight)
    if ready and not is_taxiing and exemption is None:
        # Many pilots leave before the time that they filed, but no EDCT may ask that of them.
        floor = max(floor, minute_up(ready.soonest_takeoff))
    return Claim(
        flight.flight_uid,
        flight.callsign,
        max(minute_up(start), floor) + transit,
        transit,
        timedelta(0) if share == 1 else max(en_route - transit, timedelta(0)),
        flight.airline_icao,
        flight.fp_dept_icao,
        exemption,
        grace=TAXIING_GRACE if is_taxiing else TOLERANCE,
        arrival_is_fixed=flight.eta_method == "reported",
        cid=flight.cid,
        presence=_presence(flight),
        is_taxiing=is_taxiing,
        # While the feed is down we cannot tell that a pilot has not left.
        seen_at=min(flight.listed_utc or now, now) if flight.is_connected else now,
        soonest_off=max(earliest_takeoff(flight) or now, floor),
        ready=ready,
    )


def _airborne_claim(flight: Flight, share: float) -> Claim | None:
    """With no share left, the element is its take-off. With less, it lies that far behind."""
    start = flight.as_of_utc if share else flight.off_utc
    end = flight.uncontrolled_on_utc or (None if share else start)
    if start is None or end is None:
        return None
    transit = timedelta(seconds=round((end - start).total_seconds() * share))
    return Claim(
        flight.flight_uid,
        flight.callsign,
        start + transit,
        transit,
        end - start - transit,
        flight.airline_icao,
        flight.fp_dept_icao,
        Exemption.AIRBORNE,
        cid=flight.cid,
        off=flight.off_utc,
        has_passed=share <= 0,
    )


def _presence(flight: Flight) -> Presence:
    if not flight.is_active:
        return Presence.GONE
    if flight.is_overdue:
        return Presence.OVERDUE
    return Presence.EXPECTED if is_absent(flight) else Presence.PRESENT


def _exemption(program: Program, flight: Flight) -> Exemption | None:
    if pushed_control(flight):
        return Exemption.CONTROLLED_ELSEWHERE
    return None if is_in_scope(program, flight) else Exemption.OUT_OF_SCOPE
