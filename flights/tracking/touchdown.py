"""Whether a flying aircraft has come down, and when. Height and how it got there decide."""

from flights.reference import Airport, Reference
from flights.state import Flight, Phase
from flights.tracking.airfield import airport_at, runway_in_line
from flights.tracking.motion import (
    FIELD_HEIGHT_FT,
    HIGHEST_GROUND_FT,
    HILLS_FT,
    REGION_NM,
    STILL_NM,
    TAXI_KTS,
    Move,
    height_ft,
)
from flights.tracking.profile import minutes_to_land, performance

FINAL_FPM = 700
FINAL_FT = 3000
FINAL_NM = 10
CLEAR_STEP_FT = 50
DESCENT_FT = 150  # More than a hover wanders.
DESCENT_S = 180  # A descent that ended longer ago led to level flight, and not to the ground.
CRAWL_KTS = 24
FLAT_FT = 10
STOP_S = 10
TAXI_S = 30
SET_DOWN_S = 45  # With no descent seen, standing this long near the ground's level shows it.


def note_descent(flight: Flight, move: Move, reference: Reference) -> None:
    """Remember what will place the landing, which is sure only once the aircraft has slowed."""
    memory, altitude = flight.memory, move.fix.altitude_ft
    if altitude is not None and abs(altitude - (memory.step_ft or 0)) > CLEAR_STEP_FT:
        before = move.before.altitude_ft
        lost = (memory.step_ft or before or altitude) - altitude
        memory.sunk_ft = min(memory.sunk_ft + lost, DESCENT_FT) if lost > 0 else 0
        memory.step_ft, memory.above = altitude, None if before is None else (move.start, before)
    elif memory.above and move.end - memory.above[0] > DESCENT_S and move.kts > TAXI_KTS:
        memory.sunk_ft = 0
    memory.settled_at = _settled_at(flight, move)
    if not move.is_still:
        memory.stopped_at = None
    elif move.before.groundspeed_kts or move.nm > STILL_NM or abs(move.climb_ft) > 5:
        memory.stopped_at = move.end if _could_stop(flight, move, reference) else None
    note_final(flight, move, reference)


def note_final(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    if flight.phase != Phase.APPROACH:
        memory.runway = None
    elif move.kts > TAXI_KTS and flight.fp_dest_icao:
        lined_up = runway_in_line(flight.fp_dest_icao, move.fix, reference, landing=True)
        memory.runway = lined_up or memory.runway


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
    return _has_settled(flight, move, airport, reference)


def _has_settled(flight: Flight, move: Move, airport: Airport | None, reference: Reference) -> bool:
    """Whether it is on ground whose elevation we do not have: water, a field, a roof."""
    memory, fix, since = flight.memory, move.fix, _settled_at(flight, move)
    if since is None:
        return False
    height = height_ft(fix, airport or reference.nearest_airport(fix.lat, fix.lon, REGION_NM))
    if airport and height is not None and height > 4 * FIELD_HEIGHT_FT:
        return False
    has_descended = memory.sunk_ft >= DESCENT_FT
    is_low = airport is not None if height is None else height <= FIELD_HEIGHT_FT
    if not move.is_still:
        may_be_ground = is_low or (has_descended and (height or 0) <= HILLS_FT)
        return may_be_ground and not memory.is_helicopter and move.end - since >= TAXI_S
    if move.before.groundspeed_kts:
        is_stop = (move.before.groundspeed_kts or 0) <= TAXI_KTS
    else:
        is_stop = memory.stopped_at is not None
    if has_descended:
        return is_stop and move.end - since >= STOP_S
    return is_stop and (is_low or fix.altitude_ft is None) and move.end - since >= SET_DOWN_S


def _settled_at(flight: Flight, move: Move) -> int | None:
    if move.kts > CRAWL_KTS or abs(move.climb_ft) > FLAT_FT + min(move.nm * 100, CLEAR_STEP_FT):
        return None
    if flight.memory.is_helicopter and not move.is_still:
        return None
    return flight.memory.settled_at or move.start


def _could_stop(flight: Flight, move: Move, reference: Reference) -> bool:
    """An aeroplane that goes from flying speed to none at once is a paused simulator."""
    if flight.memory.is_helicopter or (move.before.groundspeed_kts or 0) <= TAXI_KTS * 1.5:
        return True
    has_come_down = move.climb_ft < -CLEAR_STEP_FT or airport_at(flight, move.fix, reference)
    return move.elapsed >= SET_DOWN_S and bool(has_come_down)


def touchdown_at(flight: Flight, move: Move) -> float:
    """Carry the last fix that was clearly above the ground down to it."""
    ground, above = move.fix.altitude_ft, flight.memory.above
    if ground is None or move.before.altitude_ft is None:
        return move.between(move.start + move.nm * 3600 / performance(flight).final_kts)
    if -move.climb_ft > FINAL_FT or move.nm > FINAL_NM:
        return move.between(move.start + 60 * minutes_to_land(flight, move.nm, ground, 0))
    if abs(move.climb_ft) > CLEAR_STEP_FT or above is None:
        return move.between(move.start + max(-move.climb_ft, 0) / FINAL_FPM * 60)
    return min(above[0] + max(above[1] - ground, 0) / FINAL_FPM * 60, move.start + 1, move.end)
