from django.urls import path

from flights.atc.api import ControllerViewSet

urlpatterns = [path("controllers", ControllerViewSet.as_view({"get": "list"}))]
