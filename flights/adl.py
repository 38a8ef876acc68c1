"""Change flights: `with editing() as adl:` loads them, and commits ADL, SWIM and events as one."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q

from flights import store
from flights.history import save_points
from flights.identifiers import assign_identifiers
from flights.isolation import IsolatingTraffic
from flights.milestones import flight_events
from flights.models import AdlFlight
from flights.reference import Reference
from flights.reference.current import current_reference
from flights.reports import FEED_KINDS, Kind, Outcome, Report, Status
from flights.state import Flight, Phase
from flights.sync import sync
from flights.tracking.legs import RECENT
from flights.tracking.timetable import stated_off_block
from swim.core import bulk
from swim.core.guards.isolation import SetAside, in_halves
from swim.core.times import utc_now
from swim.core.writing import Write, writing

ACTIVE = Q(retired_utc__isnull=True)
# A scheduled leg takes no part in cycles, and so none in programs, until this long before it.
WAKES_BEFORE = timedelta(hours=36)

Pair = tuple[Flight | None, Flight]


class Adl(IsolatingTraffic):
    """A working set that loads the flights it needs. Change them in place."""

    def __init__(self, write: Write, reference: Reference, now: datetime) -> None:
        super().__init__(reference, now, write.state.last_flight_uid)
        self.write = write
        self._unstored: set[int] = set()
        self._stored: dict[int, Flight] = {}
        self._has_all_active = False

    def active(self) -> list[Flight]:
        """But for dormant legs that no report of this write has named."""
        if not self._has_all_active:
            self._load(ACTIVE & Q(dormant_until_utc__isnull=True))
            self._load(ACTIVE & Q(dormant_until_utc__lte=self.now))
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
        else:
            self._load_callsigns({report.callsign for report in reports}, ACTIVE)
        may_return = {
            report.callsign
            for report in reports
            if report.kind is not Kind.LIVE
            and (report.callsign, report.values.get("cid")) not in connected
        }
        self._load_callsigns(may_return, Q(retired_utc__gte=self.now - RECENT))
        return super().apply(reports)

    @contextmanager
    def attempting(self, kind: str, name: str, step: str) -> Iterator[None]:
        """If the block fails, drop its events, note it for /health, and go on."""
        events = len(self.write.events)
        try:
            yield
        except Exception as error:
            del self.write.events[events:]
            self.failures.note(SetAside(kind, name, step), error)

    @contextmanager
    def isolating(self, kind: str, name: str, step: str) -> Iterator[None]:
        """`attempting` for a block that writes rows, which are dropped too."""
        with self.attempting(kind, name, step), transaction.atomic():
            yield

    def as_stored(self, outcome: Outcome) -> Outcome:
        """After the commit, which may have had to leave the outcome's flight out."""
        is_lost = outcome.flight is not None and outcome.flight.flight_uid in self._unstored
        return Outcome(Status.FAILED) if is_lost else outcome

    def _load_callsigns(self, callsigns: set[str], condition: Q) -> None:
        ordered = sorted(callsigns)
        for start in range(0, len(ordered), bulk.MAX_PARAMETERS):
            self._load(condition & Q(callsign__in=ordered[start : start + bulk.MAX_PARAMETERS]))

    def _load(self, condition: Q) -> None:
        (uids,) = bulk.columns_of(AdlFlight.objects.filter(condition).values_list(store.KEY))
        self._load_uids(uids)

    def _load_uids(self, uids: Iterable[int]) -> None:
        for flight in store.kept.load([uid for uid in uids if uid not in self.flights]):
            self._stored[flight.flight_uid] = flight
            self.add(store.copy_of(flight))

    def _commit(self) -> None:
        unlisted = [
            flight
            for flight in self.flights.values()
            if flight.listed_utc is None or flight.dormant_until_utc
        ]
        self.for_each(unlisted, self._set_dormancy, "scheduled")
        pairs = [(self._stored.get(uid), flight) for uid, flight in sorted(self.flights.items())]
        changed = [(before, after) for before, after in pairs if before != after]

        def store_legs(callsigns: Sequence[str]) -> None:
            """A callsign's legs stand or fall together, since one report can change several."""
            wanted = set(callsigns)
            self._store([pair for pair in changed if pair[1].callsign in wanted])

        callsigns = list(dict.fromkeys(after.callsign for _, after in changed))
        for callsign, error in in_halves(store_legs, callsigns):
            self.failures.note(SetAside("flight", callsign, "stored"), error)
            self._unstored.update(leg.flight_uid for leg in self._legs[callsign])
        self.write.state.last_flight_uid = self.last_uid

    def _set_dormancy(self, flight: Flight) -> None:
        waits = flight.listed_utc is None and flight.is_active and flight.phase == Phase.PREFLIGHT
        due = stated_off_block(flight) if waits else None
        wakes = due and due - WAKES_BEFORE
        flight.dormant_until_utc = wakes if wakes and wakes > self.now else None

    def _store(self, pairs: Sequence[Pair]) -> None:
        """All of these flights or none, so that it can be tried again with fewer."""
        announced = [after.announced for _, after in pairs]
        uids = {after.flight_uid for _, after in pairs}
        write_id = secrets.randbits(63)
        try:
            with transaction.atomic():
                assign_identifiers(pairs)
                events, changes, copies = [], [], []
                for before, after in pairs:  # In one pass, while each is in the CPU's cache.
                    after.write_id = write_id
                    events += flight_events(before, after)
                    changes.append(store.difference(before, after))
                    copies.append(store.copy_of(after))
                store.save(changes)
                save_points([point for point in self.track_points if point[0] in uids], self.now)
                sync(changes, self.write, self.now)
        except Exception:
            for (_, after), bits in zip(pairs, announced, strict=True):
                after.announced = bits
            raise
        self.write.events += events
        store.kept.keep(copies)


@contextmanager
def editing(now: datetime | None = None) -> Iterator[Adl]:
    """Hold the write lock. Parse and download before, never inside."""
    reference = current_reference()
    with writing() as write:
        adl = Adl(write, reference, now or utc_now())
        yield adl
        adl._commit()
