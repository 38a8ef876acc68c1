"""The one matcher: which flights a program, a reroute or a flow measure concerns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from flights.forecast.index import End, F, FlightIndex
from flights.reference import Reference
from flights.routes.filed import FiledRoute, filed_by, filed_route
from tmi.scope.airports import Airports


@dataclass(frozen=True)
class Scope(Generic[F]):
    """A flight must pass each entry of every list, so an empty scope takes all flights.

    An entry of `via` has fixes, or stretches such as DVR UL9 KONAN, of which it must fly one.
    """

    origins: Sequence[Airports] = ()
    destinations: Sequence[Airports] = ()
    via: Sequence[Sequence[str]] = ()
    conditions: Sequence[Callable[[F], bool]] = ()

    def flights(self, index: FlightIndex[F]) -> list[F]:
        """Only those that an index offers are looked at."""
        return self.among(self._candidates(index), index.reference)

    def among(self, flights: Iterable[F], reference: Reference) -> list[F]:
        found = list(flights)
        for end in self.origins:
            found = [each for each in found if end.covers(each.fp_dept_icao, each.fp_dept_artcc)]
        for end in self.destinations:
            found = [each for each in found if end.covers(each.fp_dest_icao, each.fp_dest_artcc)]
        for ways in self.via:
            stretches = _stretches(ways, reference)
            found = [each for each in found if _flies_any(each, stretches, reference)]
        for condition in self.conditions:
            found = list(filter(condition, found))
        return found

    def _candidates(self, index: FlightIndex[F]) -> Iterable[F]:
        if self.via:
            stretches = _stretches(self.via[0], index.reference)
            return index.naming(name for each in stretches for name in _sought(each))
        if end := next((each for each in self.destinations if not each.is_open), None):
            return _at(end, index.by_destination)
        if end := next((each for each in self.origins if not each.is_open), None):
            return _at(end, index.by_origin)
        return index.flights.values()


def _at(end: Airports, groups: dict[End, list[F]]) -> Iterator[F]:
    return (flight for place, flights in groups.items() if end.covers(*place) for flight in flights)


def _stretches(ways: Iterable[str], reference: Reference) -> list[FiledRoute]:
    stretches = (filed_route(reference, way, None, None) for way in ways)
    return [stretch for stretch in stretches if stretch.words]


def _sought(stretch: FiledRoute) -> Sequence[str]:
    """A route that flies it has one of these names."""
    return stretch.words if len(stretch.words) == 1 else stretch.names


def _flies_any(flight: F, stretches: Iterable[FiledRoute], reference: Reference) -> bool:
    """What a gap in its route hides, it does not fly."""
    filed = filed_by(flight, reference)
    return any(
        each.words[0] in filed.names if len(each.words) == 1 else filed.flies(each, reference)
        for each in stretches
    )
