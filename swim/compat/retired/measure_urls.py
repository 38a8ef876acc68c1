"""`tmi.urls` has this route."""

from django.urls import path

from tmi.api.measures import MeasureViewSet

urlpatterns = [path("tmi/flow/measures", MeasureViewSet.as_view({"get": "list"}))]
