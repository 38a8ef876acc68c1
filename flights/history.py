"""The stored track of each flight."""

from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter

from flights.models import TrackPoint
from flights.reports import Fix
from flights.state import Flight
from swim.core import bulk

# In the order of `Fix`.
TRACK_COLUMNS = ("time", "lat", "lon", "altitude_ft", "groundspeed_kts", "heading_deg")


def save_points(points: Sequence[tuple[int, Fix]], now: datetime) -> None:
    values = attrgetter(*TRACK_COLUMNS)
    rows = [(uid, now, *values(fix)) for uid, fix in points]
    bulk.insert(TrackPoint, ("flight_uid", "received_utc", *TRACK_COLUMNS), rows)


def flown_path(flight: Flight) -> list[Fix]:
    """The points that were kept, and then where the flight is now."""
    points = TrackPoint.objects.filter(flight_uid=flight.flight_uid).order_by("time", "pk")
    path = [Fix(*values) for values in points.values_list(*TRACK_COLUMNS)]
    seen, lat, lon = flight.last_seen_utc, flight.lat, flight.lon
    if seen and lat is not None and lon is not None and (not path or path[-1].time < seen):
        path.append(
            Fix(seen, lat, lon, flight.altitude_ft, flight.groundspeed_kts, flight.heading_deg)
        )
    return path
