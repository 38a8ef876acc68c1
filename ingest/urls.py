from django.urls import path

from ingest.health import HealthViewSet

urlpatterns = [
    path("health", HealthViewSet.as_view({"get": "retrieve"})),
]
