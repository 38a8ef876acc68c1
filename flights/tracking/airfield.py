"""Which airport, and which of its runways, a position is at."""

from collections.abc import Iterator
from math import cos, hypot, radians

from flights.reference import Airport, Reference, Runway
from flights.reports import Fix
from flights.state import Flight
from flights.tracking.geo import distance_nm, turn_deg
from flights.tracking.plan import destination_of, origin_of

FIELD_RADIUS_NM = 4.0  # The far runways of the largest airports.
INNER_RADIUS_NM = 1.5
RUNWAY_HALF_WIDTH_NM = 0.022
HOLDING_POINT_NM = 0.06
ALIGNED_DEG = 25  # Heading is not track: this allows for a crosswind.
CENTRELINE_NM = 8


def airport_at(flight: Flight, fix: Fix, reference: Reference) -> Airport | None:
    """The airport under a fix. Where two are close, one that the plan names wins."""
    nearest = reference.nearest_airport(fix.lat, fix.lon, FIELD_RADIUS_NM)
    filed = filter(None, (destination_of(flight, reference), origin_of(flight, reference)))
    candidates = sorted(filed, key=lambda airport: distance_to(airport, fix))
    candidates = [one for one in candidates if distance_to(one, fix) <= FIELD_RADIUS_NM]
    if nearest:
        candidates.append(nearest)
    for airport in candidates:
        if distance_to(airport, fix) <= INNER_RADIUS_NM:
            return airport
        if runway_distance_nm(airport.icao, fix, reference) <= INNER_RADIUS_NM / 3:
            return airport
    return candidates[0] if candidates and not flight.memory.is_helicopter else None


def distance_to(airport: Airport, fix: Fix) -> float:
    return distance_nm(fix.lat, fix.lon, airport.lat, airport.lon)


def runway_distance_nm(icao: str, fix: Fix, reference: Reference) -> float:
    """The distance to the nearest runway's centreline; infinite where we know of none."""
    return min(
        (
            hypot(aside, max(-along, beyond, 0))
            for _, along, beyond, aside in _offsets(icao, fix, reference)
        ),
        default=float("inf"),
    )


def runway_in_line(icao: str, fix: Fix, reference: Reference, *, landing: bool) -> str | None:
    """The runway that it is on, approaching or climbing out from, and pointing along."""
    if fix.heading_deg is None:
        return None
    matches = []
    for runway, along, beyond, aside in _offsets(icao, fix, reference):
        outside, wrong_side = (-along, beyond) if landing else (beyond, -along)
        if (
            turn_deg(runway.heading_deg, fix.heading_deg) <= ALIGNED_DEG
            and wrong_side <= HOLDING_POINT_NM
            and outside <= CENTRELINE_NM
            and aside <= 2 * RUNWAY_HALF_WIDTH_NM + 0.04 * max(outside, 0)
        ):
            matches.append((aside, runway.ident))
    return min(matches)[1] if matches else None


def _offsets(
    icao: str, fix: Fix, reference: Reference
) -> Iterator[tuple[Runway, float, float, float]]:
    """For each runway end: miles past its threshold, past its far end, and off its centreline."""
    scale = 60 * cos(radians(fix.lat))
    for runway in reference.runways(icao):
        east = ((runway.far_lon - runway.lon + 180) % 360 - 180) * scale
        north = (runway.far_lat - runway.lat) * 60
        if length := hypot(east, north):
            x, y = ((fix.lon - runway.lon + 180) % 360 - 180) * scale, (fix.lat - runway.lat) * 60
            along = (x * east + y * north) / length
            yield runway, along, along - length, abs(x * north - y * east) / length
