"""Which flights a reroute applies to, and whether their filed routes comply."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

import msgspec

from flights.models.swim import ACTIVE, SwimFlight
from flights.tracking.route import route_points
from tmi.models.reroutes import Reroute
from tmi.slots.scope import is_among, named_after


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
    dp_name: str | None = None
    star_name: str | None = None


class Compliance(msgspec.Struct):
    """`compliance_status` is COMPLIANT, NON_COMPLIANT, or UNKNOWN where no route is filed."""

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
        return self.compliance_status == "COMPLIANT"


class End(NamedTuple):
    """The origins or the destinations of a reroute. With none named, it takes in all."""

    airports: frozenset[str]
    centers: frozenset[str]

    def covers(self, airport: str | None, center: str | None) -> bool:
        return is_among(airport, self.airports) or center in self.centers or not any(self)


class Requirement:
    def __init__(self, reroute: Reroute) -> None:
        self._start, self._end = reroute.start_time, reroute.end_time
        self._segment = route_points(reroute.protected_segment)
        self._fixes = reroute.protected_fixes.split()
        self._avoided = reroute.avoid_fixes.split()
        self._routes: defaultdict[tuple[str | None, ...], list[list[str]]] = defaultdict(list)
        for each in reroute.routes.all():
            self._routes[each.origin, each.dest].append(route_points(each.route))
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
        return [self._judge(flight) for flight in flights if self.applies_to(flight)]

    def _judge(self, flight: Filing) -> Compliance:
        points = route_points(flight.fp_route or "")
        problems = self._problems(flight, points)
        if not (flight.fp_route or "").strip():
            status, problems = "UNKNOWN", ["no route is filed"]
        else:
            status = "NON_COMPLIANT" if problems else "COMPLIANT"
        return Compliance(
            flight.flight_uid,
            flight.gufi,
            flight.callsign,
            flight.fp_dept_icao,
            flight.fp_dest_icao,
            flight.fp_route,
            status,
            problems,
        )

    def _problems(self, flight: Filing, points: list[str]) -> list[str]:
        # A SID or STAR passes the fix that it is named after.
        sid, star = named_after(flight.dp_name), named_after(flight.star_name)
        passed = [sid, flight.dfix, *points, flight.afix, star]
        problems = [f"files {fix}" for fix in self._avoided if fix in passed]
        missing = [f"lacks {fix}" for fix in self._fixes if fix not in passed]
        ahead = iter(passed)
        if not missing and not all(fix in ahead for fix in self._fixes):
            problems.append("has the protected fixes out of order")
        if not _has_stretch(points, self._segment):
            problems.append("lacks the protected segment")
        routes = self._routes.get((flight.fp_dept_icao, flight.fp_dest_icao))
        if routes and not any(_has_stretch(points, route) for route in routes):
            problems.append("is not on a route for its city pair")
        return missing + problems


def active_filings() -> list[Filing]:
    return [Filing(*row) for row in SwimFlight.objects.filter(ACTIVE).values_list(*Filing._fields)]


def _end(airports: str, centers: str = "") -> End:
    return End(frozenset(airports.split()), frozenset(centers.split()))


def _has_stretch(points: Sequence[str], stretch: Sequence[str]) -> bool:
    return not stretch or f" {' '.join(stretch)} " in f" {' '.join(points)} "
