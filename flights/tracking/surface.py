"""An aircraft on the ground: where it stands, since when, and in which zone of the airport."""

from math import inf

from flights.geo.circles import distance_nm
from flights.memory import Stage, Zone
from flights.reference import Reference
from flights.state import Flight, Phase
from flights.tracking.airfield import HOLDING_POINT_NM, RUNWAY_HALF_WIDTH_NM, runway_distance_nm
from flights.tracking.motion import TAXI_KTS, Move

OFF_SPOT_NM = 0.008


def has_shifted(flight: Flight, move: Move) -> bool:
    spot = flight.memory.spot
    return spot is not None and distance_nm(*spot, move.fix.lat, move.fix.lon) > OFF_SPOT_NM


def note_ground(flight: Flight, move: Move, reference: Reference) -> None:
    memory, fix, before = flight.memory, move.fix, move.before
    if move.kts <= TAXI_KTS and fix.altitude_ft is not None:
        # A helicopter climbs at taxiing speed, and must not take the ground up with it.
        rising = memory.is_helicopter and move.nm > 0 and fix.altitude_ft > (memory.ground_ft or 0)
        if not rising or memory.ground_ft is None:
            memory.ground_ft = fix.altitude_ft
    if not move.nm and move.is_still and memory.stopped_at and not before.groundspeed_kts:
        return
    shifted = has_shifted(flight, move)
    if not move.is_still:
        memory.stopped_at = None
    elif memory.stopped_at is None or shifted:
        memory.stopped_at = move.end
    if memory.spot is None or (shifted and move.kts <= TAXI_KTS):
        memory.spot = (fix.lat, fix.lon)
    flight.current_zone = zone(flight, move, reference)


def zone(flight: Flight, move: Move, reference: Reference) -> Zone | None:
    if flight.memory.field is None or flight.memory.stage is Stage.ALOFT:
        return None
    aside = runway_distance_nm(flight.memory.field, move.fix, reference)
    if aside <= RUNWAY_HALF_WIDTH_NM or (aside == inf and move.kts > TAXI_KTS):
        return Zone.RUNWAY
    if move.is_still and flight.phase in (Phase.PREFLIGHT, Phase.ARRIVED):
        return Zone.PARKING
    return Zone.HOLD if move.is_still and aside <= HOLDING_POINT_NM else Zone.TAXIWAY
