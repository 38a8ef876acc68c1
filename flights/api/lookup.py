"""One flight, by any of its names."""

from flights import store
from flights.models.swim import ACTIVE, SwimFlight
from flights.records import Row, read_rows
from flights.tracking.pushed_legs import find_live
from swim.core.errors import not_found


def flight_named(**names: object) -> Row:
    """Of a callsign's flights, the active one that a track would reach, or else the latest."""
    flights = SwimFlight.objects.filter(**names)
    latest = flights.order_by("-completed_utc", "-pk").values_list("pk", flat=True)
    active = list(latest.filter(ACTIVE)) if names.keys() == {"callsign"} else []
    live = find_live(store.load(active)) if len(active) > 1 else None
    for row in read_rows([live.flight_uid] if live else active or list(latest[:1])):
        return row
    raise not_found(f"There is no flight with that {' and '.join(names)}")
