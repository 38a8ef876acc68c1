"""The filters that /flights and /positions share."""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from flights.api import route_filters
from flights.api.callsigns import read_pattern, with_callsigns
from flights.api.order import SORT_HELP, in_order, read_order
from flights.models.swim import ACTIVE, SwimFlight
from flights.phase_names import read_phase
from flights.reference.current import current_reference
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.reading import places, values
from swim.core.reading.places import read_artcc
from swim.core.reading.values import boolean, code, integer, one_of, shown

Flights = QuerySet[SwimFlight]

COMPLETED = Q(completed_utc__isnull=False)
STATUSES = {"active": ACTIVE, "completed": COMPLETED, "all": Q()}
STRATA = {
    "low": Q(altitude_ft__lt=18_000),
    "high": Q(altitude_ft__gte=18_000, altitude_ft__lt=41_000),
    "superhigh": Q(altitude_ft__gte=41_000),
}


class Bounds(NamedTuple):
    min_lon: float
    min_lat: float
    max_lon: float
    max_lat: float


def read_airport(text: str) -> str:
    return places.airport(code(text), current_reference())


def all_codes(airports: Iterable[str]) -> list[str]:
    """What to look for in a column, which has each airport under the code that was given."""
    reference = current_reference()
    return [code for airport in airports for code in reference.airport_codes(airport)]


def airports_filter(help_text: str, *columns: str) -> ListFilter:
    """Rows that have any of the airports, by a former or present code, in any of the columns."""

    def matching(flights: Flights, name: str, airports: list[str]) -> Flights:
        codes = all_codes(airports)
        return _any_of(flights, name, [Q(**{f"{column}__in": codes}) for column in columns])

    return ListFilter(read_airport, help_text, method=matching)


def read_bounds(text: str) -> Bounds:
    try:
        box = Bounds(*map(float, text.split(",")))
    except (TypeError, ValueError):
        box = Bounds(math.nan, math.nan, math.nan, math.nan)
    if not (
        -90 <= box.min_lat <= box.max_lat <= 90 and abs(box.min_lon) <= 180 >= abs(box.max_lon)
    ):
        raise ValueError(
            "must be west,south,east,north, with longitudes within ±180, latitudes within ±90 "
            f"and south not above north, not {shown(text)}"
        )
    return box


def _any_of(flights: Flights, name: str, conditions: list[Q]) -> Flights:
    return flights.filter(Q(*conditions, _connector=Q.OR))


def _with_status(flights: Flights, name: str, status: str) -> Flights:
    return flights.filter(STATUSES[status])


def _within(flights: Flights, name: str, box: Bounds) -> Flights:
    west, east = Q(lon__gte=box.min_lon), Q(lon__lte=box.max_lon)
    between = west & east if box.min_lon <= box.max_lon else west | east
    return flights.filter(between, lat__range=(box.min_lat, box.max_lat))


def _since(flights: Flights, name: str, moment: datetime) -> Flights:
    return flights.filter(ACTIVE | Q(completed_utc__gte=moment))


def _aircraft_type(text: str) -> Q:
    designator = values.capitals(text, 32)
    return Q(aircraft_type=designator) | Q(aircraft_icao=designator)


def _off_block(flights: Flights, lookup: str, moment: datetime) -> Flights:
    timed = flights.alias(off_block=Coalesce("out_utc", "etd_utc"))
    return timed.filter(**{f"off_block__{lookup}": moment})


class FlightFilters(QueryFilters):
    defaults = {"status": "active"}

    status = ValueFilter(one_of(STATUSES), "active, completed or all.", method=_with_status)
    dept_icao = airports_filter("Departure airports.", "fp_dept_icao")
    dest_icao = airports_filter("Destination airports.", "fp_dest_icao")
    airport = airports_filter("Airports, at either end.", "fp_dept_icao", "fp_dest_icao")
    airline = ListFilter(code, "Airlines' ICAO codes.", "airline_icao")
    aircraft_type = ListFilter(_aircraft_type, "Types, as filed or by ICAO.", method=_any_of)
    artcc = ListFilter(read_artcc, "The same as dest_artcc.", "fp_dest_artcc")
    dep_artcc = ListFilter(read_artcc, "ARTCCs of the departure.", "fp_dept_artcc")
    dest_artcc = ListFilter(read_artcc, "ARTCCs of the destination.", "fp_dest_artcc")
    current_artcc = ListFilter(read_artcc, "ARTCCs that the flight is in.")
    dep_tracon = ListFilter(code, "TRACONs of the departure.", "fp_dept_tracon")
    dest_tracon = ListFilter(code, "TRACONs of the destination.", "fp_dest_tracon")
    current_tracon = ListFilter(code, "TRACONs that the flight is in.")
    current_sector = ListFilter(code, "Sectors that a hand-off or a TRX file named, as ZDV09.")
    strata = ListFilter(
        lambda text: STRATA[one_of(STRATA)(text)],
        "low, high (from 18,000 ft) or superhigh (from 41,000 ft).",
        method=_any_of,
    )
    callsign = ListFilter(
        read_pattern,
        "* stands for any text. With no digit and no *, a prefix.",
        method=with_callsigns,
    )
    cid = ListFilter(integer, "Pilots' VATSIM ids.")
    phase = ListFilter(read_phase, "Phases.")
    tmi_controlled = ValueFilter(boolean, "Whether a program controls it.", "is_controlled")
    connected = ValueFilter(boolean, "Whether its pilot is in the feed.", "is_connected")
    bounds = ValueFilter(
        read_bounds, "west,south,east,north. West > east crosses 180°.", method=_within
    )
    to = ValueFilter(values.end_time, "First seen by then.", "first_seen_utc", lookup_expr="lte")
    dep_window_start = ValueFilter(
        values.time, "Off-block, actual or else estimated, from then.", "gte", method=_off_block
    )
    dep_window_end = ValueFilter(values.end_time, "Off-block by then.", "lte", method=_off_block)
    via = ListFilter(
        places.fix,
        "Fixes or navaids still ahead on its route.",
        method=route_filters.via,
    )
    through = ListFilter(
        route_filters.read_airspace,
        "ARTCCs that it is in, or has still ahead.",
        method=route_filters.through,
    )
    sort = ValueFilter(read_order, SORT_HELP, method=in_order)

    @classmethod
    def with_defaults(cls, given: dict[str, str]) -> dict[str, str]:
        """A query for a time asks for history."""
        return ({"status": "all"} if given.keys() & {"from", "to"} else cls.defaults) | given


# `from` is a keyword, so it cannot be declared above.
FlightFilters.base_filters["from"] = ValueFilter(
    values.time, "Still active at this time or later.", "from", method=_since
)
