"""Which flight a booking is for, and what is kept for one that has none yet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from statistics import median_low

import msgspec

from tmi.slots.allocation import Claim, Exemption, Presence, Rules
from tmi.slots.capacity import Trail

_PREFERENCE = list(Presence)


class Booking(msgspec.Struct, frozen=True, omit_defaults=True):
    """An event slot, for a member or a callsign. Where both are given, the member's CID decides."""

    edct: datetime
    cid: int | None = None
    callsign: str | None = None


def match_bookings(bookings: Sequence[Booking], claims: Iterable[Claim]) -> dict[Booking, int]:
    """Each booking's flight, if it has appeared. A connected pilot comes before a prefile."""
    if not bookings:
        return {}
    candidates: defaultdict[int | str | None, list[Claim]] = defaultdict(list)
    for claim in claims:
        candidates[claim.cid].append(claim)
        candidates[claim.callsign].append(claim)
    matches: dict[Booking, int] = {}
    used = set()
    for booking in sorted(bookings, key=lambda each: (each.cid is None, each.edct)):
        found = [
            claim
            for key in (booking.cid, booking.callsign)
            if key
            for claim in candidates[key]
            if claim.flight_uid not in used
            and (booking.cid is None or claim.cid in (None, booking.cid))
        ]
        if found:
            matches[booking] = uid = min(found, key=lambda each: _rank(each, booking)).flight_uid
            used.add(uid)
    return matches


def reserved_slots(
    awaited: Sequence[Booking], claims: Sequence[Claim], rules: Rules
) -> tuple[datetime, ...]:
    """The slots to keep free for booked flights that have yet to appear.

    How long they will fly is unknown, so the other booked flights stand in, or else all that wait.
    """
    grounded = [claim for claim in claims if claim.exemption is not Exemption.AIRBORNE]
    alike = [claim for claim in grounded if claim.booked] or grounded
    if not (awaited and alike):
        return ()
    transit = median_low(claim.transit for claim in alike)
    reserved: list[datetime] = []
    for arrives in sorted(booking.edct + transit for booking in awaited):
        if arrives >= rules.start:
            is_trail = isinstance(rules.capacity, Trail)
            reserved.append(arrives if is_trail else rules.capacity.first_free(arrives, reserved))
    return tuple(reserved)


def _rank(claim: Claim, booking: Booking) -> tuple[bool, int, bool, int]:
    has_left = claim.exemption is Exemption.AIRBORNE
    is_renamed = claim.callsign != booking.callsign
    return has_left, _PREFERENCE.index(claim.presence), is_renamed, claim.flight_uid
