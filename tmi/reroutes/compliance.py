"""Which flights a reroute applies to, and whether their expanded routes comply."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

import msgspec

from flights.models.swim import ACTIVE, SwimFlight
from flights.reference.current import current_reference
from flights.routes.filed import expander
from tmi.models.reroutes import Reroute
from tmi.reroutes.verdicts import COMPLIANT, Demands, Stretch, verdict
from tmi.scope.airports import is_among


class Filing(NamedTuple):
    flight_uid: int
    gufi: str
    callsign: str
    fp_dept_icao: str | None
    fp_dest_icao: str | None
    fp_dept_artcc: str | None
    fp_dest_artcc: str | None
    fp_route: str | None
    dfix: str | None
    afix: str | None
    etd_runway_utc: datetime | None


class Compliance(msgspec.Struct):
    """`compliance_status` is COMPLIANT, NON_COMPLIANT, or UNKNOWN where we cannot tell."""

    flight_uid: int
    gufi: str
    callsign: str
    departure: str | None
    destination: str | None
    route: str | None
    compliance_status: str
    problems: list[str]

    @property
    def complies(self) -> bool:
        return self.compliance_status == COMPLIANT


class End(NamedTuple):
    """The origins or the destinations of a reroute. With none named, it takes in all."""

    airports: frozenset[str]
    centers: frozenset[str]

    def covers(self, airport: str | None, center: str | None) -> bool:
        return is_among(airport, self.airports) or center in self.centers or not any(self)


class Requirement:
    def __init__(self, reroute: Reroute) -> None:
        self._start, self._end = reroute.start_time, reroute.end_time
        self._segment = reroute.protected_segment
        self._fixes = tuple(reroute.protected_fixes.split())
        self._avoided = tuple(reroute.avoid_fixes.split())
        self._routes: defaultdict[tuple[str | None, ...], list[str]] = defaultdict(list)
        for each in reroute.routes.all():
            self._routes[each.origin, each.dest].append(each.route)
        self.origins = _end(reroute.origin_airports, reroute.origin_centers)
        self.destinations = _end(reroute.dest_airports, reroute.dest_centers)
        # With no scope of its own, its city pairs are its scope.
        self._pairs_only = bool(self._routes) and not any((*self.origins, *self.destinations))
        if self._pairs_only:
            self.origins = _end(" ".join(each.origin for each in reroute.routes.all()))
            self.destinations = _end(" ".join(each.dest for each in reroute.routes.all()))

    def applies_to(self, flight: Filing) -> bool:
        if flight.etd_runway_utc is None or not self._start <= flight.etd_runway_utc < self._end:
            return False
        return (flight.fp_dept_icao, flight.fp_dest_icao) in self._routes or (
            not self._pairs_only
            and self.origins.covers(flight.fp_dept_icao, flight.fp_dept_artcc)
            and self.destinations.covers(flight.fp_dest_icao, flight.fp_dest_artcc)
        )

    def judge_all(self, flights: Iterable[Filing]) -> list[Compliance]:
        expanded = expander(current_reference())
        segment = Stretch(self._segment, expanded(self._segment, None, None))
        judged = []
        for flight in filter(self.applies_to, flights):
            pair = flight.fp_dept_icao, flight.fp_dest_icao
            routes = (Stretch(text, expanded(text, *pair)) for text in self._routes.get(pair, ()))
            filed = Stretch(flight.fp_route or "", expanded(flight.fp_route, *pair))
            status, problems = verdict(
                filed, Demands(self._avoided, self._fixes, segment, (*routes,))
            )
            names = flight.flight_uid, flight.gufi, flight.callsign
            judged.append(Compliance(*names, *pair, flight.fp_route, status, list(problems)))
        return judged


def active_filings() -> list[Filing]:
    return [Filing(*row) for row in SwimFlight.objects.filter(ACTIVE).values_list(*Filing._fields)]


def _end(airports: str, centers: str = "") -> End:
    return End(frozenset(airports.split()), frozenset(centers.split()))
