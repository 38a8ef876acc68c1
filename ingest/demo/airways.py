"""The demo's routes: the shortest way along real jet routes, from the packaged data."""

from collections import defaultdict
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import groupby
from typing import NamedTuple

from flights.geo.circles import distance_nm
from flights.reference.navigation import load_navigation
from ingest.demo.world import Field, Point

SOUTH, NORTH, WEST, EAST = 24, 49, -125, -66
NEAREST_NM, FURTHEST_NM = 25, 90  # Where a flight joins the airways, and where it leaves them.
OFF_AIRWAY_COST = 1.3
CHANGE_COST_NM = 15


class Fix(NamedTuple):
    name: str
    point: Point


class Filed(NamedTuple):
    text: str
    points: tuple[Point, ...]


DIRECT = Filed("DCT", ())


class _Way(NamedTuple):
    cost_nm: float
    fixes: tuple[Fix, ...]
    airways: tuple[str, ...]  # One from each fix to the next.


@cache
def route_between(origin: Field, destination: Field) -> Filed:
    ways = _ways_from(origin)
    ends = [(ways[fix].cost_nm + nm, ways[fix]) for fix, nm in _gates(destination) if fix in ways]
    _, way = min(ends)
    words = [way.fixes[0].name]
    for airway, legs in groupby(zip(way.airways, way.fixes[1:], strict=True), lambda leg: leg[0]):
        *_, (_, last) = legs
        words += [airway, last.name]
    return Filed(" ".join(words), tuple(fix.point for fix in way.fixes))


@cache
def _ways_from(origin: Field) -> dict[Fix, _Way]:
    waiting = [_Way(nm, (fix,), ()) for fix, nm in _gates(origin)]
    heapify(waiting)
    best: dict[Fix, _Way] = {}
    while waiting:
        way = heappop(waiting)
        if best.setdefault(way.fixes[-1], way) is way:
            for airway, fix, nm in _network()[way.fixes[-1]]:
                if fix not in best:
                    cost_nm = way.cost_nm + nm + CHANGE_COST_NM * (airway not in way.airways[-1:])
                    heappush(waiting, _Way(cost_nm, (*way.fixes, fix), (*way.airways, airway)))
    return best


@cache
def _gates(field: Field) -> list[tuple[Fix, float]]:
    away = ((fix, distance_nm(field.lat, field.lon, *fix.point)) for fix in _network())
    return [(fix, nm * OFF_AIRWAY_COST) for fix, nm in away if NEAREST_NM < nm < FURTHEST_NM]


@cache
def _network() -> dict[Fix, list[tuple[str, Fix, float]]]:
    links = defaultdict(list)
    for airway, *ends in load_navigation().segments_from("J"):
        first, second = (Fix(name.decode(), (lat, lon)) for name, lat, lon, _ in ends)
        if airway[1:].isdigit() and _is_in_country(first) and _is_in_country(second):
            nm = distance_nm(*first.point, *second.point)
            links[first].append((airway.decode(), second, nm))
            links[second].append((airway.decode(), first, nm))
    return dict(links)


def _is_in_country(fix: Fix) -> bool:
    lat, lon = fix.point
    return fix.name.isalpha() and SOUTH < lat < NORTH and WEST < lon < EAST
