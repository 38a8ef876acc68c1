from django.urls import path

from flights.api.flights import FlightViewSet
from flights.api.positions import PositionViewSet
from flights.api.track import TrackViewSet

urlpatterns = [
    path("flights", FlightViewSet.as_view({"get": "list"})),
    path("flight", FlightViewSet.as_view({"get": "retrieve"})),
    path("flight/track", TrackViewSet.as_view({"get": "retrieve"})),
    path("positions", PositionViewSet.as_view({"get": "list"})),
]
