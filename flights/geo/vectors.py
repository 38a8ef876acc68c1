"""Many points at once, as unit vectors, so that neither 180° nor a pole is a special case.

An array of vectors has x, y and z along its first axis.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flights.geo.circles import EARTH_RADIUS_NM

Floats = NDArray[np.floating[Any]]
Indexes = NDArray[np.intp]
Flags = NDArray[np.bool_]

TINY = 1e-12
DECIMALS = 6  # Of a degree, in a reply.


def vectors(lat: ArrayLike, lon: ArrayLike) -> Floats:
    up, around = np.radians(lat), np.radians(lon)
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def lat_lon(points: Floats) -> tuple[Floats, Floats]:
    x, y, z = points
    return np.degrees(np.arctan2(z, np.sqrt(x * x + y * y))), np.degrees(np.arctan2(y, x))


def directions(lat: Floats, lon: Floats, bearing: Floats) -> Floats:
    """The vector that points along each true bearing."""
    north, east = vectors(lat + 90, lon), vectors(0 * lat, lon + 90)
    return north * np.cos(np.radians(bearing)) + east * np.sin(np.radians(bearing))


def dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("i...,i...->...", first, second))


def toward(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The direction in which each great circle leaves `start`, and its length in nm."""
    cosine = dot(start, end)
    across = end - start * cosine
    sine = np.sqrt(dot(across, across))
    direction = across / np.maximum(sine, TINY)
    if (opposite := np.flatnonzero((sine < 1e-9) & (cosine < 0))).size:
        lat, lon = lat_lon(start[:, opposite])
        direction[:, opposite] = directions(lat, lon, 0 * lat)  # Any way is as short.
    return direction, np.arctan2(sine, cosine) * EARTH_RADIUS_NM


def advance(start: Floats, direction: Floats, nm: Floats) -> Floats:
    arc = nm / EARTH_RADIUS_NM
    return np.asarray(start * np.cos(arc) + direction * np.sin(arc))


def abeam(start: Floats, direction: Floats, point: Floats) -> tuple[Floats, Floats]:
    """How far along each great circle it comes nearest to the point, and how near, in nm."""
    here, ahead = dot(start, point), dot(direction, point)
    aside = np.arccos(np.minimum(np.sqrt(here * here + ahead * ahead), 1))
    return np.arctan2(ahead, here) * EARTH_RADIUS_NM, aside * EARTH_RADIUS_NM


def runs(counts: Indexes) -> tuple[Indexes, Indexes]:
    """For runs of these lengths laid end to end: each item's run, and its place in that run."""
    run = np.arange(len(counts)).repeat(counts)
    return run, np.arange(len(run)) - (counts.cumsum() - counts)[run]
