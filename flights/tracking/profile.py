"""How long a flight takes: one climb, cruise, descent and approach for each kind of aircraft."""

from functools import lru_cache
from math import cos, exp, log, radians
from typing import NamedTuple

from flights.state import Flight, Phase


class Performance(NamedTuple):
    cruise_kts: int
    cruise_ft: int
    climb_fpm: int
    terminal_kts: int  # Ground speed on entering the terminal area.
    final_kts: int
    terminal_nm: int  # Track miles from there to touchdown.
    pattern_nm: int  # What joining the runway in use adds to a straight line, on average.
    rollout_kts: int  # Too slow to fly, or to take off again from a touch-and-go.
    taxi_out_min: int
    taxi_in_min: int


JET = Performance(450, 35_000, 2000, 270, 140, 30, 12, 70, 12, 5)
TURBOPROP = Performance(260, 20_000, 1400, 220, 115, 22, 8, 45, 9, 4)
PISTON = Performance(120, 5000, 700, 120, 70, 6, 3, 30, 6, 3)
HELICOPTER = Performance(120, 1500, 800, 110, 50, 3, 1, 10, 3, 2)
_BY_ENGINE = {"JET": JET, "TURBOPROP": TURBOPROP, "PISTON": PISTON}

GLIDE_FT_PER_NM = 318  # Three degrees.
STEEPEST_FT_PER_NM = 380
FINAL_NM = 4
TOUCHDOWN_NM = 0.5  # Wheels touch this far short of the airport's reference point.
AIRWAY_FACTOR = 1.02  # Airways are this much longer than the great circle.
CLIMB_SPEED_SHARE = 0.7  # Mean speed in a climb, as a share of cruise speed.
WIND_REACH_NM = 2000  # How far ahead the present wind still says something.
ACCELERATED = 1.5
ARRIVAL_NM = 250  # Nearer than this, the aircraft itself says more than its plan.
STRONGEST_WIND = 1.45  # Ground speed differs from air speed by no greater factor.
STEP_CLIMB_FT = 6000
PLAN_TOLERANCE = 0.2  # Further than this from the flight's own progress, a filed time is wrong.
INDICATED_KTS = 350  # An airliner that files less for a high cruise means indicated speed.
HIGH_CRUISE_FT = 24_000
DESCENT_LOSS_MIN = 10  # The part of a filed time that goes on slowing down and landing.


def performance(flight: Flight) -> Performance:
    if flight.memory.is_helicopter:
        return HELICOPTER
    if flight.engine_type in _BY_ENGINE:
        return _BY_ENGINE[flight.engine_type]
    speed = max(flight.fp_tas_kts or 0, flight.memory.top_kts)
    if speed > 300 or (not speed and flight.gcd_nm):
        return JET
    return TURBOPROP if speed > 170 else PISTON


def trip_minutes(flight: Flight, direct_nm: float) -> float:
    """From take-off to touchdown, in still air."""
    kind = performance(flight)
    return _trip(
        kind, direct_nm, flight.fp_altitude_ft or kind.cruise_ft, planned_kts(flight, kind)
    )


@lru_cache(maxsize=20_000)
def _trip(kind: Performance, direct_nm: float, cruise_ft: int, speed: float) -> float:
    path_nm = direct_nm * AIRWAY_FACTOR + kind.pattern_nm * 1.5  # It turns after take-off too.
    top_ft = min(cruise_ft, path_nm * GLIDE_FT_PER_NM / 2)
    return _climb_loss(kind, top_ft) + _minutes(kind, path_nm, top_ft, speed, 1.0)


def is_credible(minutes: float, modelled: float) -> bool:
    """Whether a stated time en route can be meant for a trip that we model at this length."""
    return modelled * 0.6 <= minutes <= modelled * 1.5 + 30


