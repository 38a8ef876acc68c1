from django.urls import path

from ingest.api.acars import AcarsViewSet, MessageViewSet
from ingest.api.cdm import CdmPushViewSet
from ingest.api.connectors import ConnectorViewSet
from ingest.api.health import HealthViewSet
from ingest.api.measures import MeasurePushViewSet
from ingest.api.pushes import PushViewSet
from ingest.api.trx import TrxViewSet

urlpatterns = [
    path("health", HealthViewSet.as_view({"get": "retrieve"})),
    path("connectors/health", ConnectorViewSet.as_view({"get": "retrieve"})),
    path("ingest/adl", PushViewSet.as_view({"post": "adl"})),
    path("ingest/track", PushViewSet.as_view({"post": "track"})),
    path("ingest/vnas/track", PushViewSet.as_view({"post": "vnas_track"})),
    path("ingest/vnas/handoff", PushViewSet.as_view({"post": "vnas_handoff"})),
    path("ingest/metering", PushViewSet.as_view({"post": "metering"})),
    path("ingest/schedule", PushViewSet.as_view({"post": "schedule"})),
    path("ingest/cdm", CdmPushViewSet.as_view({"post": "create"})),
    path("tmi/flow/ingest", MeasurePushViewSet.as_view({"post": "create"})),
    path("ingest/acars", AcarsViewSet.as_view({"post": "create"})),
    path("ingest/trx", TrxViewSet.as_view({"post": "create"})),
    path("acars/messages", MessageViewSet.as_view({"get": "list"})),
]
