"""An aircraft that is on the ground without having flown there: its simulator put it there."""

from flights.geo.circles import distance_nm
from flights.reference import Reference
from flights.state import Flight, Phase
from flights.tracking.airfield import FIELD_RADIUS_NM, airport_at
from flights.tracking.motion import (
    FIELD_HEIGHT_FT,
    FLYING_KTS,
    GAP_S,
    TAXI_KTS,
    Move,
    looks_grounded,
)
from flights.tracking.plan import filed_code
from flights.tracking.profile import performance
from flights.tracking.touchdown import FINAL_NM

IN_SIGHT_NM = 30
IN_SIGHT_FT = 10_000
OWN_APPROACH_S = 60  # After a jump, it must fly this long for the landing to be its own.
TAILWIND = 1.3


def was_moved(flight: Flight, move: Move, reference: Reference, *, reconnected: bool) -> bool:
    """Whether a flying aircraft is now on the ground without having flown there."""
    memory = flight.memory
    if move.kts >= FLYING_KTS and move.fix.groundspeed_kts:
        return False
    was_down = move.nm < FIELD_RADIUS_NM and abs(move.climb_ft) < FIELD_HEIGHT_FT
    is_usual = (
        not reconnected and move.kts > TAXI_KTS and move.elapsed <= GAP_S and move.could_fly(1)
    )
    if (was_down or is_usual) and (memory.jumped_at is None or not move.elapsed):
        return False
    if not looks_grounded(flight, move.fix, reference):
        return False
    airport = airport_at(flight, move.fix, reference)
    icao = filed_code(flight, airport)
    is_diversion = icao not in (None, flight.fp_dest_icao)
    if _ends_a_jump(flight, move, is_diversion=is_diversion):
        return True
    if was_down:
        return False
    if reconnected and (move.is_still or (is_diversion and move.nm > IN_SIGHT_NM)):
        return True
    on_final = flight.phase == Phase.APPROACH and move.nm <= FINAL_NM and not is_diversion
    if on_final and not move.is_still:
        return False  # A restart puts it on a stand, not in motion.
    if not move.could_fly((2 if move.kts <= TAXI_KTS else 4) * memory.pace):
        return True
    if is_diversion and not _reaches(flight, (move.start, move.before.lat, move.before.lon), move):
        return True
    in_sight = move.nm <= IN_SIGHT_NM and -move.climb_ft <= IN_SIGHT_FT
    if not move.is_still or move.climb_ft >= 0 or (in_sight and flight.phase != Phase.CLIMBING):
        return False
    # It is parked after a gap. Back where it left from, it more likely began again than returned.
    return is_diversion and icao == memory.field and flight.fp_dest_icao is not None


def _ends_a_jump(flight: Flight, move: Move, *, is_diversion: bool) -> bool:
    """Whether it slows where an earlier jump put it: at once, or at an airport out of its reach."""
    left_off, jumped_at = flight.memory.left_off, flight.memory.jumped_at
    if left_off is None or jumped_at is None or move.kts > performance(flight).rollout_kts:
        return False
    if never_left(flight, move):
        return True
    at_once = move.end - jumped_at < OWN_APPROACH_S
    # A feed that sticks and then catches up looks like a short jump.
    is_far = distance_nm(*left_off[1:], move.fix.lat, move.fix.lon) > FINAL_NM
    return is_far and (at_once or is_diversion) and not _reaches(flight, left_off, move)


def never_left(flight: Flight, move: Move) -> bool:
    """Whether its short time in the air began with a jump from the ground, and so was no flight."""
    memory = flight.memory
    if flight.off_utc or memory.field is None or memory.left_off is None:
        return False
    return move.end - memory.left_off[0] <= GAP_S


def _reaches(flight: Flight, start: tuple[int, float, float], move: Move) -> bool:
    """Whether its own speed, with a tailwind, takes it from there to here in the time."""
    at, lat, lon = start
    memory = flight.memory
    speed = max(memory.top_kts, performance(flight).cruise_kts) * TAILWIND * memory.pace
    reach_nm = FIELD_RADIUS_NM + speed * (move.end - at) / 3600
    return distance_nm(lat, lon, move.fix.lat, move.fix.lon) <= reach_nm
