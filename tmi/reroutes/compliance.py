"""Which flights a reroute applies to, and whether their expanded routes comply."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import msgspec

from flights.forecast.index import F, FlightIndex, each_once
from flights.models.swim import ACTIVE, SwimFlight
from flights.reference import Reference
from flights.reference.current import recent_reference
from flights.routes.filed import FiledRoute, Plan, filed_by, filed_route
from tmi.models.reroutes import Reroute
from tmi.reroutes.verdicts import COMPLIANT, RouteDemands, Verdict, verdict_on
from tmi.scope.airports import Airports
from tmi.scope.matching import Scope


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


class Requirement:
    def __init__(self, reroute: Reroute) -> None:
        self._reference = reference = recent_reference()
        self._segment = reroute.protected_segment
        self._fixes = tuple(reroute.protected_fixes.split())
        self._avoided = tuple(reroute.avoid_fixes.split())
        pairs = list(reroute.routes.all())
        self._routes: defaultdict[tuple[str | None, ...], list[str]] = defaultdict(list)
        for each in pairs:
            for pair in product(*map(reference.airport_codes, (each.origin, each.dest))):
                self._routes[pair].append(each.route)
        self.origins = _airports(reference, reroute.origin_airports, reroute.origin_centers)
        self.destinations = _airports(reference, reroute.dest_airports, reroute.dest_centers)

        in_period, routes = partial(_takes_off_within, reroute), self._routes
        by_pair: Scope[Any] = Scope(
            origins=[Airports(reference, [each.origin for each in pairs])],
            destinations=[Airports(reference, [each.dest for each in pairs])],
            conditions=[
                in_period,
                lambda flight: (flight.fp_dept_icao, flight.fp_dest_icao) in routes,
            ],
        )
        own: Scope[Any] = Scope([self.origins], [self.destinations], conditions=[in_period])
        self._scopes = [own, by_pair] if pairs else [own]
        if pairs and self.origins.is_open and self.destinations.is_open:
            # With no scope of its own, its city pairs are its scope.
            self._scopes = [by_pair]
            (self.origins,), (self.destinations,) = by_pair.origins, by_pair.destinations

    def applies_to(self, flight: Filing) -> bool:
        return any(scope.among([flight], self._reference) for scope in self._scopes)

    def flights(self, index: FlightIndex[F]) -> list[F]:
        """Those that it applies to, in no order."""
        return each_once(flight for scope in self._scopes for flight in scope.flights(index))

    def verdict(self, flight: Plan) -> Verdict:
        pair = flight.fp_dept_icao, flight.fp_dest_icao
        terms = self._avoided, self._fixes, self._segment, *self._routes.get(pair, ())
        filed = filed_by(flight, self._reference)
        return filed.answer(terms, self._work_out, filed, pair)

    def judge_all(self, flights: Iterable[Filing]) -> list[Compliance]:
        index = FlightIndex(flights, self._reference)
        applying = {flight.flight_uid for flight in self.flights(index)}
        return [self._judged(flight) for uid, flight in index.flights.items() if uid in applying]

    def _judged(self, flight: Filing) -> Compliance:
        status, problems = self.verdict(flight)
        names = flight.flight_uid, flight.gufi, flight.callsign
        plan = flight.fp_dept_icao, flight.fp_dest_icao, flight.fp_route
        return Compliance(*names, *plan, status, list(problems))

    def _work_out(self, filed: FiledRoute, pair: tuple[str | None, str | None]) -> Verdict:
        reference = self._reference
        segment = filed_route(reference, self._segment, None, None)
        routes = tuple(filed_route(reference, text, *pair) for text in self._routes.get(pair, ()))
        return verdict_on(
            filed, RouteDemands(self._avoided, self._fixes, segment, routes), reference
        )


def _takes_off_within(reroute: Reroute, flight: Filing) -> bool:
    takeoff = flight.etd_runway_utc
    return takeoff is not None and reroute.start_time <= takeoff < reroute.end_time


def _airports(reference: Reference, codes: str, centers: str) -> Airports:
    return Airports(reference, codes.split(), centers.split())


def active_filings() -> list[Filing]:
    return [Filing(*row) for row in SwimFlight.objects.filter(ACTIVE).values_list(*Filing._fields)]
