"""The names that clients have for the eight phases, in a push or a filter."""

from flights.state import Phase
from swim.core.reading.values import one_of

OTHER_NAMES = {
    Phase.PREFLIGHT: ("PREFILE",),
    Phase.DEPARTING: ("PUSHBACK", "TAXI_OUT", "TAXIING", "OUT"),
    Phase.CLIMBING: ("TAKEOFF", "DEPARTURE", "DEPARTED", "OFF", "CLIMB"),
    Phase.ENROUTE: ("CRUISE",),
    Phase.DESCENDING: ("DESCENT",),
    Phase.APPROACH: ("LANDING",),
    Phase.LANDED: ("TAXI_IN", "ON"),
    Phase.ARRIVED: ("IN",),
}

read_phase = one_of(
    list(Phase), **{name: phase.value for phase, names in OTHER_NAMES.items() for name in names}
)
