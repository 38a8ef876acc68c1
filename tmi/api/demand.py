"""/demand/{airport}."""

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from swim.core.cache import cached
from swim.core.params import param
from swim.core.reading.values import whole_within
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from swim.core.times import utc_now
from tmi.api.filters import airport_in_path, this_minute
from tmi.demand.airports import DemandBin, airport_demand, airport_programs
from tmi.demand.bins import BIN
from tmi.programs.records import ProgramRecord, program_record

DEFAULT_HOURS = 6
MAX_HOURS = 24
HOURS_PARAMETER = OpenApiParameter(
    "hours", int, default=DEFAULT_HOURS, description=f"1 to {MAX_HOURS}."
)


class AirportDemand(msgspec.Struct):
    airport: str
    bin_minutes: int
    bins: list[DemandBin]
    programs: list[ProgramRecord]


class DemandViewSet(ViewSet):
    @describe(
        "getDemand",
        "An airport's coming arrivals and departures, beside any program's rate",
        enveloped(AirportDemand),
        parameters=[HOURS_PARAMETER],
    )
    def retrieve(self, request: Request, airport: str) -> HttpResponse:
        return cached(request, lambda: _demand(request, airport), this_minute())


def requested_hours(request: Request) -> int:
    return param(request, "hours", whole_within(1, MAX_HOURS), DEFAULT_HOURS)


def _demand(request: Request, airport: str) -> Reply:
    icao = airport_in_path(airport, must_be_known=True)
    programs = airport_programs(icao)
    bins = airport_demand(icao, programs, utc_now(), requested_hours(request))
    records = [program_record(program) for program in programs]
    return Reply(envelope(AirportDemand(icao, BIN.seconds // 60, bins, records)))
