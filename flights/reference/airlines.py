"""Airlines' names, from the Virtual Radar Server list."""

import re
from pathlib import Path
from typing import NamedTuple

from flights.reference.tables import read_columns

AIRLINE_CALLSIGN = re.compile(r"([A-Z]{3})[0-9][A-Z0-9]*")


class Airline(NamedTuple):
    icao: str
    name: str | None


def read_airlines(path: Path) -> dict[str, str]:
    rows = read_columns(path, "icao", "name")
    return {icao.strip(): name.strip() for icao, name in rows if icao.strip() and name.strip()}
