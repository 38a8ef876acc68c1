"""Areas as Shapely holds them, with longitude as x."""

import threading
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from flights.geo.vectors import TINY, Flags, Floats, dot, lat_lon, vectors

WORLD = shapely.box(-180, -90, 180, 90)


# A path is sampled at each step, and a border then found by halving.
STEP_NM = 6  # It can cut a thinner corner unseen.
REFINEMENTS = 5


def polygon_area(corners: Sequence[Sequence[float]]) -> BaseGeometry:
    """The area within [longitude, latitude] corners, whose edges may cross 180°."""
    lon, lat = np.array(corners, dtype=float).T
    polygon = shapely.Polygon(np.column_stack([np.unwrap(lon, period=360), lat]))
    if not polygon.is_valid or polygon.area == 0:
        raise ValueError("must enclose an area, with no edge crossing another")
    return shapely.union_all([translate(polygon, turn) & WORLD for turn in (-360, 0, 360)])


class Region:
    """An area, made ready once for many questions. Safe to share between threads.

    It lies within `radius`, in radians, of the unit vector `centre`.
    """

    def __init__(self, area: BaseGeometry) -> None:
        self._area = shapely.segmentize(area, 1.0)
        shapely.prepare(self._area)
        self._lock = threading.Lock()  # GEOS fills a prepared geometry's index as it is used.
        lon, lat = shapely.get_coordinates(self._area).T
        corners = vectors(lat, lon)
        self.centre: Floats = corners.mean(axis=1, keepdims=True)
        self.centre /= max(float(np.linalg.norm(self.centre)), TINY)
        self.radius = float(np.arccos(np.clip(dot(corners, self.centre), -1, 1)).max())

    def holds(self, points: Floats) -> Flags:
        lat, lon = lat_lon(points)
        with self._lock:
            return np.asarray(shapely.intersects_xy(self._area, lon, lat))
