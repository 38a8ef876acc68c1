"""The first half of rationing: what becomes of each flight's slot, before any is given out."""

from collections.abc import Container
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from tmi.slots.allocation import (
    Allocation,
    Claim,
    Exemption,
    Pin,
    Presence,
    Rules,
    Slot,
    slot_for,
    suspended,
)
from tmi.slots.board import DRIFT
from tmi.slots.capacity import Trail
from tmi.slots.promises import Fate, fate, has_closed, is_frozen, up_to_date

STEADY = timedelta(seconds=30)  # A smaller change to an ETA is not worth a write.


class Entry(NamedTuple):
    claim: Claim
    slot: Slot  # The one that it had, or else one at its uncontrolled time.


class Review:
    """Sorts flights into its lists, which stand in the order that they get their slots."""

    def __init__(self, rules: Rules, before: Allocation, *, afresh: bool) -> None:
        self.flown = {slot.flight_uid: slot for slot in before.flown}
        self.kept: list[Slot] = []
        self.frozen: list[Slot] = []
        self.booked: list[tuple[datetime, Entry]] = []  # With the EDCT of each.
        self.unstoppable: list[tuple[datetime, Entry]] = []  # With when each will be there.
        self.queued: list[Entry] = []
        self.past_the_end: list[Entry] = []  # Late filers, in the program while others wait.
        self.missed: list[Entry] = []
        self.suspended: list[Slot] = []
        self.left_alone: list[int] = []

        self._rules, self._before, self._afresh = rules, before, afresh
        self._is_trail = isinstance(rules.capacity, Trail)
        self._held = {slot.flight_uid: slot for slot in before.slots}
        self._was_suspended = {slot.flight_uid: slot for slot in before.suspended}
        self._was_left_alone = set(before.left_alone)

    def keep_all_but(self, uids: Container[int]) -> None:
        before = self._before
        self.kept += [slot for slot in before.slots if slot.flight_uid not in uids]
        self.suspended += [slot for slot in before.suspended if slot.flight_uid not in uids]
        self.left_alone += [uid for uid in before.left_alone if uid not in uids]

    def consider(self, claim: Claim) -> None:
        uid = claim.flight_uid
        slot = self._held.get(uid)
        if claim.has_passed:
            self._passed(claim, slot)
            return
        self.flown.pop(uid, None)  # It went around, or back to the gate.
        if claim.exemption is Exemption.AIRBORNE:
            self._exempt(claim, slot)
            return
        if slot and slot.is_airborne:
            slot = replace(slot, is_airborne=False, off=None, expected=None)
        claim = replace(claim, exemption=self._exemption(claim, slot))
        if claim.booked and self._takes_booking(claim, claim.booked, slot):
            slot = up_to_date(slot, claim) if slot else _new(claim)
            self.booked.append((claim.booked, Entry(claim, slot)))
        elif claim.exemption:
            self._exempt(claim, slot if slot and slot.exemption else None)
        elif slot and slot.edct:
            self._promised(claim, slot, slot.edct)
        elif uid in self._was_suspended:
            self._without_slot(claim, self._was_suspended[uid])
        elif not claim.is_no_show:
            self._newcomer(claim)

    def _exemption(self, claim: Claim, slot: Slot | None) -> Exemption | None:
        if claim.exemption is Exemption.CONTROLLED_ELSEWHERE:
            return claim.exemption
        if claim.flight_uid in self._before.exempted:
            return Exemption.MANAGER
        if slot and (slot.pin is Pin.MANAGER or (slot.booked and slot.booked == claim.booked)):
            return None
        if claim.exemption or not claim.is_taxiing or self._is_trail or (slot and slot.edct):
            return claim.exemption
        # It began to taxi with no EDCT to keep. One that is first seen taxiing files late.
        was_free = self._afresh or slot is not None or claim.flight_uid in self._was_left_alone
        return Exemption.DEPARTING if was_free else None

    def _takes_booking(self, claim: Claim, edct: datetime, slot: Slot | None) -> bool:
        if has_closed(edct, claim):
            return False
        if claim.exemption in (Exemption.CONTROLLED_ELSEWHERE, Exemption.MANAGER):
            return False
        if slot is None:
            return claim.presence is not Presence.GONE
        is_settled = slot.pin is Pin.MANAGER or is_frozen(slot, claim, self._rules)
        return slot.booked != edct and not is_settled

    def _passed(self, claim: Claim, slot: Slot | None) -> None:
        """In trail, it counts at the time that it really went."""
        slot = slot or self.flown.get(claim.flight_uid)
        if slot or self._is_in_period(claim):
            slot = replace(slot or _new(claim), is_airborne=True, off=claim.off)
            if self._is_trail:
                slot = replace(slot, time=claim.earliest, at_limit=False)
            self.flown[claim.flight_uid] = slot

    def _exempt(self, claim: Claim, slot: Slot | None) -> None:
        """Also one that left under control, and is still judged by the EDCT that it had."""
        is_airborne = claim.exemption is Exemption.AIRBORNE
        if claim.is_no_show:
            return
        if not (self._is_in_period(claim) or (slot and slot.edct)):
            if not is_airborne:
                self.left_alone.append(claim.flight_uid)
            return
        is_new, slot = slot is None, slot or _new(claim)
        expected = slot.expected
        if expected is None or abs(claim.earliest - expected) > STEADY:
            expected = claim.earliest
        exemption = None if slot.edct else claim.exemption
        if is_airborne and slot.exemption is not Exemption.DEPARTING:
            exemption = slot.exemption
        slot = replace(
            slot, expected=expected, exemption=exemption, is_airborne=is_airborne, off=claim.off
        )
        stays = not (is_new or self._afresh or self._is_trail or slot.at_limit)
        if stays and abs(expected - slot.time) <= DRIFT:
            self.kept.append(slot)
        else:
            self.unstoppable.append((expected, Entry(claim, slot)))

    def _promised(self, claim: Claim, held: Slot, edct: datetime) -> None:
        outcome, slot = fate(held, edct, claim), up_to_date(held, claim)
        if self._is_no_longer_covered(slot):
            self.left_alone.append(claim.flight_uid)
        elif outcome is Fate.MISSED:
            self._without_slot(claim, replace(slot, missed=slot.missed + 1))
        elif outcome is Fate.GIVEN_UP and slot.due >= self._rules.end:
            self.past_the_end.append(Entry(claim, slot))
        elif outcome is not Fate.STANDS:
            self.queued.append(Entry(claim, slot))
        else:
            self._standing(claim, slot, edct)

    def _standing(self, claim: Claim, slot: Slot, edct: datetime) -> None:
        arrives, is_fixed = edct + claim.transit, is_frozen(slot, claim, self._rules)
        is_unbooked = slot.pin is Pin.BOOKING and claim.booked is None
        if self._afresh and (is_fixed or (slot.pin and not is_unbooked)):
            self.frozen.append(slot)
        elif self._afresh:
            slot = replace(slot, booked=None) if is_unbooked else slot
            if claim.overlap is None:  # Whatever we estimate, it can leave when it was told to.
                claim = replace(claim, earliest=min(claim.earliest, arrives))
            self.queued.append(Entry(claim, slot))
        elif arrives - slot.time > DRIFT or (
            slot.time - arrives > DRIFT and not claim.arrival_is_fixed
        ):
            self.unstoppable.append((arrives, Entry(claim, slot)))  # A new time en route.
        else:
            self.kept.append(slot)

    def _without_slot(self, claim: Claim, slot: Slot) -> None:
        """It goes to the back of the queue, once it is there to take a slot."""
        has_refiled = claim.ready and claim.ready.is_later_than(slot.ready) and not claim.is_no_show
        if claim.presence is Presence.PRESENT or has_refiled:
            self.missed.append(Entry(claim, replace(up_to_date(slot, claim), place=claim.earliest)))
        else:
            self.suspended.append(suspended(slot))

    def _newcomer(self, claim: Claim) -> None:
        slot = _new(claim)
        if claim.stopped_since and claim.stopped_since < claim.likely_off:
            slot = replace(slot, place=claim.stopped_since + claim.transit)
        is_late = not self._afresh and claim.flight_uid not in self._was_left_alone
        if self._is_in_period(claim):
            self.queued.append(Entry(claim, slot))
        elif is_late and claim.earliest >= self._rules.end:
            self.past_the_end.append(Entry(claim, slot))
        else:
            self.left_alone.append(claim.flight_uid)

    def _is_in_period(self, claim: Claim) -> bool:
        start = self._rules.start
        if claim.exemption and isinstance(self._rules.capacity, Trail):
            start -= self._rules.capacity.gap  # The first flight in the period follows it.
        return start <= claim.earliest < self._rules.end

    def _is_no_longer_covered(self, slot: Slot) -> bool:
        """Whether a manager has moved the period away from it."""
        rules, earlier_end = self._rules, self._before.end
        is_cut_off = earlier_end is not None and rules.end < earlier_end and slot.due >= rules.end
        return not slot.pin and (is_cut_off or (self._afresh and slot.due < rules.start))


def _new(claim: Claim) -> Slot:
    return slot_for(claim, claim.earliest, claim.earliest, None)
