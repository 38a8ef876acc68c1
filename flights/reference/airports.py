"""Airports: the airportsdata package, joined with VATSpy's FIRs and the runways' elevations."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import as_file, files

import msgspec
import numpy as np
import shapely

from flights.geo.circles import distance_nm
from flights.reference.airspace import Firs, Tracons
from flights.reference.renamed import renamings
from flights.reference.runways import Runway
from flights.reference.tables import read_columns, read_feet
from flights.reference.vatspy import SpyAirport

NM_PER_DEGREE = 60
SAME_FIELD_NM = 3
ON_FIELD_NM = 0.8  # From the middle of a runway, or of the airport that owns it.
_MILITARY = re.compile(
    r"\b(?:air ?base|air force|air station|a?afb?|ab|nas|mcas|raf|army|naval|military)\b", re.I
)


class Airport(msgspec.Struct, gc=False):
    """There is one for each airport, whichever of its codes finds it. `icao` is the present one."""

    icao: str
    name: str
    lat: float
    lon: float
    elevation_ft: int | None = None
    artcc: str | None = None
    tracon: str | None = None
    iata: str | None = None
    former: tuple[str, ...] = ()  # Its other ICAO codes, which simulators keep for years.

    @property
    def codes(self) -> tuple[str, ...]:
        return self.icao, *self.former

    def as_written(self, *codes: str | None) -> str:
        """The first of these that is a code of its own, or else its present one."""
        own = (code for code in codes if code and code in self.codes) if self.former else ()
        return next(iter(own), self.icao)


class Airports:
    def __init__(
        self,
        vatspy: Mapping[str, SpyAirport],
        runways: Mapping[str, Sequence[Runway]],
        firs: Firs,
        tracons: Tracons,
    ) -> None:
        self.by_icao: dict[str, Airport] = {}
        self.by_iata: dict[str, str] = {}
        self.by_faa: dict[str, str] = {}
        self.former: dict[str, str] = {}
        self.runways: dict[str, Sequence[Runway]] = {}
        self._read_package()
        for icao, spied in vatspy.items():
            airport = self.by_icao.get(icao)
            if airport is None or _is_misplaced(airport, spied, runways.get(icao, ())):
                airport = self.by_icao[icao] = Airport(icao, spied.name, spied.lat, spied.lon)
            airport.artcc = spied.artcc
        self._merge_renamed()
        self.northward = sorted(self.by_icao.values(), key=lambda airport: airport.lat)
        self._lats = np.array([airport.lat for airport in self.northward])
        self._lons = np.array([airport.lon for airport in self.northward])
        self._lay_runways(runways)
        self._place(firs, tracons)
        for former, icao in self.former.items():
            airport = self.by_icao[former] = self.by_icao[icao]
            airport.former += (former,)
        self.codes = {code: one.codes for code, one in self.by_icao.items() if one.former}
        for iata, icao in reversed(self.by_iata.items()):
            self.by_icao[icao].iata = iata
        self.shared = {
            code: (self.by_icao[self.by_iata[code]], self.by_icao[icao])
            for code, icao in self.by_faa.items()
            if self.by_iata.get(code, icao) != icao
        }

    def _read_package(self) -> None:
        # airportsdata.load() would build a dict for each airport, at four times the memory.
        with as_file(files("airportsdata") / "airports.csv") as path:
            rows = read_columns(path, "icao", "iata", "lid", "name", "lat", "lon", "elevation")
            for icao, iata, faa, name, lat, lon, elevation in rows:
                # The package gives 0 for an elevation that it does not know.
                feet = read_feet(elevation) or None
                self.by_icao[icao] = Airport(icao, name, float(lat), float(lon), feet)
                if iata:
                    self.by_iata[iata] = icao
                if len(faa) == 3:
                    self.by_faa[faa] = icao

    def _merge_renamed(self) -> None:
        """Keep one airport for two codes: under the present one, if the lists have that."""
        for old, new in list(renamings(self.by_icao)):
            was, now = self.by_icao.get(old), self.by_icao.get(new)
            if now and (was is None or _is_at(now, was)):
                self.former[old] = new
                if was := self.by_icao.pop(old, None):
                    now.artcc = now.artcc or was.artcc
                    now.elevation_ft = now.elevation_ft or was.elevation_ft
            elif was and now is None:
                self.former[new] = old
        for codes in (self.by_iata, self.by_faa):
            codes |= {
                code: self.former[icao] for code, icao in codes.items() if icao in self.former
            }

    def _lay_runways(self, listed: Mapping[str, Sequence[Runway]]) -> None:
        """Runways go by place: a list may have another code, and an air base may share them."""
        for code, ends in listed.items():
            if self.former.get(code, code) in self.by_icao:
                self.runways.setdefault(self.former.get(code, code), ends)
        places = []
        for code, ends in listed.items():
            owner = self.by_icao.get(self.former.get(code, code))
            places += [(code, *_middle(end)) for end in ends[::2]]
            if owner and _is_at(owner, ends[0]):
                places.append((code, owner.lat, owner.lon))
        bare = [airport for airport in self.northward if airport.icao not in self.runways]
        for index, airport in _neighbours([place[1:] for place in places], bare):
            code = places[index][0]
            is_heir = self.runways.setdefault(airport.icao, listed[code]) is listed[code]
            if is_heir and code not in self.by_icao and len(code) == 4 and code.isalpha():
                self.former.setdefault(code, airport.icao)
        for icao, ends in self.runways.items():
            airport = self.by_icao[icao]
            if airport.elevation_ft is None and _is_at(airport, ends[0]):
                known = [end.elevation_ft for end in ends if end.elevation_ft is not None]
                airport.elevation_ft = max(known, default=None)

    def _place(self, firs: Firs, tracons: Tracons) -> None:
        """Name each airport's TRACON, and by its polygon the FIR that VATSpy does not give."""
        if firs.areas:
            firs.settle_overlaps((one.artcc, one.lat, one.lon) for one in self.northward)
            unplaced = [airport for airport in self.northward if airport.artcc is None]
            artccs = firs.locate([(airport.lat, airport.lon) for airport in unplaced])
            for airport, artcc in zip(unplaced, artccs, strict=True):
                airport.artcc = artcc
        if tracons.areas:
            points = [(airport.lat, airport.lon) for airport in self.northward]
            served = tracons.serving([airport.icao for airport in self.northward], points)
            for airport, tracon in zip(self.northward, served, strict=True):
                airport.tracon = tracon

    def nearest(self, lat: float, lon: float, within_nm: float) -> Airport | None:
        reach = within_nm / NM_PER_DEGREE
        south, north = self._lats.searchsorted((lat - reach, lat + reach))
        if south == north:
            return None
        east = ((self._lons[south:north] - lon + 180) % 360 - 180) * math.cos(math.radians(lat))
        closest = np.hypot(east, self._lats[south:north] - lat).argmin()
        airport = self.northward[int(south + closest)]
        return airport if distance_nm(lat, lon, airport.lat, airport.lon) <= within_nm else None

    def around(self, lat: float, lon: float, within_nm: float) -> list[Airport]:
        """The nearest first."""
        reach = within_nm / NM_PER_DEGREE
        south, north = self._lats.searchsorted((lat - reach, lat + reach))
        east = np.abs((self._lons[south:north] - lon + 180) % 360 - 180)
        boxed = south + np.flatnonzero(east * math.cos(math.radians(lat)) <= reach)
        found = [self.northward[index] for index in boxed.tolist()]
        ranked = sorted((distance_nm(lat, lon, one.lat, one.lon), one.icao) for one in found)
        return [self.by_icao[icao] for nm, icao in ranked if nm <= within_nm]

    def standing(self, airport: Airport) -> tuple[bool, bool, bool]:
        """Of two airports on one field, the civil one sorts first."""
        is_military = _MILITARY.search(airport.name) is not None
        return airport.iata is None, is_military, not airport.icao.isalpha()


