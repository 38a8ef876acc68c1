"""Compression: move flights up into the slots that others gave up."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from heapq import heappop, heappush

from msgspec.structs import replace

from tmi.slots.allocation import Allocation, Claim, Presence, Rules, Slot, in_order, suspended
from tmi.slots.board import Board
from tmi.slots.promises import is_frozen

_Place = tuple[datetime, int]  # The time of a slot, and its flight.


def compress(claims: Iterable[Claim], rules: Rules, before: Allocation) -> Allocation:
    """No flight moves before its earliest time, or later than it was.

    Exempt, frozen and pinned flights stay. A pilot who has disconnected is suspended.
    """
    board = Board(rules, before.flown, before.slots)
    offers = sorted((time, airline or "") for time, airline in before.vacancies)
    movable, absent = [], list(before.suspended)
    for claim in claims:
        slot = board.slots.get(claim.flight_uid)
        if slot is None or not slot.is_waiting or slot.pin or is_frozen(slot, claim, rules):
            continue
        if claim.presence is Presence.GONE:
            absent.append(suspended(board.take(claim.flight_uid)))
            heappush(offers, (slot.used, slot.airline or ""))
        elif not claim.is_no_show:
            movable.append(replace(claim, exemption=None))

    queue = _Queue(board, movable)
    while offers:
        time, owner = heappop(offers)
        if board.first_release(time) == time and (mover := queue.first_for(time, owner)):
            left = queue.move(mover, time)
            if not left.at_limit:
                # The airline that gave up a slot has first call on the one that this frees.
                heappush(offers, (left.used, owner))
    for claim in queue.in_order():
        _close_gap(board, claim)
    slots = in_order(board.slots.values())
    return replace(before, slots=slots, vacancies=(), suspended=in_order(absent))


class _Queue:
    """The flights that may move, by their slots: all of them, and those with first call."""

    def __init__(self, board: Board, claims: Iterable[Claim]) -> None:
        self._board, self._claims = board, {claim.flight_uid: claim for claim in claims}
        self._all: list[_Place] = []
        self._by_airline: defaultdict[str | None, list[_Place]] = defaultdict(list)
        for uid in self._claims:
            self._enter(board.slots[uid])

    def in_order(self) -> list[Claim]:
        return [self._claims[uid] for _, uid in self._all]

    def first_for(self, time: datetime, owner: str) -> Claim | None:
        """The first of the owner's that can move up to this time, or else the first of all."""
        for places in (self._by_airline[owner], self._all):
            for _, uid in places[bisect_left(places, (time, 0)) :]:
                if _can_advance(self._claims[uid], self._board.slots[uid], time):
                    return self._claims[uid]
        return None

    def move(self, claim: Claim, time: datetime) -> Slot:
        """Returns the slot that it leaves."""
        left = self._board.take(claim.flight_uid)
        for places in self._lists_of(left):
            del places[bisect_left(places, (left.time, left.flight_uid))]
        self._board.give(claim, left, time)
        self._enter(self._board.slots[claim.flight_uid])
        return left

    def _enter(self, slot: Slot) -> None:
        for places in self._lists_of(slot):
            insort(places, (slot.time, slot.flight_uid))

    def _lists_of(self, slot: Slot) -> list[list[_Place]]:
        """A flight that has missed an EDCT has no first call."""
        return [self._all] if slot.missed else [self._all, self._by_airline[slot.airline]]


def move_up(ready: Iterable[Claim], rules: Rules, before: Allocation) -> Allocation:
    """Each of these flights takes the first free slot that it can make, if that is earlier."""
    board = Board(rules, before.flown, before.slots)
    held = [
        (board.slots[each.flight_uid], each) for each in ready if each.flight_uid in board.slots
    ]
    for slot, claim in sorted(held, key=lambda pair: pair[0].time):
        stays = slot.pin or claim.overlap or claim.exemption or is_frozen(slot, claim, rules)
        if slot.is_waiting and claim.presence is not Presence.GONE and not stays:
            _close_gap(board, claim)
    return replace(before, slots=in_order(board.slots.values()))


def _can_advance(claim: Claim, slot: Slot, time: datetime) -> bool:
    if slot.edct is None or not claim.earliest <= time < slot.time:
        return False
    return (time - claim.transit).replace(second=0) <= slot.edct


def _close_gap(board: Board, claim: Claim) -> None:
    slot = board.take(claim.flight_uid)
    time = board.first_release(max(claim.earliest, board.rules.start))
    if _can_advance(claim, slot, time):
        board.give(claim, slot, time)
    else:
        board.put(slot)
