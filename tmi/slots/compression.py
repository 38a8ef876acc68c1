"""Compression: move flights up into the slots that others gave up."""

from collections.abc import Iterable
from datetime import datetime
from heapq import heappop, heappush

from msgspec.structs import replace

from tmi.slots.allocation import Allocation, Claim, Presence, Rules, Slot, in_order, suspended
from tmi.slots.board import Board
from tmi.slots.promises import is_frozen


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

    def queue() -> list[Claim]:
        movable.sort(key=lambda claim: (board.slots[claim.flight_uid].time, claim.flight_uid))
        return movable

    while offers:
        time, owner = heappop(offers)
        able = [each for each in queue() if _can_advance(each, board.slots[each.flight_uid], time)]
        if able and board.first_release(time) == time:
            own = (each for each in able if _has_first_call(board.slots[each.flight_uid], owner))
            mover = next(own, able[0])
            left = board.take(mover.flight_uid)
            board.give(mover, left, time)
            if not left.at_limit:
                # The airline that gave up a slot has first call on the one that this frees.
                heappush(offers, (left.used, owner))
    for claim in queue():
        _close_gap(board, claim)
    slots = in_order(board.slots.values())
    return replace(before, slots=slots, vacancies=(), suspended=in_order(absent))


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
    edct = (time - claim.transit).replace(second=0)
    return slot.edct is not None and edct <= slot.edct and claim.earliest <= time < slot.time


def _has_first_call(slot: Slot, owner: str) -> bool:
    return slot.airline == owner and not slot.missed


def _close_gap(board: Board, claim: Claim) -> None:
    slot = board.take(claim.flight_uid)
    time = board.first_release(max(claim.earliest, board.rules.start))
    if _can_advance(claim, slot, time):
        board.give(claim, slot, time)
    else:
        board.put(slot)
