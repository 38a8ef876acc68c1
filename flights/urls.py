from django.urls import path

from flights.api.cdm import CdmViewSet
from flights.api.flights import FlightViewSet
from flights.api.positions import PositionViewSet
from flights.api.routes import RouteViewSet
from flights.api.track import TrackViewSet
from flights.api.trajectory import TrajectoryViewSet

urlpatterns = [
    path("flights", FlightViewSet.as_view({"get": "list"})),
    path("flights/<str:callsign>", FlightViewSet.as_view({"get": "by_callsign"})),
    path("flight", FlightViewSet.as_view({"get": "retrieve"})),
    path("flight/track", TrackViewSet.as_view({"get": "retrieve"})),
    path("flight/trajectory", TrajectoryViewSet.as_view({"get": "retrieve"})),
    path("routes/resolve", RouteViewSet.as_view({"get": "retrieve", "post": "resolve_many"})),
    path("positions", PositionViewSet.as_view({"get": "list"})),
    path("cdm/status", CdmViewSet.as_view({"get": "retrieve"})),
]