def _neighbours(
    points: Sequence[tuple[float, float]], airports: Sequence[Airport]
) -> Iterator[tuple[int, Airport]]:
    """Each point's index with each airport on the same field, the closest pairs first."""
    if not points:
        return iter(())
    places = [(airport.lat, airport.lon) for airport in airports]
    tree = shapely.STRtree(shapely.points(places))
    reach = ON_FIELD_NM / NM_PER_DEGREE * 4  # A degree of longitude is short in the far north.
    pairs = tree.query(shapely.points(points), "dwithin", reach).T.tolist()
    ranked = sorted(
        (distance_nm(*points[point], *places[index]), point, index) for point, index in pairs
    )
    return ((point, airports[index]) for nm, point, index in ranked if nm <= ON_FIELD_NM)


def _middle(runway: Runway) -> tuple[float, float]:
    east = (runway.far_lon - runway.lon + 180) % 360 - 180
    return (runway.lat + runway.far_lat) / 2, runway.lon + east / 2


def _is_at(airport: Airport, place: Airport | SpyAirport | Runway) -> bool:
    return distance_nm(airport.lat, airport.lon, place.lat, place.lon) <= SAME_FIELD_NM


def _is_misplaced(airport: Airport, spied: SpyAirport, runways: Sequence[Runway]) -> bool:
    """Codes get reassigned. Where the lists disagree, VATSpy wins unless a runway is there."""
    return not _is_at(airport, spied) and not any(_is_at(airport, end) for end in runways)
