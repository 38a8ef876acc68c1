"""Use `tmi.scope`, and `tmi.reroutes.compliance.Requirement`."""

from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from flights.reference import Reference
from flights.reference.current import current_reference
from flights.routes.expansion import Route
from flights.routes.filed import FiledRoute
from flights.state import Flight
from tmi.flow.matching import Participants, scope_of
from tmi.flow.measures import Measure
from tmi.reroutes.verdicts import RouteDemands, Verdict, verdict_on


def is_among(airport: str | None, codes: Collection[str]) -> bool:
    """In a code, `*` stands for any one letter, as in EG**."""
    if airport is None:
        return False
    return airport in codes or any(
        fnmatchcase(airport, code.replace("*", "?")) for code in codes if "*" in code
    )


class End(NamedTuple):
    """The origins or the destinations of a reroute. With none named, it takes in all."""

    airports: frozenset[str]
    centers: frozenset[str]

    def covers(self, airport: str | None, center: str | None) -> bool:
        return is_among(airport, self.airports) or center in self.centers or not any(self)


class Matcher:
    def __init__(self, measures: Sequence[Measure], reference: Reference) -> None:
        self._measures, self._reference = measures, reference

    def matching(self, flight: Flight, participants: Participants) -> list[int]:
        scopes = (scope_of(each, participants, self._reference) for each in self._measures)
        return [index for index, each in enumerate(scopes) if each.among([flight], self._reference)]


class Stretch(NamedTuple):
    text: str
    route: Route


class Demands(NamedTuple):
    avoided: tuple[str, ...]
    fixes: tuple[str, ...]
    segment: Stretch
    routes: tuple[Stretch, ...]


def verdict(filed: Stretch, demands: Demands) -> Verdict:
    avoided, fixes, *_ = demands
    own, segment, *routes = (
        FiledRoute(*each) for each in (filed, demands.segment, *demands.routes)
    )
    return verdict_on(
        own, RouteDemands(avoided, fixes, segment, tuple(routes)), current_reference()
    )
