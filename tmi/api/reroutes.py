"""/tmi/reroutes."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TypeVar

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import CommandCenterWrites
from flights.api.filters import read_airport
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.params import param
from swim.core.reading.places import read_artcc
from swim.core.reading.values import boolean, integer, list_of, one_of
from swim.core.replies import Reply, envelope, success
from swim.core.schema import describe, enveloped
from swim.core.times import utc_now
from tmi.api.filters import this_minute
from tmi.api.writing import refusals, terms_in
from tmi.models.reroutes import ENDED, STATUSES, Reroute
from tmi.programs.records import Period
from tmi.reroutes import actions
from tmi.reroutes.compliance import Compliance, Filing, Requirement, active_filings
from tmi.scope.airports import Airports
from tmi.settle import settling

T = TypeVar("T")


class PairRoute(msgspec.Struct):
    origin: str
    dest: str
    route: str


class RequiredRoute(msgspec.Struct):
    protected_segment: str | None
    protected_fixes: list[str]
    avoid_fixes: list[str]
    routes: list[PairRoute]


class RerouteScope(msgspec.Struct):
    origin_airports: list[str]
    origin_centers: list[str]
    dest_airports: list[str]
    dest_centers: list[str]


class RerouteReason(msgspec.Struct):
    impacting_condition: str | None
    advisory_text: str | None


class RerouteMetrics(msgspec.Struct):
    """Of active flights. `compliance_rate` is in percent."""

    total_assigned: int
    compliant_count: int
    compliance_rate: float | None


class RerouteRecord(msgspec.Struct):
    reroute_id: int
    name: str
    adv_number: str | None
    status: int
    status_name: str
    times: Period
    route: RequiredRoute
    scope: RerouteScope
    reason: RerouteReason
    metrics: RerouteMetrics
    flights: list[Compliance] | msgspec.UnsetType = msgspec.UNSET


class RerouteTerms(msgspec.Struct):
    """They may also be nested as in a reply. `status` is a number or a name."""

    name: str | None = None
    adv_number: str | None = None
    status: int | str | None = None
    start_time: datetime | None = None
    end_time: datetime | None = None
    origin_airports: list[str] | None = None
    origin_centers: list[str] | None = None
    dest_airports: list[str] | None = None
    dest_centers: list[str] | None = None
    protected_segment: str | None = None
    protected_fixes: list[str] | None = None
    avoid_fixes: list[str] | None = None
    routes: list[PairRoute] | None = None
    impacting_condition: str | None = None
    advisory_text: str | None = None


class RerouteViewSet(ViewSet):
    permission_classes = [CommandCenterWrites]

    @describe(
        "listReroutes",
        "Reroutes, and how flights comply with them",
        enveloped(tuple[RerouteRecord, ...]),
        parameters=[
            OpenApiParameter("id", description="A comma list."),
            OpenApiParameter("origin", description="Airports or centres. A comma list."),
            OpenApiParameter("dest", description="Airports or centres. A comma list."),
            OpenApiParameter("status", description="Numbers or names. A comma list."),
            OpenApiParameter(
                "active_only", bool, description="The default, unless id or status is given."
            ),
            OpenApiParameter("flights", bool, description="Add each flight's compliance."),
        ],
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _listing(request, utc_now()), this_minute())

    @describe(
        "issueReroute", "Issue a reroute", enveloped(RerouteRecord), status=201, body=RerouteTerms
    )
    def create(self, request: Request) -> HttpResponse:
        terms = terms_in(request, "a reroute's terms")
        with refusals(), settling() as adl:
            reroute = actions.issue(adl, terms)
        return success(request, _record(reroute, utc_now(), active_filings()), 201)

    @describe(
        "reviseReroute", "Revise or cancel a reroute", enveloped(RerouteRecord), body=RerouteTerms
    )
    def partial_update(self, request: Request, reroute_id: int) -> HttpResponse:
        terms = terms_in(request, "a reroute's terms")
        with refusals(f"reroute {reroute_id}"), settling() as adl:
            reroute = actions.revise(adl, reroute_id, terms)
        return success(request, _record(reroute, utc_now(), active_filings()))


def _listing(request: Request, now: datetime) -> Reply:
    ids = _listed(request, "id", integer)
    statuses = [STATUSES[each] for each in _listed(request, "status", one_of(STATUSES))]
    origins = _listed(request, "origin", _place)
    destinations = _listed(request, "dest", _place)
    with_flights = param(request, "flights", boolean, False)
    reroutes = Reroute.objects.prefetch_related("routes")
    if ids:
        reroutes = reroutes.filter(pk__in=ids)
    if param(request, "active_only", boolean, not (ids or statuses)):
        reroutes = reroutes.in_force(now)
    filings = active_filings() if reroutes else []
    records = []
    for reroute in reroutes:
        status, requirement = reroute.status_at(now), Requirement(reroute)
        if (
            (not statuses or status in statuses)
            and _touches(requirement.origins, origins)
            and _touches(requirement.destinations, destinations)
        ):
            records.append(_record(reroute, now, filings, with_flights))
    return Reply(envelope(records))


def _listed(request: Request, name: str, read: Callable[[str], T]) -> list[T]:
    nothing: list[T] = []
    return param(request, name, list_of(read), nothing)


def _place(text: str) -> tuple[str, str | None]:
    """An airport and its centre, or else a centre."""
    reference, center = current_reference(), read_artcc(text)
    airport = None if reference.boundary(center) else reference.airport(text)
    return read_airport(text), airport.artcc if airport else center


def _touches(end: Airports, places: Sequence[tuple[str, str | None]]) -> bool:
    return not places or any(end.covers(*place) for place in places)


def _record(
    reroute: Reroute, now: datetime, filings: Sequence[Filing], with_flights: bool = False
) -> RerouteRecord:
    status = reroute.status_at(now)
    has_lapsed = status in ENDED
    judged = Requirement(reroute).judge_all([] if has_lapsed else filings)
    compliant = sum(flight.complies for flight in judged)
    rate = round(100 * compliant / len(judged), 1) if judged else None
    return RerouteRecord(
        reroute.pk,
        reroute.name,
        reroute.adv_number or None,
        status.value,
        status.name,
        Period(reroute.start_time, reroute.end_time),
        RequiredRoute(
            reroute.protected_segment or None,
            reroute.protected_fixes.split(),
            reroute.avoid_fixes.split(),
            [PairRoute(each.origin, each.dest, each.route) for each in reroute.routes.all()],
        ),
        RerouteScope(*(getattr(reroute, name).split() for name in RerouteScope.__struct_fields__)),
        RerouteReason(reroute.impacting_condition or None, reroute.advisory_text or None),
        RerouteMetrics(len(judged), compliant, rate),
        judged if with_flights else msgspec.UNSET,
    )
