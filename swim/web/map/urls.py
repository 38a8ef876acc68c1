from django.urls import path

from flights.api.flights import FlightViewSet
from flights.api.positions import PositionViewSet
from flights.api.track import TrackViewSet
from flights.api.trajectory import TrajectoryViewSet
from ingest.api.health import HealthViewSet
from swim.web.map.places import PlaceViewSet
from swim.web.map.views import ShapeViewSet, for_viewers, page
from tmi.api.programs import ProgramViewSet

urlpatterns = [
    path("", page, name="map"),
    path("map/positions", for_viewers(PositionViewSet, "list")),
    path("map/flight", for_viewers(FlightViewSet, "retrieve")),
    path("map/track", for_viewers(TrackViewSet, "retrieve")),
    path("map/trajectory", for_viewers(TrajectoryViewSet, "retrieve")),
    path("map/search", for_viewers(PlaceViewSet, "search")),
    path("map/airports", for_viewers(PlaceViewSet, "airports")),
    path("map/airport", for_viewers(PlaceViewSet, "airport")),
    path("map/runways", for_viewers(PlaceViewSet, "runways")),
    path("map/controllers", for_viewers(PlaceViewSet, "controllers")),
    path("map/programs", for_viewers(ProgramViewSet, "list")),
    path("map/program-places", for_viewers(ShapeViewSet, "program_places")),
    path("map/airspace", for_viewers(ShapeViewSet, "airspace")),
    path("map/health", for_viewers(HealthViewSet, "retrieve")),
]
