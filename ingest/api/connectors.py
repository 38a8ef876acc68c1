"""/connectors/health: whether each source has reported lately."""

from datetime import datetime, timedelta
from typing import Literal

import msgspec
from django.conf import settings
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from ingest.activity import last_reports
from swim.core.replies import Reply, respond
from swim.core.schema import describe
from swim.core.sources import FEED, KEY_SOURCES
from swim.core.times import utc_now

FRESH = timedelta(minutes=5)
LATE = timedelta(hours=1)
NAMES = {
    FEED: "VATSIM feed", "vnas": "vNAS", "crc": "CRC", "euroscope": "EuroScope", "acars": "ACARS",
    "simtraffic": "SimTraffic", "simbrief": "SimBrief", "smartcars": "smartCARS", "vam": "VAM",
    "phpvms": "phpVMS", "vatcscc": "vATCSCC", "topsky": "TopSky",
}  # fmt: skip

ConnectorStatus = Literal["OK", "DEGRADED", "DOWN", "DISABLED"]


class Connector(msgspec.Struct):
    name: str
    key: str
    status: ConnectorStatus


class ConnectorsHealth(msgspec.Struct):
    status: ConnectorStatus
    connectors: list[Connector]
    checked_at: datetime


class ConnectorViewSet(ViewSet):
    authentication_classes = ()

    @describe("getConnectorsHealth", "Whether each source has reported lately", ConnectorsHealth)
    def retrieve(self, request: Request) -> HttpResponse:
        now, reports = utc_now(), last_reports()
        connectors = [
            Connector(
                NAMES.get(source) or source.replace("_", " ").title(),
                source,
                _status(source, reports.get(source), now),
            )
            for source in (FEED, *KEY_SOURCES)
        ]
        in_use = {each.status for each in connectors} - {"DISABLED"} or {"DISABLED"}
        status = in_use.pop() if len(in_use) == 1 else "DEGRADED"
        health = ConnectorsHealth(status, connectors, now)
        return respond(request, Reply(msgspec.json.encode(health)))


def _status(source: str, reported: datetime | None, now: datetime) -> ConnectorStatus:
    is_in_use = settings.SWIM_FEED_URL if source == FEED else reported
    if not is_in_use:
        return "DISABLED"
    if reported is None or now - reported > LATE:
        return "DOWN"
    return "OK" if now - reported <= FRESH else "DEGRADED"
