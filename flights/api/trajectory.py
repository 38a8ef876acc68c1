"""/flight/trajectory: where a flight will be, and when."""

from datetime import datetime

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights import store
from flights.api.flights import LOOKUP_PARAMETERS, find_flight
from flights.api.options import (
    JSON_FORMATS,
    RFC_7946_PARAMETER,
    format_parameter,
    requested_format,
    wants_rfc_7946,
)
from flights.forecast.trajectory import AirspaceStay, Trajectory, trajectory_of
from flights.output.geojson import GEOJSON, Feature, cut_at_180, path_geometry
from flights.output.kml import KML, Place, kml_reply, placemark
from flights.reference.current import current_reference
from flights.reports import Fix
from flights.routes.expansion import Basis
from flights.state import Flight
from swim.core.cache import cached
from swim.core.replies import Reply, envelope
from swim.core.schema import TEXT, describe, enveloped

FORMATS = (*JSON_FORMATS, "geojson", "kml")


class TrajectoryLine(msgspec.Struct):
    """`names` and `times` have one entry for each coordinate."""

    flight_uid: int
    gufi: str
    callsign: str
    basis: Basis
    unresolved: list[str]
    names: list[str | None]
    times: list[datetime]
    airspace: list[AirspaceStay]
    reason: str | None


class TrajectoryViewSet(ViewSet):
    @describe(
        "getTrajectory",
        "Where one flight will be, how high and when, until it lands",
        enveloped(Trajectory),
        parameters=[*LOOKUP_PARAMETERS, format_parameter(FORMATS), RFC_7946_PARAMETER],
        other_replies={GEOJSON: Feature[TrajectoryLine], KML: TEXT},
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _trajectory(request))


def _trajectory(request: Request) -> Reply:
    format_, is_strict = requested_format(request, FORMATS), wants_rfc_7946(request)
    (flight,) = store.load([find_flight(request).flight_uid])
    trajectory = trajectory_of(flight, current_reference())
    if format_ in JSON_FORMATS:
        return Reply(envelope(trajectory))
    return _kml(flight, trajectory) if format_ == "kml" else _geojson(flight, trajectory, is_strict)


def _kml(flight: Flight, trajectory: Trajectory) -> Reply:
    places = [Place(each.latitude, each.longitude, each.altitude_ft) for each in trajectory.points]
    line = [placemark(flight.callsign, places, [("basis", trajectory.basis.value)])]
    waypoints = [
        placemark(point.name, [place], [("time", point.time)])
        for point, place in zip(trajectory.points, places, strict=True)
        if point.name
    ]
    return kml_reply(flight.gufi, line + waypoints if places else [])


def _geojson(flight: Flight, trajectory: Trajectory, is_strict: bool) -> Reply:
    points = trajectory.points
    path = [Fix(each.time, each.latitude, each.longitude, each.altitude_ft) for each in points]
    names = {id(fix): point.name for fix, point in zip(path, points, strict=True)}
    parts = cut_at_180(path) if is_strict else [path]
    properties = TrajectoryLine(
        flight.flight_uid,
        flight.gufi,
        flight.callsign,
        trajectory.basis,
        trajectory.unresolved,
        [names.get(id(fix)) for part in parts for fix in part],
        [fix.time for part in parts for fix in part],
        trajectory.airspace,
        trajectory.reason,
    )
    feature = Feature("Feature", flight.flight_uid, path_geometry(parts, is_strict), properties)
    return Reply(msgspec.json.encode(feature), GEOJSON)
