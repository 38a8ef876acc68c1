"""From the stand to the air: OUT, OFF and the departure runway."""

from flights.memory import Stage
from flights.reference import Reference
from flights.state import BEFORE_TAKEOFF, Flight, Phase
from flights.tracking.airfield import runway_in_line
from flights.tracking.motion import GAP_S, PARKED_S, TAXI_KTS, WHEELS_UP_FT, Move, gained_ft
from flights.tracking.oooi import detect, note_runway
from flights.tracking.profile import performance
from flights.tracking.rates import note_jump
from flights.tracking.surface import has_shifted

ROLLING_KTS = 5
START_UP_S = 600  # The longest wait between a pushback and taxiing.
FASTEST_RATE = 4
OUTBOUND_NM = 40


def note_leaving(flight: Flight, move: Move) -> bool:
    """Note when it leaves its stand. Return whether it is now surely under way.

    A move between two still fixes is a pushback or a change of stand: what follows tells which.
    """
    memory = flight.memory
    waited = memory.stopped_at is not None and move.end - memory.stopped_at
    if move.is_still and waited > START_UP_S:
        memory.moved_at = None
    if memory.taxiing_in:
        memory.taxiing_in = waited < PARKED_S and move.kts <= TAXI_KTS
        return move.kts > TAXI_KTS
    if move.is_still and not move.nm:
        return False
    shifted = has_shifted(flight, move)
    under_way = move.kts >= ROLLING_KTS or (shifted and not move.is_still)
    could_taxi = move.nm <= TAXI_KTS / 2 * move.elapsed / 3600
    if memory.moved_at is None and (under_way or (shifted and could_taxi)):
        taxiing_s = move.nm * 3600 / min(max(move.kts / 2, 2), 15)
        memory.moved_at = move.between(move.end - min(taxiing_s, move.elapsed / 2 + 300))
    return under_way


def taxi_out(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    if flight.phase not in BEFORE_TAKEOFF and flight.off_utc is None:
        flight.phase = Phase.DEPARTING if flight.out_utc else Phase.PREFLIGHT
    if flight.phase == Phase.PREFLIGHT and note_leaving(flight, move):
        if memory.moved_at is not None:
            detect(flight, "out_utc", memory.moved_at)
        flight.phase, memory.moved_at = Phase.DEPARTING, None
    if move.kts <= TAXI_KTS or (gained_ft(flight, move.fix) or 0) < WHEELS_UP_FT:
        memory.lifted_at = None
    elif memory.lifted_at is None:
        memory.lifted_at = _wheels_up(flight, move)
    if memory.field and move.kts > TAXI_KTS:
        lined_up = runway_in_line(memory.field, move.fix, reference, landing=False)
        memory.runway = lined_up or memory.runway
    elif not move.is_still:
        memory.runway = None


def take_off(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    offline = memory.piloted and not flight.is_connected and move.elapsed > GAP_S
    # One that was taxiing on this connection, and is now just outside, left between these fixes.
    watched = flight.phase == Phase.DEPARTING and flight.is_connected and move.nm <= OUTBOUND_NM
    if (watched or move.could_fly(FASTEST_RATE)) and not offline and memory.slewed_at is None:
        off_at = memory.lifted_at or _wheels_up(flight, move)
        if flight.phase == Phase.PREFLIGHT and not memory.taxiing_in:
            taxi_s = performance(flight).taxi_out_min * 60
            detect(flight, "out_utc", memory.moved_at or move.between(off_at - taxi_s))
        detect(flight, "off_utc", off_at)
        if memory.field and not memory.runway:
            memory.runway = runway_in_line(memory.field, move.fix, reference, landing=False)
        note_runway(flight, "dep_runway")
        memory.flown_nm += move.nm
    else:
        note_jump(memory, move)
    go_aloft(flight)


def go_aloft(flight: Flight) -> None:
    memory = flight.memory
    memory.stage, flight.phase, flight.current_zone = Stage.ALOFT, Phase.CLIMBING, None
    memory.spot = memory.stopped_at = memory.moved_at = memory.lifted_at = None
    memory.runway = memory.extreme_ft = memory.slewed_at = None
    memory.taxiing_in = False


def _wheels_up(flight: Flight, move: Move) -> int:
    """Count back from the first fix in the air, by the height or the distance gained."""
    climbing_s = (gained_ft(flight, move.fix) or 0) / (performance(flight).climb_fpm * 1.25) * 60
    flying_s = (move.nm - 2) * 3600 / max(move.kts * 0.85, TAXI_KTS)
    return move.between(move.end - max(climbing_s, flying_s))
