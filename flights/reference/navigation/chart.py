"""All the navigation data behind one object, which is safe to share between threads."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from datetime import date
from math import cos, isnan, radians
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from flights.geo.circles import distance_nm
from flights.reference.navigation.opening import DataFile
from flights.reference.navigation.records import (
    FIX,
    NAME_BYTES,
    POINT,
    Place,
    Procedure,
    Records,
    Table,
    name_bytes,
    without_revision,
)

SAME_STATION_NM = 5  # A VOR and an NDB of one name, within one source.
MOVED_NM = 100  # Within this, an older source's point of the same name is the same point.
VARIATION_REACH_NM = 300

End = tuple[bytes, float, float, bytes]  # A row of `records.END`.


class Edition(NamedTuple):
    """One file that is loaded. Where it states no date, `effective` is the day it was saved."""

    source: str
    file: DataFile
    effective: date
    records: int


class AirwayPoint(NamedTuple):
    name: str
    places: Sequence[Place]


class _Index:
    """A table's rows by name. Those of one name keep their order."""

    def __init__(self, table: Table) -> None:
        keys = np.ascontiguousarray(table["name"]).view(">u8").astype(np.uint64)
        order = keys.argsort(kind="stable")
        self.rows, self._keys = table[order], keys[order].data

    def span(self, name: str, *, as_prefix: bool = False) -> slice:
        text = name_bytes(name)
        if not 0 < len(text) < NAME_BYTES:
            return slice(0, 0)
        low = int.from_bytes(text.ljust(NAME_BYTES, b"\0"))
        high = int.from_bytes(text.ljust(NAME_BYTES, b"\xff")) if as_prefix else low + 1
        start = bisect_left(self._keys, low)
        return slice(start, bisect_left(self._keys, high, start))


class Navigation:
    """`editions` come newest first."""

    def __init__(self, editions: Sequence[tuple[Edition, Records]], problems: list[str]) -> None:
        self.editions, self.problems = [edition for edition, _ in editions], problems
        contents = [records for _, records in editions]
        points = np.concatenate([np.empty(0, POINT), *(each.points for each in contents)])
        points["age"] = np.arange(len(contents)).repeat([len(each.points) for each in contents])
        stations = points[np.isfinite(points["variation"])]
        stations = stations[stations["lat"].argsort(kind="stable")]
        self._stations = np.array([stations["lat"], stations["lon"], stations["variation"]])
        self._points = _Index(points)
        self._networks = [_Index(table) for each in contents for table in each.networks]
        self._sids = {name: sid for each in contents[::-1] for name, sid in each.sids.items()}
        self._stars = {name: star for each in contents[::-1] for name, star in each.stars.items()}

    def places(self, name: str, region: bytes = b"") -> list[Place]:
        """Every fix and navaid of this name, each as its newest source has it."""
        rows = self._points.rows[self._points.span(name)].tolist()
        if region:
            rows = [row for row in rows if row[4] == region] or rows
        found: list[tuple[Place, int]] = []
        # Of a VOR and a beacon in one place, routes mean the VOR.
        for _, lat, lon, _, _, kind, age in sorted(rows, key=itemgetter(6, 5)):
            if not any(
                abs(lat - known.lat) < 2
                and distance_nm(lat, lon, known.lat, known.lon)
                < (SAME_STATION_NM if age == its_age else MOVED_NM)
                for known, its_age in found
            ):
                found.append((Place(lat, lon, kind != FIX), age))
        return [place for place, _ in found]

    def names_from(self, start: str) -> set[str]:
        names = self._points.rows["name"][self._points.span(start, as_prefix=True)]
        return {name.decode("latin-1") for name in names.tolist()}

    def variation_deg(self, place: Place) -> float | None:
        """The magnetic variation, positive east, of the navaid that is there or nearest."""
        lats, lons, variations = self._stations
        reach = VARIATION_REACH_NM / 60
        south, north = lats.searchsorted((place.lat - reach, place.lat + reach))
        if south == north:
            return None
        east = (180 - abs(180 - abs(lons[south:north] - place.lon))) * cos(radians(place.lat))
        squares = east**2 + (lats[south:north] - place.lat) ** 2
        nearest = squares.argmin()
        return float(variations[south + nearest]) if squares[nearest] < reach**2 else None

    def procedure(self, name: str, *, is_departure: bool) -> Procedure | None:
        """Whichever edition of it we have."""
        known = self._sids if is_departure else self._stars
        return known.get(without_revision(name)) if name[-1:].isdigit() else None

    def has_airway(self, name: str) -> bool:
        spans = (network.span(name) for network in self._networks)
        return any(span.stop > span.start for span in spans)

    def segments_from(self, start: str) -> Iterator[tuple[bytes, End, End]]:
        """Those of every airway whose name starts so, each with that name."""
        for network in self._networks:
            yield from network.rows[network.span(start, as_prefix=True)].tolist()

    def airway(self, name: str, start: str, end: str) -> list[AirwayPoint] | None:
        """From `start` to `end`, both included, in the newest source that joins them."""
        # Upper and lower airways mostly share their points, and many have merged their names.
        twin = name[1:] if name.startswith("U") else f"U{name}"
        for spelling in (name, twin):
            for network in self._networks:
                span = network.span(spelling)
                if span.stop > span.start and (ends := _walk(network.rows[span], start, end)):
                    return list(map(self._airway_point, ends))
        return None

    def _airway_point(self, end: End) -> AirwayPoint:
        text, lat, lon, region = end
        name = text.decode("latin-1")
        places = self.places(name, region)
        if not isnan(lat):
            near = [(distance_nm(lat, lon, place.lat, place.lon), place) for place in places]
            away_nm, place = min(near, default=(MOVED_NM, None))
            places = [place if place and away_nm < MOVED_NM else Place(lat, lon)]
        return AirwayPoint(name, places)


def _walk(segments: Table, start: str, end: str) -> list[End] | None:
    """The fewest segments that join two points. They are stored in no order."""
    firsts, seconds = segments["start"]["name"].tolist(), segments["end"]["name"].tolist()
    source, goal = name_bytes(start), name_bytes(end)
    if source == goal or not {source, goal} <= {*firsts, *seconds}:
        return None
    links: defaultdict[bytes, list[tuple[bytes, int]]] = defaultdict(list)
    for row, (first, second) in enumerate(zip(firsts, seconds, strict=True)):
        links[first].append((second, row))
        links[second].append((first, row))
    onward, waiting = {goal: (goal, 0)}, deque([goal])
    while waiting and source not in onward:
        here = waiting.popleft()
        for neighbour, row in links[here]:
            if neighbour not in onward:
                onward[neighbour] = here, row
                waiting.append(neighbour)
    if source not in onward:
        return None
    ends, here = [], source
    while here != goal:
        following, row = onward[here]
        _, near, far = segments[row].item()
        near, far = (near, far) if near[0] == here else (far, near)
        ends.append(near)
        here = following
    return [*ends, far]
