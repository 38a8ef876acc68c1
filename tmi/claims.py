"""Which flights a program concerns, and when each would reach its airport, airspace or fix."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

from flights.reference import Reference
from flights.state import AFTER_LANDING, AIRBORNE, BEFORE_TAKEOFF, Flight, Phase
from flights.tracking.plan import destination_of, origin_of
from flights.tracking.route import route_points
from tmi.controls import pushed_control
from tmi.models import Program
from tmi.slots.allocation import TOLERANCE, Claim, Exemption
from tmi.slots.crossing import Leg, entry_shares, polygon_area

# Sending an aircraft on the taxiway to the back of the queue helps no one.
TAXIING_GRACE = timedelta(minutes=15)


def claims_on(
    program: Program, flights: Iterable[Flight], reference: Reference, now: datetime
) -> list[Claim]:
    bound = [
        flight
        for flight in flights
        if program.airport in (None, flight.fp_dest_icao) and is_under_way(flight)
    ]
    shares: Iterable[tuple[Flight, float | None]]
    if program.fir or program.polygon:
        shares = _to_airspace(program, bound, reference)
    elif program.fix:
        shares = ((flight, _to_fix(program.fix, flight)) for flight in bound)
    else:
        shares = ((flight, 1.0) for flight in bound)
    claims = (_claim(program, flight, share, now) for flight, share in shares if share is not None)
    return [claim for claim in claims if claim]


def is_under_way(flight: Flight) -> bool:
    return flight.is_active and flight.phase not in AFTER_LANDING


def has_passed(program: Program, flight: Flight) -> bool:
    """Whether a flight that claims its slot no longer has used it."""
    if flight.diverted_icao or program.airport not in (None, flight.fp_dest_icao):
        return False
    flies_on = flight.is_active and flight.phase in AIRBORNE and program.element != program.airport
    return flies_on or flight.phase in AFTER_LANDING


def _claim(program: Program, flight: Flight, share: float, now: datetime) -> Claim | None:
    """`share` is how much of the flying that it has left lies before the element."""
    exemption = _exemption(program, flight)
    start, end = flight.uncontrolled_off_utc, flight.uncontrolled_on_utc
    if exemption is Exemption.CONTROLLED_ELSEWHERE:
        start, end = flight.etd_runway_utc, flight.eta_runway_utc
    elif exemption is Exemption.AIRBORNE:
        start = flight.as_of_utc
    if start is None or end is None:
        return None
    transit = timedelta(seconds=round((end - start).total_seconds() * share))
    onward = end - start - transit
    if flight.phase in BEFORE_TAKEOFF:
        # The flight's own clock stops when the feed does, and no EDCT may lie in the past.
        start = max(start, now.replace(second=0) + timedelta(minutes=1))
    return Claim(
        flight.flight_uid,
        flight.callsign,
        start + transit,
        transit,
        onward,
        flight.airline_icao,
        flight.fp_dept_icao,
        exemption,
        grace=TAXIING_GRACE if flight.phase == Phase.DEPARTING else TOLERANCE,
        arrival_is_fixed=flight.eta_method == "reported",
    )


def _exemption(program: Program, flight: Flight) -> Exemption | None:
    if flight.phase in AIRBORNE:
        return Exemption.AIRBORNE
    if pushed_control(flight):
        return Exemption.CONTROLLED_ELSEWHERE
    in_scope = program.covers_origin(flight.fp_dept_icao, flight.fp_dept_artcc)
    return None if in_scope else Exemption.OUT_OF_SCOPE


def _to_airspace(
    program: Program, flights: Sequence[Flight], reference: Reference
) -> Iterator[tuple[Flight, float | None]]:
    area = reference.boundary(program.fir) if program.fir else polygon_area(program.polygon or [])
    if area is None:
        return
    legs = [(flight, leg) for flight in flights if (leg := _leg_ahead(flight, reference))]
    shares = entry_shares(area, [leg for _, leg in legs])
    for (flight, _), share in zip(legs, shares, strict=True):
        has_entered = share == 0 and flight.phase in AIRBORNE
        yield flight, None if has_entered else share


def _leg_ahead(flight: Flight, reference: Reference) -> Leg | None:
    if (end := destination_of(flight, reference)) is None:
        return None
    start = flight if flight.phase in AIRBORNE else origin_of(flight, reference)
    if start is None or start.lat is None or start.lon is None:
        return None
    return start.lat, start.lon, end.lat, end.lon


def _to_fix(fix: str, flight: Flight) -> float | None:
    """We know no fix's position, so its place among the route's words stands in for that."""
    if fix == flight.afix:
        return 1.0
    place = 0.0 if fix == flight.dfix else _place_in_route(fix, flight.fp_route or "")
    if place is None or flight.phase in BEFORE_TAKEOFF:
        return place
    flown = (flight.pct_complete or 0) / 100
    return (place - flown) / (1 - flown) if flown < place else None


def _place_in_route(fix: str, route: str) -> float | None:
    points = _points(route) if fix in route.upper() else []
    return (points.index(fix) + 0.5) / len(points) if fix in points else None


_points = lru_cache(maxsize=4096)(route_points)
