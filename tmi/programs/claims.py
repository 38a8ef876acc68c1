"""Which flights a program concerns, and when each would reach its airport, airspace or fix."""

from datetime import datetime, timedelta

from flights.cdm.targets import is_cancelled
from flights.forecast.network import Forecast, artcc_region
from flights.geo.areas import Region
from flights.reference import Reference
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF, Flight, Phase
from flights.tracking.takeoff import earliest_takeoff, is_absent
from tmi.models.programs import Program, ProgramType
from tmi.programs.controls import pushed_control
from tmi.scope.airports import Airports
from tmi.scope.matching import Scope
from tmi.scope.meeting import Shares, meeting_fix, meeting_region, polygon_region
from tmi.slots.allocation import TOLERANCE, Claim, Exemption, Presence
from tmi.slots.capacity import MINUTE, minute_up
from tmi.slots.ready import ready_time

# Sending an aircraft on the taxiway to the back of the queue helps no one.
TAXIING_GRACE = timedelta(minutes=15)


def scope_of(program: Program, reference: Reference) -> Scope[Flight]:
    """Flights from outside its origins still count, as exempt, but for a stop or an interval."""
    is_by_origin = program.is_ground_stop or program.type == ProgramType.MDI
    return Scope(
        origins=[program.origins] if is_by_origin else [],
        destinations=[Airports(reference, program.destinations)] if program.airport else [],
        conditions=[]
        if program.only_flights is None
        else [lambda f: program.concerns(f.flight_uid)],
    )


def find_claims(program: Program, forecast: Forecast, now: datetime) -> list[Claim]:
    shares = ((flight, share) for flight, share in _shares(program, forecast) if share is not None)
    claims = (_claim(program, flight, share, now) for flight, share in shares if _may_claim(flight))
    return [claim for claim in claims if claim]


def _shares(program: Program, forecast: Forecast) -> Shares:
    reference = forecast.reference
    scope = scope_of(program, reference)
    if program.fix:
        allocation = program.allocation
        followed = {slot.flight_uid for slot in (*allocation.slots, *allocation.flown)}
        flights = filter(_may_claim, scope.among(forecast.near_fix(program.fix), reference))
        return meeting_fix(forecast, flights, program.fix, followed)
    if program.fir or program.polygon:
        uids = {flight.flight_uid for flight in scope.flights(forecast)}
        region = _region(program, reference) if uids else None
        return meeting_region(forecast, uids, region, program.levels) if region else iter(())
    share = 0.0 if program.type == ProgramType.MDI else 1.0
    return ((flight, share) for flight in scope.flights(forecast))


def _region(program: Program, reference: Reference) -> Region | None:
    if program.fir:
        return artcc_region(reference, program.fir)
    return polygon_region(reference, tuple(map(tuple, program.polygon or ())))


def _may_claim(flight: Flight) -> bool:
    return (is_under_way(flight) or may_come_back(flight)) and not is_cancelled(flight)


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
