"""A working set of flights, and the one function that applies reports to it. No Django here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial

from flights.authority import FILED, OOOI, POSITION
from flights.cdm.targets import note_readiness
from flights.memory import Stage
from flights.merge import FUTURE_LIMIT, is_repeat, merge_values, position_objection
from flights.reference import Reference
from flights.reports import FEED_KINDS, UPDATE_KINDS, Fix, Kind, Outcome, Refusal, Report, Status
from flights.state import Flight
from flights.tracking import activity, codes, feed_legs, legs
from flights.tracking.conditions import Conditions
from flights.tracking.estimates import estimate, resting_basis
from flights.tracking.phases import carry_over, observe, reconcile
from flights.tracking.plan import EDITION, describe

DESCRIBED = frozenset({*FILED, "airline_icao"})


class Traffic:
    """The flights that one write works on. `now` is our clock; reports carry their own."""

    def __init__(self, reference: Reference, now: datetime, last_uid: int = 0) -> None:
        self.reference = reference
        self.now = now
        self.last_uid = last_uid
        self.flights: dict[int, Flight] = {}
        self.track_points: list[tuple[int, Fix]] = []
        self.concerned: set[int] = set()  # The flights whose slots may have to follow this write.
        self.atis_runways: Mapping[str, Sequence[str]] = {}  # For landing, by airport.
        self._legs: defaultdict[str, list[Flight]] = defaultdict(list)
        self._moved: dict[int, Flight] = {}
        self._scheduled: set[int] = set()

    def add(self, flight: Flight) -> None:
        self.flights[flight.flight_uid] = flight
        siblings = self._legs[flight.callsign]
        siblings.append(flight)
        siblings.sort(key=lambda leg: leg.flight_uid)

    def active(self) -> list[Flight]:
        return [flight for flight in self.flights.values() if flight.is_active]

    def apply(self, reports: Sequence[Report]) -> list[Outcome]:
        """Merge and track each report in turn. The outcomes are in the reports' order."""
        self._moved, self._scheduled = {}, set()
        outcomes = [self._apply(report) for report in reports]
        self._locate(self._moved.values())
        self.concerned.update(each.flight.flight_uid for each in outcomes if each.flight)
        return outcomes

    def age(self, snapshot_time: datetime | None) -> None:
        """Let time pass: the feed's after a new snapshot, and ours in any case."""
        age = partial(
            activity.age, snapshot_time=snapshot_time, now=self.now, reference=self.reference
        )
        self.for_each(self._ageing(), age, "aged")
        self.learn()

    def learn(self) -> None:
        """Let the recent traffic at each airport correct the estimates of the flights there."""
        conditions = Conditions(self.active(), self.reference, self.atis_runways)
        informed = conditions.inform(self._ageing())
        self.for_each(informed, partial(estimate, reference=self.reference), "estimated")

    def for_each(
        self, flights: Iterable[Flight], work: Callable[[Flight], object], step: str
    ) -> None:
        """The store overrides this, to set aside a flight that could not be `step`."""
        for flight in flights:
            work(flight)

    def _ageing(self) -> list[Flight]:
        return self.active()

    def _apply(self, report: Report) -> Outcome:
        pushed = report.kind not in FEED_KINDS
        if pushed and report.time > self.now + FUTURE_LIMIT:
            too_early = Refusal("timestamp", "over 5 minutes in the future")
            return Outcome(Status.REJECTED, None, (too_early,))

        siblings = [
            leg
            for leg in self._legs[report.callsign]
            if leg.retired_utc is None or self.now - leg.retired_utc <= legs.RECENT
        ]
        report = codes.settle(report, siblings, self.reference)
        flight = self._find(report, siblings)
        status = Status.UPDATED
        if flight is None:
            if report.kind in UPDATE_KINDS:
                return Outcome(Status.NOT_FOUND)
            self.last_uid += 1
            # A schedule's timestamp dates its edition, which may be far older than the leg.
            seen = self.now if report.kind is Kind.SCHEDULE else report.time
            flight = Flight(self.last_uid, report.callsign, seen, seen)
            status = Status.CREATED
            self.add(flight)
        if pushed:
            if report.kind is Kind.SCHEDULE:
                self._scheduled.add(flight.flight_uid)
        elif report.kind is Kind.PREFILE and flight.memory.piloted:
            return Outcome(status, flight)
        elif report.kind is Kind.PILOT and feed_legs.is_next_plan(report, flight, self.reference):
            report = feed_legs.hold_plan(report, flight)

        basis = None if pushed or status is Status.CREATED else resting_basis(flight)
        changed, refusals = merge_values(flight, report)
        if pushed:
            note_readiness(flight, changed, report.time)
        if flight.memory.edition != EDITION or not changed.isdisjoint(DESCRIBED):
            describe(flight, self.reference)
        if report.fix is not None and (reason := self._move(flight, report, report.fix)):
            refusals.append(Refusal(POSITION, reason))

        offered = len(report.values) + (report.fix is not None)
        if pushed and refusals and len(refusals) == offered:
            return Outcome(Status.REJECTED, flight, tuple(refusals))
        if pushed or not flight.provenance.keys().isdisjoint(OOOI):
            reconcile(flight, report)
        activity.heard(flight, report, siblings, self.now)
        if changed or basis is None or basis != resting_basis(flight):
            estimate(flight, self.reference)
        return Outcome(status, flight, tuple(refusals))

    def _find(self, report: Report, siblings: list[Flight]) -> Flight | None:
        if report.kind is Kind.SCHEDULE:
            # Two departures in one schedule are two legs, however near in time.
            due = report.values.get("lgtd_utc")
            siblings = [
                leg
                for leg in siblings
                if leg.flight_uid not in self._scheduled or leg.lgtd_utc == due
            ]
        return legs.find(report, siblings, self.reference)

    def _move(self, flight: Flight, report: Report, fix: Fix) -> str | None:
        """Take the report's position, or say why not."""
        if reason := position_objection(flight, report.source, fix):
            return reason
        finished = flight.retired_utc and (flight.in_utc or flight.is_closed)
        if is_repeat(flight, report.source, fix) or (finished and report.kind is Kind.FLIGHT):
            return None
        kept = []
        if flight.lat is None and report.kind is Kind.PILOT:
            previous = feed_legs.last_flown(report, self._legs[report.callsign])
            if previous and previous.is_connected:
                kept = carry_over(flight, previous, fix)
        kept += observe(flight, fix, self.reference)
        flight.position_source = report.source
        self._moved[flight.flight_uid] = flight
        self.track_points += [(flight.flight_uid, point) for point in kept]
        return None

    def _locate(self, flights: Iterable[Flight]) -> None:
        """Name the airspace of all at once: the polygon search is vectorised."""
        located = [
            (flight, (flight.lat, flight.lon))
            for flight in flights
            if flight.lat is not None and flight.lon is not None
        ]
        airspaces = self.reference.airspaces([point for _, point in located])
        for (flight, _), (artcc, tracon) in zip(located, airspaces, strict=True):
            is_down = flight.memory.stage is not Stage.ALOFT
            field = self.reference.airport(flight.memory.field) if is_down else None
            artcc = (field and field.artcc) or artcc
            # A hand-off comes before the boundary, so the sector of the ARTCC entered stays.
            has_left = flight.current_sector and flight.current_artcc not in (None, artcc)
            if has_left and not (artcc and (flight.current_sector or "").startswith(artcc)):
                flight.current_sector = None
            flight.current_artcc, flight.current_tracon = artcc, tracon
