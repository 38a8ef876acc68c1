"""Run the allocator on flights. Nothing here writes, so a preview and the engine share it."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime

from msgspec.structs import replace

from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Reference
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight
from tmi.claims import claims_on, has_passed
from tmi.models import Program
from tmi.slots.allocation import Allocation, Claim, Slot, in_order, minutes_late
from tmi.slots.rationing import ration
from tmi.terms import LONGEST


def uids_concerned(programs: Iterable[Program]) -> list[int]:
    """The stored flights that these programs may claim."""
    airports = {program.airport for program in programs}
    flights = SwimFlight.objects.filter(ACTIVE).order_by()
    if None not in airports:
        flights = flights.filter(fp_dest_icao__in=airports)
    return list(flights.values_list("pk", flat=True))


def allocate(
    program: Program,
    flights: Mapping[int, Flight],
    reference: Reference,
    now: datetime,
    live: Iterable[Program],
    *,
    afresh: bool = False,
) -> Allocation:
    before = program.allocation
    if program.is_ground_stop:
        return _hold(program, flights.values(), before, now)
    claims = claims_on(program, flights.values(), reference, now)
    unclaimed = {slot.flight_uid for slot in before.slots} - {claim.flight_uid for claim in claims}
    passed = {uid for uid in unclaimed if uid in flights and has_passed(program, flights[uid])}
    others = {other.pk for other in live if other.is_active and other is not program}
    claims = [_beneath(others, claim, flights[claim.flight_uid]) for claim in claims]
    slots = [slot for slot in before.slots if not _left_without(program, slot, flights)]
    before = replace(before, slots=tuple(slots))
    return ration(claims, program.rules, before, passed, afresh=afresh)


def _beneath(others: Collection[int], claim: Claim, flight: Flight) -> Claim:
    """A flight that another program delays keeps its slot here, even one that it will miss.

    Otherwise each program's wait would cost it its slot in the other, over and over.
    """
    is_overruled = flight.program_id in others and (flight.gs_held or flight.edct_utc is not None)
    return replace(claim, grace=LONGEST) if is_overruled else claim


def _left_without(program: Program, slot: Slot, flights: Mapping[int, Flight]) -> bool:
    """Whether it took off under another control, and so is not to be judged by this EDCT."""
    flight = flights.get(slot.flight_uid)
    return bool(
        slot.edct and flight and flight.phase in AIRBORNE and flight.program_id != program.pk
    )


def _hold(
    stop: Program, flights: Iterable[Flight], before: Allocation, now: datetime
) -> Allocation:
    """A ground stop's slots are take-off times: `due` without it, and `time` with it."""
    was_due = {slot.flight_uid: slot.due for slot in before.slots}
    slots = []
    for flight in flights:
        if (
            flight.fp_dest_icao == stop.airport
            and flight.is_active
            and flight.phase in BEFORE_TAKEOFF
            and stop.covers_origin(flight.fp_dept_icao, flight.fp_dept_artcc)
        ):
            soonest = max(stop.start_time, now.replace(second=0))
            ready = max(flight.uncontrolled_off_utc or soonest, soonest)
            due = min(was_due.get(flight.flight_uid, ready), ready)
            slots.append(
                Slot(
                    flight.flight_uid,
                    flight.callsign,
                    due,
                    max(due, stop.end_time),
                    origin=flight.fp_dept_icao,
                    delay_minutes=minutes_late(stop.end_time, due),
                )
            )
    return Allocation(in_order(slots))
