"""Every failure that the API reports, in its one JSON shape."""

import logging
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import msgspec
from django.core.exceptions import SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpResponse
from rest_framework.exceptions import MethodNotAllowed

from swim.core.times import utc_now

logger = logging.getLogger(__name__)

RETRY_SECONDS = 5


class ErrorDetail(msgspec.Struct):
    code: str
    message: str


class ErrorReply(msgspec.Struct):
    success: bool
    error: ErrorDetail
    message: str
    code: str
    status: int
    timestamp: datetime


class ApiError(Exception):
    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.headers = status, code, dict(headers or {})
        self.message = message.encode(errors="replace").decode()

    def body(self) -> bytes:
        detail = ErrorDetail(self.code, self.message)
        return msgspec.json.encode(
            ErrorReply(False, detail, self.message, self.code, self.status, utc_now())
        )


class ErrorResponse(HttpResponse):
    def __init__(self, error: ApiError) -> None:
        super().__init__(
            error.body(), "application/json", status=error.status, headers=error.headers
        )
        self.error = error


def invalid_parameter(name: str, problem: str) -> ApiError:
    return ApiError(400, "INVALID_PARAMETER", f"{name} {problem}")


def not_found(message: str) -> ApiError:
    return ApiError(404, "NOT_FOUND", message)


def too_large(limit: int) -> ApiError:
    return ApiError(413, "PAYLOAD_TOO_LARGE", f"The body is over the limit of {limit:,} bytes")


def unavailable(cause: str) -> ApiError:
    retry = {"Retry-After": str(RETRY_SECONDS)}
    return ApiError(503, "SERVICE_UNAVAILABLE", f"{cause}. Try again shortly.", retry)


def as_api_error(exception: Exception) -> ApiError:
    match exception:
        case ApiError():
            return exception
        case Http404():
            return not_found("There is no such route. /api/swim/v1 lists them.")
        case MethodNotAllowed():
            return ApiError(405, "METHOD_NOT_ALLOWED", str(exception.detail))
        case SuspiciousOperation():
            return ApiError(400, "INVALID_PARAMETER", str(exception))
        case OperationalError() | InterfaceError():
            logger.warning("The database is unavailable: %s", exception)
            return unavailable("The database is unavailable")
    logger.error("A request failed", exc_info=exception)
    return ApiError(500, "INTERNAL_ERROR", "The hub failed, and has logged why")


def handle_exception(exception: Exception, context: Mapping[str, Any]) -> ErrorResponse:
    return ErrorResponse(as_api_error(exception))
