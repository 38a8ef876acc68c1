"""/ingest/cdm."""

from functools import partial

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import WriterKeyWrites, key_of
from ingest.api.batches import BATCH_REPLY, SOURCE_HEADER, Batch, batch_reply, read_push, row_schema
from ingest.api.pushes import callsigns_by_gufi
from ingest.parsers.cdm import CDM, read_cdm
from ingest.parsers.rows import read_rows
from ingest.pushes import Tally, push
from swim.core.schema import describe
from tmi.settle import settle

UPDATES = Batch("updates", 500)


class CdmPushViewSet(ViewSet):
    permission_classes = [WriterKeyWrites]

    @describe(
        "ingestCdm",
        "Set departures' CDM times and readiness",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=UPDATES.schema(row_schema(CDM)),
    )
    def create(self, request: Request) -> HttpResponse:
        body, context = read_push(request)
        rows, tally = UPDATES.rows(body), Tally()
        read = partial(read_cdm, callsigns=callsigns_by_gufi(rows))
        push(read_rows(rows, read, context), key_of(request), tally, then=settle)
        return batch_reply(request, context.source, tally)
