"""Where flights meet an airspace or a fix: how much of their remaining time lies before it."""

from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import timedelta

from flights.forecast.network import Forecast
from flights.forecast.passages import Levels
from flights.forecast.profiles import time_at
from flights.geo.areas import Region, polygon_area
from flights.geo.circles import distance_nm
from flights.reference import Reference, kept_with_reference
from flights.reference.navigation import Place
from flights.routes.filed import route_of
from flights.routes.grammar import named_after, route_points
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight

Shares = Iterator[tuple[Flight, float | None]]


@kept_with_reference
def polygon_region(reference: Reference, corners: tuple[tuple[float, ...], ...]) -> Region:
    return Region(polygon_area(corners))


def meeting_region(
    forecast: Forecast, uids: Container[int], region: Region, levels: Levels
) -> Shares:
    """Each flight's first entry. One that is flying inside already has none."""
    last = None
    for flight, entry, _ in forecast.passages(region, levels, uids):
        if flight is not last:
            yield flight, _from_now(flight, entry)
        last = flight


def meeting_fix(
    forecast: Forecast, flights: Iterable[Flight], fix: str, followed: Container[int] = ()
) -> Shares:
    """A share below 0 is of one that has just passed it, and is not among those `followed`."""
    places, timed = forecast.reference.navigation.places(fix), []
    for flight in flights:
        if route_of(flight, forecast.reference).has_point(fix):
            if forecast.is_timed(flight):
                timed.append(flight)
                continue
        elif places and fix not in (flight.dfix, flight.afix):  # A push may set those.
            continue
        yield flight, _by_its_words(fix, flight)

    shares = forecast.shares_to_fix(timed, fix)
    for flight in timed:
        if flight.flight_uid in shares:
            yield flight, _from_now(flight, shares[flight.flight_uid])
        elif fix == flight.dfix and flight.flight_uid not in followed:
            yield flight, _behind(flight, places)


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
