"""The phase of a flight in the air. Each change needs more than it takes to stay: no flapping."""

from flights.reference import Reference
from flights.reports import Fix
from flights.state import AIRBORNE, Flight, Phase
from flights.tracking.airfield import distance_to
from flights.tracking.motion import FLYING_KTS, GAP_S, HIGHEST_GROUND_FT, Move, height_ft
from flights.tracking.plan import destination_of, origin_of
from flights.tracking.profile import GLIDE_FT_PER_NM, performance

LEVEL_FT = 300
LEVEL_FPM = 300
LEVEL_S = 240
AT_CRUISE_FT = 1000
STEP_FT = 4500  # More than a step climb, a step down or a missed approach.


def fly(flight: Flight, move: Move, reference: Reference) -> None:
    memory, fix, altitude = flight.memory, move.fix, move.fix.altitude_ft
    destination = destination_of(flight, reference)
    to_go = distance_to(destination, fix) if destination else None
    height = (altitude or 0) - ((destination and destination.elevation_ft) or 0)
    if altitude is None:
        flight.phase = _without_altitude(flight, fix, to_go, reference)
        return
    if memory.level is None or abs(altitude - memory.level[1]) > LEVEL_FT:
        memory.level = (move.end, altitude)
    is_level = move.end - memory.level[0] >= LEVEL_S
    if flight.phase not in AIRBORNE or move.elapsed > GAP_S:
        phase = _guess(flight, fix, altitude, height, to_go, reference)
    elif move.nm == 0 and move.climb_ft == 0:  # Paused: the wait is not level flight.
        memory.level = (memory.level[0] + move.elapsed, memory.level[1])
        return
    else:
        phase = _next(flight, fix, altitude, height, to_go, is_level, reference)
    cruising = phase == Phase.ENROUTE and is_level
    if phase != flight.phase or memory.extreme_ft is None or cruising:
        flight.phase, memory.extreme_ft = phase, altitude
    elif phase in (Phase.DESCENDING, Phase.APPROACH):
        memory.extreme_ft = min(memory.extreme_ft, altitude)
    elif phase == Phase.CLIMBING or _is_at_cruise(flight, altitude):
        memory.extreme_ft = max(memory.extreme_ft, altitude)


def _without_altitude(flight: Flight, fix: Fix, to_go: float | None, reference: Reference) -> Phase:
    phase = Phase(flight.phase)
    if phase in AIRBORNE and _is_near_origin(flight, fix, reference):
        return phase
    if to_go is not None and to_go <= performance(flight).terminal_nm / 2:
        return Phase.APPROACH
    return phase if phase is Phase.DESCENDING else Phase.ENROUTE


def _guess(
    flight: Flight, fix: Fix, altitude: int, height: int, to_go: float | None, reference: Reference
) -> Phase:
    """With no history, go by where it is."""
    origin = origin_of(flight, reference)
    gone = distance_to(origin, fix) if origin else None
    rate = fix.vertical_rate_fpm
    leaving = gone is not None and (to_go is None or gone < to_go)
    if rate is not None and rate > LEVEL_FPM and not _is_at_cruise(flight, altitude):
        return Phase.CLIMBING
    if not leaving and _is_terminal(flight, height, to_go) and gone != to_go:
        return Phase.APPROACH
    if rate is not None:
        return Phase.DESCENDING if rate < -LEVEL_FPM else Phase.ENROUTE
    if _is_at_cruise(flight, altitude):
        return Phase.ENROUTE
    if leaving and gone is not None and _is_in_range(altitude, gone):
        return Phase.CLIMBING
    if gone != to_go and to_go is not None and _is_in_range(height, to_go):
        return Phase.DESCENDING
    return Phase.ENROUTE


def _next(
    flight: Flight,
    fix: Fix,
    altitude: int,
    height: int,
    to_go: float | None,
    is_level: bool,
    reference: Reference,
) -> Phase:
    phase, rate = Phase(flight.phase), flight.vertical_rate_fpm or 0
    extreme = flight.memory.extreme_ft
    risen = 0 if extreme is None else altitude - extreme
    climbing, sinking = rate > LEVEL_FPM, rate < -LEVEL_FPM
    in_range = to_go is not None and _is_in_range(height, to_go)

    if phase is Phase.APPROACH:
        if risen > STEP_FT and climbing:
            return Phase.CLIMBING
        nearby = to_go is not None and to_go <= performance(flight).terminal_nm * 1.5 + 5
        stays = nearby or (risen < AT_CRUISE_FT and not is_level)
        return phase if stays else Phase.CLIMBING if climbing else Phase.ENROUTE

    coming_down = phase is Phase.DESCENDING or (sinking and risen <= -LEVEL_FT)
    if _is_terminal(flight, height, to_go) and not climbing:
        if coming_down or (phase is Phase.ENROUTE and not _is_near_origin(flight, fix, reference)):
            return Phase.APPROACH
    elif coming_down and sinking and not in_range and _is_on_final(flight, fix, reference):
        return Phase.APPROACH

    if phase is Phase.DESCENDING:
        if risen > STEP_FT / 2 and climbing:
            return Phase.ENROUTE if _is_at_cruise(flight, altitude) else Phase.CLIMBING
        far = to_go is not None and not _is_in_range(height, to_go / 2)
        return Phase.ENROUTE if is_level and far else phase
    step_down_ft = 0 if in_range else min(STEP_FT, altitude / 8)
    if sinking and -risen >= max(step_down_ft, AT_CRUISE_FT):
        return Phase.DESCENDING
    if phase is Phase.CLIMBING:
        settled = is_level or (_is_at_cruise(flight, altitude) and not climbing)
        return Phase.ENROUTE if settled else phase
    far_below = altitude < (flight.fp_altitude_ft or performance(flight).cruise_ft) - STEP_FT
    return Phase.CLIMBING if climbing and far_below and risen > AT_CRUISE_FT else phase


def _is_at_cruise(flight: Flight, altitude: int) -> bool:
    return altitude >= (flight.fp_altitude_ft or performance(flight).cruise_ft) - AT_CRUISE_FT


def _is_in_range(height: int, distance: float) -> bool:
    """Whether an unhurried climb or descent of this height spans the distance."""
    return distance <= 30 + 1.6 * height / GLIDE_FT_PER_NM


def _is_terminal(flight: Flight, height: int, to_go: float | None) -> bool:
    reach_nm = max(performance(flight).terminal_nm * 2 / 3, 5)
    return to_go is not None and to_go <= reach_nm and height <= 1000 + reach_nm * 250


def _is_near_origin(flight: Flight, fix: Fix, reference: Reference) -> bool:
    origin = origin_of(flight, reference)
    return origin is not None and distance_to(origin, fix) <= performance(flight).terminal_nm / 2


def _is_on_final(flight: Flight, fix: Fix, reference: Reference) -> bool:
    """Low and slow beside an airport that it did not file."""
    if (fix.groundspeed_kts or 0) > FLYING_KTS or (fix.altitude_ft or 0) > HIGHEST_GROUND_FT:
        return False
    reach_nm = max(performance(flight).terminal_nm / 5, 2)
    height = height_ft(fix, reference.nearest_airport(fix.lat, fix.lon, reach_nm))
    return height is not None and height <= reach_nm * GLIDE_FT_PER_NM
