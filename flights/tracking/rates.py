"""What two fixes measure: vertical rate, distance flown and the simulation rate."""

from flights.memory import Memory
from flights.state import Flight
from flights.tracking.motion import GAP_S, TAXI_KTS, Move

RATE_SAMPLE_S = 10  # Radar rounds altitudes, so a rate over one second is noise.
FASTEST_FPM = 20_000
FASTEST_PACE = 16
PACE_SAMPLE_S = 90


def measure_climb(flight: Flight, move: Move) -> None:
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
            credible = abs(rate) <= FASTEST_FPM and elapsed <= GAP_S
            flight.vertical_rate_fpm = rate if credible else None
    memory.sample = (move.end, fix.altitude_ft)


def measure_progress(memory: Memory, move: Move) -> None:
    if not move.could_fly(min(max(4, 2 * memory.pace), FASTEST_PACE)):
        if not move.could_fly(FASTEST_PACE):
            note_jump(memory, move)
            return
        _note_left_off(memory, move)
    memory.flown_nm += move.nm
    memory.top_kts = max(memory.top_kts, move.fix.groundspeed_kts or 0)
    speed = max(move.kts, move.before.groundspeed_kts or 0)
    if move.elapsed and speed > TAXI_KTS:
        pace = min(move.nm * 3600 / move.elapsed / speed, FASTEST_PACE)
        weight = min(move.elapsed / PACE_SAMPLE_S, 1.0)
        memory.pace = max(memory.pace + (pace - memory.pace) * weight, 1.0)


def note_jump(memory: Memory, move: Move) -> None:
    _note_left_off(memory, move)
    join(memory, move)


def _note_left_off(memory: Memory, move: Move) -> None:
    memory.left_off = memory.left_off or (move.start, move.before.lat, move.before.lon)
    memory.jumped_at, memory.sunk_ft = move.end, 0


def join(memory: Memory, move: Move) -> None:
    """Count the distance flown afresh, from a place that we did not see it fly to."""
    memory.flown_nm, memory.joined = 0.0, (round(move.fix.lat, 3), round(move.fix.lon, 3))
    memory.top_kts = max(memory.top_kts, move.fix.groundspeed_kts or 0)
