"""Ration by schedule."""

from collections.abc import Collection, Container, Iterable, Sequence
from datetime import datetime
from operator import itemgetter

from msgspec.structs import replace

from tmi.slots.allocation import Allocation, Claim, Overlap, Pin, Rules, Slot, Vacancy, in_order
from tmi.slots.board import Board
from tmi.slots.capacity import Trail
from tmi.slots.promises import Fate, fate, handed_over
from tmi.slots.review import Entry, Review


def ration(
    claims: Iterable[Claim],
    rules: Rules,
    before: Allocation = Allocation(),  # noqa: B008 (it is immutable)
    passed: Collection[int] = (),
    *,
    afresh: bool = False,
    only: Container[int] | None = None,
) -> Allocation:
    """Give every flight in the program's period a slot.

    A slot from `before` is kept while its EDCT stands. Rationing `afresh` keeps only those that are
    frozen or pinned. A flight that no longer claims its slot has flown it if it is in `passed`,
    and else has vacated it. With `only`, the claims are of those flights, and all others stay.
    """
    claims = sorted(claims, key=lambda claim: claim.flight_uid)
    if only is None:
        before = handed_over(before, claims)
        afresh = afresh or has_lost_slots_to_a_stop(claims, before)
    review = Review(rules, before, afresh=afresh)
    if only is not None:
        review.keep_all_but(only)
    for claim in claims:
        review.consider(claim)
    gone = (_as_flown(slot, rules) for slot in before.slots if slot.flight_uid in passed)
    flown = in_order([*review.flown.values(), *gone])

    board = Board(rules, flown, review.kept)
    left_alone = _give_out(board, review)
    after = Allocation(
        in_order(board.slots.values()),
        flown,
        suspended=in_order(review.suspended),
        exempted=before.exempted,
        left_alone=tuple(sorted(left_alone)),
        end=rules.end,
    )
    return after if afresh else with_vacancies(after, before)


def with_vacancies(after: Allocation, before: Allocation) -> Allocation:
    """Note the slots that were given up, and by which airline."""
    given_up = [Vacancy(slot.used, slot.airline) for slot in before.slots if not slot.at_limit]
    filled = {slot.used for slot in (*after.slots, *after.flown) if not slot.at_limit}
    owners = dict([*before.vacancies, *given_up])
    vacant = sorted(owners.keys() - filled)
    return replace(after, vacancies=tuple(Vacancy(time, owners[time]) for time in vacant))


def _give_out(board: Board, review: Review) -> list[int]:
    """Return the flights that the program leaves alone."""
    promised = (slot.time for slot in review.kept if slot.edct and not slot.pin)
    last_slot = max(promised, default=None)
    # Those whose times are still slots come first, so that no other is charged to them.
    for slot in sorted(review.frozen, key=lambda s: (not board.capacity.has_slot(s.time), s.time)):
        board.refit(slot)
    for edct, (claim, slot) in sorted(review.booked, key=itemgetter(0)):
        board.pin(claim, replace(slot, booked=edct), edct, Pin.BOOKING)
    for arrives, (claim, slot) in sorted(review.unstoppable, key=itemgetter(0)):
        board.charge(claim, slot, arrives)
    for claim, slot in sorted(review.queued, key=_place_in_queue):
        board.queue(claim, slot)

    left_alone, behind = list(review.left_alone), list(review.missed)
    for entry in review.past_the_end:
        if last_slot and entry.claim.earliest <= last_slot:
            behind.append(entry)
        else:
            left_alone.append(entry.claim.flight_uid)
    for claim, slot in sorted(behind, key=_place_in_queue):
        board.queue(claim, slot, not_before=board.end_of_queue(claim.earliest))
    return left_alone


def _place_in_queue(entry: Entry) -> datetime:
    """The wait that a program imposed must not cost a flight its place."""
    return entry.slot.place or entry.slot.due


def has_lost_slots_to_a_stop(claims: Sequence[Claim], before: Allocation) -> bool:
    """Then all are rationed again, or those that the stop held would queue behind all others."""
    lifted = {claim.flight_uid: claim for claim in claims if claim.overlap is Overlap.WAS_HELD}
    return any(
        fate(slot, slot.edct, lifted[slot.flight_uid]) is Fate.OVERTAKEN
        for slot in before.slots
        if slot.edct and slot.flight_uid in lifted
    )


def _as_flown(slot: Slot, rules: Rules) -> Slot:
    went = slot.expected if isinstance(rules.capacity, Trail) else None
    return replace(slot, time=went or slot.time, is_airborne=True)
