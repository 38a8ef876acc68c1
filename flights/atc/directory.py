"""Place a controller's callsign: its airport, TRACON or centre. No Django here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from flights.atc.sectors import Sector, read_sections, read_sectors, read_unlocated_runways
from flights.atc.stations import prefixes_of, suffix_of
from flights.geo.circles import distance_nm
from flights.reference import Airport, Reference, artcc_code, files
from flights.reference.tables import read_point
from swim.core.memo import Memo

TRACON_REACH_NM = 200


@dataclass(frozen=True)
class Facility:
    id: str | None = None
    name: str | None = None
    position: tuple[float, float] | None = None
    artccs: tuple[str, ...] = ()
    airport: str | None = None  # The one that its callsign names.
    sectors: tuple[Sector, ...] = ()

    @cached_property
    def area(self) -> BaseGeometry | None:
        area = shapely.union_all([sector.area for sector in self.sectors])
        return None if area.is_empty else area

    def covers(self, airport: Airport) -> bool:
        if self.airport == airport.icao:
            return True
        return any(shapely.intersects_xy(s.area, airport.lon, airport.lat) for s in self.sectors)


class _Fir(NamedTuple):
    code: str
    name: str
    boundary: str


class Directory:
    def __init__(self, folder: Path, reference: Reference) -> None:
        self._reference = reference
        self._places: Memo[Facility] = Memo()
        self._unlocated = read_unlocated_runways(folder / files.RUNWAYS.name)
        vatspy = read_sections(folder / files.VATSPY.name)
        self._read_airports([row for row in vatspy["airports"] if len(row) >= 7])
        firs = [row for row in vatspy["firs"] if len(row) >= 4]
        self._firs: dict[str, _Fir] = {}
        for column in (2, 0):  # By callsign prefix, and then by code.
            for row in firs:
                self._firs.setdefault(row[column].upper(), _Fir(row[0], row[1], row[3] or row[0]))
        self._fir_boundaries = {row[0]: row[3] or row[0] for row in reversed(firs)}
        self._uirs = {row[0].upper(): row for row in vatspy["uirs"] if len(row) >= 3}
        self._boundaries: defaultdict[str, list[Sector]] = defaultdict(list)
        for sector in read_sectors(folder / files.FIRS.name):
            self._boundaries[sector.id].append(sector)
            self._firs.setdefault(sector.id, _Fir(sector.id, sector.name, sector.id))
        self._tracons: defaultdict[tuple[str, str], list[Sector]] = defaultdict(list)
        self._tracons_by_id: defaultdict[str, list[Sector]] = defaultdict(list)
        for sector in read_sectors(folder / files.TRACONS.name):
            self._tracons_by_id[sector.id].append(sector)
            for prefix in sector.prefixes:
                self._tracons[prefix, sector.suffix].append(sector)

    def _read_airports(self, rows: Sequence[list[str]]) -> None:
        self._aliases: dict[str, str] = {}
        self._pseudo: dict[str, Airport] = {}
        # Where airports share three letters, they are an American's or a controller's alias.
        for icao, name, lat, lon, alias, fir, is_pseudo, *_ in rows:
            if alias not in self._aliases or alias == icao[1:] or is_pseudo == "1":
                self._aliases[alias] = icao
            if is_pseudo == "1" and (point := read_point(lat, lon)):
                self._pseudo.setdefault(icao, Airport(icao, name, *point, artcc=artcc_code(fir)))
        real = filter(None, (self._reference.airport(row[0]) for row in rows if row[6] != "1"))
        self._airports = list(real)
        self._points = np.array([(each.lon, each.lat) for each in self._airports]).reshape(-1, 2)

    def place(self, callsign: str) -> Facility:
        return self._places.get(callsign, self._place, callsign)

    def runways(self, icao: str) -> list[str]:
        """Also those that are closed in the real world, which a controller may still use."""
        located = [runway.ident for runway in self._reference.runways(icao, closed=True)]
        codes = self._reference.airport_codes(icao)
        return [*located, *(ident for code in codes for ident in self._unlocated.get(code, ()))]

    def airports_under(self, facility: Facility) -> tuple[str, ...]:
        """As far as VATSpy lists them."""
        under = [facility.airport] if facility.airport else []
        for sector in facility.sectors:
            west, south, east, north = sector.area.bounds
            near = (self._points >= (west, south)) & (self._points <= (east, north))
            indexes = np.flatnonzero(near.all(axis=1))
            inside = shapely.intersects_xy(sector.area, *self._points[indexes].T)
            under += [self._airports[index].icao for index in indexes[inside]]
        return tuple(dict.fromkeys(under))

    def _place(self, callsign: str) -> Facility:
        suffix, prefixes = suffix_of(callsign), prefixes_of(callsign)
        airport = next(filter(None, map(self._airport, prefixes)), None)
        found: Iterable[Facility | None] = ()
        if suffix in ("CTR", "FSS"):
            found = (self._centre(prefix, is_oceanic=suffix == "FSS") for prefix in prefixes)
        elif suffix in ("APP", "DEP"):
            found = (self._tracon(prefix, suffix, airport) for prefix in prefixes)
        if facility := next(filter(None, found), None):
            return facility
        # A centre's three letters may be those of an airport on another continent.
        if airport is None or (
            suffix in ("CTR", "FSS") and set(airport.codes).isdisjoint(prefixes)
        ):
            return Facility()
        artccs = (airport.artcc,) if airport.artcc else ()
        place = airport.lat, airport.lon
        if suffix in ("CTR", "FSS"):
            return Facility(airport.artcc, airport.name, place, artccs, airport.icao)
        return Facility(airport.icao, airport.name, place, artccs, airport.icao)

    def _airport(self, prefix: str) -> Airport | None:
        reference = self._reference
        is_icao = len(prefix) == 4 and (prefix in self._pseudo or reference.airport(prefix))
        code = prefix if is_icao else self._aliases.get(prefix)
        code = code or reference.airport_code(prefix, faa_first=True)
        return reference.airport(code) or self._pseudo.get(code)

    def _centre(self, prefix: str, *, is_oceanic: bool) -> Facility | None:
        if fir := self._firs.get(prefix):
            code, sectors = artcc_code(fir.code), self._drawn(fir.boundary, is_oceanic)
            return Facility(code, fir.name, _middle(sectors), (code,), None, sectors)
        if uir := self._uirs.get(prefix):
            members = [member.strip() for member in uir[2].split(",")]
            boundaries = (self._fir_boundaries.get(member, member) for member in members)
            sectors = tuple(s for each in boundaries for s in self._drawn(each, is_oceanic))
            artccs = tuple(dict.fromkeys(map(artcc_code, members)))
            return Facility(prefix, uir[1], _middle(sectors), artccs, None, sectors)
        return None

    def _drawn(self, boundary: str, is_oceanic: bool) -> tuple[Sector, ...]:
        sectors = self._boundaries.get(boundary.upper(), ())
        return tuple([each for each in sectors if each.is_oceanic == is_oceanic] or sectors)

    def _tracon(self, prefix: str, suffix: str, airport: Airport | None) -> Facility | None:
        sectors = self._tracons.get((prefix, suffix)) or self._tracons.get((prefix, "APP"))
        if not sectors and airport is None:
            sectors = self._tracons_by_id.get(prefix)
        if not sectors:
            return None
        middle = _middle(sectors)
        if airport and middle and distance_nm(*middle, airport.lat, airport.lon) > TRACON_REACH_NM:
            airport = None  # It only shares the TRACON's letters.
        artcc = airport.artcc if airport else middle and self._reference.airspaces([middle])[0][0]
        artccs, icao = (artcc,) if artcc else (), airport.icao if airport else None
        return Facility(sectors[0].id, sectors[0].name, middle, artccs, icao, tuple(sectors))


def _middle(sectors: Sequence[Sector]) -> tuple[float, float] | None:
    """The label's place, or else a point within the largest."""
    largest = max(sectors, key=lambda sector: sector.area.area, default=None)
    if largest is None or largest.label or largest.area.is_empty:
        return largest.label if largest else None
    point = largest.area.representative_point()
    return round(point.y, 5), round(point.x, 5)
