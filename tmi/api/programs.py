"""/tmi/programs."""

from contextlib import AbstractContextManager
from datetime import datetime, timedelta

import msgspec
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import CommandCenterWrites, key_of
from flights.api.filters import airports_filter
from flights.reference.current import current_reference
from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters, ValueFilter
from swim.core.reading.places import read_artcc
from swim.core.reading.values import boolean, shown
from swim.core.replies import Reply, envelope, success
from swim.core.schema import describe, enveloped
from swim.core.sources import COMMAND_CENTER
from swim.core.times import utc_now
from tmi.api.filters import ALL, TYPES_HELP, read_type, this_minute
from tmi.api.writing import refusals, terms_in
from tmi.bookings.matching import Booking
from tmi.models.programs import RESTRICTIONS, Program, ProgramType, RatePeriod
from tmi.programs import actions, flight_actions
from tmi.programs.records import (
    ChangeRecord,
    ProgramRecord,
    ProgramWithSlots,
    program_record,
    program_with_slots,
)
from tmi.settle import settling

HISTORY = timedelta(hours=2)
Programs = QuerySet[Program]


class ScopeTerms(msgspec.Struct):
    """Flights from any of these. With neither, all flights."""

    origin_centers: list[str] | None = None
    origin_airports: list[str] | None = None


class ProgramTerms(msgspec.Struct):
    """`type` is GS, GDP, AFP, MIT, MINIT or MDI. Which other terms are needed depends on it."""

    type: str | None = None
    airport: str | None = None
    fir: str | None = None
    polygon: list[tuple[float, float]] | None = None
    min_level: int | None = None
    max_level: int | None = None
    fix: str | None = None
    start_time: datetime | None = None
    end_time: datetime | None = None
    reason: str | None = None
    comments: str | None = None
    advisory_number: str | None = None
    program_rate: int | None = None
    rates: list[RatePeriod] | None = None
    default_rate: int | None = None
    delay_limit_minutes: int | None = None
    probability_of_extension: int | None = None
    miles_in_trail: int | None = None
    minutes_in_trail: int | None = None
    speed_kts: int | None = None
    seconds_between: int | None = None
    freeze_minutes: int | None = None
    bookings: list[Booking] | None = None
    scope: ScopeTerms | None = None


class FlightOverride(msgspec.Struct):
    """Give one of them. Null undoes it."""

    exempt: bool | None = None
    edct: datetime | None = None


class SlotSwap(msgspec.Struct):
    """The `flight_uid` of each of two flights."""

    flights: list[int]


class ProgramSummary(msgspec.Struct):
    active_ground_stops: int
    active_gdp_programs: int
    active_afp_programs: int
    active_restrictions: int
    total_controlled_airports: int


class ProgramList(ProgramSummary):
    ground_stops: list[ProgramRecord]
    gdp_programs: list[ProgramRecord]
    afp_programs: list[ProgramRecord]
    restrictions: list[ProgramRecord]
    summary: ProgramSummary


def _of_types(found: Programs, name: str, types: list[str]) -> Programs:
    return found if ALL in types else found.filter(type__in=types)


def _with_history(found: Programs, name: str, wanted: bool) -> Programs:
    recent = Q(ended_at__gte=utc_now() - HISTORY) if wanted else Q()
    return found.filter(Q(ended_at__isnull=True) | recent)


class ProgramFilters(QueryFilters):
    defaults = {"include_history": "false"}

    type = ListFilter(read_type, TYPES_HELP, method=_of_types)
    airport = airports_filter("Airports.", "airport")
    artcc = ListFilter(read_artcc, "ARTCCs of the airport, or an AFP's FIR.")
    include_history = ValueFilter(boolean, "Add those ended within 2 h.", method=_with_history)


