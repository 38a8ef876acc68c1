"""Each plan's route, and all that follows from it, worked out once while the plan is in use."""

from collections.abc import Callable, Hashable
from functools import cached_property
from sys import intern
from typing import Any, Protocol, TypeVar

from flights.reference import Reference, kept_with_reference
from flights.routes.expansion import Route, assemble, expand
from flights.routes.grammar import has_stretch, route_points
from flights.routes.matching import Itinerary
from flights.routes.steps import PointKind, RouteRefused, Step

T = TypeVar("T")

SHOWN_CHARACTERS = 40


class Plan(Protocol):
    """A flight, or a row with these of its columns."""

    @property
    def fp_route(self) -> str | None: ...
    @property
    def fp_dept_icao(self) -> str | None: ...
    @property
    def fp_dest_icao(self) -> str | None: ...


class FiledRoute:
    """A plan's route, or a stretch of one such as DVR UL9 KONAN: as written, and expanded."""

    def __init__(self, text: str, route: Route, *airports: str | None) -> None:
        self.text, self.route, self.key = text, route, (text, *airports)
        self._answers: dict[Hashable, Any] = {}

    @cached_property
    def words(self) -> tuple[str, ...]:
        return tuple(map(intern, route_points(self.text, *self.key[1:])))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every word that it files, and every point that it is known to pass."""
        unplaced = (each.name for each in self.route.omissions)
        return tuple({*self.words, *self.route.names, *unplaced})

    def flies(self, stretch: "FiledRoute", reference: Reference) -> bool | None:
        """None where a gap in the route hides it."""
        return self.answer(stretch.key, self._flies, stretch, reference)

    def answer(self, question: Hashable, work_out: Callable[..., T], *arguments: object) -> T:
        """What `work_out` gives, kept with the plan, since each cycle asks again."""
        if question not in self._answers:
            self._answers[question] = work_out(*arguments)
        answer: T = self._answers[question]
        return answer

    def _flies(self, stretch: "FiledRoute", reference: Reference) -> bool | None:
        if has_stretch(self.words, stretch.words):
            return True
        return Itinerary(self.route, reference).flies(Itinerary(stretch.route, reference).en_route)


@kept_with_reference
def filed_route(
    reference: Reference, text: str | None, origin: str | None, destination: str | None
) -> FiledRoute:
    """It never fails."""
    text, start, end = text or "", reference.airport(origin), reference.airport(destination)
    try:
        route = expand(text, start, end, reference)
    except RouteRefused:
        whole = f"{text[:SHOWN_CHARACTERS]}…"
        route = assemble(start, [Step(whole, whole, PointKind.FIX, ())], [None], end)
    return FiledRoute(text, route.as_written(reference, origin, destination), origin, destination)


def filed_by(flight: Plan, reference: Reference) -> FiledRoute:
    return filed_route(reference, flight.fp_route, flight.fp_dept_icao, flight.fp_dest_icao)


def route_of(flight: Plan, reference: Reference) -> Route:
    return filed_by(flight, reference).route
