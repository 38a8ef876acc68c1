"""A route that belongs to no flight, expanded and described."""

import msgspec
import numpy as np

from flights.geo.vectors import DECIMALS, lat_lon, toward
from flights.reference import Airport, Reference
from flights.routes.artccs import artccs_along
from flights.routes.expansion import Basis, expand
from flights.routes.grammar import end_words


class Waypoint(msgspec.Struct):
    """`type` is airport, fix, navaid, coordinate, sid, star, or airway_ and the airway's name."""

    seq: int
    fix: str
    lat: float
    lon: float
    type: str


class ResolvedRoute(msgspec.Struct):
    route_string: str
    expanded_route: str
    origin: str | None
    dest: str | None
    basis: Basis
    total_distance_nm: float
    waypoint_count: int
    waypoints: list[Waypoint]
    artccs_traversed: list[str]
    unresolved: list[str]


def resolve(
    text: str,
    origin: Airport | None,
    destination: Airport | None,
    reference: Reference,
    *written: str,
) -> ResolvedRoute:
    """An airport that is not given may be the text's first or last word. Raises RouteRefused.

    `written` are the codes that the caller gave for the airports.
    """
    first, last = end_words(text)
    origin = origin or _named_airport(first, reference)
    destination = destination or _named_airport(last, reference)
    route = expand(text, origin, destination, reference).as_written(
        reference, *written, first, last
    )
    points = route.points
    lat, lon = np.round(lat_lon(points), DECIMALS).tolist()
    waypoints = list(map(Waypoint, range(1, len(lat) + 1), route.names, lat, lon, route.kinds))
    stays = artccs_along(points, reference, to_the_border=False)
    return ResolvedRoute(
        text,
        " ".join(route.names),
        route.names[0] if origin else None,
        route.names[-1] if destination else None,
        route.basis,
        round(float(toward(points[:, :-1], points[:, 1:])[1].sum()), 1),
        len(waypoints),
        waypoints,
        list(dict.fromkeys(stay.artcc for stay in stays)),
        route.unresolved,
    )


def _named_airport(word: str | None, reference: Reference) -> Airport | None:
    """Three letters would be a navaid."""
    return reference.airport(word) if word and len(word) == 4 else None
