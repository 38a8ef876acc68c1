"""A report or a step that fails on one flight is undone whole, and costs no other flight."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from flights import store
from flights.reference import Reference
from flights.reports import Outcome, Report, Status
from flights.state import Flight
from flights.traffic import Traffic
from swim.core.guards.isolation import Failures, SetAside, in_halves

_NO_FLIGHT = 0  # No flight has this uid, so a point with it is never stored.


class _Checkpoint(NamedTuple):
    legs: list[Flight]
    track_points: int


class IsolatingTraffic(Traffic):
    def __init__(self, reference: Reference, now: datetime, last_uid: int = 0) -> None:
        super().__init__(reference, now, last_uid)
        self.failures = Failures()
        # All by callsign. Flights are located together, after the last report of a batch.
        self._before_batch: dict[str, _Checkpoint] = {}
        self._unlocated: set[str] = set()
        self._unheard: set[str] = set()

    def apply(self, reports: Sequence[Report]) -> list[Outcome]:
        self._before_batch, self._unlocated = {}, set()
        outcomes = super().apply(reports)
        return [
            Outcome(Status.FAILED) if report.callsign in self._unlocated else outcome
            for report, outcome in zip(reports, outcomes, strict=True)
        ]

    def for_each(
        self, flights: Iterable[Flight], work: Callable[[Flight], object], step: str
    ) -> None:
        """One that fails is left as it was. The work must write no rows."""
        for flight in flights:
            before = store.copy_of(flight)
            try:
                work(flight)
            except Exception as error:
                store.restore(flight, before)
                self.failures.note(SetAside("flight", flight.callsign, step), error)

    def set_aside(self, flight: Flight, error: Exception) -> None:
        """For an index, which cannot place the flight on its route."""
        self.failures.note(SetAside("flight", flight.callsign, "matched"), error)

    def _apply(self, report: Report) -> Outcome:
        before = self._checkpoint(report.callsign)
        self._before_batch.setdefault(report.callsign, before)
        try:
            return super()._apply(report)
        except Exception as error:
            self._go_back(report.callsign, before)
            self._unheard.add(report.callsign)
            self.failures.note(SetAside("report of", report.callsign, "applied"), error)
            return Outcome(Status.FAILED)

    def _locate(self, flights: Iterable[Flight]) -> None:
        for flight, error in in_halves(super()._locate, list(flights)):
            self._go_back(flight.callsign, self._before_batch[flight.callsign])
            self._unheard.add(flight.callsign)
            self._unlocated.add(flight.callsign)
            self.failures.note(SetAside("flight", flight.callsign, "located"), error)

    def _ageing(self) -> list[Flight]:
        """That we failed on its report is no sign that a pilot has left."""
        return [flight for flight in super()._ageing() if flight.callsign not in self._unheard]

    def _checkpoint(self, callsign: str) -> _Checkpoint:
        """A report can change any leg of its callsign: a new one closes the last."""
        return _Checkpoint(
            [store.copy_of(leg) for leg in self._legs[callsign]], len(self.track_points)
        )

    def _go_back(self, callsign: str, to: _Checkpoint) -> None:
        legs, before = self._legs[callsign], {leg.flight_uid: leg for leg in to.legs}
        uids, points = {leg.flight_uid for leg in legs}, self.track_points
        # They keep their places, by which other checkpoints go.
        for place in range(to.track_points, len(points)):
            if points[place][0] in uids:
                points[place] = _NO_FLIGHT, points[place][1]
        for leg in list(legs):
            if leg.flight_uid in before:
                store.restore(leg, before[leg.flight_uid])
            else:
                legs.remove(leg)
                del self.flights[leg.flight_uid]
                self._moved.pop(leg.flight_uid, None)
