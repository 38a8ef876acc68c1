"""/ingest/acars and /acars/messages."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import WriterKeyWrites, key_of
from apikeys.tiers import SYSTEM
from flights.adl import editing
from flights.authority import OOOI, POSITION
from flights.reports import Status
from ingest.acars import Receipt, receive
from ingest.api.batches import SOURCE_HEADER, Batch, BatchMeta, context_of
from ingest.models import AcarsMessage
from ingest.parsers.acars import TYPES, Message, read_message, read_type
from ingest.parsers.fields import member
from ingest.parsers.rows import BadRow, read_rows
from ingest.pushes import Ignored, Tally
from swim.core.bodies import read_json
from swim.core.errors import ApiError
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.locks import read_snapshot
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.reading import aviation, values
from swim.core.reading.source_names import known_source
from swim.core.reading.values import integer, one_of
from swim.core.replies import success
from swim.core.schema import TEXT, describe, enveloped, schema_of
from swim.core.sources import OOOI_RANKS

SOURCES = (*OOOI_RANKS, "simbrief")
MESSAGES = Batch("messages", 100, "MISSING_MESSAGES")
MESSAGE = {
    "type": "object",
    "properties": {
        "callsign": TEXT,
        "type": {"enum": [*TYPES, "free_text"]},
        "timestamp": schema_of(datetime),
        "payload": {"type": "object"},
        "packet": TEXT | {"description": "Hoppie's raw text, in place of type and payload."},
    },
    "required": ["callsign"],
}


class AcarsResult(msgspec.Struct):
    """`duplicates` had been sent before, and are not logged or queued again."""

    processed: int
    oooi_updated: int
    position_updated: int
    eta_updated: int
    pdc_queued: int
    logged: int
    duplicates: int
    not_found: int
    rejected: int
    errors: int
    error_details: list[BadRow]
    ignored: list[Ignored]
    ignored_count: int


class LoggedMessage(msgspec.Struct):
    id: int
    callsign: str
    flight_uid: int | None
    type: str
    source: str
    status: str
    time: datetime = msgspec.field(name="timestamp")
    received_at: datetime
    payload: dict[str, Any]


class MessageFilters(QueryFilters):
    callsign = ListFilter(aviation.callsign, "Whole callsigns.")
    type = ListFilter(read_type, f"Any of {', '.join(TYPES)}.")
    status = ListFilter(one_of(AcarsMessage.Status.values), "`queued` gives the clearances.")
    flight_uid = ValueFilter(integer, "The flight that it reached.")


class AcarsViewSet(ViewSet):
    permission_classes = [WriterKeyWrites]
    refused_key_code = "UNAUTHORIZED"

    @describe(
        "ingestAcars",
        "Apply and log ACARS messages",
        enveloped(AcarsResult, meta=BatchMeta),
        parameters=[SOURCE_HEADER],
        body=MESSAGES.schema(MESSAGE, "source", source={"enum": list(SOURCES)}),
    )
    def create(self, request: Request) -> HttpResponse:
        key = key_of(request)
        body = read_json(request)
        context = context_of(request, _source(request, body))
        rows = MESSAGES.rows(body)
        tally, receipts = Tally(), []
        messages = [
            each
            for each in read_rows(rows, read_message, context)
            if tally.admits(each.row if isinstance(each, Message) else each, key)
            and isinstance(each, Message)
        ]
        if messages:
            with editing() as adl:
                receipts = receive(adl, messages, key)
            receipts = [each._replace(outcome=adl.as_stored(each.outcome)) for each in receipts]
        return success(request, _result(receipts, tally), meta=BatchMeta(context.source, len(rows)))


class MessageViewSet(ViewSet):
    @describe(
        "listAcarsMessages",
        "The ACARS log and queued clearances, newest first: the key's own, or all for a system key",
        enveloped(list[LoggedMessage], pagination=Pagination),
        parameters=[*MessageFilters.parameters(), *PAGE_PARAMETERS],
    )
    def list(self, request: Request) -> HttpResponse:
        key = key_of(request)
        messages = MessageFilters.apply(request, AcarsMessage.objects.all())
        if key.limits is not SYSTEM:
            messages = messages.filter(key=key)
        with read_snapshot():
            pagination = paginate(request, messages.count())
            page = list(messages.values_list(*LoggedMessage.__struct_fields__)[pagination.window])
        rows, headers = [LoggedMessage(*row) for row in page], page_headers(request, pagination)
        return success(request, rows, headers=headers, pagination=pagination)


def _source(request: Request, body: object) -> str:
    named = member(body, "source") or request.META.get("HTTP_X_SWIM_SOURCE")
    if not named:
        raise ApiError(400, "MISSING_SOURCE", f"source is required: one of {', '.join(SOURCES)}")
    try:
        return values.one_of(SOURCES)(known_source(values.text(named)) or named)
    except ValueError as error:
        raise ApiError(400, "INVALID_SOURCE", f"source {error}") from None


def _result(receipts: Sequence[Receipt], tally: Tally) -> AcarsResult:
    for receipt in receipts:
        tally.count(receipt.message.row, receipt.outcome)
    receipts = [receipt for receipt in receipts if receipt.outcome.status is not Status.FAILED]
    statuses = [receipt.status for receipt in receipts]
    new = [receipt.status for receipt in receipts if receipt.is_new]
    return AcarsResult(
        processed=len(receipts),
        oooi_updated=_count_writing(receipts, OOOI),
        position_updated=_count_writing(receipts, [POSITION]),
        eta_updated=_count_writing(receipts, ["reported_eta_utc"]),
        pdc_queued=new.count(AcarsMessage.Status.QUEUED),
        logged=len(new),
        duplicates=len(receipts) - len(new),
        not_found=statuses.count(AcarsMessage.Status.NOT_FOUND),
        rejected=statuses.count(AcarsMessage.Status.REJECTED),
        errors=tally.errors,
        error_details=tally.error_details,
        ignored=tally.ignored,
        ignored_count=tally.ignored_count,
    )


def _count_writing(receipts: Sequence[Receipt], fields: Collection[str]) -> int:
    return sum(not receipt.written.isdisjoint(fields) for receipt in receipts)
