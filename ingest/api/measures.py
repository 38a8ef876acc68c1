"""/tmi/flow/ingest."""

from datetime import datetime
from typing import Any

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import SystemKeyWrites
from flights.reports import Status
from ingest.activity import note_report
from ingest.api.batches import BATCH_REPLY, SOURCE_HEADER, Batch, batch_reply, read_push
from ingest.parsers.measures import read_pushed
from ingest.parsers.rows import BadRow, read_rows
from ingest.pushes import Ignored, Tally
from swim.core.errors import ApiError
from swim.core.schema import describe, schema_of
from swim.core.sources import FLOW_PROVIDERS
from tmi.flow.actions import MAX_LIVE, store_measures
from tmi.settle import settling

MEASURES = Batch("measures", 200)


class PushedMeasure(msgspec.Struct):
    """A withdrawal needs only `external_id` and `status`. Any other row is the whole measure."""

    external_id: str | int
    ctl_element: str | None = None
    measure_type: str | None = None
    start_utc: datetime | None = None
    end_utc: datetime | None = None
    ident: str | None = None
    measure_value: float | str | list[str] | None = None
    measure_unit: str | None = None
    reason: str | None = None
    status: str | None = None
    withdrawn_at: datetime | None = None
    filters_json: dict[str, Any] | str | None = None


class MeasurePushViewSet(ViewSet):
    permission_classes = [SystemKeyWrites]

    @describe(
        "ingestFlowMeasures",
        "Issue, edit or withdraw flow measures",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=MEASURES.schema(schema_of(PushedMeasure)),
    )
    def create(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        if context.source not in FLOW_PROVIDERS:
            message = f"{context.source} may not issue measures; {', '.join(FLOW_PROVIDERS)} may"
            raise ApiError(403, "NOT_AUTHORITATIVE", message)
        tally, rows = Tally(), []
        for row in read_rows(MEASURES.rows(body), read_pushed, context):
            if isinstance(row, BadRow):
                tally.admits(row, None)
            else:
                rows.append(row)
        with settling() as adl:
            statuses = store_measures(adl, context.source, [said for _, said in rows])
            note_report(context.source, adl.now)
        tally.statuses.update(statuses)
        full = f"{context.source} has {MAX_LIVE} live measures, which is the limit"
        for (index, _), status in zip(rows, statuses, strict=True):
            if status is Status.REJECTED:
                tally.ignored.append(Ignored(index, "external_id", full))
                tally.ignored_count += 1
        return batch_reply(request, context.source, tally)
