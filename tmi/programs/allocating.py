"""Run the allocator on flights. Nothing here writes, so a preview and the engine share it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from msgspec.structs import replace

from flights.cdm.targets import Readiness
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Reference
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight
from swim.core import bulk
from tmi.bookings.matching import match_bookings, reserved_slots
from tmi.models.programs import Program
from tmi.programs.claims import claims_on, has_passed, is_in_scope, may_come_back
from tmi.slots.allocation import TOLERANCE, Allocation, Claim, Exemption, Overlap, Rules, Slot
from tmi.slots.compression import move_up
from tmi.slots.rationing import ration
from tmi.slots.stops import hold

Flights = Mapping[int, Flight]


def uids_concerned(programs: Iterable[Program]) -> list[int]:
    """The stored flights that these programs may claim."""
    destinations = [program.destinations for program in programs]
    flights = SwimFlight.objects.filter(ACTIVE).order_by()
    if all(destinations):
        flights = flights.filter(fp_dest_icao__in=set().union(*destinations))
    return list(bulk.columns_of(flights.values_list("flight_uid"))[0])


def allocate(
    program: Program,
    flights: Flights,
    reference: Reference,
    now: datetime,
    live: Iterable[Program],
    *,
    afresh: bool = False,
) -> Allocation:
    """`live` may also have ground stops that have just ended, whose order is then kept."""
    before, live = program.allocation, list(live)
    if program.is_ground_stop:
        return _hold(program, flights.values(), before, _edcts(program, live), now)
    claims, rules = claims_and_rules(program, flights, reference, now, live, afresh=afresh)
    unclaimed = {slot.flight_uid for slot in before.slots} - {claim.flight_uid for claim in claims}
    passed = {uid for uid in unclaimed if uid in flights and has_passed(program, flights[uid])}
    slots = [
        _as_it_left(slot, flights.get(slot.flight_uid))
        for slot in before.slots
        if not _left_without(program, slot, flights)
    ]
    after = ration(claims, rules, replace(before, slots=tuple(slots)), passed, afresh=afresh)
    ready = [each for each in claims if flights[each.flight_uid].readiness_state == Readiness.READY]
    return move_up(ready, rules, after) if ready else after


def claims_and_rules(
    program: Program,
    flights: Flights,
    reference: Reference,
    now: datetime,
    live: Sequence[Program],
    *,
    afresh: bool = False,
) -> tuple[list[Claim], Rules]:
    """What the allocator needs, with the program's bookings and the other programs in it."""
    claims, bookings = claims_on(program, flights.values(), reference, now), program.booked
    matches = match_bookings(bookings, claims)
    booked = {uid: booking.edct for booking, uid in matches.items()}
    if booked:
        claims = [replace(claim, booked=booked.get(claim.flight_uid)) for claim in claims]
    if others := [other for other in live if other is not program]:
        overlaps = _Overlaps(program, others, flights, now, afresh=afresh)
        claims = [overlaps.beneath(claim, flights[claim.flight_uid]) for claim in claims]
    rules = program.rules
    awaited = [each for each in bookings if each not in matches and now <= each.edct + TOLERANCE]
    return claims, rules._replace(reserved=reserved_slots(awaited, claims, rules))


class _Overlaps:
    """What other programs are doing to this one's flights."""

    def __init__(
        self,
        program: Program,
        others: Sequence[Program],
        flights: Flights,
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
            if stop.is_ground_stop and program.airport in (None, stop.airport):
                self._note(stop, flights, now)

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

    def _note(self, stop: Program, flights: Flights, now: datetime) -> None:
        before = stop.allocation
        self._stopped_since |= {slot.flight_uid: slot.due for slot in before.slots}
        if stop.is_active:
            # The stop has its turn last, so ask it now whom it will go on holding.
            held = [flights[slot.flight_uid] for slot in before.slots if slot.flight_uid in flights]
            slots = _hold(stop, held, before, {}, now).slots
            self._held |= {slot.flight_uid for slot in slots if not slot.exemption}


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
    beneath = (each for each in live if each.is_active and each.airport in (None, stop.airport))
    given = [(s.edct, s.flight_uid) for each in beneath for s in each.allocation.slots if s.edct]
    return {uid: edct for edct, uid in sorted(given)}


def _hold(
    stop: Program,
    flights: Iterable[Flight],
    before: Allocation,
    edcts: Mapping[int, datetime],
    now: datetime,
) -> Allocation:
    in_scope = (
        flight
        for flight in flights
        if stop.covers_destination(flight.fp_dest_icao)
        and (flight.is_active or may_come_back(flight))
        and is_in_scope(stop, flight)
        and stop.concerns(flight.flight_uid)
    )
    return hold(in_scope, (stop.start_time, stop.end_time), before, edcts, now)
