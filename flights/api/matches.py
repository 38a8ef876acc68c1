"""Which flights a list's filters match, in order."""

import sys
from array import array
from bisect import bisect_left
from functools import lru_cache

from msgspec.structs import asdict
from rest_framework.request import Request

from flights.api.filters import FlightFilters
from flights.api.order import Cursor, Order, read_cursor, read_order
from flights.models import SwimFlight
from swim.core import bulk
from swim.core.errors import invalid_parameter
from swim.core.paging import CursorPagination, Pagination, paginate
from swim.core.params import param

# A page's flights, and the next one if there is one: the callsign and the uid of each.
Places = list[tuple[str, int]]


def page_of_matches(request: Request, data_version: int) -> tuple[Pagination, list[int]]:
    """`data_version` must be that of the caller's snapshot of the database."""
    given = FlightFilters.given(request)
    order = param(request, "sort", read_order, Order())
    cursor = param(request, "cursor", read_cursor, None)
    if cursor and not (order.is_stable and order.is_reversed == cursor.is_reversed):
        raise invalid_parameter("cursor", "works only with the sort by callsign that gave it")
    if given["status"].lower() == "active":
        pagination, places = _live_page(request, data_version, given, cursor)
    else:
        pagination, places = _stored_page(request, given, cursor)
    pagination.has_more = len(places) > pagination.per_page
    del places[pagination.per_page :]
    if cursor:
        pagination.page = cursor.page + 1
    next_cursor = None
    if pagination.has_more and order.is_stable:
        next_cursor = str(Cursor(*places[-1], pagination.page, order.is_reversed))
    return CursorPagination(**asdict(pagination), next_cursor=next_cursor), [
        uid for _, uid in places
    ]


def _live_page(
    request: Request, data_version: int, given: dict[str, str], cursor: Cursor | None
) -> tuple[Pagination, Places]:
    callsigns, uids = _live_matches(data_version, tuple(given.items()))
    pagination = paginate(request, len(uids))
    start = pagination.window.start
    if cursor:
        start = bisect_left(
            range(len(uids)), True, key=lambda n: cursor.precedes(callsigns[n], uids[n])
        )
    window = slice(start, start + pagination.per_page + 1)
    return pagination, list(zip(callsigns[window], uids[window], strict=True))


def _stored_page(
    request: Request, given: dict[str, str], cursor: Cursor | None
) -> tuple[Pagination, Places]:
    flights = FlightFilters.matching(given, SwimFlight.objects.all())
    pagination = paginate(request, flights.count())
    start = 0 if cursor else pagination.window.start
    rest = flights.filter(cursor.rest()) if cursor else flights
    places = rest.values_list("callsign", "pk")[start : start + pagination.per_page + 1]
    return pagination, list(places)


@lru_cache(maxsize=32)
def _live_matches(
    data_version: int, given: tuple[tuple[str, str], ...]
) -> "tuple[list[str], array[int]]":
    """Live flights are few, unlike history, so one query serves the count and every page."""
    flights = FlightFilters.matching(dict(given), SwimFlight.objects.all())
    callsigns, uids = bulk.columns_of(flights.values_list("callsign", "flight_uid"))
    return list(map(sys.intern, callsigns)), array("q", uids)
