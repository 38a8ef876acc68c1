"""/health."""

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from ingest.health import Health, hub_health
from swim.core.replies import Reply, respond
from swim.core.schema import describe


class HealthViewSet(ViewSet):
    authentication_classes = ()
    throttle_classes = ()

    @describe("getHealth", "How the hub and its feed are", Health, also_with_status=503)
    def retrieve(self, request: Request) -> HttpResponse:
        health = hub_health()
        status = 503 if health["status"] == "unhealthy" else 200
        return respond(request, Reply(msgspec.json.encode(health)), status)
