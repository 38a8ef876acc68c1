"""A program's slots while they are being given out, and the ways to give one."""

from bisect import insort
from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta

from msgspec.structs import replace

from tmi.slots.allocation import Claim, Pin, Rules, Slot, minutes_late, slot_for
from tmi.slots.capacity import Capacity, Trail

# A slot follows its flight once they part by more than this.
DRIFT = timedelta(minutes=10)


class Times:
    """Sorted times, each once however many hold it. One that is no slot takes no capacity."""

    def __init__(self, capacity: Capacity) -> None:
        self.sorted: list[datetime] = []
        self._capacity = capacity
        self._holders: Counter[datetime] = Counter()

    def add(self, time: datetime) -> None:
        self._holders[time] += 1
        if self._holders[time] == 1 and self._capacity.has_slot(time):
            insort(self.sorted, time)

    def remove(self, time: datetime) -> None:
        self._holders[time] -= 1
        if not self._holders[time] and self._capacity.has_slot(time):
            self.sorted.remove(time)


class Board:
    def __init__(self, rules: Rules, flown: Iterable[Slot], slots: Iterable[Slot] = ()) -> None:
        self.rules, self.capacity = rules, rules.capacity
        self.slots: dict[int, Slot] = {}
        self.taken = Times(rules.capacity)
        self._certain = Times(rules.capacity)  # Of flights that nothing holds back.
        for time in rules.reserved:
            self.taken.add(time)
        for slot in flown:
            self._occupy(slot)
        for slot in slots:
            self.put(slot)

    def put(self, slot: Slot) -> None:
        self.slots[slot.flight_uid] = slot
        self._occupy(slot)

    def take(self, uid: int) -> Slot:
        slot = self.slots.pop(uid)
        if not slot.at_limit:
            self.taken.remove(slot.used)
            if not slot.is_waiting:
                self._certain.remove(slot.time)
        return slot

    def first_release(self, earliest: datetime) -> datetime:
        return self.capacity.first_release(earliest, self.taken.sorted)

    def give(self, claim: Claim, slot: Slot, time: datetime, *, at_limit: bool = False) -> None:
        """Give it the EDCT that meets this time. `slot` has what it carries over."""
        given = slot_for(claim, slot.due, time, None if at_limit else self.capacity.number(time))
        carried = {"place": slot.place, "missed": slot.missed, "booked": slot.booked}
        self.put(replace(given, at_limit=at_limit, **carried))

    def queue(self, claim: Claim, slot: Slot, not_before: datetime | None = None) -> None:
        """The first free slot that it can make, or else the delay limit."""
        earliest = max(claim.earliest, self.rules.start)
        time = self.first_release(max(earliest, not_before or earliest))
        if self.rules.delay_limit is not None:
            # Or a flight could wait out its limit by missing EDCTs.
            since = slot.place if slot.missed and slot.place else slot.due
            if time > (latest := max(since + self.rules.delay_limit, earliest)):
                self.give(claim, slot, latest, at_limit=True)
                return
        self.give(claim, slot, time)

    def end_of_queue(self, due_by: datetime) -> datetime | None:
        """The last slot of those who were due by then and are still waiting."""
        waiting = (slot for slot in self.slots.values() if slot.is_waiting and not slot.pin)
        times = (slot.time for slot in waiting if slot.delay_minutes and slot.due <= due_by)
        return max(times, default=None)

    def pin(self, claim: Claim, slot: Slot, edct: datetime, pin: Pin) -> None:
        arrives = edct + claim.transit
        delay = minutes_late(arrives, slot.due)
        pinned = replace(slot, edct=edct, pin=pin, exemption=None, delay_minutes=delay)
        self.charge(claim, replace(pinned, expected=None, is_suspended=False), arrives)

    def charge(self, claim: Claim, slot: Slot, arrives: datetime) -> None:
        """Count a flight where it will be, and move no one.

        Where the slots about then are promised, it comes in beside them, and the first free one
        stays empty in return. Only flights that nothing holds back make it hold in the air.
        """
        repaid = None
        if isinstance(self.capacity, Trail):
            ahead = () if slot.is_waiting else self._certain.sorted
            time = self.capacity.first_free(arrives, ahead)
        else:
            time = free = self.capacity.first_free(arrives, self.taken.sorted)
            if free - arrives > DRIFT:
                time = self.capacity.first_free(arrives, self._certain.sorted)
                repaid = None if time == free else free
        number = None if repaid else self.capacity.number(time)
        cta = time + claim.onward
        self.put(replace(slot, time=time, number=number, cta=cta, repaid=repaid, at_limit=False))

    def refit(self, slot: Slot) -> None:
        """Keep a slot's times under a new rate, which may have no slot just then."""
        free = self.capacity.first_free(slot.time, self.taken.sorted)
        if slot.at_limit or isinstance(self.capacity, Trail):
            self.put(slot)
        elif free == slot.time:
            self.put(replace(slot, number=self.capacity.number(free), repaid=None))
        else:
            self.put(replace(slot, number=None, repaid=free))

    def _occupy(self, slot: Slot) -> None:
        if not slot.at_limit:
            self.taken.add(slot.used)
            if not slot.is_waiting:
                self._certain.add(slot.time)
