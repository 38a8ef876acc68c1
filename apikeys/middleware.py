"""Follow an API request from start to end, for its rate-limit headers and its audit entry."""

import time
from dataclasses import dataclass, field

from django.http import HttpRequest, HttpResponseBase

from apikeys import audit
from apikeys.models import ApiKey
from swim.core.addresses import request_address
from swim.core.middleware import Handler


@dataclass(slots=True)
class Visit:
    address: str
    key: ApiKey | None = None
    headers: dict[str, str] = field(default_factory=dict)
    audited: bool = True


def visit_of(request: HttpRequest) -> Visit:
    if "swim.visit" not in request.META:
        request.META["swim.visit"] = Visit(request_address(request))
    visit: Visit = request.META["swim.visit"]
    return visit


def account_for_request(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        response = get_response(request)
        visit = visit_of(request)
        for name, value in visit.headers.items():
            response[name] = value
        if visit.audited and (visit.key or response.status_code == 401):
            audit.note(request, response, visit.key, visit.address, time.perf_counter() - started)
        return response

    return middleware
