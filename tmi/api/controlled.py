"""/tmi/controlled."""

from collections import Counter
from datetime import datetime
from typing import Any

import msgspec
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.models import NAMINGS
from flights.api.callsigns import read_pattern, with_callsigns
from flights.api.filters import airports_filter
from flights.forecast.index import FlightIndex
from flights.models.swim import ACTIVE, SwimFlight
from flights.phase_names import read_phase
from flights.records import Row, layout, read_rows
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.paging import PAGE_PARAMETERS, Pagination, page_headers, paginate
from swim.core.params import param
from swim.core.reading.places import read_artcc
from swim.core.reading.values import boolean, integer, one_of
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from tmi.api.filters import ALL, TYPES_HELP, read_type
from tmi.models.programs import RESTRICTIONS, ProgramType
from tmi.models.reroutes import IN_FORCE, Reroute
from tmi.reroutes.compliance import Filing, Requirement

Flights = QuerySet[SwimFlight]
BLOCKS = ("identity", "flight_plan", "position")


class CityPair(msgspec.Struct):
    departure: str | None
    destination: str | None


class ControlledTimes(msgspec.Struct):
    etd: datetime | None
    eta: datetime | None
    off: datetime | None
    ctd: datetime | None
    cta: datetime | None
    edct: datetime | None


class GroundStopHold(msgspec.Struct):
    held: bool
    release_time: datetime | None


class HeldSlot(msgspec.Struct):
    time: datetime | None
    status: str | None
    program_id: int | None
    slot_id: int | None


class AssignedDelay(msgspec.Struct):
    minutes: int | None
    status: str | None


class FlightControl(msgspec.Struct):
    """The flat members repeat others for the SDKs."""

    type: str | None
    program: str | None
    element: str | None
    is_exempt: bool
    exempt_reason: str | None
    ground_stop: GroundStopHold
    slot: HeldSlot
    delay: AssignedDelay
    is_controlled: bool
    control_type: str | None
    edct: datetime | None
    delay_minutes: int | None
    ground_stop_held: bool


class ControlledFlight(msgspec.Struct):
    """`identity`, `flight_plan` and `position` are those blocks of the flight's record."""

    gufi: str
    flight_uid: int
    flight_key: str
    callsign: str
    cid: int | None
    phase: str
    delay_minutes: int | None
    identity: dict[str, Any]
    flight_plan: dict[str, Any]
    position: dict[str, Any]
    route: CityPair
    times: ControlledTimes
    tmi: FlightControl


class ControlStatistics(msgspec.Struct):
    """Of all pages. `reroute` counts those that a reroute applies to as well."""

    ground_stop: int
    gdp: int
    afp: int
    restriction: int
    reroute: int
    by_airport: dict[str, int]
    by_artcc: dict[str, int]


def _of_types(flights: Flights, name: str, types: list[str]) -> Flights:
    held = Q(gs_held=True) if ProgramType.GS in types else Q()
    return flights if ALL in types else flights.filter(Q(ctl_type__in=types) | held)


def _with_exempt(flights: Flights, name: str, wanted: bool) -> Flights:
    return flights if wanted else flights.filter(Q(is_exempt=False) | Q(gs_held=True))


class ControlledFilters(QueryFilters):
    defaults = {"include_exempt": "false"}

    callsign = ListFilter(read_pattern, "Callsigns. * stands for any text.", method=with_callsigns)
    cid = ListFilter(integer, "Members' numbers.")
    airport = airports_filter("Destination airports.", "fp_dest_icao")
    artcc = ListFilter(read_artcc, "ARTCCs of the destination.", "fp_dest_artcc")
    dept_icao = airports_filter("Departure airports.", "fp_dept_icao")
    phase = ListFilter(read_phase, "Phases.")
    include_exempt = ValueFilter(boolean, "Add exempt flights.", method=_with_exempt)
    type = ListFilter(read_type, TYPES_HELP, method=_of_types)
    program_type = ListFilter(read_type, "The same as type.", method=_of_types)
    control_type = ListFilter(read_type, "The same as type.", method=_of_types)


