"""/flight/trajectory: where a flight will be, and when."""

from datetime import datetime

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights import store
from flights.api.flights import LOOKUP_PARAMETERS, find_flight
from flights.api.options import JSON_FORMATS, format_parameter, requested_format
from flights.output.geojson import GEOJSON, Feature, LineString, coordinates
from flights.output.kml import KML, Place, kml_reply, placemark
from flights.reference.current import current_reference
from flights.routes.expansion import Basis
from flights.routes.trajectory import AirspaceStay, Trajectory, trajectory_of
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
        parameters=[*LOOKUP_PARAMETERS, format_parameter(FORMATS)],
        other_replies={GEOJSON: Feature[TrajectoryLine], KML: TEXT},
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _trajectory(request))


def _trajectory(request: Request) -> Reply:
    format_ = requested_format(request, FORMATS)
    (flight,) = store.load([find_flight(request).flight_uid])
    trajectory = trajectory_of(flight, current_reference())
    if format_ in JSON_FORMATS:
        return Reply(envelope(trajectory))
    points = trajectory.points
    places = [Place(point.latitude, point.longitude, point.altitude_ft) for point in points]
    if format_ == "kml":
        line = [placemark(flight.callsign, places, [("basis", trajectory.basis.value)])]
        waypoints = [
            placemark(point.name, [place], [("time", point.time)])
            for point, place in zip(points, places, strict=True)
            if point.name
        ]
        return kml_reply(flight.gufi, line + waypoints if places else [])
    properties = TrajectoryLine(
        flight.flight_uid,
        flight.gufi,
        flight.callsign,
        trajectory.basis,
        trajectory.unresolved,
        [point.name for point in points],
        [point.time for point in points],
        trajectory.airspace,
        trajectory.reason,
    )
    geometry = LineString([coordinates(*place) for place in places]) if places else None
    feature = Feature("Feature", flight.flight_uid, geometry, properties)
    return Reply(msgspec.json.encode(feature), GEOJSON)
