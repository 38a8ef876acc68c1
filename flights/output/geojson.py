from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import Any, Generic, Literal, TypeVar

import msgspec
from msgspec.structs import replace

from flights.reports import Fix
from swim.core.guards.budgets import ReplyBuffer
from swim.core.replies import Reply

GEOJSON = "application/geo+json"
DECIMALS = 5
METRES_PER_FOOT = 0.3048
FEATURES_A_WRITE = 100

Properties = TypeVar("Properties")


class Point(msgspec.Struct, tag=True, gc=False):
    coordinates: list[float]


class LineString(msgspec.Struct, tag=True):
    coordinates: list[list[float]]


class MultiLineString(msgspec.Struct, tag=True):
    coordinates: list[list[list[float]]]


class Feature(msgspec.Struct, Generic[Properties], gc=False):
    type: Literal["Feature"]
    id: int
    geometry: Point | LineString | MultiLineString | None
    properties: Properties


def coordinates(
    lat: float, lon: float, altitude_ft: int | None, in_metres: bool = False
) -> list[float]:
    place = [round(lon, DECIMALS), round(lat, DECIMALS)]
    if altitude_ft is None:
        return place
    return [*place, round(altitude_ft * METRES_PER_FOOT, 1) if in_metres else altitude_ft]


def cut_at_180(path: Sequence[Fix]) -> list[list[Fix]]:
    """At each crossing one part ends on the meridian, and the next starts on its other side."""
    parts = [list(path[:1])]
    for start, end in pairwise(path):
        if abs(end.lon - start.lon) > 180:
            edge = 180.0 if start.lon > 0 else -180.0
            share = (edge - start.lon) / ((end.lon + 2 * edge - start.lon) or 1)
            feet, last_feet = start.altitude_ft, end.altitude_ft
            if feet is not None and last_feet is not None:
                feet += round((last_feet - feet) * share)
            time = (start.time + (end.time - start.time) * share).replace(microsecond=0)
            crossing = Fix(time, start.lat + (end.lat - start.lat) * share, edge, feet)
            parts[-1].append(crossing)
            parts.append([replace(crossing, lon=-edge)])
        parts[-1].append(end)
    return parts


def path_geometry(
    parts: Sequence[Sequence[Fix]], in_metres: bool
) -> Point | LineString | MultiLineString | None:
    lines = [
        [coordinates(fix.lat, fix.lon, fix.altitude_ft, in_metres) for fix in part]
        for part in parts
    ]
    if len(lines) > 1:
        return MultiLineString(lines)
    return LineString(lines[0]) if len(lines[0]) > 1 else Point(lines[0][0]) if lines[0] else None


def collection_reply(features: Iterable[Feature[Any]], metadata: Any) -> Reply:
    out = ReplyBuffer()
    out.write(b'{"type":"FeatureCollection","features":[')
    remaining, separator = iter(features), b""
    while some := list(islice(remaining, FEATURES_A_WRITE)):
        out.write(separator + msgspec.json.encode(some)[1:-1])
        separator = b","
    out.write(b'],"metadata":%b}' % msgspec.json.encode(metadata))
    return Reply(out.getvalue(), GEOJSON)
