"""Flights by the airports and the fixes of their plans, so that no one has to look at them all."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from operator import attrgetter
from typing import Generic, Protocol, TypeVar

from flights.reference import Reference
from flights.routes.filed import FiledRoute, Plan, filed_by


class Planned(Plan, Protocol):
    @property
    def flight_uid(self) -> int: ...
    @property
    def fp_dept_artcc(self) -> str | None: ...
    @property
    def fp_dest_artcc(self) -> str | None: ...


F = TypeVar("F", bound=Planned)
End = tuple[str | None, str | None]  # An airport's code as filed, and its centre.


def each_once(flights: Iterable[F]) -> list[F]:
    return list({flight.flight_uid: flight for flight in flights}.values())


class FlightIndex(Generic[F]):
    """Each index is built when it is first asked. No plan may change after that.

    With `set_aside`, a flight whose route we fail on is given to that, and is on no route here.
    """

    def __init__(
        self,
        flights: Iterable[F],
        reference: Reference,
        set_aside: Callable[[F, Exception], None] | None = None,
    ) -> None:
        self._set_aside = set_aside
        self.flights = {flight.flight_uid: flight for flight in flights}
        self.reference = reference

    @cached_property
    def by_origin(self) -> dict[End, list[F]]:
        return self._by(attrgetter("fp_dept_icao", "fp_dept_artcc"))

    @cached_property
    def by_destination(self) -> dict[End, list[F]]:
        return self._by(attrgetter("fp_dest_icao", "fp_dest_artcc"))

    def naming(self, names: Iterable[str]) -> list[F]:
        """Those whose routes file or pass any of these."""
        return each_once(flight for name in names for flight in self._by_name.get(name, ()))

    @cached_property
    def _by_name(self) -> dict[str, list[F]]:
        found = defaultdict(list)
        for flight, filed in self._routed:
            for name in filed.names:
                found[name].append(flight)
        return found

    @cached_property
    def _routed(self) -> list[tuple[F, FiledRoute]]:
        found = []
        for flight in self.flights.values():
            try:
                found.append((flight, filed_by(flight, self.reference)))
            except Exception as error:
                if self._set_aside is None:
                    raise
                self._set_aside(flight, error)
        return found

    def _by(self, end_of: Callable[[F], End]) -> dict[End, list[F]]:
        found = defaultdict(list)
        for flight in self.flights.values():
            found[end_of(flight)].append(flight)
        return found
