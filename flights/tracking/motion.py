"""The move from a flight's stored position to a new fix, and what it says of ground and air."""

import msgspec

from flights.geo.circles import distance_nm
from flights.memory import seconds
from flights.reference import Airport, Reference
from flights.reports import Fix
from flights.state import Flight
from flights.tracking.airfield import FIELD_RADIUS_NM, airport_at
from flights.tracking.profile import performance
from swim.core.sources import FEED

STILL_KTS = 1
STILL_NM = 0.005
PARKED_S = 240  # Longer than a stop while taxiing.
GAP_S = 600  # After this long, the last fix says nothing of the present.
TAXI_KTS = 40
FLYING_KTS = 210  # No aircraft rolls this fast.
FIELD_HEIGHT_FT = 250  # Airports slope, and simulators disagree with the charts.
HIGHEST_GROUND_FT = 15_000
HILLS_FT = 2500  # How far the ground may stand above an airport in the region.
REGION_NM = 40
CLIMBED_FT = 200
WHEELS_UP_FT = 30
STEEPEST_FPM = 6000
ACCELERATION_KTS_S = 6  # No take-off run is brisker.
SLEWED_FT = 100
SLEW_NM = 1.5
SLEW_S = 180


class Move(msgspec.Struct, gc=False):
    before: Fix
    fix: Fix
    start: int  # Unix seconds
    end: int
    nm: float
    kts: float  # As reported, or else as measured.

    @property
    def elapsed(self) -> int:
        return self.end - self.start

    @property
    def is_still(self) -> bool:
        return self.kts <= STILL_KTS

    @property
    def climb_ft(self) -> int:
        start, end = self.before.altitude_ft, self.fix.altitude_ft
        return 0 if start is None or end is None else end - start

    def could_fly(self, rate: float) -> bool:
        """Whether a simulator that runs at up to `rate` times real time covers this move."""
        speed = max(self.kts, self.before.groundspeed_kts or 450, 150)
        return (
            self.nm <= 1 + speed * rate * self.elapsed / 3600
            and abs(self.climb_ft) <= 500 + STEEPEST_FPM * rate / 2 * self.elapsed / 60
        )

    def between(self, at: float) -> int:
        """The nearest time to `at` that lies after the first fix, and not after the second."""
        return min(max(round(at), self.start + 1), self.end)


def position_of(flight: Flight) -> Fix | None:
    if flight.last_seen_utc is None or flight.lat is None or flight.lon is None:
        return None
    return Fix(
        flight.last_seen_utc,
        flight.lat,
        flight.lon,
        flight.altitude_ft,
        flight.groundspeed_kts,
        flight.heading_deg,
        flight.vertical_rate_fpm,
    )


def move_to(flight: Flight, fix: Fix) -> Move:
    """A first fix moves from itself. One from a slower clock takes no time."""
    before = position_of(flight) or fix
    start = seconds(before.time)
    end = max(seconds(fix.time), start)
    nm = distance_nm(before.lat, before.lon, fix.lat, fix.lon)
    kts: float | None = fix.groundspeed_kts
    if kts is None:
        kts = nm * 3600 / max(end - start, 1)
    return Move(before, fix, start, end, nm, kts)


def height_ft(fix: Fix, airport: Airport | None) -> int | None:
    if fix.altitude_ft is None or airport is None or airport.elevation_ft is None:
        return None
    return fix.altitude_ft - airport.elevation_ft


def looks_grounded(flight: Flight, fix: Fix, reference: Reference) -> bool:
    """Judge one fix with no history."""
    speed = fix.groundspeed_kts
    if (speed or 0) >= FLYING_KTS or (fix.altitude_ft or 0) > HIGHEST_GROUND_FT:
        return False
    airport = airport_at(flight, fix, reference)
    height = height_ft(fix, airport)
    if speed is None:
        return airport is not None and (height is None or height <= FIELD_HEIGHT_FT)
    if speed > TAXI_KTS:
        return airport is not None and (fix.altitude_ft == 0 if height is None else height <= 50)
    if height is not None:
        return height <= 4 * FIELD_HEIGHT_FT
    height = height_ft(fix, airport or reference.nearest_airport(fix.lat, fix.lon, REGION_NM))
    return height is None or height <= HILLS_FT


def gained_ft(flight: Flight, fix: Fix) -> int | None:
    """The height above where it last stood or taxied."""
    ground = flight.memory.ground_ft
    return None if ground is None or fix.altitude_ft is None else fix.altitude_ft - ground


def is_slewed(flight: Flight, move: Move) -> bool:
    """Whether an aircraft on the ground is being carried over its airport, and not flown."""
    memory, gained = flight.memory, gained_ft(flight, move.fix)
    if gained is None or gained < SLEWED_FT or memory.is_helicopter or memory.spot is None:
        return False
    if memory.slewed_at is not None:
        nearby = distance_nm(*memory.spot, move.fix.lat, move.fix.lon) <= FIELD_RADIUS_NM
        return nearby and move.end - memory.slewed_at <= SLEW_S
    rolled = move.before.groundspeed_kts
    if flight.position_source != FEED or rolled is None or rolled > TAXI_KTS / 2 or move.is_still:
        return False
    kind = performance(flight)
    climbing_s = move.elapsed - (kind.final_kts * 0.8 - rolled) / ACCELERATION_KTS_S
    too_soon = gained > SLEWED_FT + max(climbing_s, 0) * kind.climb_fpm * 3 / 60
    too_slow = flight.engine_type == "JET" and TAXI_KTS < move.kts <= kind.rollout_kts
    return (too_soon and move.nm <= SLEW_NM) or (too_slow and move.nm <= FIELD_RADIUS_NM)


def has_lifted(flight: Flight, move: Move, reference: Reference) -> bool:
    """Whether an aircraft that was on the ground is now surely flying."""
    # Scenery that loads under a parked aircraft moves it up and down, but not along.
    if move.kts <= (5 if flight.memory.is_helicopter else TAXI_KTS * 0.75):
        return False
    if is_slewed(flight, move):
        return False
    gained, spot = gained_ft(flight, move.fix), flight.memory.spot
    away_nm = distance_nm(*spot, move.fix.lat, move.fix.lon) if spot else 0
    if gained is not None and gained >= CLIMBED_FT:
        return away_nm > STILL_NM and not looks_grounded(flight, move.fix, reference)
    if (move.fix.groundspeed_kts or 0) >= FLYING_KTS and (gained is None or gained >= WHEELS_UP_FT):
        return True
    return move.kts > TAXI_KTS and away_nm > 3 and not looks_grounded(flight, move.fix, reference)
