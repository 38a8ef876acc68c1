"""Run the allocator on flights. Nothing here writes, so a preview and the engine share it."""

from collections.abc import Container, Iterable, Mapping, Sequence
from datetime import datetime

from msgspec.structs import replace

from flights.cdm.targets import Readiness
from flights.forecast.network import Forecast
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight
from tmi.bookings.matching import match_bookings, reserved_slots
from tmi.models.programs import Program
from tmi.programs.claims import find_claims, has_passed, may_come_back, scope_of
from tmi.slots.allocation import (
    TOLERANCE,
    Allocation,
    Claim,
    Exemption,
    Overlap,
    Rules,
    Slot,
    in_order,
)
from tmi.slots.compression import move_up
from tmi.slots.promises import handed_over
from tmi.slots.rationing import has_lost_slots_to_a_stop, ration
from tmi.slots.stops import hold

Flights = Mapping[int, Flight]


def allocate_all(
    program: Program,
    forecast: Forecast,
    now: datetime,
    live: Sequence[Program],
    *,
    afresh: bool = False,
) -> Allocation:
    """`live` may also have ground stops that have just ended, whose order is then kept."""
    if program.is_ground_stop:
        return _hold(program, forecast, _edcts(program, live), now)
    claims, rules = rationing_of(program, forecast, now, live, afresh=afresh)
    after = _ration(program, forecast.flights, claims, rules, afresh=afresh)
    return with_ready_moved_up(after, claims, rules, forecast.flights)


def allocate_some(
    program: Program, forecast: Forecast, now: datetime, live: Sequence[Program]
) -> Allocation | None:
    """For the forecast's flights alone: all others keep what they have, and none moves up.

    None where that cannot be: bookings and a returning pilot's slot are matched among all flights,
    and all are rationed again when a stop has cost some of them their slots.
    """
    before, uids = program.allocation, forecast.flights.keys()
    if uids.isdisjoint(before.uids) and not scope_of(program, forecast.reference).flights(forecast):
        return before
    if program.is_ground_stop:
        after = _hold(program, forecast, _edcts(program, live), now)
        others = (slot for slot in before.slots if slot.flight_uid not in uids)
        return replace(after, slots=in_order([*after.slots, *others]))
    claims, rules = rationing_of(program, forecast, now, live)
    if not claims and uids.isdisjoint([*before.uids, *before.left_alone]):
        return before
    may_inherit = handed_over(before, claims) is not before
    if program.bookings or may_inherit or has_lost_slots_to_a_stop(claims, before):
        return None
    return _ration(program, forecast.flights, claims, rules, only=uids)


def rationing_of(
    program: Program,
    forecast: Forecast,
    now: datetime,
    live: Sequence[Program],
    *,
    afresh: bool = False,
) -> tuple[list[Claim], Rules]:
    """What the allocator needs, with the program's bookings and the other programs in it."""
    claims, flights, rules = find_claims(program, forecast, now), forecast.flights, program.rules
    if not claims:
        return claims, rules
    matches = match_bookings(bookings := program.booked, claims)
    booked = {uid: booking.edct for booking, uid in matches.items()}
    if booked:
        claims = [replace(claim, booked=booked.get(claim.flight_uid)) for claim in claims]
    if others := [other for other in live if other is not program]:
        overlaps = _Overlaps(program, others, forecast, now, afresh=afresh)
        claims = [overlaps.beneath(claim, flights[claim.flight_uid]) for claim in claims]
    awaited = [each for each in bookings if each not in matches and now <= each.edct + TOLERANCE]
    return claims, rules._replace(reserved=reserved_slots(awaited, claims, rules))


def _ration(
    program: Program,
    flights: Flights,
    claims: Sequence[Claim],
    rules: Rules,
    *,
    afresh: bool = False,
    only: Container[int] | None = None,
) -> Allocation:
    before = program.allocation
    unclaimed = {slot.flight_uid for slot in before.slots} - {claim.flight_uid for claim in claims}
    passed = {uid for uid in unclaimed if uid in flights and has_passed(program, flights[uid])}
    slots = [
        _as_it_left(slot, flights.get(slot.flight_uid))
        for slot in before.slots
        if not _left_without(program, slot, flights)
    ]
    before = replace(before, slots=tuple(slots))
    return ration(claims, rules, before, passed, afresh=afresh, only=only)


