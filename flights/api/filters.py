"""The filters that /flights and /positions share."""

import math
import re
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from flights.api.callsigns import read_pattern, with_callsigns
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import artcc_code
from flights.reference.current import current_reference
from flights.state import Phase
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.params import boolean, code, integer, one_of, shown
from swim.core.times import parse_time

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
    return current_reference().airport_code(code(text))


def read_artcc(text: str) -> str:
    return artcc_code(code(text))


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


def _moment(text: str) -> datetime:
    # In a URL, the + of an offset arrives as a space unless it was escaped.
    return parse_time(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text))


def _no_sectors(text: str) -> str:
    raise ValueError("is not available: the hub has no sectors. Use current_artcc and strata.")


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


class FlightFilters(QueryFilters):
    defaults = {"status": "active"}

    status = ValueFilter(one_of(STATUSES), "active, completed or all.", method=_with_status)
    dept_icao = ListFilter(read_airport, "Departure airports.", "fp_dept_icao")
    dest_icao = ListFilter(read_airport, "Destination airports.", "fp_dest_icao")
    artcc = ListFilter(read_artcc, "The same as dest_artcc.", "fp_dest_artcc")
    dep_artcc = ListFilter(read_artcc, "ARTCCs of the departure.", "fp_dept_artcc")
    dest_artcc = ListFilter(read_artcc, "ARTCCs of the destination.", "fp_dest_artcc")
    current_artcc = ListFilter(read_artcc, "ARTCCs that the flight is in.")
    dep_tracon = ListFilter(code, "TRACONs of the departure.", "fp_dept_tracon")
    dest_tracon = ListFilter(code, "TRACONs of the destination.", "fp_dest_tracon")
    current_tracon = ListFilter(code, "TRACONs that the flight is in.")
    current_sector = ValueFilter(_no_sectors, "Always refused: the hub has no sectors.")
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
    phase = ListFilter(one_of([phase.value for phase in Phase]), "Phases.")
    tmi_controlled = ValueFilter(boolean, "Whether a program controls it.", "is_controlled")
    connected = ValueFilter(boolean, "Whether its pilot is in the feed.", "is_connected")
    bounds = ValueFilter(
        read_bounds, "west,south,east,north. West > east crosses 180°.", method=_within
    )
    to = ValueFilter(_moment, "First seen by this time.", "first_seen_utc", lookup_expr="lte")

    @classmethod
    def with_defaults(cls, given: dict[str, str]) -> dict[str, str]:
        """A query for a time asks for history."""
        return ({"status": "all"} if given.keys() & {"from", "to"} else cls.defaults) | given


# `from` is a keyword, so it cannot be declared above.
FlightFilters.base_filters["from"] = ValueFilter(
    _moment, "Still active at this time or later.", "from", method=_since
)
