"""What a flight's CDM times mean for its departure. No Django here."""

from collections.abc import Collection
from datetime import datetime, timedelta
from enum import StrEnum

from flights.state import Flight, Phase


class Readiness(StrEnum):
    PLANNING = "PLANNING"
    BOARDING = "BOARDING"
    READY = "READY"
    TAXIING = "TAXIING"
    CANCELLED = "CANCELLED"


def note_readiness(flight: Flight, changed: Collection[str], time: datetime) -> None:
    """READY means now, whatever the TOBT, until a new TOBT says otherwise."""
    if "tobt_utc" in changed:
        flight.ready_utc = None
    elif "readiness_state" in changed:
        is_ready = flight.readiness_state in (Readiness.READY, Readiness.TAXIING)
        flight.ready_utc = (flight.ready_utc or time) if is_ready else None


def is_cancelled(flight: Flight) -> bool:
    """One that leaves its stand after all is flying, whatever was said of it."""
    return flight.readiness_state == Readiness.CANCELLED and flight.phase == Phase.PREFLIGHT


def target_takeoff(flight: Flight) -> datetime | None:
    """The TTOT, unless the pilot will not even be ready by then."""
    ready = flight.ready_utc or flight.tobt_utc
    return None if flight.ttot_utc and ready and ready >= flight.ttot_utc else flight.ttot_utc


def target_off_block(flight: Flight, taxi: timedelta) -> datetime | None:
    ready, takeoff = flight.ready_utc or flight.tobt_utc, target_takeoff(flight)
    if takeoff is None:
        return ready
    start_up = flight.tsat_utc if "tsat_utc" in flight.provenance else None
    off_block = start_up if start_up and start_up < takeoff else takeoff - taxi
    return max(off_block, ready or off_block)


def derive_tsat(flight: Flight, taxi: timedelta) -> None:
    if "tsat_utc" not in flight.provenance:
        flight.tsat_utc = flight.edct_utc and flight.edct_utc - taxi
