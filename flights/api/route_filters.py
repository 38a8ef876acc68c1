"""The filters `via` and `through`: flights that have a fix, or an ARTCC, still ahead."""

from collections.abc import Sized

import shapely
from django.db.models import QuerySet
from shapely.geometry.base import BaseGeometry

from flights.forecast.filters import crossing, heading_for
from flights.geo.areas import Region
from flights.models.swim import SwimFlight
from flights.reference.current import current_reference
from flights.routes.filed import filed_route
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
    reference, filed = current_reference(), []
    plans = under_way(flights).values_list("pk", "fp_route", "fp_dept_icao", "fp_dest_icao")
    for uid, *plan in plans.iterator():
        give_way()
        if any(map(filed_route(reference, *plan).route.has_point, fixes)):
            filed.append(uid)
    found = (heading_for(batch, fixes, reference) for batch in in_batches(filed))
    return flights.filter(pk__in=set().union(*found))


def through(flights: Flights, name: str, areas: list[BaseGeometry]) -> Flights:
    _refuse_many(name, areas)
    reference, region = current_reference(), Region(shapely.union_all(areas))
    uids = list(under_way(flights).values_list("pk", flat=True))
    found = (crossing(batch, region, reference) for batch in in_batches(uids))
    return flights.filter(pk__in=set().union(*found))


def _refuse_many(name: str, values: Sized) -> None:
    if len(values) > MAX_VALUES:
        raise invalid_parameter(name, f"may list at most {MAX_VALUES} values")
