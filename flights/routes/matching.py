"""Whether a route passes a fix or flies a stretch: yes, no, or None where a gap hides it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from flights.geo.circles import distance_nm
from flights.geo.vectors import lat_lon
from flights.reference import Reference
from flights.routes.expansion import Route
from flights.routes.grammar import has_stretch

# An airway or procedure that we lack is taken to be at most this long, against the direct line.
WINDING_RATIO, WINDING_EXTRA_NM = 1.2, 60


class Link(NamedTuple):
    """A point by its name, or a gap by the word that we could not expand."""

    name: str
    gap_before: int | None = None  # The index of the waypoint after a gap.


class Itinerary:
    """All that a route is known to pass, in order, whether or not we can place it."""

    def __init__(self, route: Route, reference: Reference) -> None:
        self._route, self._navigation = route, reference.navigation
        self.links = [Link(name) for name in route.names]
        for each in reversed(route.omissions):
            self.links.insert(each.before, Link(each.name, each.before if each.is_gap else None))
        self.names = [link.name for link in self.links]

    @property
    def en_route(self) -> list[Link]:
        return self.links[self._route.has_origin : len(self.links) - self._route.has_destination]

    def passes(self, fixes: Sequence[str]) -> bool | None:
        """In this order, with any others between."""
        position, is_sure = 0, True
        for fix in fixes:
            if fix in self.names[position:]:
                position = self.names.index(fix, position) + 1
                continue
            gaps = (at for at in range(position, len(self.links)) if self._may_hide(at, fix))
            if (gap := next(gaps, None)) is None:
                return False
            position, is_sure = gap, False
        return True if is_sure else None

    def flies(self, stretch: Sequence[Link]) -> bool | None:
        """From each of its points straight to the next."""
        if has_stretch(_spelt(self.links), _spelt(stretch)):
            return True
        waiting = set(range(len(self.links)))  # The links that the next of the stretch may be.
        for wanted in stretch:
            for at in range(len(self.links)):
                if at in waiting and self.links[at].gap_before is not None:
                    waiting.add(at + 1)
            waiting.discard(len(self.links))
            if wanted.gap_before is None:
                passed = {at + 1 for at in waiting if self.names[at] == wanted.name}
                waiting = passed | {at for at in waiting if self._may_hide(at, wanted.name)}
            else:
                waiting = {at for at in waiting if _spelt([self.links[at]]) == _spelt([wanted])}
            if not waiting:
                return False
        return None

    def _may_hide(self, at: int, fix: str) -> bool:
        before = self.links[at].gap_before
        if before is None or fix in self.names:
            return False
        places = self._navigation.places(fix)
        if not places or not 0 < before < len(self._route.names):
            return True
        start, end = self._places[before - 1 : before + 1]
        longest_nm = distance_nm(*start, *end) * WINDING_RATIO + WINDING_EXTRA_NM
        return any(
            distance_nm(*start, lat, lon) + distance_nm(lat, lon, *end) <= longest_nm
            for lat, lon, _ in places
        )

    @cached_property
    def _places(self) -> list[tuple[float, float]]:
        lat, lon = lat_lon(self._route.points)
        return list(zip(lat.tolist(), lon.tolist(), strict=True))


def _spelt(links: Sequence[Link]) -> list[str]:
    """An airway is the same with its U and without."""
    return [name if gap is None else name.removeprefix("U") for name, gap in links]
