"""A handshake is a request like any other: it counts against a rate limit, and is audited."""

from typing import NamedTuple

from django.http import HttpRequest, HttpResponse

from apikeys import audit
from apikeys.middleware import Visit
from apikeys.models import ApiKey
from apikeys.throttling import count, count_refusal, count_use
from swim.core.errors import ApiError, ErrorResponse
from swim.stream.messages import CLOSE_CODES, StreamError

KEYLESS_PER_MINUTE = 100
STATUSES = {"AUTH_FAILED": 401, "CONNECTION_LIMIT": 429, "RATE_LIMITED": 429}


class Handshake(NamedTuple):
    path: str
    user_agent: str
    visit: Visit

    def charge(self, key: ApiKey | None, holder: str | None) -> StreamError | None:
        """The refusal, if it is over a limit. `holder` is None if its credential is wrong."""
        self.visit.key = key
        try:
            if holder is None:
                count_refusal(self.visit)
            elif key:
                count_use(self.visit, key)
            else:
                count(self.visit, f"sockets:{holder}", KEYLESS_PER_MINUTE, "new sockets")
        except ApiError as error:
            return StreamError(error.code, error.message, CLOSE_CODES["CONNECTION_LIMIT"])
        return None

    def audit(self, refusal: StreamError | None) -> None:
        status = STATUSES.get(refusal.code, 503) if refusal else 101
        if not (self.visit.audited and (self.visit.key or status == 401)):
            return
        request = HttpRequest()
        request.method, request.path_info = "GET", self.path
        request.META["HTTP_USER_AGENT"] = self.user_agent
        response: HttpResponse = HttpResponse(status=status)
        if refusal:
            response = ErrorResponse(ApiError(status, refusal.code, str(refusal)))
        audit.note(request, response, self.visit.key, self.visit.address, seconds=0)
