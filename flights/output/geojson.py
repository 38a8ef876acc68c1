from collections.abc import Iterable
from itertools import islice
from typing import Any, Generic, Literal, TypeVar

import msgspec

from swim.core.guards.budgets import ReplyBuffer
from swim.core.replies import Reply

GEOJSON = "application/geo+json"
DECIMALS = 5
FEATURES_A_WRITE = 100

Properties = TypeVar("Properties")


class Point(msgspec.Struct, tag=True, gc=False):
    coordinates: list[float]


class LineString(msgspec.Struct, tag=True):
    coordinates: list[list[float]]


class Feature(msgspec.Struct, Generic[Properties], gc=False):
    type: Literal["Feature"]
    id: int
    geometry: Point | LineString | None
    properties: Properties


def coordinates(lat: float, lon: float, altitude_ft: int | None) -> list[float]:
    place = [round(lon, DECIMALS), round(lat, DECIMALS)]
    return place if altitude_ft is None else [*place, altitude_ft]


def collection_reply(features: Iterable[Feature[Any]], metadata: Any) -> Reply:
    out = ReplyBuffer()
    out.write(b'{"type":"FeatureCollection","features":[')
    remaining, separator = iter(features), b""
    while some := list(islice(remaining, FEATURES_A_WRITE)):
        out.write(separator + msgspec.json.encode(some)[1:-1])
        separator = b","
    out.write(b'],"metadata":%b}' % msgspec.json.encode(metadata))
    return Reply(out.getvalue(), GEOJSON)
