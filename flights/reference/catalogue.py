"""All the reference data behind one object."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from shapely.geometry.base import BaseGeometry

from flights.reference import files
from flights.reference.aircraft import AircraftType, aircraft_types
from flights.reference.airlines import AIRLINE_CALLSIGN, Airline
from flights.reference.airports import Airport, Airports
from flights.reference.airspace import Firs, Tracons
from flights.reference.files import Records, ReferenceFile
from flights.reference.navigation import Navigation, find_files, load_navigation
from flights.reference.runways import Runway
from swim.core.memo import Memo
from swim.core.reading.places import artcc_code

P = ParamSpec("P")
V = TypeVar("V")


class Reference:
    """Safe to share between threads. What a missing file would have told is None."""

    def __init__(self, folder: Path | None, navigation_folder: Path | None = None) -> None:
        self._navigation_files = find_files(folder, navigation_folder)
        self.problems: list[str] = []
        self._memos: defaultdict[object, Memo[Any]] = defaultdict(Memo)
        vatspy = self._read(folder, files.VATSPY) or {}
        self._named_firs = {airport.artcc for airport in vatspy.values()}
        self._firs = Firs(self._read(folder, files.FIRS) or (), self._named_firs)
        self._tracons = Tracons(self._read(folder, files.TRACONS) or ())
        runways = self._read(folder, files.RUNWAYS) or {}
        self._airlines = self._read(folder, files.AIRLINES) or {}
        self._airports = Airports(vatspy, runways, self._firs, self._tracons)
        self.renamed_codes: Collection[str] = self._airports.codes.keys()
        # Three letters that are one airport's IATA code and another's FAA code, in that order.
        self.shared_codes: Mapping[str, Sequence[Airport]] = self._airports.shared

    def _read(self, folder: Path | None, file: ReferenceFile[Records]) -> Records | None:
        try:
            if folder is None:
                raise FileNotFoundError
            return file.read(folder / file.name)
        except FileNotFoundError:
            self.problems.append(f"{file.name} is missing")
        except OSError as error:
            self.problems.append(f"{file.name} cannot be read: {error.strerror}")
        except ValueError as error:
            self.problems.append(f"{file.name} cannot be used: {error}")
        return None

    @cached_property
    def navigation(self) -> Navigation:
        """Read on first use: most commands have none for it."""
        return load_navigation(self._navigation_files)

    def airport(self, code: str | None) -> Airport | None:
        """That of a present or former ICAO code, or of anything that `airport_code` reads."""
        if code is None:
            return None
        known = self._airports.by_icao
        return known.get(code) or known.get(self.airport_code(code))

    def airport_code(self, text: str, faa_first: bool = False) -> str:
        """The ICAO code for a three-letter code; otherwise the text, trimmed and in capitals."""
        code = text.strip().upper()
        iata, faa = self._airports.by_iata.get(code), self._airports.by_faa.get(code)
        return ((faa or iata) if faa_first else (iata or faa)) or code

    def airports(self) -> Sequence[Airport]:
        """Each once, under its present code."""
        return self._airports.northward

    def iata(self, icao: str) -> str | None:
        airport = self._airports.by_icao.get(icao)
        return airport.iata if airport else None

    def airport_codes(self, icao: str) -> Sequence[str]:
        """Every ICAO code of this airport, the present one first. Flights keep the one filed."""
        return self._airports.codes.get(icao) or (icao,)

    def present_code(self, icao: str | None) -> str | None:
        """What to compare airports by."""
        return icao and self.airport_codes(icao)[0]

    def nearest_airport(self, lat: float, lon: float, within_nm: float) -> Airport | None:
        return self._airports.nearest(lat, lon, within_nm)

    def airports_around(self, lat: float, lon: float, within_nm: float) -> list[Airport]:
        """The nearest first."""
        return self._airports.around(lat, lon, within_nm)

    def civil_airport(self, airports: Sequence[Airport]) -> Airport:
        """Of several that share a field, the one that civil flights use."""
        return min(airports, key=self._airports.standing)

    def runways(self, icao: str, *, closed: bool = False) -> Sequence[Runway]:
        """`closed` adds those that are closed in the real world, which pilots may still use."""
        ends = self._airports.runways.get(self.airport_codes(icao)[0], ())
        return ends if closed else tuple(end for end in ends if not end.is_closed)

    def airspaces(
        self, points: Sequence[tuple[float, float]]
    ) -> list[tuple[str | None, str | None]]:
        """The ARTCC and the TRACON over each (lat, lon)."""
        if not points:
            return []
        return list(zip(self._firs.locate(points), self._tracons.locate(points), strict=True))

    def boundary(self, artcc: str) -> BaseGeometry | None:
        """A FIR's area, with longitude as x."""
        return self._firs.boundary(artcc_code(artcc))

    def is_artcc(self, artcc: str) -> bool:
        """Whether a flight can be given this ARTCC: some that airports name have no boundary."""
        return artcc_code(artcc) in self._named_firs or self.boundary(artcc) is not None

    def outlines(self) -> bytes:
        """The FIRs as simplified GeoJSON, each with the property `id`."""
        return self._firs.outlines

    def aircraft(self, designator: str | None) -> AircraftType | None:
        return aircraft_types().get(designator.strip().upper()) if designator else None

    def airline(self, callsign: str) -> Airline | None:
        match = AIRLINE_CALLSIGN.fullmatch(callsign)
        return Airline(match[1], self._airlines.get(match[1])) if match else None


def kept_with_reference(
    derive: Callable[Concatenate[Reference, P], V],
) -> Callable[Concatenate[Reference, P], V]:
    """Keep a function's results with the reference data that they come from, to die with it.

    A result must not hold the `Reference`: with that cycle, neither would be freed on a reload.
    """

    @wraps(derive)
    def kept(reference: Reference, /, *key: Any) -> V:
        result: V = reference._memos[derive].get(key, derive, reference, *key)
        return result

    return cast("Callable[Concatenate[Reference, P], V]", kept)


def load_reference(folder: Path | None, navigation_folder: Path | None = None) -> Reference:
    """Never fails for a missing or corrupt file: `Reference.problems` names it."""
    return Reference(folder, navigation_folder)
