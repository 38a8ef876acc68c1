"""Areas as Shapely holds them, with longitude as x."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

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
