"""Invented reference files for the demo's airports, so that it needs no download."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import msgspec
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from flights.reference import files
from flights.reference.runways import COLUMNS as RUNWAY_COLUMNS
from ingest.demo.world import AIRLINES, RUNWAY_HALF_NM, Field, fields

TRACON_RADIUS_NM = 35
MARGIN_DEG = 3


def write_reference(folder: Path) -> None:
    airports = list(fields().values())
    contents = {
        files.VATSPY.name: ["[Airports]", *map(_vatspy_row, airports)],
        files.FIRS.name: [_geojson(_centres(airports))],
        files.TRACONS.name: [_geojson({field.tracon: _circle(field) for field in airports})],
        files.RUNWAYS.name: [",".join(RUNWAY_COLUMNS), *map(_runway_row, airports)],
        files.AIRLINES.name: ["ICAO,Name", *map(",".join, AIRLINES.items())],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in contents.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def _centres(airports: list[Field]) -> dict[str, BaseGeometry]:
    """Each point belongs to the centre of the nearest airport."""
    points = shapely.MultiPoint([(field.lon, field.lat) for field in airports])
    country = points.convex_hull.buffer(MARGIN_DEG, quad_segs=2)
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=country, ordered=True))
    centres: defaultdict[str, BaseGeometry] = defaultdict(shapely.Polygon)
    for field, cell in zip(airports, cells, strict=True):
        centres[field.artcc] |= cell & country
    return centres


def _circle(field: Field) -> BaseGeometry:
    rim = (field.along(heading, TRACON_RADIUS_NM) for heading in range(0, 360, 30))
    return shapely.Polygon([(lon, lat) for lat, lon in rim])


def _geojson(areas: Mapping[str, BaseGeometry]) -> str:
    features = [
        {"type": "Feature", "properties": {"id": code}, "geometry": mapping(area)}
        for code, area in areas.items()
    ]
    return msgspec.json.encode({"type": "FeatureCollection", "features": features}).decode()


def _vatspy_row(field: Field) -> str:
    return f"{field.icao}|{field.name}|{field.lat}|{field.lon}||{field.artcc}|0"


def _runway_row(field: Field) -> str:
    ends = []
    for heading in (field.runway_deg, field.runway_deg + 180):
        lat, lon = field.along(heading, -RUNWAY_HALF_NM)
        ends.append(f"{round(heading / 10) or 36:02},{lat},{lon},{field.elevation_ft}")
    return ",".join([*ends, field.icao, "0"])
