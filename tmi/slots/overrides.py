"""What a manager may do to single flights. Each raises ValueError with why it cannot be done."""

from datetime import datetime

from msgspec.structs import replace

from tmi.slots.allocation import Allocation, Claim, Pin, Rules, Slot, in_order, slot_for
from tmi.slots.board import Board
from tmi.slots.rationing import with_vacancies


def exempt(before: Allocation, uid: int, *, is_exempt: bool) -> Allocation:
    """The next rationing acts on it."""
    exempted = {*before.exempted, uid} if is_exempt else {*before.exempted} - {uid}
    return replace(before, exempted=tuple(sorted(exempted)))


def set_edct(claim: Claim, edct: datetime, rules: Rules, before: Allocation) -> Allocation:
    board, slot = _without(claim, rules, before)
    board.pin(claim, slot, edct, Pin.MANAGER)
    return exempt(_after(board, before), claim.flight_uid, is_exempt=False)


def requeue(claim: Claim, rules: Rules, before: Allocation) -> Allocation:
    """Undo an override: it takes the first free slot that it can make."""
    board, slot = _without(claim, rules, before)
    if not claim.exemption and rules.start <= slot.due < rules.end:
        board.queue(claim, replace(slot, booked=None))
    return _after(board, before)


def swap(first: Claim, second: Claim, rules: Rules, before: Allocation) -> Allocation:
    """They swap their places in the queue too, so that a revision keeps their order."""
    board = Board(rules, before.flown, before.slots)
    for claim in (first, second):
        if claim.flight_uid not in board.slots or not board.slots[claim.flight_uid].is_waiting:
            raise ValueError(f"must each be waiting for an EDCT, and {claim.callsign} is not")
    one, other = board.take(first.flight_uid), board.take(second.flight_uid)
    for claim, own, new in ((first, one, other), (second, other, one)):
        edct = (new.time - claim.transit).replace(second=0)
        if edct < (soonest := claim.soonest_off or claim.likely_off):
            raise ValueError(
                f"must each be able to make the other's slot: {claim.callsign} would have to "
                f"take off at {edct:%H%M}Z, and cannot before {soonest:%H%M}Z"
            )
        given = slot_for(replace(claim, exemption=None), own.due, new.time, new.number)
        board.put(
            replace(
                given,
                at_limit=new.at_limit,
                repaid=new.repaid,
                place=new.place or new.due,
                pin=Pin.MANAGER if own.pin or new.pin else None,
                booked=own.booked,
            )
        )
    return _after(board, before)


def _without(claim: Claim, rules: Rules, before: Allocation) -> tuple[Board, Slot]:
    board, uid = Board(rules, before.flown, before.slots), claim.flight_uid
    if uid in board.slots:
        return board, board.take(uid)
    suspended = (slot for slot in before.suspended if slot.flight_uid == uid)
    return board, next(suspended, slot_for(claim, claim.earliest, claim.earliest, None))


def _after(board: Board, before: Allocation) -> Allocation:
    suspended = tuple(slot for slot in before.suspended if slot.flight_uid not in board.slots)
    after = replace(before, slots=in_order(board.slots.values()), suspended=suspended)
    return with_vacancies(after, before)
