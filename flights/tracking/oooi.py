"""Record a detected OUT, OFF, ON or IN: once, in order, and never over a source's own time."""

from flights.authority import OOOI
from flights.memory import moment
from flights.state import Flight


def detect(flight: Flight, field: str, at: float) -> None:
    if getattr(flight, field) is not None or field in flight.provenance:
        return
    place = OOOI.index(field)
    times = [getattr(flight, name) for name in OOOI]
    time = max([moment(at), *filter(None, times[:place])])
    setattr(flight, field, min([time, *filter(None, times[place:])]))


def note_runway(flight: Flight, field: str) -> None:
    """Name the runway that it was seen to use, unless a source has named one."""
    if flight.memory.runway and field not in flight.provenance:
        setattr(flight, field, flight.memory.runway)
    flight.memory.runway = None
