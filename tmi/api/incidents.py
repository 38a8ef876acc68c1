"""/jatoc/incidents."""

from datetime import datetime

import msgspec
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.reference import artcc_code
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.reading.values import code, one_of
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from tmi.models.incidents import FacilityType, Incident, IncidentType, Lifecycle


class IncidentRecord(msgspec.Struct):
    id: int
    incident_number: str
    facility: str
    facility_type: str
    incident_type: str
    lifecycle_status: str
    severity: str
    summary: str
    description: str
    start_utc: datetime
    end_utc: datetime | None
    update_utc: datetime


def _at_facilities(found: QuerySet[Incident], name: str, codes: list[str]) -> QuerySet[Incident]:
    return found.filter(facility__in={*codes, *map(artcc_code, codes)})


class IncidentFilters(QueryFilters):
    lifecycle_status = ListFilter(one_of(Lifecycle.values), f"{', '.join(Lifecycle.values)}.")
    facility = ListFilter(code, "Facilities.", method=_at_facilities)
    facility_type = ListFilter(one_of(FacilityType.values), f"{', '.join(FacilityType.values)}.")
    incident_type = ListFilter(one_of(IncidentType.values), f"{', '.join(IncidentType.values)}.")


class IncidentViewSet(ViewSet):
    @describe(
        "listIncidents",
        "Facility incidents, newest first",
        enveloped(tuple[IncidentRecord, ...], pagination=Pagination),
        parameters=[*IncidentFilters.parameters(), *PAGE_PARAMETERS],
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _page(request))


def _page(request: Request) -> Reply:
    found = IncidentFilters.apply(request, Incident.objects.all())
    pagination = paginate(request, found.count())
    rows = found.values_list(*IncidentRecord.__struct_fields__)[pagination.window]
    body = envelope([IncidentRecord(*row) for row in rows], pagination=pagination)
    return Reply(body, headers=page_headers(request, pagination))
