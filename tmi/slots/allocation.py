"""What flights ask of a program, and what it gives them."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

import msgspec

from tmi.slots.capacity import Capacity

# A take-off this near its EDCT has met it.
TOLERANCE = timedelta(minutes=5)


class Exemption(StrEnum):
    AIRBORNE = "AIRBORNE"
    OUT_OF_SCOPE = "OUT_OF_SCOPE"
    CONTROLLED_ELSEWHERE = "CONTROLLED_ELSEWHERE"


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
    grace: timedelta = TOLERANCE  # How late it may run and keep its slot.
    arrival_is_fixed: bool = False  # Then `transit` shrinks while it waits, which is no news.


class Slot(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    flight_uid: int
    callsign: str
    due: datetime  # Its earliest time when it was slotted. A parked flight's own slides.
    time: datetime
    number: int | None = None
    edct: datetime | None = None
    cta: datetime | None = None
    airline: str | None = None
    origin: str | None = None
    exemption: Exemption | None = None
    at_limit: bool = False  # It got the delay limit, and so uses none of the capacity.
    delay_minutes: int = 0

    @property
    def status(self) -> str:
        return "EXEMPT" if self.exemption else "AT_LIMIT" if self.at_limit else "ASSIGNED"


class Vacancy(NamedTuple):
    time: datetime
    airline: str | None


class Allocation(msgspec.Struct, frozen=True):
    slots: tuple[Slot, ...] = ()
    flown: tuple[Slot, ...] = ()
    vacancies: tuple[Vacancy, ...] = ()


class Rules(NamedTuple):
    start: datetime
    end: datetime
    capacity: Capacity
    delay_limit: timedelta | None = None


def slot_for(claim: Claim, due: datetime, time: datetime, number: int | None) -> Slot:
    return Slot(
        claim.flight_uid,
        claim.callsign,
        due,
        time,
        number,
        edct=None if claim.exemption else time - claim.transit,
        cta=time + claim.onward,
        airline=claim.airline,
        origin=claim.origin,
        exemption=claim.exemption,
        delay_minutes=0 if claim.exemption else minutes_late(time, due),
    )


def minutes_late(time: datetime, due: datetime) -> int:
    return max(round((time - due) / timedelta(minutes=1)), 0)


def in_order(slots: list[Slot]) -> tuple[Slot, ...]:
    return tuple(sorted(slots, key=lambda slot: (slot.time, slot.flight_uid)))


def taken_times(*slots: Slot) -> list[datetime]:
    return sorted(slot.time for slot in slots if not slot.at_limit)
