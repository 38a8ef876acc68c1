"""/demand/airspace/{artcc}."""

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from flights.forecast.passages import Levels
from flights.reference import artcc_code
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.errors import invalid_parameter, not_found
from swim.core.params import param
from swim.core.reading.places import read_level
from swim.core.reading.values import shown
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from swim.core.times import utc_now
from tmi.api.demand import HOURS_PARAMETER, requested_hours
from tmi.api.filters import this_minute
from tmi.demand.airspace import AirspaceBin, airspace_demand, airspace_programs
from tmi.demand.bins import BIN
from tmi.programs.records import ProgramRecord, program_record
from tmi.scope.levels import LEVEL_NAMES, UPSIDE_DOWN, is_upside_down


class AirspaceDemand(msgspec.Struct):
    artcc: str
    min_level: int | None
    max_level: int | None
    bin_minutes: int
    bins: list[AirspaceBin]
    programs: list[ProgramRecord]


class AirspaceDemandViewSet(ViewSet):
    @describe(
        "getAirspaceDemand",
        "An ARTCC's coming entries and peak occupancy, beside any AFP's rate",
        enveloped(AirspaceDemand),
        parameters=[
            HOURS_PARAMETER,
            OpenApiParameter("min_level", int, description="The lowest flight level, such as 245."),
            OpenApiParameter("max_level", int, description="The highest flight level."),
        ],
    )
    def retrieve(self, request: Request, artcc: str) -> HttpResponse:
        return cached(request, lambda: _demand(request, artcc_code(artcc)), this_minute())


def _demand(request: Request, artcc: str) -> Reply:
    if (area := current_reference().boundary(artcc)) is None:
        raise not_found(f"The hub has no boundary for an ARTCC or FIR {shown(artcc)}")
    levels = Levels(*(param(request, name, read_level, None) for name in LEVEL_NAMES))
    if is_upside_down(levels):
        raise invalid_parameter("max_level", UPSIDE_DOWN)
    programs = airspace_programs(artcc, levels)
    bins = airspace_demand(area, levels, programs, utc_now(), requested_hours(request))
    records = [program_record(program) for program in programs]
    return Reply(envelope(AirspaceDemand(artcc, *levels, BIN.seconds // 60, bins, records)))
