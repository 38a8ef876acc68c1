"""A working set of flights, and the one function that applies reports to it. No Django here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime

from flights.authority import PLAN, POSITION
from flights.merge import FUTURE_LIMIT, is_repeat, merge_values, position_objection
from flights.reference import Reference
from flights.reports import FEED_KINDS, UPDATE_KINDS, Fix, Outcome, Refusal, Report, Status
from flights.state import Flight
from flights.tracking import activity, legs
from flights.tracking.estimates import estimate
from flights.tracking.phases import observe, reconcile
from flights.tracking.plan import describe


class Traffic:
    """The flights that one write works on. `now` is our clock; reports carry their own."""

    def __init__(self, reference: Reference, now: datetime, last_uid: int = 0) -> None:
        self.reference = reference
        self.now = now
        self.last_uid = last_uid
        self.flights: dict[int, Flight] = {}
        self.track_points: list[tuple[int, Fix]] = []
        self._legs: defaultdict[str, list[Flight]] = defaultdict(list)

    def add(self, flight: Flight) -> None:
        self.flights[flight.flight_uid] = flight
        siblings = self._legs[flight.callsign]
        siblings.append(flight)
        siblings.sort(key=lambda leg: leg.flight_uid)

    def active(self) -> list[Flight]:
        return [flight for flight in self.flights.values() if flight.is_active]

    def apply(self, reports: Sequence[Report]) -> list[Outcome]:
        """Merge and track each report in turn. The outcomes are in the reports' order."""
        moved: dict[int, Flight] = {}
        outcomes = [self._apply(report, moved) for report in reports]
        self._locate(moved.values())
        return outcomes

    def age(self, snapshot_time: datetime | None) -> None:
        """Let time pass: the feed's after a new snapshot, and ours in any case."""
        for flight in self.active():
            activity.age(flight, snapshot_time, self.now, self.reference)

    def _apply(self, report: Report, moved: dict[int, Flight]) -> Outcome:
        pushed = report.kind not in FEED_KINDS
        if pushed and report.time > self.now + FUTURE_LIMIT:
            too_early = Refusal("timestamp", "over 5 minutes in the future")
            return Outcome(Status.REJECTED, None, (too_early,))

        siblings = self._legs[report.callsign]
        flight = legs.find(report, siblings, self.reference)
        status = Status.UPDATED
        if flight is None:
            if report.kind in UPDATE_KINDS:
                return Outcome(Status.NOT_FOUND)
            self.last_uid += 1
            flight = Flight(self.last_uid, report.callsign, report.time, report.time)
            status = Status.CREATED
            self.add(flight)

        changed, refusals = merge_values(flight, report)
        if status is Status.CREATED or not changed.isdisjoint(PLAN):
            describe(flight, self.reference)
        if report.fix is not None:
            if reason := position_objection(flight, report.source, report.fix):
                refusals.append(Refusal(POSITION, reason))
            elif not is_repeat(flight, report.source, report.fix):
                self._move(flight, report, report.fix)
                moved[flight.flight_uid] = flight

        offered = len(report.values) + (report.fix is not None)
        if pushed and refusals and len(refusals) == offered:
            return Outcome(Status.REJECTED, flight, tuple(refusals))
        reconcile(flight, report)
        activity.heard(flight, report, siblings, self.now)
        estimate(flight, self.reference)
        return Outcome(status, flight, tuple(refusals))

    def _move(self, flight: Flight, report: Report, fix: Fix) -> None:
        kept = observe(flight, fix, self.reference)
        flight.position_source = report.source
        self.track_points.extend((flight.flight_uid, point) for point in kept)

    def _locate(self, flights: Iterable[Flight]) -> None:
        """Name the airspace of all at once: the polygon search is vectorised."""
        located = [
            (flight, (flight.lat, flight.lon))
            for flight in flights
            if flight.lat is not None and flight.lon is not None
        ]
        airspaces = self.reference.airspaces([point for _, point in located])
        for (flight, _), (artcc, tracon) in zip(located, airspaces, strict=True):
            flight.current_artcc, flight.current_tracon = artcc, tracon
