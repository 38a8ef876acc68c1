"""Follow a flight from fix to fix, and keep its phase in step with what sources say."""

from msgspec.structs import replace

from flights.authority import OOOI
from flights.memory import Memory, Stage, seconds
from flights.reference import Reference
from flights.reports import Fix, Report
from flights.state import Flight, Origin, Phase
from flights.tracking import airborne, arrival, departure, jumps, touchdown
from flights.tracking.airfield import FIELD_RADIUS_NM, airport_at
from flights.tracking.motion import (
    Move,
    has_lifted,
    is_slewed,
    looks_grounded,
    move_to,
    position_of,
)
from flights.tracking.plan import filed_code
from flights.tracking.rates import join, measure_climb, measure_progress
from flights.tracking.surface import note_ground, zone
from flights.tracking.thinning import thin
from swim.core.sources import FEED

_ORDER = {phase.value: rank for rank, phase in enumerate(Phase)}
_LEAST_PHASE = dict(
    zip(OOOI, (Phase.DEPARTING, Phase.CLIMBING, Phase.LANDED, Phase.ARRIVED), strict=True)
)


def observe(flight: Flight, fix: Fix, reference: Reference) -> list[Fix]:
    """Move the flight to a fix. Return the fixes to add to its track."""
    flight.memory = memory = replace(flight.memory)
    move, stage = move_to(flight, fix), memory.stage
    measure_climb(flight, move)
    if stage is Stage.UNSEEN:
        _place(flight, move, reference)
    elif stage is Stage.ALOFT:
        _follow_in_air(flight, move, reference)
    elif is_slewed(flight, move):
        memory.slewed_at = memory.slewed_at or move.end
    elif memory.slewed_at is not None and looks_grounded(flight, fix, reference):
        _set_down(flight, move, reference)
    elif stage is Stage.OUTBOUND:
        _follow_outbound(flight, move, reference)
    else:
        _follow_inbound(flight, move, reference)
    if memory.stage is not Stage.ALOFT and fix.vertical_rate_fpm is None:
        flight.vertical_rate_fpm = 0

    flight.lat, flight.lon, flight.last_seen_utc = fix.lat, fix.lon, max(fix.time, move.before.time)
    if fix.altitude_ft is not None:
        flight.altitude_ft = fix.altitude_ft
    if fix.groundspeed_kts is not None or (
        memory.stage is Stage.ALOFT and stage is not memory.stage
    ):
        flight.groundspeed_kts = fix.groundspeed_kts
    if fix.heading_deg is not None:
        flight.heading_deg = fix.heading_deg
    return thin(flight, move, is_milestone=memory.stage is not stage)


def carry_over(flight: Flight, previous: Flight, first: Fix) -> list[Fix]:
    """Start a leg where the last one stood, so that its departure is seen from the start."""
    fix, known = position_of(previous), previous.memory
    if fix is None or known.stage is not Stage.INBOUND or not move_to(previous, first).could_fly(1):
        return []
    flight.lat, flight.lon, flight.last_seen_utc = fix.lat, fix.lon, fix.time
    flight.altitude_ft, flight.groundspeed_kts = fix.altitude_ft, fix.groundspeed_kts
    flight.memory = Memory(
        Stage.OUTBOUND,
        is_helicopter=flight.memory.is_helicopter,
        edition=flight.memory.edition,
        field=known.field,
        ground_ft=known.ground_ft,
        spot=known.spot,
        moved_at=known.moved_at,
        turned_at=known.stopped_at or seconds(first.time),
        taxiing_in=previous.phase == Phase.LANDED,
    )
    return thin(flight, move_to(flight, fix), is_milestone=True)


def reconcile(flight: Flight, report: Report) -> None:
    """A pushed time sets the least that the phase can be. A pushed phase stands, short of IN."""
    provenance = flight.provenance
    pushed = report.values.get("phase")
    if pushed and provenance.get("phase") == Origin(report.source, report.time):
        flight.phase = Phase.ARRIVED if flight.in_utc else pushed
    elif report.fix is not None or any(field in report.values for field in OOOI):
        for field, least in _LEAST_PHASE.items():
            if (
                field in provenance
                and getattr(flight, field)
                and _ORDER[flight.phase] < _ORDER[least]
            ):
                flight.phase = least


