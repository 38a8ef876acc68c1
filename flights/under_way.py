"""The stored flights that have yet to land, for the reads that look ahead."""

from collections.abc import Iterator

from django.db.models import QuerySet

from flights import store
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference.current import current_reference
from flights.routes.filed import route_of
from flights.state import AFTER_LANDING, Flight
from swim.core.guards.priority import give_way

AT_ONCE = 500


def under_way(flights: QuerySet[SwimFlight]) -> QuerySet[SwimFlight]:
    return flights.filter(ACTIVE).exclude(phase__in=AFTER_LANDING).order_by()


def in_batches(uids: list[int]) -> Iterator[list[Flight]]:
    """From ADL, which alone has what the tracker knows of a flight's course and pace."""
    reference = current_reference()
    for start in range(0, len(uids), AT_ONCE):
        batch = store.load(uids[start : start + AT_ONCE])
        for flight in batch:  # A process's first such read expands every route.
            give_way()
            route_of(flight, reference)
        yield batch
