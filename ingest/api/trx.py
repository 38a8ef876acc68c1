"""/ingest/trx."""

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import SystemKeyWrites, key_of
from ingest.api.batches import BATCH_REPLY, SOURCE_HEADER, batch_reply, context_of
from ingest.imports import import_rows
from ingest.parsers.trx import count_tracks, read_trx
from swim.core.bodies import MAX_BODY_BYTES, read_text
from swim.core.errors import ApiError
from swim.core.schema import TEXT, describe

MAX_TRACKS = 50_000
MAX_LINES = 400_000


class TrxViewSet(ViewSet):
    permission_classes = [SystemKeyWrites]

    @describe(
        "ingestTrx",
        "Create or update flights from a TRX file (system keys)",
        BATCH_REPLY,
        parameters=[SOURCE_HEADER],
        body=TEXT,
        body_type="text/plain",
    )
    def create(self, request: Request) -> HttpResponse:
        key, context = key_of(request), context_of(request)
        text = read_text(request, MAX_BODY_BYTES)
        if max(map(text.count, "\r\n")) > MAX_LINES or (tracks := count_tracks(text)) > MAX_TRACKS:
            limits = f"at most {MAX_TRACKS:,} tracks and {MAX_LINES:,} lines"
            raise ApiError(400, "BATCH_TOO_LARGE", f"The file may have {limits}")
        if not tracks:
            raise ApiError(400, "MISSING_TRACKS", "The body must be a TRX file with a TRACK line")
        return batch_reply(request, context.source, import_rows(read_trx(text, context), key))
