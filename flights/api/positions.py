"""/positions: every located flight, in a small shape for maps."""

from datetime import datetime
from functools import cache
from operator import itemgetter
from typing import Literal

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.filters import FlightFilters, read_bounds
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
from flights.models import SwimFlight
from flights.output.formats import FORMATS, Listing
from flights.output.geojson import GEOJSON, Feature, Point, collection_reply, coordinates
from flights.records import each_row, layout
from swim.core import bulk
from swim.core.cache import cached
from swim.core.errors import invalid_parameter
from swim.core.params import param
from swim.core.reading.values import boolean
from swim.core.replies import JSON, Reply
from swim.core.schema import TEXT, describe, object_of
from swim.core.sources import COMMAND_CENTER
from swim.core.times import utc_now

MAX_POSITIONS = 100_000
MAX_FULL_RECORDS = 10_000


class Position(msgspec.Struct, gc=False):
    flight_uid: int
    flight_key: str
    callsign: str
    aircraft: str | None
    weight_class: str | None
    wake_category: str | None
    departure: str | None
    destination: str | None
    dest_artcc: str | None
    current_artcc: str | None
    phase: str
    altitude: int | None
    heading: int | None
    groundspeed: int | None
    vertical_rate: int | None
    distance_remaining_nm: float | None
    gcd_nm: float | None
    pct_complete: float | None
    eta: datetime | None
    ete_minutes: int | None
    tmi_status: str
    route_string: str | msgspec.UnsetType | None = msgspec.UNSET


# In the order of `Position`, and then what the others are made from.
COLUMNS = (
    "flight_uid", "flight_key", "callsign", "aircraft_type", "weight_class", "wake_category",
    "fp_dept_icao", "fp_dest_icao", "fp_dest_artcc", "current_artcc", "phase", "altitude_ft",
    "heading_deg", "groundspeed_kts", "vertical_rate_fpm", "dist_to_dest_nm", "gcd_nm",
    "pct_complete", "eta_utc", "ete_minutes",
    "gs_held", "ctl_type", "fp_route", "lat", "lon",
)  # fmt: skip


class PositionsMetadata(msgspec.Struct, omit_defaults=True):
    count: int
    timestamp: datetime
    source: str
    bounds: dict[str, float] | None = None


COLLECTION = object_of(
    type=Literal["FeatureCollection"], features=list[Feature[Position]], metadata=PositionsMetadata
)


class PositionViewSet(ViewSet):
    @describe(
        "listPositions",
        "The positions of all located flights, as GeoJSON",
        COLLECTION,
        parameters=[
            *FlightFilters.parameters(),
            OpenApiParameter("include_route", bool, description="Adds route_string."),
            format_parameter(FORMATS, "geojson"),
            NAMING_PARAMETER,
            RFC_7946_PARAMETER,
        ],
        other_replies={each.media_type: TEXT for each in FORMATS.values()}
        | dict.fromkeys((JSON, GEOJSON), COLLECTION),
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _positions(request), key_naming(request))


def _positions(request: Request) -> Reply:
    naming = requested_naming(request)
    format_ = requested_format(request, FORMATS, "geojson")
    is_map = format_ in ("geojson", *JSON_FORMATS)
    limit = MAX_POSITIONS if is_map else MAX_FULL_RECORDS
    flights = FlightFilters.apply(request, SwimFlight.objects.filter(lat__isnull=False))
    uids = list(flights.values_list("pk", flat=True)[: limit + 1])
    if len(uids) > limit:
        raise invalid_parameter("status", f"matches over {limit:,} flights: add filters")
    if not is_map:
        return FORMATS[format_].render(Listing(each_row(uids), layout(naming), {}))

    with_route = param(request, "include_route", boolean, False)
    rows, in_metres = _reader().in_order(uids, itemgetter(0)), wants_rfc_7946(request)
    features = (_feature(row, with_route, in_metres) for row in rows)
    box = param(request, "bounds", read_bounds, None)
    metadata = PositionsMetadata(len(uids), utc_now(), COMMAND_CENTER, box and box._asdict())
    return collection_reply(features, metadata)


def _feature(row: bulk.Row, with_route: bool, in_metres: bool) -> Feature[Position]:
    *plain, held, control, route, lat, lon = row
    plain.append("ground_stop" if held else (control or "none").lower())
    position = Position(*plain)
    if with_route:
        position.route_string = route
    point = Point(coordinates(lat, lon, position.altitude, in_metres))
    return Feature("Feature", position.flight_uid, point, position)


@cache
def _reader() -> bulk.Reader:
    return bulk.Reader([(SwimFlight, column) for column in COLUMNS])
