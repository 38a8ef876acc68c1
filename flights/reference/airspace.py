"""FIR and TRACON polygons, and which of them holds a point."""

import threading
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from flights.geo.vectors import Floats, vectors
from swim.core.reading.places import artcc_code

OUTLINE_TOLERANCE_DEG = 0.05
AIRPORTS_AROUND = 3  # One misplaced airport must not move a border.


class Area(NamedTuple):
    code: str
    geometry: BaseGeometry
    is_sector: bool = False
    is_oceanic: bool = False
    airports: tuple[str, ...] = ()  # The ICAO or local codes that a TRACON says it serves.


class _Feature(msgspec.Struct):
    properties: dict[str, Any]
    geometry: dict[str, Any]


class _Collection(msgspec.Struct):
    features: list[msgspec.Raw]


def read_firs(path: Path) -> list[Area]:
    return [
        Area(artcc_code(name), geometry, "-" in name, str(properties.get("oceanic")) == "1")
        for name, properties, geometry in _read_features(path)
    ]


def read_tracons(path: Path) -> list[Area]:
    areas = []
    for name, properties, geometry in _read_features(path):
        prefixes = properties.get("prefix")
        airports = tuple(map(str, prefixes)) if isinstance(prefixes, list) else ()
        areas.append(Area(name, geometry, airports=airports))
    return areas


def _read_features(path: Path) -> Iterator[tuple[str, dict[str, Any], BaseGeometry]]:
    """Each named polygon, mended where it is invalid. One past mending costs only itself."""
    try:
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        features = msgspec.json.decode(content, type=_Collection).features
    except (msgspec.DecodeError, RecursionError) as error:
        raise ValueError(f"it is not GeoJSON ({error})") from None
    for raw in features:
        try:
            feature = msgspec.json.decode(raw, type=_Feature)
            name = feature.properties["id"].strip().upper()
            geometry = shape(feature.geometry)
            if not geometry.is_valid:
                geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
        except (ValueError, LookupError, TypeError, AttributeError, ShapelyError):
            continue
        if name and geometry.area > 0:
            yield name, feature.properties, geometry


class AreaIndex:
    """Areas that may overlap. Of those that hold a point, the first given wins."""

    def __init__(self, areas: Iterable[Area]) -> None:
        self.areas = list(areas)
        self._geometries = np.array([area.geometry for area in self.areas], dtype=object)
        self._codes = np.array([*(area.code for area in self.areas), None], dtype=object)
        self._tree = shapely.STRtree(self._geometries)
        shapely.prepare(self._geometries)
        # GEOS fills a prepared geometry's index on first use, with the GIL released.
        self._lock = threading.Lock()

    def holders(self, points: Sequence[tuple[float, float]]) -> tuple[Any, Any]:
        """Two parallel arrays of indexes: a point, and an area that holds it."""
        lat, lon = np.array(points, dtype=float).reshape(-1, 2).T
        with self._lock:
            point, area = self._tree.query(shapely.points(lon, lat))
            inside = shapely.intersects_xy(self._geometries[area], lon[point], lat[point])
        return point[inside], area[inside]

    def locate(self, points: Sequence[tuple[float, float]]) -> list[str | None]:
        best = np.full(len(points), len(self.areas))
        np.minimum.at(best, *self.holders(points))
        codes: list[str | None] = self._codes[best].tolist()
        return codes


class Tracons(AreaIndex):
    def __init__(self, areas: Iterable[Area]) -> None:
        super().__init__(sorted(areas, key=lambda area: area.geometry.area))

    def serving(
        self, icaos: Sequence[str], points: Sequence[tuple[float, float]]
    ) -> list[str | None]:
        """Each airport's TRACON: one that names it, or else the smallest over it."""
        found = self.locate(points)
        # A three-letter name is shared around the world, so it counts only under the polygon.
        for point, index in zip(*self.holders(points), strict=True):
            if icaos[point][1:] in self.areas[index].airports:
                found[point] = self.areas[index].code
        by_icao = {icao: area.code for area in reversed(self.areas) for icao in area.airports}
        return [by_icao.get(icao, code) for icao, code in zip(icaos, found, strict=True)]


class Firs(AreaIndex):
    def __init__(self, areas: Iterable[Area], named_by_airports: Collection[str | None]) -> None:
        def precedence(area: Area) -> tuple[bool, bool, bool, float]:
            unnamed = area.code not in named_by_airports
            return area.is_sector, area.is_oceanic, unnamed, area.geometry.area

        super().__init__(sorted(areas, key=precedence))
        self._boundaries: dict[str, BaseGeometry] = {}
        self._tiers = np.array([precedence(area)[:3] for area in self.areas]).reshape(-1, 3) @ (
            4,
            2,
            1,
        )
        self._airports: dict[str | None, Any] = {}

    def settle_overlaps(self, airports: Iterable[tuple[str | None, float, float]]) -> None:
        """From now on, of overlapping FIRs the one whose airports lie around a point has it."""
        places = defaultdict(list)
        for artcc, lat, lon in airports:
            if artcc:
                places[artcc].append((lat, lon))
        self._airports = {artcc: _unit_vectors(points) for artcc, points in places.items()}

    def locate(self, points: Sequence[tuple[float, float]]) -> list[str | None]:
        point, area = self.holders(points)
        best = np.full(len(points), len(self.areas))
        np.minimum.at(best, point, area)
        equals = self._tiers[area] == self._tiers[best[point]]
        rivals = equals & (np.bincount(point[equals], minlength=len(points))[point] > 1)
        point, area = point[rivals], area[rivals]
        places, remoteness = _unit_vectors(points)[point], np.full(len(point), np.inf)
        for index in np.unique(area):
            if (airports := self._airports.get(self._codes[index])) is not None:
                count = min(AIRPORTS_AROUND, len(airports))
                apart = 1 - places[area == index] @ airports.T
                remoteness[area == index] = np.partition(apart, count - 1)[:, :count].mean(axis=1)
        order = np.lexsort((area, remoteness, point))
        contested, first = np.unique(point[order], return_index=True)
        best[contested] = area[order][first]
        codes: list[str | None] = self._codes[best].tolist()
        return codes

    def boundary(self, code: str) -> BaseGeometry | None:
        if code not in self._boundaries:
            parts = [area for area in self.areas if area.code == code]
            if not parts:
                return None
            # Sectors count only for a FIR that is drawn in no other way.
            whole = [area for area in parts if not area.is_sector] or parts
            with self._lock:
                self._boundaries[code] = shapely.union_all([area.geometry for area in whole])
        return self._boundaries[code]

    @cached_property
    def outlines(self) -> bytes:
        features = [
            {"type": "Feature", "properties": {"id": area.code}, "geometry": _outline(area)}
            for area in self.areas
            if not area.is_sector
        ]
        return msgspec.json.encode({"type": "FeatureCollection", "features": features})


def _unit_vectors(points: Sequence[tuple[float, float]]) -> Floats:
    return vectors(*np.array(points, dtype=float).reshape(-1, 2).T).T


def _outline(area: Area) -> msgspec.Raw:
    simple = area.geometry.simplify(OUTLINE_TOLERANCE_DEG)
    return msgspec.Raw(shapely.to_geojson(shapely.transform(simple, lambda xy: xy.round(2))))