def minutes_to_land(
    flight: Flight,
    direct_nm: float,
    field_ft: int,
    off_course: float,
    off_runway: float | None = None,
) -> float:
    """From its position to touchdown.

    `off_course` is the angle from its heading to the airport, and `off_runway` from there to the
    direction of landing, if that is known.
    """
    kind = performance(flight)
    planned = planned_kts(flight, kind)
    planned_ft = max((flight.fp_altitude_ft or kind.cruise_ft) - field_ft, 0)
    if flight.altitude_ft is None:
        height = min(planned_ft, direct_nm * GLIDE_FT_PER_NM)
    else:
        height = max(flight.altitude_ft - field_ft, 0)
    speed: float = flight.groundspeed_kts or 0
    if speed < kind.final_kts / 2:  # Paused, hovering, or not reported.
        speed = planned

    path_nm = _path_nm(kind, direct_nm, off_runway)
    if flight.phase == Phase.CLIMBING:
        top_ft = max(height, min(planned_ft, (path_nm * GLIDE_FT_PER_NM + height) / 2))
        loss = _climb_loss(kind, top_ft - height) * (1 - height / (top_ft + 1))
        minutes = loss + _minutes(kind, path_nm, top_ft, max(speed, planned), 1.0)
        return _lean_to_filed(flight, minutes, direct_nm)
    pace = flight.memory.pace if flight.memory.pace >= ACCELERATED else 1.0
    if flight.phase != Phase.ENROUTE:
        path_nm = _descent_nm(kind, direct_nm, height, off_course, off_runway)
        return _minutes(kind, path_nm, height, speed, pace)
    if height >= planned_ft - STEP_CLIMB_FT and abs(log(speed / planned)) > log(STRONGEST_WIND):
        is_typical = abs(log(speed / kind.cruise_kts)) <= log(STRONGEST_WIND)
        planned = kind.cruise_kts if is_typical else speed  # No wind explains what it filed.
    reach = path_nm / WIND_REACH_NM
    speed = planned + (speed - planned) * (1 - exp(-reach)) / reach
    minutes = _minutes(kind, max(path_nm, height / STEEPEST_FT_PER_NM), height, speed, pace)
    return minutes if pace > 1 else _lean_to_filed(flight, minutes, direct_nm)


def _lean_to_filed(flight: Flight, minutes: float, direct_nm: float) -> float:
    """The filed time knows the route's bends and winds: it counts for up to half, far out."""
    filed, whole_nm = flight.fp_enroute_minutes, flight.gcd_nm
    if not filed or not whole_nm or direct_nm <= ARRIVAL_NM:
        return minutes
    modelled = trip_minutes(flight, whole_nm)
    if not is_credible(filed, modelled):
        return minutes
    by_plan = filed - (whole_nm - direct_nm) / whole_nm * (filed - DESCENT_LOSS_MIN)
    if abs(by_plan - minutes) > minutes * PLAN_TOLERANCE + DESCENT_LOSS_MIN:
        return minutes
    return minutes + (by_plan - minutes) * (1 - ARRIVAL_NM / direct_nm) / 2


def _path_nm(kind: Performance, direct_nm: float, off_runway: float | None) -> float:
    """Straight in adds nothing. From the far side it flies past the airport, and turns back."""
    joining = 1 if off_runway is None else 1 - cos(radians(off_runway))
    return direct_nm * AIRWAY_FACTOR + kind.pattern_nm * joining


def _descent_nm(
    kind: Performance, direct_nm: float, height: float, off_course: float, off_runway: float | None
) -> float:
    """Track miles to go. Pilots descend to suit them, so height tells more as the field nears."""
    usual = _path_nm(kind, direct_nm, off_runway)
    turn_nm = kind.pattern_nm * off_course / 180
    by_height = max(height / GLIDE_FT_PER_NM, direct_nm + turn_nm - TOUCHDOWN_NM, 0.1)
    near_nm = kind.terminal_nm if off_runway is None else kind.terminal_nm / 2
    trust = near_nm**2 / (near_nm**2 + direct_nm**2)
    return max(usual + (by_height - usual) * trust, height / STEEPEST_FT_PER_NM)


def _minutes(kind: Performance, path_nm: float, height: float, speed: float, pace: float) -> float:
    """Hold `speed` to the top of descent, then slow evenly through each gate to touchdown."""
    descent_nm = min(path_nm, max(height / GLIDE_FT_PER_NM, kind.terminal_nm))
    hours = (path_nm - descent_nm) / (speed * pace)
    for gate_nm, limit in ((kind.terminal_nm, kind.terminal_kts), (FINAL_NM, kind.final_kts)):
        if descent_nm > gate_nm:
            slower = min(speed, limit)
            hours += (descent_nm - gate_nm) / _mean_kts(speed, slower)
            descent_nm, speed = gate_nm, slower
    return 60 * (hours + descent_nm / min(speed, kind.final_kts))


def _mean_kts(fast: float, slow: float) -> float:
    return (fast - slow) / log(fast / slow) if fast - slow > 1 else slow


def _climb_loss(kind: Performance, climb_ft: float) -> float:
    return max(climb_ft, 0) / kind.climb_fpm * (1 - CLIMB_SPEED_SHARE)


def planned_kts(flight: Flight, kind: Performance) -> float:
    filed = flight.fp_tas_kts or 0
    is_airliner = kind is JET and flight.wake_category != "L"
    if (
        is_airliner
        and filed < INDICATED_KTS
        and (flight.fp_altitude_ft or kind.cruise_ft) >= HIGH_CRUISE_FT
    ):
        return kind.cruise_kts
    fastest = max(kind.cruise_kts * 1.5, flight.memory.top_kts * 1.2)
    return filed if kind.cruise_kts * 0.55 <= filed <= fastest else kind.cruise_kts
