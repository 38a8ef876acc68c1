"""What an allocation adds up to."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

import msgspec

from tmi.slots.allocation import Allocation, Slot, minutes_late
from tmi.slots.capacity import Capacity


class EdctCompliance(msgspec.Struct, frozen=True):
    """Take-offs against their EDCTs. `missed` counts flights that let one pass and got another."""

    on_time: int = 0
    early: int = 0
    late: int = 0
    missed: int = 0

    @property
    def departed(self) -> int:
        return self.on_time + self.early + self.late


class Holding(msgspec.Struct, frozen=True):
    """What flights now in the air would have to hold, were they the only ones."""

    flights: int = 0
    total_minutes: int = 0
    maximum_minutes: int = 0


class Figures(msgspec.Struct, frozen=True):
    compliance: EdctCompliance = EdctCompliance()
    airborne_holding: Holding = Holding()
    suspended_flights: int = 0
    violations: int = 0
    slots_past_end: int = 0


def figures(allocation: Allocation, capacity: Capacity | None) -> Figures:
    """A ground stop has no capacity."""
    if capacity is None:
        return Figures(violations=len(allocation.violated))
    slots, end = [*allocation.slots, *allocation.flown], allocation.end
    counts = Counter(slot.compliance for slot in slots)
    missed = sum(slot.missed > 0 for slot in slots)
    waits = [minutes_late(lands, eta) for eta, lands in airborne_queue(allocation.slots, capacity)]
    return Figures(
        EdctCompliance(counts["ON_TIME"], counts["EARLY"], counts["LATE"], missed),
        Holding(sum(wait > 0 for wait in waits), sum(waits), max(waits, default=0)),
        suspended_flights=len(allocation.suspended),
        slots_past_end=sum(s.time >= end for s in allocation.slots if end and s.is_waiting),
    )


def airborne_queue(slots: Iterable[Slot], capacity: Capacity) -> list[tuple[datetime, datetime]]:
    """When each airborne flight will be there, and when the rate would let it in."""
    queue: list[tuple[datetime, datetime]] = []
    free = None
    for eta in sorted(slot.expected for slot in slots if slot.is_airborne and slot.expected):
        lands = max(eta, free or eta)
        queue.append((eta, lands))
        free = lands + capacity.gap_at(lands)
    return queue
