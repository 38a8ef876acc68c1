"""An EDCT is a promise: how long it stands, and whom it belongs to."""

from collections.abc import Sequence
from datetime import datetime
from enum import Enum, auto

from msgspec.structs import replace

from tmi.slots.allocation import (
    TOLERANCE,
    Allocation,
    Claim,
    Overlap,
    Presence,
    Rules,
    Slot,
    minutes_late,
)


class Fate(Enum):
    STANDS = auto()
    MISSED = auto()  # Its window has closed.
    GIVEN_UP = auto()  # The pilot or airline gave a ready time that cannot meet it.
    OVERTAKEN = auto()  # Another program kept the flight waiting past it.


def fate(slot: Slot, edct: datetime, claim: Claim) -> Fate:
    ready = claim.ready
    if ready and ready.is_later_than(slot.ready) and ready.soonest_takeoff > edct + TOLERANCE:
        return Fate.GIVEN_UP
    if claim.overlap in (Overlap.HELD, Overlap.DELAYED):
        # Otherwise each program's wait would cost it its slot in the other, over and over.
        return Fate.STANDS
    if claim.overlap and (claim.soonest_off or claim.likely_off) > edct:
        return Fate.OVERTAKEN
    return Fate.MISSED if has_closed(edct, claim) else Fate.STANDS


def has_closed(edct: datetime, claim: Claim) -> bool:
    return (claim.seen_at or claim.likely_off) > edct + claim.grace


def is_frozen(slot: Slot, claim: Claim, rules: Rules) -> bool:
    if slot.edct is None or claim.seen_at is None or claim.overlap is Overlap.WAS_HELD:
        return False
    return claim.is_taxiing or slot.edct - claim.seen_at <= rules.freeze


def up_to_date(slot: Slot, claim: Claim) -> Slot:
    """Note a new ready time. Delay is counted from it, if it is later."""
    given = claim.ready.off_block if claim.ready else None
    if (slot.ready, slot.cid, slot.origin) != (given, claim.cid, claim.origin):
        if claim.ready and claim.ready.is_later_than(slot.ready):
            slot = _due_later(slot, claim.ready.takeoff + claim.transit)
        slot = replace(slot, ready=given, cid=claim.cid, origin=claim.origin)
    return slot


def _due_later(slot: Slot, due: datetime) -> Slot:
    if due <= slot.due:
        return slot
    delay = max(slot.delay_minutes - minutes_late(due, slot.due), 0)
    place = slot.place if slot.place and slot.place > due else None
    return replace(slot, due=due, place=place, delay_minutes=delay)


def handed_over(before: Allocation, claims: Sequence[Claim]) -> Allocation:
    """A pilot who comes back as a new flight, with the same callsign and CID, has their slot."""
    live = {claim.flight_uid for claim in claims if claim.presence is not Presence.GONE}
    orphans = {
        (slot.callsign, slot.cid, slot.origin): slot.flight_uid
        for slot in (*before.suspended, *before.slots)
        if slot.cid and not slot.is_airborne and slot.flight_uid not in live
    }
    newcomers = live - before.uids if orphans else set()
    heirs = {
        uid: claim.flight_uid
        for claim in claims
        if claim.flight_uid in newcomers
        and claim.cid
        and (uid := orphans.pop((claim.callsign, claim.cid, claim.origin), None))
    }
    if not heirs:
        return before

    def inherited(slots: tuple[Slot, ...]) -> tuple[Slot, ...]:
        return tuple(
            replace(slot, flight_uid=heirs.get(slot.flight_uid, slot.flight_uid)) for slot in slots
        )

    return replace(
        before,
        slots=inherited(before.slots),
        suspended=inherited(before.suspended),
        exempted=tuple(heirs.get(uid, uid) for uid in before.exempted),
    )
