from flights.models.adl import (
    AdlAircraft,
    AdlControl,
    AdlFlight,
    AdlMetering,
    AdlPlan,
    AdlPosition,
    AdlTimes,
    TrackPoint,
)
from flights.models.swim import SwimFlight

__all__ = [
    "AdlAircraft",
    "AdlControl",
    "AdlFlight",
    "AdlMetering",
    "AdlPlan",
    "AdlPosition",
    "AdlTimes",
    "SwimFlight",
    "TrackPoint",
]
