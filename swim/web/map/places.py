"""What the map alone reads: its search, its airports and staffed airspace."""

from contextlib import suppress

import msgspec
from django.db.models import Q
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.atc.api import coverage_reply
from flights.atc.models import Controller
from flights.atc.stations import ATIS
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.params import param
from swim.core.replies import Reply
from swim.web.airports import airport_record
from swim.web.map.airports import busy_airports, find_airports, runways_near
from swim.web.status.briefing import flights_named, search_term

MAX_FLIGHTS, MAX_AIRPORTS = 8, 5


class PlaceViewSet(ViewSet):
    own_parameters = frozenset({"q", "near"})

    def search(self, request: Request) -> HttpResponse:
        typed = request.query_params.get("q", "")[:100]
        return cached(request, lambda: _json(_search(typed)))

    def airports(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _json(busy_airports(current_reference())))

    def airport(self, request: Request) -> HttpResponse:
        reference = current_reference()
        found = reference.airport(request.query_params.get("q"))
        return cached(request, lambda: _json(found and airport_record(found, reference)))

    def runways(self, request: Request) -> HttpResponse:
        lat, lon = param(request, "near", _read_point, (0.0, 0.0))
        return cached(request, lambda: _json(runways_near(lat, lon, current_reference())))

    def controllers(self, request: Request) -> HttpResponse:
        return cached(
            request, lambda: coverage_reply(Controller.objects.exclude(facility_type=ATIS))
        )


def _search(typed: str) -> dict[str, object]:
    """A whole callsign or CID first, then callsigns that start with it, then those that hold it."""
    flights = flights_named(term) if (term := search_term(typed)) else []
    for match in (Q(callsign__startswith=term), Q(callsign__contains=term)) if term else ():
        others = SwimFlight.objects.filter(ACTIVE, match).exclude(pk__in=[f.pk for f in flights])
        flights += others[: MAX_FLIGHTS - len(flights)]
    reference = current_reference()
    # DAL is both an airline and an airport. It means the airline if several flights say so.
    starts = [flight for flight in flights if flight.callsign.startswith(term)]
    is_exact = any(flight.callsign == term or str(flight.cid) == term for flight in flights)
    return {
        "flights_first": is_exact or len(starts) > (1 if reference.airport(term) else 0),
        "airports": find_airports(typed, reference, MAX_AIRPORTS),
        "flights": [
            {
                "flight_uid": flight.pk,
                "callsign": flight.callsign,
                "departure": flight.fp_dept_icao,
                "destination": flight.fp_dest_icao,
                "is_prefile": flight.lat is None,
            }
            for flight in flights
        ],
    }


def _read_point(text: str) -> tuple[float, float]:
    with suppress(ValueError):
        lat, lon = map(float, text.split(","))
        if abs(lat) <= 90 and abs(lon) <= 180:
            return lat, lon
    raise ValueError("must be a latitude and a longitude, such as 51.5,-0.5")


def _json(content: object) -> Reply:
    return Reply(msgspec.json.encode(content))
