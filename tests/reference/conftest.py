import json

import pytest

from flights.reference import load_reference
from tests.support.data import data_path

VATSPY = """[Countries]
USA|K|Center
[Airports]
;ICAO|Airport Name|Latitude Decimal|Longitude Decimal|IATA/LID|FIR|IsPseudo
KJFK|An alias|40.6|-73.8|NY|KZBW|1
KJFK|Kennedy|40.64|-73.78|JFK|KZNY|0 ; a comment
KEWR|Newark|40.69|-74.17|EWR|KZDC|0
XOLD|Retired Field|-16.5|179.99||NFFF|0
KBOS|Moved Field|10.0|10.0||DRRR|0
XBAD|Nowhere|north|west||KZNY|0
[FIRs]
KZNY|New York|NY|KZNY
"""
RUNWAYS = """airport_ident,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,\
he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft
XOLD,0,09,-16.5,179.98,40,27,-16.5,-179.99,
XOLD,1,18,-16.4,179.99,40,36,-16.5,179.99,40
XOLD,0,H1,,,,,,,
short,row
"""


def area(name, west, south, east, north, **properties):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"id": name, **properties}, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


BOW_TIE = {"type": "Polygon", "coordinates": [[[0, 50], [4, 54], [4, 50], [0, 54], [0, 50]]]}
CONTENTS = {
    "VATSpy.dat": VATSPY,
    "Boundaries.geojson": collection(
        area("NAT", -75, 40, -73, 41),
        area("KZWY", -74, 40, -60, 40.8, oceanic="1"),
        area("KZBW-N", -74, 40, -73, 41),
        area("KZNY", -78, 38, -70, 43),
        area("KZMA-OCN", -70, 20, -60, 25),
        area("NFFF", 170, -20, 180, -10),
        area("NFFF", -180, -20, -170, -10),
        {"properties": {"id": "EHAA"}, "geometry": BOW_TIE},
        {"properties": {"id": "BROKEN"}, "geometry": None},
        {"properties": {"id": "LINE"}, "geometry": {"type": "Polygon", "coordinates": [[[1, 1]]]}},
    ),
    "TRACONBoundaries.geojson": collection(
        area("N90", -75, 40, -73, 41.5, prefix=["JFK"]),
        area("TINY", -74.3, 40.5, -73.7, 40.75, prefix=["ELSE"]),
        area("NADI", 175, -18, 176, -17, prefix=["XOLD"]),
    ),
    "runways.csv": RUNWAYS,
    "airlines.csv": "Code,Name,ICAO\nBAW,British Airways\0,BAW\n2R,A Railway,\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, content in CONTENTS.items():
        (tmp_path / name).write_text(content)
    return tmp_path


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Our own files, as an editor on Windows saves them."""
    folder = tmp_path_factory.mktemp("reference")
    for name, content in CONTENTS.items():
        (folder / name).write_text(content, encoding="utf-8-sig", newline="\r\n")
    return load_reference(folder)


@pytest.fixture(scope="package")
def real():
    return load_reference(data_path("reference"))
