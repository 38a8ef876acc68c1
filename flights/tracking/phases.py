"""Follow a flight from fix to fix, and keep its phase in step with what sources say."""

from copy import copy

from flights.authority import OOOI
from flights.reference import Reference
from flights.reports import Fix, Report
from flights.state import Flight, Origin, Phase
from flights.tracking import airborne, arrival, departure
from flights.tracking.airfield import (
    FIELD_RADIUS_NM,
    HOLDING_POINT_NM,
    RUNWAY_HALF_WIDTH_NM,
    airport_at,
    runway_distance_nm,
)
from flights.tracking.geo import distance_nm
from flights.tracking.memory import Memory, Stage, moment
from flights.tracking.motion import (
    TAXI_KTS,
    Move,
    has_lifted,
    looks_grounded,
    move_to,
    position_of,
)
from flights.tracking.thinning import thin
from swim.core.sources import FEED

RATE_SAMPLE_S = 10  # Radar rounds altitudes, so a rate over one second is noise.
FASTEST_FPM = 20_000
FASTEST_PACE = 16
PACE_SAMPLE_S = 90
_ORDER = {phase.value: rank for rank, phase in enumerate(Phase)}
_LEAST_PHASE = dict(
    zip(OOOI, (Phase.DEPARTING, Phase.CLIMBING, Phase.LANDED, Phase.ARRIVED), strict=True)
)


def observe(flight: Flight, fix: Fix, reference: Reference) -> list[Fix]:
    """Move the flight to a fix. Return the fixes to add to its track."""
    flight.memory = memory = copy(flight.memory)
    move, stage = move_to(flight, fix), memory.stage
    _measure_climb(flight, move)
    if stage is Stage.UNSEEN:
        _place(flight, move, reference)
    elif stage is Stage.ALOFT:
        _follow_in_air(flight, move, reference)
    else:
        _follow_on_ground(flight, move, reference)
    if memory.stage is not Stage.ALOFT and fix.vertical_rate_fpm is None:
        flight.vertical_rate_fpm = 0

    flight.lat, flight.lon, flight.last_seen_utc = fix.lat, fix.lon, max(fix.time, move.before.time)
    if fix.altitude_ft is not None:
        flight.altitude_ft = fix.altitude_ft
    if fix.groundspeed_kts is not None:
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
        field=known.field,
        ground_ft=known.ground_ft,
        spot=known.spot,
    )
    if known.stopped_at is None:
        flight.phase = Phase.DEPARTING
        flight.out_utc = moment(known.moved_at) if known.moved_at else None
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
        memory.stage, memory.joined = Stage.ALOFT, (round(fix.lat, 3), round(fix.lon, 3))
        memory.top_kts = fix.groundspeed_kts or 0
        if "phase" not in flight.provenance:
            flight.phase = Phase.PREFLIGHT  # Not an airborne phase, so `fly` goes by the place.
        airborne.fly(flight, move, reference)
        return
    airport = airport_at(flight, fix, reference)
    memory.stage, memory.field = Stage.OUTBOUND, airport and airport.icao
    memory.ground_ft, memory.spot = fix.altitude_ft, (fix.lat, fix.lon)
    memory.moved_at = memory.lifted_at = memory.runway = None
    rolling = (fix.groundspeed_kts or 0) >= departure.ROLLING_KTS
    memory.stopped_at = None if rolling else move.end
    if flight.on_utc or arrival.is_at_destination(flight, move, reference):
        taxiing = rolling or (flight.on_utc is not None and flight.in_utc is None)
        arrival.come_down(flight, airport, Phase.LANDED if taxiing else Phase.ARRIVED)
    elif flight.off_utc is None:
        flight.phase = Phase.DEPARTING if rolling or flight.out_utc else Phase.PREFLIGHT
    flight.current_zone = _zone(flight, move, reference)


