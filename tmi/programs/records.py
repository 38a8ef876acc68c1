"""Programs as the API shows them. The flat members repeat the nested ones for the SDKs."""

from datetime import datetime
from typing import Any

import msgspec

from tmi.bookings.matching import Booking
from tmi.models.programs import Program, RatePeriod
from tmi.programs.controls import VIOLATED
from tmi.slots.allocation import Slot
from tmi.slots.figures import EdctCompliance, Holding


class Period(msgspec.Struct):
    start: datetime
    end: datetime


class ProgramScope(msgspec.Struct):
    origin_centers: list[str] | None
    origin_airports: list[str] | None


class ProgramRates(msgspec.Struct):
    """`periods` are the terms' `rates`, where it has any."""

    program_rate: int | None
    default_rate: int | None
    periods: list[RatePeriod] | msgspec.UnsetType = msgspec.UNSET


class ProgramDelays(msgspec.Struct):
    limit_minutes: int | None
    average_minutes: int
    maximum_minutes: int


class ProgramFlights(msgspec.Struct):
    total: int
    affected: int
    exempt: int
    at_limit: int


class ProgramRecord(msgspec.Struct):
    type: str
    program_id: str
    program_type: str
    program_number: int | None
    status: str
    is_active: bool
    element: str
    airport: str | None
    airport_name: str | None
    artcc: str | None
    fir: str | None
    polygon: list[list[float]] | None
    min_level: int | None
    max_level: int | None
    fix: str | None
    reason: str
    comments: str
    advisory_number: str
    probability_of_extension: int | None
    times: Period
    ended_at: datetime | None
    scope: ProgramScope
    rates: ProgramRates
    delays: ProgramDelays
    flights: ProgramFlights
    miles_in_trail: int | None
    minutes_in_trail: int | None
    speed_kts: int | None
    seconds_between: int | None
    freeze_minutes: int
    compliance: EdctCompliance
    airborne_holding: Holding
    suspended_flights: int
    violations: int
    slots_past_end: int
    start_time: datetime
    end_time: datetime
    program_rate: int | None
    delay_limit_minutes: int | None
    average_delay_minutes: int
    maximum_delay_minutes: int
    total_flights: int
    affected_flights: int


class SlotRecord(msgspec.Struct):
    """Under a ground stop, `uncontrolled_time` and `slot_time` are of take-off.

    `set_by` is BOOKING or MANAGER where rationing did not choose the EDCT. `is_airborne` stays
    true once the flight has taken off.
    """

    flight_uid: int
    callsign: str
    departure: str | None
    uncontrolled_time: datetime
    slot_time: datetime
    slot_id: int | None
    status: str
    edct: datetime | None
    cta: datetime | None
    delay_minutes: int
    is_exempt: bool
    exempt_reason: str | None
    cid: int | None = None
    set_by: str | None = None
    is_airborne: bool = False
    off: datetime | None = None
    compliance: str | None = None
    missed_edcts: int = 0


class ChangeRecord(msgspec.Struct):
    time: datetime
    actor: str
    action: str
    details: dict[str, Any]


class ProgramWithSlots(ProgramRecord):
    slots: list[SlotRecord]
    bookings: list[Booking]


def program_record(program: Program) -> ProgramRecord:
    return ProgramRecord(**_members(program))


def program_with_slots(program: Program) -> ProgramWithSlots:
    return ProgramWithSlots(
        **_members(program), slots=slot_records(program), bookings=program.booked
    )


def slot_records(program: Program) -> list[SlotRecord]:
    allocation = program.allocation
    return [
        *(_slot(slot, "FLOWN") for slot in allocation.flown),
        *(
            _slot(slot, "HELD" if program.is_ground_stop and not slot.exemption else slot.status)
            for slot in (*allocation.slots, *allocation.suspended)
        ),
        *(_slot(slot, VIOLATED) for slot in allocation.violated),
    ]


def _members(program: Program) -> dict[str, Any]:
    rate = program.hourly_rate if program.rates else program.program_rate
    shaped = {
        **msgspec.structs.asdict(program.figures),
        "program_rate": rate,
        "type": "ground_stop" if program.is_ground_stop else program.type.lower(),
        "program_id": program.name,
        "program_type": program.type,
        "program_number": program.pk,
        "status": program.status if program.pk else "PREVIEW",
        "times": Period(program.start_time, program.end_time),
        "scope": ProgramScope(program.origin_centers or None, program.origin_airports or None),
        "rates": ProgramRates(rate, program.default_rate, program.rate_periods or msgspec.UNSET),
        "delays": ProgramDelays(
            program.delay_limit_minutes,
            program.average_delay_minutes,
            program.maximum_delay_minutes,
        ),
        "flights": ProgramFlights(
            program.total_flights,
            program.affected_flights,
            program.exempt_flights,
            program.flights_at_limit,
        ),
    }
    as_stored = (name for name in ProgramRecord.__struct_fields__ if name not in shaped)
    return shaped | {name: getattr(program, name) for name in as_stored}


def _slot(slot: Slot, status: str) -> SlotRecord:
    return SlotRecord(
        slot.flight_uid,
        slot.callsign,
        slot.origin,
        slot.due,
        slot.time,
        slot.number,
        status,
        slot.edct,
        slot.cta,
        slot.delay_minutes,
        slot.exemption is not None,
        slot.exemption,
        slot.cid,
        slot.pin,
        slot.is_airborne,
        slot.off,
        slot.compliance,
        slot.missed,
    )
