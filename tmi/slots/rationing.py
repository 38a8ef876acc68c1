"""Ration by schedule."""

from bisect import insort
from collections.abc import Collection, Iterable
from datetime import datetime

from msgspec.structs import replace

from tmi.slots.allocation import (
    TOLERANCE,
    Allocation,
    Claim,
    Exemption,
    Rules,
    Slot,
    Vacancy,
    in_order,
    slot_for,
    taken_times,
)


def ration(
    claims: Iterable[Claim],
    rules: Rules,
    before: Allocation = Allocation(),  # noqa: B008 (it is immutable)
    passed: Collection[int] = (),
    *,
    afresh: bool = False,
) -> Allocation:
    """Give every flight in the program's period a slot.

    A slot from `before` is kept while it can be met, unless all are rationed `afresh`. A flight
    that no longer claims its slot has flown it if it is in `passed`, and else has vacated it.
    """
    held = {slot.flight_uid: slot for slot in before.slots}
    flown = {slot.flight_uid: slot for slot in before.flown}
    slots: list[Slot] = []
    waiting: list[tuple[Claim, datetime, Slot | None]] = []
    for claim in claims:
        flown.pop(claim.flight_uid, None)  # It went around, or back to the gate.
        kept = _still_met(held.get(claim.flight_uid), claim)
        if kept and not afresh and rules.start <= kept.due < rules.end:
            slots.append(kept)
            continue
        # The wait that the program imposed must not cost a flight its place in the queue.
        due = min(kept.due, claim.earliest) if kept and not claim.exemption else claim.earliest
        if rules.start <= due < rules.end:
            waiting.append((claim, due, kept))
        elif rules.start <= claim.earliest < rules.end:
            waiting.append((claim, claim.earliest, kept))

    taken = taken_times(*slots)
    for claim, due, kept in sorted(waiting, key=_place_in_queue):
        slot = _first_slot(claim, due, rules, taken)
        if kept and kept.edct and claim.exemption is Exemption.AIRBORNE:
            # It left under control, and is still judged by the EDCT that it had.
            slot = replace(kept, time=slot.time, number=slot.number, cta=slot.cta, at_limit=False)
        if not slot.at_limit:
            insort(taken, slot.time)
        slots.append(slot)

    flown |= {uid: held[uid] for uid in held.keys() & passed}
    given_up = [Vacancy(slot.time, slot.airline) for slot in before.slots if not slot.at_limit]
    filled = {*taken, *(slot.time for slot in flown.values())}
    vacancies = {} if afresh else dict([*before.vacancies, *given_up])
    return Allocation(
        in_order(slots),
        in_order(list(flown.values())),
        tuple(Vacancy(time, vacancies[time]) for time in sorted(vacancies.keys() - filled)),
    )


def _place_in_queue(entry: tuple[Claim, datetime, Slot | None]) -> tuple[bool, datetime, int]:
    claim, due, _ = entry
    return claim.exemption is None, due, claim.flight_uid


def _first_slot(claim: Claim, due: datetime, rules: Rules, taken: list[datetime]) -> Slot:
    time = rules.capacity.first_free(claim.earliest, taken)
    if rules.delay_limit is not None and not claim.exemption:
        latest = max(due + rules.delay_limit, claim.earliest)
        if time > latest:
            return replace(slot_for(claim, due, latest, None), at_limit=True)
    return slot_for(claim, due, time, rules.capacity.number(time))


def _still_met(slot: Slot | None, claim: Claim) -> Slot | None:
    """The slot if the flight can still meet it, with a new EDCT only if the old one will not do."""
    if slot is None or claim.exemption is Exemption.AIRBORNE:
        return slot
    if claim.exemption != slot.exemption:
        return None
    if slot.edct is None:
        return slot if claim.earliest <= slot.time + claim.grace else None
    overshoot = slot.edct + claim.transit - slot.time
    arrives_in_slot = overshoot <= TOLERANCE and (overshoot >= -TOLERANCE or claim.arrival_is_fixed)
    if arrives_in_slot and claim.earliest - claim.transit <= slot.edct + claim.grace:
        return slot
    if claim.earliest <= slot.time:
        return replace(slot, edct=slot.time - claim.transit, cta=slot.time + claim.onward)
    return None
