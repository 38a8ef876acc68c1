"""/flights and /flight."""

from collections.abc import Callable
from typing import Any

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.models import NAMINGS
from flights.api.filters import FlightFilters
from flights.api.lookup import flight_named
from flights.api.matches import page_of_matches
from flights.api.options import (
    JSON_FORMATS,
    NAMING_PARAMETER,
    RFC_7946_PARAMETER,
    format_parameter,
    key_naming,
    requested_format,
    requested_naming,
    wants_rfc_7946,
)
from flights.api.provenance import Provenance, provenance_of
from flights.identifiers import stored_flight_key
from flights.output.fixm import fixm_reply
from flights.output.formats import FORMATS, Listing
from flights.output.geojson import GEOJSON
from flights.records import Row, each_row, encoded_records, layout
from swim.core.cache import cached
from swim.core.errors import ApiError, invalid_parameter
from swim.core.models import HubState
from swim.core.paging import PAGE_PARAMETERS, CursorPagination, page_headers
from swim.core.params import param
from swim.core.reading import aviation
from swim.core.reading.values import integer, one_of
from swim.core.replies import JSON, Reply, envelope
from swim.core.schema import TEXT, describe, enveloped, object_of, schema_of

FIXM_XML = "fixm-xml"
SINGLE_FORMATS = (*FORMATS, FIXM_XML)
RECORD = {"anyOf": [schema_of(layout(naming).type) for naming in NAMINGS]}
PROVENANCE = {"properties": {"provenance": schema_of(dict[str, Provenance])}}
OTHER_REPLIES: dict[str, Any] = {
    each.media_type: TEXT for each in FORMATS.values() if each.media_type != JSON
} | {GEOJSON: object_of(type=str, features=list[dict[str, Any]], metadata=dict[str, Any])}
LOOKUP_PARAMETERS = [
    OpenApiParameter("flight_uid", int),
    OpenApiParameter("gufi"),
    OpenApiParameter("flight_key", description="Its elements may be joined by _, - or |."),
    OpenApiParameter("callsign", description="Its active flight, or else its latest."),
]
SINGLE_PARAMETERS = [
    OpenApiParameter("include", enum=["provenance"]),
    format_parameter(SINGLE_FORMATS),
    NAMING_PARAMETER,
    RFC_7946_PARAMETER,
]


class ListMeta(msgspec.Struct):
    """`seq` is the last event that this reply reflects: resume the stream from it."""

    seq: int


class FlightViewSet(ViewSet):
    @describe(
        "listFlights",
        "Flights, by callsign",
        enveloped({"type": "array", "items": RECORD}, pagination=CursorPagination, meta=ListMeta),
        parameters=[
            *FlightFilters.parameters(),
            *PAGE_PARAMETERS,
            OpenApiParameter("cursor", description="The last reply's next_cursor, for `page`."),
            RFC_7946_PARAMETER,
            format_parameter(FORMATS),
            NAMING_PARAMETER,
        ],
        other_replies=OTHER_REPLIES,
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _page(request), key_naming(request))

    @describe(
        "getFlight",
        "One flight",
        enveloped({"allOf": [RECORD, PROVENANCE]}),
        parameters=[*LOOKUP_PARAMETERS, *SINGLE_PARAMETERS],
        other_replies=OTHER_REPLIES,
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _single(request, find_flight), key_naming(request))

    @describe(
        "getFlightByCallsign",
        "A callsign's active flight, or else its latest",
        enveloped({"allOf": [RECORD, PROVENANCE]}),
        parameters=SINGLE_PARAMETERS,
        other_replies=OTHER_REPLIES,
    )
    def by_callsign(self, request: Request, callsign: str) -> HttpResponse:
        def find(request: Request) -> Row:
            try:
                return flight_named(callsign=aviation.typed_callsign(callsign))
            except ValueError as error:
                raise invalid_parameter("callsign", str(error)) from None

        return cached(request, lambda: _single(request, find), key_naming(request))


def _page(request: Request) -> Reply:
    naming = requested_naming(request)
    format_ = requested_format(request, FORMATS)
    state = HubState.read()
    pagination, uids = page_of_matches(request, state.version)
    beside = {"pagination": pagination, "meta": ListMeta(state.last_seq)}
    if format_ in JSON_FORMATS:
        reply = Reply(envelope(encoded_records(uids, naming, state.version), **beside))
    else:
        listing = Listing(each_row(uids), layout(naming), beside, wants_rfc_7946(request))
        reply = FORMATS[format_].render(listing)
    reply.headers |= page_headers(request, pagination)
    return reply


def _single(request: Request, find: Callable[[Request], Row]) -> Reply:
    naming = requested_naming(request)
    format_ = requested_format(request, SINGLE_FORMATS)
    with_provenance = param(request, "include", one_of(["provenance"]), "")
    row = find(request)
    if format_ == FIXM_XML:
        return fixm_reply(row)
    if format_ not in JSON_FORMATS:
        return FORMATS[format_].render(Listing([row], layout(naming), {}, wants_rfc_7946(request)))
    record = msgspec.to_builtins(layout(naming).record(row))
    if with_provenance:
        record["provenance"] = provenance_of(row.flight_uid, naming)
    return Reply(envelope(record))


def find_flight(request: Request) -> Row:
    lookup = {
        "flight_uid": param(request, "flight_uid", integer, None),
        "gufi": param(request, "gufi", _name, None),
        "flight_key": param(request, "flight_key", lambda key: stored_flight_key(_name(key)), None),
        "callsign": param(request, "callsign", aviation.typed_callsign, None),
    }
    given = {name: value for name, value in lookup.items() if value is not None}
    if not given:
        raise ApiError(400, "MISSING_PARAM", "Give flight_uid, gufi, flight_key or callsign")
    return flight_named(**given)


def _name(text: str) -> str:
    if len(text) > 100 or not text.isprintable():
        raise ValueError("must be printable text of at most 100 characters")
    return text.upper()
