"""The values of a program, on the readers of `swim.core.reading.values`."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

import msgspec

from flights.geo.areas import polygon_area
from flights.reference import Reference, artcc_code
from flights.routes.grammar import route_points
from swim.core.formats import plain_text
from swim.core.reading import values
from swim.core.reading.values import MAX_LIST_ITEMS, shown

MAX_CORNERS = 1000


def text(longest: int) -> Callable[[Any], str]:
    return lambda value: plain_text(values.text(value, longest)).strip()


def whole(least: int, most: int) -> Callable[[Any], int]:
    return lambda value: values.whole(value, least, most)


def moment(value: Any) -> datetime:
    return values.time(value)


def name(value: Any) -> str:
    return values.code(value)


def fix(value: Any) -> str:
    if not re.fullmatch(r"[A-Z0-9]{2,11}", point := name(value)):
        raise ValueError(f"must be a name of 2 to 11 letters and digits, not {shown(point)}")
    return point


def route(value: str) -> str:
    if not route_points(value):
        raise ValueError("must name at least one fix or airway")
    return " ".join(value.upper().split())


def airport(reference: Reference) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if (found := reference.airport(values.airport(value, reference))) is None:
            raise ValueError(f"must name a known airport, not {shown(str(value))}")
        return found.icao

    return read


def fir(reference: Reference) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if reference.boundary(name(value)) is None:
            given = shown(str(value))
            raise ValueError(f"must name an ARTCC or FIR with a known boundary, not {given}")
        return artcc_code(name(value))

    return read


def center(reference: Reference) -> Callable[[Any], str]:
    """A misspelt centre would exempt its flights, but without reference files we cannot tell."""

    def read(value: Any) -> str:
        if not (reference.problems or reference.is_artcc(name(value))):
            raise ValueError(f"must name a known ARTCC or FIR, not {shown(str(value))}")
        return artcc_code(name(value))

    return read


def codes(read_code: Callable[[Any], str]) -> Callable[[Any], list[str]]:
    def read(value: Any) -> list[str]:
        items = re.findall(r"[^\s,;]+", value) if isinstance(value, str) else value
        if not isinstance(items, list) or len(items) > MAX_LIST_ITEMS:
            raise ValueError(f"must be a list of at most {MAX_LIST_ITEMS} codes")
        return list(dict.fromkeys(map(read_code, items)))

    return read


def polygon(value: Any) -> list[list[float]]:
    """A list of corners, or a GeoJSON Polygon with no holes."""
    if isinstance(value, dict) and isinstance(rings := value.get("coordinates"), list):
        value = rings[0] if len(rings) == 1 else None
    try:
        corners = msgspec.convert(value, list[tuple[float, float]], strict=False)
    except msgspec.ValidationError:
        corners = []
    on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in corners)
    if not on_earth or not 3 <= len(corners) <= MAX_CORNERS:
        raise ValueError(f"must be 3 to {MAX_CORNERS} corners, each [longitude, latitude]")
    polygon_area(corners)
    return [list(corner) for corner in corners]
