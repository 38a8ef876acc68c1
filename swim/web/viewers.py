"""Who may see the map and the pages beside it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.gzip import gzip_page

from swim.core.addresses import request_address
from swim.core.counters import counters

PAGES_PER_MINUTE = 120
POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"

View = Callable[..., HttpResponse]


def viewers_page(*opened_by: str) -> Callable[[View], View]:
    """It takes a sign-in, unless one of these settings is on, and is rate-limited."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
            if not (request.user.is_active or any(getattr(settings, each) for each in opened_by)):
                return redirect_to_login(request.get_full_path())
            window = counters().hit(f"pages:{request.user.pk or request_address(request)}", 60)
            if window.hits > PAGES_PER_MINUTE:
                response = render(request, "429.html", status=429)
                response["Retry-After"] = int(window.seconds_left) + 1
            else:
                response = view(request, **arguments)
            response["Content-Security-Policy"] = POLICY
            add_never_cache_headers(response)
            return response

        return gzip_page(guarded)

    return decorate
