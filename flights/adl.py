"""Change flights: `with editing() as adl:` loads them, and commits ADL, SWIM and events as one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import datetime

from django.db.models import Q

from flights import store
from flights.history import save_points
from flights.identifiers import assign_identifiers
from flights.milestones import flight_events
from flights.models import AdlFlight
from flights.reference import Reference
from flights.reference.current import current_reference
from flights.reports import FEED_KINDS, Kind, Outcome, Report
from flights.state import Flight
from flights.sync import sync
from flights.tracking.legs import RECENT
from flights.traffic import Traffic
from swim.core import bulk
from swim.core.times import utc_now
from swim.core.writing import Write, writing

ACTIVE = Q(retired_utc__isnull=True)


class Adl(Traffic):
    """A working set that loads the flights it needs. Change them in place."""

    def __init__(self, write: Write, reference: Reference, now: datetime) -> None:
        super().__init__(reference, now, write.state.last_flight_uid)
        self.write = write
        self._stored: dict[int, Flight] = {}
        self._has_all_active = False

    def active(self) -> list[Flight]:
        if not self._has_all_active:
            self._load(ACTIVE)
            self._has_all_active = True
        return super().active()

    def get(self, uids: Iterable[int]) -> list[Flight]:
        """These flights, active or not, as far as they are still stored."""
        wanted = list(uids)
        self._load_uids(wanted)
        return [self.flights[uid] for uid in wanted if uid in self.flights]

    def apply(self, reports: Sequence[Report]) -> list[Outcome]:
        connected = set()
        if any(report.kind in FEED_KINDS for report in reports):
            connected = {(leg.callsign, leg.cid) for leg in self.active() if leg.is_connected}
        elif not self._has_all_active:
            self._load_callsigns({report.callsign for report in reports}, ACTIVE)
        may_return = {
            report.callsign
            for report in reports
            if report.kind is not Kind.LIVE
            and (report.callsign, report.values.get("cid")) not in connected
        }
        self._load_callsigns(may_return, Q(retired_utc__gte=self.now - RECENT))
        return super().apply(reports)

    def _load_callsigns(self, callsigns: set[str], condition: Q) -> None:
        ordered = sorted(callsigns)
        for start in range(0, len(ordered), bulk.MAX_PARAMETERS):
            self._load(condition & Q(callsign__in=ordered[start : start + bulk.MAX_PARAMETERS]))

    def _load(self, condition: Q) -> None:
        self._load_uids(AdlFlight.objects.filter(condition).values_list("pk", flat=True))

    def _load_uids(self, uids: Iterable[int]) -> None:
        for flight in store.load([uid for uid in uids if uid not in self.flights]):
            stored = self._stored[flight.flight_uid] = copy(flight)
            stored.memory = copy(flight.memory)
            self.add(flight)

    def _commit(self) -> None:
        pairs = [(self._stored.get(uid), flight) for uid, flight in sorted(self.flights.items())]
        pairs = [(before, after) for before, after in pairs if before != after]
        assign_identifiers(pairs)
        for before, after in pairs:
            self.write.events += flight_events(before, after)
        changes = [store.difference(before, after) for before, after in pairs]
        store.save(changes)
        save_points(self.track_points, self.now)
        sync(changes, self.write, self.now)
        self.write.state.last_flight_uid = self.last_uid


@contextmanager
def editing(now: datetime | None = None) -> Iterator[Adl]:
    """Hold the write lock. Parse and download before, never inside."""
    reference = current_reference()
    with writing() as write:
        adl = Adl(write, reference, now or utc_now())
        yield adl
        adl._commit()
