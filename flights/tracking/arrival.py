"""From the air to the stand: ON, IN, the arrival runway and diversions."""

from flights.reference import Airport, Reference
from flights.state import Flight, Phase
from flights.tracking.airfield import FIELD_RADIUS_NM, airport_at, distance_to, runway_in_line
from flights.tracking.memory import Stage, Zone, seconds
from flights.tracking.motion import (
    FIELD_HEIGHT_FT,
    HIGHEST_GROUND_FT,
    PARKED_S,
    STILL_NM,
    TAXI_KTS,
    Move,
    height_ft,
    looks_grounded,
)
from flights.tracking.oooi import detect, note_runway
from flights.tracking.plan import destination_of, origin_of
from flights.tracking.profile import minutes_to_land, performance

PARKED_BY_RUNWAY_S = 480  # It may be waiting to cross.
SET_DOWN_S = 45  # Where the ground's elevation is unknown, standing still shows it.
STOP_AND_GO_S = 120
FINAL_FPM = 700
FINAL_FT = 3000
FINAL_NM = 10
CLEAR_STEP_FT = 50
IN_SIGHT_NM = 30
IN_SIGHT_FT = 10_000
NEIGHBOURS_NM = 5


def note_descent(flight: Flight, move: Move, reference: Reference) -> None:
    """Remember what will place the landing, which is sure only once the aircraft has slowed."""
    memory, altitude = flight.memory, move.fix.altitude_ft
    if altitude is not None and abs(altitude - (memory.step_ft or 0)) > CLEAR_STEP_FT:
        before = move.before.altitude_ft
        memory.step_ft, memory.above = altitude, None if before is None else (move.start, before)
    if not move.is_still:
        memory.stopped_at = None
    elif move.before.groundspeed_kts or move.nm > STILL_NM or abs(move.climb_ft) > 5:
        memory.stopped_at = move.end if _could_stop(flight, move, reference) else None
    if flight.phase != Phase.APPROACH:
        memory.runway = None
    elif move.kts > TAXI_KTS and flight.fp_dest_icao:
        lined_up = runway_in_line(flight.fp_dest_icao, move.fix, reference, landing=True)
        memory.runway = lined_up or memory.runway


def _could_stop(flight: Flight, move: Move, reference: Reference) -> bool:
    """An aeroplane that goes from flying speed to none at once is a paused simulator."""
    if flight.memory.is_helicopter or (move.before.groundspeed_kts or 0) <= TAXI_KTS * 1.5:
        return True
    return move.elapsed >= SET_DOWN_S and airport_at(flight, move.fix, reference) is not None


def is_down(flight: Flight, move: Move, reference: Reference) -> bool:
    """Whether an aircraft that was flying is now surely on the ground, and staying there."""
    kind, fix = performance(flight), move.fix
    if move.kts > kind.rollout_kts or (fix.altitude_ft or 0) > HIGHEST_GROUND_FT:
        return False
    airport = airport_at(flight, fix, reference)
    height = height_ft(fix, airport)
    sinking = move.elapsed <= 20 and move.climb_ft * 60 < -200 * max(move.elapsed, 1)
    if height is not None:
        # A slow aircraft in a headwind is as slow on short final as it is on the runway.
        may_fly = flight.memory.is_helicopter or (sinking and not move.is_still)
        if height <= (CLEAR_STEP_FT if may_fly else FIELD_HEIGHT_FT):
            return True
    if fix.altitude_ft is None and airport and not flight.memory.is_helicopter:
        return move.kts <= TAXI_KTS and (height_ft(move.before, airport) or 0) <= FINAL_FT
    was_slow = (move.before.groundspeed_kts or 0) <= TAXI_KTS
    if airport and was_slow and not move.is_still and not flight.memory.is_helicopter:
        return move.kts <= TAXI_KTS * 0.6 and abs(move.climb_ft) <= 10
    stopped_at = flight.memory.stopped_at
    return (
        stopped_at is not None
        and move.is_still
        and move.end - stopped_at >= SET_DOWN_S
        and (height is None or height <= FIELD_HEIGHT_FT)
        and (flight.memory.is_helicopter or looks_grounded(flight, fix, reference))
    )