def _place(flight: Flight, move: Move, reference: Reference) -> None:
    """Take a fix with no history. Whatever came before it has no time."""
    memory, fix = flight.memory, move.fix
    if not looks_grounded(flight, fix, reference):
        memory.stage, flight.current_zone = Stage.ALOFT, None
        join(memory, move)
        if "phase" not in flight.provenance:
            flight.phase = Phase.PREFLIGHT  # Not an airborne phase, so `fly` goes by the place.
        airborne.fly(flight, move, reference)
        touchdown.note_final(flight, move, reference)
        return
    airport = airport_at(flight, fix, reference)
    memory.stage, memory.field = Stage.OUTBOUND, filed_code(flight, airport)
    memory.flown_nm, memory.joined = 0.0, None
    memory.ground_ft, memory.spot = fix.altitude_ft, (fix.lat, fix.lon)
    memory.moved_at = memory.lifted_at = memory.runway = None
    memory.slewed_at = memory.left_off = memory.jumped_at = None
    rolling = (fix.groundspeed_kts or 0) >= departure.ROLLING_KTS
    memory.stopped_at = None if rolling else move.end
    if flight.on_utc or arrival.is_at_destination(flight, move, reference):
        taxiing = rolling or (flight.on_utc is not None and flight.in_utc is None)
        arrival.come_down(flight, airport, Phase.LANDED if taxiing else Phase.ARRIVED)
    elif flight.off_utc is None:
        flight.phase = Phase.DEPARTING if rolling or flight.out_utc else Phase.PREFLIGHT
    flight.current_zone = zone(flight, move, reference)


def _set_down(flight: Flight, move: Move, reference: Reference) -> None:
    """It was carried to where it now is on the ground, so that move is no part of any taxi."""
    memory, fix = flight.memory, move.fix
    airport = airport_at(flight, fix, reference)
    memory.field, memory.spot = filed_code(flight, airport), (fix.lat, fix.lon)
    memory.ground_ft, memory.stopped_at = fix.altitude_ft, memory.stopped_at or move.end
    memory.slewed_at = memory.moved_at = None
    flight.current_zone = zone(flight, move, reference)


def _follow_in_air(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    if jumps.was_moved(flight, move, reference, reconnected=False):
        # Only the feed can start the next attempt, and only one that it has seen needs ending.
        is_seen = flight.position_source == FEED or bool(flight.off_utc)
        memory.restarted = memory.piloted and is_seen and not jumps.never_left(flight, move)
        _place(flight, move, reference)
    elif touchdown.is_down(flight, move, reference):
        arrival.land(flight, move, reference)
        note_ground(flight, move, reference)
        arrival.park_if_due(flight, move.end)
    else:
        measure_progress(memory, move)
        airborne.fly(flight, move, reference)
        touchdown.note_descent(flight, move, reference)


def _follow_outbound(flight: Flight, move: Move, reference: Reference) -> None:
    if has_lifted(flight, move, reference):
        departure.take_off(flight, move, reference)
        airborne.fly(flight, move, reference)
    elif move.nm > FIELD_RADIUS_NM or arrival.has_stale_plan(flight, move, reference):
        _place(flight, move, reference)
    else:
        departure.taxi_out(flight, move, reference)
        note_ground(flight, move, reference)


def _follow_inbound(flight: Flight, move: Move, reference: Reference) -> None:
    if not has_lifted(flight, move, reference):
        if move.nm > FIELD_RADIUS_NM and flight.position_source == FEED:
            arrival.park(flight)
            _set_down(flight, move, reference)
        elif flight.phase == Phase.ARRIVED:
            departure.note_leaving(flight, move)  # For the next leg, which may inherit it.
        else:
            flight.phase = Phase.LANDED
        note_ground(flight, move, reference)
        arrival.park_if_due(flight, move.end)
    elif flight.in_utc is None:
        if "on_utc" not in flight.provenance:
            flight.on_utc = None
        flight.diverted_icao = None
        departure.go_aloft(flight)
        airborne.fly(flight, move, reference)
    else:
        flight.current_zone = None
