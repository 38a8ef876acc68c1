"""Send API requests down a short path of their own: they need no session, cookie or CSRF."""

from collections.abc import Callable
from functools import lru_cache

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponseBase
from django.template.loader import render_to_string
from django.urls import resolve
from django.utils.module_loading import import_string

from swim.core import API_VERSION
from swim.core.errors import ErrorResponse, as_api_error
from swim.core.reading.paths import plain_path

Handler = Callable[[HttpRequest], HttpResponseBase]

route_of = lru_cache(maxsize=256)(resolve)


class ApiMiddleware:
    def __init__(self, get_response: Handler) -> None:
        self.site = get_response
        self.api: Handler = _call_view
        for path in reversed(settings.API_MIDDLEWARE):
            self.api = import_string(path)(self.api)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith("/api/"):
            return self.site(request)
        request.path_info = plain_path(request.path_info)
        response = self.api(request)
        response["X-SWIM-Version"] = API_VERSION
        response["X-Content-Type-Options"] = "nosniff"
        if settings.SWIM_TRAFFIC != "live":
            response["X-SWIM-Traffic"] = settings.SWIM_TRAFFIC
        return _unlogged(response)

    def process_exception(self, _: HttpRequest, exception: Exception) -> HttpResponseBase | None:
        """A page that finds the database away says so, as the API does."""
        if not isinstance(exception, OperationalError | InterfaceError):
            return None
        response = ErrorResponse(as_api_error(exception))
        response.content, response["Content-Type"] = render_to_string("503.html"), "text/html"
        return _unlogged(response)


def _unlogged(response: HttpResponseBase) -> HttpResponseBase:
    """A failure's cause has been logged. Django would add a line for each 503 of an outage."""
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


def _call_view(request: HttpRequest) -> HttpResponseBase:
    try:
        match = request.resolver_match = route_of(request.path_info)
        response: HttpResponseBase = match.func(request, *match.args, **match.kwargs)
    except Exception as exception:
        return ErrorResponse(as_api_error(exception))
    return response
