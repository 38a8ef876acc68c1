"""How much of each flight's remaining time lies before a program's airspace or fix."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from flights.forecast.passages import passages, shares_to_fix
from flights.forecast.paths import has_path
from flights.forecast.profiles import has_profile, time_at
from flights.geo.areas import polygon_area
from flights.geo.circles import distance_nm
from flights.reference import Reference
from flights.reference.navigation import Place
from flights.routes.filed import route_of
from flights.routes.grammar import named_after, route_points
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight
from tmi.models.programs import Program

Shares = Iterator[tuple[Flight, float | None]]


def to_airspace(program: Program, flights: Sequence[Flight], reference: Reference) -> Shares:
    """Its first entry. One that is flying inside already has none."""
    area = reference.boundary(program.fir) if program.fir else polygon_area(program.polygon or [])
    last = None
    for flight, entry, _ in passages(flights, area, reference, program.levels) if area else ():
        if flight is not last:
            yield flight, _from_now(flight, entry)
        last = flight


def to_fix(program: Program, flights: Sequence[Flight], reference: Reference) -> Shares:
    fix, allocation = program.fix or "", program.allocation
    followed = {slot.flight_uid for slot in (*allocation.slots, *allocation.flown)}
    is_unknown = not reference.navigation.places(fix)
    timed = []
    for flight in flights:
        route = route_of(flight, reference)
        if route.has_point(fix):
            if has_profile(flight) and has_path(flight, route, whole=True):
                timed.append(flight)
                continue
        elif not is_unknown and fix not in (flight.dfix, flight.afix):  # A push may set those.
            continue
        yield flight, _by_its_words(fix, flight)
    shares = shares_to_fix(timed, fix, reference)
    for flight in timed:
        if flight.flight_uid in shares:
            yield flight, _from_now(flight, shares[flight.flight_uid])
        elif fix == flight.dfix and flight.flight_uid not in followed:
            yield flight, _behind(flight, reference.navigation.places(fix))


def _behind(flight: Flight, places: Sequence[Place]) -> float:
    """One that passed before the program saw it still spaces the next. It has kept its speed."""
    left = time_at(flight, 1) - flight.as_of_utc
    if flight.lat is None or flight.lon is None or not (places and flight.groundspeed_kts and left):
        return 0
    nm = min(distance_nm(flight.lat, flight.lon, lat, lon) for lat, lon, _ in places)
    return -timedelta(hours=nm / flight.groundspeed_kts) / left


def _from_now(flight: Flight, share: float) -> float | None:
    """The trajectory of a flight that we cannot see starts in the past."""
    if flight.phase not in AIRBORNE:
        return share
    if flight.is_connected and flight.lat is not None:
        return share or None
    ahead = time_at(flight, share) - flight.as_of_utc
    return ahead / (time_at(flight, 1) - flight.as_of_utc) if ahead.total_seconds() > 0 else None


def _by_its_words(fix: str, flight: Flight) -> float | None:
    """With no trajectory, or no place for the fix, its place in the route's text stands in."""
    if fix not in (flight.fp_route or "").upper() and fix not in (flight.dfix, flight.afix):
        return None
    if fix in (flight.afix, named_after(flight.star_name)):
        return 1.0
    if fix in (flight.dfix, named_after(flight.dp_name)):
        return 0.0
    if fix not in (words := route_points(flight.fp_route or "")):
        return None
    place = (words.index(fix) + 0.5) / len(words)
    flown = 0 if flight.phase in BEFORE_TAKEOFF else (flight.pct_complete or 0) / 100
    return (place - flown) / (1 - flown) if flown < place else None
