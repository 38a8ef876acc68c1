"""The demo's airports, airlines and aircraft. Each airport has one invented runway."""

from functools import cache
from typing import NamedTuple

from flights.geo.circles import point_at
from flights.reference import load_reference

RUNWAY_HALF_NM = 0.9
GATE_OFFSET_NM = 0.4

# Airport, ARTCC, TRACON and the runway's true heading.
AIRPORTS = (
    ("KATL", "ZTL", "A80", 90), ("KBOS", "ZBW", "A90", 20), ("KBWI", "ZDC", "PCT", 94),
    ("KCLE", "ZOB", "CLE", 50), ("KCLT", "ZTL", "CLT", 176), ("KDEN", "ZDV", "D01", 1),
    ("KDFW", "ZFW", "D10", 1), ("KDTW", "ZOB", "D21", 29), ("KIAH", "ZHU", "I90", 90),
    ("KIND", "ZID", "IND", 45), ("KJFK", "ZNY", "N90", 31), ("KLAS", "ZLA", "L30", 90),
    ("KLAX", "ZLA", "SCT", 83), ("KMCI", "ZKC", "MCI", 13), ("KMCO", "ZJX", "F11", 179),
    ("KMEM", "ZME", "M03", 179), ("KMIA", "ZMA", "MIA", 87), ("KMSP", "ZMP", "M98", 121),
    ("KORD", "ZAU", "C90", 90), ("KPDX", "ZSE", "P80", 119), ("KPHX", "ZAB", "P50", 90),
    ("KSEA", "ZSE", "S46", 1), ("KSFO", "ZOA", "NCT", 118), ("KSLC", "ZLC", "S56", 175),
)  # fmt: skip
AIRLINES = {
    "AAL": "American Airlines",
    "ASA": "Alaska Airlines",
    "DAL": "Delta Air Lines",
    "FDX": "FedEx",
    "FFT": "Frontier Airlines",
    "JBU": "JetBlue Airways",
    "SWA": "Southwest Airlines",
    "UAL": "United Airlines",
}
AIRCRAFT = ("A20N/M", "A320/M", "A321/M", "B38M/M", "B738/M", "B739/M", "B763/H", "E75L/M")

Point = tuple[float, float]


class Field(NamedTuple):
    icao: str
    name: str
    lat: float
    lon: float
    elevation_ft: int
    artcc: str
    tracon: str
    runway_deg: int

    def along(self, heading: float, nm: float) -> Point:
        """The point so far from the middle of the runway."""
        return point_at(self.lat, self.lon, heading, nm)

    @property
    def gate(self) -> Point:
        return self.along(self.runway_deg + 90, GATE_OFFSET_NM)


@cache
def fields() -> dict[str, Field]:
    reference = load_reference(None)
    found = {}
    for icao, artcc, tracon, runway_deg in AIRPORTS:
        if real := reference.airport(icao):
            place = real.lat, real.lon, real.elevation_ft or 0
            found[icao] = Field(icao, real.name, *place, artcc, tracon, runway_deg)
    return found
