"""Each plan's route, expanded once and kept for as long as the reference data is."""

from collections.abc import Callable
from functools import lru_cache

from flights.reference import Reference
from flights.routes.expansion import Route, assemble, expand
from flights.routes.steps import PointKind, RouteRefused, Step
from flights.state import Flight

KEPT_ROUTES = 10_000
SHOWN_CHARACTERS = 40

Expander = Callable[[str | None, str | None, str | None], Route]


@lru_cache(maxsize=1)
def expander(reference: Reference) -> Expander:
    """A function of a plan's route, origin and destination. It never fails."""

    @lru_cache(maxsize=KEPT_ROUTES)
    def expanded(text: str | None, origin: str | None, destination: str | None) -> Route:
        start, end = reference.airport(origin), reference.airport(destination)
        try:
            return expand(text or "", start, end, reference)
        except RouteRefused:
            whole = f"{(text or '')[:SHOWN_CHARACTERS]}…"
            return assemble(start, [Step(whole, whole, PointKind.FIX, ())], [None], end)

    return expanded


def route_of(flight: Flight, reference: Reference) -> Route:
    return expander(reference)(flight.fp_route, flight.fp_dept_icao, flight.fp_dest_icao)