class ProgramViewSet(ViewSet):
    permission_classes = [CommandCenterWrites]

    @describe(
        "listPrograms",
        "Ground stops, delay programs and restrictions",
        enveloped(ProgramList),
        parameters=ProgramFilters.parameters(),
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: Reply(envelope(_listing(request))), this_minute())

    @describe(
        "getProgram",
        "A program, with its slots and who changed it",
        enveloped(ProgramWithSlots, changes=tuple[ChangeRecord, ...]),
    )
    def retrieve(self, request: Request, program_id: str) -> HttpResponse:
        key = key_of(request)
        # The record names operators' logins, so it is for those who run programs.
        trusted = key.may_write and key.may_speak_as(COMMAND_CENTER)
        with _refusals(program_id):
            return cached(request, lambda: _detail(_name(program_id), trusted), str(trusted))

    @describe(
        "issueProgram", "Issue a program", enveloped(ProgramRecord), status=201, body=ProgramTerms
    )
    def create(self, request: Request) -> HttpResponse:
        terms = terms_in(request)
        with _refusals(), settling() as adl:
            issued = actions.issue(adl, terms, _actor(request))
        return success(request, program_record(issued), 201)

    @describe(
        "previewProgram",
        "The slots and delays that a program would give",
        enveloped(ProgramWithSlots),
        body=ProgramTerms,
    )
    def preview(self, request: Request) -> HttpResponse:
        with _refusals():
            return success(request, program_with_slots(actions.preview(terms_in(request))))

    @describe("reviseProgram", "Revise a program", enveloped(ProgramRecord), body=ProgramTerms)
    def partial_update(self, request: Request, program_id: str) -> HttpResponse:
        terms = terms_in(request)
        with _refusals(program_id), settling() as adl:
            revised = actions.revise(adl, _name(program_id), terms, _actor(request))
        return success(request, program_record(revised))

    @describe("compressProgram", "Move flights up into vacated slots", enveloped(ProgramRecord))
    def compress(self, request: Request, program_id: str) -> HttpResponse:
        with _refusals(program_id), settling() as adl:
            program = actions.compress(adl, _name(program_id), _actor(request))
        return success(request, program_record(program))

    @describe(
        "overrideFlight",
        "Exempt a flight, or set its EDCT",
        enveloped(ProgramWithSlots),
        body=FlightOverride,
    )
    def override(self, request: Request, program_id: str, flight_uid: int) -> HttpResponse:
        given, actor = terms_in(request, "exempt or edct"), _actor(request)
        with _refusals(program_id), settling() as adl:
            changed = flight_actions.override(adl, _name(program_id), flight_uid, given, actor)
        return success(request, program_with_slots(changed))

    @describe("swapSlots", "Swap two flights' slots", enveloped(ProgramWithSlots), body=SlotSwap)
    def swap(self, request: Request, program_id: str) -> HttpResponse:
        uids, actor = terms_in(request, "flights").get("flights"), _actor(request)
        with _refusals(program_id), settling() as adl:
            changed = flight_actions.swap(adl, _name(program_id), uids, actor)
        return success(request, program_with_slots(changed))

    @describe("releaseProgram", "End a program now", enveloped(ProgramRecord))
    def release(self, request: Request, program_id: str) -> HttpResponse:
        with _refusals(program_id), settling() as adl:
            program = actions.release(adl, _name(program_id), _actor(request))
        return success(request, program_record(program))


def _listing(request: Request) -> ProgramList:
    found = ProgramFilters.apply(request, Program.objects.defer("stored_allocation"))
    records = [program_record(program) for program in found]
    groups = [
        [record for record in records if record.program_type in types]
        for types in (
            [ProgramType.GS],
            [ProgramType.GDP],
            [ProgramType.AFP],
            RESTRICTIONS,
        )
    ]
    stops, delays, flows, restrictions = groups
    present = current_reference().present_code
    airports = {
        present(record.airport) for record in records if record.is_active and record.airport
    }
    counts = (sum(record.is_active for record in group) for group in groups)
    summary = ProgramSummary(*[*counts, len(airports)])
    return ProgramList(
        **msgspec.structs.asdict(summary),
        ground_stops=stops,
        gdp_programs=delays,
        afp_programs=flows,
        restrictions=restrictions,
        summary=summary,
    )


def _detail(name: str, with_changes: bool) -> Reply:
    program = Program.objects.get(name=name)
    changes = program.changes.values_list(*ChangeRecord.__struct_fields__)
    history = [ChangeRecord(*change) for change in changes] if with_changes else []
    return Reply(envelope(program_with_slots(program), changes=history))


def _actor(request: Request) -> str:
    """The key, as the record of changes names it."""
    return f"key {key_of(request)}"


def _name(program_id: str) -> str:
    if not program_id.isprintable():
        raise Program.DoesNotExist
    return program_id.strip().upper()


def _refusals(program_id: str = "") -> AbstractContextManager[None]:
    return refusals(f"program {shown(program_id)}")
