"""Which flights have a fix or a region still ahead. They need no ETA, nor a known destination."""

from collections.abc import Collection, Iterable

from flights.forecast.passages import stretches_within
from flights.forecast.paths import Paths
from flights.geo.areas import Region
from flights.reference import Reference
from flights.state import Flight


def heading_for(
    flights: Iterable[Flight], fixes: Collection[str], reference: Reference
) -> set[int]:
    paths = Paths(flights, reference)
    return {
        flight.flight_uid
        for row, flight in enumerate(paths.flights)
        if any(paths.nm_to(row, fix) is not None for fix in fixes)
    }


def crossing(flights: Iterable[Flight], region: Region, reference: Reference) -> set[int]:
    paths = Paths(flights, reference)
    return {
        paths.flights[row].flight_uid for row in stretches_within(paths, region).flight.tolist()
    }
