"""The filters `via` and `through`: flights that have a fix, or an ARTCC, still ahead."""

import re
from collections.abc import Iterator, Sized

import shapely
from django.db.models import QuerySet
from shapely.geometry.base import BaseGeometry

from flights import store
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference.current import current_reference
from flights.routes.filed import expander
from flights.routes.passages import within
from flights.routes.paths import Paths
from flights.state import AFTER_LANDING, Flight
from swim.core.errors import invalid_parameter
from swim.core.guards.turns import give_way
from swim.core.params import code, shown

Flights = QuerySet[SwimFlight]

AT_ONCE = 500
MAX_VALUES = 20


def under_way(flights: Flights) -> Flights:
    return flights.filter(ACTIVE).exclude(phase__in=AFTER_LANDING).order_by()


def in_batches(uids: list[int]) -> Iterator[list[Flight]]:
    """From ADL, which alone has what the tracker knows of a flight's course and pace."""
    for start in range(0, len(uids), AT_ONCE):
        give_way()
        batch = store.load(uids[start : start + AT_ONCE])
        _expand(batch)
        yield batch


def _expand(flights: list[Flight]) -> None:
    """A process's first such read expands every route, and must let short reads by."""
    route_of = expander(current_reference())
    for flight in flights:
        give_way()
        route_of(flight.fp_route, flight.fp_dept_icao, flight.fp_dest_icao)


def read_fix(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]{2,15}", text):
        raise ValueError(f"must be the name of a fix or navaid, such as KOK, not {shown(text)}")
    return text.upper()


def read_airspace(text: str) -> BaseGeometry:
    area = current_reference().boundary(code(text))
    if area is None:
        raise ValueError(f"must be an ARTCC or FIR whose boundary the hub has, not {shown(text)}")
    return area


def via(flights: Flights, name: str, fixes: list[str]) -> Flights:
    _refuse_many(name, fixes)
    reference, wanted = current_reference(), set(fixes)
    route_of, filed = expander(reference), []
    plans = under_way(flights).values_list("pk", "fp_route", "fp_dept_icao", "fp_dest_icao")
    for uid, *plan in plans.iterator():
        give_way()
        if any(map(route_of(*plan).has_point, wanted)):
            filed.append(uid)
    found = []
    for batch in in_batches(filed):
        paths = Paths(batch, reference)
        found += [
            flight.flight_uid
            for index, flight in enumerate(paths.flights)
            if any(paths.nm_to(index, fix) is not None for fix in wanted)
        ]
    return flights.filter(pk__in=found)


def through(flights: Flights, name: str, areas: list[BaseGeometry]) -> Flights:
    _refuse_many(name, areas)
    reference, found = current_reference(), set()
    area = shapely.union_all(areas)
    for batch in in_batches(list(under_way(flights).values_list("pk", flat=True))):
        paths = Paths(batch, reference)
        found |= {paths.flights[index].flight_uid for index in within(paths, area).flight.tolist()}
    return flights.filter(pk__in=found)


def _refuse_many(name: str, values: Sized) -> None:
    if len(values) > MAX_VALUES:
        raise invalid_parameter(name, f"may list at most {MAX_VALUES} values")
