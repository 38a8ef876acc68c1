"""How much of the filed routes the navigation data resolves."""

import time
from collections.abc import Iterable, Iterator
from statistics import fmean

from flights.reference import Reference
from flights.routes.expansion import Basis, expand
from flights.routes.grammar import route_points
from flights.routes.steps import RouteRefused
from flights.state import Flight

ENOUGH = 0.7
TARGET = 0.93
GROUPS = ("US", "all")


class Plans:
    """IFR plans between known airports. A US plan has both ends in the contiguous states."""

    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._seen: set[tuple[str | None, ...]] = set()
        # The share of its points that is resolved, whether all its words are, and its basis.
        self._scores: dict[str, list[tuple[float, bool, Basis]]] = {name: [] for name in GROUPS}
        self._seconds = 0.0

    def ask(self, flights: Iterable[Flight]) -> None:
        for flight in flights:
            plan = flight.fp_route, flight.fp_dept_icao, flight.fp_dest_icao
            if plan not in self._seen and flight.fp_rule in ("I", "IFR") and flight.fp_route:
                self._seen.add(plan)
                self._score(flight.fp_route, *plan[1:])

    def _score(self, text: str, *codes: str | None) -> None:
        origin, destination = map(self._reference.airport, codes)
        if origin is None or destination is None:
            return
        started = time.process_time()
        try:
            route = expand(text, origin, destination, self._reference)
        except RouteRefused:
            return
        self._seconds += time.process_time() - started
        # The points that the plan itself names: what an airway adds would flatter the share.
        lost = sum(
            not omission.is_gap for omission in route.omissions if omission.word == omission.name
        )
        found = sum(word in route.names for word in route_points(text, *codes))
        if found + lost:
            is_us = origin.icao[0] == destination.icao[0] == "K"
            for group in GROUPS if is_us else GROUPS[1:]:
                self._scores[group].append(
                    (found / (found + lost), not route.omissions, route.basis)
                )

    def resolved(self, group: str) -> float:
        return fmean(share >= ENOUGH for share, *_ in self._scores[group])

    def table(self) -> Iterator[str]:
        yield f"IFR plans that name a point (the target for the US is {TARGET:.0%})"
        yield f"      plans  {ENOUGH:.0%} of points  every word  great circle"
        for group, scores in self._scores.items():
            if scores:
                whole = fmean(is_whole for _, is_whole, _ in scores)
                direct = fmean(basis is Basis.GREAT_CIRCLE for *_, basis in scores)
                shares = f"{self.resolved(group):15.1%}{whole:12.1%}{direct:14.1%}"
                yield f"{group:4}{len(scores):7}{shares}"
        yield f"Expansion took {1000 * self._seconds / max(len(self._seen), 1):.2f} ms a plan."
