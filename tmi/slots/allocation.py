"""What flights ask of a program, and what it gives them."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import Enum, StrEnum
from typing import NamedTuple

import msgspec

from tmi.slots.capacity import Capacity
from tmi.slots.ready import Ready

# A take-off this near its EDCT has met it.
TOLERANCE = timedelta(minutes=5)


class Exemption(StrEnum):
    AIRBORNE = "AIRBORNE"
    OUT_OF_SCOPE = "OUT_OF_SCOPE"
    CONTROLLED_ELSEWHERE = "CONTROLLED_ELSEWHERE"
    DEPARTING = "DEPARTING"
    MANAGER = "MANAGER"


class Presence(Enum):
    PRESENT = "present"
    EXPECTED = "expected"  # Not connected, and not yet overdue.
    OVERDUE = "overdue"
    GONE = "gone"  # The feed has lost it, but it may come back.


class Overlap(Enum):
    """What another program is doing to the flight."""

    HELD = "held"
    DELAYED = "delayed"
    WAS_HELD = "was held"  # Until this cycle.
    WAS_DELAYED = "was delayed"


class Pin(StrEnum):
    """Who chose an EDCT that rationing did not."""

    BOOKING = "BOOKING"
    MANAGER = "MANAGER"


class Claim(msgspec.Struct, frozen=True, gc=False):
    """A flight bound for a program's element: its airport, airspace or fix."""

    flight_uid: int
    callsign: str
    earliest: datetime  # At the element, were there no control.
    transit: timedelta = timedelta(0)  # From take-off to the element.
    onward: timedelta = timedelta(0)  # From the element to touchdown.
    airline: str | None = None
    origin: str | None = None
    exemption: Exemption | None = None
    grace: timedelta = TOLERANCE  # How long after its EDCT the window closes.
    arrival_is_fixed: bool = False  # Then `transit` shrinks while it waits, which is no news.
    cid: int | None = None
    presence: Presence = Presence.PRESENT
    is_taxiing: bool = False
    seen_at: datetime | None = None  # Up to when we know that it had not left.
    soonest_off: datetime | None = None  # If it hurried.
    ready: Ready | None = None
    booked: datetime | None = None  # The EDCT of its booking.
    overlap: Overlap | None = None
    stopped_since: datetime | None = None  # When it would have left, but for a ground stop.
    off: datetime | None = None
    has_passed: bool = False  # It was at the element at `earliest`.

    @property
    def likely_off(self) -> datetime:
        return self.earliest - self.transit

    @property
    def is_no_show(self) -> bool:
        return self.presence in (Presence.OVERDUE, Presence.GONE)


class Slot(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    flight_uid: int
    callsign: str
    due: datetime  # Its earliest time when it was first slotted. A parked flight's own slides.
    time: datetime
    number: int | None = None
    edct: datetime | None = None
    cta: datetime | None = None
    airline: str | None = None
    origin: str | None = None
    exemption: Exemption | None = None
    at_limit: bool = False  # It got the delay limit, and so uses none of the capacity.
    delay_minutes: int = 0
    cid: int | None = None
    ready: datetime | None = None  # The ready time that it last gave.
    place: datetime | None = None  # What it queues by, where that is not `due`.
    missed: int = 0  # How many EDCTs it has let pass.
    pin: Pin | None = None
    booked: datetime | None = None  # The booking that it has been given, kept or not.
    expected: datetime | None = None  # When it will be there, once we can no longer choose.
    repaid: datetime | None = None  # `time` was promised to another, so this slot stays empty.
    is_suspended: bool = False
    is_airborne: bool = False
    off: datetime | None = None

    @property
    def status(self) -> str:
        if self.is_suspended:
            return "SUSPENDED"
        return "EXEMPT" if self.exemption else "AT_LIMIT" if self.at_limit else "ASSIGNED"

    @property
    def used(self) -> datetime:
        """The capacity that it takes."""
        return self.repaid or self.time

    @property
    def is_waiting(self) -> bool:
        return self.edct is not None and not self.is_airborne

    @property
    def compliance(self) -> str | None:
        return compliance(self.edct, self.off)


class Vacancy(NamedTuple):
    time: datetime
    airline: str | None


class Allocation(msgspec.Struct, frozen=True):
    slots: tuple[Slot, ...] = ()
    flown: tuple[Slot, ...] = ()
    vacancies: tuple[Vacancy, ...] = ()
    suspended: tuple[Slot, ...] = ()  # Absent, and without a slot until they connect.
    violated: tuple[Slot, ...] = ()  # They left under a ground stop.
    exempted: tuple[int, ...] = ()  # By a manager.
    left_alone: tuple[int, ...] = ()  # Seen outside the period, and so no late filers.
    end: datetime | None = None  # Of the period that it was rationed for.

    @property
    def uids(self) -> set[int]:
        """The flights whose control it sets."""
        return {slot.flight_uid for slot in (*self.slots, *self.suspended, *self.violated)}

    def changed_since(self, before: "Allocation") -> set[int]:
        """The flights that have gained or lost a slot, or have another."""
        old, new = ({*each.slots, *each.suspended, *each.violated} for each in (before, self))
        return {slot.flight_uid for slot in old ^ new}


class Rules(NamedTuple):
    start: datetime
    end: datetime
    capacity: Capacity
    delay_limit: timedelta | None = None
    freeze: timedelta = timedelta(0)
    reserved: tuple[datetime, ...] = ()  # For bookings whose flights have yet to appear.


def slot_for(claim: Claim, due: datetime, time: datetime, number: int | None) -> Slot:
    edct = None if claim.exemption else (time - claim.transit).replace(second=0)
    return Slot(
        claim.flight_uid,
        claim.callsign,
        due,
        time,
        number,
        edct=edct,
        cta=time + claim.onward,
        airline=claim.airline,
        origin=claim.origin,
        exemption=claim.exemption,
        delay_minutes=minutes_late(edct + claim.transit, due) if edct else 0,
        cid=claim.cid,
        ready=claim.ready.off_block if claim.ready else None,
    )


def suspended(slot: Slot) -> Slot:
    """What is kept of a slot that was taken from an absent pilot, in case they come back."""
    return msgspec.structs.replace(slot, is_suspended=True, edct=None, number=None, pin=None)


def compliance(edct: datetime | None, off: datetime | None) -> str | None:
    if edct is None or off is None:
        return None
    if abs(off - edct) <= TOLERANCE:
        return "ON_TIME"
    return "EARLY" if off < edct else "LATE"


def minutes_late(time: datetime, due: datetime) -> int:
    return max(round((time - due) / timedelta(minutes=1)), 0)


def in_order(slots: Iterable[Slot]) -> tuple[Slot, ...]:
    return tuple(sorted(slots, key=lambda slot: (slot.time, slot.due, slot.flight_uid)))


def taken_times(*slots: Slot) -> list[datetime]:
    return sorted(slot.used for slot in slots if not slot.at_limit)
