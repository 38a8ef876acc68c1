import pytest

from flights.reference import Airline, load_reference
from tests.reference.conftest import CONTENTS


def test_an_airport_takes_its_artcc_from_vatspy_and_otherwise_from_its_polygon(small):
    assert small.problems == []
    assert [small.airport(icao).artcc for icao in ("KJFK", "KEWR", "KLGA")] == ["ZNY", "ZDC", "ZNY"]


def test_a_tracon_that_names_an_airport_wins_over_the_smallest(small):
    tracons = [small.airport(icao).tracon for icao in ("KJFK", "KEWR", "XOLD")]
    assert tracons == ["N90", "TINY", "NADI"]


def test_vatspy_adds_airports_and_moves_reassigned_codes(small):
    assert (small.airport("XOLD").name, small.airport("XOLD").elevation_ft) == ("Retired Field", 40)
    assert (small.airport("KBOS").lat, small.airport("KBOS").elevation_ft) == (10, None)
    assert small.airport("XBAD") is None


def test_an_unknown_elevation_is_not_sea_level(small):
    assert small.airport("ZPDQ").elevation_ft is None
    assert small.airport("EHAM").elevation_ft < 0


@pytest.mark.parametrize(
    ("text", "faa_first", "code"),
    [(" jfk", False, "KJFK"), ("MAN", False, "EGCC"), ("MAN", True, "KMAN"), ("LHR", True, "EGLL"),
     ("2U7", False, "K2U7"), ("utsb ", False, "UTSB"), ("", False, "")],
)  # fmt: skip
def test_airport_codes(small, text, faa_first, code):
    assert small.airport_code(text, faa_first) == code


def test_the_nearest_airport(small):
    assert small.nearest_airport(40.65, -73.79, 5).icao == "KJFK"
    assert small.nearest_airport(-16.5, -179.99, 3).icao == "XOLD"
    assert small.nearest_airport(-16.5, -179.99, 1) is None
    assert small.nearest_airport(89.9, 0, 5) is None


def test_only_open_located_runways_count(small):
    east, west = small.runways("XOLD")
    assert (east.ident, round(east.heading_deg), east.far_lon) == ("09", 90, -179.99)
    assert (west.ident, round(west.heading_deg), west.elevation_ft) == ("27", 270, None)
    assert small.runways("KJFK") == ()


@pytest.mark.parametrize(
    "facts",
    [("B738", "M", "L", "JET", False), ("C172", "L", "S", "PISTON", False),
     ("B77W", "H", "H", "JET", False), ("A388", "J", "J", "JET", False),
     ("DH8D", "M", "L", "TURBOPROP", False), ("EC45", "L", "S", "TURBOPROP", True)],
)  # fmt: skip
def test_aircraft_types(small, facts):
    assert small.aircraft(facts[0].lower()) == facts


def test_airlines(small):
    assert small.airline("BAW12AB") == Airline("BAW", "British Airways")
    assert small.airline("QQQ1") == Airline("QQQ", None)
    assert [small.airline(callsign) for callsign in ("N123AB", "GABCD", "123")] == [None] * 3


def test_airports_and_aircraft_need_no_files():
    bare = load_reference(None)
    assert bare.problems == [f"{name} is missing" for name in CONTENTS]
    assert (bare.airport("KJFK").elevation_ft, bare.airport("KJFK").artcc) == (13, None)
    assert bare.airspaces([(40.6, -73.8)]) == [(None, None)]
    assert bare.aircraft("B738").wake == "M"


@pytest.mark.parametrize("content", [b"", b"<html>", b'{"features": [', bytes(range(256))])
def test_corrupt_files_are_named(folder, content):
    for name in CONTENTS:
        (folder / name).write_bytes(content)
    problems = load_reference(folder).problems
    assert [problem.partition(" cannot be used: ")[0] for problem in problems] == list(CONTENTS)


def test_one_corrupt_file_costs_only_itself(folder):
    (folder / "Boundaries.geojson").write_text("{")
    assert load_reference(folder).airspaces([(41.2, -74)]) == [(None, "N90")]
