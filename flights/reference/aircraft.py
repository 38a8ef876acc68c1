"""What the hub knows of each aircraft type."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

# Class L is Large, while wake L is Light.
WEIGHT_CLASS_BY_WAKE = {"L": "S", "M": "L", "H": "H", "J": "J"}
_SUPERSONIC = """
B1 CONC EUFI F1 F104 F111 F14 F15 F16 F18 F18H F18S F2 F22 F35 F4 F5 J10 KFIR LTNG MG21 MG23
MG25 MG29 MG31 MIR2 MIRA MRF1 RFAL SB35 SB37 SB39 SR71 SU24 SU27 SU57 T144 T160 T22M T38 TOR
VF35 XB1
"""
SUPERSONIC = frozenset(_SUPERSONIC.split())


class AircraftType(NamedTuple):
    icao: str
    wake: str
    weight_class: str
    engine: str  # JET, TURBOPROP or PISTON
    is_helicopter: bool

    @property
    def is_supersonic(self) -> bool:
        return self.icao in SUPERSONIC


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