def was_moved(flight: Flight, move: Move, reference: Reference, *, reconnected: bool) -> bool:
    """Whether a flying aircraft is now on the ground without having flown there."""
    was_down = move.nm < FIELD_RADIUS_NM and abs(move.climb_ft) < FIELD_HEIGHT_FT
    if move.kts > TAXI_KTS or was_down or not looks_grounded(flight, move.fix, reference):
        return False
    if reconnected and move.is_still:
        return True
    approaching = flight.phase == Phase.APPROACH
    if approaching and not move.is_still and move.nm <= FINAL_NM:
        return False  # A restart puts it on a stand, not in motion.
    if not move.could_fly(2 * flight.memory.pace):
        return True
    in_sight = move.nm <= IN_SIGHT_NM and -move.climb_ft <= IN_SIGHT_FT
    if not move.is_still or move.climb_ft >= 0 or (in_sight and flight.phase != Phase.CLIMBING):
        return False
    # It is parked after a gap. Back where it left from, it more likely began again than returned.
    airport, origin = airport_at(flight, move.fix, reference), flight.memory.field
    is_local = flight.fp_dest_icao in (None, origin)
    return airport is not None and airport.icao == origin and not is_local


def land(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    airport, destination = (
        airport_at(flight, move.fix, reference),
        destination_of(flight, reference),
    )
    detect(flight, "on_utc", _touchdown(flight, move))
    if airport != destination:
        memory.runway = None
        if airport and destination:
            flight.diverted_icao = airport.icao
            if "arr_runway" not in flight.provenance:
                flight.arr_runway = None
    if airport:
        # A slow fix comes last: it may be backtracking, or leaving by another runway.
        rolling = move.kts > TAXI_KTS and runway_in_line(
            airport.icao, move.fix, reference, landing=True
        )
        memory.runway = (
            rolling
            or memory.runway
            or runway_in_line(airport.icao, move.before, reference, landing=True)
            or runway_in_line(airport.icao, move.fix, reference, landing=True)
        )
        note_runway(flight, "arr_runway")
    memory.flown_nm += move.nm
    if memory.stopped_at is None and move.is_still and flight.on_utc:
        taxied_at = seconds(flight.on_utc) + performance(flight).taxi_in_min * 60
        memory.stopped_at = move.between(taxied_at)
    come_down(flight, airport, Phase.LANDED)


def come_down(flight: Flight, airport: Airport | None, phase: Phase) -> None:
    memory = flight.memory
    memory.stage, flight.phase = Stage.INBOUND, phase
    memory.field = airport.icao if airport else None
    memory.level = memory.extreme_ft = memory.step_ft = memory.above = memory.moved_at = None
    memory.pace = 1.0


def is_at_destination(flight: Flight, move: Move, reference: Reference) -> bool:
    """Whether it stands at its destination, and that is not also where it starts."""
    destination = destination_of(flight, reference)
    if destination is None or destination.icao != flight.memory.field:
        return False
    origin = origin_of(flight, reference)
    return origin is not None and distance_to(origin, move.fix) > NEIGHBOURS_NM


def has_stale_plan(flight: Flight, move: Move, reference: Reference) -> bool:
    """Whether the plan that has turned up for a parked aircraft is the one that brought it here."""
    parked = flight.phase == Phase.PREFLIGHT and move.is_still
    return parked and is_at_destination(flight, move, reference)


def park_if_due(flight: Flight, at: int) -> None:
    stopped_at = flight.memory.stopped_at
    wait = PARKED_BY_RUNWAY_S if flight.current_zone in (Zone.RUNWAY, Zone.HOLD) else PARKED_S
    if stopped_at is not None and at - stopped_at >= wait:
        park(flight)


def park(flight: Flight) -> None:
    """End the taxi in where it last stopped, or else where it was last seen."""
    if flight.memory.stage is Stage.INBOUND and flight.phase == Phase.LANDED:
        last_seen = seconds(flight.last_seen_utc or flight.as_of_utc)
        detect(flight, "in_utc", flight.memory.stopped_at or last_seen)
        flight.phase = Phase.ARRIVED
        flight.current_zone = Zone.PARKING if flight.current_zone else None


def may_fly_on(flight: Flight, at: int) -> bool:
    """Whether taking off again would continue this leg: a stop-and-go, or a stop on the way."""
    if flight.phase != Phase.LANDED or flight.on_utc is None:
        return False
    at_end = flight.memory.field == flight.fp_dest_icao != flight.fp_dept_icao
    return not at_end or at - seconds(flight.on_utc) <= STOP_AND_GO_S


def _touchdown(flight: Flight, move: Move) -> float:
    """Carry the last fix that was clearly above the ground down to it."""
    ground, above = move.fix.altitude_ft, flight.memory.above
    if ground is None or move.before.altitude_ft is None:
        return move.between(move.start + move.nm * 3600 / performance(flight).final_kts)
    if -move.climb_ft > FINAL_FT or move.nm > FINAL_NM:
        return move.between(move.start + 60 * minutes_to_land(flight, move.nm, ground, 0))
    if abs(move.climb_ft) > CLEAR_STEP_FT or above is None:
        return move.between(move.start + max(-move.climb_ft, 0) / FINAL_FPM * 60)
    return min(above[0] + max(above[1] - ground, 0) / FINAL_FPM * 60, move.start + 1, move.end)
