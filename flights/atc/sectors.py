"""The reference files as callsigns see them: prefixes, sectors and aliases. No Django here."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from sys import intern
from typing import Any

import msgspec
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from flights.reference.tables import read_columns, read_lines, read_point


class Sector:
    """One feature of a boundary file. Few are ever staffed, so its polygon is built on demand."""

    def __init__(self, properties: dict[str, Any], geometry: msgspec.Raw) -> None:
        self.id = str(properties["id"]).strip().upper()
        self.name = str(properties.get("name") or self.id).replace("\0", "")
        self.is_oceanic = str(properties.get("oceanic")) == "1"
        self.suffix = str(properties.get("suffix") or "APP").upper()
        prefixes = properties.get("prefix")
        self.prefixes = [str(each).upper() for each in prefixes] if type(prefixes) is list else []
        self.label = read_point(str(properties.get("label_lat")), str(properties.get("label_lon")))
        self._geometry = geometry

    @cached_property
    def area(self) -> BaseGeometry:
        try:
            drawn = shape(msgspec.json.decode(self._geometry))  # It closes the rings left open.
            return shapely.make_valid(drawn, method="structure", keep_collapsed=False)
        except (ValueError, LookupError, TypeError, AttributeError, ShapelyError):
            return shapely.Polygon()


class _Feature(msgspec.Struct):
    properties: Any = None
    geometry: msgspec.Raw = msgspec.Raw(b"null")


class _Collection(msgspec.Struct):
    features: list[_Feature]


def read_sectors(path: Path) -> Iterator[Sector]:
    """Nothing from a file that is missing or corrupt, which /health already names."""
    try:
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        features = msgspec.json.decode(content, type=_Collection).features
    except (OSError, ValueError, RecursionError):
        return
    for feature in features:
        if isinstance(feature.properties, dict) and feature.properties.get("id"):
            yield Sector(feature.properties, feature.geometry)


def read_sections(path: Path) -> defaultdict[str, list[list[str]]]:
    """The rows of VATSpy.dat, by their heading in lower case."""
    sections: defaultdict[str, list[list[str]]] = defaultdict(list)
    heading = ""
    try:
        for line in read_lines(path):
            if line.startswith("["):
                heading = line.strip().strip("[]").lower()
            elif "|" in (row := line.partition(";")[0]):
                sections[heading].append([cell.strip() for cell in row.split("|")])
    except OSError:
        sections.clear()
    return sections


def read_unlocated_runways(path: Path) -> dict[str, tuple[str, ...]]:
    """By airport. Tracking has no use for them, but an ATIS may name one."""
    found: dict[str, tuple[str, ...]] = {}
    columns = ("airport_ident", "le_latitude_deg", "he_latitude_deg", "le_ident", "he_ident")
    with suppress(OSError, ValueError):
        for icao, low_lat, high_lat, *idents in read_columns(path, *columns):
            if not (low_lat and high_lat) and len(icao) == 4 and icao.isalpha():
                numbered = (ident for ident in idents if ident[:2].isdigit())
                found[icao] = (*found.get(icao, ()), *map(intern, numbered))
    return found
