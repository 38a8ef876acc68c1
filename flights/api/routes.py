"""/routes/resolve: the waypoints of any route, one at a time or in a batch."""

from collections.abc import Mapping
from typing import Any

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import AnyKeyPosts
from flights.reference import Airport, Reference
from flights.reference.current import current_reference
from flights.routes.resolving import ResolvedRoute, resolve
from flights.routes.steps import MAX_CHARACTERS, RouteRefused
from swim.core.bodies import read_json
from swim.core.errors import ApiError, invalid_parameter
from swim.core.guards.priority import give_way
from swim.core.reading import values
from swim.core.replies import success
from swim.core.schema import describe, enveloped, object_of, schema_of

MAX_ROUTES = 50


class RouteQuery(msgspec.Struct):
    route_string: str
    origin: str | None = None
    dest: str | None = None


class RefusedRoute(msgspec.Struct):
    route_string: str | None
    error: str


class RouteViewSet(ViewSet):
    permission_classes = [AnyKeyPosts]

    @describe(
        "resolveRoute",
        "The waypoints of a route, with its airways and procedures expanded",
        enveloped(ResolvedRoute),
        parameters=[
            OpenApiParameter(
                "route_string", required=True, description=f"At most {MAX_CHARACTERS} characters."
            ),
            OpenApiParameter("origin", description="By default, the route's first word."),
            OpenApiParameter("dest", description="By default, the route's last word."),
        ],
    )
    def retrieve(self, request: Request) -> HttpResponse:
        return success(request, _resolved(request.query_params.dict(), current_reference()))

    @describe(
        "resolveRoutes",
        f"The same for up to {MAX_ROUTES} routes. One that fails costs only itself.",
        enveloped(
            object_of(
                count=int,
                routes={
                    "type": "array",
                    "items": {"anyOf": [schema_of(ResolvedRoute), schema_of(RefusedRoute)]},
                },
            )
        ),
        body=object_of(routes=list[RouteQuery | str]),
    )
    def resolve_many(self, request: Request) -> HttpResponse:
        body, reference = read_json(request), current_reference()
        rows = body.get("routes") if isinstance(body, dict) else body
        if not isinstance(rows, list) or not rows:
            raise ApiError(400, "MISSING_PARAM", f"routes must list from 1 to {MAX_ROUTES} routes")
        if len(rows) > MAX_ROUTES:
            raise ApiError(400, "BATCH_TOO_LARGE", f"routes may list at most {MAX_ROUTES} routes")
        routes = [_row(row, reference) for row in rows]
        return success(request, {"count": len(routes), "routes": routes})


def _row(row: object, reference: Reference) -> ResolvedRoute | RefusedRoute:
    give_way()
    given = row if isinstance(row, dict) else {"route_string": row}
    try:
        return _resolved(given, reference)
    except ApiError as error:
        text = given.get("route_string")
        return RefusedRoute(text[:MAX_CHARACTERS] if isinstance(text, str) else None, error.message)


def _resolved(given: Mapping[str, Any], reference: Reference) -> ResolvedRoute:
    if not (text := _text(given, "route_string")):
        raise ApiError(400, "MISSING_PARAM", "route_string is required")
    origin, destination = (_airport(given, name, reference) for name in ("origin", "dest"))
    written = (values.capitals(_text(given, name)) for name in ("origin", "dest"))
    try:
        return resolve(text, origin, destination, reference, *written)
    except RouteRefused as refusal:
        raise invalid_parameter("route_string", str(refusal)) from None


def _text(given: Mapping[str, Any], name: str) -> str:
    try:
        return "" if given.get(name) is None else values.text(given[name], MAX_CHARACTERS)
    except ValueError as error:
        raise invalid_parameter(name, str(error)) from None


def _airport(given: Mapping[str, Any], name: str, reference: Reference) -> Airport | None:
    code = _text(given, name)
    airport = reference.airport(values.capitals(code) or None)
    if code and airport is None:
        problem = f"must be an airport that the hub knows, not {values.shown(code)}"
        raise invalid_parameter(name, problem)
    return airport
