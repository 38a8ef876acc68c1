"""Exempt a flight, set its EDCT, or swap two.

Each raises `Refused`, `NotInProgram` or `Program.DoesNotExist`, and has then changed nothing.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from flights.adl import Adl, editing
from flights.state import BEFORE_TAKEOFF
from swim.core.reading import values
from swim.core.reading.values import MAX_INTEGER, boolean, shown
from tmi.models import Program
from tmi.programs.actions import find_live
from tmi.programs.allocating import claims_and_rules
from tmi.programs.controls import pushed_control
from tmi.programs.engine import settle
from tmi.programs.journal import Action, record
from tmi.slots import overrides
from tmi.slots.allocation import Allocation, Claim, Pin, Rules, Slot
from tmi.terms import Missing, Refused

LATEST_EDCT = timedelta(hours=12)  # After the program's end.


class NotInProgram(LookupError):
    pass


def override(
    name: str, uid: int, given: Mapping[str, Any], actor: str, now: datetime | None = None
) -> Program:
    """`given` has `exempt` or `edct`. Null undoes that one."""
    is_exempt, edct = _read(given)
    with _managing(name, now) as desk:
        slot = desk.slot_of(uid, "edct" if edct else next(iter(given)))
        was_exempt = uid in desk.program.allocation.exempted
        change: dict[str, Any]
        if edct:
            _check_edct(desk, edct)
            after = overrides.set_edct(desk.claim_of(slot), edct, desk.rules, desk.allocation)
            action, change = Action.EDCT_SET, {"from": slot.edct, "edct": edct}
        elif is_exempt and not was_exempt:
            after = overrides.exempt(desk.allocation, uid, is_exempt=True)
            action, change = Action.EXEMPTED, {"exempt": True}
        elif was_exempt and "exempt" in given and not is_exempt:
            after = desk.requeued(slot, overrides.exempt(desk.allocation, uid, is_exempt=False))
            action, change = Action.EXEMPTED, {"exempt": False}
        elif slot.pin is Pin.MANAGER and "edct" in given:
            after = desk.requeued(slot, desk.allocation)
            action, change = Action.EDCT_SET, {"from": slot.edct, "edct": None}
        else:
            return desk.program
        desk.apply(after, action, actor, {"callsign": slot.callsign, "flight_uid": uid, **change})
    return desk.program


def swap(name: str, uids: Any, actor: str, now: datetime | None = None) -> Program:
    is_pair = isinstance(uids, list) and len(uids) == 2
    pair = [int(uid) for uid in uids if _is_uid(uid)] if is_pair else []
    if len(set(pair)) != 2:
        raise Refused("flights", "must be the flight_uid of two different flights")
    with _managing(name, now) as desk:
        if desk.program.is_ground_stop:
            raise Refused("program_id", f"{name} is a ground stop, which has no slots to swap")
        slots = [desk.slot_of(uid, "flights") for uid in pair]
        first, second = map(desk.claim_of, slots)
        try:
            after = overrides.swap(first, second, desk.rules, desk.allocation)
        except ValueError as error:
            raise Refused("flights", str(error)) from None
        details = {"callsigns": [slot.callsign for slot in slots], "flights": pair}
        desk.apply(after, Action.SWAPPED, actor, details)
    return desk.program


class _Desk:
    """One program, brought up to date, with what a change to it needs."""

    def __init__(self, adl: Adl, name: str) -> None:
        self.adl, self.live = adl, list(Program.objects.live())
        self.program = find_live(name, self.live, adl.now)
        settle(adl, self.live)
        self.allocation = self.program.allocation
        self._claims: list[Claim] = []
        self.rules: Rules = self.program.rules
        if not self.program.is_ground_stop:
            self._claims, self.rules = claims_and_rules(
                self.program, adl.flights, adl.reference, adl.now, self.live
            )

    def slot_of(self, uid: int, term: str) -> Slot:
        """Of a flight that a manager can still act on."""
        listed = self.allocation
        slots = (*listed.slots, *listed.suspended, *listed.flown, *listed.violated)
        if (slot := next((each for each in slots if each.flight_uid == uid), None)) is None:
            raise NotInProgram(f"{self.program} has no flight {uid}")
        flight = self.adl.flights.get(uid)
        if flight is None or flight.phase not in BEFORE_TAKEOFF:
            raise Refused(term, f"cannot be changed: {slot.callsign} has taken off")
        if pushed_control(flight) and not self.program.is_ground_stop:
            raise Refused(term, f"cannot be changed: {slot.callsign} has a control that was pushed")
        return slot

    def claim_of(self, slot: Slot) -> Claim:
        for claim in self._claims:
            if claim.flight_uid == slot.flight_uid:
                return claim
        raise NotInProgram(f"{slot.callsign} no longer falls under {self.program}")

    def requeued(self, slot: Slot, allocation: Allocation) -> Allocation:
        if self.program.is_ground_stop:
            return allocation
        return overrides.requeue(self.claim_of(slot), self.rules, allocation)

    def apply(
        self, after: Allocation, action: Action, actor: str, details: Mapping[str, Any]
    ) -> None:
        self.program.allocation = after
        self.program.save()
        settle(self.adl, self.live)
        record(self.adl, self.program, action, actor, details)


@contextmanager
def _managing(name: str, now: datetime | None) -> Iterator[_Desk]:
    with editing(now) as adl:
        yield _Desk(adl, name)


def _read(given: Mapping[str, Any]) -> tuple[bool, datetime | None]:
    if unknown := [term for term in given if term not in ("exempt", "edct")]:
        raise Refused(shown(unknown[0]), "cannot be set on a flight: give exempt or edct")
    if not given:
        raise Missing("exempt", "or edct is required")
    exempt, edct = given.get("exempt"), given.get("edct")
    try:
        is_exempt = exempt is not None and boolean(str(exempt).strip())
    except ValueError as error:
        raise Refused("exempt", str(error)) from None
    try:
        time = None if edct in (None, "") else values.time(edct).replace(second=0)
    except ValueError as error:
        raise Refused("edct", str(error)) from None
    if is_exempt and time:
        raise Refused("edct", "cannot be given to a flight that is exempt")
    return is_exempt, time


def _check_edct(desk: _Desk, edct: datetime) -> None:
    if desk.program.is_ground_stop:
        raise Refused("edct", "cannot be set under a ground stop, which gives none")
    if edct < desk.adl.now.replace(second=0):
        raise Refused("edct", "must not be in the past")
    if edct > desk.program.end_time + LATEST_EDCT:
        raise Refused("edct", "must be within 12 h of the program's end")


def _is_uid(value: Any) -> bool:
    text = str(value).strip()
    return text.isascii() and text.isdigit() and len(text) <= len(str(MAX_INTEGER))
