"""Use `flights.forecast.network.Forecast` and `flights.routes.filed.filed_route`."""

from collections.abc import Callable, Iterable

from shapely.geometry.base import BaseGeometry

from flights.forecast.network import Forecast
from flights.forecast.passages import ALL_LEVELS, Levels, Passage, Stretches, stretches_within
from flights.forecast.paths import Paths
from flights.geo.areas import Region
from flights.reference import Reference
from flights.routes.expansion import Route
from flights.routes.filed import filed_route
from flights.state import Flight

Expander = Callable[[str | None, str | None, str | None], Route]


def expander(reference: Reference) -> Expander:
    return lambda text, origin, destination: filed_route(reference, text, origin, destination).route


def passages(
    flights: Iterable[Flight], area: BaseGeometry, reference: Reference, levels: Levels = ALL_LEVELS
) -> list[Passage]:
    return Forecast(flights, reference).passages(Region(area), levels)


def shares_to_fix(flights: Iterable[Flight], fix: str, reference: Reference) -> dict[int, float]:
    forecast = Forecast(flights, reference)
    return forecast.shares_to_fix(forecast.flights.values(), fix)


def within(paths: Paths, area: BaseGeometry) -> Stretches:
    return stretches_within(paths, Region(area))
