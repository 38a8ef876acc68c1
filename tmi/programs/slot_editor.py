"""A live program, brought up to date, for a manager to change its slots."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from flights.adl import Adl
from flights.state import BEFORE_TAKEOFF
from swim.core.times import format_time
from tmi.models.programs import Program
from tmi.programs.allocating import rationing_of
from tmi.programs.controls import pushed_control
from tmi.programs.engine import reallocate
from tmi.programs.journal import Action, record
from tmi.programs.rounds import forecast_for
from tmi.slots import overrides
from tmi.slots.allocation import Allocation, Claim, Rules, Slot
from tmi.terms import Refused


class NotInProgram(LookupError):
    pass


class SlotEditor:
    def __init__(self, adl: Adl, name: str) -> None:
        self.adl, self.live = adl, list(Program.objects.live())
        self.program = find_live(name, self.live, adl.now)
        reallocate(adl, self.live, changed=[self.program])
        self.allocation = self.program.allocation
        self.claims: list[Claim] = []
        self.rules: Rules = self.program.rules
        if not self.program.is_ground_stop:
            self.claims, self.rules = rationing_of(
                self.program, forecast_for(adl, [self.program]), adl.now, self.live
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
        for claim in self.claims:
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
        reallocate(self.adl, self.live, changed=[self.program], uids=self.allocation.uids)
        record(self.adl, self.program, action, actor, details)


def find_live(name: str, live: list[Program], now: datetime) -> Program:
    for program in live:
        if program.name == name and program.end_time > now:
            return program
    ended = Program.objects.get(name=name)
    raise Refused("program_id", f"{name} ended at {format_time(ended.ended_at or ended.end_time)}")
