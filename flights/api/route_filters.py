"""The filters `via` and `through`: flights that have a fix, or an ARTCC, still ahead."""

from collections.abc import Sized

import shapely
from django.db.models import QuerySet
from shapely.geometry.base import BaseGeometry

from flights.forecast.passages import within
from flights.forecast.paths import Paths
from flights.models.swim import SwimFlight
from flights.reference.current import current_reference
from flights.routes.filed import expander
from flights.under_way import in_batches, under_way
from swim.core.errors import invalid_parameter
from swim.core.guards.priority import give_way
from swim.core.reading.values import code, shown

Flights = QuerySet[SwimFlight]

MAX_VALUES = 20


def read_airspace(text: str) -> BaseGeometry:
    area = current_reference().boundary(code(text))
    if area is None:
        raise ValueError(f"must be an ARTCC or FIR whose boundary the hub has, not {shown(text)}")
    return area


def via(flights: Flights, name: str, fixes: list[str]) -> Flights:
    _refuse_many(name, fixes)
    reference, wanted = current_reference(), set(fixes)
    expanded, filed = expander(reference), []
    plans = under_way(flights).values_list("pk", "fp_route", "fp_dept_icao", "fp_dest_icao")
    for uid, *plan in plans.iterator():
        give_way()
        if any(map(expanded(*plan).has_point, wanted)):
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
