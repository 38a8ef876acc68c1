"""Runway ends, from the OurAirports list."""

from pathlib import Path
from sys import intern

import msgspec

from flights.reference.tables import read_columns, read_feet, read_point
from flights.tracking.geo import bearing_deg

COLUMNS = (
    "le_ident", "le_latitude_deg", "le_longitude_deg", "le_elevation_ft",
    "he_ident", "he_latitude_deg", "he_longitude_deg", "he_elevation_ft",
    "airport_ident", "closed",
)  # fmt: skip


class Runway(msgspec.Struct, frozen=True, gc=False):
    """One direction of a runway, from its threshold to the far end."""

    ident: str
    lat: float
    lon: float
    heading_deg: float  # True
    elevation_ft: int | None
    far_lat: float
    far_lon: float


def read_runways(path: Path) -> dict[str, tuple[Runway, ...]]:
    """The open runways whose two ends are both located, by airport."""
    runways: dict[str, tuple[Runway, ...]] = {}
    for row in read_columns(path, *COLUMNS):
        if not row[1] or row[9] == "1":
            continue
        low, high = read_point(row[1], row[2]), read_point(row[5], row[6])
        if low and high and low != high:
            runways[row[8]] = (
                *runways.get(row[8], ()),
                _end(row[0], low, high, row[3]),
                _end(row[4], high, low, row[7]),
            )
    return runways


def _end(ident: str, near: tuple[float, float], far: tuple[float, float], feet: str) -> Runway:
    return Runway(intern(ident), *near, bearing_deg(*near, *far), read_feet(feet), *far)
