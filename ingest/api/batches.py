"""What the ingest routes share: finding a body's rows, describing them, and the reply."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from apikeys.permissions import speaking_source
from flights.records import COLUMN_TYPES
from flights.reference.current import current_reference
from flights.reports import Status
from ingest.parsers.fields import Fields, at, member
from ingest.parsers.rows import BadRow, Context
from ingest.pushes import Ignored, Tally
from swim.core.bodies import read_json
from swim.core.errors import ApiError, invalid_parameter
from swim.core.reading import values
from swim.core.reading.values import fold
from swim.core.replies import success
from swim.core.schema import TEXT, Schema, enveloped, schema_of
from swim.core.times import utc_now

T = TypeVar("T")

ROW_KEYS = ("callsign", "aircraft_identification", "gufi")

SOURCE_HEADER = OpenApiParameter(
    "X-SWIM-Source", location="header", description="Another source that the key may speak as."
)


class BatchMeta(msgspec.Struct):
    source: str
    batch_size: int


class BatchResult(msgspec.Struct):
    """`processed` is all but `errors`. Each list stops at 1,000 entries."""

    processed: int
    created: int
    updated: int
    not_found: int
    rejected: int
    errors: int
    error_details: list[BadRow]
    ignored: list[Ignored]
    ignored_count: int


BATCH_REPLY = enveloped(BatchResult, meta=BatchMeta)


class Batch(NamedTuple):
    """The array of a body that holds its rows."""

    name: str
    limit: int
    missing_code: str = "MISSING_PARAM"
    beside: tuple[str, ...] = ()  # The body's other members.

    def rows(self, body: object) -> list[object]:
        """They may also come as a bare array, and one of them as a bare object."""
        rows = body if body and isinstance(body, list) else member(body, self.name)
        if rows is None and isinstance(body, dict) and any(member(body, key) for key in ROW_KEYS):
            own = {fold(name) for name in ("source", *self.beside)}
            rows = {name: value for name, value in body.items() if fold(name) not in own}
        if rows and isinstance(rows, dict):
            rows = [rows]
        if not isinstance(rows, list):
            message = f'The body must be a JSON object with an array "{self.name}"'
            raise ApiError(400, self.missing_code, message)
        if len(rows) > self.limit:
            message = f"{self.name} takes at most {self.limit:,} rows, not {len(rows):,}"
            raise ApiError(400, "BATCH_TOO_LARGE", message)
        return rows

    def schema(self, row: Schema, *required: str, **beside: Schema) -> Schema:
        rows = {"type": "array", "items": row, "maxItems": self.limit}
        return {
            "type": "object",
            "properties": {"source": TEXT, **beside, self.name: rows},
            "required": [*required, self.name],
        }


def row_schema(fields: Fields) -> Schema:
    types = COLUMN_TYPES | {"timestamp": datetime}
    names = {column: field.names[0] for column, field in fields.by_column.items()}
    return {
        "type": "object",
        "properties": {name: schema_of(types.get(column, str)) for column, name in names.items()},
        "required": [names[column] for column in fields.required],
    }


def read_push(request: Request, usual_source: str | None = None) -> tuple[Any, Context]:
    body = read_json(request)
    return body, context_of(request, optional(body, "source", values.text), usual_source)


def context_of(
    request: Request, named_source: str | None = None, usual_source: str | None = None
) -> Context:
    source = speaking_source(request, named_source, usual_source)
    return Context(source, utc_now(), current_reference())


def optional(body: object, path: str, read: Callable[[object], T]) -> T | None:
    return None if at(body, path) is None else required(body, path, read)


def required(
    body: object, path: str, read: Callable[[object], T], code: str = "MISSING_PARAM"
) -> T:
    if (value := at(body, path)) is None:
        raise ApiError(400, code, f"{path} is required")
    try:
        return read(value)
    except ValueError as error:
        raise invalid_parameter(path, str(error)) from None


def batch_reply(request: Request, source: str, tally: Tally) -> HttpResponse:
    statuses = tally.statuses
    result = BatchResult(
        processed=statuses.total(),
        created=statuses[Status.CREATED],
        updated=statuses[Status.UPDATED],
        not_found=statuses[Status.NOT_FOUND],
        rejected=statuses[Status.REJECTED],
        errors=tally.errors,
        error_details=sorted(tally.error_details, key=lambda row: row.index),
        ignored=tally.ignored,
        ignored_count=tally.ignored_count,
    )
    return success(request, result, meta=BatchMeta(source, result.processed + result.errors))
