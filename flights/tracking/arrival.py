"""From the air to the stand: ON, IN, the arrival runway and diversions."""

from flights.memory import Stage, Zone, seconds
from flights.reference import Airport, Reference
from flights.state import Flight, Phase
from flights.tracking.airfield import airport_landed_at, distance_to, runway_in_line
from flights.tracking.motion import PARKED_S, TAXI_KTS, Move
from flights.tracking.oooi import detect, note_runway
from flights.tracking.plan import destination_of, filed_code, origin_of
from flights.tracking.profile import performance
from flights.tracking.touchdown import touchdown_at

PARKED_BY_RUNWAY_S = 480  # It may be waiting to cross.
STOP_AND_GO_S = 120
NEIGHBOURS_NM = 5


def land(flight: Flight, move: Move, reference: Reference) -> None:
    memory = flight.memory
    airport, destination = (
        airport_landed_at(flight, move.fix, reference),
        destination_of(flight, reference),
    )
    detect(flight, "on_utc", touchdown_at(flight, move))
    if airport != destination:
        memory.runway = None
        if airport and destination:
            flight.diverted_icao = filed_code(flight, airport)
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
    memory.field = filed_code(flight, airport)
    memory.level = memory.extreme_ft = memory.step_ft = memory.above = memory.moved_at = None
    memory.settled_at = memory.left_off = memory.jumped_at = None
    memory.pace, memory.sunk_ft = 1.0, 0


def is_at_destination(flight: Flight, move: Move, reference: Reference) -> bool:
    """Whether it stands at its destination, and that is not also where it starts."""
    destination = destination_of(flight, reference)
    if destination is None or flight.memory.field not in destination.codes:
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
