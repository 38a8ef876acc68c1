"""The world's navaids, from the OurAirports list."""

import numpy as np

from flights.reference.navigation.opening import DataFile
from flights.reference.navigation.records import (
    BEACON,
    POINT,
    VOR,
    Records,
    name_bytes,
    read_number,
)
from flights.reference.tables import read_columns, read_point

COLUMNS = (
    "ident", "type", "latitude_deg", "longitude_deg",
    "slaved_variation_deg", "magnetic_variation_deg",
)  # fmt: skip


def read_navaids(file: DataFile) -> Records:
    points = []
    for name, kind, lat, lon, slaved, magnetic in read_columns(file, *COLUMNS):
        if place := read_point(lat, lon):
            variation = read_number(slaved.strip() or magnetic)
            points.append(
                (
                    name_bytes(name),
                    *place,
                    variation,
                    b"",
                    VOR if "VOR" in kind.upper() else BEACON,
                    0,
                )
            )
    return Records(points=np.array(points, POINT))
