import json

import pytest
from shapely import Point

from flights.reference import artcc_code, load_reference
from tests.reference.conftest import area, collection


@pytest.mark.parametrize(
    ("text", "code"),
    [("KZNY", "ZNY"), (" zny ", "ZNY"), ("KZNY-W", "ZNY"), ("PAZA", "ZAN"), ("PHZH", "ZHN"),
     ("TJZS", "ZSU"), ("PGZU", "ZUA"), ("EGTT", "EGTT"), ("ZBPE", "ZBPE")],
)  # fmt: skip
def test_artcc_codes(text, code):
    assert artcc_code(text) == code


@pytest.mark.parametrize(
    ("point", "airspace"),
    [
        pytest.param((40.6, -73.8), ("ZNY", "TINY"), id="over sector, ocean and unnamed FIR"),
        pytest.param((41.2, -74), ("ZNY", "N90"), id="one TRACON"),
        pytest.param((40.5, -65), ("ZWY", None), id="ocean alone"),
        pytest.param((22, -65), ("ZMA", None), id="sector alone"),
        pytest.param((52, 0.5), ("EHAA", None), id="mended polygon"),
        pytest.param((-15, 180), ("NFFF", None), id="on 180"),
        pytest.param((-15, -179.9), ("NFFF", None), id="past 180"),
        pytest.param((0, 90), (None, None), id="nowhere"),
    ],
)
def test_the_airspace_over_a_point(small, point, airspace):
    assert small.airspaces([(89, 0), point]) == [(None, None), airspace]


def test_a_boundary_joins_its_parts(small):
    assert small.boundary("nfff").contains(Point(175, -15))
    assert small.boundary("NFFF").contains(Point(-175, -15))
    assert small.boundary("KZNY").equals(small.boundary("ZNY"))
    assert small.boundary("ZZZ") is None


def test_outlines_leave_sectors_out(small):
    features = json.loads(small.outlines())["features"]
    assert {each["properties"]["id"] for each in features} == {"NAT", "ZWY", "ZNY", "NFFF", "EHAA"}


@pytest.mark.parametrize(
    ("icao", "artcc", "tracon"),
    [("KJFK", "ZNY", "N90"), ("KLAX", "ZLA", "SCT"), ("PANC", "ZAN", "A11"),
     ("EGLL", "EGTT", "EGLL")],
)  # fmt: skip
def test_real_airports(real, icao, artcc, tracon):
    assert (real.airport(icao).artcc, real.airport(icao).tracon) == (artcc, tracon)


def test_real_points(real):
    assert real.problems == []
    points = [(39.8561, -104.6737), (40.64, -73.78), (30, 180), (30, -180)]
    assert real.airspaces(points) == [("ZDV", "D01"), ("ZNY", "N90"), ("ZAK", None), ("ZAK", None)]


def test_of_overlapping_firs_the_one_whose_airports_lie_around_wins(folder):
    (folder / "Boundaries.geojson").write_text(
        collection(area("KZNY", -78, 38, -73.5, 43), area("KZBW", -74.5, 40, -70, 43))
    )
    airports = {"KJFK|J|40.64|-73.78||KZNY|0", "KALB|A|42.75|-73.8||KZBW|0"}
    (folder / "VATSpy.dat").write_text("\n".join(["[Airports]", *airports]))
    points = [(40.7, -73.9), (42.6, -73.9), (42.9, -77)]
    assert [fir for fir, _ in load_reference(folder).airspaces(points)] == ["ZNY", "ZBW", "ZNY"]
