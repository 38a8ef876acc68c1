"""/airports/{code}. It is here, above `tmi`, because it joins flights, controllers and programs."""

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.atc.airfields import RunwaysInUse, atis_at, controllers_over, runways_in_use
from flights.atc.records import AtisRecord, ControllerRecord, atis_record, controller_record
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Airport, Reference
from flights.reference.current import current_reference
from flights.state import AFTER_LANDING
from swim.core.cache import cached
from swim.core.errors import not_found
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from tmi.api.filters import airport_in_path
from tmi.models import Program
from tmi.programs.records import ProgramRecord, program_record
from tmi.scope.airports import is_named


class AirportRunway(msgspec.Struct):
    """One direction of a runway. The position is its threshold's, and the heading is true."""

    ident: str
    heading: int
    latitude: float
    longitude: float
    elevation_ft: int | None


class AirportRecord(msgspec.Struct):
    """`inbound` and `outbound` count the active flights that have not landed."""

    icao: str
    iata: str | None
    name: str
    latitude: float
    longitude: float
    elevation_ft: int | None
    artcc: str | None
    tracon: str | None
    runways: list[AirportRunway]
    runways_in_use: RunwaysInUse
    atis: list[AtisRecord]
    controllers: list[ControllerRecord]
    inbound: int
    outbound: int
    programs: list[ProgramRecord]


def airport_record(airport: Airport, reference: Reference) -> AirportRecord:
    icao, atis = airport.icao, atis_at(airport.icao)
    codes = airport.codes
    flights = SwimFlight.objects.filter(ACTIVE).exclude(phase__in=AFTER_LANDING)
    return AirportRecord(
        icao,
        airport.iata,
        airport.name,
        airport.lat,
        airport.lon,
        airport.elevation_ft,
        airport.artcc,
        airport.tracon,
        [
            AirportRunway(end.ident, round(end.heading_deg), end.lat, end.lon, end.elevation_ft)
            for end in reference.runways(icao)
        ],
        runways_in_use(icao, atis, reference),
        [atis_record(each) for each in atis],
        [controller_record(each) for each in controllers_over(airport, reference)],
        flights.filter(fp_dest_icao__in=codes).count(),
        flights.filter(fp_dept_icao__in=codes).count(),
        [
            program_record(each)
            for each in Program.objects.live()
            if is_named(icao, each.airports, reference)
        ],
    )


class AirportViewSet(ViewSet):
    @describe(
        "getAirport",
        "An airport's runways in use, ATIS, controllers, traffic and programs",
        enveloped(AirportRecord),
    )
    def retrieve(self, request: Request, code: str) -> HttpResponse:
        return cached(request, lambda: _reply(code))


def _reply(code: str) -> Reply:
    reference, icao = current_reference(), airport_in_path(code)
    if (airport := reference.airport(icao)) is None:
        raise not_found(f"There is no airport {icao}")
    return Reply(envelope(airport_record(airport, reference)))
