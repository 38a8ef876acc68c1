"""What the hub knows of each aircraft type."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

# Class L is Large, while wake L is Light.
WEIGHT_CLASS_BY_WAKE = {"L": "S", "M": "L", "H": "H", "J": "J"}


class AircraftType(NamedTuple):
    icao: str
    wake: str
    weight_class: str
    engine: str  # JET, TURBOPROP or PISTON
    is_helicopter: bool


@cache
def aircraft_types() -> dict[str, AircraftType]:
    types = {}
    table = files("flights.reference").joinpath("aircraft_types.txt").read_text("utf-8")
    for line in table.splitlines():
        if line.startswith("#"):
            continue
        facts, designators = line.split(":")
        wake, engine, kind = facts.split()
        for icao in designators.split():
            types[icao] = AircraftType(
                icao, wake, WEIGHT_CLASS_BY_WAKE[wake], engine, kind == "helicopter"
            )
    return types
