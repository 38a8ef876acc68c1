"""Airports: the airportsdata package, joined with VATSpy's FIRs and the runways' elevations."""

import math
from collections.abc import Mapping, Sequence
from importlib.resources import as_file, files

import msgspec
import numpy as np

from flights.reference.airspace import Firs, Tracons
from flights.reference.runways import Runway
from flights.reference.tables import read_columns, read_feet
from flights.reference.vatspy import SpyAirport
from flights.tracking.geo import distance_nm

NM_PER_DEGREE = 60
SAME_FIELD_NM = 3


class Airport(msgspec.Struct, gc=False):
    icao: str
    name: str
    lat: float
    lon: float
    elevation_ft: int | None = None
    artcc: str | None = None
    tracon: str | None = None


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
        self._read_package()
        for icao, spied in vatspy.items():
            airport = self.by_icao.get(icao)
            if airport is None or _is_misplaced(airport, spied, runways.get(icao, ())):
                airport = self.by_icao[icao] = Airport(icao, spied.name, spied.lat, spied.lon)
            airport.artcc = spied.artcc
        for icao, ends in runways.items():
            airport = self.by_icao.get(icao)
            if airport and airport.elevation_ft is None and _is_at(airport, ends[0]):
                known = [end.elevation_ft for end in ends if end.elevation_ft is not None]
                airport.elevation_ft = max(known, default=None)

        self._northward = sorted(self.by_icao.values(), key=lambda airport: airport.lat)
        self._lats = np.array([airport.lat for airport in self._northward])
        self._lons = np.array([airport.lon for airport in self._northward])
        self._place(firs, tracons)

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

    def _place(self, firs: Firs, tracons: Tracons) -> None:
        """Name each airport's TRACON, and by its polygon the FIR that VATSpy does not give."""
        if firs.areas:
            unplaced = [airport for airport in self._northward if airport.artcc is None]
            artccs = firs.locate([(airport.lat, airport.lon) for airport in unplaced])
            for airport, artcc in zip(unplaced, artccs, strict=True):
                airport.artcc = artcc
        if tracons.areas:
            points = [(airport.lat, airport.lon) for airport in self._northward]
            served = tracons.serving([airport.icao for airport in self._northward], points)
            for airport, tracon in zip(self._northward, served, strict=True):
                airport.tracon = tracon

    def nearest(self, lat: float, lon: float, within_nm: float) -> Airport | None:
        reach = within_nm / NM_PER_DEGREE
        south, north = self._lats.searchsorted((lat - reach, lat + reach))
        if south == north:
            return None
        east = ((self._lons[south:north] - lon + 180) % 360 - 180) * math.cos(math.radians(lat))
        closest = np.hypot(east, self._lats[south:north] - lat).argmin()
        airport = self._northward[int(south + closest)]
        return airport if distance_nm(lat, lon, airport.lat, airport.lon) <= within_nm else None


def _is_at(airport: Airport, place: SpyAirport | Runway) -> bool:
    return distance_nm(airport.lat, airport.lon, place.lat, place.lon) <= SAME_FIELD_NM


def _is_misplaced(airport: Airport, spied: SpyAirport, runways: Sequence[Runway]) -> bool:
    """Codes get reassigned. Where the lists disagree, VATSpy wins unless a runway is there."""
    return not _is_at(airport, spied) and not any(_is_at(airport, end) for end in runways)
