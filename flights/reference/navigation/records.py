"""What a navigation file holds. Points and airways are arrays: as objects they take 150 MB."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[Any]

NAME_BYTES = 8  # So that a name can be sorted and searched as one integer.
NAME = f"S{NAME_BYTES}"
FIX, VOR, BEACON = 0, 1, 2  # A beacon is an NDB, a DME or a TACAN.
# `variation` is a navaid's magnetic variation, positive east, or NaN. `age` ranks the sources.
POINT = np.dtype(
    [
        ("name", NAME),
        ("lat", "f8"),
        ("lon", "f8"),
        ("variation", "f4"),
        ("region", "S2"),
        ("kind", "u1"),
        ("age", "u2"),
    ]
)
# A source says which point of that name it means by a position, by a region, or not at all.
END = np.dtype([("name", NAME), ("lat", "f4"), ("lon", "f4"), ("region", "S2")])
SEGMENT = np.dtype([("name", NAME), ("start", END), ("end", END)])


class Place(NamedTuple):
    lat: float
    lon: float
    is_navaid: bool = False


class Body(NamedTuple):
    """The part of a procedure at the airport's end."""

    points: tuple[str, ...]
    serves: tuple[str, ...]  # The FAA's codes of airports, each perhaps with a runway: JFK/31L.


class Procedure(NamedTuple):
    """Points run away from the airport, so a STAR's are against the direction of flight."""

    bodies: list[Body]
    transitions: list[tuple[str, ...]]


@dataclass
class Records:
    effective: date | None = None
    points: Table = field(default_factory=lambda: np.empty(0, POINT))
    networks: list[Table] = field(default_factory=list)  # Of segments. Each is searched alone.
    sids: dict[str, Procedure] = field(default_factory=dict)  # By name, without the revision.
    stars: dict[str, Procedure] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.points) + sum(map(len, self.networks)) + len(self.sids) + len(self.stars)


def without_revision(procedure: str) -> str:
    """DEEZZ5 and DEEZZ6 are editions of one procedure."""
    return procedure[:-1] if procedure[-1:].isdigit() else procedure


def unplaced_segments(count: int) -> Table:
    segments = np.zeros(count, SEGMENT)
    segments["start"]["lat"] = segments["end"]["lat"] = np.nan
    return segments


def on_earth(places: Table) -> NDArray[np.bool_]:
    return np.asarray((abs(places["lat"]) <= 90) & (abs(places["lon"]) <= 180))


def name_bytes(name: str) -> bytes:
    return name.strip().upper().encode("latin-1", "replace")


def read_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