def with_ready_moved_up(
    after: Allocation, claims: Iterable[Claim], rules: Rules, flights: Flights
) -> Allocation:
    """Give it all the flights that may be READY at once: they move in the order of their slots."""
    ready = [each for each in claims if flights[each.flight_uid].readiness_state == Readiness.READY]
    return move_up(ready, rules, after) if ready else after


class _Overlaps:
    """What other programs are doing to this one's flights."""

    def __init__(
        self,
        program: Program,
        others: Sequence[Program],
        forecast: Forecast,
        now: datetime,
        *,
        afresh: bool,
    ) -> None:
        self._own, self._afresh = program.pk, afresh
        self._active = {other.pk for other in others if other.is_active}
        self._with_edct = {slot.flight_uid for slot in program.allocation.slots if slot.edct}
        self._stopped_since: dict[int, datetime] = {}
        self._held: set[int] = set()
        for stop in others:
            if stop.is_ground_stop and program.covers_destination(stop.airport):
                self._note(stop, forecast, now)

    def beneath(self, claim: Claim, flight: Flight) -> Claim:
        uid = claim.flight_uid
        if uid in self._stopped_since:
            claim = replace(claim, stopped_since=self._stopped_since[uid])
        if flight.program_id in (None, self._own) or flight.phase not in BEFORE_TAKEOFF:
            return claim
        if flight.gs_held:
            return replace(claim, overlap=Overlap.HELD if uid in self._held else Overlap.WAS_HELD)
        if flight.edct_utc is None:
            return claim
        if flight.program_id not in self._active:
            return replace(claim, overlap=Overlap.WAS_DELAYED)
        if self._afresh or uid in self._with_edct or claim.booked:
            return replace(claim, overlap=Overlap.DELAYED)
        # Waiting for another program has brought it into this one, which must not move it.
        leaves = max(flight.edct_utc, claim.soonest_off or flight.edct_utc)
        exemption = claim.exemption or Exemption.CONTROLLED_ELSEWHERE
        return replace(claim, earliest=leaves + claim.transit, exemption=exemption)

    def _note(self, stop: Program, forecast: Forecast, now: datetime) -> None:
        held = {slot.flight_uid: slot.due for slot in stop.allocation.slots}
        self._stopped_since |= held
        if stop.is_active:
            # Stops are allocated after all other programs, so its slots are those of the last pass.
            slots = _hold(stop, forecast, {}, now).slots
            self._held |= held.keys() & {slot.flight_uid for slot in slots if not slot.exemption}


def _left_without(program: Program, slot: Slot, flights: Flights) -> bool:
    """Whether it took off under another control, and so is not to be judged by this EDCT."""
    flight = flights.get(slot.flight_uid)
    return bool(
        slot.is_waiting and flight and flight.phase in AIRBORNE and flight.program_id != program.pk
    )


def _as_it_left(slot: Slot, flight: Flight | None) -> Slot:
    """A flight can be past an area or a fix by the time that we see it airborne."""
    has_left = flight is not None and flight.phase not in BEFORE_TAKEOFF and slot.off is None
    return replace(slot, off=flight.off_utc) if flight and has_left else slot


def _edcts(stop: Program, live: Iterable[Program]) -> dict[int, datetime]:
    """Each flight's latest."""
    beneath = (each for each in live if each.is_active and each.covers_destination(stop.airport))
    given = [(s.edct, s.flight_uid) for each in beneath for s in each.allocation.slots if s.edct]
    return {uid: edct for edct, uid in sorted(given)}


def _hold(
    stop: Program, forecast: Forecast, edcts: Mapping[int, datetime], now: datetime
) -> Allocation:
    in_scope = scope_of(stop, forecast.reference).flights(forecast)
    flights = (flight for flight in in_scope if flight.is_active or may_come_back(flight))
    return hold(flights, (stop.start_time, stop.end_time), stop.allocation, edcts, now)
