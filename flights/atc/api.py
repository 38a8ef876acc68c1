"""/controllers."""

from collections.abc import Iterable
from typing import Any, Literal

import msgspec
import shapely
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.callsigns import read_pattern, with_callsigns
from flights.api.filters import all_codes, read_airport
from flights.api.options import format_parameter, requested_format
from flights.atc.models import Controller
from flights.atc.records import ControllerRecord, controller_record
from flights.atc.roster import directory_of
from flights.atc.stations import ATIS, TYPES
from flights.output.geojson import GEOJSON, Point, coordinates
from flights.reference import Reference, kept_with_reference
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.reading.places import read_artcc
from swim.core.reading.values import code
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped

FORMATS = ("json", "geojson")
Controllers = QuerySet[Controller]


class CoverageFeature(msgspec.Struct):
    """A polygon for airspace, a point for an airport, and null for a callsign that we lack."""

    type: Literal["Feature"]
    id: str
    geometry: Any
    properties: ControllerRecord


class Coverage(msgspec.Struct):
    type: Literal["FeatureCollection"]
    features: list[CoverageFeature]


def _at_facilities(found: Controllers, name: str, codes: list[str]) -> Controllers:
    return found.filter(
        facility_id__in={*codes, *all_codes(map(read_airport, codes)), *map(read_artcc, codes)}
    )


def _in_artccs(found: Controllers, name: str, artccs: list[str]) -> Controllers:
    listed = found.values_list("callsign", "artccs")
    return found.filter(pk__in=[callsign for callsign, own in listed if {*own} & {*artccs}])


class ControllerFilters(QueryFilters):
    callsign = ListFilter(
        read_pattern, "Callsigns or prefixes, with * for any text.", method=with_callsigns
    )
    facility_type = ListFilter(code, f"{', '.join(TYPES)}, or {ATIS}, which is otherwise left out.")
    facility_id = ListFilter(code, "Airports, TRACONs or ARTCCs.", method=_at_facilities)
    artcc = ListFilter(read_artcc, "ARTCCs or FIRs that it lies in or covers.", method=_in_artccs)


class ControllerViewSet(ViewSet):
    @describe(
        "listControllers",
        "The controllers who are online, by callsign",
        enveloped(tuple[ControllerRecord, ...], pagination=Pagination),
        parameters=[
            *ControllerFilters.parameters(),
            format_parameter(FORMATS, "json"),
            *PAGE_PARAMETERS,
        ],
        other_replies={GEOJSON: Coverage},
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _listing(request))


def _listing(request: Request) -> Reply:
    given = ControllerFilters.given(request)
    found = ControllerFilters.matching(given, Controller.objects.all())
    if "facility_type" not in given:
        found = found.exclude(facility_type=ATIS)
    is_map = requested_format(request, FORMATS, "json") == "geojson"
    if is_map and not request.query_params.keys() & {"page", "per_page"}:
        return coverage_reply(found)
    pagination = paginate(request, found.count())
    page = found[pagination.window]
    records = map(controller_record, page)
    reply = (
        coverage_reply(page) if is_map else Reply(envelope(list(records), pagination=pagination))
    )
    reply.headers = page_headers(request, pagination)
    return reply


def coverage_reply(controllers: Iterable[Controller]) -> Reply:
    reference = current_reference()
    features = [
        CoverageFeature(
            "Feature", row.callsign, _geometry(reference, row.callsign), controller_record(row)
        )
        for row in controllers
    ]
    return Reply(msgspec.json.encode(Coverage("FeatureCollection", features)), GEOJSON)


@kept_with_reference
def _geometry(reference: Reference, callsign: str) -> msgspec.Raw | Point | None:
    facility = directory_of(reference).place(callsign)
    if facility.area is not None:
        outline = shapely.transform(shapely.orient_polygons(facility.area), lambda xy: xy.round(4))
        return msgspec.Raw(shapely.to_geojson(outline))
    return facility.position and Point(coordinates(*facility.position, None))
