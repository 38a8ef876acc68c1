"""/flight/track: the path that a flight has flown."""

from datetime import datetime

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.api.flights import LOOKUP_PARAMETERS, find_flight
from flights.api.options import (
    JSON_FORMATS,
    RFC_7946_PARAMETER,
    format_parameter,
    requested_format,
    wants_rfc_7946,
)
from flights.history import TRACK_COLUMNS, flown_path
from flights.output.geojson import GEOJSON, Feature, cut_at_180, path_geometry
from flights.output.kml import KML, Place, kml_reply, placemark
from swim.core.cache import cached
from swim.core.formats import CSV, csv_reply
from swim.core.replies import Reply
from swim.core.schema import TEXT, describe

FORMATS = ("geojson", "kml", "csv", *JSON_FORMATS)
CSV_HEADER = ("time", "latitude", "longitude", "altitude_ft", "ground_speed_kts", "heading")


class Track(msgspec.Struct):
    """Each list has one entry for each coordinate."""

    flight_uid: int
    gufi: str
    callsign: str
    times: list[datetime]
    ground_speeds_kts: list[int | None]


class TrackViewSet(ViewSet):
    @describe(
        "getTrack",
        "The path that one flight has flown, as a GeoJSON feature",
        Feature[Track],
        parameters=[*LOOKUP_PARAMETERS, format_parameter(FORMATS, "geojson"), RFC_7946_PARAMETER],
        other_replies={GEOJSON: Feature[Track], KML: TEXT, CSV: TEXT},
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _track(request))


def _track(request: Request) -> Reply:
    format_ = requested_format(request, FORMATS, "geojson")
    flight = find_flight(request)
    path = flown_path(flight)
    if format_ == "csv":
        rows = ([getattr(fix, column) for column in TRACK_COLUMNS] for fix in path)
        return csv_reply("track", CSV_HEADER, rows)
    if format_ == "kml":
        places = [Place(fix.lat, fix.lon, fix.altitude_ft) for fix in path]
        return kml_reply(flight.gufi, [placemark(flight.callsign, places)] if places else [])

    is_strict = wants_rfc_7946(request)
    parts = cut_at_180(path) if is_strict else [path]
    geometry, path = path_geometry(parts, is_strict), [fix for part in parts for fix in part]
    times, speeds = [fix.time for fix in path], [fix.groundspeed_kts for fix in path]
    track = Track(flight.flight_uid, flight.gufi, flight.callsign, times, speeds)
    return Reply(
        msgspec.json.encode(Feature("Feature", flight.flight_uid, geometry, track)), GEOJSON
    )
