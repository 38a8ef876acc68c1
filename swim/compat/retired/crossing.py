"""Use `flights.forecast.network.Forecast`, which follows routes and not great circles."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from flights.geo.vectors import Floats, vectors

Leg = tuple[float, float, float, float]  # From latitude and longitude, to latitude and longitude.

SAMPLES = 96  # Across the area's bounding circle. A leg can cut a thinner corner unseen.
REFINEMENTS = 6


def entry_shares(area: BaseGeometry, legs: Sequence[Leg]) -> list[float | None]:
    """The share of each leg flown on entering: 0 if it starts inside, None if it never does."""
    if not legs:
        return []
    area = shapely.segmentize(area, 1.0)  # Also our own copy: a prepared one is not thread-safe.
    shapely.prepare(area)
    centre, radius = _bounding_circle(area)
    ends = np.array(legs, dtype=float)
    start, finish = _vectors(ends[:, 0], ends[:, 1]), _vectors(ends[:, 2], ends[:, 3])
    cosine = np.clip((start * finish).sum(axis=1), -1, 1)
    arc = np.arccos(cosine)
    ahead = finish - start * cosine[:, None]
    ahead /= np.maximum(np.linalg.norm(ahead, axis=1), 1e-12)[:, None]

    # Only the stretch of a leg abeam the bounding circle can be inside.
    abeam = np.arctan2(ahead @ centre, start @ centre)
    abeam = np.where(abeam < arc / 2 - np.pi, abeam + 2 * np.pi, abeam)
    off_track = np.arccos(np.clip(np.hypot(ahead @ centre, start @ centre), 0, 1))
    reach = radius if radius < np.pi / 2 else 2 * np.pi
    first, last = np.maximum(abeam - reach, 0), np.minimum(abeam + reach, arc)
    near = np.flatnonzero((off_track <= radius) & (first <= last))

    angles = np.linspace(first[near], last[near], SAMPLES, axis=1)
    inside = _inside(area, start[near], ahead[near], angles)
    entering = inside.any(axis=1)
    near, angles, sample = near[entering], angles[entering], inside[entering].argmax(axis=1)
    rows = np.arange(len(near))
    outer, inner = angles[rows, np.maximum(sample - 1, 0)], angles[rows, sample]
    for _ in range(REFINEMENTS):
        middle = (outer + inner) / 2
        is_in = _inside(area, start[near], ahead[near], middle[:, None])[:, 0]
        outer, inner = np.where(is_in, outer, middle), np.where(is_in, middle, inner)
    shares = dict(zip(near.tolist(), (inner / np.maximum(arc[near], 1e-12)).tolist(), strict=True))
    return [shares.get(index) for index in range(len(legs))]


def _bounding_circle(area: BaseGeometry) -> tuple[Floats, float]:
    lon, lat = shapely.get_coordinates(area).T
    corners = _vectors(lat, lon)
    centre = corners.mean(axis=0)
    centre /= max(float(np.linalg.norm(centre)), 1e-12)
    return centre, float(np.arccos(np.clip(corners @ centre, -1, 1)).max()) * 1.01


def _vectors(lat: Floats, lon: Floats) -> Floats:
    return vectors(lat, lon).T


def _inside(area: BaseGeometry, start: Floats, ahead: Floats, angles: Floats) -> NDArray[np.bool_]:
    x, y, z = start.T[:, :, None] * np.cos(angles) + ahead.T[:, :, None] * np.sin(angles)
    lon, lat = np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(np.clip(z, -1, 1)))
    return np.asarray(shapely.intersects_xy(area, lon, lat))
