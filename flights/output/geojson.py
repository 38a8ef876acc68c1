from collections.abc import Iterable
from typing import Any, Generic, Literal, TypeVar

import msgspec

from swim.core.replies import Reply

GEOJSON = "application/geo+json"
DECIMALS = 5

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
    collection = {"type": "FeatureCollection", "features": list(features), "metadata": metadata}
    return Reply(msgspec.json.encode(collection), GEOJSON)
