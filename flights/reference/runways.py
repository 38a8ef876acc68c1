"""Runway ends, from the OurAirports list."""

import re
from pathlib import Path
from sys import intern

import msgspec

from flights.geo.circles import bearing_deg
from flights.reference.tables import read_columns, read_feet, read_point

COLUMNS = (
    "le_ident", "le_latitude_deg", "le_longitude_deg", "le_elevation_ft",
    "he_ident", "he_latitude_deg", "he_longitude_deg", "he_elevation_ft",
    "airport_ident", "closed",
)  # fmt: skip
_ONE_DIGIT = re.compile(r"\d(?!\d)")


class Runway(msgspec.Struct, frozen=True, gc=False):
    """One direction of a runway, from its threshold to the far end."""

    ident: str
    lat: float
    lon: float
    heading_deg: float  # True
    elevation_ft: int | None
    far_lat: float
    far_lon: float
    is_closed: bool = False  # In the real world. A simulator's scenery may have it open.


def read_runways(path: Path, *, closed: bool = False) -> dict[str, tuple[Runway, ...]]:
    """The runways whose two ends are both located, by airport. `closed` adds the closed ones."""
    runways: dict[str, tuple[Runway, ...]] = {}
    for row in read_columns(path, *COLUMNS):
        is_closed = row[9] == "1"
        if not row[1] or (is_closed and not closed):
            continue
        low, high = read_point(row[1], row[2]), read_point(row[5], row[6])
        if low and high and low != high:
            runways[row[8]] = (
                *runways.get(row[8], ()),
                _end(row[0], low, high, row[3], is_closed),
                _end(row[4], high, low, row[7], is_closed),
            )
    return runways


def _end(
    ident: str, near: tuple[float, float], far: tuple[float, float], feet: str, is_closed: bool
) -> Runway:
    name = intern(f"0{ident}" if _ONE_DIGIT.match(ident) else ident)
    return Runway(name, *near, bearing_deg(*near, *far), read_feet(feet), *far, is_closed)
