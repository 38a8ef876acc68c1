"""Give each route its query under its own names, and warn of all in it that would go unread."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponseBase, QueryDict

from flights.reference import Reference
from flights.reference.current import recent_reference
from swim.core.errors import ApiError, ErrorResponse, as_api_error, invalid_parameter
from swim.core.middleware import Handler, route_of
from swim.core.reading import values
from swim.core.reading.parameters import MAX_WARNINGS, Parameters, ParameterWarning
from swim.core.reading.places import airport as read_airport
from swim.core.replies import WARNINGS
from swim.core.schema import parameters_of

MAX_REMEMBERED_LENGTH = 2000
MAX_HEADER_LENGTH = 1500

Warnings = tuple[ParameterWarning, ...]


def _is_airport(text: str, reference: Reference) -> bool:
    return reference.airport(read_airport(text, reference)) is not None


def _is_artcc(text: str, reference: Reference) -> bool:
    """Without the reference files we cannot tell."""
    return bool(reference.problems) or reference.is_artcc(values.code(text))


def _is_either(text: str, reference: Reference) -> bool:
    return _is_airport(text, reference) or _is_artcc(text, reference)


# By parameter, on any route: what its values name, and whether there is such a thing.
PLACES: dict[str, tuple[str, Callable[[str, Reference], bool]]] = {
    **dict.fromkeys(("airport", "dept_icao", "dest_icao"), ("airport", _is_airport)),
    **dict.fromkeys(("origin", "dest"), ("airport or ARTCC", _is_either)),
    **dict.fromkeys(
        ("artcc", "dep_artcc", "dest_artcc", "current_artcc", "through"), ("ARTCC", _is_artcc)
    ),
}


def read_query(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        try:
            warnings = request.META[WARNINGS] = _prepare(request)
        except Exception as exception:
            return ErrorResponse(as_api_error(exception))
        response = get_response(request)
        if warnings:
            text = " ".join(warning.message for warning in warnings)[:MAX_HEADER_LENGTH]
            response["X-SWIM-Warning"] = text.encode("ascii", "backslashreplace").decode()
        return response

    return middleware


def _prepare(request: HttpRequest) -> Warnings:
    route, text = route_of(request.path_info), request.META.get("QUERY_STRING", "")
    parameters = parameters_of(route.func, request.method or "")
    if parameters is None or not (text or route.kwargs):
        return ()
    read = _remembered if len(text) <= MAX_REMEMBERED_LENGTH else _read
    query, unknown, places = read(parameters, text)
    request.GET = query  # type: ignore[assignment]
    places = places | {name: [value] for name, value in route.kwargs.items() if name in PLACES}
    warnings = (*unknown, *_unknown_places(places))[:MAX_WARNINGS]
    if _is_strict(request.GET) and warnings:
        raise ApiError(400, "INVALID_PARAMETER", " ".join(each.message for each in warnings))
    return warnings


def _read(parameters: Parameters, text: str) -> tuple[QueryDict, Warnings, dict[str, list[str]]]:
    sent = QueryDict(text.encode("latin-1", "replace"))
    pairs, warnings = parameters.read((name, each) for name, all_ in sent.lists() for each in all_)
    query = QueryDict(urlencode(pairs))
    places = {name: ",".join(query.getlist(name)).split(",") for name in query if name in PLACES}
    return query, tuple(warnings), places


_remembered = lru_cache(maxsize=512)(_read)


def _unknown_places(places: Mapping[str, list[str]]) -> Iterator[ParameterWarning]:
    reference = recent_reference() if places else None
    for name, texts in places.items():
        kind, exists = PLACES[name]
        for text in texts[: values.MAX_LIST_ITEMS]:
            try:
                if reference and not exists(text, reference):
                    message = f"{name}: the hub knows no {kind} {values.shown(text.strip())}."
                    yield ParameterWarning(name, message)
            except ValueError:
                continue  # Blank, a pattern, or one that the route itself refuses.


def _is_strict(query: QueryDict) -> bool:
    try:
        return values.boolean(query.get("strict") or False)
    except ValueError as error:
        raise invalid_parameter("strict", str(error)) from None
