from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import require_system
from swim.core.replies import success
from swim.core.schema import describe, enveloped
from swim.stream.stats import StreamTotals, stream_totals


class StatsViewSet(ViewSet):
    @describe("getStreamStats", "The WebSocket's totals, for system keys", enveloped(StreamTotals))
    def retrieve(self, request: Request) -> HttpResponse:
        require_system(request)
        return success(request, stream_totals())
