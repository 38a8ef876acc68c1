"""Who set each contested value of a flight, and when."""

from datetime import datetime

import msgspec

from flights import store
from flights.authority import OOOI, POSITION
from flights.fields import BY_COLUMN
from flights.state import Origin
from swim.core.sources import DETECTED

# The estimates that sources sent. A record shows one only while it is the hub's best.
REPORTED = {"reported_etd_utc": ("reported_etd",), "reported_eta_utc": ("reported_eta",)}


class Provenance(msgspec.Struct):
    source: str
    time: datetime


def provenance_of(flight_uid: int, naming: str) -> dict[str, Provenance]:
    (flight,) = store.load([flight_uid])
    origins = {
        column: Origin(DETECTED, time) for column in OOOI if (time := getattr(flight, column))
    }
    origins |= flight.provenance
    if flight.position_source and flight.last_seen_utc:
        origins[POSITION] = Origin(flight.position_source, flight.last_seen_utc)
    return {
        name: Provenance(*origin)
        for column, origin in origins.items()
        for name in _names(column, naming)
    }


def _names(column: str, naming: str) -> tuple[str, ...]:
    if column in BY_COLUMN:
        return BY_COLUMN[column].names(naming)
    return (POSITION,) if column == POSITION else REPORTED.get(column, ())
