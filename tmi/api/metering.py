"""/metering/{airport}: the arrival sequence that metering systems have pushed."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import msgspec
from django.db.models import F, QuerySet
from django.db.models.functions import Upper
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.options import format_parameter, requested_format
from flights.fields import BY_COLUMN, FIELDS
from flights.models.swim import ACTIVE, SwimFlight
from flights.records import COLUMN_TYPES, Row, read_rows
from flights.reference.current import current_reference
from flights.state import AFTER_LANDING
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.formats import CSV, XML, csv_reply, ndjson_reply, xml_reply
from swim.core.reading import places
from swim.core.reading.values import boolean, one_of
from swim.core.replies import NDJSON, Reply, envelope
from swim.core.schema import TEXT, describe, enveloped, object_of, schema_of
from swim.core.times import utc_now
from tmi.api.filters import airport_in_path

Flights = QuerySet[SwimFlight]

FORMATS = ("fixm", "json", "legacy", "csv", "xml", "ndjson")
STATUSES = ("UNMETERED", "METERED", "FROZEN", "SUSPENDED", "EXEMPT")
COLUMNS = (
    "callsign", "gufi", "flight_uid", "fp_dept_icao", "fp_dest_icao", "aircraft_type",
    "weight_class", "phase", "lat", "lon", "altitude_ft", "groundspeed_kts", "dist_to_dest_nm",
    "eta_utc", "eta_runway_utc", "arr_runway", "star_name", "afix",
    *(field.column for field in FIELDS if field.block == "metering"),
)  # fmt: skip
_CAMEL_NAMES = {column: BY_COLUMN[column].camel for column in COLUMNS} | {
    "eta_runway_utc": "estimatedRunwayTimeOfArrival"
}
_MEMBERS = [(column, COLUMN_TYPES[column]) for column in COLUMNS]
ByColumn = msgspec.defstruct("MeteredFlight", _MEMBERS)
InCamelCase = msgspec.defstruct("MeteredFlightFixm", _MEMBERS, rename=_CAMEL_NAMES)
_values = attrgetter(*COLUMNS)


class MeteringSummary(msgspec.Struct):
    total: int
    metered: int
    frozen: int
    avg_delay_minutes: float


def _metered_only(flights: Flights, name: str, wanted: bool) -> Flights:
    return flights.filter(metering_source__isnull=False) if wanted else flights


def _in_streams(flights: Flights, name: str, streams: list[str]) -> Flights:
    return flights.alias(stream=Upper("arrival_stream")).filter(stream__in=streams)


def _stream(text: str) -> str:
    if len(text) > 64 or not text.isprintable():
        raise ValueError("must be printable text of at most 64 characters")
    return text.upper()


class MeteringFilters(QueryFilters):
    defaults = {"metered_only": "true"}

    status = ListFilter(one_of(STATUSES), "Metering statuses.", "metering_status")
    runway = ListFilter(places.runway, "Arrival runways.", "arr_runway")
    stream = ListFilter(_stream, "Arrival streams.", method=_in_streams)
    metered_only = ValueFilter(
        boolean, "Only flights that a metering system has reported.", method=_metered_only
    )


_ROWS = {"type": "array", "items": {"anyOf": [schema_of(InCamelCase), schema_of(ByColumn)]}}
_REPLY = enveloped(object_of(airport=str, flights=_ROWS, count=int, summary=MeteringSummary))
_OPTIONS: dict[str, Any] = {
    "parameters": [*MeteringFilters.parameters(), format_parameter(FORMATS)],
    "other_replies": dict.fromkeys((CSV, XML, NDJSON), TEXT),
}


class MeteringViewSet(ViewSet):
    @describe("getMetering", "An airport's metered arrivals", _REPLY, **_OPTIONS)
    def retrieve(self, request: Request, airport: str) -> HttpResponse:
        return cached(request, lambda: _reply(request, airport, SwimFlight.objects.all()))

    @describe("getArrivalSequence", "Those that have a sequence number", _REPLY, **_OPTIONS)
    def sequence(self, request: Request, airport: str) -> HttpResponse:
        sequenced = SwimFlight.objects.filter(sequence_number__isnull=False)
        return cached(request, lambda: _reply(request, airport, sequenced))


def _reply(request: Request, airport: str, flights: Flights) -> Reply:
    icao, format_ = airport_in_path(airport), requested_format(request, FORMATS)
    codes = current_reference().airport_codes(icao)
    inbound = flights.filter(ACTIVE, fp_dest_icao__in=codes).exclude(phase__in=AFTER_LANDING)
    order = (F(column).asc(nulls_last=True) for column in ("sequence_number", "eta_runway_utc"))
    found = MeteringFilters.apply(request, inbound).order_by(*order, "callsign", "flight_uid")
    rows = read_rows(list(found.values_list("pk", flat=True)))
    if format_ == "csv":
        return csv_reply("metering", COLUMNS, map(_values, rows))
    kind = InCamelCase if format_ == "fixm" else ByColumn
    records = [kind(*_values(row)) for row in rows]
    if format_ == "ndjson":
        return ndjson_reply(records)
    data = {"airport": icao, "flights": records, "count": len(rows), "summary": _summary(rows)}
    if format_ == "xml":
        content = {"success": True, "data": data, "timestamp": utc_now()}
        return xml_reply("swim_metering", content, "flight")
    return Reply(envelope(data))


def _summary(rows: Sequence[Row]) -> MeteringSummary:
    delays = [row.metering_delay for row in rows if row.metering_delay is not None]
    return MeteringSummary(
        total=len(rows),
        metered=sum(
            row.sequence_number is not None or row.metering_status in ("METERED", "FROZEN")
            for row in rows
        ),
        frozen=sum(bool(row.metering_frozen) or row.metering_status == "FROZEN" for row in rows),
        avg_delay_minutes=round(sum(delays) / len(delays), 1) if delays else 0.0,
    )
