"""Turn a filed route into a path. What cannot be resolved is named, and never guessed."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise
from sys import intern
from typing import NamedTuple

import msgspec
import numpy as np

from flights.geo.circles import distance_nm
from flights.geo.vectors import Floats, vectors
from flights.reference import Airport, Reference
from flights.reference.navigation import Place
from flights.routes.chain import choose_places, is_round_trip
from flights.routes.steps import PointKind, Step, spell_out

# A path that is longer than this, against the great circle, rests on wrong places.
LONGEST_RATIO, LONGEST_EXTRA_NM = 1.5, 60


class Basis(StrEnum):
    ROUTE = "route"
    GREAT_CIRCLE = "great_circle"


class Omission(msgspec.Struct, frozen=True, gc=False):
    """A step that is not in the path, which goes straight from one waypoint to the next."""

    name: str
    word: str
    before: int  # The index of the waypoint that follows it.
    is_gap: bool  # It may stand for points whose names we do not know.


class Route(msgspec.Struct, frozen=True, gc=False):
    """Waypoints from airport to airport, as far as those are known. Thousands are kept, packed."""

    basis: Basis
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    packed: bytes
    omissions: tuple[Omission, ...]
    has_origin: bool
    has_destination: bool

    @property
    def points(self) -> Floats:
        return unpacked(self.packed)

    def has_point(self, name: str) -> bool:
        """As a waypoint, or as a point that it names though we cannot place it."""
        return name in self.names or any(each.name == name for each in self.omissions)

    def as_written(self, reference: Reference, *codes: str | None) -> "Route":
        """With its two airports under these codes, where a plan uses a former one."""
        names = list(self.names)
        for end, is_airport in ((0, self.has_origin), (-1, self.has_destination)):
            if is_airport and (airport := reference.airport(names[end])):
                names[end] = airport.as_written(*codes)
        return msgspec.structs.replace(self, names=tuple(names))

    @property
    def unresolved(self) -> list[str]:
        return list(dict.fromkeys(omission.word for omission in self.omissions))


class _Waypoint(NamedTuple):
    name: str
    kind: str
    place: Place


def unpacked(packed: bytes) -> Floats:
    return np.frombuffer(packed).reshape(-1, 3).T


def expand(
    text: str, origin: Airport | None, destination: Airport | None, reference: Reference
) -> Route:
    """Raises RouteRefused for a text that is longer than any real route."""
    steps = spell_out(text, origin, destination, reference)
    start, end = _place(origin), _place(destination)
    chosen = choose_places(start, [step.places for step in steps], end)
    if start and end and not is_round_trip(start, end):
        path_nm = _length_nm([start, *filter(None, chosen), end])
        if path_nm > LONGEST_RATIO * _length_nm([start, end]) + LONGEST_EXTRA_NM:
            chosen = [None] * len(steps)
    return assemble(origin, steps, chosen, destination)


def assemble(
    origin: Airport | None,
    steps: Sequence[Step],
    chosen: Sequence[Place | None],
    destination: Airport | None,
) -> Route:
    waypoints, omissions = _at(origin), []
    for step, place in zip(steps, chosen, strict=True):
        if place is None:
            names = intern(step.name), intern(step.word)
            omissions.append(Omission(*names, len(waypoints), step.may_be_many))
        else:
            kind = PointKind.NAVAID if step.kind == PointKind.FIX and place.is_navaid else step.kind
            waypoints.append(_Waypoint(step.name, kind, place))
    waypoints += _at(destination)
    lat, lon = np.array([each.place[:2] for each in waypoints], float).reshape(-1, 2).T
    return Route(
        Basis.ROUTE if any(chosen) else Basis.GREAT_CIRCLE,
        tuple(intern(each.name) for each in waypoints),
        tuple(intern(str(each.kind)) for each in waypoints),
        vectors(lat, lon).T.tobytes(),
        tuple(omissions),
        origin is not None,
        destination is not None,
    )


def _place(airport: Airport | None) -> Place | None:
    return Place(airport.lat, airport.lon) if airport else None


def _at(airport: Airport | None) -> list[_Waypoint]:
    place = _place(airport)
    return [_Waypoint(airport.icao, PointKind.AIRPORT, place)] if airport and place else []


def _length_nm(places: Sequence[Place]) -> float:
    return sum(distance_nm(*first[:2], *second[:2]) for first, second in pairwise(places))
