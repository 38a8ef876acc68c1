"""Compression: move flights up into the slots that others gave up."""

from bisect import insort
from collections.abc import Iterable
from datetime import datetime
from heapq import heappop, heappush

from tmi.slots.allocation import Allocation, Claim, Rules, in_order, slot_for, taken_times


def compress(claims: Iterable[Claim], rules: Rules, before: Allocation) -> Allocation:
    """No flight moves before its earliest time, or later than it was. Exempt flights stay."""
    board = _Board(claims, rules, before)
    offers = sorted((time, airline or "") for time, airline in before.vacancies)
    while offers:
        time, owner = heappop(offers)
        able = [claim for claim in board.queue() if board.can_advance(claim, time)]
        if able and rules.capacity.first_free(time, board.taken) == time:
            mover = next((claim for claim in able if claim.airline == owner), able[0])
            left = board.slots[mover.flight_uid]
            board.move(mover, time)
            if not left.at_limit:
                # The airline that gave up a slot has first call on the one that this frees.
                heappush(offers, (left.time, owner))
    for claim in board.queue():
        board.close_gap(claim)
    return Allocation(in_order(list(board.slots.values())), before.flown)


class _Board:
    def __init__(self, claims: Iterable[Claim], rules: Rules, before: Allocation) -> None:
        self.rules = rules
        self.slots = {slot.flight_uid: slot for slot in before.slots}
        self.taken = taken_times(*before.slots)
        self._movable = [
            claim for claim in claims if claim.flight_uid in self.slots and not claim.exemption
        ]

    def queue(self) -> list[Claim]:
        self._movable.sort(key=lambda claim: (self.slots[claim.flight_uid].time, claim.flight_uid))
        return list(self._movable)

    def can_advance(self, claim: Claim, time: datetime) -> bool:
        slot = self.slots[claim.flight_uid]
        sooner = time < slot.time and slot.edct is not None and time - claim.transit <= slot.edct
        return sooner and claim.earliest <= time

    def move(self, claim: Claim, time: datetime) -> None:
        old = self.slots[claim.flight_uid]
        if not old.at_limit:
            self.taken.remove(old.time)
        insort(self.taken, time)
        number = self.rules.capacity.number(time)
        self.slots[claim.flight_uid] = slot_for(claim, old.due, time, number)

    def close_gap(self, claim: Claim) -> None:
        slot, others = self.slots[claim.flight_uid], self.taken.copy()
        if not slot.at_limit:
            others.remove(slot.time)
        time = self.rules.capacity.first_free(max(claim.earliest, self.rules.start), others)
        if self.can_advance(claim, time):
            self.move(claim, time)