def _follow_in_air(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    if arrival.was_moved(flight, move, reference, reconnected=False):
        # Only the feed can start the next attempt, and only one that it has seen needs ending.
        memory.restarted = memory.piloted and (
            flight.position_source == FEED or bool(flight.off_utc)
        )
        _place(flight, move, reference)
    elif arrival.is_down(flight, move, reference):
        arrival.land(flight, move, reference)
        _note_ground(flight, move, reference)
        arrival.park_if_due(flight, move.end)
    else:
        _measure_progress(memory, move)
        airborne.fly(flight, move, reference)
        arrival.note_descent(flight, move, reference)


def _follow_on_ground(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    outbound = memory.stage is Stage.OUTBOUND
    if has_lifted(flight, move, reference):
        if outbound:
            departure.take_off(flight, move, reference)
        elif flight.in_utc is None:
            if "on_utc" not in flight.provenance:
                flight.on_utc = None
            flight.diverted_icao = None
            departure.go_aloft(flight)
        else:
            flight.current_zone = None
            return
        airborne.fly(flight, move, reference)
    elif outbound and move.nm > FIELD_RADIUS_NM:
        _place(flight, move, reference)
    elif not outbound:
        if flight.phase == Phase.ARRIVED:
            arrival.taxi_in(flight, move)
        _note_ground(flight, move, reference)
        if flight.phase != Phase.ARRIVED:
            arrival.taxi_in(flight, move)
    elif (
        flight.phase == Phase.PREFLIGHT
        and move.is_still
        and arrival.is_at_destination(flight, move, reference)
    ):
        _place(flight, move, reference)
    else:
        departure.taxi_out(flight, move, reference)
        _note_ground(flight, move, reference)


def _note_ground(flight: Flight, move: Move, reference: Reference) -> None:
    memory, fix = flight.memory, move.fix
    if move.kts <= TAXI_KTS and fix.altitude_ft is not None:
        hovering = memory.is_helicopter and memory.ground_ft is not None and move.nm > 0
        memory.ground_ft = (
            min(fix.altitude_ft, memory.ground_ft or 0)
            if hovering and memory.stage is Stage.OUTBOUND
            else fix.altitude_ft
        )
    spot = memory.spot
    shifted = spot is None or distance_nm(*spot, fix.lat, fix.lon) > departure.OFF_STAND_NM
    if not move.is_still:
        memory.stopped_at = None
    elif memory.stopped_at is None or (shifted and spot is not None):
        memory.stopped_at = move.end
    if shifted and (move.kts <= TAXI_KTS or spot is None):
        memory.spot = (fix.lat, fix.lon)
    if move.nm or not move.is_still or move.before.groundspeed_kts:
        flight.current_zone = _zone(flight, move, reference)


def _zone(flight: Flight, move: Move, reference: Reference) -> str | None:
    if flight.memory.field is None:
        return None
    aside = runway_distance_nm(flight.memory.field, move.fix, reference)
    if aside <= RUNWAY_HALF_WIDTH_NM or (move.kts > 1.5 * TAXI_KTS and aside == float("inf")):
        return "RUNWAY"
    if move.is_still and flight.phase in (Phase.PREFLIGHT, Phase.ARRIVED):
        return "PARKING"
    return "HOLD" if move.is_still and aside <= HOLDING_POINT_NM else "TAXIWAY"


def _measure_climb(flight: Flight, move: Move) -> None:
    memory, fix = flight.memory, move.fix
    if fix.vertical_rate_fpm is not None:
        flight.vertical_rate_fpm = fix.vertical_rate_fpm
    if fix.altitude_ft is None:
        return
    if memory.sample is not None:
        elapsed = move.end - memory.sample[0]
        if elapsed < RATE_SAMPLE_S:
            return
        if fix.vertical_rate_fpm is None:
            rate = round((fix.altitude_ft - memory.sample[1]) * 60 / elapsed)
            flight.vertical_rate_fpm = rate if abs(rate) <= FASTEST_FPM else None
    memory.sample = (move.end, fix.altitude_ft)


def _measure_progress(memory: Memory, move: Move) -> None:
    if not move.could_fly(FASTEST_PACE):
        memory.flown_nm, memory.joined = 0.0, (round(move.fix.lat, 3), round(move.fix.lon, 3))
        return
    memory.flown_nm = round(memory.flown_nm + move.nm, 3)
    memory.top_kts = max(memory.top_kts, move.fix.groundspeed_kts or 0)
    speed = max(move.kts, move.before.groundspeed_kts or 0)
    if move.elapsed and speed > TAXI_KTS:
        pace = min(move.nm * 3600 / move.elapsed / speed, FASTEST_PACE)
        weight = min(move.elapsed / PACE_SAMPLE_S, 1.0)
        memory.pace = max(round(memory.pace + (pace - memory.pace) * weight, 3), 1.0)
