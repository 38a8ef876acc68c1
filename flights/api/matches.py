"""Which flights a list's filters match, in order."""

from array import array
from functools import lru_cache

from rest_framework.request import Request

from flights.api.filters import FlightFilters
from flights.models import SwimFlight
from swim.core.paging import Pagination, paginate


def page_of_matches(request: Request, data_version: int) -> tuple[Pagination, list[int]]:
    """`data_version` must be that of the caller's snapshot of the database."""
    given = FlightFilters.given(request)
    if given["status"].lower() == "active":
        uids = _live_matches(data_version, tuple(given.items()))
        pagination = paginate(request, len(uids))
        return pagination, uids[pagination.window].tolist()
    flights = FlightFilters.matching(given, SwimFlight.objects.all())
    pagination = paginate(request, flights.count())
    return pagination, list(flights.values_list("pk", flat=True)[pagination.window])


@lru_cache(maxsize=32)
def _live_matches(data_version: int, given: tuple[tuple[str, str], ...]) -> "array[int]":
    """Live flights are few, unlike history, so one query serves the count and every page."""
    flights = FlightFilters.matching(dict(given), SwimFlight.objects.all())
    return array("q", flights.values_list("pk", flat=True))