class ControlledViewSet(ViewSet):
    @describe(
        "listControlledFlights",
        "Flights under traffic management",
        enveloped(
            tuple[ControlledFlight, ...], pagination=Pagination, statistics=ControlStatistics
        ),
        parameters=[
            *ControlledFilters.parameters(),
            *PAGE_PARAMETERS,
            OpenApiParameter(
                "naming", enum=NAMINGS, default="both", description="Of the flight's own blocks."
            ),
        ],
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _page(request))


def _page(request: Request) -> Reply:
    naming = param(request, "naming", one_of(NAMINGS), "both")
    # A pilot who waits offline is no longer an active flight, and still needs to know.
    asks_for_pilot = not ControlledFilters.given(request).keys().isdisjoint(("callsign", "cid"))
    listed = ACTIVE | Q(program_id__isnull=False) if asks_for_pilot else ACTIVE
    controlled = SwimFlight.objects.filter(listed, is_controlled=True)
    found = ControlledFilters.apply(request, controlled)
    values = list(found.values_list("gs_held", "ctl_type", *Filing._fields))
    filings = [Filing(*filing) for _, _, *filing in values]
    types = Counter(ProgramType.GS if held else ctl_type for held, ctl_type, *_ in values)
    pagination = paginate(request, len(filings))
    rows = read_rows([filing.flight_uid for filing in filings[pagination.window]])
    body = envelope(
        [_record(row, naming) for row in rows],
        pagination=pagination,
        statistics=_statistics(types, filings),
    )
    return Reply(body, headers=page_headers(request, pagination))


def _statistics(types: Counter[Any], filings: list[Filing]) -> ControlStatistics:
    reroutes = Reroute.objects.filter(status__in=IN_FORCE).prefetch_related("routes")
    index = FlightIndex(filings, current_reference())
    rerouted = {
        each.flight_uid for reroute in reroutes for each in Requirement(reroute).flights(index)
    }
    return ControlStatistics(
        ground_stop=types[ProgramType.GS],
        gdp=types[ProgramType.GDP],
        afp=types[ProgramType.AFP],
        restriction=sum(types[each] for each in RESTRICTIONS),
        reroute=len(rerouted),
        by_airport=_by_airport([each.fp_dest_icao for each in filings if each.fp_dest_icao]),
        by_artcc=Counter(each.fp_dest_artcc for each in filings if each.fp_dest_artcc),
    )


def _by_airport(codes: list[str]) -> dict[str, int]:
    """An airport with several codes is counted under the first that a flight has."""
    present = current_reference().present_code
    first = {present(code): code for code in reversed(codes)}
    return Counter(first[present(code)] for code in codes)


def _record(row: Row, naming: str) -> ControlledFlight:
    record = msgspec.to_builtins(layout(naming).record(row))
    control_type = row.ctl_type or (ProgramType.GS.value if row.gs_held else None)
    return ControlledFlight(
        row.gufi,
        row.flight_uid,
        row.flight_key,
        row.callsign,
        row.cid,
        row.phase,
        row.delay_minutes,
        **{block: record[block] for block in BLOCKS},
        route=CityPair(row.fp_dept_icao, row.fp_dest_icao),
        times=ControlledTimes(
            row.etd_utc, row.eta_utc, row.off_utc, row.ctd_utc, row.cta_utc, row.edct_utc
        ),
        tmi=FlightControl(
            control_type,
            row.ctl_prgm,
            row.ctl_element,
            row.is_exempt,
            row.exempt_reason,
            GroundStopHold(row.gs_held, row.gs_release_utc),
            HeldSlot(row.slot_time_utc, row.slot_status, row.program_id, row.slot_id),
            AssignedDelay(row.delay_minutes, row.delay_status),
            True,
            control_type,
            row.edct_utc,
            row.delay_minutes,
            row.gs_held,
        ),
    )
