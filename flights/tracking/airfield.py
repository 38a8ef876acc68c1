"""Which airport, and which of its runways, a position is at."""

from collections.abc import Iterator
from math import cos, hypot, radians

from flights.geo.circles import distance_nm, turn_deg
from flights.reference import Airport, Reference, Runway
from flights.reports import Fix
from flights.state import Flight
from flights.tracking.plan import destination_of, origin_of

FIELD_RADIUS_NM = 4.0  # The far runways of the largest airports.
INNER_RADIUS_NM = 1.5
RUNWAY_HALF_WIDTH_NM = 0.022
HOLDING_POINT_NM = 0.06
ALIGNED_DEG = 25  # Heading is not track: this allows for a crosswind.
CENTRELINE_NM = 8


def airport_at(flight: Flight, fix: Fix, reference: Reference) -> Airport | None:
    """The airport under a fix, or else one so near that its taxiways may reach there."""
    around = _around(flight, fix, reference)
    under = _under(flight, fix, around, reference)
    return under or (around[0] if around and not flight.memory.is_helicopter else None)


def airport_landed_at(flight: Flight, fix: Fix, reference: Reference) -> Airport | None:
    """As `airport_at`, but a lake or a field is not the unfiled airport that lies beside it."""
    around = _around(flight, fix, reference)
    under = _under(flight, fix, around, reference)
    if under or not around or flight.memory.is_helicopter:
        return under
    needs_runway = flight.engine_type == "JET"
    return around[0] if _is_filed(flight, around[0]) or needs_runway else None


def _around(flight: Flight, fix: Fix, reference: Reference) -> list[Airport]:
    """Those that the plan names come first. Then the nearest."""
    around = reference.airports_around(fix.lat, fix.lon, FIELD_RADIUS_NM)
    filed = origin_of(flight, reference), destination_of(flight, reference)
    return sorted(around, key=lambda airport: airport not in filed)


def _is_filed(flight: Flight, airport: Airport) -> bool:
    return flight.fp_dest_icao in airport.codes or flight.fp_dept_icao in airport.codes


def _under(flight: Flight, fix: Fix, around: list[Airport], reference: Reference) -> Airport | None:
    """The airport whose runway it is on, or else whose field. Of several, the one filed."""
    aside = [(runway_distance_nm(one.icao, fix, reference, closed=True), one) for one in around]
    on_runway = [one for nm, one in aside if nm <= HOLDING_POINT_NM]
    on_field = [
        one
        for nm, one in aside
        if nm <= INNER_RADIUS_NM / 3 or distance_to(one, fix) <= INNER_RADIUS_NM
    ]
    for airport in on_field:
        is_elsewhere = on_runway and airport not in on_runway and not _adjoin(airport, on_runway[0])
        if _is_filed(flight, airport) and not is_elsewhere:
            return airport
    if on_runway or not on_field:
        return reference.civil_airport(on_runway) if on_runway else None
    nearest = min(on_field, key=lambda airport: distance_to(airport, fix))
    return reference.civil_airport([one for one in on_field if _adjoin(one, nearest)])


def _adjoin(one: Airport, other: Airport) -> bool:
    return distance_nm(one.lat, one.lon, other.lat, other.lon) <= INNER_RADIUS_NM


def distance_to(airport: Airport, fix: Fix) -> float:
    return distance_nm(fix.lat, fix.lon, airport.lat, airport.lon)


def runway_distance_nm(icao: str, fix: Fix, reference: Reference, *, closed: bool = False) -> float:
    """The distance to the nearest runway's centreline; infinite where we know of none."""
    return min(
        (
            hypot(aside, max(-along, beyond, 0))
            for runway, along, beyond, aside in _offsets(icao, fix, reference)
            if closed or not runway.is_closed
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
            matches.append((aside + RUNWAY_HALF_WIDTH_NM * runway.is_closed, runway.ident))
    return min(matches)[1] if matches else None


def _offsets(
    icao: str, fix: Fix, reference: Reference
) -> Iterator[tuple[Runway, float, float, float]]:
    """For each runway end: miles past its threshold, past its far end, and off its centreline."""
    scale = 60 * cos(radians(fix.lat))
    for runway in reference.runways(icao, closed=True):
        east = ((runway.far_lon - runway.lon + 180) % 360 - 180) * scale
        north = (runway.far_lat - runway.lat) * 60
        if length := hypot(east, north):
            x, y = ((fix.lon - runway.lon + 180) % 360 - 180) * scale, (fix.lat - runway.lat) * 60
            along = (x * east + y * north) / length
            yield runway, along, along - length, abs(x * north - y * east) / length
