"""The API takes no cookies, so the map reads through these: the API's views, by session."""

from typing import Any

import msgspec
import shapely
from django.conf import settings
from django.contrib.auth import get_user
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle
from rest_framework.viewsets import ViewSet

from apikeys.middleware import visit_of
from apikeys.throttling import count
from flights.geo.areas import polygon_area
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.errors import ApiError, invalid_parameter
from swim.core.reading.values import shown
from swim.core.replies import Reply, respond, weak_etag
from swim.web.viewers import viewers_page
from tmi.models import Program

REQUESTS_PER_MINUTE = 600
# Anything more would make the map an API that needs no key.
PARAMETERS = {"flight_uid", "naming"}


@require_safe
@viewers_page("SWIM_PUBLIC_MAP")
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "map/map.html", {"traffic": settings.SWIM_TRAFFIC})


class ViewerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, None]:
        user = get_user(request._request)
        if not (settings.SWIM_PUBLIC_MAP or user.is_active):
            raise ApiError(401, "AUTH_FAILED", "Sign in to see the map")
        own = getattr((request.parser_context or {}).get("view"), "own_parameters", PARAMETERS)
        for name in request.query_params.keys() - PARAMETERS - own:
            raise invalid_parameter(shown(name), "is for the API, which takes a key")
        return user, None


class ViewerThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        visit = visit_of(request)
        viewer = request.user.pk or visit.address
        count(visit, f"map-rate:{viewer}", REQUESTS_PER_MINUTE, "requests for the map")
        return True


def for_viewers(viewset: type[ViewSet], action: str) -> Any:
    return viewset.as_view(
        {"get": action},
        authentication_classes=[ViewerAuthentication],
        throttle_classes=[ViewerThrottle],
    )


class ShapeViewSet(ViewSet):
    def airspace(self, request: Request) -> HttpResponse:
        outlines = current_reference().outlines()
        return respond(request, Reply(outlines, etag=weak_etag(outlines)))

    def program_places(self, request: Request) -> HttpResponse:
        return cached(request, _program_places)


def _program_places() -> Reply:
    places = {
        program.name: msgspec.Raw(shapely.to_geojson(place))
        for program in Program.objects.live().defer("stored_allocation")
        if (place := _place_of(program))
    }
    return Reply(msgspec.json.encode(places))


def _place_of(program: Program) -> shapely.Geometry | None:
    reference = current_reference()
    if program.polygon:
        return polygon_area(program.polygon)
    if program.fir:
        return reference.boundary(program.fir)
    airport = reference.airport(program.airport)
    return shapely.Point(airport.lon, airport.lat) if airport else None
