"""The airports of VATSpy.dat, which alone says which FIR each belongs to."""

from pathlib import Path
from typing import NamedTuple

from flights.reference.tables import read_lines, read_point
from swim.core.reading.places import artcc_code


class SpyAirport(NamedTuple):
    name: str
    lat: float
    lon: float
    artcc: str | None


def read_vatspy(path: Path) -> dict[str, SpyAirport]:
    airports: dict[str, SpyAirport] = {}
    section = ""
    for line in read_lines(path):
        if line.startswith("["):
            section = line.strip().lower()
        elif section == "[airports]":
            row = [cell.strip() for cell in line.partition(";")[0].split("|")]
            # A last column of 1 marks a controller's alias, not an airport.
            if len(row) >= 7 and row[6] != "1" and (point := read_point(row[2], row[3])):
                airport = SpyAirport(row[1], *point, artcc_code(row[5]) or None)
                airports.setdefault(row[0].upper(), airport)
    return airports
