"""Whom a ground stop holds. Its slots are take-off times: `due` without it, and `time` with it."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from msgspec.structs import replace

from flights.state import BEFORE_TAKEOFF, Flight
from flights.tracking.takeoff import earliest_takeoff
from tmi.slots.allocation import Allocation, Exemption, Slot, in_order, minutes_late
from tmi.slots.ready import ready_time


def hold(
    flights: Iterable[Flight],
    period: tuple[datetime, datetime],
    before: Allocation,
    edcts: Mapping[int, datetime],
    now: datetime,
) -> Allocation:
    """`flights` are those in its scope, and `edcts` what other programs have given them."""
    start, end = period
    held = {slot.flight_uid: slot for slot in before.slots}
    violated = {slot.flight_uid: slot for slot in before.violated}
    slots = []
    for flight in flights:
        uid = flight.flight_uid
        slot = held.get(uid)
        if flight.phase not in BEFORE_TAKEOFF:
            if slot and not slot.exemption and start <= (flight.off_utc or start) < end:
                violated[uid] = replace(slot, is_airborne=True, off=flight.off_utc, delay_minutes=0)
            continue
        if slot is None and (flight.is_overdue or not flight.is_active):
            continue
        slot = _slot(flight, slot, edcts.get(uid), max(start, now.replace(second=0)))
        if (slot.expected or slot.due) >= end:
            continue
        violated.pop(uid, None)  # It is back at the gate.
        if uid in before.exempted:
            slot = replace(slot, time=slot.due, exemption=Exemption.MANAGER, delay_minutes=0)
        else:
            delay = minutes_late(end, slot.due)
            slot = replace(slot, time=end, exemption=None, delay_minutes=delay)
        slots.append(slot)
    return Allocation(
        in_order(slots), violated=in_order(violated.values()), exempted=before.exempted, end=end
    )


def _slot(flight: Flight, held: Slot | None, edct: datetime | None, soonest: datetime) -> Slot:
    """`expected` is when it could have left. Neither time slides while it waits."""
    ready = ready_time(flight)
    given = ready.off_block if ready else None
    if held is None:
        due = max(flight.uncontrolled_off_utc or soonest, soonest)
        leaves = max(edct or earliest_takeoff(flight) or soonest, soonest)
        uid, origin = flight.flight_uid, flight.fp_dept_icao
        return Slot(uid, flight.callsign, due, due, origin=origin, ready=given, expected=leaves)
    if ready and ready.is_later_than(held.ready):
        leaves = max(held.expected or held.due, ready.soonest_takeoff)
        held = replace(held, due=max(held.due, ready.takeoff), expected=leaves)
    return replace(held, ready=given)
